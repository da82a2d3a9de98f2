// Each feature of the extension, once.

import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { root, screenshot } from "../../../tests/web/support.js";
import { command, editor, focusedChoice, focusedEditor, lens, openFile, openWindow, page, quickInput, scratch, startIn, view } from "./support.mjs";

const faults = `rule Add: a^x * a^y => a^{x + y}
rule Mul: (a^x)^y => a^{x * y} if y > 1

strategy both = Add <*> Mul <|> Add <*> Add

strategy short = somewhere(Add) <*> Mul
sample short: (a^2 * a^3)^1
`;
const sets = `symbol union(a, b) is ac
notation union(a, b): a "∪" b
  binds: like +

rule Drop(x) modulo ac: \`x ∪ x\` => x
text Drop = "Write \\(x) only once."

strategy tidy = try(Drop('A))
sample tidy: \`A ∪ B ∪ A\`
`;
const step = ([m, n]) => JSON.stringify({ exercise: "powerExercise", term: `(a^${m})^${n}`, submitted: `a^${m + n}` });

startIn(join(scratch, "exercises"), {
  "powers.strat": readFileSync(join(root, "examples/powers.strat")),
  "faults.strat": faults,
  "sets.strat": sets,
  "steps.jsonl": [[2, 3], [4, 5], [3, 7], [6, 2]].map(step).join("\n"),
});

test("a left factor shows, and its quick fix removes it", async () => {
  await openFile("faults.strat");
  await page.locator(".squiggly-warning").waitFor();
  // Lenses move the lines, and a late diagnostic renews the fixes, so wait for both.
  await lens("Run derivation").waitFor();
  await page.locator(".squiggly-error").waitFor();
  await editor().getByText("both").click();
  // The bulb holds its fixes already. Ctrl+. asks for them again, and VS Code may drop that request.
  await page.locator(".lightBulbWidget").click();
  await page.locator(".action-widget:focus-within .monaco-list-row.focused", { hasText: "Factor out the common start" }).waitFor();
  await screenshot(page, "vscode-fix");
  await page.keyboard.press("Enter");
  await editor().filter({ hasText: /Add\s<\*>\s\(Mul\s<\|>\sAdd\)/ }).waitFor();
  await page.locator(".squiggly-warning").waitFor({ state: "detached" });
});

test("a stuck derivation says why", async () => {
  await lens("Run derivation").click();
  await view().getByText("if y > 1").waitFor();
  await screenshot(page, "vscode-stuck");
});

test("Why not? names the guard with its values, and links to it", async () => {
  await lens("Why not?").click();
  const reason = view().locator(".reasons > li", { hasText: "if y > 1 fails when y is 1" });
  await reason.getByRole("button", { name: "line 2" }).click();
  await page.locator(".statusbar").getByText("(8 selected)").waitFor();
  await screenshot(page, "vscode-why");
});

test("a lens is also a code action, once", async () => {
  await editor().getByText("sample").click();
  const rows = page.locator(".action-widget:focus-within .monaco-list-row.action");
  // VS Code drops the request if its own, for the light bulb, comes in between.
  for (let tries = 0; tries < 30 && (await rows.count()) === 0; tries++) {
    await page.keyboard.press("Control+.");
    await rows.first().waitFor({ timeout: 2000 }).catch(() => undefined);
  }
  assert.equal(await rows.filter({ hasText: "Run derivation" }).count(), 1);
  await page.keyboard.press("Escape");
});

test("Run derivation shows the steps, typeset", async () => {
  await editor().click();
  await openFile("powers.strat");
  await editor().filter({ hasText: /a\^14,\s2\ssteps/ }).waitFor();
  await page.keyboard.press("Control+B");
  await page.locator(".part.sidebar").waitFor({ state: "hidden" });
  await lens("Run derivation").click();
  await view().getByText("Finished in 2 steps: a^14").waitFor();
  assert.deepEqual(await view().locator("button.link").allTextContents(), ["AddExp", "MulExp"]);
  assert.equal(await view().locator(".katex").count(), 3);
  await screenshot(page, "vscode-derivation");
  await view().getByLabel("Show minor steps").check();
  await view().getByText("Leave l").waitFor();
  await screenshot(page, "vscode-minor");
});

test("Step through takes steps, diagnoses and goes back", async () => {
  await command("Toggle between Light/Dark Themes");
  await page.locator(".monaco-workbench.vs-dark").waitFor();
  await lens("Step through").click();
  // The panel and its first choice each take the focus, which would take it from the input.
  await page.locator(".editor-group-container.active .tab.active", { hasText: "Step through" }).waitFor();
  await focusedChoice("AddExp").waitFor();
  await view().getByLabel("A student's step").fill("(a^12)^2");
  await page.keyboard.press("Enter");
  await view().getByText("Buggy BugAddExp").waitFor();
  await view().getByText(/at a = .* before, .* after/).waitFor();
  await screenshot(page, "vscode-stepper");
  await view().getByLabel("A student's step").fill("");
  await view().getByText("Why not?").click();
  await view().locator(".reasons").getByText("does not apply").first().waitFor();
  await screenshot(page, "vscode-stepper-why");
  await view().locator(".choices").getByText("AddExp").click();
  await focusedChoice("MulExp").waitFor();
  await page.keyboard.press("Enter");
  await view().getByText("Ready. No further step").waitFor();
  await view().getByText("Back").click();
  await focusedChoice("MulExp").waitFor();
});

