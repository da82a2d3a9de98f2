// The one webview, in which derivations, steps and diagrams are shown.

import { randomUUID } from "node:crypto";

import * as vscode from "vscode";

import { type Marks, reveal } from "./marks";
import type { Failure, FromView, Replies, Subject, ToView, ViewKind } from "./protocol";
import type { Server } from "./server";

const TITLES: Record<ViewKind, string> = {
  derivation: "Derivation",
  steps: "Next steps",
  stepper: "Step through",
  diagram: "Diagram",
  why: "Why not",
};

/** For what is no service. */
const COMMANDS: Partial<Record<keyof Replies, string>> = { diagram: "strat.diagram", why: "strat.explain" };

export class Panel {
  private panel: vscode.WebviewPanel | undefined;
  private shown: { kind: ViewKind; subject: Subject } | undefined;
  private running = new vscode.CancellationTokenSource();

  constructor(
    private readonly assets: vscode.Uri,
    private readonly server: Server,
    private readonly marks: Marks,
  ) {}

  show(kind: ViewKind, subject: Subject): void {
    this.stop();
    this.shown = { kind, subject };
    // A new view asks for its subject once it has loaded.
    this.post({ type: "show", kind, subject });
    this.panel ??= this.create();
    this.panel.title = `${TITLES[kind]}: ${subject.exercise}`;
    this.panel.reveal(undefined, kind !== "stepper");
  }

  private stop(): void {
    this.running.cancel();
    this.running = new vscode.CancellationTokenSource();
    this.marks.highlight([]);
  }

  private create(): vscode.WebviewPanel {
    const options = { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [this.assets] };
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const panel = vscode.window.createWebviewPanel("strat.view", "Strat", place, options);
    const { webview } = panel;
    const asset = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(this.assets, name)).toString();
    const nonce = randomUUID();
    const policy = `default-src 'none'; script-src 'nonce-${nonce}'; style-src ${webview.cspSource}; font-src ${webview.cspSource}; img-src data:`;
    webview.html = `<!doctype html>
      <html lang="en">
        <head>
          <meta charset="utf-8">
          <meta http-equiv="Content-Security-Policy" content="${policy}">
          <link rel="stylesheet" href="${asset("style.css")}">
        </head>
        <body><main></main><script nonce="${nonce}" src="${asset("view.js")}"></script></body>
      </html>`;
    webview.onDidReceiveMessage((message: FromView) => this.receive(message));
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.stop();
    });
    return panel;
  }

  private async receive(message: FromView): Promise<void> {
    if (!this.shown) return;
    const { kind, subject } = this.shown;
    switch (message.type) {
      case "ready":
        return this.post({ type: "show", kind, subject });
      case "reveal":
        return reveal(message.location);
      case "highlight":
        return this.marks.highlight(message.locations);
      case "ask": {
        const { id, service, fields } = message;
        const { uri, exercise, range } = subject;
        const [command, extra] = COMMANDS[service] ? [COMMANDS[service], { range }] : ["strat.request", { service }];
        const reply = await this.server
          .execute<Replies[keyof Replies] | Failure>(command, { ...fields, ...extra, uri, exercise }, this.running.token)
          .catch((error: Error): Failure => ({ error: { message: error.message } }));
        if ("outcome" in reply) this.marks.showSteps(subject, reply);
        return this.post({ type: "reply", id, reply });
      }
    }
  }

  private post(message: ToView): void {
    void this.panel?.webview.postMessage(message);
  }
}
