//! What each token is, for colouring.

use strat_analysis::{FileId, Kind, Target, Workspace};
use strat_syntax::ast::{Difficulty, Item, Verdict};
use strat_syntax::{FIELDS, KEYWORDS, Kind as TokenKind, STRATEGY_WORDS, Span, tokens};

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
        let (text, item, references) =
            (&site.declaration.text, &site.declaration.item, workspace.references(&site));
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
            is_first &= token.kind == TokenKind::Comment;
            all.extend(highlight.map(|highlight| (token.span.shifted(offset), highlight)));
        }
    }
    all
}

fn is_keyword(item: &Item, word: &str, is_first: bool) -> bool {
    match item {
        _ if is_first => KEYWORDS.contains(&word),
        Item::Strategy(_) => STRATEGY_WORDS.contains(&word),
        Item::Exercise(_) => STRATEGY_WORDS.contains(&word) || FIELDS.contains(&word),
        Item::Rule(_) | Item::Function(_) => {
            ["rule", "modulo", "assoc", "ac", "if", "let", "in", "set", "unset"].contains(&word)
        }
        Item::Generator(_) => {
            ["if", "let", "in", "weight"].contains(&word)
                || Difficulty::NAMED.iter().any(|named| named.0 == word)
        }
        Item::Attempt(_) => {
            ["then", "is"].contains(&word) || Verdict::NAMED.iter().any(|named| named.0 == word)
        }
        _ => false,
    }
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