test("the other lenses give a diagram, a run on any term, and a test", async () => {
  await lens("Diagram").first().click();
  await view().locator("img").waitFor();
  assert.match(decodeURIComponent(await view().locator("img").getAttribute("src")), /DistExp/);
  await screenshot(page, "vscode-diagram");
  await lens("Run on a term").first().click();
  await quickInput().fill("b^2 * b^5");
  await page.keyboard.press("Enter");
  await view().getByText("Finished in 1 step: b^7").waitFor();
  await lens("Test exercise").click();
  await page.locator(".notifications-toasts").getByText("powerExercise: passed").waitFor();
});

test("the Testing view runs samples, attempts and exercises", async () => {
  // The run comes last, as it opens a panel at a time of its own.
  await command("Testing: Focus on Test Explorer View");
  await page.locator(".test-explorer").getByRole("treeitem", { name: "powers.strat" }).waitFor();
  await page.locator(".test-explorer:focus-within").waitFor();
  await command("Test: Run All Tests");
  await page.locator(".test-explorer .result-summary").getByText("4/5").waitFor();
  await screenshot(page, "vscode-testing");
});

test("a domain's notation and a rule's values show in the editor and the view", async () => {
  await command("File: Focus on Files Explorer");
  await openFile("sets.strat");
  await editor().filter({ hasText: /A\s∪\sB,\s1\sstep/ }).waitFor();
  await lens("Run derivation").click();
  await view().locator(".text .katex").waitFor();
  await view().getByText("Drop (x = A)").waitFor();
  await screenshot(page, "vscode-notation");
});

test("a log shows where students stumble, and gives a buggy rule with its attempt", async () => {
  await openFile("steps.jsonl");
  await page.getByRole("button", { name: "Review a Log" }).click();
  await view().locator("tr", { hasText: "MulExp" }).getByText("4 of 4").waitFor();
  await view().getByLabel("WrongPowerOfPower").check();
  await screenshot(page, "vscode-review");
  await view().getByText("Add the chosen rules").click();
  await editor().filter({ hasText: /buggy:\sBugAddExp,\sWrongPowerOfPower/ }).waitFor();
  await focusedEditor().waitFor();
  // The rule and its attempt follow the exercise, just out of sight.
  await page.keyboard.press("Control+G");
  await quickInput().fill(":26");
  await page.locator(".quick-input-list").getByText("line 26").waitFor();
  await page.keyboard.press("Enter");
  await editor().filter({ hasText: /is\sBuggy\sWrongPowerOfPower\s*▸\sBuggy\sWrongPowerOfPower/ }).waitFor();
  await screenshot(page, "vscode-review-added");
});

test("the walkthrough leads from an empty folder to a derivation", async () => {
  const empty = join(scratch, "empty");
  mkdirSync(empty);
  await page.close();
  await openWindow(empty);
  await page.locator(".explorer-viewlet").waitFor();
  const choose = async (text, title) => {
    await quickInput().fill(text);
    await page.locator(".quick-input-list .monaco-list-row.focused .highlight", { hasText: title }).waitFor();
    await page.keyboard.press("Enter");
  };
  await page.keyboard.press("F1");
  await choose(">Welcome: Open Walkthrough", "Welcome: Open Walkthrough");
  await page.getByPlaceholder("Select a walkthrough").waitFor();
  await choose("Get Started with Strat", "Get Started with Strat");
  const step = (id) => page.locator(`.getting-started-step[data-step-id$="#${id}"]`);
  await step("open").getByText("New Exercise").click();
  await editor().filter({ hasText: /a\^14,\s2\ssteps/ }).waitFor();
  await step("run").locator(".codicon-getting-started-step-unchecked").waitFor();
  await screenshot(page, "vscode-walkthrough");
  await lens("Run derivation").click();
  const end = page.frameLocator("iframe.webview").last().frameLocator("#active-frame").getByText("Finished in 2 steps: a^14");
  await end.evaluate((line) => line.ownerDocument.fonts.ready.then(() => undefined));
  await screenshot(page, "vscode-walkthrough-run");
});

test("a missing server gets a message that says what to do", async () => {
  // A window of its own, since this VS Code does not notice settings that change on disk.
  const other = join(scratch, "other");
  mkdirSync(join(other, ".vscode"), { recursive: true });
  writeFileSync(join(other, ".vscode/settings.json"), JSON.stringify({ "strat.server.path": "/no/such/strat" }));
  writeFileSync(join(other, "faults.strat"), faults);
  await page.close();
  await openWindow(other);
  await openFile("faults.strat");
  await page.locator(".notifications-toasts").getByText("Correct strat.server.path").waitFor();
});
