//! The transcendental functions on balls. Each makes its argument small, sums a power series, and
//! adds what it left out to the radius. `None` means that the argument is too wide or too large.

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};

use super::ball::Ball;

/// Covers the rounding inside one function.
const GUARD_BITS: usize = 24;
/// The powers of two that an argument may reach.
const LARGEST_EXPONENT: i64 = 40;
const LARGEST_ANGLE: i64 = 2048;

impl Ball {
    pub(super) fn pi(precision: usize) -> Option<Self> {
        Some(Self::ONE.atan(precision)?.shifted(2))
    }

    pub(super) fn exp(&self, precision: usize) -> Option<Self> {
        (self.ceiling() <= LARGEST_EXPONENT && self.error() < -2).then_some(())?;
        let halvings = self.halvings(precision);
        let precision = precision + halvings + GUARD_BITS;
        let [even, odd] = self.clone().shifted(-(halvings as i64)).taylor(false, precision);
        let square = |result: Self, _| result.times(&result, precision);
        Some((0..halvings).fold(even.plus(&odd, precision), square))
    }

    /// The cosine and the sine.
    pub(super) fn circle(&self, precision: usize) -> Option<[Self; 2]> {
        (self.ceiling() <= LARGEST_ANGLE).then_some(())?;
        let halvings = self.halvings(precision);
        let precision = precision + 2 * halvings + GUARD_BITS;
        let middle = Self { radius: UBig::ZERO, ..self.clone() }.shifted(-(halvings as i64));
        let doubled = (0..halvings).fold(middle.taylor(true, precision), |[cos, sin], _| {
            let square = sin.times(&sin, precision).shifted(1);
            [Self::ONE.plus(&square.negated(), precision), cos.times(&sin, precision).shifted(1)]
        });
        // Neither function is steeper than 1.
        let widen = |ball: Self| ball.widened(self.error(), precision);
        Some(if self.radius.is_zero() { doubled } else { doubled.map(widen) })
    }

    pub(super) fn ln(&self, precision: usize) -> Option<Self> {
        let roots =
            (self.ceiling().unsigned_abs() + 2).ilog2() as usize + 3 + precision.isqrt() / 6;
        let precision = precision + roots + GUARD_BITS;
        self.sign()?.is_gt().then_some(())?;
        let middle = Self { radius: UBig::ZERO, ..self.clone() };
        let near_one = (0..roots).try_fold(middle.clone(), |ball, _| ball.root(2, precision))?;
        let [above, below] =
            [Self::ONE.negated(), Self::ONE].map(|one| near_one.plus(&one, precision));
        let ratio = above.times(&below.inverse(precision)?, precision);
        let logarithm = ratio.odd_powers(false, precision)?.shifted(roots as i64 + 1);
        // It is steepest at the lower end.
        let slope = Self { middle: &self.middle - &self.radius, ..middle }.inverse(precision)?;
        let spread = Self { middle: IBig::ZERO, ..self.clone() }.times(&slope, precision);
        Some(logarithm.plus(&spread, precision))
    }

    pub(super) fn atan(&self, precision: usize) -> Option<Self> {
        const HALVINGS: i64 = 6;
        let precision = precision + GUARD_BITS;
        let small = (0..HALVINGS).try_fold(self.clone(), |tangent, _| {
            let square = tangent.times(&tangent, precision);
            let secant = Self::ONE.plus(&square, precision).root(2, precision)?;
            Some(tangent.times(&Self::ONE.plus(&secant, precision).inverse(precision)?, precision))
        })?;
        Some(small.odd_powers(true, precision)?.shifted(HALVINGS))
    }

    fn halvings(&self, precision: usize) -> usize {
        (self.ceiling() + precision.isqrt() as i64 / 2 + 2).max(0) as usize
    }

