// usage: node bench/export.mjs   The size and the start of an export, in Chromium. It needs what the tests of the page do.

import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { enter, exported, launchBrowser, run } from "../tests/web/support.js";

const ROUNDS = 5;
const folder = mkdtempSync(join(tmpdir(), "strat-export-"));
const address = exported(join(folder, "web"), "std");
run("export", "std", "--scorm", "--out", join(folder, "std.zip"));
const browser = await launchBrowser();
const times = [];
for (let round = 0; round < ROUNDS; round++) {
  const page = await browser.newPage();
  const start = performance.now();
  await page.goto(`${address}#exercise=linear&problem=2x%2B3=9`);
  await enter(page, "2x = 6");
  times.push(performance.now() - start);
  await page.close();
}
await browser.close();
const [size, median] = [statSync(join(folder, "std.zip")).size, times.sort((one, other) => one - other)[Math.floor(ROUNDS / 2)]];
console.log(`the whole library: ${(size / 1e6).toFixed(1)} MB as a package, and ${(median / 1000).toFixed(2)} s from opening to the first verdict`);
rmSync(folder, { recursive: true });
