// The student's page beside the file. The server serves it, and the page follows the edits by itself.

import * as vscode from "vscode";

export class StudentView {
  private panel: vscode.WebviewPanel | undefined;

  async show(name: string, address: string): Promise<void> {
    const url = new URL(address);
    // Where the server is on another machine, this is a way to it.
    const reachable = await vscode.env.asExternalUri(vscode.Uri.parse(url.origin));
    const source = new URL(url.pathname.slice(1) + url.hash, reachable.toString(true).replace(/\/?$/, "/"));
    this.panel ??= this.create();
    this.panel.title = `As a student: ${name}`;
    this.panel.webview.html = `<!doctype html>
      <html lang="en">
        <head>
          <meta charset="utf-8">
          <meta http-equiv="Content-Security-Policy" content="default-src 'none'; frame-src ${source.origin}; style-src 'unsafe-inline'">
        </head>
        <body style="padding: 0">
          <iframe title="The student's page" src="${source.href}" allow="clipboard-write" style="position: fixed; width: 100%; height: 100%; border: 0"></iframe>
        </body>
      </html>`;
    this.panel.reveal();
  }

  private create(): vscode.WebviewPanel {
    const options = { enableScripts: true, enableForms: true, retainContextWhenHidden: true, localResourceRoots: [] };
    const panel = vscode.window.createWebviewPanel("strat.student", "Strat", vscode.ViewColumn.Beside, options);
    panel.onDidDispose(() => (this.panel = undefined));
    return panel;
  }
}
