//! A real number whose sign is known.

use std::cmp::Ordering;

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::ball::Ball;
use crate::effort::{Try, require};

/// The longest power of two that is written out as a fraction.
const LONGEST_SHIFT: u64 = 1 << 16;

#[derive(Debug, Clone)]
pub(crate) enum Real {
    Exact(RBig),
    /// It does not hold zero.
    Near(Ball),
}

impl Real {
    pub(crate) fn sign(&self) -> Ordering {
        match self {
            Self::Exact(number) => number.numerator().cmp(&IBig::ZERO),
            Self::Near(ball) => ball.middle.cmp(&IBig::ZERO),
        }
    }

    pub(crate) fn exact(&self) -> Option<&RBig> {
        if let Self::Exact(number) = self { Some(number) } else { None }
    }

    /// About the power of two that is its size.
    pub(crate) fn magnitude(&self) -> i64 {
        match self {
            Self::Exact(number) => {
                number.numerator().bit_len() as i64 - number.denominator().bit_len() as i64
            }
            Self::Near(ball) => ball.ceiling(),
        }
    }

    /// Two fractions that it lies between.
    pub(crate) fn bounds(&self) -> Try<[RBig; 2]> {
        match self {
            Self::Exact(number) => Ok([number.clone(), number.clone()]),
            Self::Near(Ball { middle, radius, exponent }) => {
                require(exponent.unsigned_abs() <= LONGEST_SHIFT)?;
                Ok([middle - radius, middle + radius].map(|end| two_to(*exponent) * end))
            }
        }
    }

    /// How many of its leading bits are right.
    pub(super) fn accuracy(&self) -> i64 {
        match self {
            Self::Exact(_) => i64::MAX,
            Self::Near(ball) => ball.ceiling().saturating_sub(ball.error()),
        }
    }

    pub(super) fn ball(&self, precision: usize) -> Ball {
        match self {
            Self::Exact(number) => Ball::around(number, precision),
            Self::Near(ball) => ball.clone(),
        }
    }

    pub(super) fn negated(self) -> Self {
        match self {
            Self::Exact(number) => Self::Exact(-number),
            Self::Near(ball) => Self::Near(ball.negated()),
        }
    }

    pub(super) fn abs(self) -> Self {
        if self.sign().is_lt() { self.negated() } else { self }
    }
}

pub(crate) fn two_to(power: i64) -> RBig {
    let whole = UBig::ONE << power.unsigned_abs() as usize;
    if power < 0 { RBig::from_parts(IBig::ONE, whole) } else { whole.into() }
}
