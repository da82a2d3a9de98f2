//! The helpers that the tests of this crate share.

use strat_analysis::{FileId, Memory, Source, Workspace};
use strat_engine::Budget;
use strat_syntax::Span;

use crate::TextEdit;

pub(crate) const RULES: &str = "/// Adds *the* exponents.
rule Add: a^x * a^y => a^{x + y}
rule Mul: (a^x)^y => a^{x * y}
rule Dist: (a * b)^x => a^x * b^x
minor rule Mark: t => t set seen = true
buggy rule Bug: a^x * a^y => a^{x * y}
fn twice(n) = {2 * n}
symbol root(x, n)
";

pub(crate) struct Fixture {
    pub workspace: Workspace,
    pub file: FileId,
    /// From the first `‸` to the last.
    pub cursor: Span,
}

/// Opens `source` after an import of [`RULES`].
pub(crate) fn fixture(source: &str) -> Fixture {
    let text = format!("import \"rules.strat\"\n{source}");
    let start = text.find('‸').unwrap_or(0);
    let end = text.replacen('‸', "", 1).find('‸').unwrap_or(start);
    let mut workspace = Workspace::new(Memory([("/rules.strat".into(), RULES.into())].into()));
    let file = workspace.open(Source::Path("/main.strat".into()), &text.replace('‸', ""));
    workspace.settle(Budget::default());
    Fixture { workspace, file, cursor: Span::new(start, end) }
}

impl Fixture {
    /// Applies the edits, and gives the text after the import.
    pub(crate) fn edited(&mut self, mut edits: Vec<TextEdit>) -> String {
        edits.sort_by_key(|edit| std::cmp::Reverse(edit.span));
        edits.iter().for_each(|edit| self.workspace.edit(edit.file, edit.span, &edit.text));
        self.workspace.settle(Budget::default());
        self.workspace.document(self.file).rope().lines().skip(1).map(String::from).collect()
    }

    pub(crate) fn text(&self, file: FileId, span: Span) -> String {
        self.workspace.document(file).rope().byte_slice(span.range()).into()
    }
}
