// Builds the runtime of `strat export`, and prints its path. $WASM_RUST names the folder of a Rust that has the target.

import { execFileSync } from "node:child_process";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const TARGET = "wasm32-unknown-unknown";

/** @returns {string} */
export function buildRuntime() {
  const root = fileURLToPath(new URL("..", import.meta.url));
  // Its own folder, so that another Rust does not undo the native build.
  const folder = join(root, "target", "runtime");
  const { WASM_RUST, PATH } = process.env;
  const env = WASM_RUST ? { ...process.env, PATH: WASM_RUST + delimiter + PATH } : process.env;
  const options = ["--locked", "--package", "strat-wasm", "--profile", "wasm", "--target", TARGET, "--target-dir", folder];
  execFileSync("cargo", ["build", ...options], { cwd: root, env, stdio: ["ignore", "ignore", "inherit"] });
  return join(folder, TARGET, "wasm", "strat_wasm.wasm");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(buildRuntime());
