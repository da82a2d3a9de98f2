// Waiting, messages, and keeping the place of work in view.

import { make, part } from "./elements.js";
import { fitFormulas } from "./formula.js";
import { keyboardHeight } from "./mathlive.js";
import { say } from "./words.js";

/** A quicker reply needs no sign of waiting, in milliseconds. */
const PATIENCE = 200;
const SECOND_TAP = 500;
const MARGIN = 8;
/** Actions run one after another, as each goes on from where the last one left off. */
let queue = Promise.resolve();
/** @type {Set<string>} */
const pending = new Set();

/** For the whole page. It stays until the next one, or until another view. */
export function notify(/** @type {string} */ text) {
  Object.assign(part("notice"), { textContent: text, hidden: text === "" });
}

/**
 * Beside the last line.
 * @param {(string | Node)[]} content
 * @param {"" | "good" | "bad"} [tone]
 */
export function tell(content, tone = "") {
  Object.assign(part("message"), { className: tone }).replaceChildren(...content);
  fitFormulas(part("message"));
}

/** Scrolls as little as it takes to show the last line, the message and the field, and if there is room the buttons. */
export function revealWork() {
  if (part("sheet").hidden) return;
  const visible = Math.min(visualViewport?.height ?? innerHeight, innerHeight - keyboardHeight()) - MARGIN;
  const top = (part("lines").lastElementChild ?? part("lines")).getBoundingClientRect().top - MARGIN;
  const beyond = (/** @type {string} */ id) => part(id).getBoundingClientRect().bottom - visible;
  const needed = beyond(part("submit").hidden ? "message" : "entry");
  const distance = Math.max(needed, Math.min(top, Math.max(0, beyond("actions"))));
  if (Math.abs(distance) >= 1) scrollBy(0, distance);
}

/**
 * Scrolls so that a button stays under the finger when the page grows above it, as far as the message allows.
 * @param {HTMLElement} button
 * @param {() => void} change
 */
export function keepingInPlace(button, change) {
  const before = button.getBoundingClientRect().top;
  change();
  const room = (part("lines").lastElementChild ?? part("message")).getBoundingClientRect().top - MARGIN;
  if (!button.hidden) scrollBy(0, Math.min(button.getBoundingClientRect().top - before, Math.max(0, room)));
}

/** @param {unknown} error */
function explain(error) {
  const { cause, message } = error instanceof Error ? error : new Error(String(error));
  const phrases = new Map([["limit", "tooHard"], ["unreachable", "unreachable"], ["busy", "unreachable"], ["unknown-exercise", "removed"]]);
  const phrase = phrases.get(String(cause));
  if (!phrase) console.error(error);
  const text = say(phrase ?? "failed") || message;
  const detail = document.body.dataset["host"] === "editor" ? ` (${message})` : "";
  if (part("sheet").hidden) return notify(text + detail);
  tell([make("p", "", text + detail)], "bad");
  revealWork();
}

/**
 * Runs an action after those that were asked for before it. A second tap on one that is still under way is ignored.
 * @param {string} name
 * @param {() => unknown} action
 */
export function perform(name, action) {
  if (pending.has(name)) return;
  pending.add(name);
  const showWaiting = (/** @type {boolean} */ isWaiting) => {
    Object.assign(part("waiting"), { hidden: !isWaiting, textContent: say("waiting") || "…" });
    document.body.classList.toggle("is-waiting", isWaiting);
  };
  const timer = setTimeout(showWaiting, PATIENCE, true);
  part("sheet").ariaBusy = "true";
  queue = queue.then(action).catch(explain).then(() => {
    clearTimeout(timer);
    pending.delete(name);
    if (pending.size > 0) return;
    showWaiting(false);
    part("sheet").ariaBusy = "false";
  });
}

/** Buttons that come under a finger or get the focus must not take a second tap or Enter that was meant for another. */
export function pauseButtons(/** @type {"actions" | "signs"} */ row) {
  const buttons = [...part(row).children];
  for (const button of buttons) button.ariaDisabled = "true";
  setTimeout(() => buttons.forEach((button) => (button.ariaDisabled = null)), SECOND_TAP);
}

/**
 * @param {string} id
 * @param {() => unknown} action
 */
export function onPress(id, action) {
  const target = part(id);
  target.addEventListener(target instanceof HTMLFormElement ? "submit" : "click", (event) => {
    event.preventDefault();
    // The second click of a double one may land on a button that has just changed its meaning.
    const isSecond = event instanceof MouseEvent && event.detail > 1;
    if (!isSecond && target.ariaDisabled !== "true") perform(id, action);
  });
}
