// The field in which a student writes a step: plain text, or MathLive where the server names it.

import { element, part, withText } from "./elements.js";

/**
 * @typedef {{ name: string, text: string, latex: string }} Sign
 * @typedef {HTMLElement & { value: string, getValue(format: string): string, insert(latex: string, options: object): void }} MathField
 */

/** Stands for an operand in a sign. */
const BLANK = "□";
const text = element("step", HTMLInputElement);
const toggle = element("use-editor", HTMLInputElement);
/** @type {MathField | undefined} */
let editor;

const activeEditor = () => (toggle.checked ? editor : undefined);

/** The fields of a request for what is written. */
export function written() {
  const latex = activeEditor()?.getValue("latex-expanded");
  return latex === undefined ? { submitted: text.value } : { submitted: latex, input: "latex" };
}

export function focus() {
  (activeEditor() ?? text).focus();
}

export function clear() {
  text.value = "";
  if (editor) editor.value = "";
  announce();
}

/** @param {boolean} isUnread */
export function flag(isUnread) {
  for (const field of [text, editor]) field?.setAttribute("aria-invalid", String(isUnread));
}

/**
 * Puts the caret after this many characters.
 * @param {number} count
 */
export function moveTo(count) {
  const offset = [...text.value].slice(0, count).join("").length;
  text.setSelectionRange(offset, offset);
  focus();
}

function announce() {
  text.dispatchEvent(new Event("input", { bubbles: true }));
}

/**
 * What is left of a sign without the operands at its ends, which the student types around it.
 * @param {string} form
 */
const middle = (form) => form.replace(/^\{?□\}?/, "").replace(/□$/, "");

/** @param {Sign} sign */
function insert(sign) {
  const field = activeEditor();
  if (field) {
    field.insert(middle(sign.latex).replace(BLANK, "#0").replaceAll(BLANK, "#?"), { focus: true, selectionMode: "placeholder" });
    return announce();
  }
  const [start, end] = [text.selectionStart ?? 0, text.selectionEnd ?? 0];
  const [front = "", ...rest] = middle(sign.text).split(BLANK);
  const typed = front + (rest.length > 0 ? text.value.slice(start, end) : "");
  text.setRangeText(typed + rest.join(""), start, end);
  text.setSelectionRange(start + typed.length, start + typed.length);
  text.focus();
  announce();
}

/**
 * The buttons are one stop for Tab, and the arrow keys move between them.
 * @param {Sign[]} signs
 */
export function offer(signs) {
  const buttons = signs.map((sign, index) => {
    const button = withText("button", middle(sign.text).trim());
    Object.assign(button, { type: "button", title: sign.name, tabIndex: index === 0 ? 0 : -1 });
    button.addEventListener("click", () => insert(sign));
    // The field keeps the focus, so that a phone keeps its keyboard open.
    button.addEventListener("mousedown", (event) => event.preventDefault());
    button.addEventListener("keydown", ({ key }) => {
      const next = buttons[index + Number(key === "ArrowRight") - Number(key === "ArrowLeft")];
      if (!next || next === button) return;
      [button.tabIndex, next.tabIndex] = [-1, 0];
      next.focus();
    });
    return button;
  });
  part("signs").replaceChildren(...buttons);
}

function showChosenField() {
  text.hidden = text.disabled = toggle.checked;
  if (editor) editor.hidden = !toggle.checked;
  announce();
}

/** Says whether it could. The page works without it. */
export async function loadEditor() {
  const module = document.body.dataset["mathlive"];
  if (!module) return true;
  try {
    /** @type {{ MathfieldElement: (new () => MathField) & { soundsDirectory: null, fontsDirectory: string } }} */
    const { MathfieldElement } = await import(new URL(module, document.baseURI).href);
    MathfieldElement.soundsDirectory = null;
    MathfieldElement.fontsDirectory = new URL("fonts", new URL(module, document.baseURI)).href;
    editor = new MathfieldElement();
  } catch {
    return false;
  }
  editor.setAttribute("aria-labelledby", "step-label");
  editor.addEventListener("beforeinput", ({ inputType }) => {
    if (inputType === "insertLineBreak") element("submit", HTMLFormElement).requestSubmit();
  });
  text.after(editor);
  toggle.checked = text.value === "";
  part("editor-choice").hidden = false;
  toggle.addEventListener("change", showChosenField);
  showChosenField();
  return true;
}
