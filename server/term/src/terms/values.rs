//! Terms that count as numbers.

use dashu_int::IBig;
use dashu_ratio::RBig;
use strat_syntax::Operator;

use super::{Term, Terms};
use crate::Head;

impl Terms<'_> {
    /// The value of a literal, of a division of two, or of the negation of either.
    pub fn value(&self, term: Term) -> Option<RBig> {
        match (self.head(term), self.children(term)) {
            (Head::Operator(Operator::Negate), &[operand]) => {
                self.quotient(operand).map(|value| -value)
            }
            _ => self.quotient(term),
        }
    }

    /// Whether it has a [`value`](Self::value).
    #[inline]
    pub fn is_number(&self, term: Term) -> bool {
        let unsigned = match (self.head(term), self.children(term)) {
            (Head::Operator(Operator::Negate), &[operand]) => operand,
            _ => term,
        };
        match (self.head(unsigned), self.children(unsigned)) {
            (Head::Operator(Operator::Divide), &[above, below]) => {
                self.literal(above).and(self.literal(below)).is_some_and(|below| !below.is_zero())
            }
            (head, _) => matches!(head, Head::Number(_)),
        }
    }

    fn quotient(&self, term: Term) -> Option<RBig> {
        match (self.head(term), self.children(term)) {
            (Head::Operator(Operator::Divide), &[above, below]) => {
                let (above, below) = (self.literal(above)?, self.literal(below)?);
                (!below.is_zero()).then(|| above / below)
            }
            _ => self.literal(term).cloned(),
        }
    }

    pub fn integer(&self, term: Term) -> Option<IBig> {
        let (above, below) = self.value(term)?.into_parts();
        below.is_one().then_some(above)
    }

    /// An integer, or a division in lowest terms.
    pub fn rational(&mut self, value: RBig) -> Term {
        if value.denominator().is_one() {
            return self.number(value);
        }
        let (above, below) = value.into_parts();
        let parts = [self.number(above.into()), self.number(below.into())];
        self.operate(Operator::Divide, &parts)
    }

    /// What `-x` binds `x` to in a negative literal.
    pub fn without_minus(&mut self, term: Term) -> Option<Term> {
        if let Some(small) = self.small(term) {
            return (small < 0).then(|| self.whole(-small));
        }
        let magnitude = -self.literal(term).filter(|&number| *number < RBig::ZERO)?.clone();
        Some(self.number(magnitude))
    }
}
