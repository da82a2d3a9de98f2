// The pieces that the views are made of. Text from a file only ever becomes a text node.

import katex from "katex";

import type { Location, Shown, Step } from "../protocol";
import { send } from "./host";

/** KaTeX takes long over more than this, and nobody would read it. */
const LONGEST_FORMULA = 6000;

export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function math({ term, latex, marked }: Shown): HTMLElement {
  const holder = element("span", { className: "math", title: term }, element("code", {}, term));
  const source = marked ?? latex;
  if (source && source.length <= LONGEST_FORMULA) {
    katex.render(`\\displaystyle ${source}`, holder, { throwOnError: false, strict: false });
  }
  return holder;
}

export function link(text: string, location: Location | undefined): Node {
  if (!location) return document.createTextNode(text);
  return element("button", { className: "link", onclick: () => send({ type: "reveal", location }) }, text);
}

/** Text in which backticks mark code. */
export function prose(text: string): Node[] {
  return text.split("`").map((part, index) => (index % 2 ? element("code", {}, part) : document.createTextNode(part)));
}

export function problem(error: unknown): HTMLElement {
  return element("p", { className: "bad", role: "alert" }, ...prose(error instanceof Error ? error.message : String(error)));
}

export function row(why: (Node | string)[], shown: Shown, className = ""): HTMLElement {
  return element("li", { className }, element("div", { className: "why" }, ...why), math(shown));
}

export function explanation(step: Step, name: Node = link(step.rule, step.source)): Node[] {
  const labels = step.labels.filter((open) => open.length > 0).map((open) => element("span", { className: "label" }, open.join(" › ")));
  return [name, ...labels, element("div", { className: "text" }, step.text ?? "")];
}
