// The buttons for what a phone's keyboard hides.

import { make, part } from "./elements.js";
import { insert } from "./field.js";
import { wordOf } from "./formula.js";
import { template } from "./mathlive.js";
import { parse } from "./mathml.js";

/** The same in every language, unlike their names. */
const AS_SIGNS = new Map([["sqrt(□)", "√(□)"], ["abs(□)", "|□|"], ["pi", "π"]]);

/** What is left of a form without the operands at its ends, which the student types around it. */
const middle = (/** @type {string} */ form) => form.replace(/^□|□$/g, "");

/**
 * @param {Sign} sign
 * @param {boolean} inWords
 */
function button({ name, text, latex, mathml }, inWords) {
  const word = wordOf(middle(text).trim(), inWords);
  const typed = word ? middle(text).replace(/\S+/, word) : middle(AS_SIGNS.get(text) ?? text);
  const isStacked = !word && /<(msup|mfrac|msqrt|mroot|msub)>/.test(mathml);
  const made = make("button", "", isStacked ? parse(mathml) : typed.trim());
  Object.assign(made, { type: "button", tabIndex: -1 }).dataset["sign"] = name;
  if (isStacked) made.setAttribute("aria-label", typed.trim());
  // Only a finger can land here by accident.
  made.addEventListener("click", ({ detail }) => (detail > 0 && made.ariaDisabled === "true") || insert(typed, word ? typed.replaceAll(" ", "\\:") : template(latex)));
  // The field keeps the focus, so that a phone keeps its keyboard open.
  made.addEventListener("mousedown", (event) => event.preventDefault());
  return made;
}

/**
 * The buttons are one stop for Tab, and the arrow keys move between them.
 * @param {Sign[]} signs
 * @param {boolean} inWords
 */
export function offerSigns(signs, inWords) {
  const buttons = signs.map((sign) => button(sign, inWords));
  for (const [index, each] of buttons.entries()) {
    if (index === 0) each.tabIndex = 0;
    each.addEventListener("keydown", ({ key }) => {
      const next = buttons[index + Number(key === "ArrowRight") - Number(key === "ArrowLeft")];
      if (!next || next === each) return;
      for (const other of buttons) other.tabIndex = other === next ? 0 : -1;
      next.focus();
    });
  }
  part("signs").replaceChildren(...buttons);
  part("signs").hidden = buttons.length === 0;
}
