// An assignment from its export to its scores: on a static host, and in a learning platform.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { setTimeout } from "node:timers/promises";

import { enter, exported, host, launchBrowser, lines, PHONE, press, root, run, scratch, screenshot, settled, startServer, strat, tone, visit } from "./support.js";

const folder = scratch();
const file = join(folder, "week.strat");
let site, browser, onDisk;

const WEEK = `import "std/equations"
import "std/radicals"

assignment week3
  task linear: 2x + 3 = 9
  task radicalEquation: sqrt(x + 6) = x
  draw 2 easy quadratic
  help: hint, step

text week3 = "Week 3: <equations> & roots"

assignment long
  draw 30 easy linear
  help: none
`;

/** A platform with the runtime of scorm-again, which keeps what was last committed. */
const platform = (path) => `<!doctype html><title>Platform</title><link rel="icon" href="data:,"><script src="scorm12.js"></script>
<body style="margin: 0"><script>
  const kept = JSON.parse(localStorage.kept ?? "{}");
  window.API = new Scorm12API({ logLevel: 5 });
  API.loadFromJSON({ cmi: { core: { student_id: new URLSearchParams(location.hash.slice(1)).get("id"), student_name: "Student, A" }, suspend_data: kept.suspend_data ?? "" } });
  window.calls = [];
  for (const name of ["LMSInitialize", "LMSSetValue", "LMSCommit", "LMSFinish"]) {
    const original = API[name].bind(API);
    API[name] = (...given) => {
      const result = original(...given);
      calls.push([name, ...given, result]);
      const { core, suspend_data } = JSON.parse(JSON.stringify(API.cmi));
      if (name === "LMSCommit") localStorage.kept = JSON.stringify({ ...core, suspend_data });
      return result;
    };
  }
  document.write('<iframe src="${path}/index.html" style="width: 100%; height: 700px; border: 0"></iframe>');
</script>`;

before(async () => {
  writeFileSync(file, WEEK);
  onDisk = exported(join(folder, "some/deep path"), file, "week3");
  for (const name of ["week3", "long"]) {
    run("export", file, name, "--scorm", "--out", join(folder, `${name}.zip`));
    execFileSync("python3", ["-m", "zipfile", "--extract", join(folder, `${name}.zip`), join(folder, name)]);
    writeFileSync(join(folder, `${name}.html`), platform(name));
  }
  copyFileSync(join(root, "node_modules/scorm-again/dist/scorm12.js"), join(folder, "scorm12.js"));
  [site, browser] = await Promise.all([host(folder), launchBrowser()]);
});

after(() => Promise.all([browser?.close(), site?.stop()]));

const problems = (page) => page.locator("#list .term").evaluateAll((all) => all.map((each) => each.dataset.term));
const kept = (page) => page.evaluate(() => JSON.parse(localStorage.kept));

async function launch(page, name, id) {
  await page.goto("about:blank");
  await page.goto(`${site.address}${name}.html#id=${id}`);
  const frame = await (await page.locator("iframe").elementHandle()).contentFrame();
  await frame.locator("#list a").first().waitFor();
  await settled(frame);
  return frame;
}

/** The first task, of whose two steps one is shown. */
async function solveWithHelp(page) {
  await press(page, "Task 1");
  assert.equal(await tone(await enter(page, "2x = 12")), "bad");
  for (const stage of ["Hint", "More help", "Show the step", "Take a line back", "Hint", "More help", "Show the step"]) await press(page, stage);
  assert.ok(await page.getByRole("button", { name: "Worked solution" }).isHidden());
  await enter(page, "x = 3");
  assert.match(await page.locator("#message").innerText(), /Well done.*Score: 50%/);
}

