// Writing a step on the page: the live reading, the buttons and MathLive, in Chromium.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";

import { exported, launchBrowser, MATHLIVE, PHONE, press, scratch, screenshot, settled, startServer, strat, visit } from "./support.js";

const folder = scratch();
const markup = "<img src=x> & <b>bold</b>";
const withEditor = {};
let plain, server, browser;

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
text Spread = "${markup}"
text spread.title = "${markup}"
sample spread: \`(R ∪ <b>S</b>)ᵀ\`
`;

before(async () => {
  writeFileSync(join(folder, "relations.strat"), relations);
  const serve = (...more) => startServer(strat, ["serve", "std/equations", "--port", "0", ...more]);
  [plain, server, browser] = await Promise.all([serve(join(folder, "relations.strat")), serve("--mathlive", MATHLIVE), launchBrowser()]);
  Object.assign(withEditor, { served: server.address, exported: exported(join(folder, "out"), "std/equations", "--mathlive", MATHLIVE) });
});

after(() => Promise.all([browser?.close(), plain?.stop(), server?.stop()]));

const reading = (page, term) => page.locator(`#reading .term[data-term="${term}"]`).waitFor();

async function focusEditor(page) {
  await page.locator("math-field").click();
  await page.waitForFunction(() => document.querySelector("math-field").shadowRoot.activeElement !== null);
}

test("a step is read while it is typed, and its fault is marked, on a phone", async () => {
  const page = await visit(browser, plain.address, { exercise: "quadratic", problem: "2x^2 = 16" }, { ...PHONE, locale: "nl" });
  await page.locator("#step").pressSequentially("𝑥 = 1/2x");
  await page.getByText("is op twee manieren te lezen").waitFor();
  assert.equal(await page.locator("#reading mark").textContent(), "1/2x");
  assert.equal(await page.locator("#step").getAttribute("aria-invalid"), "true");
  await screenshot(page, "page-unread");

  await page.locator("#step").fill("X = 2");
  await page.locator("[data-sign=sqrt]").tap();
  await page.keyboard.type("2");
  await page.keyboard.press("End");
  await page.locator("#signs").getByText("of", { exact: true }).tap();
  await page.keyboard.type("x = -2√2");
  await reading(page, "x = 2 * sqrt(2) || x = -2 * sqrt(2)");
  await page.keyboard.press("Enter");
  await page.getByText("Goed gedaan").waitFor();
});

test("a domain's own signs are buttons that the keyboard reaches, and an author's text stays text", async () => {
  const page = await visit(browser, plain.address, { exercise: "spread" });
  assert.deepEqual(await page.locator("#signs button").evaluateAll((all) => all.map((each) => each.ariaLabel ?? each.textContent)), ["∪", "ᵀ", "<b>□</b>"]);
  await press(page, "Hint");
  assert.deepEqual([await page.locator("#message").innerText(), await page.locator("h1").innerText()], [markup, markup]);
  const keys = async (...all) => {
    for (const key of all) await page.keyboard.press(key);
  };
  await page.locator("#step").focus();
  await keys("R", "Tab", "Tab", "ArrowRight", "Enter");
  await keys("Tab", "Tab", "ArrowLeft", "Enter");
  await keys("Tab", "Tab", "ArrowRight", "ArrowRight", "Enter", "S", "End");
  await keys("Tab", "Tab", "ArrowLeft", "Space");
  await reading(page, "Rᵀ ∪ <b>S</b>ᵀ");
  await keys("Enter");
  await page.getByText("Well done").waitFor();
  assert.equal(await page.locator("body img, body b, parsererror").count(), 0);
});

for (const kind of ["served", "exported"]) {
  test(`MathLive reads as it was typed, on the ${kind} page`, async () => {
    const complaints = [];
    const prepare = (fresh) => fresh.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
    const page = await visit(browser, withEditor[kind], { exercise: "quadratic", problem: "x^2 = 9" }, { locale: "nl", prepare });
    for (const [keys, term] of [
      [["x=3 of x=-3"], "x = 3 || x = -3"],
      [["x=1 1/6"], "x = 7 / 6"],
      [["9=x^12"], "9 = x^12"],
      [["9=x", { sign: "^" }, "2"], "9 = x^2"],
      [["x=12", { sign: "/" }, "4"], "x = 12 / 4"],
      [["x=3", { sign: "||" }, "x=-", { sign: "sqrt" }, "9"], "x = 3 || x = -sqrt(9)"],
      [["x=2,5"], "x = 2.5"],
      [["geen oplossing"], "false"],
      [["x=+-3"], "x = 3 || x = -3"],
    ]) {
      await page.locator("math-field").evaluate((field) => (field.value = ""));
      await focusEditor(page);
      for (const key of keys) await (key.sign ? page.locator(`[data-sign="${key.sign}"]`).click() : page.keyboard.type(key));
      await reading(page, term).catch(async () => assert.fail(`${term}: ${await page.locator("math-field").evaluate((field) => field.value)} gives ${await page.locator("#reading").innerHTML()}`));
    }
    await screenshot(page, `${kind}-mathlive`);
    await page.keyboard.press("Enter");
    await page.getByText("Goed gedaan").waitFor();
    await press(page, "Nieuwe som");
    await focusEditor(page);
    await page.keyboard.type("x=7");
    await reading(page, "x = 7");
    assert.deepEqual(complaints, []);
  });

  test(`MathLive's keyboard covers neither the field nor Check, on the ${kind} page`, async () => {
    const page = await visit(browser, withEditor[kind], { exercise: "linear", problem: "3(x - 2) + 2(x + 5) = 2x + 16" }, PHONE);
    for (let steps = 0; steps < 4; steps++) for (const stage of ["Hint", "More help", "Show the step"]) await press(page, stage);
    await page.locator("math-field").tap();
    await page.waitForFunction(() => {
      const [keyboard, check] = [window.mathVirtualKeyboard.boundingRect, document.getElementById("check").getBoundingClientRect()];
      return keyboard.height > 100 && check.top > 0 && check.bottom <= innerHeight - keyboard.height;
    });
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
    await page.waitForFunction(() => document.getAnimations().every((each) => each.playState !== "running" || each.effect.getTiming().iterations > 1));
    await screenshot(page, `${kind}-mathlive-phone`, false);
  });
}

test("the page takes text if the editor does not load", async () => {
  const prepare = (fresh) => fresh.route("**/mathlive/**", (route) => route.abort());
  const page = await visit(browser, server.address, { exercise: "linear", problem: "2x = 5" }, { prepare });
  await page.keyboard.type("x = 2 1/2\n");
  await settled(page);
  assert.ok((await page.getByText("Well done").isVisible()) && (await page.getByText("could not be loaded").isVisible()));
});
