// The field in which a student writes a step: plain text, or the formula editor.

import { element, part } from "./elements.js";
import { createEditor } from "./mathlive.js";

const text = element("step", HTMLInputElement);
const toggle = element("use-editor", HTMLInputElement);
/** @type {MathField | undefined} */
let editor;

const activeEditor = () => (toggle.checked ? editor : undefined);

const announce = () => text.dispatchEvent(new Event("input", { bubbles: true }));

/** @returns {Written} */
export function written() {
  const latex = activeEditor()?.getValue("latex-expanded");
  return latex === undefined ? { submitted: text.value } : { submitted: latex, input: "latex" };
}

/**
 * Puts a step in the field that it was written in.
 * @param {Written} [step]
 */
export function write({ submitted, input } = { submitted: "" }) {
  const isForEditor = input === "latex" && editor !== undefined;
  text.value = isForEditor ? "" : submitted;
  if (editor) editor.value = isForEditor ? submitted : "";
  if (submitted !== "") toggle.checked = isForEditor;
  showChosenField();
}

export const focusField = () => (activeEditor() ?? text).focus({ preventScroll: true });

/** The editor never takes the focus again if it is hidden while it has it. */
export const leaveField = () => editor?.blur();

/** @param {boolean} isUnread */
export function flag(isUnread) {
  for (const field of [text, editor]) field?.setAttribute("aria-invalid", String(isUnread));
}

/**
 * Puts the caret after this many characters.
 * @param {number} count
 */
export function moveCaret(count) {
  const offset = [...text.value].slice(0, count).join("").length;
  text.setSelectionRange(offset, offset);
}

/**
 * @param {string} form For the plain field. The selection goes in its first `□`, and the caret after that.
 * @param {string} latex For the editor.
 */
export function insert(form, latex) {
  const field = activeEditor();
  if (field) {
    field.insert(latex, { focus: true, selectionMode: "placeholder" });
  } else {
    const [start, end] = [text.selectionStart ?? 0, text.selectionEnd ?? 0];
    const [front = "", ...rest] = form.split("□");
    const typed = front + (rest.length > 0 ? text.value.slice(start, end) : "");
    text.setRangeText(typed + rest.join(""), start, end);
    text.setSelectionRange(start + typed.length, start + typed.length);
    focusField();
  }
  announce();
}

function showChosenField() {
  text.hidden = toggle.checked;
  if (!toggle.checked) leaveField();
  if (editor) editor.hidden = !toggle.checked;
  announce();
}

/**
 * Says whether it could. The page works without it.
 * @param {string} address
 * @param {import("./store.js").Store} store
 */
export async function loadEditor(address, store) {
  editor = await createEditor(address, text).catch(() => undefined);
  if (!editor) return false;
  editor.setAttribute("aria-labelledby", "step-label");
  editor.addEventListener("beforeinput", ({ inputType }) => {
    if (inputType === "insertLineBreak") element("submit", HTMLFormElement).requestSubmit();
  });
  toggle.checked = store.get("editor") !== false;
  toggle.addEventListener("change", () => {
    store.set("editor", toggle.checked);
    showChosenField();
  });
  part("editor-choice").hidden = false;
  showChosenField();
  return true;
}
