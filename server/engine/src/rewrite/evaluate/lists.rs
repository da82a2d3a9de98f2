//! Comprehensions, and `every` and `some`, which take the elements of one as they come.

use std::ops::ControlFlow::{self, Break, Continue};

use strat_syntax::with_stack;
use strat_term::{Children, Run, STORAGE, Term};

use crate::rewrite::{Bindings, Environment, Rewriter, padded};
use crate::{Expr, Head, Loop};

/// `Break(None)` if something has no value.
type Walked = ControlFlow<Option<Term>>;

impl Rewriter<'_> {
    pub(super) fn collect(
        &mut self,
        list: &Expr,
        bindings: &[Term],
        environment: Environment,
    ) -> Run<Option<Term>> {
        let mut elements = Children::new();
        let walked = self.walk_list(list, bindings, environment, &mut |element| {
            elements.push(element);
            Continue(())
        })?;
        Ok(walked.is_continue().then(|| self.terms.make(Head::List, &elements)))
    }

    /// `neutral` is `true` for `every`, and `false` for `some`.
    pub(super) fn quantify(
        &mut self,
        neutral: bool,
        list: &Expr,
        bindings: &[Term],
        environment: Environment,
    ) -> Run<Option<Term>> {
        let walked = self.walk_list(list, bindings, environment, &mut |element| {
            if element == Term::of(neutral) {
                Continue(())
            } else {
                Break((element == Term::of(!neutral)).then_some(element))
            }
        })?;
        Ok(walked.break_value().unwrap_or(Some(Term::of(neutral))))
    }

    /// The bindings inside a loop, if `element` matches its pattern.
    pub(in crate::rewrite) fn inside(
        &mut self,
        each: &Loop,
        element: Term,
        outer: &[Term],
    ) -> Option<Bindings> {
        let mut inner = padded(&outer[..each.slots.start], each.slots.end);
        self.matches(&each.pattern, element, &mut inner).then_some(inner)
    }

    /// The elements of the value of `list`, if that is a list.
    pub(in crate::rewrite) fn elements(
        &mut self,
        list: &Expr,
        bindings: &[Term],
        environment: Environment,
    ) -> Run<Option<Children>> {
        let value = self
            .evaluate(list, bindings, environment)?
            .filter(|&value| self.terms.head(value) == Head::List);
        let elements = value.map(|value| Children::from_slice(self.terms.children(value)));
        self.meter.charge(elements.as_ref().map_or(0, |all| all.len() as u64 * STORAGE))?;
        Ok(elements)
    }

    fn walk_list(
        &mut self,
        list: &Expr,
        bindings: &[Term],
        environment: Environment,
        visit: &mut dyn FnMut(Term) -> Walked,
    ) -> Run<Walked> {
        macro_rules! or_void {
            ($value:expr) => {
                match $value? {
                    Some(value) => value,
                    None => return Ok(Break(None)),
                }
            };
        }
        self.meter.charge(STORAGE)?;
        match list {
            Expr::If(parts) => {
                let branch = or_void!(self.branch(parts, bindings, environment));
                return with_stack(|| self.walk_list(branch, bindings, environment, visit));
            }
            Expr::For(each) => {
                let elements = or_void!(self.elements(&each.parts[0], bindings, environment));
                let mut inner = padded(&bindings[..each.slots.start], each.slots.end);
                for &element in &elements {
                    inner[each.slots.clone()].fill(Term::NONE);
                    if self.matches(&each.pattern, element, &mut inner)
                        && let stop @ Break(_) = with_stack(|| {
                            self.walk_list(&each.parts[1], &inner, environment, visit)
                        })?
                    {
                        return Ok(stop);
                    }
                }
            }
            Expr::Node(Head::List, parts) => {
                for part in parts.iter() {
                    if let stop @ Break(_) =
                        visit(or_void!(self.evaluate(part, bindings, environment)))
                    {
                        return Ok(stop);
                    }
                }
            }
            _ => {
                return Ok(or_void!(self.elements(list, bindings, environment))
                    .into_iter()
                    .try_for_each(visit));
            }
        }
        Ok(Continue(()))
    }
}
