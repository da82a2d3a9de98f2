// Samples, attempts and exercises in the Testing view.

import * as vscode from "vscode";

import { toRange } from "./marks";
import type { Subject, TestResult } from "./protocol";
import type { Server } from "./server";

interface Test extends Subject {
  label: string;
}

export class Tests implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("strat", "Strat");
  private tests = new Map<string, { item: vscode.TestItem; test: Test }>();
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
      vscode.workspace.onDidCloseTextDocument((document) => document.languageId === "strat" && later()),
      vscode.workspace.onDidChangeTextDocument(({ document }) => document.languageId === "strat" && later()),
    ];
  }

  async refresh(): Promise<void> {
    clearTimeout(this.timer);
    const [files, tests] = [new Map<string, vscode.TestItem>(), new Map<string, { item: vscode.TestItem; test: Test }>()];
    for (const test of await this.server.execute<Test[]>("strat.listTests", {}).catch(() => [])) {
      const uri = vscode.Uri.parse(test.uri);
      const file = files.get(test.uri) ?? this.controller.createTestItem(test.uri, vscode.workspace.asRelativePath(uri), uri);
      files.set(test.uri, file);
      const id = file.children.get(test.label) ? `${test.label} ${test.range.start.line}` : test.label;
      const item = this.controller.createTestItem(id, test.label, uri);
      item.range = toRange(test.range);
      tests.set(keyOf(item), { item, test });
      file.children.add(item);
    }
    this.tests = tests;
    this.controller.items.replace([...files.values()]);
  }

  /** Shows the result of the lens "Test exercise" here too. */
  async adopt({ uri, exercise }: Subject, result: TestResult): Promise<TestResult> {
    await this.refresh();
    const item = [...this.tests.values()].find(({ test }) => test.uri === uri && test.label === `exercise ${exercise}`)?.item;
    if (!item) return result;
    const run = this.controller.createTestRun(new vscode.TestRunRequest([item], undefined, undefined, false, true));
    report(run, item, result);
    run.end();
    return result;
  }

  private async run(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    const run = this.controller.createTestRun(request);
    const members = (items: vscode.TestItemCollection) => [...items].map(([, item]) => item);
    const leaves = (item: vscode.TestItem): vscode.TestItem[] =>
      request.exclude?.includes(item) ? [] : item.children.size > 0 ? members(item.children).flatMap(leaves) : [item];
    const keys = (request.include ?? members(this.controller.items)).flatMap(leaves).map(keyOf);
    // The text may have changed since the list was made.
    await this.refresh();
    for (const { item, test } of keys.flatMap((key) => this.tests.get(key) ?? [])) {
      if (token.isCancellationRequested) break;
      run.started(item);
      try {
        report(run, item, await this.server.execute<TestResult>("strat.runTest", test, token));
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

const keyOf = (item: vscode.TestItem): string => `${item.uri?.toString()} ${item.id}`;

/** A test with a warning, or with something undecided, has neither passed nor failed. */
function report(run: vscode.TestRun, item: vscode.TestItem, { summary, passed, failures }: TestResult): void {
  run.appendOutput(`${summary}\n`.replaceAll("\n", "\r\n"));
  if (passed) run.passed(item);
  else if (failures.length > 0) run.failed(item, failures.map(testMessage));
  else run.skipped(item);
}

function testMessage({ message, location }: TestResult["failures"][number]): vscode.TestMessage {
  const result = new vscode.TestMessage(message);
  if (location) result.location = new vscode.Location(vscode.Uri.parse(location.uri), toRange(location.range));
  return result;
}
