//! `if` and comprehensions.

use strat_engine::{Expr, Head, Loop};
use strat_syntax::ast::{self, ExprKind};
use strat_syntax::{Deep, with_stack};

use super::Variables;
use crate::lower::Lowerer;

fn list(elements: Vec<Expr>) -> Expr {
    Expr::Node(Head::List, Deep::new(elements))
}

impl Lowerer<'_> {
    pub(super) fn conditional(
        &mut self,
        [condition, first, second]: &[ast::Expr; 3],
        variables: &Variables,
        computes: bool,
    ) -> Expr {
        let parts = [(condition, true), (first, computes), (second, computes)];
        Expr::If(Deep::new(parts.map(|(part, computes)| self.term(part, variables, computes))))
    }

    /// Each `for` is a loop and each condition an `if`, around a list of one element.
    pub(super) fn comprehension(
        &mut self,
        element: &ast::Expr,
        qualifiers: &[ast::Expr],
        variables: &Variables,
        computes: bool,
    ) -> Expr {
        let Some((first, rest)) = qualifiers.split_first() else {
            return list(vec![self.term(element, variables, computes)]);
        };
        let ExprKind::For(parts) = &first.kind else {
            let condition = self.term(first, variables, true);
            let body = with_stack(|| self.comprehension(element, rest, variables, computes));
            return Expr::If(Deep::new([condition, body, list(Vec::new())]));
        };
        let source = self.term(&parts[1], variables, true);
        let mut inner = Variables { outer: variables.bound.len(), ..variables.clone() };
        let pattern = self.pattern(&parts[0], &mut inner);
        let body = with_stack(|| self.comprehension(element, rest, &inner, computes));
        Expr::For(Deep::new(Loop {
            slots: inner.outer..inner.bound.len(),
            pattern,
            parts: [source, body],
        }))
    }
}
