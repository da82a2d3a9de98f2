// The page on which to try an exercise as a student. All that it knows is in `work`.

import { say } from "./words.js";

/**
 * @typedef {import("./words.js").Phrase} Phrase
 * @typedef {{ term: string, mathml: string }} Shown
 * @typedef {Shown & { state: string }} Point
 * @typedef {Point & { rule: string, text?: string, labelText?: string }} Step
 * @typedef {Point & { diagnosis: Phrase, rule: string | null, text?: string, ready: boolean, submitted: Shown }} Diagnosis
 * @typedef {{ name: string, module: string, doc: string, texts: Record<string, string>, samples: string[], canGenerate: boolean, canDiagnose: boolean }} Exercise
 * @typedef {{ generate: Point, ready: Point & { ready: boolean }, diagnose: Diagnosis, onefirst: { step: Step | null }, derivation: { start: Shown, steps: Step[], outcome: string } }} Replies
 */

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no #${id}`);
  return found;
}

const part = (/** @type {string} */ id) => element(id, HTMLElement);
const language = element("language", HTMLSelectElement);
const chosen = element("exercise", HTMLSelectElement);
const difficulty = element("difficulty", HTMLSelectElement);
const termInput = element("term", HTMLInputElement);
const stepInput = element("step", HTMLInputElement);
const words = (/** @type {Phrase} */ phrase) => say(language.value, phrase);

/** @type {Exercise[]} */
let exercises = [];
/** The state to go on from, and the lines of the `attempt` so far. */
const work = { state: "", attempt: [""] };
/** Actions run one after another, as each goes on from the state that the last one left. */
let queue = Promise.resolve();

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
  /** @type {{ error?: { message: string } }} */
  const reply = await fetch(route, options)
    .then((response) => response.json())
    .catch(() => ({ error: { message: words("unreachable") } }));
  if (reply.error) throw new Error(reply.error.message);
  return reply;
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
  return /** @type {Replies[S]} */ (await fetchJson(`v1/${service}`, { method: "POST", headers, body }));
}

/**
 * @param {string} text
 * @param {"" | "good" | "bad"} [tone]
 */
function tell(text, tone = "") {
  Object.assign(part("message"), { textContent: text, className: tone });
}

/**
 * @param {Shown} shown
 * @param {string} note
 * @param {"" | "good" | "bad"} [tone]
 */
function line(shown, note, tone = "") {
  const source = `<math xmlns="http://www.w3.org/1998/Math/MathML">${shown.mathml}</math>`;
  const term = Object.assign(document.createElement("div"), { className: "term", title: shown.term });
  term.append(new DOMParser().parseFromString(source, "application/xml").documentElement);
  const item = Object.assign(document.createElement("li"), { className: tone });
  item.append(term, Object.assign(document.createElement("div"), { className: "note", textContent: note }));
  return item;
}

function translate() {
  document.documentElement.lang = language.value;
  for (const each of document.querySelectorAll("[data-words]")) {
    each.textContent = words(/** @type {Phrase} */ (each.getAttribute("data-words")));
  }
  const current = exercises[chosen.selectedIndex];
  if (!current) return;
  const { texts, doc, name } = current;
  part("task").textContent = texts[language.value] ?? texts["default"] ?? (doc || name);
}

function chooseExercise() {
  const { canGenerate, canDiagnose, samples } = exercise();
  element("generate", HTMLButtonElement).disabled = difficulty.disabled = !canGenerate;
  part("submit").hidden = !canDiagnose;
  termInput.value = samples[0] ?? "";
  part("work").hidden = part("solution").hidden = true;
  translate();
}

/** @param {Point} start */
function begin(start) {
  Object.assign(work, { state: start.state, attempt: [`attempt ${exercise().name}: ${start.term}`] });
  part("lines").replaceChildren(line(start, ""));
  part("work").hidden = false;
  part("solution").hidden = true;
  stepInput.value = "";
  stepInput.focus();
}

/** @param {string} submitted */
async function diagnose(submitted) {
  const reply = await ask("diagnose", { state: work.state, submitted });
  work.attempt.push(`  then ${reply.submitted.term} is ${[reply.diagnosis, reply.rule ?? []].flat().join(" ")}`);
  work.state = reply.state;
  return reply;
}

async function checkStep() {
  const reply = await diagnose(stepInput.value);
  const isWrong = ["Buggy", "NotEq"].includes(reply.diagnosis);
  const isRight = ["Expected", "Detour", "Correct"].includes(reply.diagnosis);
  const note = [words(reply.diagnosis), isWrong ? (reply.text ?? reply.rule ?? []) : []].flat().join(" ");
  part("lines").append(line(reply.submitted, note, isWrong ? "bad" : isRight ? "good" : ""));
  if (isRight) stepInput.value = "";
  if (reply.ready && (isRight || reply.diagnosis === "Similar")) tell(words("done"), "good");
}

async function hint() {
  const { step } = await ask("onefirst", { state: work.state });
  tell(step ? [step.labelText ?? [], step.text ?? step.rule].flat().join(": ") : words("noStep"));
}

async function takeStep() {
  const { step } = await ask("onefirst", { state: work.state });
  if (!step) return tell(words("noStep"));
  if (exercise().canDiagnose) await diagnose(step.term);
  work.state = step.state;
  part("lines").append(line(step, step.text ?? step.rule));
  if ((await ask("ready", { state: work.state })).ready) tell(words("done"), "good");
}

async function solve() {
  const { start, steps, outcome } = await ask("derivation", { state: work.state });
  part("solution-lines").replaceChildren(line(start, ""), ...steps.map((step) => line(step, step.text ?? step.rule)));
  part("solution").hidden = false;
  if (outcome === "stuck") tell(words("stuck"), "bad");
}

async function copy() {
  const text = `${work.attempt.join("\n")}\n`;
  Object.assign(part("attempt"), { textContent: text, hidden: false });
  try {
    await navigator.clipboard.writeText(text);
    tell(words("copied"));
  } catch {
    tell(words("notCopied"));
  }
}

async function load() {
  ({ exercises } = /** @type {{ exercises: Exercise[] }} */ (await fetchJson("v1/exercises")));
  chosen.replaceChildren(...exercises.map(({ name, module }) => new Option(`${name} (${module})`)));
  chooseExercise();
}

/** @param {() => void | Promise<void>} action */
function perform(action) {
  queue = queue
    .then(() => {
      tell("");
      part("attempt").hidden = true;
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

language.value = navigator.language.startsWith("nl") ? "nl" : "en";
translate();
perform(load);
