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

/** With a `name` it goes to that declaration, wherever edits have moved it. */
export async function reveal({ uri, range }: { uri: string; range?: Range }, name?: string): Promise<void> {
  const [file, viewColumn] = [vscode.Uri.parse(uri), editorsOf(uri)[0]?.viewColumn ?? vscode.ViewColumn.One];
  const editor = await vscode.window.showTextDocument(file, { viewColumn });
  const symbols = name ? await vscode.commands.executeCommand<vscode.DocumentSymbol[] | undefined>("vscode.executeDocumentSymbolProvider", file) : [];
  const place = symbols?.find((symbol) => symbol.name === name)?.selectionRange ?? (range && toRange(range));
  if (!place) return;
  editor.selection = new vscode.Selection(place.start, place.end);
  editor.revealRange(place, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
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

  clear(): void {
    for (const editor of vscode.window.visibleTextEditors) editor.setDecorations(this.inline, []);
    this.highlight([], false);
  }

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
  highlight(locations: Location[], scrolls: boolean): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const ranges = locations.filter(({ uri }) => editorsOf(uri).includes(editor)).map(({ range }) => toRange(range));
      editor.setDecorations(this.place, ranges);
      if (scrolls && ranges[0]) editor.revealRange(ranges[0]);
    }
  }

  dispose(): void {
    for (const part of [this.inline, this.place]) part.dispose();
  }
}
