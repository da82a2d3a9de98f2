// Help in stages: the goal, then the rule with its place marked, then the step.

import { make } from "./elements.js";
import { formula } from "./formula.js";
import { worded } from "./rows.js";
import { say } from "./words.js";

/**
 * What can be said before the step is shown. Each stage adds to the one before.
 * @param {Replies["onefirst"]} hint
 * @param {boolean} inWords
 * @returns {Node[][]}
 */
export function stagesOf({ step, place, tidied }, inWords) {
  if (!step) return [[make("p", "", say(tidied ? "tidyUp" : "stuck"))]];
  const goal = step.labelText && step.labelText !== step.text ? [make("p", "", make("strong", "", step.labelText))] : [];
  const rule = [make("p", "", ...worded({ text: step.rule, ...step }, inWords)), ...(place ? [formula(place, inWords)] : [])];
  return goal.length > 0 ? [goal, [...goal, ...rule]] : [rule];
}

/**
 * The phrase for the button that asks for more, if more may be asked.
 * @param {Help[]} allowed
 * @param {number} given How many stages have been shown for this line.
 * @param {number} all How many there are.
 */
export function nextHelp(allowed, given, all) {
  if (allowed.includes("hint") && (given === 0 || given < all)) return given === 0 ? "hint" : "moreHelp";
  return allowed.includes("step") ? "next" : allowed.includes("hint") ? "hint" : undefined;
}
