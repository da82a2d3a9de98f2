//! What students write around a step, and is no part of it.

use strat_syntax::Span;

use super::context::{Context, Subject};
use crate::notation::characters::raised;
use crate::notation::table::Grammar;
use crate::notation::tokens::{Kind, RAISED, Token};

/// The ways to say that an equation has no solution.
const NO_SOLUTION: &[&str] = &[
    "∅",
    "{}",
    r"\{\}",
    "nosolution",
    "nosolutions",
    "norealsolution",
    "norealsolutions",
    "geenoplossing",
    "geenoplossingen",
    "kanniet",
    "k.n",
];

/// Drops a full stop at the end, an `=` at the start and a comma before `or`, and reads "no solution".
pub(super) fn trim(tokens: &mut Vec<Token>, context: &Context, grammar: &Grammar) {
    if !grammar.declares(".") {
        tokens.pop_if(|last| last.text == ".");
    }
    let is_joining = |token: &Token| {
        ["or", "and", "of", "en"]
            .iter()
            .any(|word| token.text.eq_ignore_ascii_case(word) && !context.has(word))
    };
    if !grammar.declares(",") {
        let precedes_word: Vec<_> = tokens.iter().skip(1).map(is_joining).collect();
        let mut flags = precedes_word.into_iter();
        tokens.retain(|token| !(flags.next() == Some(true) && token.text == ","));
    }
    if context.subject == Subject::Value && tokens.len() > 1 && tokens[0].text == "=" {
        tokens.remove(0);
    }
    if matches!(context.subject, Subject::Statement | Subject::System)
        && let (Some(first), Some(last), ..=3) = (tokens.first(), tokens.last(), tokens.len())
        && !grammar.declares(&first.text)
        && NO_SOLUTION
            .contains(&&*String::from_iter(tokens.iter().map(|it| &*it.text)).to_lowercase())
    {
        let span: Span = first.span.to(last.span);
        *tokens = vec![Token { kind: Kind::Name, text: "false".into(), span, is_spaced: false }];
    }
}

/// Reads a `v` between two statements as `∨`, where it is no variable.
pub(super) fn read_vee(tokens: &mut [Token], context: &Context, grammar: &Grammar) {
    let has_equations =
        tokens.iter().filter(|token| ["=", "<", ">", "≤", "≥"].contains(&&*token.text)).count() > 1;
    if context.has("v")
        || context.has("V")
        || grammar.declares("v")
        || grammar.declares("V")
        || !(has_equations || context.subject == Subject::Formula)
    {
        return;
    }
    for index in 1..tokens.len().saturating_sub(1) {
        let [before, token, after] = &mut tokens[index - 1..=index + 1] else { continue };
        let is_operand =
            |token: &Token, marks: &str| token.kind != Kind::Mark || marks.contains(&*token.text);
        if token.text.eq_ignore_ascii_case("v")
            && token.is_spaced
            && after.is_spaced
            && (is_operand(before, ")}") || before.text == RAISED[1])
            && is_operand(after, "(~¬!")
        {
            (token.kind, token.text) = (Kind::Mark, "∨".into());
        }
    }
}

/// Reads `x₁ = 3, x₂ = -3` and `x_{1,2} = ±3` as being about `x`. Says whether it did.
pub(super) fn read_numbered_solutions(tokens: &mut [Token], context: &Context) -> bool {
    let Some(unknown) = context.unknown.as_ref().filter(|_| context.subject == Subject::Statement)
    else {
        return false;
    };
    let is_numbered = |token: &Token| {
        let index =
            token.text.strip_prefix(unknown.as_str()).unwrap_or_default().trim_start_matches('_');
        token.kind == Kind::Name
            && !index.is_empty()
            && index
                .chars()
                .all(|next| next.is_ascii_digit() || next == ',' || raised(next).is_some())
    };
    let places: Vec<_> = (0..tokens.len()).filter(|&index| is_numbered(&tokens[index])).collect();
    let is_solved = |&index: &usize| {
        let starts =
            index == 0 || tokens[index].is_spaced || ",;∨∧|&".contains(&*tokens[index - 1].text);
        starts && tokens.get(index + 1).is_some_and(|next| next.text == "=")
    };
    let are_several = places.iter().any(|&index| {
        tokens[index].text != tokens[places[0]].text || tokens[index].text.contains(',')
    });
    let is_list = are_several
        && places.iter().all(is_solved)
        && tokens.iter().all(|token| token.text != *unknown);
    for index in places.into_iter().filter(|_| is_list) {
        tokens[index].text = unknown.clone();
    }
    is_list
}
