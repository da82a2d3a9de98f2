//! What each token is, for colouring.

use strat_analysis::{FileId, Kind, Target, Workspace};
use strat_syntax::ast::Item;
use strat_syntax::{Kind as TokenKind, Role, Span, tokens};

use crate::declarations;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Highlight {
    Name(Kind),
    Parameter,
    Variable,
    Keyword,
    Number,
    Quoted,
    Comment,
}

/// In order, and each within one line.
pub fn highlights(workspace: &Workspace, file: FileId, span: Span) -> Vec<(Span, Highlight)> {
    let mut all = Vec::new();
    for (site, offset) in declarations(workspace, file, span) {
        let (text, item, references) = (
            &site.declaration.text,
            &site.declaration.item,
            strat_analysis::references(workspace, &site),
        );
        let mut is_first = true;
        for token in tokens(text) {
            let target = references
                .binary_search_by_key(&token.span, |reference| reference.span)
                .ok()
                .map(|index| &references[index].target);
            let highlight = match (token.kind, target) {
                (TokenKind::Comment, _) => Some(Highlight::Comment),
                (TokenKind::Quoted, _) => Some(Highlight::Quoted),
                (TokenKind::Number | TokenKind::Superscript, _) => Some(Highlight::Number),
                (_, Some(Target::Global(home, key))) => {
                    workspace.entries(*home, key).first().map(|entry| Highlight::Name(entry.kind))
                }
                (_, Some(Target::Builtin(_))) => Some(Highlight::Name(Kind::Function)),
                (_, Some(_)) => Some(if item.strategy().is_some() {
                    Highlight::Parameter
                } else {
                    Highlight::Variable
                }),
                (TokenKind::Name, None) => is_keyword(item, &text[token.span.range()], is_first)
                    .then_some(Highlight::Keyword),
                _ => None,
            };
            is_first &= token.kind == TokenKind::Comment
                || Role::Modifier.includes(&text[token.span.range()]);
            all.extend(highlight.map(|highlight| (token.span.shifted(offset), highlight)));
        }
    }
    all
}

fn is_keyword(item: &Item, word: &str, is_first: bool) -> bool {
    let roles: &[Role] = match item {
        _ if is_first => &[Role::Modifier, Role::Declaration],
        Item::Strategy(_) => &[Role::Strategy],
        Item::Exercise(_) => &[Role::Strategy, Role::Field, Role::Domain],
        Item::Rule(_) | Item::Function(_) => {
            &[Role::Heading, Role::Law, Role::Guard, Role::Effect, Role::InGuard]
        }
        Item::Generator(_) => &[Role::Guard, Role::InGuard, Role::Production],
        Item::Attempt(_) => &[Role::Submission, Role::InSubmission, Role::Diagnosis],
        Item::Import(_) | Item::Symbols(_) | Item::Text(_) | Item::Sample(_) | Item::Nothing => &[],
    };
    roles.iter().any(|role| role.includes(word))
}

#[cfg(test)]
mod tests {
    use crate::testing::fixture;

    #[test]
    fn the_kinds_of_rule_are_told_apart() {
        let fixture = fixture("exercise e\n strategy: Add <*> Mark\n buggy: Bug");
        let found = super::highlights(&fixture.workspace, fixture.file, crate::EVERYTHING);
        let found: Vec<_> = found[3..]
            .iter()
            .map(|(span, kind)| format!("{} {kind:?}", fixture.text(fixture.file, *span)))
            .collect();
        assert_eq!(
            found,
            [
                "e Name(Exercise)",
                "strategy Keyword",
                "Add Name(Rule(Major))",
                "Mark Name(Rule(Minor))",
                "buggy Keyword",
                "Bug Name(Rule(Buggy))"
            ]
        );
    }
}
