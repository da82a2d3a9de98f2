//! The symbols for what is written on paper but is no whole line: `{3, 4}`, `x ∈ (2, ∞)`.
//!
//! Only their signs are known here. An exercise that declares one says with `shorthand` what it means.

/// Brackets around a row of terms. The symbol has one argument: the list of those terms.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Fence {
    pub symbol: &'static str,
    pub text: [&'static str; 2],
    pub latex: [&'static str; 2],
    pub mathml: [&'static str; 2],
}

macro_rules! fence {
    ($symbol:literal, $open:literal $close:literal, $escape:literal) => {
        Fence {
            symbol: $symbol,
            text: [$open, $close],
            latex: [concat!(r"\left", $escape, $open), concat!(r"\right", $escape, $close)],
            mathml: [
                concat!("<mrow><mo>", $open, "</mo>"),
                concat!("<mo>", $close, "</mo></mrow>"),
            ],
        }
    };
}

pub(crate) static FENCES: [Fence; 4] = [
    fence!("inParentheses", "(" ")", ""),
    fence!("openAtLeft", "(" "]", ""),
    fence!("openAtRight", "[" ")", ""),
    fence!("inBraces", "{" "}", "\\"),
];

/// Each symbol with its forms, as the table's rows have them. The first form is printed.
pub(crate) const SIGNS: [(&str, &str); 4] = [
    ("elementOf", "a ∈ b"),
    ("unionOf", "a ∪ b"),
    ("differenceOf", "a ∖ b   a \\ b"),
    ("Infinity", "∞"),
];

pub(crate) fn is_paper_symbol(name: &str) -> bool {
    FENCES.iter().any(|fence| fence.symbol == name) || SIGNS.iter().any(|sign| sign.0 == name)
}
