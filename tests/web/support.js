// What the browser tests share. `.ci/tools` sets the variables that name the programs.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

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
export function screenshot(page, name) {
  const folder = join(root, "target/screenshots");
  mkdirSync(folder, { recursive: true });
  return page.screenshot({ path: join(folder, `${name}.png`), fullPage: true });
}
