// What the browser keeps of a student between visits. Each page has its own, also on one host.

import { tag } from "./hash.js";

export class Store {
  /** @type {Map<string, string>} What could not be written, or was not to be. */
  #memory = new Map();
  #prefix = `strat:${location.pathname.replace(/index\.html$/, "")}:`;
  #isLasting;
  /** Whether something that should last is only in memory. */
  hasFailed = false;

  /** @param {boolean} isLasting Not where a platform keeps the work, since pupils share computers. */
  constructor(isLasting) {
    this.#isLasting = isLasting;
  }

  /**
   * @param {string} key
   * @returns {unknown}
   */
  get(key) {
    try {
      const text = this.#memory.get(key) ?? (this.#isLasting ? localStorage.getItem(this.#prefix + key) : null);
      return JSON.parse(text ?? "null") ?? undefined;
    } catch {
      return undefined;
    }
  }

  /** @param {string} key */
  text(key) {
    const value = this.get(key);
    return typeof value === "string" ? value : undefined;
  }

  /**
   * @param {string} key
   * @param {unknown} value
   */
  set(key, value) {
    this.#memory.set(key, JSON.stringify(value));
    if (!this.#isLasting) return;
    try {
      localStorage.setItem(this.#prefix + key, JSON.stringify(value));
      this.#memory.delete(key);
    } catch {
      this.hasFailed = true;
    }
  }

  /**
   * The work on a problem so far, which may be none.
   * @param {Pick<Work, "exercise" | "module" | "assignment" | "problem">} subject
   * @returns {Work}
   */
  work(subject) {
    const kept = this.get(keyOf(subject));
    return isWork(kept) && kept.problem === subject.problem ? kept : { ...subject, lines: [], shown: 0, seen: [], score: null };
  }

  /**
   * A tab that is behind undoes neither a solution nor the cost of a step.
   * @param {Work} work
   */
  keep(work) {
    const kept = this.work(work);
    work.shown = Math.max(work.shown, kept.shown);
    if (work.score !== null || kept.score === null) this.set(keyOf(work), work);
  }

  /**
   * The listener hears when another tab takes a step, but not when it only types.
   * @param {() => void} listener
   */
  watch(listener) {
    const steps = (/** @type {string | null} */ text) => JSON.stringify({ ...JSON.parse(text ?? "{}"), draft: undefined });
    addEventListener("storage", ({ key, oldValue, newValue }) => {
      if (this.#isLasting && key?.startsWith(`${this.#prefix}work:`) && steps(oldValue) !== steps(newValue)) listener();
    });
  }

  /** All work outside assignments. */
  practice() {
    const keys = new Set(this.#memory.keys());
    try {
      const own = Object.keys(this.#isLasting ? localStorage : {}).filter((key) => key.startsWith(this.#prefix));
      for (const key of own) keys.add(key.slice(this.#prefix.length));
    } catch {
      // Then all that there is, is in memory.
    }
    return [...keys].sort().map((key) => this.get(key)).filter(isWork).filter((work) => !work.assignment && work.lines.length > 0);
  }
}

/** @param {Pick<Work, "exercise" | "module" | "assignment" | "problem">} subject */
const keyOf = ({ module, assignment = "", exercise, problem }) => `work:${module}:${assignment}:${exercise}:${tag(problem)}${tag(problem, 1)}`;

/**
 * What comes from a file or from storage may be anything.
 * @param {unknown} value
 * @returns {value is Work}
 */
export function isWork(value) {
  const { exercise, module, problem, lines, shown, seen, score } = /** @type {Partial<Work>} */ (value ?? {});
  const isLine = (/** @type {Line | null} */ line) => line instanceof Object && ("isShown" in line || typeof line.submitted === "string");
  const isScore = score === null || (typeof score === "number" && score >= 0 && score <= 1);
  const hasNames = [exercise, module, problem].every((text) => typeof text === "string");
  return hasNames && isScore && typeof shown === "number" && shown >= 0 && Array.isArray(seen) && Array.isArray(lines) && lines.every(isLine);
}
