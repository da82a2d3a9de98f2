//! Terms side by side, and where that has two ordinary readings.

use strat_syntax::ast::{Expr, ExprKind};
use strat_syntax::{Operator, Span};
use strat_term::Elementary;

use super::{Parser, infix};
use crate::read::complaint::{Cause, Read, two_bracketings};
use crate::read::context::{Role, Subject};
use crate::table::{Binding, Meaning, Origin};
use crate::tokens::{Dialect, Kind, Token};

fn is_number(tree: &Expr) -> bool {
    match &tree.kind {
        ExprKind::Prefix(Operator::Negate, operand) => matches!(operand.kind, ExprKind::Number(_)),
        kind => matches!(kind, ExprKind::Number(_)),
    }
}

/// Whether it is a number, or a product that ends in one.
fn ends_in_number(tree: &Expr) -> bool {
    is_number(tree)
        || matches!(&tree.kind, ExprKind::Infix(Operator::Multiply, parts) if is_number(&parts[1]))
}

/// The base and the exponent of the power that `tree` ends in, unless that exponent is bracketed.
fn open_power(mut tree: &Expr) -> Option<&[Expr; 2]> {
    let mut power = None;
    loop {
        tree = match &tree.kind {
            ExprKind::Infix(operator, parts) => {
                power = (*operator == Operator::Power).then_some(&**parts).or(power);
                &parts[1]
            }
            ExprKind::Prefix(_, operand) => operand,
            ExprKind::Number(_) | ExprKind::Name(_) => return power,
            _ => return None,
        };
    }
}

/// Whether it is written without a letter, as `2` and `(1/2)` are. It looks at a few parts only.
fn is_numeric(tree: &Expr) -> bool {
    tree.walk().take(8).all(|part| !matches!(part.kind, ExprKind::Name(_) | ExprKind::Call(..)))
}

