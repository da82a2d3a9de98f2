//! Matching a pattern as it is written.

use strat_syntax::{Operator, with_stack};

use super::{Bindings, Rewriter};
use crate::term::{Children, Term};
use crate::{Head, Pattern};

impl Rewriter<'_> {
    /// A quick look at the head and, if asked, at the heads below it. `false` is certain.
    #[inline]
    pub(super) fn may_match(&self, pattern: &Pattern, term: Term, with_children: bool) -> bool {
        let Pattern::Node(_, parts) = pattern else { return true };
        let children = || parts.iter().zip(self.terms.children(term));
        self.head_fits(pattern, term)
            && (!with_children || children().all(|(part, &child)| self.head_fits(part, child)))
    }

    #[inline]
    fn head_fits(&self, pattern: &Pattern, term: Term) -> bool {
        match (pattern, self.terms.head(term)) {
            (
                Pattern::Node(Head::Operator(Operator::Negate), _) | Pattern::Number(_),
                Head::Number(_),
            ) => true,
            (Pattern::Node(wanted, _), head) => *wanted == head,
            (Pattern::Number(_), _) => false,
            _ => true,
        }
    }

    pub(super) fn matches(
        &mut self,
        pattern: &Pattern,
        term: Term,
        bindings: &mut Bindings,
    ) -> bool {
        match pattern {
            Pattern::Any => true,
            Pattern::Bind(slot) => {
                let bound = &mut bindings[slot.index()];
                if *bound == Term::NONE {
                    *bound = term;
                }
                *bound == term
            }
            Pattern::Number(value) => self.terms.literal(term) == Some(value),
            Pattern::Node(..) | Pattern::Front(..) => {
                self.take_apart(pattern, term).is_some_and(|pieces| {
                    with_stack(|| {
                        pattern
                            .parts()
                            .zip(pieces)
                            .all(|(part, piece)| self.matches(part, piece, bindings))
                    })
                })
            }
        }
    }

    /// The terms for the parts of `pattern` to match, if the top of `term` fits it.
    pub(super) fn take_apart(&mut self, pattern: &Pattern, term: Term) -> Option<Children> {
        let (head, children) = (self.terms.head(term), self.terms.children(term));
        match pattern {
            Pattern::Node(wanted, parts) if *wanted == head && parts.len() == children.len() => {
                Some(Children::from_slice(children))
            }
            Pattern::Node(Head::Operator(Operator::Negate), _) => {
                Some(Children::from_slice(&[self.terms.without_minus(term)?]))
            }
            Pattern::Front(front, _) if head == Head::List => {
                let (front, rest) = children.split_at_checked(front.len())?;
                let (mut pieces, rest) = (Children::from_slice(front), Children::from_slice(rest));
                self.meter.owe(rest.len() as u64);
                pieces.push(self.terms.make(Head::List, &rest));
                Some(pieces)
            }
            _ => None,
        }
    }
}
