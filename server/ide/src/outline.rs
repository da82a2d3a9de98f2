//! The structure of a file: its symbols and its folds.

use strat_analysis::{FileId, Kind, Workspace, declared};
use strat_syntax::ast::Item;
use strat_syntax::{Span, tokens};

use crate::{EVERYTHING, declarations};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Outline {
    pub name: String,
    pub kind: Kind,
    pub name_span: Span,
    pub span: Span,
    /// The labels of a strategy.
    pub children: Vec<Outline>,
}

pub fn outline(workspace: &Workspace, file: FileId) -> Vec<Outline> {
    let mut all: Vec<Outline> = Vec::new();
    for (site, offset) in declarations(workspace, file, EVERYTHING) {
        let whole = site.declaration.code().shifted(offset);
        for (name, kind, _) in declared(&site.declaration.item) {
            let name_span = name.span.shifted(offset);
            let span = if matches!(kind, Kind::Label | Kind::Symbol) { name_span } else { whole };
            let entry = Outline {
                name: name.text.to_string(),
                kind,
                name_span,
                span,
                children: Vec::new(),
            };
            match (kind, all.last_mut()) {
                (Kind::Text | Kind::Notation, _) => {}
                (Kind::Label, Some(owner)) if owner.span == whole => owner.children.push(entry),
                (Kind::Function, Some(clause))
                    if (clause.kind, &clause.name) == (kind, &entry.name) =>
                {
                    clause.span = clause.span.to(span)
                }
                _ => all.push(entry),
            }
        }
    }
    all
}

/// Declarations, labels and runs of comments. The flag tells the comments. Some are on one line.
pub fn folds(workspace: &Workspace, file: FileId) -> Vec<(Span, bool)> {
    let mut folds = Vec::new();
    for (site, offset) in declarations(workspace, file, EVERYTHING) {
        let (text, item): (&str, &Item) = (&site.declaration.text, &site.declaration.item);
        let labels = item.strategy().into_iter().flat_map(|strategy| strategy.walk());
        let labels = labels
            .filter(|part| matches!(part.kind, strat_syntax::ast::StrategyKind::Label(..)))
            .map(|label| label.span);
        folds.extend(
            [site.declaration.code()]
                .into_iter()
                .chain(labels)
                .map(|span| (span.shifted(offset), false)),
        );
        let is_comment = |token: &strat_syntax::Token| {
            token.kind == strat_syntax::Kind::Comment && token.starts_line
        };
        for run in tokens(text)
            .chunk_by(|one, next| is_comment(one) && is_comment(next))
            .filter(|run| run.len() > 1)
        {
            folds.push((run[0].span.to(run[run.len() - 1].span).shifted(offset), true));
        }
    }
    folds
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::fixture;

    #[test]
    fn clauses_are_one_symbol_and_labels_are_children() {
        let fixture = fixture(
            "// a\n// b\nfn f(0) = 1\nfn f(n) = n\nstrategy s = label l (Add)\nsymbol p, q",
        );
        let found = outline(&fixture.workspace, fixture.file);
        assert_eq!(
            found
                .iter()
                .map(|entry| (entry.name.as_str(), entry.children.len()))
                .collect::<Vec<_>>(),
            [("f", 0), ("s", 1), ("p", 0), ("q", 0)]
        );
        assert_eq!(fixture.text(fixture.file, found[0].span), "fn f(0) = 1\nfn f(n) = n");
        let comment =
            folds(&fixture.workspace, fixture.file).into_iter().find(|fold| fold.1).unwrap().0;
        assert_eq!(fixture.text(fixture.file, comment), "// a\n// b");
    }
}
