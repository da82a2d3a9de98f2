//! Matching a pattern as it is written.

use strat_syntax::{Operator, with_stack};
use strat_term::{Children, Term};

use super::Rewriter;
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

    #[inline(always)]
    pub(super) fn head_fits(&self, pattern: &Pattern, term: Term) -> bool {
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

    #[inline(always)]
    pub(super) fn matches(&mut self, pattern: &Pattern, term: Term, bindings: &mut [Term]) -> bool {
        match pattern {
            Pattern::Any => true,
            Pattern::Bind(slot) => {
                let bound = &mut bindings[slot.index()];
                if *bound == Term::NONE {
                    *bound = term;
                }
                *bound == term
            }
            _ => self.head_fits(pattern, term) && self.matches_inside(pattern, term, bindings),
        }
    }

    fn matches_inside(&mut self, pattern: &Pattern, term: Term, bindings: &mut [Term]) -> bool {
        let (head, count) = (self.terms.head(term), self.terms.children(term).len());
        match pattern {
            Pattern::Number(value) => self.terms.literal(term) == Some(value),
            Pattern::Node(wanted, parts) if *wanted == head => {
                parts.len() == count && self.match_children(parts, term, bindings)
            }
            Pattern::Front(front, rest) if head == Head::List && front.len() <= count => {
                self.match_children(front, term, bindings)
                    && (matches!(**rest, Pattern::Any) || {
                        let tail = self.tail(term, front.len());
                        with_stack(|| self.matches(rest, tail, bindings))
                    })
            }
            _ => self.take_apart(pattern, term).is_some_and(|pieces| {
                let mut pairs = pattern.parts().zip(pieces);
                with_stack(|| pairs.all(|(part, piece)| self.matches(part, piece, bindings)))
            }),
        }
    }

    #[inline(always)]
    fn match_children(&mut self, parts: &[Pattern], term: Term, bindings: &mut [Term]) -> bool {
        for (index, part) in parts.iter().enumerate() {
            let child = self.terms.children(term)[index];
            let is_match = match part {
                Pattern::Any | Pattern::Bind(_) => self.matches(part, child, bindings),
                _ => self.head_fits(part, child) && self.matches_deeper(part, child, bindings),
            };
            if !is_match {
                return false;
            }
        }
        true
    }

    #[inline(never)]
    fn matches_deeper(&mut self, pattern: &Pattern, term: Term, bindings: &mut [Term]) -> bool {
        with_stack(|| self.matches_inside(pattern, term, bindings))
    }

    /// A list without its first `count` elements.
    fn tail(&mut self, list: Term, count: usize) -> Term {
        let rest = Children::from_slice(&self.terms.children(list)[count..]);
        self.meter.owe(rest.len() as u64);
        self.terms.make(Head::List, &rest)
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
                let mut pieces = Children::from_slice(children.get(..front.len())?);
                pieces.push(self.tail(term, front.len()));
                Some(pieces)
            }
            _ => None,
        }
    }
}
