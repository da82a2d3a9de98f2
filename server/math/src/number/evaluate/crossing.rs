//! A number that has no formula: the place in an interval where a function changes its sign.

use std::cmp::Ordering;

use dashu_int::IBig;
use dashu_int::ops::Abs;
use dashu_ratio::RBig;

use crate::Algebra;
use crate::algebra::{Expr, Operation, Point};
use crate::effort::{Stop, Try};
use crate::number::ball::Ball;
use crate::number::real::{Real, two_to};
use crate::number::zero_test::Height;

#[derive(Clone)]
pub(crate) struct Crossing {
    pub function: Expr,
    pub variable: Expr,
    /// The function has opposite signs at the two. They close in as precision is asked for.
    pub ends: [RBig; 2],
    /// The degree and the height of a root of a polynomial with whole coefficients.
    pub algebraic: Option<(usize, Height)>,
}

impl Algebra<'_> {
    pub(crate) fn crossing(&mut self, mut crossing: Crossing) -> Try<Expr> {
        // Relative precision is out of reach while the interval holds zero.
        self.cut(&mut crossing, RBig::ZERO)?;
        self.crossings.push(crossing);
        Ok(self.make(Operation::Crossing(self.crossings.len() - 1), &[]))
    }

    /// Abbott's quadratic refinement: the secant picks one of ever more slices of the interval.
    pub(super) fn refine(&mut self, index: usize, precision: usize) -> Try<Real> {
        let mut crossing = self.crossings[index].clone();
        let mut stride = 2;
        let real = loop {
            let [low, high] = crossing.ends.clone();
            let width = &high - &low;
            if width.is_zero() {
                break Real::Exact(low);
            }
            let [first, last] = crossing.ends.clone().map(Abs::abs);
            let [near, far, error] =
                [first.clone().min(last.clone()), first.max(last), width.clone()]
                    .map(|size| Real::Exact(size).magnitude());
            let missing = precision as i64 - (far - error);
            if missing <= 0 {
                break Real::Near(Ball::around(&low, precision).widened(error + 1, precision));
            }
            if far - near > 4 && !low.is_zero() && !high.is_zero() {
                self.cut(&mut crossing, two_to((near + far) / 2) * low.sign())?;
                continue;
            }
            stride = stride.min(missing + 1);
            let slice = &width * two_to(-stride);
            let guess = &low + &slice * self.secant(&crossing, stride)?;
            for place in [&guess - &slice, guess + &slice] {
                self.cut(&mut crossing, place)?;
            }
            let [low, high] = &crossing.ends;
            if high - low <= slice * IBig::from(2) {
                stride *= 2;
            } else {
                let middle = (low + high) / IBig::from(2);
                self.cut(&mut crossing, middle)?;
                stride = (stride / 2).max(2);
            }
        };
        self.crossings[index] = crossing;
        Ok(real)
    }

    /// After how many of two to the `stride` slices the secant meets zero.
    fn secant(&mut self, crossing: &Crossing, stride: i64) -> Try<IBig> {
        let precision = stride as usize + 8;
        let mut size = |end: &RBig| -> Try<_> {
            Ok(self.value_beside(crossing, end, precision)?.abs().ball(precision))
        };
        let (first, last) = (size(&crossing.ends[0])?, size(&crossing.ends[1])?);
        let whole = first.plus(&last, precision).inverse(precision).ok_or(Stop::GaveUp)?;
        let slices = first.times(&whole, precision).shifted(stride);
        Ok(if slices.ceiling() < 0 { IBig::ZERO } else { Real::Near(slices).bounds()?[1].round() })
    }

    /// Moves an end to `place`, if that is inside.
    fn cut(&mut self, crossing: &mut Crossing, place: RBig) -> Try<()> {
        let [low, high] = &crossing.ends;
        if *low < place && place < *high {
            match self.value_beside(crossing, &place, 0)?.sign() {
                Ordering::Equal => crossing.ends = [place.clone(), place],
                sign if sign == self.value_beside(crossing, low, 0)?.sign() => {
                    crossing.ends[0] = place
                }
                _ => crossing.ends[1] = place,
            }
        }
        Ok(())
    }

    fn value_beside(&mut self, crossing: &Crossing, place: &RBig, accuracy: usize) -> Try<Real> {
        let point = Point::from([(crossing.variable, self.number(place.clone()))]);
        self.evaluate(crossing.function, &point, accuracy, true)?.ok_or(Stop::GaveUp)
    }
}
