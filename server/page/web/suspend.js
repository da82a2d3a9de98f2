// An assignment's work within the 4,096 characters of SCORM's `suspend_data`.
//
// It is JSON in ASCII: `[1, TASK, …]`. A task that is begun is `[tag, score, shown, current, from, seen, lines]`,
// or only the first four. A score is in thousandths, and -1 if unsolved.

import { isBegun } from "./assignment.js";
import { tag } from "./hash.js";

const LIMIT = 4096;
const VERSION = 1;

/** @typedef {0 | [string, string] | [string, string, "latex"]} PackedLine */
/** @typedef {[string, number, number, string, string?, string[]?, PackedLine[]?]} PackedTask */

const tagOf = (/** @type {Work} */ work) => tag(work.exercise, work.problem);

const inAscii = (/** @type {unknown} */ value) => JSON.stringify(value).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

/**
 * The ways to keep a task, from the fullest. No line is kept without those before it, as it may rest on their side work.
 * @param {Work} work
 * @returns {PackedTask[]}
 */
function forms(work) {
  const { score, shown, from = "", seen, lines, current = "" } = work;
  /** @type {[string, number, number]} */
  const scores = [tagOf(work), score === null ? -1 : Math.round(1000 * score), shown];
  /** @type {(line: Line) => PackedLine} */
  const packed = (line) => ("isShown" in line ? 0 : line.input ? [line.submitted, line.language, line.input] : [line.submitted, line.language]);
  const right = lines.filter((line) => "isShown" in line || !line.isWrong);
  return [...[lines, right].map((kept) => /** @type {PackedTask} */ ([...scores, current, from, seen, kept.map(packed)])), [...scores, current], [...scores, ""]];
}

/**
 * Wrong lines go first, and then older lines. A current line goes only if it is far longer than any that `strat export` foresaw.
 * @param {Work[]} works
 * @param {Work} [active] It is the last to lose anything.
 */
export function pack(works, active) {
  const tasks = works.filter(isBegun).map((work) => ({ work, forms: forms(work), level: 0 }));
  const text = () => inAscii([VERSION, ...tasks.map(({ forms, level }) => forms[level])]);
  const size = (/** @type {typeof tasks[0]} */ { forms, level }) => inAscii(forms[level]).length;
  const worth = (/** @type {typeof tasks[0]} */ { work }) => (work === active ? 2 : work.score === null ? 1 : 0);
  for (const level of [1, 2, 3]) {
    const order = tasks.toSorted((one, other) => (level < 3 && worth(one) - worth(other)) || size(other) - size(one));
    for (const task of order) if (text().length > LIMIT) task.level = level;
  }
  return text();
}

/**
 * A task that the author has changed since has another tag, and starts afresh.
 * @param {string} text
 * @param {Work[]} works
 */
export function unpack(text, works) {
  /** @type {PackedTask[]} */
  let tasks = [];
  try {
    const [version, ...rest] = JSON.parse(text);
    if (version === VERSION) tasks = rest.filter(Array.isArray);
  } catch {
    // A first visit has none.
  }
  /** @type {(line: PackedLine) => Line} */
  const unpacked = (line) => (line === 0 ? { isShown: true } : { submitted: line[0], language: line[1], input: line[2] });
  for (const work of works) {
    const task = tasks.find(([own]) => own === tagOf(work));
    if (!task) continue;
    const [, score, shown, current, from = current, seen = [], lines = []] = task;
    Object.assign(work, { score: score < 0 ? null : score / 1000, shown, seen, from: from || undefined, current: current || undefined, lines: lines.map(unpacked) });
  }
}
