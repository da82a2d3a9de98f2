//! The helpers that the tests of this crate share.

use strat_engine::Budget;

use crate::{Code, Diagnostic, FileId, Memory, Source, Workspace};

/// Follows every source, so that a test need not declare its own.
const RULES: &str = "
rule A: a^x * a^y => a^{x + y}
rule B: (a^x)^y => a^{x * y}
rule C: (a * b)^x => a^x * b^x
minor rule Fold: x + y => {x + y} if isNumber(x) && isNumber(y)
minor rule Count: t => t set n = get(n, 0) + 1
";

pub(crate) fn opened(source: &str) -> (Workspace, FileId) {
    let mut workspace = Workspace::new(Memory::default());
    let file = workspace.open(Source::Path("/test.strat".into()), &format!("{source}{RULES}"));
    (workspace, file)
}

pub(crate) fn diagnostics(source: &str) -> Vec<Diagnostic> {
    let (mut workspace, file) = opened(source);
    workspace.settle(Budget::default());
    let mut found = workspace.diagnostics(file);
    found.retain(|diagnostic| diagnostic.code != Code::UnusedRule);
    found
}

/// Each line must have just the diagnostics that its `//! CODE …` names.
#[track_caller]
pub(crate) fn check(source: &str) {
    let found = diagnostics(source);
    let mut start = 0;
    for line in source.split_inclusive('\n') {
        let here = found
            .iter()
            .filter(|diagnostic| (start..start + line.len()).contains(&diagnostic.span.start));
        let expected: Vec<_> =
            line.split_once("//!").map_or("", |(_, codes)| codes).split_whitespace().collect();
        let actual: Vec<_> = here.clone().map(|diagnostic| diagnostic.code.name()).collect();
        assert_eq!(actual, expected, "{line}\n{:#?}", here.collect::<Vec<_>>());
        start += line.len();
    }
}

/// All that the diagnostics say, with the text that each part points at.
pub(crate) fn messages(source: &str) -> String {
    let mut said = String::new();
    let text = format!("{source}{RULES}");
    for diagnostic in diagnostics(source) {
        said += &format!("«{}» {}\n", &text[diagnostic.span.range()], diagnostic.full_message());
        for related in &diagnostic.related {
            said += &format!("«{}» {}\n", &text[related.span.range()], related.message);
        }
    }
    said
}
