//! How punctuation is written, in Strat and in the notations that people bring along.

use std::cmp::Reverse;
use std::sync::LazyLock;

use super::Kind;
use crate::ast::Combinator;
use crate::{Grouping, Operator};

const MARKS: &[(&str, Kind)] = &[
    ("(", Kind::OpenRound),
    (")", Kind::CloseRound),
    ("[", Kind::OpenSquare),
    ("]", Kind::CloseSquare),
    ("{", Kind::OpenCurly),
    ("}", Kind::CloseCurly),
    (",", Kind::Comma),
    (":", Kind::Colon),
    (".", Kind::Dot),
    ("..", Kind::Dots),
    ("|", Kind::Bar),
    ("=>", Kind::Arrow),
];

/// All punctuation by its first byte. The longest comes first, and of two that are spelled alike
/// the infix operator: only the parser can tell a prefix from it.
static BY_FIRST_BYTE: LazyLock<[Vec<(&str, Kind)>; 256]> = LazyLock::new(|| {
    let operators = Operator::ALL.iter().flat_map(|&operator| {
        operator.spellings().map(move |text| (text, Kind::Operator(operator)))
    });
    let combinators = Combinator::ALL
        .into_iter()
        .flat_map(|each| each.spellings().map(|text| (text, Kind::Combinator(each))));
    let mut all: Vec<_> = MARKS.iter().copied().chain(operators).chain(combinators).collect();
    let is_prefix = |kind| matches!(kind, Kind::Operator(it) if it.grouping() == Grouping::Prefix);
    all.sort_by_key(|&(text, kind)| (Reverse(text.len()), is_prefix(kind)));
    let mut table = [const { Vec::new() }; 256];
    for entry in all {
        table[usize::from(entry.0.as_bytes()[0])].push(entry);
    }
    table
});

/// The punctuation that `text` starts with, and its length in bytes.
pub(super) fn punctuation(text: &str) -> Option<(Kind, usize)> {
    let candidates = &BY_FIRST_BYTE[usize::from(*text.as_bytes().first()?)];
    let fits = |(spelling, _): &&(&str, Kind)| spelling.len() == 1 || text.starts_with(spelling);
    candidates.iter().find(fits).map(|&(spelling, kind)| (kind, spelling.len()))
}

/// Spellings from other notations, each with Strat's own. A longer one comes before its prefix.
pub(super) const FOREIGN: &[(&str, &str)] = &[
    ("\\cdot", "*"),
    ("\\times", "*"),
    ("\\div", "/"),
    ("\\land", "&&"),
    ("\\wedge", "&&"),
    ("\\lor", "||"),
    ("\\vee", "||"),
    ("\\neg", "~"),
    ("\\lnot", "~"),
    ("\\leftrightarrow", "<->"),
    ("\\rightarrow", "->"),
    ("\\left(", "("),
    ("\\right)", ")"),
    ("\\leq", "<="),
    ("\\geq", ">="),
    ("\\neq", "!="),
    ("**", "^"),
    ("/=", "!="),
    ("<>", "!="),
    ("=<", "<="),
    ("<=>", "<->"),
    ("~>", "=>"),
    (":=", "="),
    ("⇒", "=>"),
    ("⇔", "<->"),
    ("÷", "/"),
    ("–", "-"),
    ("—", "-"),
];

/// Advice for text that is no token at all.
pub(super) fn advice(text: &str) -> Option<&'static str> {
    Some(match text {
        "\\frac" => "write a fraction as `(a + b) / c`",
        "\\sqrt" | "√" => "write `sqrt(x)`, and declare it with `symbol sqrt(x)`",
        "!" => "write `~` for negation",
        "&" => "write `&&`",
        ";" => {
            "a declaration needs no `;`, a sequence is written `A <*> B`, and a term in a notation goes between backticks"
        }
        "$" => "put an argument in brackets, as in `repeat(A)`",
        "'" | "‘" | "’" | "`" => "write `'` right against a name, and `\"` around a text",
        "%" => "write `mod(m, n)` for a remainder",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_an_operator_is_one_token_that_leads_to_it() {
        for &operator in Operator::ALL {
            for spelling in operator.spellings() {
                let Some((Kind::Operator(read), length)) = punctuation(&format!("{spelling}x"))
                else {
                    panic!("`{spelling}` is no operator");
                };
                assert_eq!(length, spelling.len());
                assert!(read == operator || read.as_prefix() == Some(operator), "{spelling}");
            }
        }
    }
}
