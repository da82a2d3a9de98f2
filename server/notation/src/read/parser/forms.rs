//! Reading a mixfix form by following its row of the table. All rows that begin alike are followed
//! at once, as the items of an LR parser are.

use std::sync::LazyLock;

use smallvec::SmallVec;
use strat_syntax::ast::{Expr, ExprKind};
use strat_syntax::{Deep, Family, Operator, Span};

use super::{Forms, Operand, Parser, grouped, infix};
use crate::read::complaint::{Cause, Read};
use crate::table::{Binding, Form, Meaning, Origin, Part, Spelling};
use crate::tokens::Kind;

/// A form, and the index of its next part.
type Cursor<'a> = (&'a Form, usize);

/// The signs that may come next, each with where it leads.
fn exits<'a>(cursors: &[Cursor<'a>]) -> SmallVec<[(&'a Spelling, Cursor<'a>); 3]> {
    let mut exits = SmallVec::new();
    for &(form, index) in cursors {
        match &form.parts[index..] {
            [Part::More(again), Part::Sign(end), ..] => {
                exits.extend([(again, (form, index - 1)), (end, (form, index + 2))]);
            }
            [Part::Sign(sign), ..] => exits.push((sign, (form, index + 1))),
            _ => {}
        }
    }
    exits
}

/// The signs to ask for where none of `cursors` goes on: those that end a form, if any does.
fn wanted(cursors: &[Cursor]) -> Vec<String> {
    let exits = exits(cursors);
    let ends = |&(form, index): &Cursor| index == form.parts.len();
    let can_end = exits.iter().any(|exit| ends(&exit.1));
    let mut signs = Vec::new();
    for (sign, _) in exits.iter().filter(|exit| ends(&exit.1) == can_end) {
        signs.extend(Some(sign.text()).filter(|text| !signs.contains(text)));
    }
    signs
}

impl<'a> Parser<'a> {
    /// Reads one of `forms`, whose first sign is next.
    pub(super) fn follow(&mut self, forms: &Forms<'a>, left: Option<Expr>) -> Read<Operand> {
        let (first, start) =
            (self.at, left.as_ref().map_or(self.peek().span, |left| left.span).start);
        self.at += forms[0].lead().map_or(0, Spelling::len);
        let sign = self.since(self.tokens[first].span.start);
        let mut cursors: SmallVec<[Cursor; 2]> = forms
            .iter()
            .map(|&form| (form, usize::from(form.lead().is_some()) + usize::from(left.is_some())))
            .collect();
        let mut operands = Vec::from_iter(left);
        let form = loop {
            let mut here = exits(&cursors);
            here.retain(|exit| self.is_at(exit.0));
            if let Some(longest) = here.iter().map(|exit| exit.0.len()).max() {
                self.at += longest;
                cursors = here
                    .into_iter()
                    .filter(|exit| exit.0.len() == longest)
                    .map(|exit| exit.1)
                    .collect();
            } else if let Some(&(form, _)) =
                cursors.iter().find(|(form, index)| *index == form.parts.len())
            {
                break form;
            } else {
                operands.push(self.slot(&mut cursors, start, sign)?);
            }
        };
        let tree =
            self.finish(form, operands, first, Span::new(start, self.previous().span.end), sign)?;
        Ok(Operand { tree, top: (form.binding != Binding::CLOSED).then_some((form.binding, sign)) })
    }

