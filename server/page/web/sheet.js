// The sheet on which one problem is worked.

import { element, make, part } from "./elements.js";
import { focusField, leaveField, moveCaret, write, written } from "./field.js";
import { fitFormulas, formula, isAboutNumbers } from "./formula.js";
import { nextHelp, stagesOf } from "./help.js";
import { readSoon, showUnread } from "./reading.js";
import { asAttempt, drawRow, line, spaced, worded } from "./rows.js";
import { keepingInPlace, onPress, pauseButtons, perform, revealWork, tell } from "./screen.js";
import { offerSigns } from "./signs.js";
import { isRight } from "./solver.js";
import { percent, say, translated } from "./words.js";

/**
 * @typedef {object} Setting
 * @property {Exercise} exercise
 * @property {Help[]} help
 * @property {boolean} isForAuthor
 * @property {(isStep: boolean) => void} keep Stores the work, after a step or after mere typing.
 * @property {() => { phrase: string, go: () => unknown } | undefined} onward What follows a solved problem.
 */

/** @type {Sheet | undefined} */
let open;

class Sheet {
  /** @type {Node[][]} The stages of the hint for the present line, once it has been asked for. */
  #stages = [];
  #stagesGiven = 0;
  /** Whether the student has just been told what the worked solution costs. */
  #isWarned = false;

  /**
   * @param {import("./solver.js").Solver} solver
   * @param {Setting} setting
   */
  constructor(solver, setting) {
    this.solver = solver;
    this.setting = setting;
    this.inWords = isAboutNumbers(solver.solution.start);
  }

