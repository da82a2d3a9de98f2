//! Building terms, and calling functions. A result of `None` means that there is no value.
//!
//! Expressions call functions and generators, whose guards hold expressions again. That recursion
//! is the language's own, and stays within this module.

mod calls;
mod generate;
mod guards;
mod lists;

use strat_syntax::{Operator, with_stack};
use strat_term::{Children, Run, STORAGE, Term, defined};

pub(super) use calls::Call;
pub(super) use generate::Lottery;
pub use guards::FailedPart;
pub(super) use guards::{Demand, Outcome};

use super::{Environment, Rewriter};
use crate::{Builtin, Callee, Domain, Expr, Head, QueryId};

/// Asking how much stack is left costs as much as a small expression, and so few levels need little.
const LEVELS_PER_LOOK: u32 = 8;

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

    #[inline(always)]
    pub(super) fn evaluate(
        &mut self,
        expr: &Expr,
        bindings: &[Term],
        environment: Environment,
    ) -> Run<Option<Term>> {
        match expr {
            Expr::Slot(slot) => Ok(Some(bindings[slot.index()])),
            _ => self.build(expr, bindings, environment),
        }
    }

    fn build(
        &mut self,
        expr: &Expr,
        bindings: &[Term],
        environment: Environment,
    ) -> Run<Option<Term>> {
        self.meter.charge(STORAGE)?;
        match expr {
            Expr::Number(value) => Ok(Some(self.terms.copy_of(value))),
            Expr::Node(Head::Bool(truth), _) => Ok(Some(Term::of(*truth))),
            _ => {
                self.nesting += 1;
                let value = match self.nesting % LEVELS_PER_LOOK {
                    0 => self.build_with_stack(expr, bindings, environment),
                    _ => self.build_compound(expr, bindings, environment),
                };
                self.nesting -= 1;
                value
            }
        }
    }

    #[inline(never)]
    fn build_with_stack(
        &mut self,
        expr: &Expr,
        bindings: &[Term],
        environment: Environment,
    ) -> Run<Option<Term>> {
        with_stack(|| self.build_compound(expr, bindings, environment))
    }

    /// Most expressions have one or two parts, whose values need no list.
    #[inline(always)]
    fn build_compound(
        &mut self,
        expr: &Expr,
        bindings: &[Term],
        environment: Environment,
    ) -> Run<Option<Term>> {
        let (Expr::Node(_, parts) | Expr::Compute(_, parts) | Expr::Call(_, parts)) = expr else {
            return self.build_any(expr, bindings, environment);
        };
        let ([first] | [first, _], false) = (&parts[..], is_lazy(expr)) else {
            return self.build_any(expr, bindings, environment);
        };
        let mut values = [defined!(self.evaluate(first, bindings, environment)?); 2];
        if let (Expr::Compute(Operator::And, _), Term::FALSE)
        | (Expr::Compute(Operator::Or, _), Term::TRUE) = (expr, values[0])
        {
            return Ok(Some(values[0]));
        }
        if let Some(second) = parts.get(1) {
            values[1] = defined!(self.evaluate(second, bindings, environment)?);
        }
        self.combine(expr, &values[..parts.len()], environment)
    }

    #[inline(never)]
    fn build_any(
        &mut self,
        expr: &Expr,
        bindings: &[Term],
        environment: Environment,
    ) -> Run<Option<Term>> {
        match expr {
            Expr::Get(key, default) => {
                return match self.environments.get(environment, *key) {
                    None => self.evaluate(default, bindings, environment),
                    value => Ok(value),
                };
            }
            Expr::If(parts) => {
                let branch = defined!(self.branch(parts, bindings, environment)?);
                return self.evaluate(branch, bindings, environment);
            }
            Expr::For(_) => return self.collect(expr, bindings, environment),
            Expr::Call(Callee::Builtin(Builtin::Defined), parts) => {
                let value = self.evaluate(&parts[0], bindings, environment)?;
                return Ok(Some(Term::of(value.is_some())));
            }
            Expr::Call(callee, list) if is_lazy(expr) => {
                let is_every = *callee == Callee::Builtin(Builtin::Every);
                return self.quantify(is_every, &list[0], bindings, environment);
            }
            _ => {}
        }
        let mut values = Children::new();
        for part in expr.parts() {
            values.push(defined!(self.evaluate(part, bindings, environment)?));
        }
        match expr {
            Expr::Front(..) => {
                let rest =
                    defined!(values.pop().filter(|&rest| self.terms.head(rest) == Head::List));
                values.extend_from_slice(self.terms.children(rest));
                self.meter.charge(values.len() as u64)?;
                Ok(Some(self.terms.make(Head::List, &values)))
            }
            Expr::Draw(generator, _) => self.draw(*generator, &values),
            Expr::Range(_) => Ok(self.draw_integer(values[0], values[1])),
            _ => self.combine(expr, &values, environment),
        }
    }

    /// The value of a term, an operation or a call, from those of its parts.
    #[inline(always)]
    fn combine(
        &mut self,
        expr: &Expr,
        values: &[Term],
        environment: Environment,
    ) -> Run<Option<Term>> {
        match expr {
            Expr::Node(head, _) => Ok(Some(self.terms.make(*head, values))),
            Expr::Compute(operator, _) => self.compute(*operator, values),
            Expr::Call(callee, _) => self.call(*callee, values, environment),
            _ => Ok(None),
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

    #[inline(always)]
    pub(crate) fn call(
        &mut self,
        callee: Callee,
        arguments: &[Term],
        environment: Environment,
    ) -> Run<Option<Term>> {
        match callee {
            Callee::Builtin(builtin) => self.builtin(builtin, arguments),
            Callee::Function(function) => self.call_function(function, arguments, environment),
        }
    }
}

/// Whether it can have a value though its argument has none.
fn is_lazy(expr: &Expr) -> bool {
    matches!(expr, Expr::Call(Callee::Builtin(Builtin::Every | Builtin::Any | Builtin::Defined), _))
}
