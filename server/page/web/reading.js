// Shows how a step is read, while it is being typed.

import { make, part } from "./elements.js";
import { flag, written } from "./field.js";
import { fitFormulas, formula } from "./formula.js";
import { advice, strangers } from "./rows.js";
import { say } from "./words.js";

/** The pause in typing after which the step is read, in milliseconds. */
const PAUSE = 250;
/** The timer of the latest reading. A reply for an earlier one is dropped. */
let latest = 0;

/**
 * The text with its fault marked, and what to do about it.
 * @param {string} text
 * @param {Refusal} refusal
 */
export function unread(text, refusal) {
  const [characters, { from = 0, to = 0 }] = [[...text], refusal];
  const stretch = (/** @type {number} */ start, end = Infinity) => characters.slice(start, end).join("");
  return [make("code", "", stretch(0, from), make("mark", "", stretch(from, to)), stretch(to)), make("div", "remark", ...advice(refusal))];
}

/**
 * @param {Written} step
 * @param {Refusal} refusal
 */
export function showUnread({ submitted, input }, refusal) {
  // A student has never seen the editor's LaTeX.
  part("reading").replaceChildren(...unread(submitted, refusal).slice(input ? 1 : 0));
  flag(true);
}

/**
 * @param {import("./solver.js").Solver} solver
 * @param {boolean} inWords
 */
export function readSoon(solver, inWords) {
  clearTimeout(latest);
  latest = 0;
  const step = written();
  if (step.submitted.trim() === "") {
    part("reading").replaceChildren();
    return flag(false);
  }
  const own = (latest = setTimeout(async () => {
    try {
      const { submitted, newNames } = await solver.read(step);
      if (own !== latest) return;
      const remark = newNames ? [make("div", "remark", strangers(newNames))] : [];
      part("reading").replaceChildren(make("span", "quiet", say("readAs")), formula(submitted, inWords), ...remark);
      fitFormulas(part("reading"));
      flag(false);
    } catch (error) {
      if (own !== latest) return;
      if (error instanceof Error && error.cause === "bad-term") showUnread(step, error);
      else part("reading").replaceChildren();
    }
  }, PAUSE));
}