    /// Reads the operand that some of the cursors are at, and moves those past it.
    fn slot(
        &mut self,
        cursors: &mut SmallVec<[Cursor<'a>; 2]>,
        start: usize,
        sign: Span,
    ) -> Read<Expr> {
        let before = cursors.clone();
        cursors.retain(|(form, index)| matches!(form.parts[*index], Part::Slot(_)));
        cursors.iter_mut().for_each(|cursor| cursor.1 += 1);
        match cursors.first() {
            None => self.unfinished(sign, wanted(&before)),
            Some(&(form, index)) if index < form.parts.len() => {
                self.before(exits(cursors).into_iter().map(|exit| exit.0).collect())
            }
            Some(&(form, _)) => match form.meaning {
                Meaning::Radical(_) => self.nested(|parser| parser.radicand(sign)),
                Meaning::Obelus => self.divisor(),
                Meaning::Operator(Operator::Power) => self.exponent(form.binding, start),
                _ => self.last_operand(form.binding, start),
            },
        }
    }

    fn finish(
        &mut self,
        form: &Form,
        mut operands: Vec<Expr>,
        first: usize,
        span: Span,
        sign: Span,
    ) -> Read<Expr> {
        let slots = form
            .parts
            .iter()
            .filter_map(|part| if let Part::Slot(index) = part { Some(*index) } else { None });
        if !slots.clone().is_sorted() {
            let mut placed: Vec<_> = slots.zip(operands).collect();
            placed.sort_by_key(|pair| pair.0);
            operands = placed.into_iter().map(|pair| pair.1).collect();
        }
        let kind = match &form.meaning {
            Meaning::Operator(operator) => {
                return self.operation(*operator, form, operands, span, sign);
            }
            Meaning::Obelus => return self.operation(Operator::Divide, form, operands, span, sign),
            Meaning::PlusOrMinus => {
                self.choices.push(sign);
                let minus = if operands.len() == 1 { Operator::Negate } else { Operator::Subtract };
                return self.operation(minus, form, operands, span, sign);
            }
            Meaning::Matrix => return self.matrix(first),
            Meaning::Truth(truth) => ExprKind::Bool(*truth),
            Meaning::List if !self.is_grouping(&operands, first) => {
                ExprKind::List(Deep::new(operands), None)
            }
            Meaning::List | Meaning::Same => {
                operands.pop().map_or(ExprKind::Missing, |only| grouped(only, span).kind)
            }
            Meaning::Radical(2) => self.symbol("sqrt".into(), operands, sign)?,
            Meaning::Radical(degree) => {
                operands
                    .push(Expr { kind: ExprKind::Number(degree.to_string().into()), span: sign });
                self.symbol("root".into(), operands, sign)?
            }
            Meaning::Symbol(name) => {
                if form.origin != Origin::Declared {
                    self.note_closing_bar();
                }
                self.symbol(name.clone(), operands, sign)?
            }
        };
        Ok(Expr { kind, span })
    }

    fn operation(
        &mut self,
        operator: Operator,
        form: &Form,
        mut operands: Vec<Expr>,
        span: Span,
        sign: Span,
    ) -> Read<Expr> {
        let (Some(mut right), left) = (operands.pop(), operands.pop()) else {
            return Cause::NothingAfter.at(sign);
        };
        let Some(left) = left else {
            return Ok(Expr { kind: ExprKind::Prefix(operator, Deep::new(right)), span });
        };
        if matches!(operator.family(), Family::Connective(_)) {
            return self.connected(operator, left, right, sign);
        }
        // What has a sign at its end counts as bracketed, for what follows it.
        if !form.follows_operand() {
            return Ok(grouped(infix(operator, left, right), span));
        } else if !form.ends_in_operand() {
            let exponent = Span::new(right.span.start, span.end);
            right = grouped(right, exponent);
        }
        Ok(Expr { span, ..infix(operator, left, right) })
    }

    /// Whether square brackets that began at the token `first` only group, as in `2[x - (y + 1)]`.
    fn is_grouping(&self, elements: &[Expr], first: usize) -> bool {
        let is_whole_text = first == 0 && self.peek().kind == Kind::End;
        let is_around_array =
            [r"\begin{array}", r"\begin{matrix}"].contains(&&*self.tokens[first + 1].text);
        elements.len() == 1 && (is_around_array || self.setting.has_no_lists() && !is_whole_text)
    }

    fn matrix(&mut self, first: usize) -> Read<Expr> {
        let begin = &self.tokens[first];
        let end = begin.text.replacen("begin", "end", 1);
        static BETWEEN_CELLS: LazyLock<[Spelling; 2]> =
            LazyLock::new(|| ["&", r"\\"].map(Spelling::mark));
        let list =
            |parts: Vec<Expr>, span| Expr { kind: ExprKind::List(Deep::new(parts), None), span };
        let (mut rows, mut cells) = (Vec::new(), Vec::new());
        while self.peek().text != end {
            cells.push(self.before(BETWEEN_CELLS.iter().collect())?);
            match &*self.peek().text {
                "&" if self.ahead(1).text != end => self.at += 1,
                sign if sign == r"\\" || sign == end => {
                    let span = self.since(cells[0].span.start);
                    rows.push(list(std::mem::take(&mut cells), span));
                    self.at += usize::from(sign != end);
                }
                _ => return self.unfinished(begin.span, vec![end]),
            }
        }
        self.at += 1;
        Ok(list(rows, self.since(begin.span.start)))
    }
}
