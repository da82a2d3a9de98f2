//! The transcendental functions on balls. Each makes its argument small, sums a power series, and
//! adds what it left out to the radius. `None` means that the argument is too wide or too large.

use dashu_int::UBig;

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
        let roots = (self.ceiling().unsigned_abs() + 2).ilog2() as usize + 5;
        let precision = precision + roots + GUARD_BITS;
        let near_one = (0..roots).try_fold(self.clone(), |ball, _| ball.root(2, precision))?;
        let [above, below] =
            [Self::ONE.negated(), Self::ONE].map(|one| near_one.plus(&one, precision));
        let ratio = above.times(&below.inverse(precision)?, precision);
        Some(ratio.odd_powers(false, precision)?.shifted(roots as i64 + 1))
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
        let square = self.times(self, precision);
        let step = if alternates { square.negated() } else { square };
        let (mut sum, mut power) = (self.clone(), self.clone());
        let negligible = self.ceiling() - precision as i64;
        for index in (3usize..).step_by(2) {
            power = power.times(&step, precision);
            if power.ceiling() < negligible {
                break;
            }
            sum = sum.plus(&power.divided(&index.into(), precision), precision);
        }
        Some(sum.widened(negligible + 1, precision))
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
}
