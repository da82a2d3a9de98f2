//! Matching `modulo sides`: an equation in a rule stands for any comparison, read from either side.

use strat_syntax::{Family, Operator};
use strat_term::Term;

use super::Rewriter;
use crate::{Head, Pattern};

const EQUAL: Head = Head::Operator(Operator::Equal);

/// Which side of the term the left side of the rule stands for.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Left,
    Right,
}

impl Rewriter<'_> {
    /// The equations that `term` can be read as. None, unless `pattern` is an equation.
    pub(super) fn readings(&mut self, pattern: &Pattern, term: Term) -> Vec<(Side, Term)> {
        let (Pattern::Node(EQUAL, _), Some(Family::Comparison(_)), &[left, right]) =
            (pattern, self.terms.family(term), self.terms.children(term))
        else {
            return Vec::new();
        };
        vec![
            (Side::Left, self.terms.make(EQUAL, &[left, right])),
            (Side::Right, self.terms.make(EQUAL, &[right, left])),
        ]
    }

    /// An equation in `result` gets the sign of `term`, and its order of sides.
    pub(super) fn restated(&mut self, side: Side, term: Term, result: Term) -> Term {
        let (EQUAL, &[first, second]) = (self.terms.head(result), self.terms.children(result))
        else {
            return result;
        };
        let sides = match side {
            Side::Left => [first, second],
            Side::Right => [second, first],
        };
        self.terms.make(self.terms.head(term), &sides)
    }
}
