// Finding the server, and talking to it.

import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join, resolve } from "node:path";

import * as vscode from "vscode";
import { ExecuteCommandRequest, LanguageClient, type Middleware } from "vscode-languageclient/node";

import type { Change } from "./protocol";

const PROGRAM = process.platform === "win32" ? "strat.exe" : "strat";

export class Server {
  private client: LanguageClient | undefined;
  private readonly output = vscode.window.createOutputChannel("Strat");

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly middleware: Middleware,
    private readonly onChange: (change: Change) => void,
  ) {}

  async restart(): Promise<void> {
    await this.stop();
    const configured = vscode.workspace.getConfiguration("strat").get<string>("server.path", "").trim();
    const command = await this.firstThatStarts(this.candidates(configured).filter((path) => existsSync(path)));
    if (!command) return void explainMissing(configured);
    this.client = new LanguageClient(
      "strat",
      "Strat",
      { command, args: ["lsp"] },
      {
        documentSelector: [{ language: "strat", scheme: "file" }, { language: "strat", scheme: "untitled" }],
        initializationOptions: { views: true },
        synchronize: { configurationSection: "strat" },
        middleware: this.middleware,
        outputChannel: this.output,
      },
    );
    this.client.onNotification("strat/changed", this.onChange);
    // The client shows the reason itself, and the restart command must stay usable.
    await this.client.start().catch(() => undefined);
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    if (client?.isRunning()) await client.stop();
  }

  async execute<T>(command: string, argument: object | null, token?: vscode.CancellationToken): Promise<T> {
    if (!this.client?.isRunning()) throw new Error("The Strat server is not running.");
    const params = { command, arguments: [argument] };
    const type = ExecuteCommandRequest.type;
    return (await (token ? this.client.sendRequest(type, params, token) : this.client.sendRequest(type, params))) as T;
  }

  /** The program in the extension may need a newer system than this. If none starts, the client says why of the first. */
  private async firstThatStarts(programs: string[]): Promise<string | undefined> {
    for (const program of programs.length > 1 ? programs : []) {
      const failure = await new Promise<Error | null>((done) => execFile(program, ["--version"], { timeout: 20_000 }, done)).catch((error: Error) => error);
      if (!failure) return program;
      this.output.appendLine(`${program} does not start: ${failure.message}`);
    }
    return programs[0];
  }

  /** Only a trusted workspace has a say: VS Code hides its setting, and no relative path leads into it. */
  private candidates(configured: string): string[] {
    const onPath = (name: string) =>
      (process.env["PATH"] ?? "").split(delimiter).filter(isAbsolute).map((folder) => join(folder, name));
    if (!configured) return [this.context.asAbsolutePath(join("dist", PROGRAM)), ...onPath(PROGRAM)];
    const path = configured.replace(/^~(?=[\\/])/, () => homedir());
    if (isAbsolute(path)) return [path];
    const folders = vscode.workspace.isTrusted ? (vscode.workspace.workspaceFolders ?? []) : [];
    return /[\\/]/.test(path) ? folders.map((folder) => resolve(folder.uri.fsPath, path)) : onPath(path);
  }
}

async function explainMissing(configured: string): Promise<void> {
  const message = configured
    ? `The Strat server is not at "${configured}". Correct strat.server.path, or clear it to use the one in the extension.`
    : "The Strat server was not found. Put the strat program on your PATH, or set strat.server.path.";
  if (await vscode.window.showErrorMessage(message, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "strat.server.path");
  }
}
