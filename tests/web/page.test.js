// A student on the page, in Chromium: as it is served, and as an export that is opened from the disk.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";

import { enter, exported, launchBrowser, lines, PHONE, press, root, scratch, screenshot, settled, startServer, strat, tone, visit } from "./support.js";

const folder = scratch();
const axe = readFileSync(join(root, "node_modules/axe-core/axe.min.js"), "utf8");
const addresses = {};
let server, browser;

before(async () => {
  [server, browser] = await Promise.all([startServer(strat, ["serve", "std", "--port", "0"]), launchBrowser()]);
  Object.assign(addresses, { served: server.address, exported: exported(join(folder, "maths (year 1)"), "std") });
});

after(() => Promise.all([browser?.close(), server?.stop()]));

const isOnScreen = (locator) => locator.evaluate((each) => each.getBoundingClientRect().top >= 0 && each.getBoundingClientRect().bottom <= innerHeight);

for (const kind of ["served", "exported"]) {
  const open = (exercise, problem, options = PHONE) => visit(browser, addresses[kind], { ...(exercise && { exercise }), ...(problem && { problem }) }, options);

  describe(`the ${kind} page`, () => {
    test("lists titles by subject, and keeps the work through a reload, Back and the list", async () => {
      const page = await open();
      assert.equal(await page.locator("section", { hasText: "Systems and matrices" }).getByRole("link").count(), 3);
      assert.doesNotMatch(await page.locator("main").innerText(), /std\/|dnf/);
      await screenshot(page, `${kind}-list`, false);
      await press(page, "Linear equations");
      await page.getByLabel("Or type your own problem").fill("5x + 3 = 2x + 15");
      await press(page, "Start");
      await enter(page, "5x = 2x + 12");
      await page.locator("#step").fill("3x =");
      const isAllThere = async () => {
        await settled(page);
        assert.deepEqual(await lines(page), ["5 * x + 3 = 2 * x + 15", "5 * x = 2 * x + 12"]);
        assert.equal(await page.locator("#step").inputValue(), "3x =");
      };
      await page.reload().then(isAllThere);
      await press(page, "New problem");
      await page.goBack().then(isAllThere);
      await press(page, "Back");
      await press(page, "Linear equations").then(isAllThere);

      const [address, route] = page.url().split("#");
      const other = await visit(browser, address, new URLSearchParams(route));
      assert.deepEqual(await lines(other), ["5 * x + 3 = 2 * x + 15"]);
    });

    test("gives help in stages, beside the last line and on the screen", async () => {
      const page = await open("linear", "3(x - 2) + 2(x + 5) = 2x + 16");
      for (const wrong of [1, 2, 3, 4, 5, 6]) await enter(page, `x = ${wrong}00`);
      const message = page.locator("#message");
      await press(page, "Hint");
      assert.equal(await message.innerText(), "Simplifying both sides");
      const { y } = await page.locator("#help").boundingBox();
      await press(page, "More help");
      assert.match(await message.innerText(), /Multiply each term/);
      assert.equal(await message.locator(".mark").textContent(), "3\u2062(x−2)");
      assert.ok(Math.abs((await page.locator("#help").boundingBox()).y - y) < 2);
      assert.ok((await isOnScreen(message)) && (await isOnScreen(page.locator("#entry"))));
      await screenshot(page, `${kind}-hint`, false);
      await press(page, "Show the step");
      assert.equal((await lines(page)).at(-1), "3 * x - 6 + 2 * (x + 5) = 2 * x + 16");
      await enter(page, "x = 4");
      assert.ok(await isOnScreen(page.getByText("Well done")));
      await screenshot(page, `${kind}-done`, false);
    });

    test("says where to look, and not what the answer is", async () => {
      const page = await open("linear", "4x + 30 - x = 12");
      const slip = await enter(page, "3x + 30 = -12");
      assert.equal(await tone(slip), "bad");
      const slipped = await enter(page, "3x + 31 = 12");
      assert.equal(await slipped.locator(".mark").textContent(), "31");
      const far = await enter(page, "17x + 77 = 12");
      assert.equal(await far.locator(".mark").textContent(), "17\u2062x+77");
      assert.doesNotMatch(await page.locator("main").innerText(), /Take x|attempt/);
      await screenshot(page, `${kind}-wrong`, false);
    });

    test("sets side work apart, and takes a line back", async () => {
      const page = await open("quadratic", "2x^2 - 4x - 3 = 0");
      assert.equal(await tone(await enter(page, "D = 40")), "good aside");
      await enter(page, "x = (4 ± sqrt(D))/4");
      await screenshot(page, `${kind}-side-work`, false);
      await press(page, "Take a line back");
      assert.equal(await page.locator("#step").inputValue(), "x = (4 ± sqrt(D))/4");
      await page.reload().then(() => settled(page));
      assert.deepEqual(await lines(page), ["2 * x^2 - 4 * x - 3 = 0", "D = 40"]);
    });

    test("breaks long formulas over lines", async () => {
      for (const exercise of ["prove", "elimination", "differentiate", "simplifySet"]) {
        const page = await open(exercise);
        await page.getByLabel("Difficulty").selectOption("difficult");
        for (let round = 0; round < 3; round++) {
          await press(page, "New problem");
          await press(page, "Worked solution");
          const cut = await page.locator(".term:not(.inline)").evaluateAll((all) => all.filter((box) => box.scrollWidth > box.clientWidth + 1).map((box) => box.dataset.term));
          // Only a fraction, a root or a power cannot be broken.
          assert.deepEqual(cut.filter((term) => !/[/^]|sqrt/.test(term)), []);
          assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
        }
        await screenshot(page, `${kind}-long-${exercise}`, false);
      }
    });

    test("is Dutch throughout, also after a change of language", async () => {
      const page = await open("quadratic", "x^2 = 6.25", { ...PHONE, locale: "nl", colorScheme: "dark" });
      await enter(page, "geen oplossing");
      await enter(page, "x = 2,5 of x = -3");
      const text = await page.locator("main").evaluate((main) => [...main.querySelectorAll("#lines, #signs")].map((each) => each.textContent).join());
      assert.match(text, /6,25.*geen oplossing.*2,5of/s);
      assert.doesNotMatch(text, /false|sqrt|\d\.\d|∨|\|\|/);
      await screenshot(page, `${kind}-dutch`, false);
      await page.getByLabel("Taal").selectOption("en");
      await settled(page);
      assert.deepEqual((await lines(page)).slice(1), ["false", "x = 2.5 || x = -3"]);
      await page.getByLabel("Language").selectOption("nl");
      await settled(page);
      await enter(page, "x^2 - 6,25 = 0");
      await page.getByLabel("Taal").selectOption("en");
      await settled(page);
      assert.doesNotMatch(await page.locator("#sheet").innerText(), /\b(niet|de|het)\b/i);
    });

    test("says what a problem lacks, and does not start it", async () => {
      for (const [exercise, problem, reason] of [["differentiate", "x^2 + 3x", /Write what to differentiate/], ["linear", "hello", /not a linear equation/], ["linear", "2x +", /missing after/], ["linear", "x = 3", /answer already/]]) {
        const page = await open(exercise, problem);
        assert.match(await page.locator("#refusal").innerText(), reason);
        assert.ok(await page.locator("#sheet").isHidden());
      }
    });

    test("has the buttons of the exercise", async () => {
      const buttons = async (exercise) => (await open(exercise)).locator("#signs button").evaluateAll((all) => all.map((each) => each.ariaLabel ?? each.textContent));
      const [proof, inequality, matrix] = [await buttons("prove"), await buttons("inequality"), await buttons("gauss")];
      assert.deepEqual([proof.includes("∧"), proof.includes("&&"), inequality.includes("<"), matrix.some((sign) => /√|sqrt/.test(sign))], [true, false, true, false]);
    });

    test("stretches a root with its own font", async () => {
      const page = await open("simplifyRoot", "root(x/8, 3)");
      await page.evaluate(() => document.fonts.ready);
      assert.ok(await page.evaluate(() => [...document.fonts].some((font) => font.family.includes("Page Math") && font.status === "loaded")));
      await screenshot(page, `${kind}-root`, false);
    });

    test("is worked by keyboard alone, and axe-core finds nothing in either theme", async () => {
      for (const colorScheme of ["light", "dark"]) {
        const page = await open(undefined, undefined, { colorScheme });
        const audit = async () => {
          await page.evaluate(axe);
          const { violations } = await page.evaluate(() => globalThis.axe.run({ preload: false }));
          assert.deepEqual(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`), []);
        };
        const use = async (name) => {
          for (let tabs = 0; (await page.evaluate(() => document.activeElement.labels?.[0]?.innerText ?? document.activeElement.innerText)) !== name; tabs++) {
            assert.ok(tabs < 60, `Tab never reaches ${name}`);
            await page.keyboard.press("Tab");
          }
          await type("");
        };
        const type = async (text) => {
          await page.keyboard.type(`${text}\n`);
          await settled(page);
          await settled(page);
        };
        await audit();
        await use("Quadratic equations");
        await page.getByLabel("Or type your own problem").focus();
        await type("x^2 - 4x = -3");
        await type("x^2 - 4x - 3 = 0");
        await use("Hint");
        await use("Worked solution");
        await audit();
        await use("Your next step");
        await page.keyboard.press("Control+A");
        await type("x = 1 or x = 3");
        assert.equal(await page.evaluate(() => document.activeElement.innerText), "New problem");
        await audit();
        await screenshot(page, `${kind}-desktop-${colorScheme}`);
      }
    });
  });
}

test("on a slow network there is a sign of waiting, and neither a second tap nor a late reply loses anything", async () => {
  const page = await visit(browser, server.address, { exercise: "linear", problem: "2x + 3 = 9" }, PHONE);
  const { promise: held, resolve: release } = withResolvers();
  await page.route("**/diagnose", (route) => held.then(() => route.continue()));
  await page.locator("#step").fill("2x = 6");
  await page.getByRole("button", { name: "Check" }).tap();
  await page.getByRole("button", { name: "Check" }).tap();
  await page.getByText("One moment").waitFor();
  await page.locator("#step").fill("x = 3");
  release();
  await settled(page);
  assert.deepEqual([(await lines(page)).length, await page.locator("#step").inputValue()], [2, "x = 3"]);

  await page.route("**/diagnose", (route) => route.abort(), { times: 1 });
  await press(page, "Check");
  assert.match(await page.locator("#message").innerText(), /does not answer/);
  await page.evaluate(() => [1, 2].forEach(() => document.getElementById("submit").requestSubmit()));
  await settled(page);
  assert.deepEqual([(await lines(page)).length, await page.locator("#message").innerText()], [3, "Well done: this is the answer."]);
});

function withResolvers() {
  const made = {};
  made.promise = new Promise((resolve) => (made.resolve = resolve));
  return made;
}
