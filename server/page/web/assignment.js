// One student's tasks of an assignment.

import { hash, randomSeed } from "./hash.js";

/** How many seeds are tried for each problem that is to be drawn. `strat check` tries as many. */
const SEEDS_PER_PROBLEM = 30;

/**
 * How a request names the exercise of some work.
 * @param {Pick<Work, "exercise" | "module" | "assignment">} work
 */
export const subjectOf = ({ exercise, module, assignment }) => ({ exercise: assignment ? `${assignment}.${exercise}` : exercise, module });

/**
 * Different problems that can be solved, the same ones for the same seed.
 * @param {Ask} ask
 * @param {{ exercise: string, draw: number, difficulty: string }} task
 * @param {string} seed
 * @param {string[]} taken
 */
async function drawn(ask, { exercise, draw, difficulty }, seed, taken) {
  /** @type {string[]} */
  const problems = [];
  const tried = new Set(taken);
  for (let round = 0; problems.length < draw && round < draw * SEEDS_PER_PROBLEM; round++) {
    const { term } = await ask("generate", { difficulty, seed: hash(seed, exercise, difficulty, round) });
    if (tried.has(term)) continue;
    tried.add(term);
    const { ready, suitable, steps } = await ask("derivation", { term });
    if (ready && suitable && steps.length > 0) problems.push(term);
  }
  return problems;
}

/**
 * It stays the same when the author adds or moves other tasks.
 * @param {Assignment} assignment
 * @param {number} index
 */
function keyOfDraw({ module, name, tasks }, index) {
  const lines = tasks.slice(0, index + 1).map((task) => JSON.stringify(task));
  return `drawn:${module}:${name}:${lines[index]}:${lines.filter((line) => line === lines[index]).length}`;
}

/**
 * The work on each task. Drawn problems are kept, so that they stay when the author changes a generator.
 * @param {Ask} ask
 * @param {Assignment} assignment
 * @param {import("./store.js").Store} store
 * @param {string | undefined} ownSeed That which a platform has for the student.
 */
export async function tasksOf(ask, assignment, store, ownSeed) {
  const { name, module, tasks } = assignment;
  const seed = ownSeed ?? store.text("seed") ?? String(randomSeed());
  store.set("seed", seed);
  const given = tasks.flatMap((task) => ("term" in task ? [task.term] : []));
  /** @type {Work[]} */
  const works = [];
  for (const [index, task] of tasks.entries()) {
    const { exercise } = task;
    /** @type {unknown} */
    let problems = "term" in task ? [task.term] : undefined;
    if ("draw" in task) {
      const key = keyOfDraw(assignment, index);
      const taken = [...given, ...works.filter((work) => work.exercise === exercise).map((work) => work.problem)];
      problems = store.get(key) ?? (await drawn((service, fields) => ask(service, { ...subjectOf({ exercise, module, assignment: name }), ...fields }), task, `${seed}:${name}`, taken));
      store.set(key, problems);
    }
    for (const problem of Array.isArray(problems) ? problems : []) works.push(store.work({ exercise, module, assignment: name, problem: String(problem) }));
  }
  return works;
}

/**
 * Takes over the drawn problems of a file that was saved on another device. Where both have work, the better counts.
 * @param {Assignment} assignment
 * @param {Work[]} here
 * @param {Work[]} saved
 * @param {import("./store.js").Store} store
 */
export function adoptDrawn(assignment, here, saved, store) {
  let end = 0;
  for (const [index, task] of assignment.tasks.entries()) {
    const start = end;
    end += "draw" in task ? task.draw : 1;
    const chosen = here.slice(start, end).map((work, offset) => {
      const other = saved[start + offset];
      const isFree = other?.exercise === work.exercise && !here.some((each) => each.problem === other.problem);
      return isFree && (!isBegun(work) || (other.score ?? -1) > (work.score ?? -1)) ? other.problem : work.problem;
    });
    if ("draw" in task) store.set(keyOfDraw(assignment, index), chosen);
  }
}

export const isBegun = (/** @type {Work} */ work) => work.lines.length > 0 || work.from !== undefined || work.shown > 0 || work.score !== null;

/** @param {Work[]} works */
export const meanScore = (works) => works.reduce((sum, work) => sum + (work.score ?? 0), 0) / Math.max(1, works.length);
