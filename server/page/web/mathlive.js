// The formula editor MathLive, set so that it shows what was typed.

import { loadScript } from "./elements.js";

/** Its own list also turns words into signs, such as the Dutch `of` into `∘`. */
const SHORTCUTS = {
  "<=": "\\le", ">=": "\\ge", "!=": "\\ne", "+-": "\\pm", "*": "\\cdot", "->": "\\rightarrow", "<->": "\\leftrightarrow",
  sqrt: "\\sqrt{#?}", pi: "\\pi",
  ...Object.fromEntries(["sin", "cos", "tan", "sec", "csc", "cot", "ln", "log"].map((name) => [name, `\\${name}`])),
};

/**
 * @param {string} address Of its module, or of its plain script.
 * @param {HTMLElement} beside It takes no option before it is on the page.
 */
export async function createEditor(address, beside) {
  const url = new URL(address, document.baseURI);
  /** @type {MathLiveModule | undefined} */
  const loaded = address.endsWith(".mjs") ? await import(url.href) : await loadScript(url.href).then(() => window.MathLive);
  if (!loaded) throw new Error("this is not MathLive");
  Object.assign(loaded.MathfieldElement, { soundsDirectory: null, fontsDirectory: new URL("fonts", url).href });
  const editor = new loaded.MathfieldElement();
  beside.after(editor);
  // A space parts the pieces of `1 1/6`, and an exponent goes on after its first digit.
  return Object.assign(editor, { inlineShortcuts: SHORTCUTS, mathModeSpace: "\\:", smartSuperscript: false, menuItems: [] });
}

/** How much of the bottom of the window its keyboard covers. */
export function keyboardHeight() {
  const keyboard = window.mathVirtualKeyboard;
  return keyboard?.visible ? keyboard.boundingRect.height : 0;
}

/**
 * A sign as a template. `#@` takes what stands before the caret, and `#?` is a box to fill in.
 * @param {string} latex With `□` for each operand.
 */
export function template(latex) {
  if (/^(\\frac)?\{□\}(\^)?\{□\}$/.test(latex)) return latex.replace("□", "#@").replace("□", "#?").replace(/^\{#@\}/, "#@");
  return latex.replace(/^\{?□\}?/, "").replace(/□$/, "").replace("□", "#0").replaceAll("□", "#?");
}
