// The pieces that the views are made of. Text from a file only ever becomes a text node.

import katex from "katex";

import type { Location, Shown, Step, Subject, Wording } from "../protocol";
import { send } from "./host";

/** KaTeX takes long over more than this, and nobody would read it. */
const LONGEST_FORMULA = 6000;

/** What one kind of panel shows. */
export interface View {
  nodes: Node[];
  /** Fills the nodes, first and after each edit. If it fails, they stay as they were. */
  draw(subject: Subject): Promise<void>;
}

/** A view that keeps nothing from one drawing to the next. */
export function plainView(contents: (subject: Subject) => Promise<Node[]>): View {
  const body = element("div", {});
  return { nodes: [body], draw: async (subject) => body.replaceChildren(...(await contents(subject))) };
}

let home = "";

/** The file whose lines need no name. */
export function setHome(uri: string): void {
  home = uri;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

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

/** With a `name`, it leads to that declaration also after edits. */
export function link(text: string, location: Location | null | undefined, name?: string): Node {
  if (!location) return document.createTextNode(text);
  const onclick = () => send({ type: "reveal", location, ...(name && { name }) });
  return element("button", { className: "link", title: where(location), onclick }, text);
}

/** `line 3`, `line 3 of rules.strat` or `line 3 of std/logic` */
function where({ uri, range }: Location): string {
  const file = /\/strat-lsp-[^/]*\/(.*)\.strat$/.exec(uri)?.[1] ?? decodeURIComponent(uri.replace(/.*[/:]/, ""));
  return `line ${range.start.line + 1}${uri === home ? "" : ` of ${file}`}`;
}

export function place(location: Location | undefined): Node {
  return link(location ? where(location) : "", location);
}

/** The text of a rule, with its values typeset. */
export function worded({ text, textParts }: Wording): (Node | string)[] {
  return textParts?.map((part) => (typeof part === "string" ? part : math(part))) ?? (text ? [text] : []);
}

/** `Scale (k = 1 / 2)` */
export function called(rule: string, wording: Wording): string {
  const values = Object.entries(wording.arguments ?? {}).map(([name, value]) => `${name} = ${value}`);
  return values.length > 0 ? `${rule} (${values.join(", ")})` : rule;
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

export function explanation(step: Step, name: Node = link(called(step.rule, step), step.source)): Node[] {
  const labels = step.labels.filter((open) => open.length > 0).map((open) => element("span", { className: "label" }, open.join(" › ")));
  return [name, ...labels, element("div", { className: "text" }, ...worded(step))];
}
