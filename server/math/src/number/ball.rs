//! Ball arithmetic: intervals as a middle and a radius. Each operation gives a ball that holds
//! every true result.

use std::cmp::Ordering;

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// More bits of a radius say nothing.
const RADIUS_BITS: usize = 32;

/// The numbers within `radius` of `middle`, both in units of two to the `exponent`.
#[derive(Debug, Clone)]
pub(crate) struct Ball {
    pub(super) middle: IBig,
    pub(super) radius: UBig,
    pub(super) exponent: i64,
}

impl Ball {
    pub(super) const ONE: Self = Self { middle: IBig::ONE, radius: UBig::ZERO, exponent: 0 };

    pub(super) fn around(number: &RBig, precision: usize) -> Self {
        let whole = Self { middle: number.numerator().clone(), ..Self::ONE }.trimmed(precision);
        if number.denominator().is_one() {
            whole
        } else {
            whole.divided(number.denominator(), precision)
        }
    }

    /// Every number in the ball is smaller than two to this power.
    pub(super) fn ceiling(&self) -> i64 {
        self.exponent + ((&self.middle).unsigned_abs() + &self.radius).bit_len() as i64
    }

    /// The radius is smaller than two to this power.
    pub(super) fn error(&self) -> i64 {
        if self.radius.is_zero() { i64::MIN } else { self.exponent + self.radius.bit_len() as i64 }
    }

    /// `None` if the ball holds zero.
    pub(super) fn sign(&self) -> Option<Ordering> {
        ((&self.middle).unsigned_abs() > self.radius).then(|| self.middle.cmp(&IBig::ZERO))
    }

    fn is_zero(&self) -> bool {
        self.middle.is_zero() && self.radius.is_zero()
    }

    pub(super) fn in_units(&self, exponent: i64) -> Self {
        let shift = usize::try_from(exponent.abs_diff(self.exponent)).unwrap_or(usize::MAX);
        if exponent <= self.exponent {
            Self { middle: &self.middle << shift, radius: &self.radius << shift, exponent }
        } else {
            let shift = shift.min(self.middle.bit_len() + self.radius.bit_len() + 1);
            Self { middle: &self.middle >> shift, radius: (&self.radius >> shift) + 2u8, exponent }
        }
    }

    fn trimmed(self, precision: usize) -> Self {
        let excess = (self.middle.bit_len().saturating_sub(precision))
            .max(self.radius.bit_len().saturating_sub(RADIUS_BITS));
        if excess == 0 { self } else { self.in_units(self.exponent + excess as i64) }
    }

    /// Times two to the `power`.
    pub(super) fn shifted(self, power: i64) -> Self {
        Self { exponent: self.exponent + power, ..self }
    }

    pub(super) fn negated(self) -> Self {
        Self { middle: -self.middle, ..self }
    }

    /// Wider by two to the `power`.
    pub(super) fn widened(&self, power: i64, precision: usize) -> Self {
        self.plus(&Self { middle: IBig::ZERO, radius: UBig::ONE, exponent: power }, precision)
    }

    pub(super) fn plus(&self, other: &Self, precision: usize) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other.clone() } else { self.clone() };
        }
        let finest = self.ceiling().max(other.ceiling()) - precision as i64 - 2;
        let exponent = self.exponent.min(other.exponent).max(finest);
        let (left, right) = (self.in_units(exponent), other.in_units(exponent));
        Self { middle: left.middle + right.middle, radius: left.radius + right.radius, exponent }
            .trimmed(precision)
    }

    pub(super) fn times(&self, other: &Self, precision: usize) -> Self {
        let radius = ((&self.middle).unsigned_abs() + &self.radius) * &other.radius
            + (&other.middle).unsigned_abs() * &self.radius;
        let exponent = self.exponent + other.exponent;
        Self { middle: &self.middle * &other.middle, radius, exponent }.trimmed(precision)
    }

    /// `divisor` is not zero.
    pub(super) fn divided(&self, divisor: &UBig, precision: usize) -> Self {
        let shift = (precision + divisor.bit_len()).saturating_sub(self.middle.bit_len());
        Self {
            middle: (&self.middle << shift) / divisor,
            radius: (&self.radius << shift) / divisor + 2u8,
            exponent: self.exponent - shift as i64,
        }
        .trimmed(precision)
    }

    /// `None` if the ball holds zero.
    pub(super) fn inverse(&self, precision: usize) -> Option<Self> {
        self.sign()?;
        let shift = precision + self.middle.bit_len();
        let middle = (IBig::ONE << shift) / &self.middle;
        let radius = self.error_carried_to(&(&middle).unsigned_abs());
        Some(Self { middle, radius, exponent: -self.exponent - shift as i64 }.trimmed(precision))
    }

    /// `None` unless the ball is positive.
    pub(super) fn root(&self, degree: u32, precision: usize) -> Option<Self> {
        self.sign()?.is_gt().then_some(())?;
        let spare = (precision * degree as usize).saturating_sub(self.middle.bit_len());
        let exponent = (self.exponent - spare as i64).div_euclid(degree.into());
        let shift = (self.exponent - exponent * i64::from(degree)) as usize;
        let middle = ((&self.middle).unsigned_abs() << shift).nth_root(degree as usize);
        let radius = self.error_carried_to(&middle);
        Some(Self { middle: middle.into(), radius, exponent }.trimmed(precision))
    }

    /// The radius of a rounded `result` whose relative error is no more than this ball's.
    fn error_carried_to(&self, result: &UBig) -> UBig {
        (result + 1u8) * &self.radius / ((&self.middle).unsigned_abs() - &self.radius) + 2u8
    }

    pub(super) fn power(&self, count: u64, precision: usize) -> Self {
        (0..u64::BITS - count.leading_zeros()).rev().fold(Self::ONE, |result, bit| {
            let square = result.times(&result, precision);
            if count >> bit & 1 == 1 { square.times(self, precision) } else { square }
        })
    }
}

#[cfg(test)]
mod tests {
    use strat_term::Dice;

    use super::*;
    use crate::number::Real;

    #[test]
    fn a_ball_holds_the_exact_result() {
        let mut dice = Dice::new(1);
        let mut number = || {
            let above = IBig::from(dice.roll() as i64 | 1) << dice.below(90) as usize;
            RBig::from_parts(above, UBig::from(dice.roll() | 1) << dice.below(90) as usize)
        };
        for precision in (8..200).cycle().take(2000) {
            let (a, b) = (number(), number());
            let [x, y] = [&a, &b].map(|number| Ball::around(number, precision));
            let square = x.times(&x, precision);
            for (ball, exact) in [
                (Some(x.plus(&y, precision)), &a + &b),
                (Some(x.times(&y, precision)), &a * &b),
                (Some(x.power(5, precision)), a.pow(5)),
                (x.inverse(precision), RBig::ONE / &a),
                (square.power(3, precision).root(3, precision), &a * &a),
            ] {
                let Some(ball) = ball else { continue };
                let [low, high] = Real::Near(ball).bounds().unwrap();
                assert!(low <= exact && exact <= high, "{a} and {b} in {precision} bits");
            }
        }
    }
}
