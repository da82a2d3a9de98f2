// The page of `strat serve`, in Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { setTimeout } from "node:timers/promises";

import { launchBrowser, screenshot, startServer, strat } from "./support.js";

const folder = mkdtempSync(join(tmpdir(), "strat-page-"));
const markup = "<img src=x> & <b>bold</b>";
let server, browser;

const lesson = (name, strategy) => `rule Lower: n + m => {n - 1} + {m + 1} if n > 0
exercise ${name}\n  strategy: ${strategy}\n  equivalence: sameValue\nsample ${name}: 4 + 0\n`;

before(async () => {
  writeFileSync(join(folder, "lesson.strat"), lesson("count", "label one (repeat(Lower))"));
  writeFileSync(join(folder, "own.strat"), `rule R: a => a + 0\nexercise own\n  strategy: R\ntext R = "${markup}"\nsample own: x < 1\n`);
  [server, browser] = await Promise.all([startServer(strat, ["serve", "std", folder, "--port", "0", "--watch"]), launchBrowser()]);
});

after(async () => {
  await Promise.all([browser?.close(), server?.stop()]);
  rmSync(folder, { recursive: true });
});

async function open(exercise, options) {
  await Promise.all(browser.contexts().map((context) => context.close()));
  const page = await browser.newPage({ permissions: ["clipboard-read", "clipboard-write"], ...options });
  page.on("request", (request) => assert.ok(request.url().startsWith(server.address), request.url()));
  await page.goto(server.address);
  await page.locator("#exercise").selectOption({ label: exercise });
  return page;
}

test("a student solves a linear equation by keyboard, with a mistake and a hint", async () => {
  const page = await open("linear (std/equations)", { viewport: { width: 900, height: 860 } });
  const enter = async (text, answer) => {
    await page.keyboard.press("Control+A");
    await page.keyboard.type(`${text}\n`);
    await answer.waitFor();
  };
  await page.getByLabel("Or type a term").focus();
  await enter("5x + 3 = 2x + 15", page.getByText("Solve the equation."));
  await enter("5x = 2x + 18", page.getByText("Not right. A term that moves to the other side changes its sign."));
  await enter("5x = 2x + 12", page.locator("li.good"));
  await enter("1/2x", page.getByText("can be read in two ways"));
  for (const key of ["Tab", "Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  await page.getByText("to the left.").waitFor();
  await screenshot(page, "page-hint");
  await page.getByLabel("Your next step").focus();
  await enter("3x = 12", page.locator("li.good").nth(1));
  await enter("x = 4", page.getByText("Well done"));

  await page.getByRole("button", { name: "Copy as attempt" }).click();
  await page.getByText("Copied.").waitFor();
  const attempt = await page.evaluate(() => navigator.clipboard.readText());
  assert.match(attempt, /then 5 \* x = 2 \* x \+ 18 is Buggy MovesWithoutSignChange/);
  writeFileSync(join(folder, "copied.strat"), `import "std/equations"\n${attempt}`);
  assert.match(execFileSync(strat, ["check", join(folder, "copied.strat")], { encoding: "utf8" }), /0 errors/);
});

test("a student sees where a step goes wrong, and why a right one is no answer yet", async () => {
  const page = await open("quadratic (std/equations)", { viewport: { width: 900, height: 860 } });
  const enter = async (field, text, answer) => {
    await page.getByLabel(field).fill(text);
    await page.keyboard.press("Enter");
    await page.getByText(answer).waitFor();
  };
  await enter("Or type a term", "x^2 = 8", "Your next step");
  await enter("Your next step", "x = 4", "Take x = 4. The line before is false, but yours is true.");
  await enter("Your next step", "x = sqrt(8) || x = -sqrt(8)", "The value can still be simplified.");
  await screenshot(page, "page-witness");
  await page.getByLabel("Or type a term").fill("x^3 + x = 1");
  await page.getByRole("button", { name: "Start" }).click();
  await page.locator("#lines li").nth(1).waitFor({ state: "detached" });
  await page.getByRole("button", { name: "Worked solution" }).click();
  await page.getByText("The last line is not an answer yet. This is not a quadratic equation").waitFor();
});

test("a worked solution fits a phone, in Dutch and in the dark", async () => {
  const page = await open("quadratic (std/equations)", { viewport: { width: 360, height: 700 }, locale: "nl", colorScheme: "dark" });
  await page.getByRole("button", { name: "Nieuwe som" }).click();
  await page.locator("#lines math").waitFor();
  await page.locator("#term").fill("2x^2 - 4x = 1");
  await page.getByRole("button", { name: "Begin" }).click();
  await page.getByRole("button", { name: "Volgende stap" }).click();
  await page.getByRole("button", { name: "Uitwerking" }).click();
  await page.getByText("Gebruik de abc-formule, met").waitFor();
  assert.ok((await page.locator("#solution msqrt").count()) > 0);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  await screenshot(page, "page-phone");
});

test("an author's text stays text", async () => {
  const page = await open("own (own)");
  await page.getByRole("button", { name: "Start" }).click();
  await page.getByRole("button", { name: "Next step" }).click();
  await page.getByText(markup).waitFor();
  assert.equal(await page.locator("main img, main b, parsererror").count(), 0);
});

test("a student carries on while the author edits the exercise", async () => {
  const page = await open("count (lesson)", { viewport: { width: 900, height: 760 } });
  const edit = async (name, label) => {
    writeFileSync(join(folder, "lesson.strat"), lesson(name, `label ${label} (repeat(Lower))`));
    const isServed = async () => {
      const { exercises } = await (await fetch(`${server.address}v1/exercises`)).json();
      return exercises.some((each) => each.name === name && each.labels[0]?.name === label);
    };
    for (let tries = 0; !(await isServed()); tries++) {
      assert.ok(tries < 1000, "the server never reloaded");
      await setTimeout(20);
    }
  };
  const enter = async (text, count) => {
    await page.getByLabel("Your next step").fill(text);
    await page.keyboard.press("Enter");
    await page.locator("li.good").nth(count - 1).waitFor();
  };
  const notice = page.getByText("The exercise has been updated.");
  await page.getByRole("button", { name: "Start" }).click();
  await enter("3 + 1", 1);

  await edit("count", "two");
  await enter("2 + 2", 2);
  assert.ok(await notice.isVisible());
  await screenshot(page, "page-restarted");

  await edit("countDown", "two");
  await enter("1 + 3", 3);
  assert.ok(await notice.isHidden());
  assert.equal(await page.locator("#exercise").inputValue(), "countDown (lesson)");
  await enter("0 + 4", 4);
  await page.getByText("Well done").waitFor();
});
