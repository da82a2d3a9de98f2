// Writing a step on the page: the live reading, the buttons and MathLive, in Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";

import { launchBrowser, root, screenshot, startServer, strat } from "./support.js";

const folder = mkdtempSync(join(tmpdir(), "strat-step-"));
const phone = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };
let plain, withEditor, browser;

const relations = `symbol join(r, s) is ac, converse(r), closure(r)
notation join(r, s): r "∪" s
notation converse(r): r "ᵀ"
notation closure(r): "<b>" r "</b>"
rule Spread: \`(r ∪ s)ᵀ\` => \`rᵀ ∪ sᵀ\`
exercise spread
  strategy: Spread
  equivalence: same
fn spreadOut(\`(r ∪ s)ᵀ\`) = \`rᵀ ∪ sᵀ\`
fn spreadOut(r) = r
fn same(r, s) = sameUpToOrder(spreadOut(r), spreadOut(s))
sample spread: \`(R ∪ <b>S</b>)ᵀ\`
`;

before(async () => {
  writeFileSync(join(folder, "relations.strat"), relations);
  const serve = (...more) => startServer(strat, ["serve", "std", join(folder, "relations.strat"), "--port", "0", ...more]);
  [plain, withEditor, browser] = await Promise.all([serve(), serve("--mathlive", join(root, "node_modules/mathlive")), launchBrowser()]);
});

after(async () => {
  await Promise.all([browser?.close(), plain?.stop(), withEditor?.stop()]);
  rmSync(folder, { recursive: true });
});

async function start(server, exercise, term, options, prepare) {
  await Promise.all(browser.contexts().map((context) => context.close()));
  const page = await browser.newPage({ permissions: ["clipboard-read", "clipboard-write"], ...options });
  page.on("request", (request) => assert.ok(request.url().startsWith(server.address), request.url()));
  await prepare?.(page);
  await page.goto(server.address);
  await page.locator("#exercise").selectOption({ label: exercise });
  await page.waitForFunction(() => document.getElementById("term").value !== "");
  if (term) await page.locator("#term").fill(term);
  await page.locator("#term").press("Enter");
  await page.locator("#lines math").waitFor();
  return page;
}

const reading = (page, term) => page.locator(`#reading .term[title="${term}"]`).waitFor();

test("a step is read while it is typed, and its fault is marked, on a phone", async () => {
  const page = await start(plain, "quadratic (std/equations)", "2x^2 = 16", { ...phone, locale: "nl" });
  await page.keyboard.type("𝑥 = 1/2x");
  await page.getByText("is op twee manieren te lezen").waitFor();
  assert.equal(await page.locator("#reading mark").textContent(), "1/2x");
  assert.equal(await page.locator("#step").getAttribute("aria-invalid"), "true");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  await screenshot(page, "page-unread");

  await page.locator("#step").fill("y = 2,5");
  await page.getByText("Komt niet voor in deze opgave: y.").waitFor();
  await page.locator("#step").fill("X = ±2");
  await page.locator("#signs [title=sqrt]").tap();
  await page.keyboard.type("2");
  await reading(page, "x = 2 * sqrt(2) || x = -2 * sqrt(2)");
  await screenshot(page, "page-reading");
  await page.keyboard.press("Enter");
  await page.getByText("Goed gedaan").waitFor();
  assert.equal(await page.locator("#reading").textContent(), "");
});

test("a domain's own signs are buttons that the keyboard reaches, and stay text", async () => {
  const page = await start(plain, "spread (relations)");
  assert.deepEqual(await page.locator("#signs button").allTextContents(), ["∪", "ᵀ", "<b>□</b>"]);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await press("R", "Tab", "Tab", "ArrowRight", "Enter");
  await press("Tab", "Tab", "ArrowLeft", "Enter");
  await press("Tab", "Tab", "ArrowRight", "ArrowRight", "Enter", "S", "End");
  await press("Tab", "Tab", "ArrowLeft", "Space");
  await reading(page, "Rᵀ ∪ <b>S</b>ᵀ");
  await screenshot(page, "page-notation");
  await press("Enter");
  await page.getByText("Well done").waitFor();
  assert.equal(await page.locator("main b, parsererror").count(), 0);

  await page.getByRole("button", { name: "Copy as attempt" }).click();
  await page.getByText("Copied.").waitFor();
  writeFileSync(join(folder, "copied.strat"), relations + (await page.evaluate(() => navigator.clipboard.readText())));
  assert.match(execFileSync(strat, ["check", join(folder, "copied.strat")], { encoding: "utf8" }), /0 errors/);
});

test("MathLive's LaTeX is read, from its keys and from the buttons", async () => {
  const refused = [];
  const page = await start(withEditor, "quadratic (std/equations)", "x^2 - x - 1 = 0", { viewport: { width: 900, height: 800 } }, (fresh) =>
    fresh.on("console", (message) => message.text().includes("Content Security Policy") && refused.push(message.text())),
  );
  const focusEditor = async () => {
    await page.locator("math-field").click();
    await page.waitForFunction(() => document.querySelector("math-field").shadowRoot.activeElement !== null);
  };
  await focusEditor();
  await page.keyboard.type("x(x-1)=1");
  await reading(page, "x * (x - 1) = 1");
  await page.keyboard.press("Enter");
  await page.locator("li.good").waitFor();

  await page.keyboard.type("x=(1+-");
  await page.locator("#signs [title=sqrt]").click();
  await page.keyboard.type("5");
  await page.keyboard.press("ArrowRight");
  await page.keyboard.type(")/2");
  await reading(page, "x = (1 + sqrt(5)) / 2 || x = (1 - sqrt(5)) / 2");
  await screenshot(page, "page-mathlive");
  await page.keyboard.press("Enter");
  await page.getByText("Well done").waitFor();
  assert.deepEqual(refused, []);

  await page.getByLabel("Formula editor").uncheck();
  await page.locator("#step").fill("x^10 = 1");
  await reading(page, "x^10 = 1");
});

test("the editor fits a phone", async () => {
  const page = await start(withEditor, "differentiate (std/derivatives)", "", phone);
  await page.locator("math-field").waitFor();
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  await screenshot(page, "page-mathlive-phone");
});

test("the page takes text if the editor does not load", async () => {
  const page = await start(withEditor, "linear (std/equations)", "2x = 5", {}, (fresh) => fresh.route("**/mathlive/**", (route) => route.abort()));
  await page.keyboard.type("x = 2 1/2\n");
  await page.getByText("Well done").waitFor();
  assert.ok(await page.getByLabel("Formula editor").isHidden());
});
