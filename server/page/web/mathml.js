// The MathML of the services. A row is flat, and only brackets and marks make an `mrow`.

const NAMESPACE = "http://www.w3.org/1998/Math/MathML";
/** From the loosest. An author's own sign stands where the empty text does. */
const LEVELS = ["≡", ",;", "↔", "→", "∨", "∧", "=≠<≤>≥", "", "+−", "⋅\u2062"];
const FENCES = "()[]{}|⟨⟩\u2061";

/**
 * @param {string} name
 * @param {(string | Node)[]} children
 */
export function node(name, ...children) {
  const made = document.createElementNS(NAMESPACE, name);
  made.append(...children);
  return made;
}

/** @param {string} inside */
export function parse(inside) {
  const source = `<math xmlns="${NAMESPACE}">${inside}</math>`;
  return document.importNode(new DOMParser().parseFromString(source, "application/xml").documentElement, true);
}

/** The sign that an operator was, before it became a word. */
const signOf = (/** @type {Element} */ operator) => operator.getAttribute("data-sign") ?? operator.textContent ?? "";

/** @param {Element | undefined} each */
const isOperator = (each) => each?.localName === "mo" && !FENCES.includes(signOf(each));

/** @param {Element} each */
export const isFence = (each) => each.localName === "mo" && !isOperator(each);

/**
 * A row, cut before each of its loosest infix operators.
 * @param {Element[]} row
 * @returns {Element[][]}
 */
export function operands(row) {
  const levels = row.map((each, index) => {
    const isInfix = isOperator(each) && index > 0 && index < row.length - 1 && !isOperator(row[index - 1]);
    if (!isInfix) return Infinity;
    const known = LEVELS.findIndex((signs) => signs.includes(signOf(each)));
    return known < 0 ? LEVELS.indexOf("") : known;
  });
  const loosest = levels.reduce((least, level) => Math.min(least, level), Infinity);
  const cuts = [0, ...levels.flatMap((level, index) => (level === loosest && level < Infinity ? [index] : []))];
  return cuts.map((cut, index) => row.slice(cut, cuts[index + 1]));
}
