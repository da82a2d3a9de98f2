// Offers the buggy rules that a log of students' steps suggests.

import * as vscode from "vscode";

import type { Proposal } from "./protocol";
import type { Server } from "./server";

/** A pick would show `$(name)` as an icon. */
const plain = (text: string): string => text.replaceAll("$(", "\\$(").replace(/\s+/g, " ");

export async function reviewLog(server: Server): Promise<void> {
  const file = vscode.window.activeTextEditor?.document.uri;
  if (!file) return;
  const [log] = (await vscode.window.showOpenDialog({ title: "The log to review", defaultUri: vscode.Uri.joinPath(file, "..") })) ?? [];
  if (!log) return;
  const uri = file.toString();
  const { proposals } = await server.execute<{ proposals: Proposal[] }>("strat.review", { uri, log: log.fsPath });
  if (proposals.length === 0) return;
  const items = proposals.map((proposal) => ({
    proposal,
    label: plain(proposal.rule.replace("buggy rule ", "")),
    detail: plain([`${proposal.count} lines in ${proposal.exercise}`, ...proposal.examples.map(({ term, submitted }) => `${term} ⇒ ${submitted}`)].join(" · ")),
  }));
  const chosen = await vscode.window.showQuickPick(items, { title: "Add these buggy rules", canPickMany: true, ignoreFocusOut: true });
  if (chosen) await server.execute("strat.addProposals", { uri, proposals: chosen.map(({ proposal }) => proposal) });
}
