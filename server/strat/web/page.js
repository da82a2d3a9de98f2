// The page on which to try an exercise as a student. All that it knows is in `work`.

import { element, formula, part, withText } from "./elements.js";
import * as field from "./step.js";
import { learn, preferred, say } from "./words.js";

/**
 * @typedef {{ term: string, mathml: string }} Shown
 * @typedef {{ name: string, text?: string }} Unmet
 * @typedef {{ at: Record<string, string>, before: string | null, after: string | null }} Witness
 * @typedef {{ submitted: Shown, newNames?: string[] }} Reading
 * @typedef {Error & { from?: number, to?: number }} Refusal
 * @typedef {Shown & { state: string }} Point
 * @typedef {{ text?: string, textParts?: (string | Shown)[] }} Wording
 * @typedef {Point & Wording & { rule: string, labelText?: string }} Step
 * @typedef {Point & Wording & { diagnosis: string, rule: string | null, ready: boolean, unmet?: Unmet[], witness?: Witness, note?: true, slip?: { kind: string } } & Reading} Diagnosis
 * @typedef {{ name: string, module: string, doc: string, texts: Record<string, string>, samples: string[], symbols: field.Sign[], hasNotation: boolean, canGenerate: boolean, canDiagnose: boolean }} Exercise
 * @typedef {{ generate: Point, ready: Point & { ready: boolean }, diagnose: Diagnosis, read: Reading, onefirst: { step: Step | null, tidied?: Point }, derivation: { start: Shown, steps: Step[], outcome: string, ready: boolean, suitable: boolean, unmet?: Unmet[] } }} Replies
 */

const language = element("language", HTMLSelectElement);
const chosen = element("exercise", HTMLSelectElement);
const difficulty = element("difficulty", HTMLSelectElement);
const termInput = element("term", HTMLInputElement);
const words = (/** @type {string} */ phrase) => say(language.value, phrase);

/** @type {Exercise[]} */
let exercises = [];
/** The state to go on from, and the first term and the lines of the `attempt` so far. */
const work = { state: "", problem: "", attempt: [""] };
/** Actions run one after another, as each goes on from the state that the last one left. */
let queue = Promise.resolve();
/** The pause in typing after which the step is read, in milliseconds. */
const PAUSE = 200;
/** The timer of the latest reading. A reply for an earlier one is dropped. */
let latestReading = 0;

function exercise() {
  const found = exercises[chosen.selectedIndex];
  if (!found) throw new Error(words("noExercises"));
  return found;
}

/**
 * @param {string} route Relative, so that the page also works under a proxy's prefix.
 * @param {RequestInit} [options]
 * @returns {Promise<unknown>}
 */
async function fetchJson(route, options) {
  /** @type {{ error?: { code?: string, message: string, from?: number, to?: number } }} */
  const reply = await fetch(route, options)
    .then((response) => response.json())
    .catch((/** @type {Error} */ error) => ({ error: { message: words("unreachable") || error.message } }));
  if (!reply.error) return reply;
  const { message, code, ...place } = reply.error;
  throw Object.assign(new Error(message, { cause: code }), place);
}

/**
 * @template {keyof Replies} S
 * @param {S} service
 * @param {object} fields
 */
async function ask(service, fields) {
  const { name, module } = exercise();
  const body = JSON.stringify({ exercise: name, module, language: language.value, mathml: true, ...fields });
  const headers = { "content-type": "application/json" };
  const reply = await fetchJson(`v1/${service}`, { method: "POST", headers, body });
  return /** @type {Replies[S] & { restarted?: true }} */ (reply);
}

/**
 * Asks about the student's work, which goes on even if the author has changed the exercise.
 * @template {keyof Replies} S
 * @param {S} service
 * @param {object} [fields]
 */
async function goOn(service, fields) {
  const request = () => ask(service, { state: work.state, ...fields });
  const reply = await request().catch(async (/** @type {Error} */ error) => {
    if (error.cause !== "unknown-exercise") throw error;
    await refresh();
    return request();
  });
  if (reply.restarted) {
    work.state = (await ask("ready", { state: work.state })).state;
    await refresh();
    part("notice").hidden = false;
  }
  return reply;
}

/**
 * @param {string | (string | Node)[]} text
 * @param {"" | "good" | "bad"} [tone]
 */
function tell(text, tone = "") {
  Object.assign(part("message"), { className: tone }).replaceChildren(...[text].flat());
}

/**
 * @param {Shown} shown
 * @param {string | (string | Node)[]} note
 * @param {"" | "good" | "bad"} [tone]
 */
function line(shown, note, tone = "") {
  const item = withText("li", "", tone);
  const remark = withText("div", "", "note");
  remark.append(...[note].flat());
  item.append(formula(shown), remark);
  return item;
}

/**
 * The text of a rule with its values typeset, or else its name.
 * @param {Wording & { rule: string | null }} use
 */
