//! Terms that count as numbers.

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use strat_syntax::{MAX_DIGITS, Operator};

use super::{Term, Terms};
use crate::Head;

/// The bits that `MAX_DIGITS` digits can need: log₂ 10 is just under 3.322.
pub(crate) const MAX_BITS: usize = MAX_DIGITS * 3322 / 1000;

/// The length of the longer of the numerator and the denominator.
pub(crate) fn bits(value: &RBig) -> usize {
    value.numerator().bit_len().max(value.denominator().bit_len())
}

/// The value of digits with at most one point.
pub fn parse_number(digits: &str) -> Option<RBig> {
    let Some((whole, part)) = digits.split_once('.') else {
        return digits.parse::<IBig>().ok().map(RBig::from);
    };
    let scaled = format!("{whole}{part}").parse().ok()?;
    Some(RBig::from_parts(scaled, UBig::from(10u8).pow(part.len())))
}

/// Writes a number whose denominator divides a power of ten.
pub(super) fn decimal(value: &RBig) -> String {
    if value.denominator().is_one() {
        return value.numerator().to_string();
    }
    let places = value.denominator().bit_len();
    let scaled =
        value.numerator().unsigned_abs() * UBig::from(10u8).pow(places) / value.denominator();
    let digits = scaled.to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, part) = digits.split_at(digits.len() - places);
    let sign = if *value < RBig::ZERO { "-" } else { "" };
    format!("{sign}{whole}.{}", part.trim_end_matches('0'))
}

impl Terms<'_> {
    /// The value of a literal, of a division of two, or of the negation of either.
    pub(crate) fn value(&self, term: Term) -> Option<RBig> {
        match (self.head(term), self.children(term)) {
            (Head::Operator(Operator::Negate), &[operand]) => {
                self.quotient(operand).map(|value| -value)
            }
            _ => self.quotient(term),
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

    pub(crate) fn integer(&self, term: Term) -> Option<IBig> {
        let (above, below) = self.value(term)?.into_parts();
        below.is_one().then_some(above)
    }

    /// An integer, or a division in lowest terms.
    pub(crate) fn rational(&mut self, value: RBig) -> Term {
        if value.denominator().is_one() {
            return self.number(value);
        }
        let (above, below) = value.into_parts();
        let parts = [self.number(above.into()), self.number(below.into())];
        self.operate(Operator::Divide, &parts)
    }

    /// What `-x` binds `x` to in a negative literal.
    pub(crate) fn without_minus(&mut self, term: Term) -> Option<Term> {
        let magnitude = -self.literal(term).filter(|&number| *number < RBig::ZERO)?.clone();
        Some(self.number(magnitude))
    }
}
