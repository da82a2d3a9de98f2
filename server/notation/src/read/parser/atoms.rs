//! Numbers and names.

use strat_syntax::ast::{Expr, ExprKind};
use strat_syntax::{Keyword, MAX_DIGITS, Operator, Span};
use strat_term::{decimal, parse_number};

use super::{Parser, grouped, infix};
use crate::read::complaint::{Cause, Read, two_bracketings};
use crate::read::context::{Role, Subject};
use crate::tokens::{Dialect, Kind, Token};

fn number(digits: &str, span: Span) -> Read<Expr> {
    if digits.bytes().filter(u8::is_ascii_digit).count() > MAX_DIGITS {
        return Cause::TooManyDigits.at(span);
    }
    Ok(Expr { kind: ExprKind::Number(digits.into()), span })
}

/// Whether a mark between these digits could part thousands.
fn may_be_thousands(whole: &str, part: &str) -> bool {
    part.len() == 3 && whole.len() <= 3 && !whole.starts_with('0')
}

fn fraction(above: &str, below: &str, span: Span) -> Read<Expr> {
    Ok(grouped(infix(Operator::Divide, number(above, span)?, number(below, span)?), span))
}

impl Parser<'_> {
    pub(super) fn atom(&mut self) -> Read<Expr> {
        let token = self.peek();
        match token.kind {
            Kind::Number => self.number(),
            Kind::Fraction => {
                self.at += 1;
                let (above, below) = token.text.split_once('/').unwrap_or_default();
                fraction(above, below, token.span)
            }
            Kind::Name => self.name(),
            _ if token.text == "'"
                && self.ahead(1).kind == Kind::Name
                && matches!(self.setting.role, Role::Backticks(_)) =>
            {
                self.at += 2;
                Ok(Expr {
                    kind: ExprKind::Literal(self.previous().text.clone()),
                    span: self.since(token.span.start),
                })
            }
            _ => self.no_operand(),
        }
    }

    fn name(&mut self) -> Read<Expr> {
        let token = self.peek();
        let is_symbol = self
            .setting
            .arity(&token.text)
            .is_some_and(|count| count == 0 || self.ahead(1).text == "(");
        let kind = match (Keyword::named(&token.text), self.setting.role) {
            (_, Role::Probe(_)) if self.grammar.declares(&token.text) && !is_symbol => {
                return Cause::Meaningless.at(token.span);
            }
            (Some(Keyword::True), _) => ExprKind::Bool(true),
            (Some(Keyword::False), _) => ExprKind::Bool(false),
            (Some(Keyword::Wildcard), Role::Backticks(_)) => ExprKind::Wildcard,
            (Some(Keyword::Wildcard), _) => return Cause::Meaningless.at(token.span),
            _ => return self.variable_or_function(),
        };
        self.at += 1;
        Ok(Expr { kind, span: token.span })
    }

    fn number(&mut self) -> Read<Expr> {
        let (token, before) = (self.peek(), &self.tokens[..self.at]);
        self.at += 1;
        let is_point_open = self.setting.writing.language.has_decimal_comma
            && self.setting.context().is_some_and(|context| !context.has_three_decimals);
        if self.setting.subject() == Subject::Formula && ["0", "1"].contains(&&*token.text) {
            return Ok(Expr { kind: ExprKind::Bool(token.text == "1"), span: token.span });
        } else if let Some((whole, part)) = token.text.split_once('.') {
            if is_point_open && may_be_thousands(whole, part) {
                return Cause::TwoReadings(["", ","].map(|mark| format!("{whole}{mark}{part}")))
                    .at(token.span);
            }
            return number(&token.text, token.span);
        }
        if let Some(part) = self.decimal_part()? {
            return number(&format!("{}.{part}", token.text), self.since(token.span.start));
        }
        // In `x^2 1/2` the 2 is spoken for.
        let sign = before.iter().rev().take(2).find(|token| token.text != "-");
        let is_taken = sign.is_some_and(|sign| ["^", "/", "√", "_"].contains(&&*sign.text));
        let whole = number(&token.text, token.span)?;
        if is_taken || self.grammar.side_by_side().is_some() {
            return Ok(whole);
        }
        if let Some(digits) = self.spaced_thousands(&token.text) {
            return number(&digits, self.since(token.span.start));
        }
        Ok(self.mixed(&token.text, token.span)?.unwrap_or(whole))
    }

    /// `12 000` in a step.
    fn spaced_thousands(&mut self, first: &str) -> Option<String> {
        let mut digits = first.to_owned();
        while self.setting.context().is_some()
            && self.peek().is_integer()
            && may_be_thousands(first, &self.peek().text)
            && self.ahead(1).text != "/"
        {
            digits += &self.peek().text;
            self.at += 1;
        }
        (digits != first).then_some(digits)
    }

    /// The digits after a decimal comma.
    fn decimal_part(&mut self) -> Read<Option<&str>> {
        let has_comma = self.setting.writing.language.has_decimal_comma;
        let is_free = !self.is_at_awaited() && self.forms_here(true).is_empty();
        if self.dialect != Dialect::Text && self.is_at_texts(&["{", ",", "}", "#"]) {
            let (whole, part) = (self.previous(), self.ahead(3));
            if !has_comma && may_be_thousands(&whole.text, &part.text) {
                let readings = ["", "."].map(|mark| format!("{}{mark}{}", whole.text, part.text));
                return Cause::TwoReadings(readings).at(whole.span.to(part.span));
            }
            self.at += 4;
        } else if has_comma && self.peek().text == "," && self.is_in_number() && !self.may_be_pair()
        {
            let is_in_round_brackets = self.awaited.iter().any(|sign| sign.first() == ")");
            if !is_free && is_in_round_brackets && self.grammar.declares(",") {
                let (whole, part) = (self.previous(), self.ahead(1));
                return Cause::TwoReadings(
                    [".", ", "].map(|mark| format!("{}{mark}{}", whole.text, part.text)),
                )
                .at(whole.span.to(part.span));
            } else if !is_free {
                return Ok(None);
            }
            self.at += 2;
        } else {
            return Ok(None);
        }
        Ok(Some(&self.previous().text))
    }

    /// After an equation, nobody means the number 2.3 by a line `(2,3)`.
    fn may_be_pair(&self) -> bool {
        let ends = [0, self.tokens.len() - 2].map(|at| &*self.tokens[at].text);
        let is_sign = |token: &&Token| token.kind == Kind::Mark && !"-−/".contains(&*token.text);
        self.setting.subject().has_comparisons()
            && ends == ["(", ")"]
            && self.tokens.iter().take(16).filter(is_sign).count() == 3
    }

    /// `2 1/2` as `5/2`. It is not reduced, so `1 2/12` is not in lowest terms.
    fn mixed(&mut self, whole: &str, whole_span: Span) -> Read<Option<Expr>> {
        let first = self.peek();
        let ((above, below), length) = match first.kind {
            Kind::Fraction => (first.text.split_once('/').unwrap_or_default(), 1),
            _ if first.is_spaced && self.is_at_texts(&["#", "/", "#"]) => {
                ((&*first.text, &*self.ahead(2).text), 3)
            }
            _ if self.is_at_texts(&[r"\frac", "{", "#", "}", "{", "#", "}"]) => {
                ((&*self.ahead(2).text, &*self.ahead(5).text), 7)
            }
            _ => return Ok(None),
        };
        self.at += length;
        let (span, part) = (self.since(whole_span.start), self.since(first.span.start));
        fraction(above, below, part)?;
        let [Some(units), Some(numerator), Some(denominator)] =
            [whole, above, below].map(parse_number)
        else {
            return Cause::Meaningless.at(span);
        };
        let is_split = length > 1 && self.is_at_operator(Operator::Power)
            || length == 3 && self.is_at_operator(Operator::Divide);
        // In a sum of numbers, `2 15/12` has borrowed a whole.
        let is_arithmetic = self.setting.context().is_some_and(|context| context.names.is_empty());
        if numerator >= denominator && !is_arithmetic || is_split {
            let readings = ["+", "*"].map(|sign| format!("({whole} {sign} {above}/{below})"));
            return Cause::TwoReadings(readings).at(span);
        }
        if length == 3 && !self.peek().is_spaced && self.is_at_factor() {
            let last = self.previous().span;
            let factor = self.climb(self.rank(Operator::Multiply) + 1)?;
            return two_bracketings(self.source, span, last.to(factor.span));
        }
        fraction(&decimal(&(units * denominator + numerator)), below, span).map(Some)
    }
}
