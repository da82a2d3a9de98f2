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
    let workspace = Workspace::new(Memory([("/rules.strat".into(), RULES.into())].into()));
    opened(workspace, [("/main.strat".into(), format!("import \"rules.strat\"\n{source}"))])
}

/// Opens `0.strat`, `1.strat` and so on, each but the last after an import of the next.
pub(crate) fn project(sources: &[&str]) -> Fixture {
    let file = |(number, source)| {
        let import =
            (number + 1 < sources.len()).then(|| format!("import \"{}.strat\"\n", number + 1));
        (format!("/{number}.strat"), format!("{}{source}", import.unwrap_or_default()))
    };
    opened(Workspace::new(Memory::default()), sources.iter().enumerate().map(file))
}

fn opened(mut workspace: Workspace, files: impl IntoIterator<Item = (String, String)>) -> Fixture {
    let mut marked = None;
    for (path, text) in files {
        let file = workspace.open(Source::Path(path.into()), &text.replace('‸', ""));
        let start = text.find('‸');
        let end = text.replacen('‸', "", 1).find('‸').or(start);
        if marked.is_none() || start.is_some() {
            marked = Some((file, Span::new(start.unwrap_or(0), end.unwrap_or(0))));
        }
    }
    workspace.settle(Budget::default());
    let (file, cursor) = marked.unwrap();
    Fixture { workspace, file, cursor }
}

impl Fixture {
    /// Applies the edits, and gives the text after the import.
    pub(crate) fn edited(&mut self, mut edits: Vec<TextEdit>) -> String {
        edits.sort_by_key(|edit| std::cmp::Reverse(edit.span));
        edits.iter().for_each(|edit| self.workspace.edit(edit.file, edit.span, &edit.text));
        self.workspace.settle(Budget::default());
        self.after_import(self.file)
    }

    /// Of each file that was opened.
    pub(crate) fn texts(&self) -> Vec<String> {
        self.workspace.checked_files().map(|file| self.after_import(file)).collect()
    }

    fn after_import(&self, file: FileId) -> String {
        let text = self.workspace.document(file).rope().to_string();
        text.strip_prefix("import")
            .and_then(|rest| rest.split_once('\n'))
            .map_or(&*text, |parts| parts.1)
            .into()
    }

    pub(crate) fn text(&self, file: FileId, span: Span) -> String {
        self.workspace.document(file).rope().byte_slice(span.range()).into()
    }
}
