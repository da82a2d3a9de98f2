// A student's way through one problem. It changes `work`, and knows nothing of the screen.

import { tag } from "./hash.js";
import { language } from "./words.js";

/**
 * A line on the sheet, and where the student is after it.
 * @typedef {{ at: Readiness } & (
 *   { kind: "problem" | "resumed", shown: Shown } |
 *   { kind: "shown", shown: Shown, step?: Step } |
 *   { kind: "typed", reply: Diagnosis, before: Shown } |
 *   { kind: "unread", text: string, reason: Refusal }
 * )} Row
 */

/** @param {Diagnosis} reply */
export const isWrong = (reply) => ["Buggy", "NotEq"].includes(reply.diagnosis);

/** @param {Diagnosis} reply */
export const isRight = ({ diagnosis, note, ready }) => ["Expected", "Detour", "Correct"].includes(diagnosis) || (diagnosis === "Similar" && (note ?? ready));

/**
 * What is wrong with one line, where any other failure is the connection's.
 * @param {unknown} error
 * @returns {error is Refusal}
 */
export const isAboutTheLine = (error) => error instanceof Error && ["bad-term", "limit"].includes(String(error.cause));

export class Solver {
  /** @type {Row[]} One for each of the lines, after one or two for where they start. */
  rows = [];
  /** Set when the author has changed the exercise under the student's hands. */
  hasRestarted = false;
  #ask;

  /**
   * @param {Ask} ask
   * @param {Work} work
   * @param {Derivation} solution That of the problem.
   * @param {Readiness} start
   */
  constructor(ask, work, solution, start) {
    this.#ask = ask;
    this.work = work;
    this.solution = solution;
    this.start = start;
  }

  /**
   * Judges the lines again, so that no verdict outlives an edit of the exercise.
   * @param {Ask} ask
   * @param {Work} work
   */
  static async open(ask, work) {
    const { problem, from } = work;
    const [solution, start] = await Promise.all([ask("derivation", { term: problem }), ask("ready", from ? { term: from, problem } : { term: problem })]);
    const solver = new Solver(ask, work, solution, start);
    solver.rows.push({ kind: "problem", shown: solution.start, at: start });
    if (from) solver.rows.push({ kind: "resumed", shown: start, at: start });
    const lines = [];
    for (const line of work.lines) {
      const row = "isShown" in line ? await solver.#nextStep() : await solver.#replayed(line);
      if (!row) continue;
      solver.rows.push(row);
      lines.push(line);
    }
    work.lines = lines;
    solver.#settle();
    return solver;
  }

  get at() {
    return this.rows.at(-1)?.at ?? this.start;
  }

  /** @type {Ask} */
  #goOn = async (service, fields) => {
    const reply = await this.#ask(service, { state: this.at.state, ...fields });
    if (reply.restarted) {
      this.hasRestarted = true;
      this.at.state = (await this.#ask("ready", { state: this.at.state })).state;
    }
    return reply;
  };

  /**
   * @param {Written & { language?: string, replay?: true }} request
   * @returns {Promise<Row & { kind: "typed" }>}
   */
  async #judged(request) {
    const reply = await this.#goOn("diagnose", request);
    return { kind: "typed", reply, before: this.at, at: reply };
  }

  /**
   * @param {TypedLine} line
   * @returns {Promise<Row>}
   */
  async #replayed({ submitted, input, language: original }) {
    /** @param {Written & { language?: string }} step */
    const judge = (step) =>
      this.#judged({ ...step, replay: true }).catch((/** @type {Refusal} */ reason) => {
        if (!isAboutTheLine(reason)) throw reason;
        return /** @type {Row} */ ({ kind: "unread", text: submitted, reason, at: this.at });
      });
    // `2,5` and `of` mean what they did in the language that they were written in.
    const asWritten = await judge({ submitted, input, language: original });
    if (original === language() || asWritten.kind !== "typed") return asWritten;
    const { reply } = asWritten;
    for (const step of [{ submitted, input }, { submitted: reply.submitted.term }]) {
      const row = await judge(step);
      const isSame = row.kind === "typed" && row.reply.submitted.term === reply.submitted.term && row.reply.diagnosis === reply.diagnosis && row.reply.state === reply.state;
      if (isSame) return row;
    }
    return asWritten;
  }

  /** @returns {Promise<Row | undefined>} */
  async #nextStep() {
    const { step, tidied } = await this.hint();
    const shown = step ?? tidied;
    return shown && { kind: "shown", shown, step: step ?? undefined, at: await this.#ask("ready", { state: shown.state }) };
  }

  /** The first solution sets the score, and it stays. */
  #settle() {
    const { work, at, solution } = this;
    work.current = at.term === solution.start.term ? undefined : at.term;
    if (at.ready) work.score ??= Math.max(0, 1 - work.shown / Math.max(1, solution.steps.length));
  }

  /** @param {Shown[]} steps */
  #charge(steps) {
    const fresh = new Set(steps.map((step) => tag(step.term)).filter((each) => !this.work.seen.includes(each)));
    this.work.seen.push(...fresh);
    this.work.shown += fresh.size;
  }

  /** @param {Written} step */
  async submit(step) {
    const row = await this.#judged(step);
    const { reply } = row;
    this.work.lines.push({ ...step, language: language(), state: this.at.state, isWrong: isWrong(reply) });
    this.rows.push(row);
    this.#settle();
    return reply;
  }

  /** @param {Written} step */
  read(step) {
    return this.#ask("read", { state: this.at.state, ...step });
  }

  hint() {
    return this.#goOn("onefirst");
  }

  /** Says whether there was one. */
  async showStep() {
    const row = await this.#nextStep();
    if (row?.kind !== "shown") return false;
    this.#charge([row.shown]);
    this.work.lines.push({ isShown: true });
    this.rows.push(row);
    this.#settle();
    return true;
  }

  /** The rest of the way, or all of it once the problem is solved. */
  async showSolution() {
    if (this.at.ready) return this.solution;
    const rest = await this.#goOn("derivation");
    this.#charge(rest.steps.length === 0 && rest.term !== rest.start.term ? [rest] : rest.steps);
    return rest;
  }

  get canTakeBack() {
    return this.rows.length > 1;
  }

  /** Gives the line, if the student wrote it. */
  async takeBack() {
    if (this.rows.at(-1)?.kind === "resumed") {
      this.start = await this.#ask("ready", { term: this.work.problem });
      this.rows = [{ kind: "problem", shown: this.solution.start, at: this.start }];
      this.work.from = undefined;
    } else if (this.canTakeBack) {
      this.rows.pop();
    }
    const line = this.work.lines.pop();
    this.#settle();
    return line && "submitted" in line ? line : undefined;
  }
}