function worded({ text, textParts, rule }) {
  return textParts?.map((piece) => (typeof piece === "string" ? piece : formula(piece))) ?? [text ?? rule ?? []].flat();
}

function translate() {
  document.documentElement.lang = language.value;
  language.ariaLabel = words("language");
  for (const each of document.querySelectorAll("[data-words]")) {
    each.textContent = words(each.getAttribute("data-words") ?? "");
  }
  const current = exercises[chosen.selectedIndex];
  if (!current) return;
  const { texts, doc, name } = current;
  part("task").textContent = texts[language.value] ?? texts[language.value.replace(/-.*/, "")] ?? texts["default"] ?? (doc || name);
}

function showExercise() {
  const { canGenerate, canDiagnose, symbols } = exercise();
  field.offer(symbols);
  element("generate", HTMLButtonElement).disabled = difficulty.disabled = !canGenerate;
  part("submit").hidden = !canDiagnose;
  translate();
}

function chooseExercise() {
  showExercise();
  termInput.value = exercise().samples[0] ?? "";
  part("work").hidden = part("solution").hidden = true;
}

/** @param {Point} start */
function begin(start) {
  Object.assign(work, { state: start.state, problem: start.term, attempt: [] });
  part("lines").replaceChildren(line(start, ""));
  part("work").hidden = false;
  part("solution").hidden = true;
  field.clear();
  field.focus();
}

const inFile = (/** @type {string} */ term) => (exercise().hasNotation ? `\`${term}\`` : term);

/** @param {string[]} [names] */
function strangers(names = []) {
  return names.length > 0 ? [`${words("newNames")} ${names.join(", ")}.`] : [];
}

/**
 * @param {string} submitted
 * @param {Refusal} refusal
 */
function showUnread(submitted, { message, from = 0, to = 0 }) {
  const characters = [...submitted];
  const source = withText("code", characters.slice(0, from).join(""));
  source.append(withText("mark", characters.slice(from, to).join("")), characters.slice(to).join(""));
  // The mark shows the place, and backticks are no part of what to write.
  const pieces = message.replace(/ \([^()]* \d+\)$/, "").split("`");
  const advice = withText("div", "", "note");
  advice.append(...pieces.map((piece, index) => (index % 2 === 1 ? withText("code", piece) : piece)));
  part("reading").replaceChildren(source, advice);
  field.flag(true);
}

function readSoon() {
  clearTimeout(latestReading);
  const step = field.written();
  const own = setTimeout(async () => {
    try {
      const { submitted, newNames } = await ask("read", { state: work.state, ...step });
      if (own !== latestReading) return;
      const notes = strangers(newNames).map((note) => withText("div", note, "note"));
      part("reading").replaceChildren(withText("span", words("readAs")), formula(submitted), ...notes);
      field.flag(false);
    } catch (error) {
      if (own === latestReading && error instanceof Error && error.cause === "bad-term") showUnread(step.submitted, error);
    }
  }, PAUSE);
  latestReading = own;
  if (step.submitted.trim() !== "") return;
  clearTimeout(own);
  part("reading").replaceChildren();
  field.flag(false);
}