test("an assignment is done, left and resumed in a learning platform, with the right score", async () => {
  assert.ok(statSync(join(folder, "week3.zip")).size < 3e6);
  const page = await (await browser.newContext(PHONE)).newPage();
  let frame = await launch(page, "week3", "s1");
  const own = await problems(frame);
  assert.equal(new Set(own).size, 4);
  await solveWithHelp(frame);
  assert.deepEqual((await kept(page)).score, { raw: "12.5", min: "0", max: "100" });
  await press(frame, "Next task");
  await enter(frame, "x + 6 = x^2");
  await page.evaluate(() => document.querySelector("iframe").remove());
  const calls = await page.evaluate(() => window.calls);
  assert.deepEqual([calls[0][0], calls.at(-1)[0], calls.filter((call) => call.at(-1) !== "true")], ["LMSInitialize", "LMSFinish", []]);
  assert.deepEqual([(await kept(page)).lesson_status, calls[1].slice(1, 3)], ["incomplete", ["cmi.core.exit", "suspend"]]);

  frame = await launch(page, "week3", "s1");
  assert.deepEqual(await problems(frame), own);
  assert.equal(await frame.locator("#list h2").innerText(), "Score: 13%");
  await screenshot(page, "assignment-resumed");
  await press(frame, "Task 2");
  assert.deepEqual(await lines(frame), ["sqrt(x + 6) = x", "x + 6 = x^2"]);
  await enter(frame, "x = 3");
  for (const problem of own.slice(2)) {
    await press(frame, "Next task");
    const request = JSON.stringify({ service: "derivation", exercise: "quadratic", term: problem });
    await enter(frame, JSON.parse(execFileSync(strat, ["call", file], { input: request })).term);
  }
  const { score, lesson_status } = await kept(page);
  assert.deepEqual([score.raw, lesson_status], ["87.5", "completed"]);
  assert.equal(await page.evaluate(() => Object.keys(localStorage).join()), "kept");

  await page.evaluate(() => localStorage.clear());
  assert.notDeepEqual(await problems(await launch(page, "week3", "s2")), own);
});

test("scores and current lines stay within 4,096 characters when the older lines do not", async () => {
  const page = await (await browser.newContext()).newPage();
  let frame = await launch(page, "long", "s1");
  const padded = (problem, count) => problem.replace(" =", `${" + 7 - 7".repeat(count)} =`);
  const own = await problems(frame);
  const current = [];
  for (const [index, problem] of own.entries()) {
    await frame.evaluate((task) => (location.hash = `assignment=long&task=${task}`), index + 1);
    await settled(frame);
    for (const count of [20, 1]) await enter(frame, padded(problem, count));
    current.push((await lines(frame)).at(-1));
    const { suspend_data } = await kept(page);
    assert.ok(suspend_data.length <= 4096 && /^[ -~]*$/.test(suspend_data));
  }
  assert.equal(await frame.locator("#actions button:visible").allInnerTexts().then(String), "Take a line back");
  frame = await launch(page, "long", "s1");
  const counts = new Set();
  for (const index of own.keys()) {
    await frame.evaluate((task) => (location.hash = `assignment=long&task=${task}`), index + 1);
    await settled(frame);
    assert.equal((await lines(frame)).at(-1), current[index]);
    counts.add((await lines(frame)).length);
  }
  assert.deepEqual([...counts].sort(), [2, 3]);
});

test("work is saved as a file, opened on another device, and reviewed", async () => {
  const address = `${site.address}some/deep%20path/`;
  let page = await visit(browser, address, {}, PHONE);
  assert.equal(await page.locator("h1").innerText(), "Week 3: <equations> & roots");
  const own = await problems(page);
  await solveWithHelp(page);
  await press(page, "Back");
  await page.getByLabel("Your name").fill("=1+1");
  await screenshot(page, "assignment-overview");
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Save my work as a file")]);
  const saved = join(folder, "handed in", download.suggestedFilename());
  await download.saveAs(saved);

  page = await visit(browser, onDisk);
  await page.locator("#file").setInputFiles(file);
  await page.getByText("has no saved work").waitFor();
  await page.locator("#file").setInputFiles(saved);
  await page.getByText("Your saved work is back").waitFor();
  assert.deepEqual([await problems(page), await page.locator("#list h2").innerText()], [own, "Score: 13%"]);

  const table = run("review", file, join(folder, "handed in"), "--format", "csv").split("\r\n");
  assert.equal(table[1], `"'=1+1","week3-1-1.json","week3",0.50,0.00,0.00,0.00,0.12`);
  assert.match(run("review", file, join(folder, "handed in")), /buggy rules that fired: MovesWithoutSignChange 1/);
});

