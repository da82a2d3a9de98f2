// One author's sitting: a domain of three files is typed key by key, run, edited and moved.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";

import { root, screenshot } from "../../../tests/web/support.js";
import { command, editor, focusedChoice, focusedEditor, lens, openFile, page, quickInput, scratch, startIn, view } from "./support.mjs";

const project = join(scratch, "Maths (year 1)");
const names = ["time.strat", "rules.strat", "main.strat"];
startIn(project, { ...Object.fromEntries(names.map((name) => [name, ""])), "wrong.strat": "strategy s = Nope\n", "user.strat": 'import "wrong.strat"\n' });

const suggestion = (text) => page.locator(".suggest-widget.visible .monaco-list-row.focused", { hasText: text });
const problems = (count) => page.locator(`.statusbar [aria-label^="Errors: ${count}"]`).first();
const closeTab = () => page.locator(".tab.active").getByRole("button", { name: "Close" }).click();
const type = (text) => page.keyboard.type(text, { delay: 15 });

async function press(...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

async function save() {
  const tab = page.locator(".editor-group-container.active .tab.active");
  await tab.and(page.locator(".dirty")).waitFor();
  await press("Control+S");
  await tab.and(page.locator(":not(.dirty)")).waitFor();
}

/** The tab shows a file as saved a moment before it is. */
async function onDisk(name, isExpected) {
  const read = () => readFileSync(join(project, name), "utf8");
  for (let tries = 0; tries < 100 && !isExpected(read()); tries++) await pause(100);
  return read();
}

/** Selects `text`, which follows `before` on a line, with the arrow keys. */
function select(line, before, text = "") {
  const times = (count, key) => Array(count).fill(key);
  return press("Control+Home", ...times(line - 1, "ArrowDown"), ...times(before.length, "ArrowRight"), ...times(text.length, "Shift+ArrowRight"));
}

async function rename(name, path, confirm = () => undefined) {
  const explorer = page.locator(".explorer-folders-view");
  await page.getByRole("treeitem", { name }).click({ button: "right" });
  await page.getByRole("menuitem", { name: "Rename..." }).hover();
  await press("Enter");
  await explorer.and(page.locator(".highlight")).locator("input:focus").fill(path);
  await press("Enter");
  await confirm();
  // The explorer ends a rename some time after the move, and would end the next one with it.
  await explorer.and(page.locator(":not(.highlight)")).waitFor();
  await explorer.locator("input").waitFor({ state: "detached" });
  await page.getByRole("treeitem", { name: path.split("/")[0] }).waitFor();
}

test("the error of an imported file stays when that is opened, and links to its page", async () => {
  await openFile("user.strat");
  await problems(1).waitFor();
  await openFile("wrong.strat");
  await page.locator(".squiggly-error").waitFor();
  await problems(1).click();
  await page.locator(".markers-panel a", { hasText: "unknown-name" }).click();
  await view().getByRole("heading", { name: "unknown-name" }).waitFor();
  await screenshot(page, "vscode-page");
  await closeTab();
  await command("View: Toggle Panel Visibility");
});

test("typed key by key, with Enter after each line, three files are those files", async () => {
  for (const name of names) {
    const text = readFileSync(join(root, "tests/cases/clock", name), "utf8");
    await openFile(name);
    for (const line of text.trimEnd().split("\n")) {
      // The indents are left to the editor, and the list of suggestions gets time to open.
      await type(line.trim());
      await pause(300);
      await press("Enter");
    }
    await save();
    assert.equal(await onDisk(name, (saved) => saved === text), text);
  }
  await editor().filter({ hasText: /time\(3,\s30\),\s3\ssteps/ }).waitFor();
  await screenshot(page, "vscode-typed");
});

test("Tab completes a field inside an exercise, and a name with its import", async () => {
  await select(6, "  equivalence: sameTime");
  await press("Enter");
  await type("gen");
  await suggestion("generator").waitFor();
  await press("Tab");
  await editor().filter({ hasText: /\s\sgenerator:\s/ }).waitFor();
  await press("Control+Shift+K", "Control+End");
  await type("strategy other = solveLin");
  await suggestion("std/equations").waitFor();
  await screenshot(page, "vscode-import");
  await press("Tab");
  await editor().filter({ hasText: /import\s"std\/equations"/ }).waitFor();
});

test("the library is read-only", async () => {
  await press("F12");
  await focusedEditor().and(page.locator('[data-uri$="/equations.strat"]')).waitFor();
  await type("x");
  await page.getByText("Editor is read-only").first().waitFor();
  await press("Escape");
  await closeTab();
  await command("File: Revert File");
});

test("a derivation follows each key, and is marked while it cannot", async () => {
  await lens("Run derivation").click();
  await view().getByText("Finished in 3 steps: time(3, 30)").waitFor();
  await openFile("rules.strat");
  await select(5, "rule Carry: time(h, m) => time({", "h + 1");
  await type("h + 10");
  await view().getByText("Finished in 3 steps: time(12, 30)").waitFor();
  await screenshot(page, "vscode-live");
  await type(" +");
  await view().getByText("cannot run, because of line 5").waitFor();
  await view().locator(".result[inert]").waitFor();
  await screenshot(page, "vscode-live-broken");
  await press("Backspace", "Backspace", "Backspace", "Control+Home", "Enter", "Enter");
  // After only the first Enter, another rule is on that line.
  await view().locator('button[title="line 7 of rules.strat"]', { hasText: "Carry" }).click();
  await page.locator(".statusbar").getByText("Ln 7, Col 11 (5 selected)").waitFor();
  await save();
});

test("Step through keeps its steps through edits, and takes none that the rules do not give", async () => {
  await openFile("main.strat");
  await lens("Step through").click();
  await page.locator(".editor-group-container.active .tab.active", { hasText: "Step through" }).waitFor();
  await focusedChoice("Twice").click();
  await focusedChoice("Join").waitFor();
  await editor().click();
  await openFile("rules.strat");
  await select(6, "rule Twice: ", "2");
  await type("3");
  await view().getByText("is no longer offered here").waitFor();
  await view().getByText("No further step").waitFor();
  await screenshot(page, "vscode-live-stepper");
  await select(6, "rule Twice: ", "3");
  await type("2");
  await view().locator(".choices").getByText("Join").waitFor();
  await save();
});

test("imports and the panel follow files that move", async () => {
  await openFile("main.strat");
  await lens("Why not?").last().click();
  await view().getByRole("button", { name: "line 7 of rules.strat" }).waitFor();
  const question = page.getByRole("dialog").filter({ hasText: "wants to make refactoring changes" });
  await rename("rules.strat", "lib/laws.strat", () => question.getByRole("button", { name: "OK" }).click());
  await view().getByRole("button", { name: "line 7 of laws.strat" }).waitFor();
  await rename("main.strat", "clock.strat");
  await openFile("clock.strat");
  await editor().filter({ hasText: /import\s"lib\/laws.strat"/ }).waitFor();
  await select(10, "sample clock: 2 * time(1, ", "45");
  await type("5");
  await view().getByText("the derivation finished in 2 steps").waitFor();
  await screenshot(page, "vscode-moved");
  await command("File: Save All Files");
  assert.match(await onDisk("lib/laws.strat", (saved) => saved.includes("..")), /import "..\/time.strat"/);
});

test("the panel follows a new exercise when that is saved", async () => {
  await command("Strat: New Exercise");
  await editor().filter({ hasText: /a\^14,\s2\ssteps/ }).waitFor();
  await lens("Run derivation").click();
  await view().getByText("Finished in 2 steps: a^14").waitFor();
  await press("Control+S");
  await page.locator(".quick-input-title", { hasText: "Save As" }).waitFor();
  await page.locator(".quick-input-list").getByText("clock.strat").waitFor();
  await quickInput().fill(join(project, "new.strat"));
  await press("Enter");
  await focusedEditor().and(page.locator('[data-uri$="/new.strat"]')).waitFor();
  await select(17, "sample onePower: (");
  await type("a^1 * ");
  await view().getByText("Finished in 3 steps: a^16").waitFor();
});
