// What a run leaves in the editor, without changing the text.

import * as vscode from "vscode";

import type { Derivation, Location, Range } from "./protocol";

const MOST_INLINE_STEPS = 12;

export function toRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

function editorsOf(uri: string): vscode.TextEditor[] {
  const wanted = vscode.Uri.parse(uri).toString();
  return vscode.window.visibleTextEditors.filter((editor) => editor.document.uri.toString() === wanted);
}

export async function reveal({ uri, range }: Location): Promise<void> {
  const viewColumn = editorsOf(uri)[0]?.viewColumn ?? vscode.ViewColumn.One;
  await vscode.window.showTextDocument(vscode.Uri.parse(uri), { selection: toRange(range), viewColumn });
}

export class Marks implements vscode.Disposable {
  private readonly inline = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    after: { color: new vscode.ThemeColor("editorCodeLens.foreground"), margin: "0 0 0 1em" },
  });
  private readonly place = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.stackFrameHighlightBackground"),
    outline: "1px solid",
    outlineColor: new vscode.ThemeColor("focusBorder"),
    overviewRulerColor: new vscode.ThemeColor("focusBorder"),
  });
  private readonly edits = vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
    if (document.languageId !== "strat" || contentChanges.length === 0) return;
    for (const editor of vscode.window.visibleTextEditors) editor.setDecorations(this.inline, []);
    this.highlight([]);
  });

  /** Shows the steps after the last line of the sample. */
  showSteps(sample: Location, { steps, outcome, ready, suitable, unmet }: Derivation): void {
    const texts = steps.slice(0, MOST_INLINE_STEPS).map((step) => `⇒ ${step.term.slice(0, 80)} (${step.rule})`);
    if (steps.length > MOST_INLINE_STEPS) texts.push("…");
    if (outcome === "stuck") texts.push("stuck");
    else if (unmet && !ready) texts.push("not ready");
    if (unmet && !suitable) texts.push("start not suitable");
    const { end } = toRange(sample.range);
    const decoration = { range: new vscode.Range(end, end), renderOptions: { after: { contentText: texts.join("  ") } } };
    for (const editor of editorsOf(sample.uri)) editor.setDecorations(this.inline, [decoration]);
  }

  /** Marks where the strategy stands. */
  highlight(locations: Location[]): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const ranges = locations.filter(({ uri }) => editorsOf(uri).includes(editor)).map(({ range }) => toRange(range));
      editor.setDecorations(this.place, ranges);
      if (ranges[0]) editor.revealRange(ranges[0]);
    }
  }

  dispose(): void {
    for (const part of [this.inline, this.place, this.edits]) part.dispose();
  }
}
