// Reviews a log of students' steps.

import * as vscode from "vscode";

import type { Panel } from "./panel";
import type { Review } from "./protocol";
import type { Server } from "./server";

/** From the tab of a log the server finds the exercises. From any other it asks for the log. */
export async function reviewLog(server: Server, panel: Panel): Promise<void> {
  const active = vscode.window.activeTextEditor?.document;
  const isLog = active?.uri.scheme === "file" && (active.fileName.endsWith(".jsonl") || /^\s*\{.*"submitted"/.test(active.lineAt(0).text));
  const beside = active && { defaultUri: vscode.Uri.joinPath(active.uri, "..") };
  const [log] = isLog ? [active.uri] : ((await vscode.window.showOpenDialog({ title: "The log to review", ...beside })) ?? []);
  if (!log) return;
  const uri = active?.languageId === "strat" ? active.uri.toString() : undefined;
  panel.showReview(await server.execute<Review>("strat.review", { uri, log: log.fsPath }));
}