test("a second tab follows the first, and the worked solution is shown only after a warning", async () => {
  writeFileSync(join(folder, "all.strat"), 'import "std/equations"\nimport "std/formulas"\nassignment all\n  task rearrange: solveFor(w, A = l * w)\n  task linear: 2x + 3 = 9\n');
  exported(join(folder, "all"), join(folder, "all.strat"), "all");
  const page = await visit(browser, `${site.address}all/`, { assignment: "all", task: 1 }, PHONE);
  assert.match(await page.locator("#lines").textContent(), /^Solve for\sw,A=l/);
  const other = await page.context().newPage();
  await other.goto(page.url()).then(() => settled(other));
  await enter(page, "w = A/l");
  await other.getByText("Score: 100%").waitFor();

  await press(page, "Next task");
  await press(page, "Worked solution");
  assert.ok((await page.locator("#solution").isHidden()) && (await page.getByText("lowers your score").isVisible()));
  await press(page, "Show it anyway");
  await enter(page, "x = 3");
  assert.match(await page.locator("#message").innerText(), /Score: 0%/);
});

test("a served assignment goes on while the author edits it, and a reload logs nothing twice", async () => {
  const [served, log] = [join(folder, "served"), join(folder, "log.jsonl")];
  const lesson = (name, label) => `rule Lower: n + m => {n - 1} + {m + 1} if n > 0
exercise ${name}\n  strategy: label ${label} (repeat(Lower))\n  equivalence: sameValue\nsample ${name}: 4 + 0\nassignment set\n  task ${name}: 1 + 0\n`;
  mkdirSync(served);
  writeFileSync(join(served, "lesson.strat"), lesson("count", "one"));
  const server = await startServer(strat, ["serve", served, "--port", "0", "--watch", "--log", log]);
  after(server.stop);
  const edit = async (name, label) => {
    writeFileSync(join(served, "lesson.strat"), lesson(name, label));
    const isServed = async () => (await (await fetch(`${server.address}v1/exercises`)).json()).exercises.some((each) => each.name === name && each.labels[0].name === label);
    for (let tries = 0; !(await isServed()); tries++) {
      assert.ok(tries < 1000, "the server never reloaded");
      await setTimeout(20);
    }
  };
  const page = await visit(browser, server.address);
  assert.deepEqual(await page.locator("#list a").allInnerTexts(), ["set", "count"]);
  await press(page, "count");
  await enter(page, "3 + 1");
  await edit("count", "two");
  assert.equal(await tone(await enter(page, "2 + 2")), "good");
  assert.match(await page.locator("#message").innerText(), /has been updated/);
  await edit("countDown", "two");
  assert.equal(await tone(await enter(page, "1 + 3")), "good");
  await page.reload().then(() => settled(page));
  assert.deepEqual(await lines(page), ["4 + 0", "3 + 1", "2 + 2", "1 + 3"]);
  assert.equal(readFileSync(log, "utf8").trim().split("\n").length, 3);
});

test("an export recovers from a runtime that overflows its stack, with the work intact", async () => {
  const deep = join(folder, "deep.strat");
  // Each call is so deeply nested that the stack ends before the limit on calls does.
  writeFileSync(deep, `fn down(n) = ${"[".repeat(80)}down({n + 1})${"]".repeat(80)}
fn same(s, t) = if t = 77 then down(0) else sameValue(s, t)
rule Add: m + n => {m + n} if isNumber(m) && isNumber(n)
exercise sum\n  strategy: repeat(somewhere(Add))\n  equivalence: same\n`);
  const prepare = (fresh) => fresh.on("worker", () => workers++);
  let workers = 0;
  const page = await visit(browser, exported(join(folder, "deep"), deep), { exercise: "sum", problem: "1 + 2 + 3" }, { prepare });
  await enter(page, "3 + 3");
  await enter(page, "77");
  assert.match(await page.locator("#message").innerText(), /too much to work out/);
  await enter(page, "6");
  assert.deepEqual([await lines(page), workers], [["1 + 2 + 3", "3 + 3", "6"], 2]);
});
