// Samples, attempts and exercises in the Testing view.

import * as vscode from "vscode";

import { toRange } from "./marks";
import type { Location, Subject } from "./protocol";
import type { Server } from "./server";

interface Test extends Subject {
  label: string;
}

interface Result {
  summary: string;
  failures: { message: string; location: Location | null }[];
}

export class Tests implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("strat", "Strat");
  private readonly subjects = new WeakMap<vscode.TestItem, Test>();
  private readonly listeners: vscode.Disposable[];
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly server: Server) {
    this.controller.refreshHandler = () => this.refresh();
    this.controller.createRunProfile("Run", vscode.TestRunProfileKind.Run, (request, token) => this.run(request, token));
    const files = vscode.workspace.createFileSystemWatcher("**/*.strat");
    const later = () => {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => void this.refresh(), 1000);
    };
    this.listeners = [
      files,
      files.onDidCreate(later),
      files.onDidChange(later),
      files.onDidDelete(later),
      vscode.workspace.onDidOpenTextDocument((document) => document.languageId === "strat" && later()),
      vscode.workspace.onDidChangeTextDocument(({ document }) => document.languageId === "strat" && later()),
    ];
  }

  async refresh(): Promise<void> {
    const files = new Map<string, vscode.TestItem>();
    for (const test of await this.server.execute<Test[]>("strat.listTests", {}).catch(() => [])) {
      const uri = vscode.Uri.parse(test.uri);
      const file = files.get(test.uri) ?? this.controller.createTestItem(test.uri, vscode.workspace.asRelativePath(uri), uri);
      files.set(test.uri, file);
      const id = file.children.get(test.label) ? `${test.label} ${test.range.start.line}` : test.label;
      const item = this.controller.createTestItem(id, test.label, uri);
      item.range = toRange(test.range);
      this.subjects.set(item, test);
      file.children.add(item);
    }
    this.controller.items.replace([...files.values()]);
  }

  private async run(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    const run = this.controller.createTestRun(request);
    const members = (items: vscode.TestItemCollection) => [...items].map(([, item]) => item);
    const leaves = (item: vscode.TestItem): vscode.TestItem[] =>
      request.exclude?.includes(item) ? [] : item.children.size > 0 ? members(item.children).flatMap(leaves) : [item];
    for (const item of (request.include ?? members(this.controller.items)).flatMap(leaves)) {
      const test = this.subjects.get(item);
      if (!test || token.isCancellationRequested) continue;
      run.started(item);
      try {
        const { summary, failures } = await this.server.execute<Result>("strat.runTest", test, token);
        run.appendOutput(`${summary}\n`.replaceAll("\n", "\r\n"));
        if (failures.length === 0) run.passed(item);
        else run.failed(item, failures.map(testMessage));
      } catch (error) {
        if (token.isCancellationRequested) run.skipped(item);
        else run.errored(item, new vscode.TestMessage(error instanceof Error ? error.message : String(error)));
      }
    }
    run.end();
  }

  dispose(): void {
    clearTimeout(this.timer);
    for (const part of [this.controller, ...this.listeners]) part.dispose();
  }
}

function testMessage({ message, location }: Result["failures"][number]): vscode.TestMessage {
  const result = new vscode.TestMessage(message);
  if (location) result.location = new vscode.Location(vscode.Uri.parse(location.uri), toRange(location.range));
  return result;
}
