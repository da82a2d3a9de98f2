// Formulas as a student's book has them: in the student's language, and broken over lines.

import { make } from "./elements.js";
import { isFence, node, operands, parse } from "./mathml.js";
import { say, wordFor } from "./words.js";

/** A part that cannot be broken is made this much smaller at most, and then scrolls. */
const SMALLEST = 0.55;

/** @type {WeakMap<Element, Element>} */
const wholes = new WeakMap();

/**
 * Whether statements are about numbers, so that `∨` is "or" and `false` is "no solution".
 * @param {Shown} problem
 */
export const isAboutNumbers = (problem) => /<mo>(=|≠|≤|≥|&lt;|&gt;)<\/mo>/.test(problem.mathml);

/**
 * The word that a student writes for a connective or a truth value, if there is one.
 * @param {string} name
 * @param {boolean} inWords
 */
export function wordOf(name, inWords) {
  const aboutNumbers = new Map([["∨", "or"], ["∧", "and"], ["false", "noSolution"], ["true", "allNumbers"]]);
  const phrase = inWords ? aboutNumbers.get(name) : ["true", "false"].find((truth) => truth === name);
  return phrase && wordFor(phrase);
}

/**
 * @param {Element} math
 * @param {boolean} inWords
 */
function localise(math, inWords) {
  const decimals = [...math.querySelectorAll("mn")].filter((number) => number.textContent?.includes("."));
  const hasCommas = say("decimalMark") === "," && decimals.length > 0;
  for (const number of hasCommas ? decimals : []) number.textContent = number.textContent?.replace(".", ",") ?? "";
  for (const each of math.querySelectorAll("mo, mi")) {
    const sign = each.textContent ?? "";
    const word = hasCommas && sign === "," ? ";" : wordOf(sign, inWords);
    if (!word) continue;
    each.setAttribute("data-sign", sign);
    each.textContent = word;
    if (each.localName === "mo" && sign !== ",") for (const side of ["lspace", "rspace"]) each.setAttribute(side, "0.7em");
  }
}

/**
 * A symbol that only poses the problem is an instruction: `solveFor(w, …)` becomes "Solve for w, …".
 * @param {Element} math
 */
function spellOut(math) {
  const [name, , brackets] = math.children;
  const [, letter, comma, ...rest] = brackets?.children ?? [];
  if (math.children.length !== 3 || name?.textContent !== "solveFor" || !letter || comma?.textContent !== ",") return;
  math.replaceChildren(node("mtext", `${say("solveFor")}\u00a0`), letter, node("mo", ","), ...rest.slice(0, -1));
}

/**
 * @param {Shown} shown
 * @param {boolean} inWords
 * @param {"" | "inline"} [place]
 */
export function formula(shown, inWords, place = "") {
  const math = parse(shown.mathml);
  spellOut(math);
  localise(math, inWords);
  // That a step changed all of a line needs no mark.
  if ("rule" in shown) math.querySelector(":scope > .mark:only-child")?.replaceWith(...(math.firstElementChild?.children ?? []));
  // Else the tail of a `p` is enough to make a bracket a size larger.
  for (const fence of [...math.querySelectorAll("mo")].filter(isFence)) {
    if (!fence.parentElement?.querySelector("mfrac, mtable, msqrt, mroot")) fence.setAttribute("stretchy", "false");
  }
  const box = make(place ? "span" : "div", `term ${place}`, math);
  box.dataset["term"] = shown.term;
  wholes.set(box, math);
  return box;
}

const length = (/** @type {Element[]} */ row) => row.reduce((sum, each) => sum + (each.textContent?.length ?? 0), 0);

/**
 * Browsers break no line in MathML. So a long row becomes pieces, nested so that the loosest operator breaks first.
 * @param {Element[]} row
 * @param {number} most The characters that fit on a line.
 * @param {Element[]} [lead] What must stay with its first piece.
 * @param {Element[]} [tail] What must stay with its last.
 * @returns {Element}
 */
function pieces(row, most, lead = [], tail = []) {
  const whole = () => node("math", ...lead, ...row, ...tail);
  if (length([...lead, ...row, ...tail]) <= most) return whole();
  const parts = operands(row);
  if (parts.length > 1) {
    const signs = parts.slice(1).flatMap((each) => each.splice(0, 1));
    // A comma ends its line, and any other sign begins the next. The empty operand keeps the room around it.
    const ending = (/** @type {Element | undefined} */ sign) => (sign && /[,;]/.test(sign.textContent ?? "") ? [sign, node("mi")] : []);
    const opening = (/** @type {Element | undefined} */ sign) => (sign && ending(sign).length === 0 ? [node("mi"), sign] : []);
    const piece = (/** @type {Element[]} */ each, /** @type {number} */ index) =>
      pieces(each, most, index === 0 ? lead : opening(signs[index - 1]), index === signs.length ? tail : ending(signs[index]));
    return make("span", "pieces", ...parts.map(piece));
  }
  const groups = row.filter((each) => each.localName === "mrow" && !each.querySelector("mtable"));
  const [group] = groups.sort((one, other) => length([other]) - length([one]));
  if (!group) return whole();
  const [inside, at] = [[...group.children], row.indexOf(group)];
  const ends = [inside[0], inside.at(-1)].filter((end) => end !== undefined);
  const fences = inside.length > 2 && ends.every(isFence) ? ends : [];
  for (const fence of fences) fence.setAttribute("stretchy", "false");
  const before = [...lead, ...row.slice(0, at), ...fences.slice(0, 1)];
  const broken = pieces(inside.filter((each) => !fences.includes(each)), most, before, [...fences.slice(1), ...row.slice(at + 1), ...tail]);
  broken.classList.add(...group.classList);
  return broken;
}

/** @param {HTMLElement} box */
function fit(box) {
  const [whole, parent] = [wholes.get(box), box.parentElement];
  if (!whole || !parent || parent.clientWidth === 0) return;
  box.replaceChildren(whole);
  box.style.fontSize = "";
  box.removeAttribute("tabindex");
  const excess = () => box.scrollWidth / Math.max(box.clientWidth, 1);
  if (excess() <= 1) return;
  const copy = /** @type {Element} */ (whole.cloneNode(true));
  box.replaceChildren(pieces([...copy.children], (0.7 * length([whole])) / excess()));
  if (excess() <= 1) return;
  box.style.fontSize = `${parseFloat(getComputedStyle(box).fontSize) * Math.max(SMALLEST, 0.97 / excess())}px`;
  if (excess() > 1) box.tabIndex = 0;
}

/** Makes the formulas fit their lines. Call it once they are on the page. */
export function fitFormulas(/** @type {Element} */ within = document.body) {
  for (const box of within.querySelectorAll(".term")) if (box instanceof HTMLElement) fit(box);
}
