// What the browser tests share. `.ci/tools` sets the variables that name the programs.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const strat = process.env.STRAT ?? join(root, "target/debug/strat");

export function launchBrowser() {
  return chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--no-sandbox"] });
}

/** Starts a server on this machine, and gives its address once it prints one. */
export async function startServer(program, args, env = {}) {
  const child = spawn(program, args, { env: { ...process.env, ...env }, stdio: ["ignore", "pipe", "pipe"], detached: true });
  let complaints = "";
  child.stderr.on("data", (chunk) => (complaints += chunk));
  const ended = once(child, "exit");
  const address = await new Promise((resolve, reject) => {
    child.stdout.on("data", (chunk) => {
      const [found] = /http:\/\/127\.0\.0\.1:\d+\//.exec(chunk) ?? [];
      if (found) resolve(found);
    });
    ended.then(() => reject(new Error(`${program} ended before it listened: ${complaints}`)), reject);
  });
  const stop = () => {
    process.kill(-child.pid);
    return ended;
  };
  return { address, stop };
}

/** Saves a picture under target/screenshots, for a person to look at. */
export function screenshot(page, name, fullPage = true) {
  const folder = join(root, "target/screenshots");
  mkdirSync(folder, { recursive: true });
  return page.screenshot({ path: join(folder, `${name}.png`), fullPage });
}

export const PHONE = { viewport: { width: 390, height: 720 }, hasTouch: true, isMobile: true };
export const MATHLIVE = join(root, "node_modules/mathlive");

/** A folder that goes when the tests of the file are over. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "strat-web-"));
  after(() => rmSync(folder, { recursive: true }));
  return folder;
}

export const run = (...args) => execFileSync(strat, args, { encoding: "utf8" });

/** Exports to a folder, and gives the address that a double click on its page opens. */
export function exported(out, ...args) {
  run("export", ...args, "--out", out);
  return pathToFileURL(join(out, "index.html")).href;
}

/** A static host for a folder, on this machine. */
export async function host(folder) {
  const types = { html: "text/html", css: "text/css", js: "text/javascript" };
  const server = createServer((request, response) => {
    const path = decodeURIComponent(new URL(request.url, "http://localhost").pathname).replace(/\/$/, "/index.html");
    try {
      const body = readFileSync(join(folder, path));
      response.writeHead(200, { "content-type": types[path.split(".").at(-1)] ?? "application/octet-stream" }).end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { address: `http://127.0.0.1:${server.address().port}/`, stop: () => server.close().closeAllConnections() };
}

/** A page of a new visitor. It may ask for nothing outside its own folder, and may throw nothing. */
export async function visit(browser, address, route = {}, options = {}) {
  await Promise.all(browser.contexts().map((context) => context.close()));
  const { prepare, ...settings } = options;
  const page = await (await browser.newContext(settings)).newPage();
  const home = new URL(".", address).href;
  page.setDefaultTimeout(20_000);
  page.on("request", (request) => assert.ok([home, "blob:", "data:"].some((start) => request.url().startsWith(start)), request.url()));
  page.on("pageerror", (error) => assert.fail(error));
  await prepare?.(page);
  await page.goto(`${address}#${new URLSearchParams(route)}`);
  await settled(page);
  return page;
}

/** Waits until the page has done all that it was asked. */
export async function settled(page) {
  // A change of address is heard of a moment later.
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
  await page.locator("#sheet[aria-busy=false]").waitFor({ state: "attached" });
}

/** Hands in a step, and gives its line. */
export async function enter(page, step) {
  await page.locator("#step").fill(step);
  await page.locator("#step").press("Enter");
  await settled(page);
  return page.locator("#lines > li").last();
}

export async function press(page, name) {
  await page.getByRole("button", { name, exact: true }).or(page.getByRole("link", { name })).first().click();
  await settled(page);
}

export const lines = (page) => page.locator("#lines > li > .term").evaluateAll((all) => all.map((each) => each.dataset.term));

export const tone = async (line) => (await line.getAttribute("class")).replace("line", "").trim();
