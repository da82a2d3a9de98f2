//! The tokens of what people write. Text and LaTeX each have their own, for the one reader.
//!
//! Punctuation comes one character at a time: only the reader knows whether `||` is one sign or two.

mod latex;
mod text;

use smol_str::SmolStr;
use strat_syntax::Span;

pub(super) use latex::{commands, is_known_command};
pub(super) use text::letter_like_signs;

/// In a text, the brackets around the tokens of a superscript. No keyboard has them.
pub(super) const RAISED: [&str; 2] = ["\u{e000}", "\u{e001}"];

/// The rules that a text is read by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Text,
    Latex,
    /// It has a command, but may have been typed by someone who does not keep to TeX's rules.
    SeemsLatex,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Number,
    /// Such as `½`, with the text `1/2`.
    Fraction,
    Name,
    /// Letters in a row in LaTeX, which may be one name or several.
    Letters,
    Mark,
    /// After `\left`: it closes nothing.
    Opener,
    /// After `\right`: it opens nothing.
    Closer,
    /// Follows the last token.
    End,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Token {
    pub kind: Kind,
    pub text: SmolStr,
    /// Empty for one that is implied, as the braces in `\frac12` are.
    pub span: Span,
    /// A space shows before it.
    pub is_spaced: bool,
}

impl Token {
    pub(super) fn is_integer(&self) -> bool {
        self.kind == Kind::Number && self.text.bytes().all(|byte| byte.is_ascii_digit())
    }
}

/// What the declared notations ask of the tokens.
#[derive(Debug, Clone, Default)]
pub(super) struct Lexicon {
    /// Signs that would else be a part of a name or a superscript, the longest first.
    pub signs: Vec<SmolStr>,
    /// A point is a sign, so `.5` is no number.
    pub has_point: bool,
    /// An `_` is a sign in LaTeX, so `x_n` is no name.
    pub has_subscript: bool,
}

impl Lexicon {
    pub(super) fn tokens(&self, source: &str, dialect: Dialect) -> Vec<Token> {
        match dialect {
            Dialect::Text => text::tokens(source, self),
            Dialect::Latex | Dialect::SeemsLatex => latex::tokens(source, self, dialect),
        }
    }

    /// The sign that `rest` starts with.
    fn sign_at(&self, rest: &str) -> Option<&SmolStr> {
        self.signs.iter().find(|sign| rest.starts_with(sign.as_str()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(source: &str, signs: &[&str], dialect: Dialect) -> String {
        let lexicon =
            Lexicon { signs: signs.iter().map(SmolStr::new).collect(), ..Lexicon::default() };
        let texts: Vec<_> = lexicon.tokens(source, dialect).into_iter().map(|it| it.text).collect();
        texts.join(" ").replace(RAISED[0], "⁽").replace(RAISED[1], "⁾")
    }

    #[test]
    fn a_declared_letter_ends_a_name() {
        assert_eq!(split("λxy.Aᶜ'", &["λ", "ᶜ", "'"], Dialect::Text), "λ xy . A ᶜ '");
        assert_eq!(split("λxy+Aᶜ", &[], Dialect::Text), "λxy + A ⁽ c ⁾");
        assert_eq!(split("x’ˆ２<=.5+1½", &[], Dialect::Text), "x' ^ 2 < = 0.5 + 1 1/2");
    }

    #[test]
    fn an_argument_gets_its_braces() {
        for (source, tokens) in [
            (r"\dfrac12x^23", r"\frac { 1 } { 2 } x ^ { 2 } 3"),
            (r"\sqrt[n]\pi", r"\sqrt [ n ] { π }"),
            (r"e^\frac1{x_1'}", r"e ^ { \frac { 1 } { x₁' } }"),
            (r"$\left|a\le\text{ if b}\right.$", "| a ≤ if b"),
        ] {
            assert_eq!(split(source, &[], Dialect::Latex), tokens);
        }
    }
}