impl Parser<'_> {
    /// Whether an operand begins here that can stand beside the one before it.
    pub(super) fn is_at_factor(&self) -> bool {
        !self.is_at_awaited() && self.forms_here(true).is_empty() && self.starts_factor()
    }

    pub(super) fn starts_factor(&self) -> bool {
        let (forms, side_by_side) = (self.forms_here(false), self.grammar.side_by_side());
        if let Role::Probe(ignored) = self.setting.role
            && side_by_side.is_none_or(|form| ignored.is_some_and(|it| std::ptr::eq(form, it)))
        {
            return false;
        }
        match forms.first() {
            None => matches!(self.peek().kind, Kind::Name | Kind::Number | Kind::Fraction),
            Some(_) if side_by_side.is_some() => true,
            Some(form) => match form.meaning {
                Meaning::List => self.setting.has_no_lists(),
                Meaning::Operator(_) | Meaning::Truth(_) | Meaning::PlusOrMinus => {
                    form.binding == Binding::CLOSED && form.parts.len() > 1
                }
                _ => true,
            },
        }
    }

    pub(super) fn binding_side_by_side(&self) -> Binding {
        self.grammar
            .side_by_side()
            .map_or(self.setting.table.binding(Operator::Multiply), |form| form.binding)
    }

    pub(super) fn product(&mut self, left: Expr) -> Read<Expr> {
        let (previous, next, gap) =
            (self.previous(), self.peek(), [self.visible_before(), self.peek().span]);
        self.refuse_words(previous, next)?;
        let is_after_number = matches!(previous.kind, Kind::Number | Kind::Fraction);
        if next.kind == Kind::Number && is_after_number {
            return Cause::SeveralNumbers.at(gap[0].to(gap[1]));
        } else if self.setting.subject() == Subject::Formula {
            return self.no_sign_between(gap);
        }
        let opens_bar = next.kind == Kind::Mark && self.is_at_bar();
        let doubtful_bar = self.doubtful_bar.filter(|_| opens_bar);
        let right = self.chain(self.rank(Operator::Multiply) + 1)?.tree;
        if let Some(bar) = doubtful_bar {
            return self.refuse_bars(bar, next.span);
        }
        self.refuse_lost_sign(&left, &right, [previous, next])?;
        self.refuse_open_end(&left, &right, next)?;
        Ok(infix(Operator::Multiply, left, right))
    }

    /// `no solution` is no product, and nor is `tan x` where there is no `tan`.
    fn refuse_words(&self, previous: &Token, next: &Token) -> Read<()> {
        let is_word = |token: &&Token| {
            token.kind == Kind::Name
                && token.text.chars().filter(|next| next.is_alphabetic()).count() > 1
                && self.setting.arity(&token.text).is_none()
                && !self.setting.knows(&token.text)
                && token.text != "pi"
                && !self.grammar.led_by(&token.text).any(|form| form.origin == Origin::Declared)
        };
        let after_name = Some(next).filter(|_| previous.kind == Kind::Name);
        match Some(previous).filter(is_word).or(after_name.filter(is_word)) {
            Some(word) if Elementary::of(&word.text, 1).is_some() => {
                Cause::UnknownFunction(word.text.to_string()).at(word.span)
            }
            Some(word) => Cause::UnknownWord.at(word.span),
            None => Ok(()),
        }
    }

    /// `(x + 1)2` may have lost its `^`, `2e3` may be a power of ten, and the `x` of `2x4` a times.
    fn refuse_lost_sign(
        &self,
        left: &Expr,
        right: &Expr,
        [previous, next]: [&Token; 2],
    ) -> Read<()> {
        let (whole, [before, after]) =
            (left.span.to(right.span), [left, right].map(|part| self.text(part.span)));
        let is_new = previous.kind == Kind::Number && !self.setting.knows(&next.text);
        let digits_after = |letters: [char; 2]| {
            next.text.strip_prefix(letters).filter(|digits| is_new && digits.parse::<u32>().is_ok())
        };
        let is_number = matches!(right.kind, ExprKind::Number(_));
        // Someone who types `\sqrt12` by hand may mean both digits.
        let has_lost_digit = previous.span.start == previous.span.end
            && self.source[..next.span.start].ends_with(|last: char| last.is_ascii_digit());
        if is_number && self.dialect == Dialect::SeemsLatex && has_lost_digit {
            let (front, digit) =
                before.split_at(before.len() - before.chars().last().map_or(0, char::len_utf8));
            Cause::TwoReadings([
                format!("{front}{{{digit}{after}}}"),
                format!("{front}{{{digit}}} * {after}"),
            ])
            .at(whole)
        } else if is_number && self.dialect != Dialect::Latex && previous.text != "}" {
            let factor = match &left.kind {
                ExprKind::Infix(Operator::Multiply, parts)
                    if previous.text == "x" && previous.is_spaced =>
                {
                    self.text(parts[0].span)
                }
                _ => before,
            };
            Cause::TwoReadings([format!("{factor} * {after}"), format!("{before}^{after}")])
                .at(whole)
        } else if let Some(digits) = digits_after(['e', 'E']) {
            Cause::TwoReadings([format!("{before} * 10^{digits}"), format!("{before} * {after}")])
                .at(whole)
        } else if let Some(digits) =
            digits_after(['x', 'X']).filter(|_| self.setting.subject() != Subject::Unknown)
        {
            Cause::TwoReadings([format!("{before} * {digits}"), format!("{before}x^{digits}")])
                .at(whole)
        } else {
            Ok(())
        }
    }

    /// `1/2x` and `e^2x`: the factor could belong to the denominator or the exponent.
    fn refuse_open_end(&self, left: &Expr, right: &Expr, next: &Token) -> Read<()> {
        let both = |first: Span, [_, end]: &[Expr; 2]| {
            two_bracketings(self.source, first, end.span.to(right.span))
        };
        if let ExprKind::Infix(Operator::Divide, parts) = &left.kind {
            let has_slash = self
                .text(Span::new(parts[0].span.end, parts[1].span.start))
                .contains(['/', '∕', '⁄']);
            if !(has_slash && next.is_spaced && ends_in_number(&parts[0]) && is_number(&parts[1])) {
                return both(left.span, parts);
            }
        }
        if let Some(power @ [base, exponent]) = open_power(left)
            && matches!(next.kind, Kind::Name | Kind::Fraction)
            && !next.is_spaced
            && (next.kind == Kind::Fraction
                || !is_number(exponent)
                || is_numeric(base)
                || base.kind == ExprKind::Name("e".into()))
        {
            return both(base.span.to(exponent.span), power);
        }
        Ok(())
    }

    /// The `1/2` of a student's `1/2 km`, where a notation side by side would take only the `2`.
    pub(super) fn fraction_ending_in(&self, below: &Expr) -> Option<Span> {
        let [.., above, slash, _] = &self.tokens[..self.at] else { return None };
        let is_it = above.kind == Kind::Number
            && slash.text == "/"
            && matches!(below.kind, ExprKind::Number(_));
        (is_it && self.peek().kind != Kind::Number && matches!(self.setting.role, Role::Step(_)))
            .then(|| above.span.to(below.span))
    }

    pub(super) fn is_at_bar(&self) -> bool {
        self.forms_here(false).first().is_some_and(|form| {
            form.meaning == Meaning::Symbol("abs".into()) && form.origin != Origin::Declared
        })
    }

    pub(super) fn note_closing_bar(&mut self) {
        let bar = self.previous();
        if bar.kind == Kind::Mark
            && ["|", "∣"].contains(&&*bar.text)
            && self.is_at_factor()
            && !self.is_at_bar()
        {
            self.doubtful_bar = Some(bar.span);
        }
    }

    /// In `|a|b|c|` the middle two may close and open, or open and close.
    fn refuse_bars<T>(&self, first: Span, second: Span) -> Read<T> {
        let opener = self.source[..first.start].rfind(['|', '∣']).unwrap_or(first.start);
        let whole = self.since(opener);
        let [front, middle, back] =
            [opener..first.start, first.end..second.start, second.end..whole.end]
                .map(|part| &self.source[part]);
        let readings =
            [format!("{front}| * {middle} * |{back}"), format!("{front} * abs({middle}){back}")];
        Cause::TwoReadings(readings).at(whole)
    }

    /// What follows `÷`: a fraction there stays whole.
    pub(super) fn divisor(&mut self) -> Read<Expr> {
        let tighter = self.rank(Operator::Divide) + 1;
        let mut divisor = self.chain(tighter)?.tree;
        while self.is_at_operator(Operator::Divide) {
            self.at += 1;
            divisor = infix(Operator::Divide, divisor, self.chain(tighter)?.tree);
        }
        Ok(divisor)
    }

    /// What follows a `^` that has no braces.
    pub(super) fn exponent(&mut self, binding: Binding, start: usize) -> Read<Expr> {
        let (sign, first) = (self.previous(), self.peek());
        if self.dialect != Dialect::Text
            && sign.text == "^"
            && first.kind == Kind::Number
            && first.text.len() > 1
        {
            let braced = format!("{}{{{}}}", self.text(self.since(start)), first.text);
            return Cause::LongExponent(strat_syntax::excerpt(&braced))
                .at(Span::new(start, first.span.end));
        }
        self.last_operand(binding, start)
    }
}
