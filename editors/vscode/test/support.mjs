// The built strat.vsix, installed in VS Code and used through a browser.

import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { after, afterEach, before } from "node:test";

import { launchBrowser, root, screenshot, startServer, strat } from "../../../tests/web/support.js";

export const scratch = mkdtempSync(join(tmpdir(), "strat-vscode-"));
const settings = {
  "workbench.colorTheme": "Default Light Modern",
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "editor.minimap.enabled": false,
  // A hover opens where the mouse rests, and can cover the next thing to click.
  "editor.hover.enabled": "off",
  "chat.disableAIFeatures": true,
  "git.enabled": false,
  "files.autoSave": "off",
};
let server, browser;
export let page;

export async function openWindow(folder) {
  page = await browser.newPage({ viewport: { width: 1500, height: 760 } });
  page.setDefaultTimeout(60_000);
  await page.goto(`${server.address}?folder=${folder}`);
}

/** Has the tests of a file begin in a folder with these files. */
export function startIn(project, files) {
  before(async () => {
    for (const folder of [project, join(scratch, "data/User")]) mkdirSync(folder, { recursive: true });
    for (const [name, text] of Object.entries(files)) writeFileSync(join(project, name), text);
    writeFileSync(join(scratch, "data/User/settings.json"), JSON.stringify(settings));
    const { CODE_SERVER_NODE: node, CODE_SERVER: entry } = process.env;
    // With VSCODE_CLI it keeps this PATH, and does not ask a login shell for one.
    const env = { VSCODE_CLI: "1", PATH: dirname(strat) + delimiter + process.env.PATH, EXTENSIONS_GALLERY: "{}", XDG_CONFIG_HOME: scratch, XDG_DATA_HOME: scratch };
    const common = [entry, "--user-data-dir", join(scratch, "data"), "--extensions-dir", join(scratch, "extensions")];
    execFileSync(node, [...common, "--install-extension", join(root, "strat.vsix")], { env: { ...process.env, ...env }, stdio: "pipe" });
    const options = "--auth none --bind-addr 127.0.0.1:0 --disable-telemetry --disable-update-check --disable-workspace-trust";
    [server, browser] = await Promise.all([startServer(node, [...common, ...options.split(" ")], env), launchBrowser()]);
    await openWindow(project);
  });
}

afterEach(() => page && screenshot(page, "vscode-last"));

after(async () => {
  await browser?.close();
  await server?.stop();
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
});

export const view = () => page.frameLocator("iframe.webview").frameLocator("#active-frame");
export const editor = () => page.locator(".editor-instance .view-lines").first();
export const lens = (title) => page.locator(".codelens-decoration a", { hasText: title });
export const focusedEditor = () => page.locator(".editor-instance .monaco-editor.focused");
export const focusedChoice = (rule) => view().locator(".choices button:focus", { hasText: rule });
export const quickInput = () => page.locator(".quick-input-box input:focus");

export async function openFile(name) {
  await page.getByRole("treeitem", { name }).dblclick();
  await focusedEditor().and(page.locator(`[data-uri$="/${name}"]`)).waitFor();
}

export async function command(title) {
  await page.locator(".editor-group-container .tab.active").first().click();
  await focusedEditor().waitFor();
  await page.keyboard.press("F1");
  await quickInput().fill(`>${title}`);
  // The list is filtered some time after the text changes. Only then is the title highlighted.
  await page.locator(".quick-input-list .monaco-list-row.focused .highlight", { hasText: title }).waitFor();
  await page.keyboard.press("Enter");
  await page.locator(".quick-input-widget").waitFor({ state: "hidden" });
}
