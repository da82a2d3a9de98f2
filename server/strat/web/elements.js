// Finding and making the elements of the page.

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no #${id}`);
  return found;
}

export const part = (/** @type {string} */ id) => element(id, HTMLElement);

/**
 * @param {{ term: string, mathml: string }} shown
 * @returns {HTMLElement}
 */
export function formula({ term, mathml }) {
  const source = `<math xmlns="http://www.w3.org/1998/Math/MathML">${mathml}</math>`;
  const box = Object.assign(document.createElement("div"), { className: "term", title: term });
  box.append(new DOMParser().parseFromString(source, "application/xml").documentElement);
  return box;
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {string} textContent
 * @param {string} [className]
 */
export function withText(tag, textContent, className = "") {
  return Object.assign(document.createElement(tag), { textContent, className });
}