  /** Brings the lines up to date. Those that stay are not drawn again, so a screen reader reads only the new one. */
  draw() {
    const [{ rows, at, work }, list] = [this.solver, part("lines")];
    while (list.children.length > rows.length) list.lastElementChild?.remove();
    const fresh = rows.slice(list.children.length).map((row) => drawRow(row, { inWords: this.inWords, isForAuthor: this.setting.isForAuthor }));
    list.append(...fresh);
    for (const each of fresh) fitFormulas(each);
    if (at.ready) leaveField();
    part("submit").hidden = at.ready || !this.setting.exercise.canDiagnose;
    part("solution").hidden ||= fresh.length === 0;
    const score = work.assignment ? `${say("score")}: ${percent(work.score ?? 0)}` : "";
    const restarted = this.solver.hasRestarted ? say("restarted") : "";
    this.solver.hasRestarted = false;
    tell(spaced(at.ready ? [say("done"), score] : [restarted, this.#whyNotDone()]), at.ready ? "good" : "");
    [this.#stages, this.#stagesGiven, this.#isWarned] = [[], 0, false];
    this.#drawButtons();
  }

  /** Said only where the student may well think that they are done: when the reason is not the problem's own, or nothing moves. */
  #whyNotDone() {
    const [first, last] = [this.solver.rows[0], this.solver.rows.at(-1)];
    if (last?.kind !== "typed" || last.reply.note) return [];
    const known = isRight(last.reply) ? first?.at.unmet?.[0]?.text : undefined;
    const [reason] = last.reply.unmet ?? [];
    const isNews = reason && reason.text !== known && (isRight(last.reply) || last.reply.diagnosis === "Similar");
    return isNews ? worded(reason, this.inWords) : [];
  }

  #drawButtons() {
    const [{ at, canTakeBack }, { help, isForAuthor }] = [this.solver, this.setting];
    const label = (/** @type {string} */ id, /** @type {string | undefined} */ phrase) => Object.assign(part(id), { hidden: !phrase, textContent: say(phrase ?? "") });
    label("help", at.ready ? undefined : nextHelp(help, this.#stagesGiven, this.#stages.length));
    label("onward", at.ready ? this.setting.onward()?.phrase : undefined);
    part("take-back").hidden = !canTakeBack;
    label("solve", !help.includes("solution") ? undefined : this.#isWarned ? "anyway" : "solve");
    part("copy").hidden = !isForAuthor;
  }

  #changed() {
    const hadFocus = part("sheet").contains(document.activeElement);
    this.draw();
    this.setting.keep(true);
    if (this.solver.at.ready) {
      window.mathVirtualKeyboard?.hide();
      pauseButtons("actions");
    }
    // A button that has gone must not take the keyboard's place with it.
    if (hadFocus && !(part("sheet").contains(document.activeElement) && document.activeElement?.checkVisibility?.())) {
      if (part("submit").hidden) [...part("actions").querySelectorAll("button")].find((button) => !button.hidden)?.focus({ preventScroll: true });
      else focusField();
    }
    revealWork();
  }

  noteTyping() {
    const draft = written();
    this.solver.work.draft = draft.submitted === "" ? undefined : draft;
    this.setting.keep(false);
    readSoon(this.solver, this.inWords);
  }

  /** @param {Written} step */
  async check(step) {
    const last = this.solver.work.lines.at(-1);
    const isRepeat = last !== undefined && "submitted" in last && last.submitted === step.submitted;
    if (this.solver.at.ready || step.submitted.trim() === "" || isRepeat) return revealWork();
    const isStillThere = () => written().submitted === step.submitted;
    try {
      const reply = await this.solver.submit(step);
      if (isRight(reply) && isStillThere()) write();
      this.#changed();
    } catch (error) {
      if (!(error instanceof Error && error.cause === "bad-term")) throw error;
      showUnread(step, error);
      if (isStillThere()) moveCaret(/** @type {Refusal} */ (error).to ?? 0);
    }
  }

  async help() {
    if (this.solver.at.ready) return;
    if (nextHelp(this.setting.help, this.#stagesGiven, this.#stages.length) === "next") {
      if (await this.solver.showStep()) return this.#changed();
      tell([say("stuck")]);
    } else {
      if (this.#stagesGiven === 0) this.#stages = stagesOf(await this.solver.hint(), this.inWords);
      this.#stagesGiven = Math.min(this.#stagesGiven + 1, this.#stages.length);
      this.#isWarned = false;
      keepingInPlace(part("help"), () => {
        tell(this.#stages[this.#stagesGiven - 1] ?? []);
        this.#drawButtons();
      });
    }
    revealWork();
  }

  async takeBack() {
    const typed = await this.solver.takeBack();
    if (typed && written().submitted === "") write(typed);
    this.#changed();
  }

  async solve() {
    const { assignment, score } = this.solver.work;
    this.#isWarned = !this.#isWarned && assignment !== undefined && score === null && part("solution").hidden;
    this.#drawButtons();
    if (this.#isWarned) {
      tell([say("solutionCosts")]);
      pauseButtons("actions");
      return revealWork();
    }
    const solution = await this.solver.showSolution();
    this.setting.keep(true);
    const { start, steps, ready, term } = solution;
    const lines = steps.map((step) => line(formula(step, this.inWords), worded(step, this.inWords)));
    if (term !== (steps.at(-1) ?? start).term) lines.push(line(formula(solution, this.inWords), [say("tidyUp")]));
    if (!ready) lines.push(make("li", "line remark", say("unsolved")));
    part("solution-lines").replaceChildren(line(formula(start, this.inWords), []), ...lines);
    part("solution").hidden = false;
    fitFormulas(part("solution"));
    part("solution").scrollIntoView({ block: "nearest" });
  }

  async copy() {
    const text = asAttempt(this.setting.exercise, this.solver.rows);
    const isCopied = await navigator.clipboard?.writeText(text).then(() => true, () => false);
    tell([make("p", "", say(isCopied ? "copied" : "notCopied")), make("pre", "", text)]);
    revealWork();
  }
}

export function closeSheet() {
  open = undefined;
  leaveField();
  part("sheet").hidden = part("solution").hidden = true;
}

/**
 * @param {import("./solver.js").Solver} solver
 * @param {Sign[]} signs
 * @param {Setting} setting
 */
export function openSheet(solver, signs, setting) {
  // While the same problem is drawn again, the student may have typed on.
  const isSame = open?.solver.work.problem === solver.work.problem && open.solver.work.exercise === solver.work.exercise;
  const draft = isSame ? written() : solver.work.draft;
  open = new Sheet(solver, setting);
  part("instruction").textContent = translated(setting.exercise.texts) ?? (setting.exercise.doc || setting.exercise.name);
  part("lines").replaceChildren();
  [part("sheet").hidden, part("solution").hidden] = [false, true];
  offerSigns(signs, open.inWords);
  if (!isSame) pauseButtons("signs");
  open.draw();
  if (isSame) open.noteTyping();
  else write(draft);
  revealWork();
  // On a phone that would open a keyboard over a problem that has not been read yet.
  if (!isSame && matchMedia("(pointer: fine)").matches) focusField();
}

export function listenToSheet() {
  element("submit", HTMLFormElement).addEventListener("submit", (event) => {
    event.preventDefault();
    const [sheet, step] = [open, written()];
    perform(`check ${step.submitted}`, () => open?.solver.work.problem === sheet?.solver.work.problem && open?.check(step));
  });
  part("submit").addEventListener("input", () => open?.noteTyping());
  onPress("help", () => open?.help());
  onPress("take-back", () => open?.takeBack());
  onPress("solve", () => open?.solve());
  onPress("copy", () => open?.copy());
  onPress("onward", () => open?.setting.onward()?.go());
}