    /// The even and the odd terms of the series of `exp`, for a ball below 1/2.
    fn taylor(&self, alternates: bool, precision: usize) -> [Self; 2] {
        let (mut sums, mut term) = ([Self::ONE, self.clone()], self.clone());
        let negligible = self.ceiling().min(0) - precision as i64;
        for index in 2usize.. {
            term = term.times(self, precision).divided(&index.into(), precision);
            if term.ceiling() < negligible {
                break;
            }
            let is_negative = alternates && index % 4 >= 2;
            let signed = if is_negative { term.clone().negated() } else { term.clone() };
            sums[index % 2] = sums[index % 2].plus(&signed, precision);
        }
        sums.map(|sum| sum.widened(negligible + 1, precision))
    }

    /// `x + x^3/3 + x^5/5 + …`: the series of `atanh` or, if it alternates, of `atan`.
    fn odd_powers(&self, alternates: bool, precision: usize) -> Option<Self> {
        (self.ceiling() < -1).then_some(())?;
        // The series over `x` is summed in fixed point, where each term and the tail are off by under 2 units.
        let (bits, middle) = (precision + 16, Self { radius: UBig::ZERO, ..self.clone() });
        let square =
            Self { middle: self.middle.sqr().into(), exponent: 2 * self.exponent, ..Self::ONE };
        let step = square.in_units(-(bits as i64)).middle.unsigned_abs();
        let (mut sum, mut power, mut count) = (IBig::ONE << bits, step.clone(), 1usize);
        while !power.is_zero() {
            let term = IBig::from(&power / (2 * count + 1));
            sum += if alternates && count % 2 == 1 { -term } else { term };
            (power, count) = ((power * &step) >> bits, count + 1);
        }
        let factor = Self { middle: sum, radius: (2 * count + 2).into(), exponent: -(bits as i64) };
        // Below 1/4 neither function is steeper than 9/8.
        let spread =
            Self { middle: IBig::ZERO, radius: &self.radius * 9u8, exponent: self.exponent - 3 };
        Some(middle.times(&factor, precision).plus(&spread, precision))
    }
}

#[cfg(test)]
mod tests {
    use dashu_ratio::RBig;
    use strat_term::parse_number;

    use super::*;
    use crate::number::Real;

    #[test]
    fn each_function_encloses_its_known_digits_tightly() {
        let number = |text| parse_number(text).unwrap();
        let ball = |text| Ball::around(&number(text), 160);
        let circle = |text| ball(text).circle(160).unwrap();
        for (result, digits) in [
            (Ball::pi(160), "3.141592653589793238462643383279"),
            (ball("1").exp(160), "2.718281828459045235360287471352"),
            (ball("10").ln(160), "2.302585092994045684017991454684"),
            (ball("2").atan(160), "1.107148717794090503017065460178"),
            (Some(circle("1")[0].clone()), "0.540302305868139717400936607442"),
            (Some(circle("1")[1].clone()), "0.841470984807896506652502321630"),
        ] {
            let [low, high] = Real::Near(result.unwrap()).bounds().unwrap();
            let last_place = RBig::from_parts(1.into(), UBig::from(10u8).pow(30));
            assert!(number(digits) <= low && high <= number(digits) + last_place, "{digits}");
        }
    }

    #[test]
    fn a_logarithm_is_undone_by_exp_and_holds_that_of_each_end() {
        let bounds = |ball: Ball| Real::Near(ball).bounds().unwrap();
        for text in ["0.001", "0.97", "1", "1.0000000001", "2", "123456789.5"] {
            let number = parse_number(text).unwrap();
            for bits in [64, 320, 2048] {
                let logarithm = Ball::around(&number, bits).ln(bits).unwrap();
                let [low, high] = bounds(logarithm.exp(bits).unwrap());
                assert!(low <= number && number <= high, "{text}");
                assert!((high - low) * RBig::from(UBig::ONE << (bits - 12)) < number, "{text}");
            }
            let wide = Ball::around(&number, 64).widened(-14, 64);
            let [low, high] = bounds(wide.ln(64).unwrap());
            for end in bounds(wide) {
                let [least, most] = bounds(Ball::around(&end, 200).ln(200).unwrap());
                assert!(low <= least && most <= high, "{text}");
            }
        }
    }
}
