//! Real numbers: exact as long as they are rational, and then with a bound on the rounding error.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use dashu_int::UBig;
use dashu_int::ops::UnsignedAbs;
use dashu_ratio::RBig;

use crate::term::{MAX_BITS, bits, exact_root, power};

/// The relative error of one operation. Arithmetic is good to half an epsilon, and the platform's
/// `sin`, `exp` and `ln` to one or two.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// Errors are estimated to first order only, so a sign is believed at this many times the error.
const MARGIN: f64 = 8.0;
/// A number within its error of zero counts as zero if the error is below this. A sum that cancels
/// leaves far less, and a larger error could hide a difference that a student can write.
const NEGLIGIBLE: f64 = 1e-7;
/// Large numbers have errors above `NEGLIGIBLE`. They are equal if they agree to nine digits.
const RELATIVELY_NEGLIGIBLE: f64 = 1e-9;
/// No rounding leaves an error this small: it comes from a number below the range of floats.
const UNDERFLOW: f64 = 1e-200;

#[derive(Debug, Clone)]
pub(super) enum Real {
    Exact(RBig),
    /// The error is infinite or not a number once nothing is known.
    Near {
        value: f64,
        error: f64,
    },
}

impl Real {
    pub(super) const ZERO: Self = Self::Exact(RBig::ZERO);
    pub(super) const ONE: Self = Self::Exact(RBig::ONE);

    pub(super) fn ratio(above: i64, below: u64) -> Self {
        Self::Exact(RBig::from_parts(above.into(), below.into()))
    }

    pub(super) fn near(value: f64, error: f64) -> Self {
        Self::Near { value, error: error + value.abs() * ROUNDING + f64::MIN_POSITIVE }
    }

    fn exact(value: RBig) -> Self {
        if bits(&value) > MAX_BITS {
            Self::near(value.to_f64().value(), 0.0)
        } else {
            Self::Exact(value)
        }
    }

    fn parts(&self) -> (f64, f64) {
        match self {
            Self::Exact(exact) => {
                let value = exact.to_f64().value();
                // A number too small for a float comes out as zero, and must not pass for an exact one.
                let underflow = if exact.is_zero() { 0.0 } else { f64::MIN_POSITIVE };
                (value, value.abs() * ROUNDING + underflow)
            }
            Self::Near { value, error } => (*value, *error),
        }
    }

    pub(super) fn approximate(&self) -> f64 {
        self.parts().0
    }

    /// The work that an operation on this number is worth.
    pub(super) fn cost(&self) -> u64 {
        let words = if let Self::Exact(value) = self { bits(value) as u64 / 64 } else { 0 };
        40 + 40 * words + words * words
    }

    /// A number within its error of zero counts as zero. `None` if the error is too large for that.
    pub(super) fn sign(&self) -> Option<Ordering> {
        match *self {
            Self::Exact(ref value) => Some(value.cmp(&RBig::ZERO)),
            Self::Near { value, error } if value.abs() > MARGIN * error => value.partial_cmp(&0.0),
            Self::Near { error, .. } => (error < NEGLIGIBLE).then_some(Ordering::Equal),
        }
    }

    /// Like the sign of the difference, but it lets large numbers have large errors.
    pub(super) fn equals(&self, other: &Self) -> Option<bool> {
        let difference = self - other;
        let is_precise = difference.parts().1 < RELATIVELY_NEGLIGIBLE * self.approximate().abs();
        difference.sign().map(Ordering::is_eq).or(is_precise.then_some(true))
    }

    pub(super) fn is_zero(&self) -> bool {
        self.sign() == Some(Ordering::Equal)
    }

    pub(super) fn inverse(&self) -> Option<Self> {
        match self {
            _ if self.is_zero() => None,
            Self::Exact(value) => Some(Self::Exact(RBig::ONE / value)),
            Self::Near { .. } => self.through(f64::recip),
        }
    }

    /// Applies a smooth function, and takes the error from its values at both ends.
    pub(super) fn through(&self, function: impl Fn(f64) -> f64) -> Option<Self> {
        let (value, error) = self.parts();
        let result = function(value);
        let spread =
            (function(value - error) - result).abs() + (function(value + error) - result).abs();
        (!result.is_nan() || !error.is_finite()).then(|| Self::near(result, spread))
    }

    pub(super) fn abs(&self) -> Self {
        if self.approximate() < 0.0 { -self } else { self.clone() }
    }

    /// A negative base has only whole powers and odd roots.
    pub(super) fn pow(&self, exponent: &Self) -> Option<Self> {
        if let (Self::Exact(base), Self::Exact(exponent)) = (self, exponent)
            && let Some(root) = exact_root(base, exponent.denominator())
            && let Ok(raised) = power(&root, exponent.numerator())
        {
            return raised.map(Self::exact);
        }
        let is_odd = |number: &UBig| number % 2u8 == 1;
        match (self.sign(), exponent) {
            // Too small for a float, which is not the same as zero.
            (Some(Ordering::Equal), _) if matches!(self, Self::Near { error, .. } if *error < UNDERFLOW) => {
                Some(Self::near(0.0, f64::INFINITY))
            }
            (Some(Ordering::Equal), _) => (exponent.approximate() > 0.0).then_some(Self::ZERO),
            (Some(Ordering::Less), Self::Exact(ratio)) if is_odd(ratio.denominator()) => {
                let magnitude = (-self).pow(exponent)?;
                Some(if is_odd(&ratio.numerator().unsigned_abs()) {
                    -&magnitude
                } else {
                    magnitude
                })
            }
            (Some(Ordering::Less), _) => None,
            _ => (&self.through(f64::ln)? * exponent).through(f64::exp),
        }
    }

    pub(super) fn sqrt(&self) -> Option<Self> {
        self.pow(&Self::ratio(1, 2))
    }
}

impl Add for &Real {
    type Output = Real;

    fn add(self, other: Self) -> Real {
        if let (Real::Exact(left), Real::Exact(right)) = (self, other) {
            return Real::exact(left + right);
        }
        let ((left, left_error), (right, right_error)) = (self.parts(), other.parts());
        Real::near(left + right, left_error + right_error)
    }
}

impl Mul for &Real {
    type Output = Real;

    fn mul(self, other: Self) -> Real {
        if let (Real::Exact(left), Real::Exact(right)) = (self, other) {
            return Real::exact(left * right);
        }
        let ((left, left_error), (right, right_error)) = (self.parts(), other.parts());
        Real::near(
            left * right,
            left.abs() * right_error + (right.abs() + right_error) * left_error,
        )
    }
}

impl Neg for &Real {
    type Output = Real;

    fn neg(self) -> Real {
        match *self {
            Real::Exact(ref value) => Real::Exact(-value.clone()),
            Real::Near { value, error } => Real::Near { value: -value, error },
        }
    }
}

impl Sub for &Real {
    type Output = Real;

    fn sub(self, other: Self) -> Real {
        self + &-other
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_cancels_is_zero_and_what_a_student_rounds_is_not() {
        let root = Real::ratio(2, 1).sqrt().unwrap();
        assert_eq!((&root * &root).equals(&Real::ratio(2, 1)), Some(true));
        assert_eq!(root.equals(&Real::ratio(141_421_356_237, 100_000_000_000)), Some(false));
    }

    #[test]
    fn a_sign_that_the_error_hides_is_unknown() {
        let huge = &Real::ratio(2, 1).sqrt().unwrap() * &Real::ratio(1_000_000_000_000_000_000, 1);
        assert_eq!((&(&huge + &Real::ONE) - &huge).sign(), None);
        assert_eq!(huge.equals(&huge), Some(true));
    }
}
