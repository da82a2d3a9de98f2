//! The loose reading of a step: its parts, bare values, and rows in brackets.

use strat_syntax::ast::{Expr, ExprKind};
use strat_syntax::{Deep, Operator, Span};

use super::statements::with_plus;
use super::{Parser, Signs, infix, is_comparison};
use crate::read::complaint::{Cause, Read};
use crate::read::fences::{CLOSE, NEXT, OPEN};

fn comparisons(tree: &Expr) -> impl Iterator<Item = Operator> {
    tree.walk().filter_map(|part| match part.kind {
        ExprKind::Infix(operator, _) if is_comparison(operator) => Some(operator),
        _ => None,
    })
}

fn is_of_equations(tree: &Expr) -> bool {
    comparisons(tree).next().is_some() && comparisons(tree).all(|sign| sign == Operator::Equal)
}

fn joined(operator: Operator, items: impl IntoIterator<Item = Expr>) -> Option<Expr> {
    items.into_iter().reduce(|left, right| infix(operator, left, right))
}

fn list(items: Vec<Expr>, span: Span) -> Expr {
    Expr { kind: ExprKind::List(Deep::new(items), None), span }
}

impl Parser<'_> {
    /// The list of what commas divide. A bare value belongs to the part before it, and equations in a
    /// row are one part.
    pub(super) fn parts(&mut self) -> Read<Expr> {
        let mut items = Vec::new();
        while items.is_empty() || self.passes_separator()? {
            let item = self.with_both_signs(|parser| parser.climb(0))?;
            let before = items.pop_if(|_| comparisons(&item[0]).next().is_none());
            items.extend(joined(Operator::Or, before.into_iter().chain(item)));
        }
        let mut parts = Vec::new();
        for run in items.chunk_by(|first, second| is_of_equations(first) && is_of_equations(second))
        {
            match self.joiner_of(run) {
                Some(operator) => parts.extend(joined(operator, run.iter().cloned())),
                None => parts.extend_from_slice(run),
            }
        }
        Ok(list(parts, self.since(0)))
    }

    fn joiner_of(&self, equations: &[Expr]) -> Option<Operator> {
        let mut names = equations.iter().flat_map(Expr::walk).filter_map(|part| match &part.kind {
            ExprKind::Name(name) if self.setting.arity(name).is_none() => Some(name),
            _ => None,
        });
        let first = names.next();
        match names.all(|name| Some(name) == first) {
            true => Some(Operator::Or),
            false => self.joiner(equations, equations[0].span).ok(),
        }
    }

    /// What `read` gives, or both of its values if it has a `±` outside any equation.
    fn with_both_signs(&mut self, read: impl FnOnce(&mut Self) -> Read<Expr>) -> Read<Vec<Expr>> {
        let (choices, copies) = (self.choices.len(), self.copies);
        let minus = read(self)?;
        match self.choices.split_off(choices)[..] {
            [] => Ok(vec![minus]),
            [sign] if self.copies == copies => {
                self.copies += 1;
                Ok(vec![with_plus(&minus, sign), minus])
            }
            _ => Cause::SeveralPlusOrMinus.at(minus.span),
        }
    }

    /// A pair, a set or an interval, if one begins here.
    pub(super) fn fenced(&mut self) -> Read<Option<Expr>> {
        let open = self.peek();
        let Some(symbol) = open.text.strip_prefix(OPEN).filter(|_| self.setting.is_loose()) else {
            return Ok(None);
        };
        let (mut items, mut places) = (Vec::new(), 0);
        self.at += 1;
        while self.peek().text != CLOSE {
            if places > 0 && self.peek().text != NEXT {
                return self.stray();
            }
            self.at += usize::from(places > 0);
            items.extend(self.with_both_signs(|parser| parser.before(Signs::new()))?);
            places += 1;
        }
        self.at += 1;
        let span = self.since(open.span.start);
        let kind = match symbol {
            // Only a set has room for both values of a `±`.
            _ if items.len() > places && symbol != "inBraces" => {
                return Cause::LonePlusOrMinus.at(span);
            }
            "" => list(items, span).kind,
            _ => self.symbol(symbol.into(), vec![list(items, span)], open.span)?,
        };
        Ok(Some(Expr { kind, span }))
    }
}
