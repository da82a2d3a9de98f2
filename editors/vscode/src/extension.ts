// The features live in the server. The extension starts it, and shows what the lenses give.

import * as vscode from "vscode";

import { Marks } from "./marks";
import { Panel } from "./panel";
import type { Subject, TestResult, ViewKind } from "./protocol";
import { reviewLog } from "./review";
import { Server } from "./server";
import { StudentView } from "./student";
import { Tests } from "./testing";

const VIEWS: Partial<Record<string, ViewKind>> = {
  "strat.runDerivation": "derivation",
  "strat.runOnTerm": "derivation",
  "strat.nextSteps": "steps",
  "strat.stepThrough": "stepper",
  "strat.diagram": "diagram",
  "strat.explain": "why",
};

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  let lastTerm = "";
  const server: Server = new Server(context, {
    async executeCommand(command, args, next) {
      const kind = VIEWS[command];
      const subject = args[0] as Subject | undefined;
      if (command === "strat.testExercise" && subject) return tests.adopt(subject, (await next(command, args)) as TestResult);
      if (command === "strat.tryAsStudent" && subject) {
        const page = (await next(command, [{ ...subject, embed: true }])) as { url: string } | undefined;
        return page && student.show(subject.exercise, page.url);
      }
      if (!kind || !subject) return next(command, args);
      if (kind === "derivation") void vscode.commands.executeCommand("setContext", "strat.hasRunDerivation", true);
      if (kind === "diagram" || kind === "why" || subject.term) return panel.show(kind, subject);
      const term = await vscode.window.showInputBox({ prompt: `A term to run ${subject.exercise} on`, value: lastTerm });
      if (!term) return;
      lastTerm = term;
      panel.show(kind, { ...subject, term });
    },
  }, (change) => panel.update(change));
  const marks = new Marks();
  const panel = new Panel(vscode.Uri.joinPath(context.extensionUri, "dist"), server, marks);
  const tests = new Tests(server);
  const student = new StudentView();

  let restarts = Promise.resolve();
  const restart = () => (restarts = restarts.catch(() => undefined).then(() => server.restart()).then(() => panel.resume()).then(() => tests.refresh()));
  context.subscriptions.push(
    marks,
    tests,
    vscode.commands.registerCommand("strat.newExercise", () => newExercise(context)),
    vscode.commands.registerCommand("strat.restartServer", restart),
    vscode.commands.registerCommand("strat.reviewLog", () => reviewLog(server, panel)),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("strat.server.path") && restart()),
  );
  running = server;
  void vscode.commands.executeCommand("setContext", "strat.isActive", true);
  await restart();
}

/** The exercise of `strat new`, in a buffer, so that it needs no folder and overwrites nothing. */
async function newExercise(context: vscode.ExtensionContext): Promise<void> {
  const bytes = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(context.extensionUri, "dist", "exercise.strat"));
  const document = await vscode.workspace.openTextDocument({ language: "strat", content: new TextDecoder().decode(bytes) });
  await vscode.window.showTextDocument(document);
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