/** @param {{ submitted: string }} step */
async function diagnose(step) {
  const reply = await goOn("diagnose", step);
  const { term } = reply.submitted;
  // A set, a pair or an interval is no term of a file, but an attempt reads it from a string.
  const written = /[{∈∞]|^[([][^[]*, /.test(term) ? JSON.stringify(term) : inFile(term);
  work.attempt.push(`  then ${written} is ${[reply.diagnosis, reply.rule ?? []].flat().join(" ")}`);
  work.state = reply.state;
  return reply;
}

/** @param {Witness} witness */
function evidence({ at, before, after }) {
  /** @param {string | null} value */
  const shown = (value) => (value === null ? words("noValue") : value === "true" || value === "false" ? words(value) : value);
  const places = Object.entries(at).map(([name, value]) => `${name} = ${shown(value)}`);
  const parts = [places.length > 0 ? `${words("take")} ${places.join(", ")}.` : [], `${words("before")} ${shown(before)},`, `${words("after")} ${shown(after)}.`];
  return parts.flat().join(" ");
}

/** @param {Unmet[]} [unmet] */
function reasons(unmet = []) {
  return unmet.flatMap(({ text }) => text ?? []).join(" ");
}

async function checkStep() {
  const step = field.written();
  const reply = await diagnose(step).catch((/** @type {Refusal} */ error) => {
    if (error.cause !== "bad-term") throw error;
    showUnread(step.submitted, error);
    field.moveTo(error.to ?? 0);
  });
  if (!reply) return;
  const isWrong = ["Buggy", "NotEq"].includes(reply.diagnosis);
  const isRight = ["Expected", "Detour", "Correct"].includes(reply.diagnosis) || (reply.diagnosis === "Similar" && (reply.note ?? reply.ready));
  const advice = reply.slip ? [words(`${reply.slip.kind}Slip`)] : reply.witness ? [evidence(reply.witness)] : [];
  const remarks = [isWrong ? worded(reply) : [], reply.newNames ? strangers(reply.newNames) : advice];
  const verdict = reply.note && (isRight || isWrong) ? (isRight ? "rightNote" : "wrongNote") : isRight && reply.diagnosis === "Similar" ? "Correct" : reply.diagnosis;
  const note = [words(verdict), ...remarks.flatMap((pieces) => (pieces.length > 0 ? [" ", ...pieces] : []))];
  part("lines").append(line(reply.submitted, note, isWrong ? "bad" : isRight ? "good" : ""));
  if (isRight) field.clear();
  if (isRight || reply.diagnosis === "Similar") tell(reply.ready ? words("done") : reasons(reply.unmet), reply.ready ? "good" : "");
}

async function hint() {
  const { step, tidied } = await goOn("onefirst");
  tell(step ? [step.labelText ? `${step.labelText}: ` : "", ...worded(step)] : words(tidied ? "tidyUp" : "noStep"));
}

async function takeStep() {
  const { step, tidied } = await goOn("onefirst");
  const next = step ?? tidied;
  if (!next) return tell(words("noStep"));
  if (exercise().canDiagnose) await diagnose({ submitted: next.term });
  work.state = next.state;
  part("lines").append(line(next, step ? worded(step) : words("tidyUp")));
  if ((await goOn("ready")).ready) tell(words("done"), "good");
}

async function solve() {
  const { start, steps, outcome, ready, suitable, unmet } = await goOn("derivation");
  part("solution-lines").replaceChildren(line(start, ""), ...steps.map((step) => line(step, worded(step))));
  part("solution").hidden = false;
  const fault = outcome === "stuck" ? "stuck" : !ready ? "unsolved" : !suitable ? "unsuitable" : undefined;
  if (fault) tell(`${words(fault)} ${reasons(unmet)}`.trim(), "bad");
}

async function copy() {
  const text = [`attempt ${exercise().name}: ${inFile(work.problem)}`, ...work.attempt, ""].join("\n");
  Object.assign(part("attempt"), { textContent: text, hidden: false });
  try {
    await navigator.clipboard.writeText(text);
    tell(words("copied"));
  } catch {
    tell(words("notCopied"));
  }
}

const title = (/** @type {Exercise} */ { name, module }) => `${name} (${module})`;

async function list() {
  const listing = /** @type {{ exercises: Exercise[], phrases: Record<string, Record<string, string>> }} */ (await fetchJson("v1/exercises"));
  const [present, known] = [language.value, learn(listing.phrases)];
  language.replaceChildren(...known.map(([tag, name]) => new Option(name, tag)));
  language.value = known.some(([tag]) => tag === present) ? present : preferred();
  ({ exercises } = listing);
  chosen.replaceChildren(...exercises.map((each) => new Option(title(each))));
}

async function load() {
  await list();
  translate();
  chooseExercise();
}

/** Reads the exercises again, and stays with the present one. */
async function refresh() {
  const [present, known] = [exercise(), exercises.map(title)];
  await list();
  // The one new name in its file may be its own. If not, the server refuses the state.
  const [newcomer, ...others] = exercises.filter((each) => each.module === present.module && !known.includes(title(each)));
  const same = exercises.find((each) => title(each) === title(present)) ?? (others.length === 0 ? newcomer : undefined);
  if (!same) {
    chooseExercise();
    throw new Error(words("removed"));
  }
  chosen.selectedIndex = exercises.indexOf(same);
  showExercise();
}

/** @param {() => void | Promise<void>} action */
function perform(action) {
  queue = queue
    .then(() => {
      tell("");
      part("attempt").hidden = part("notice").hidden = true;
      return action();
    })
    .catch((/** @type {Error} */ error) => tell(error.message, "bad"));
}

/** @type {[string, string, () => void | Promise<void>][]} */
const actions = [
  ["language", "change", translate],
  ["exercise", "change", chooseExercise],
  ["generate", "click", async () => begin(await ask("generate", { difficulty: difficulty.value }))],
  ["start", "submit", async () => begin(await ask("ready", { term: termInput.value }))],
  ["submit", "submit", checkStep],
  ["hint", "click", hint],
  ["next", "click", takeStep],
  ["solve", "click", solve],
  ["copy", "click", copy],
];
for (const [id, event, action] of actions) {
  part(id).addEventListener(event, (happening) => {
    happening.preventDefault();
    perform(action);
  });
}

part("submit").addEventListener("input", readSoon);
language.addEventListener("change", readSoon);
perform(load);
if (!(await field.loadEditor())) perform(() => tell(words("noEditor")));
