// The list of exercises, and the tasks of an assignment.

import { isBegun, meanScore } from "./assignment.js";
import { make } from "./elements.js";
import { formula, isAboutNumbers } from "./formula.js";
import { link } from "./routes.js";
import { percent, say, translated } from "./words.js";

export const titleOf = (/** @type {Exercise} */ exercise) => translated(exercise.titles) ?? exercise.name;

export const headingOf = (/** @type {Assignment} */ assignment) => translated(assignment.texts) ?? assignment.name;

/**
 * @param {Route} route
 * @param {Node[]} content
 */
const choice = (route, ...content) => make("li", "", Object.assign(make("a", "choice", ...content), { href: link(route) }));

/**
 * @param {string} heading
 * @param {Node[]} choices
 */
const group = (heading, choices) => make("section", "card", make("h2", "", heading), make("ul", "", ...choices));

/**
 * @param {Exercise[]} exercises
 * @param {Assignment[]} assignments
 */
export function contents(exercises, assignments) {
  /** @type {Map<string, Node[]>} */
  const subjects = new Map();
  for (const exercise of exercises) {
    const [{ name, module }, title] = [exercise, titleOf(exercise)];
    const isShared = exercises.some((other) => other !== exercise && titleOf(other) === title);
    const which = isShared ? [make("span", "quiet", `${name} (${module})`)] : [];
    const subject = translated(exercise.subjects) ?? "";
    subjects.set(subject, [...(subjects.get(subject) ?? []), choice({ exercise: name, module }, make("span", "", title), ...which)]);
  }
  const unnamed = say(subjects.size > 1 ? "otherSubjects" : "exercises");
  const sorted = [...subjects].sort(([one], [other]) => Number(one === "") - Number(other === "") || one.localeCompare(other));
  const set = assignments.map((each) => choice({ assignment: each.name, module: each.module }, make("span", "", headingOf(each))));
  const groups = [...(set.length > 0 ? [group(say("assignments"), set)] : []), ...sorted.map(([subject, all]) => group(subject || unnamed, all))];
  return groups.length > 0 ? groups : [make("p", "card", say("noExercises"))];
}

/**
 * @param {Assignment} assignment
 * @param {Work[]} works
 * @param {Shown[]} problems
 */
export function overview({ name, module, help }, works, problems) {
  const task = (/** @type {Work} */ work, /** @type {number} */ index) => {
    const status = work.score === null ? make("span", "quiet", say(isBegun(work) ? "started" : "notStarted")) : make("span", "good", `✓ ${percent(work.score)}`);
    const problem = problems.slice(index, index + 1).map((shown) => formula(shown, isAboutNumbers(shown)));
    return choice({ assignment: name, module, task: String(index + 1) }, make("span", "", `${say("task")} ${index + 1}`), status, ...problem);
  };
  const card = group(`${say("score")}: ${percent(meanScore(works))}`, works.map(task));
  if (help.some((kind) => kind !== "hint")) card.append(make("p", "quiet", say("stepsCost")));
  return [card];
}
