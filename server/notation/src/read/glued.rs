//! A declared sign that is written against a variable: the `d` of `∫ x^2 dx`.
//!
//! A name is taken apart only where a form has begun that still lacks this sign. Elsewhere `dx` is a
//! variable like any other.

use strat_syntax::Span;

use super::context::{Role, Setting};
use super::habits::ends_operand;
use crate::characters::is_one_letter;
use crate::table::{Form, Grammar, Part};
use crate::tokens::{Kind, Token};

pub(super) fn with_owed_signs(
    mut tokens: Vec<Token>,
    grammar: &Grammar,
    setting: Setting,
) -> Vec<Token> {
    let is_inner_word = |sign: &&str| {
        sign.chars().all(|next| next.is_ascii_alphabetic()) && grammar.led_by(sign).next().is_none()
    };
    if !matches!(setting.role, Role::Probe(_)) {
        for sign in grammar.declared_tokens().filter(is_inner_word) {
            tokens = Glue { sign, grammar, setting }.undone(tokens);
        }
    }
    tokens
}

struct Glue<'a> {
    sign: &'a str,
    grammar: &'a Grammar,
    setting: Setting<'a>,
}

impl Glue<'_> {
    fn undone(&self, tokens: Vec<Token>) -> Vec<Token> {
        let places: Vec<_> = (0..tokens.len()).map(|index| self.place(&tokens, index)).collect();
        // With more such names than signs that are owed, any choice would be a guess.
        if !(1..=self.owed(&tokens)).contains(&places.iter().flatten().count()) {
            return tokens;
        }
        let parts = |(token, place)| match place {
            Some(start) => split(&token, [start, start + self.sign.len()]),
            None => vec![token],
        };
        tokens.into_iter().zip(places).flat_map(parts).collect()
    }

    /// How many more forms need the sign than there are such signs.
    fn owed(&self, tokens: &[Token]) -> usize {
        let is_sign = |part: &Part| matches!(part, Part::Sign(sign) if sign.first() == self.sign);
        let needs_it = |form: &Form| form.parts.iter().any(is_sign);
        let opens = |token: &&Token| {
            let mut forms = self.grammar.led_by(&token.text).peekable();
            // In a term, `(2 dx)` must stay a product beside a form `(a d b)`.
            match self.setting.role {
                Role::Step(_) => forms.any(needs_it),
                _ => forms.peek().is_some() && forms.all(needs_it),
            }
        };
        let is_call = |next: &Token| next.text == "(" && self.setting.arity(self.sign) > Some(0);
        let is_given = |&index: &usize| {
            tokens[index].text == self.sign && !tokens.get(index + 1).is_some_and(is_call)
        };
        let given = (0..tokens.len()).filter(is_given).count();
        tokens.iter().filter(opens).count().saturating_sub(given)
    }

    /// Where the sign stands in a name that ends in it and a variable, and that follows an operand.
    fn place(&self, tokens: &[Token], index: usize) -> Option<usize> {
        let Token { kind: Kind::Name, text, .. } = &tokens[index] else { return None };
        if self.setting.arity(text).is_some() || self.grammar.declares(text) {
            return None;
        }
        let fits = |&start: &usize| {
            let variable = &text[start + self.sign.len()..];
            (start > 0 || index > 0 && self.may_end_operand(&tokens[index - 1]))
                && variable.starts_with(char::is_alphabetic)
                && (is_one_letter(variable) || self.setting.knows(variable))
        };
        text.rmatch_indices(self.sign).map(|(start, _)| start).take(2).find(fits)
    }

    fn may_end_operand(&self, token: &Token) -> bool {
        let mut forms = self.grammar.led_by(&token.text).peekable();
        ends_operand(token) || forms.peek().is_none() || forms.any(|form| !form.ends_in_operand())
    }
}

/// The parts of a name between these offsets.
fn split(name: &Token, [first, second]: [usize; 2]) -> Vec<Token> {
    // A name from `\text{…}`, or with other letters than were typed, keeps its whole span.
    let is_as_written = name.span.range().len() == name.text.len();
    let part = |range: std::ops::Range<usize>| Token {
        kind: Kind::Name,
        span: match name.span.start {
            start if is_as_written => Span::new(start + range.start, start + range.end),
            _ => name.span,
        },
        is_spaced: name.is_spaced && range.start == 0,
        text: name.text[range].into(),
    };
    let ranges = [0..first, first..second, second..name.text.len()];
    ranges.into_iter().filter(|range| !range.is_empty()).map(part).collect()
}
