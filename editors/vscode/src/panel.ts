// The one webview, in which derivations, steps and diagrams are shown. It follows each edit.

import { randomUUID } from "node:crypto";

import * as vscode from "vscode";

import { type Marks, reveal } from "./marks";
import type { Change, Failure, FromView, Replies, Review, Subject, ToView, ViewKind } from "./protocol";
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
  private shown: (ToView & { type: "show" | "review" }) | undefined;
  /** Tells the notices about this subject from those about an earlier one. */
  private followId = 0;
  /** Then the author is typing, and the editor must not scroll. */
  private hasBeenEdited = false;
  private running = new vscode.CancellationTokenSource();

  constructor(
    private readonly assets: vscode.Uri,
    private readonly server: Server,
    private readonly marks: Marks,
  ) {}

  show(kind: ViewKind, subject: Subject): void {
    this.open({ type: "show", kind, subject }, `${TITLES[kind]}: ${subject.exercise}`, kind === "stepper");
  }

  showReview(review: Review): void {
    this.open({ type: "review", review }, "Review", false);
  }

  update({ id, subject }: Change): void {
    if (id !== this.followId || this.shown?.type !== "show" || !this.panel) return;
    this.stop();
    this.hasBeenEdited = true;
    if (!subject) return this.post({ type: "update", subject });
    // The term of "Run on a term…" is in no file.
    this.shown.subject = { ...subject, term: subject.term ?? this.shown.subject.term ?? null };
    this.panel.title = `${TITLES[this.shown.kind]}: ${subject.exercise}`;
    this.post({ type: "update", subject: this.shown.subject });
  }

  /** With a server that has just started. */
  resume(): void {
    this.follow();
    if (this.shown?.type === "show") this.update({ id: this.followId, subject: this.shown.subject });
  }

  private open(shown: ToView & { type: "show" | "review" }, title: string, takesFocus: boolean): void {
    this.stop();
    [this.shown, this.hasBeenEdited] = [shown, false];
    this.follow();
    // A new view asks for its subject once it has loaded.
    this.post(shown);
    this.panel ??= this.create();
    this.panel.title = title;
    this.panel.reveal(undefined, !takesFocus);
  }

  private follow(): void {
    const id = ++this.followId;
    // A failure shows in the view, which asks the same server about the same file.
    this.server.execute("strat.follow", this.shown?.type === "show" ? { ...this.shown.subject, id } : null).catch(() => undefined);
  }

  private stop(): void {
    this.running.cancel();
    this.running = new vscode.CancellationTokenSource();
    this.marks.clear();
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
      this.panel = this.shown = undefined;
      this.stop();
      this.follow();
    });
    return panel;
  }

  private async receive(message: FromView): Promise<void> {
    switch (message.type) {
      case "ready":
        return this.shown && this.post(this.shown);
      case "reveal":
        return reveal(message.location, message.name);
      case "highlight":
        return this.marks.highlight(message.locations, !this.hasBeenEdited || this.panel?.active === true);
      case "propose": {
        const { uri, proposals } = message;
        await this.server.execute("strat.addProposals", { uri, proposals }).then(
          () => reveal({ uri }),
          (error: Error) => vscode.window.showErrorMessage(error.message),
        );
        return;
      }
      case "ask":
        return this.shown?.type === "show" ? this.answer(message, this.shown.subject) : undefined;
    }
  }

  private async answer({ id, service, fields }: FromView & { type: "ask" }, subject: Subject): Promise<void> {
    const [{ uri, exercise, range }, { token }] = [subject, this.running];
    const [command, extra] = COMMANDS[service] ? [COMMANDS[service], { range }] : ["strat.request", { service }];
    const reply = await this.server
      .execute<Replies[keyof Replies] | Failure>(command, { ...fields, ...extra, uri, exercise }, token)
      .catch((error: Error): Failure => ({ error: { message: error.message } }));
    if (token.isCancellationRequested) return;
    if ("outcome" in reply) this.marks.showSteps(subject, reply);
    this.post({ type: "reply", id, reply });
  }

  private post(message: ToView): void {
    void this.panel?.webview.postMessage(message);
  }
}
