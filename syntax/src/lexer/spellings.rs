//! How punctuation is written, in Strat and in the notations that people bring along.

use super::Kind::{self, Combinator, Operator};
use crate::Operator::*;
use crate::ast::Combinator::*;

/// The punctuation that `text` starts with, and its length in bytes.
pub(super) fn punctuation(text: &str) -> Option<(Kind, usize)> {
    Some(match text.as_bytes() {
        [b'(', ..] => (Kind::OpenRound, 1),
        [b')', ..] => (Kind::CloseRound, 1),
        [b'[', ..] => (Kind::OpenSquare, 1),
        [b']', ..] => (Kind::CloseSquare, 1),
        [b'{', ..] => (Kind::OpenCurly, 1),
        [b'}', ..] => (Kind::CloseCurly, 1),
        [b',', ..] => (Kind::Comma, 1),
        [b':', ..] => (Kind::Colon, 1),
        [b'<', b'%', b'>', ..] | [b'.', b'%', b'.', ..] => (Combinator(Interleave), 3),
        [b'<', b'|', b'>', ..] | [b'.', b'|', b'.', ..] => (Combinator(Choice), 3),
        [b'<', b'/', b'>', ..] | [b'.', b'/', b'.', ..] => (Combinator(Prefer), 3),
        [b'<', b'*', b'>', ..] | [b'.', b'*', b'.', ..] => (Combinator(Sequence), 3),
        [b'|', b'>', ..] => (Combinator(OrElse), 2),
        [b'<', b'-', b'>', ..] => (Operator(Iff), 3),
        [b'-', b'>', ..] => (Operator(Implies), 2),
        [b'|', b'|', ..] | [b'\\', b'/', ..] => (Operator(Or), 2),
        [b'&', b'&', ..] | [b'/', b'\\', ..] => (Operator(And), 2),
        // `≠`, decomposed into `=` and a combining stroke.
        [b'=', 0xcc, 0xb8, ..] => (Operator(NotEqual), 3),
        [b'=', b'>', ..] => (Kind::Arrow, 2),
        [b'=', b'=', ..] => (Operator(Equal), 2),
        [b'!', b'=', ..] => (Operator(NotEqual), 2),
        [b'<', b'=', ..] => (Operator(LessEqual), 2),
        [b'>', b'=', ..] => (Operator(GreaterEqual), 2),
        [b'.', b'.', ..] => (Kind::Dots, 2),
        [b'.', ..] => (Kind::Dot, 1),
        [b'|', ..] => (Kind::Bar, 1),
        _ => {
            let first = text.chars().next()?;
            (single(first)?, first.len_utf8())
        }
    })
}

fn single(character: char) -> Option<Kind> {
    Some(Operator(match character {
        '↔' => Iff,
        '→' => Implies,
        '∨' => Or,
        '∧' => And,
        '~' | '¬' => Not,
        '=' => Equal,
        '≠' => NotEqual,
        '<' => Less,
        '≤' => LessEqual,
        '>' => Greater,
        '≥' => GreaterEqual,
        '+' => Add,
        '-' | '−' => Subtract,
        '*' | '·' | '\u{387}' | '×' | '⋅' | '∙' => Multiply,
        '/' => Divide,
        '^' => Power,
        '▷' => return Some(Combinator(OrElse)),
        _ => return None,
    }))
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
        ";" => "a declaration needs no `;`, and a sequence is written `A <*> B`",
        "$" => "put an argument in brackets, as in `repeat(A)`",
        "'" | "‘" | "’" | "`" => "write `'` at the end of a name, and `\"` around a text",
        "%" => "write `mod(m, n)` for a remainder",
        _ => return None,
    })
}
