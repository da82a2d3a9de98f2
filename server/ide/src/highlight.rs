//! What each token is, for colouring.

use strat_analysis::{FileId, Kind, Reference, Site, Target, Workspace};
use strat_syntax::ast::{Item, Wording};
use strat_syntax::{Keyword, Kind as TokenKind, Role, Span, tokens};

use crate::declarations;
use crate::scope::is_parameter;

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
            if token.kind == TokenKind::Backticked {
                let inside = in_backticks(workspace, &site.at(token.span), &references);
                all.extend(
                    inside.into_iter().map(|(span, highlight)| (span.shifted(offset), highlight)),
                );
                continue;
            }
            let mut wordings = item.texts().iter().flat_map(|text| &text.wordings);
            if let Some(words) = wordings.find(|wording| wording.words.span == token.span) {
                all.extend(
                    in_text(token.span, words)
                        .map(|(span, highlight)| (span.shifted(offset), highlight)),
                );
                continue;
            }
            let target = references
                .binary_search_by_key(&token.span, |reference| reference.span)
                .ok()
                .map(|index| &references[index].target);
            let highlight = match (token.kind, target) {
                (TokenKind::Comment, _) => Some(Highlight::Comment),
                (TokenKind::Quoted, _) => Some(Highlight::Quoted),
                (TokenKind::Number | TokenKind::Superscript, _) => Some(Highlight::Number),
                (_, Some(target)) => of_name(workspace, item, target),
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

fn of_name(workspace: &Workspace, item: &Item, target: &Target) -> Option<Highlight> {
    match target {
        Target::Global(home, key) => {
            let kind = workspace.entries(*home, key).first()?.kind;
            Some(Highlight::Name(if kind == Kind::Assignment { Kind::Exercise } else { kind }))
        }
        Target::Builtin(_) => Some(Highlight::Name(Kind::Function)),
        Target::Local(binding) if is_parameter(item, *binding) => Some(Highlight::Parameter),
        _ => Some(Highlight::Variable),
    }
}

/// The words of the text between the quotes at `whole`, and the names in its holes.
fn in_text(whole: Span, wording: &Wording) -> impl Iterator<Item = (Span, Highlight)> {
    let holes =
        wording.holes.iter().map(|(_, name)| name.span).filter(|hole| whole.to(*hole) == whole);
    let edges: Vec<_> = [whole.start]
        .into_iter()
        .chain(holes.flat_map(|hole| [hole.start, hole.end]))
        .chain([whole.end])
        .collect();
    let kinds = [Highlight::Quoted, Highlight::Variable].into_iter().cycle();
    (1..edges.len()).map(move |end| Span::new(edges[end - 1], edges[end])).zip(kinds)
}

/// The names, signs and numbers between the backticks at `site`, in order.
fn in_backticks(
    workspace: &Workspace,
    site: &Site,
    references: &[Reference],
) -> Vec<(Span, Highlight)> {
    let from = references.partition_point(|reference| reference.span.start < site.span.start);
    let inside =
        references[from..].iter().take_while(|reference| reference.span.end <= site.span.end);
    let mut all: Vec<_> = inside
        .filter_map(|each| {
            Some((each.span, of_name(workspace, &site.declaration.item, &each.target)?))
        })
        .collect();
    let numbers = tokens(site.text().trim_matches('`'))
        .into_iter()
        .filter(|token| token.kind == TokenKind::Number);
    all.extend(numbers.map(|token| (token.span.shifted(site.span.start + 1), Highlight::Number)));
    all.retain(|(span, _)| span.start < span.end);
    all.sort_by_key(|(span, _)| span.start);
    all.dedup_by(|next, kept| next.0.start < kept.0.end);
    all
}

fn is_keyword(item: &Item, word: &str, is_first: bool) -> bool {
    let roles: &[Role] = match item {
        _ if is_first => &[Role::Modifier, Role::Declaration],
        _ if computes(item) && is_in_expression(word) => return true,
        Item::Strategy(_) => &[Role::Strategy],
        Item::Exercise(_) => {
            &[Role::Strategy, Role::Field, Role::InExercise, Role::Domain, Role::Letters]
        }
        Item::Rule(_) | Item::Function(_) => {
            &[Role::Heading, Role::Law, Role::Guard, Role::Effect, Role::InGuard, Role::Guess]
        }
        Item::Generator(_) => &[Role::Guard, Role::InGuard, Role::Production],
        Item::Attempt(_) => &[Role::Submission, Role::InSubmission, Role::Diagnosis],
        Item::Assignment(_) => &[Role::InAssignment, Role::Help, Role::Production],
        Item::Symbols(_) => &[Role::InSubmission, Role::Law],
        Item::Notation(_) => {
            &[Role::NotationField, Role::Binding, Role::InBinding, Role::Grouping, Role::Bracketing]
        }
        Item::Sample(sample) if sample.property.is_some() => &[Role::InSubmission, Role::Property],
        Item::Text(_) => &[Role::Guard, Role::InGuard],
        Item::Import(_) | Item::Translation(_) | Item::Sample(_) | Item::Nothing => &[],
    };
    roles.iter().any(|role| role.includes(word))
}

fn computes(item: &Item) -> bool {
    matches!(
        item,
        Item::Strategy(_)
            | Item::Exercise(_)
            | Item::Rule(_)
            | Item::Function(_)
            | Item::Generator(_)
    )
}

fn is_in_expression(word: &str) -> bool {
    Role::InExpression.includes(word)
        || matches!(Keyword::named(word), Some(Keyword::If | Keyword::Then | Keyword::In))
}

#[cfg(test)]
mod tests {
    use crate::testing::fixture;

    #[test]
    fn backticks_have_colours_inside() {
        let fixture = fixture(
            "symbol join(a, b)\nnotation join(a, b): a \"∪\" b | a \"join\" b\nrule R: `x ∪ 12` => x",
        );
        let found = super::highlights(&fixture.workspace, fixture.file, crate::EVERYTHING);
        let described =
            |(span, kind): &(_, _)| format!("{} {kind:?}", fixture.text(fixture.file, *span));
        let last: Vec<_> = found[found.len() - 4..].iter().map(described).collect();
        assert_eq!(last, ["x Variable", "∪ Name(Symbol)", "12 Number", "x Variable"]);
    }

    #[test]
    fn the_forms_of_rules_and_texts_have_colours() {
        let fixture = fixture(
            "rule R(k): a => if a then [t for t in a] else k\n guess k in a\ntext R = \"by \\(k).\"",
        );
        let found = super::highlights(&fixture.workspace, fixture.file, crate::EVERYTHING);
        let all = |wanted| {
            let spans = found[2..].iter().filter(|each| each.1 == wanted);
            spans.map(|each| fixture.text(fixture.file, each.0)).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(all(super::Highlight::Keyword), "rule if then for in else guess in text");
        assert_eq!(all(super::Highlight::Parameter), "k k k");
        assert_eq!(all(super::Highlight::Quoted), "\"by \\( ).\"");
    }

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
