// From the editor to a class: an assignment is tried as a student, mended, and exported.

import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { run, screenshot } from "../../../tests/web/support.js";
import { command, editor, lens, openFile, page, scratch, startIn, view } from "./support.mjs";

const project = join(scratch, "class");
const source = `assignment week
  task sum: 1 + 2 + 3

exercise sum
  strategy: repeat(somewhere(Add))
  equivalence: sameValue
  buggy: Times

rule Add: m + n => {m + n} if isNumber(m) && isNumber(n)
buggy rule Times: m + n => {m * n} if isNumber(m) && isNumber(n)
text Times = "Old words."
`;
startIn(project, { "week.strat": source });

const student = () => view().frameLocator("iframe");

test("Try as a student follows edits, and says when the file is broken", async () => {
  await openFile("week.strat");
  await lens("Try as a student").first().click();
  await student().getByRole("link", { name: "Task 1" }).click();
  await student().getByLabel("Your next step").fill("2 + 3");
  await student().getByRole("button", { name: "Check" }).click();
  await student().getByText("Old words.").waitFor();

  await editor().getByText("Old").click();
  await page.keyboard.press("Control+End");
  await page.keyboard.press("Shift+ArrowUp");
  await page.keyboard.type("text Times =");
  await student().getByText("This is the last version that worked: line 11").waitFor();
  await page.keyboard.insertText(' "New words."');
  await student().getByText("New words.").waitFor();

  await student().getByRole("button", { name: "Copy as attempt" }).click();
  const attempt = await student().locator("pre").innerText();
  assert.equal(attempt.trim(), "attempt sum: 1 + 2 + 3\n  then 2 + 3 is Buggy Times");
  await screenshot(page, "vscode-student");
  writeFileSync(join(scratch, "copied.strat"), `${source}\n${attempt}`);
  assert.match(run("check", join(scratch, "copied.strat")), /0 errors/);
});

test("Export writes the text that is in the editor", async () => {
  await lens("Export").first().click();
  await page.getByRole("button", { name: "A web page (folder)" }).click();
  await page.locator(".notification-toast", { hasText: "Wrote" }).waitFor();
  assert.ok(existsSync(join(project, "week-web/runtime.js")));
  assert.match(readFileSync(join(project, "week-web/exercises.js"), "utf8"), /New words/);
});

test("the program on the PATH is used if the extension's own does not start", async () => {
  const extensions = join(scratch, "extensions");
  const own = join(extensions, readdirSync(extensions).find((name) => name.startsWith("strat")), "dist");
  rmSync(join(own, "strat"));
  writeFileSync(join(own, "strat"), `#!/bin/sh\ntouch "$0.tried"\nexit 1\n`, { mode: 0o755 });
  await command("Restart the Server");
  await page.keyboard.press("Control+End");
  await page.keyboard.insertText("\nsample sum: 20 + 22");
  await student().getByText("the language server has stopped").waitFor();
  await editor().getByText("42, 1 step").waitFor();
  assert.ok(existsSync(join(own, "strat.tried")));
});
