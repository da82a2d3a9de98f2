// Worksheets in pdfLaTeX and GitHub's Markdown parser, and formulas in KaTeX.
// The pages stay in target/worksheets, for a person to look at.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import katex from "katex";

import { root, strat } from "../web/support.js";
import { CASES, TEXTS } from "./cases.js";

const folder = join(root, "target/worksheets");
mkdirSync(folder, { recursive: true });

function run(program, args, options = {}) {
  const ran = spawnSync(program, args, { encoding: "utf8", maxBuffer: 1 << 28, ...options });
  assert.ifError(ran.error);
  return ran;
}

function exported(name, ...options) {
  const { source, arguments: args = [], status = 0 } = CASES[name];
  const file = source ? [join(folder, `${name}.strat`)] : [];
  if (source) writeFileSync(file[0], source);
  const ran = run(strat, ["run", ...file, ...args, ...options], { cwd: root });
  assert.equal(ran.status, status, ran.stderr);
  return ran.stdout;
}

function compile(name, document) {
  writeFileSync(join(folder, `${name}.tex`), document);
  const args = ["-interaction=nonstopmode", "-no-shell-escape", String.raw`\tracinglostchars=2 \input{${name}}`];
  const { status, stdout } = run("pdflatex", [`-jobname=${name}`, ...args], { cwd: folder });
  assert.deepEqual(stdout.match(/^(!|Overfull|Missing character|LaTeX Warning).*\n.*/gm), null);
  assert.equal(status, 0);
}

const unescaped = (html) => html.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&quot;", '"').replaceAll("&amp;", "&");
const formulas = (text) => text.match(/\$[^$]*\$/g);
const render = (formula) => katex.renderToString(formula, { throwOnError: true, strict: false });

function html(markdown) {
  const extensions = ["autolink", "strikethrough", "table"].flatMap((name) => ["--extension", name]);
  return run("cmark-gfm", ["--unsafe", ...extensions], { input: markdown }).stdout;
}

for (const name of Object.keys(CASES)) {
  test(`${name}: the LaTeX needs only amsmath, and fits the page`, () => {
    writeFileSync(join(folder, `${name}-piece.tex`), exported(name, "--format", "latex"));
    // At 12 points a line holds the least.
    compile(name, String.raw`\documentclass[12pt]{article}\usepackage{amsmath}\begin{document}\input{${name}-piece}\end{document}`);
  });

  test(`${name}: Markdown leaves the formulas alone, and KaTeX sets them`, () => {
    const markdown = exported(name, "--format", "markdown");
    writeFileSync(join(folder, `${name}.md`), markdown);
    const seen = formulas(unescaped(html(markdown).replace(/<code>.*?<\/code>/g, "")));
    assert.deepEqual(seen, formulas(markdown.replace(/`\$+`/g, "")));
    seen.forEach((formula) => render(formula.slice(1, -1)));
  });

  test(`${name}: KaTeX sets the LaTeX of the replies`, () => {
    const lines = exported(name, "--format", "json").trim().split("\n").map(JSON.parse);
    const file = CASES[name].source ? join(folder, `${name}.strat`) : CASES[name].arguments[0];
    const names = exported(name).match(/^\S+(?=:)/gm);
    const requests = lines.map(({ start }, index) => ({ service: "derivation", exercise: names[index], term: start.term, latex: true }));
    const replies = run(strat, ["call", file], { cwd: root, input: requests.map((each) => JSON.stringify(each)).join("\n") });
    for (const { start, steps } of replies.stdout.trim().split("\n").map(JSON.parse)) {
      [start.latex, ...steps.flatMap((step) => [step.latex, step.marked])].forEach(render);
    }
  });
}

test("a whole document compiles as it is", () => {
  compile("standalone", exported("texts", "--format", "latex", "--standalone"));
});

test("a text stays text in Markdown", () => {
  const items = [...html(exported("texts", "--format", "markdown")).matchAll(/<\/strong> \((.*)\): \$2\$<\/li>/g)];
  assert.deepEqual(items.map(([, text]) => unescaped(text.replace(/<code>(\$+)<\/code>/g, "$1"))), TEXTS);
});
