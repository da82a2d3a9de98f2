// Builds strat.vsix, with the server for this platform inside. $STRAT names a server that is built already.

import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";

import { buildRuntime } from "../../../release/runtime.mjs";

const extension = fileURLToPath(new URL("..", import.meta.url));
const root = join(extension, "../..");
const dist = join(extension, "dist");
const program = process.platform === "win32" ? "strat.exe" : "strat";

if (!process.env.STRAT) {
  const env = { ...process.env, STRAT_EMBED_RUNTIME: buildRuntime() };
  execFileSync("cargo", ["build", "--release", "--locked"], { cwd: root, stdio: "inherit", env });
}
rmSync(dist, { recursive: true, force: true });
cpSync(process.env.STRAT ?? join(process.env.CARGO_TARGET_DIR ?? join(root, "target"), "release", program), join(dist, program));
cpSync(join(root, "server/strat/template/exercise.strat"), join(dist, "exercise.strat"));

const common = { absWorkingDir: extension, bundle: true, minify: true, outdir: dist };
await build({ ...common, entryPoints: ["src/extension.ts"], platform: "node", external: ["vscode"] });
await build({
  ...common,
  entryPoints: { view: "src/view/main.ts", style: "src/view/style.css" },
  // KaTeX lists each font in three formats, and a webview takes the first.
  loader: { ".woff2": "file", ".woff": "empty", ".ttf": "empty" },
});

const bundled = ["katex/LICENSE", "vscode-languageclient/License.txt"].map((file) => join("node_modules", file));
const licences = ["LICENSE-MIT", "LICENSE-APACHE", "server/page/font/OFL.txt", ...bundled].map((file) => `${file}\n\n${readFileSync(join(root, file))}`);
writeFileSync(join(extension, "LICENSE"), licences.join("\n\n"));

await createVSIX({
  cwd: extension,
  packagePath: join(root, "strat.vsix"),
  target: `${process.platform}-${process.arch}`,
  dependencies: false,
  allowMissingRepository: true,
});
