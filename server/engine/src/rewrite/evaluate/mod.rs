//! Building terms, and calling functions. A result of `None` means that there is no value.
//!
//! Expressions call functions and generators, whose guards hold expressions again. That recursion
//! is the language's own, and stays within this module.

mod generate;
mod guards;
mod lists;

use smallvec::smallvec;
use strat_syntax::{Operator, with_stack};

pub(super) use generate::Lottery;
pub use guards::Obstacle;
pub(super) use guards::{Demand, Outcome};

use super::{Bindings, Environment, Rewriter};
use crate::budget::{Run, STORAGE, defined};
use crate::term::{Children, Term};
use crate::{Builtin, Callee, Case, Domain, Expr, FunctionId, Head, QueryId};

impl Rewriter<'_> {
    /// The value of the expression in a `check(…)` or `Down(…)`.
    pub(crate) fn query(
        &mut self,
        id: QueryId,
        focus: Term,
        environment: Environment,
    ) -> Run<Option<Term>> {
        if focus == Term::NONE {
            return Ok(None);
        }
        self.evaluate(&self.program.queries[id.index()], &[focus], environment)
    }

    /// Makes the equivalences look only in `domain`. They give up if its condition cannot be built.
    pub(crate) fn restrict_to(&mut self, domain: &Domain<Expr>) {
        self.domain = match domain {
            Domain::Conventional => Domain::Conventional,
            Domain::Real => Domain::Real,
            Domain::Positive => Domain::Positive,
            Domain::Where(condition) => {
                let built = self.evaluate(condition, &[], Environment::default());
                Domain::Where(built.ok().flatten().unwrap_or(Term::NONE))
            }
        };
    }

    #[inline]
    pub(super) fn evaluate(
        &mut self,
        expr: &Expr,
        bindings: &[Term],
        environment: Environment,
    ) -> Run<Option<Term>> {
        match expr {
            Expr::Slot(slot) => Ok(Some(bindings[slot.index()])),
            _ => with_stack(|| self.build(expr, bindings, environment)),
        }
    }

    fn build(
        &mut self,
        expr: &Expr,
        bindings: &[Term],
        environment: Environment,
    ) -> Run<Option<Term>> {
        self.meter.charge(STORAGE)?;
        let mut values = Children::new();
        match expr {
            Expr::Get(key, _) => {
                if let value @ Some(_) = self.environments.get(environment, *key) {
                    return Ok(value);
                }
            }
            Expr::If(parts) => {
                let branch = defined!(self.branch(parts, bindings, environment)?);
                return self.evaluate(branch, bindings, environment);
            }
            Expr::For(_) => return self.collect(expr, bindings, environment),
            Expr::Call(Callee::Builtin(quantifier @ (Builtin::Every | Builtin::Any)), list) => {
                return self.quantify(
                    *quantifier == Builtin::Every,
                    &list[0],
                    bindings,
                    environment,
                );
            }
            _ => {}
        }
        for part in expr.parts() {
            let value = defined!(self.evaluate(part, bindings, environment)?);
            if let (Expr::Compute(Operator::And, _), Term::FALSE)
            | (Expr::Compute(Operator::Or, _), Term::TRUE) = (expr, value)
            {
                return Ok(Some(value));
            }
            values.push(value);
        }
        match expr {
            Expr::Slot(slot) => Ok(Some(bindings[slot.index()])),
            Expr::Number(value) => Ok(Some(self.terms.number(value.clone()))),
            Expr::Node(head, _) => Ok(Some(self.terms.make(*head, &values))),
            Expr::Compute(operator, _) => self.compute(*operator, &values),
            Expr::Front(..) => {
                let rest =
                    defined!(values.pop().filter(|&rest| self.terms.head(rest) == Head::List));
                values.extend_from_slice(self.terms.children(rest));
                self.meter.charge(values.len() as u64)?;
                Ok(Some(self.terms.make(Head::List, &values)))
            }
            Expr::Call(callee, _) => self.call(*callee, values, environment),
            Expr::Get(..) | Expr::If(_) | Expr::For(_) => Ok(values.pop()),
            Expr::Draw(generator, _) => self.draw(*generator, &values),
            Expr::Range(_) => Ok(self.draw_integer(values[0], values[1])),
        }
    }

    /// The branch of an `if` that its condition picks.
    pub(super) fn branch<'x>(
        &mut self,
        [condition, first, second]: &'x [Expr; 3],
        bindings: &[Term],
        environment: Environment,
    ) -> Run<Option<&'x Expr>> {
        Ok(match self.evaluate(condition, bindings, environment)? {
            Some(Term::TRUE) => Some(first),
            Some(Term::FALSE) => Some(second),
            _ => None,
        })
    }

    pub(crate) fn call(
        &mut self,
        callee: Callee,
        arguments: Children,
        environment: Environment,
    ) -> Run<Option<Term>> {
        let function = match callee {
            Callee::Builtin(builtin) => return self.builtin(builtin, &arguments),
            Callee::Function(function) => function,
        };
        let key = (function, arguments, environment);
        if let Some(&known) = self.calls.get(&key) {
            return Ok(known);
        }
        self.meter.descend()?;
        let earlier = self.witness.as_ref().map(|&(pair, _)| pair);
        let result = self.first_clause(function, &key.1, environment)?;
        self.meter.ascend();
        // A remembered result would hide that an equivalence could not decide, or found a witness.
        if !self.undecided && self.witness.as_ref().map(|&(pair, _)| pair) == earlier {
            self.meter.charge(6 * STORAGE)?;
            self.calls.insert(key, result);
        }
        Ok(result)
    }

    fn first_clause(
        &mut self,
        function: FunctionId,
        arguments: &[Term],
        environment: Environment,
    ) -> Run<Option<Term>> {
        for clause in &self.program.functions[function.index()].clauses {
            self.meter.charge(1)?;
            let Some(bindings) = self.bind(clause, arguments) else { continue };
            match self.conclude(clause, bindings, environment, Demand::First)?.pop() {
                Some(Err(Obstacle::Guard(_))) | None => {}
                Some(outcome) => return Ok(outcome.ok().map(|(result, _)| result)),
            }
        }
        Ok(None)
    }

    pub(super) fn bind(&mut self, case: &Case, arguments: &[Term]) -> Option<Bindings> {
        let mut bindings: Bindings = smallvec![Term::NONE; case.names.len()];
        let mut pairs = case.patterns.iter().zip(arguments);
        pairs
            .all(|(pattern, &argument)| self.matches(pattern, argument, &mut bindings))
            .then_some(bindings)
    }
}
