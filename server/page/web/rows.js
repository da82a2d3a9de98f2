// The lines of the sheet, each with what the tutor says of it.

import { withChangesMarked } from "./changes.js";
import { make } from "./elements.js";
import { formula } from "./formula.js";
import { isRight, isWrong } from "./solver.js";
import { say } from "./words.js";

/**
 * A text with its values typeset.
 * @param {Wording} wording
 * @param {boolean} inWords
 * @returns {(string | Node)[]}
 */
export function worded({ text, textParts }, inWords) {
  return textParts?.map((piece) => (typeof piece === "string" ? piece : formula(piece, inWords, "inline"))) ?? [text ?? []].flat();
}

/**
 * @param {(string | (string | Node)[])[]} sentences
 * @returns {(string | Node)[]}
 */
export const spaced = (sentences) => sentences.filter((each) => each.length > 0).flatMap((each, index) => [index > 0 ? " " : [], each].flat());

export const strangers = (/** @type {string[]} */ names = []) => (names.length > 0 ? `${say("newNames")} ${names.join(", ")}.` : "");

/**
 * Why the reader refuses a text. Backticks are no part of what to write, and a mark can show the place.
 * @param {Refusal} refusal
 */
export function advice({ message, cause }) {
  if (cause !== "bad-term") return [say("tooHard")];
  return message.replace(/ \([^()]* \d+\)$/, "").split("`").map((piece, index) => (index % 2 === 1 ? make("code", "", piece) : piece));
}

/**
 * @param {Node} written
 * @param {(string | Node)[]} remark
 * @param {string} [tone]
 */
export const line = (written, remark, tone = "") => make("li", `line ${tone}`, written, ...(remark.length > 0 ? [make("div", "remark", ...remark)] : []));

/** It may well be the answer, so only an author sees it. */
function evidence(/** @type {NonNullable<Diagnosis["witness"]>} */ { at, before, after }) {
  const shown = (/** @type {string | null} */ value) => (value === null ? say("noValue") : ["true", "false"].includes(value) ? say(value) : value);
  const places = Object.entries(at).map(([name, value]) => `${name} = ${shown(value)}`);
  return `(${places.length > 0 ? `${say("take")} ${places.join(", ")}. ` : ""}${say("before")} ${shown(before)}, ${say("after")} ${shown(after)}.)`;
}

/**
 * @param {Diagnosis} reply
 * @param {Shown} before
 * @param {{ inWords: boolean, isForAuthor: boolean }} style
 */
function judged(reply, before, { inWords, isForAuthor }) {
  const { diagnosis, note, slip, newNames, witness, submitted } = reply;
  const tone = isWrong(reply) ? "bad" : isRight(reply) ? "good" : "";
  const verdict = note && tone ? (tone === "good" ? "rightNote" : "wrongNote") : tone === "good" && diagnosis === "Similar" ? "Correct" : diagnosis;
  const marked = diagnosis === "NotEq" && !note && !slip && !newNames ? withChangesMarked(submitted, before) : undefined;
  const pointer = newNames ? strangers(newNames) : slip ? say(`${slip.kind}Slip`) : marked ? say("changed") : "";
  const remark = spaced([say(verdict), tone === "bad" ? worded(reply, inWords) : "", pointer, isForAuthor && witness ? evidence(witness) : ""]);
  const item = line(formula(marked ?? submitted, inWords), remark, note ? `${tone} aside` : tone);
  if (note) item.prepend(make("div", "quiet", say("sideWork")));
  return item;
}

/**
 * @param {import("./solver.js").Row} row
 * @param {{ inWords: boolean, isForAuthor: boolean }} style
 */
export function drawRow(row, style) {
  switch (row.kind) {
    case "typed":
      return judged(row.reply, row.before, style);
    case "unread":
      return line(make("code", "", row.text), advice(row.reason));
    case "shown":
      return line(formula(row.shown, style.inWords), row.step ? worded(row.step, style.inWords) : [say("tidyUp")]);
    default:
      return line(formula(row.shown, style.inWords), row.kind === "resumed" ? [say("resumed")] : []);
  }
}

/**
 * The rows as an `attempt`, for the author's file.
 * @param {Exercise} exercise
 * @param {import("./solver.js").Row[]} rows
 */
export function asAttempt({ name, hasNotation }, rows) {
  const inFile = (/** @type {string} */ term) => (hasNotation ? `\`${term}\`` : term);
  const lines = rows.flatMap((row) => {
    if (row.kind === "unread") return [];
    if (row.kind === "problem") return `attempt ${name}: ${inFile(row.shown.term)}`;
    if (row.kind !== "typed") return `  then ${inFile(row.shown.term)}`;
    const { submitted, diagnosis, rule } = row.reply;
    // A set, a pair or an interval is no term of a file, but an attempt reads it from a string.
    const step = /[{∈∞]|^[([][^[]*, /.test(submitted.term) ? JSON.stringify(submitted.term) : inFile(submitted.term);
    return `  then ${step} is ${[diagnosis, rule ?? []].flat().join(" ")}`;
  });
  return `${lines.join("\n")}\n`;
}
