// An export in Firefox, opened from the disk. Playwright cannot drive a distribution's Firefox, and Puppeteer can.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";

import { launch } from "puppeteer-core";

import { exported, host, scratch, screenshot } from "./support.js";

const folder = scratch();

test("a student solves a problem in Firefox, with a hint, a long line and a reload", async () => {
  // Firefox calls its makers when it starts, so all that it sends goes to an empty host of our own.
  const sink = await host(folder);
  const proxy = ["http", "ssl"].flatMap((scheme) => [[`network.proxy.${scheme}`, "127.0.0.1"], [`network.proxy.${scheme}_port`, Number(new URL(sink.address).port)]]);
  const extraPrefsFirefox = { "network.proxy.type": 1, ...Object.fromEntries(proxy) };
  const browser = await launch({ browser: "firefox", executablePath: process.env.FIREFOX, extraPrefsFirefox, defaultViewport: { width: 390, height: 720 } });
  after(() => browser.close().then(sink.stop));
  const page = await browser.newPage();
  const enter = async (step, expected) => {
    await page.locator("#step").fill(step);
    await page.keyboard.press("Enter");
    await page.waitForSelector(expected);
  };
  await page.goto(`${exported(join(folder, "out"), "std/radicals")}#${new URLSearchParams({ exercise: "radicalEquation", problem: "root(x/2, 3) = 2" })}`);
  await page.locator("#help").click();
  await page.waitForSelector("#message p");
  await enter("x/2 + (x + 1)(x + 2) - (x + 2)(x + 1) + 3x - 3x = 8", ".line.good");
  await enter("x = 4", ".line.bad");
  await page.reload();
  await page.waitForSelector(".line.bad");
  await page.evaluate(() => document.fonts.ready);
  assert.deepEqual(await page.$$eval("#lines .term", (all) => all.filter((box) => box.scrollWidth > box.clientWidth + 1).length), 0);
  assert.ok(await page.evaluate(() => [...document.fonts].some((font) => font.status === "loaded")));
  await screenshot(page, "firefox", false);
  await enter("x = 16", "#message.good");
});
