//! Evaluation, again with more precision until every part has a certain sign.

mod crossing;

use std::cmp::Ordering;

use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use strat_syntax::with_stack;
use strat_term::{bits, exact_root};

pub(crate) use crossing::Crossing;

use super::ball::Ball;
use super::real::Real::{self, Exact, Near};
use super::zero_test::{Height, places_for_zero};
use crate::Algebra;
use crate::algebra::{Expr, Operation, Point};
use crate::effort::{Stop, Try, require};

const PRECISIONS: [usize; 6] = [64, 320, 768, 2048, 5120, MOST_PRECISION];
const MOST_PRECISION: usize = 12_288;
/// A power with more bits is not computed exactly.
const LONGEST_POWER: u64 = 1 << 16;
/// Keeps the exponent of a ball far from overflow.
const LARGEST_MAGNITUDE: u64 = 1 << 48;

enum Failure {
    NoValue,
    /// With the places that would show a part to be zero, if that is what is unclear.
    Imprecise(u64),
    Stop(Stop),
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

#[derive(Clone)]
struct Value {
    real: Real,
    height: Option<Height>,
    spread: u64,
}

impl Algebra<'_> {
    /// `None` if `expr` has no value at the point.
    pub(crate) fn sign(&mut self, expr: Expr, point: &Point) -> Try<Option<Ordering>> {
        Ok(self.value(expr, point, 0)?.map(|real| real.sign()))
    }

    /// The value, with at least `accuracy` bits right.
    pub(crate) fn value(
        &mut self,
        expr: Expr,
        point: &Point,
        accuracy: usize,
    ) -> Try<Option<Real>> {
        self.evaluate(expr, point, accuracy, false)
    }

    /// With `rounds_point`, a long fraction in the point is not computed with exactly.
    fn evaluate(
        &mut self,
        expr: Expr,
        point: &Point,
        accuracy: usize,
        rounds_point: bool,
    ) -> Try<Option<Real>> {
        for precision in PRECISIONS.into_iter().filter(|&precision| precision > accuracy) {
            let known = FxHashMap::default();
            match (Evaluation { algebra: self, point, rounds_point, precision, degree: 1.0, known })
                .value(expr)
            {
                Ok(Value { real, .. }) if real.accuracy() >= accuracy as i64 => {
                    return Ok(Some(real));
                }
                Ok(_) => {}
                Err(Failure::NoValue) => return Ok(None),
                // The costly rounds are for a part that they can settle either way.
                Err(Failure::Imprecise(places)) => {
                    require(places < MOST_PRECISION as u64 || precision < PRECISIONS[3])?;
                }
                Err(Failure::Stop(stop)) => return Err(stop),
            }
        }
        Err(Stop::GaveUp)
    }
}

struct Evaluation<'a, 'm> {
    algebra: &'a mut Algebra<'m>,
    point: &'a Point,
    rounds_point: bool,
    precision: usize,
    /// The product of the degrees of the roots so far.
    degree: f64,
    known: FxHashMap<Expr, Value>,
}

impl Evaluation<'_, '_> {
    fn value(&mut self, expr: Expr) -> Result<Value, Failure> {
        if let Some(known) = self.known.get(&expr) {
            return Ok(known.clone());
        }
        let node = self.algebra.node(expr).clone();
        let value = match node.operation {
            Operation::Number(number) => {
                let (height, spread) = (Some(Height::of_fraction(&number)), bits(&number) as u64);
                return Ok(Value { real: Exact(number), height, spread });
            }
            Operation::Variable(_) => {
                let mut value = self.value(*self.point.get(&expr).ok_or(Stop::GaveUp)?)?;
                if self.rounds_point && value.spread > PRECISIONS[1] as u64 {
                    value.real = Near(value.real.ball(self.precision));
                }
                value
            }
            Operation::Crossing(index) => {
                let real = self.algebra.refine(index, self.precision)?;
                let algebraic = self.algebra.crossings[index].algebraic;
                self.degree *= algebraic.map_or(1.0, |(degree, _)| degree as f64);
                let height = algebraic.map(|(_, height)| height);
                self.settled(real, height, height.map_or(0, |height| height.above as u64))?
            }
            operation => {
                let parts = node.parts.iter().map(|&part| with_stack(|| self.value(part)));
                let parts: SmallVec<[Value; 2]> = parts.collect::<Result<_, _>>()?;
                let height = Height::of(&operation, parts.iter().map(|part| part.height));
                let spread = parts.iter().map(|part| part.spread).max().unwrap_or(0);
                let real = self.apply(&operation, parts.into_iter().map(|part| part.real))?;
                self.settled(real, height, spread)?
            }
        };
        self.known.insert(expr, value.clone());
        Ok(value)
    }

    /// A ball around zero becomes zero, or asks for more precision.
    fn settled(&self, real: Real, height: Option<Height>, spread: u64) -> Result<Value, Failure> {
        let real = match real {
            Near(ball) if ball.sign().is_none() => {
                let places = places_for_zero(height, self.degree, spread);
                if ball.ceiling() > -(places as i64) {
                    return Err(Failure::Imprecise(places));
                }
                Exact(RBig::ZERO)
            }
            real => real,
        };
        let magnitude = real.magnitude().unsigned_abs();
        require(magnitude < LARGEST_MAGNITUDE)?;
        let height =
            if let Exact(number) = &real { Some(Height::of_fraction(number)) } else { height };
        Ok(Value { real, height, spread: spread.max(magnitude) })
    }

    fn apply(
        &mut self,
        operation: &Operation,
        mut parts: impl Iterator<Item = Real>,
    ) -> Result<Real, Failure> {
        let Some(first) = parts.next() else {
            require(*operation == Operation::Pi)?;
            return self.series(&Exact(RBig::ONE), |_, precision| Ball::pi(precision));
        };
        let is_zero = first.sign().is_eq();
        match *operation {
            Operation::Sum => parts.try_fold(first, |sum, part| self.sum(sum, part)),
            Operation::Product => {
                parts.try_fold(first, |product, part| self.product(product, part))
            }
            Operation::Power(count) => self.power(first, count),
            Operation::Root(degree) => self.root(first, degree),
            Operation::Raise => self.raise(first, parts.next().ok_or(Stop::GaveUp)?),
            Operation::Abs => Ok(first.abs()),
            Operation::Exp | Operation::Cos if is_zero => Ok(Exact(RBig::ONE)),
            Operation::Sin | Operation::Atan if is_zero => Ok(first),
            Operation::Exp => self.series(&first, Ball::exp),
            Operation::Ln => self.ln(&first),
            Operation::Cos => self.series(&first, |x, bits| x.circle(bits).map(|[cos, _]| cos)),
            Operation::Sin => self.series(&first, |x, bits| x.circle(bits).map(|[_, sin]| sin)),
            Operation::Atan => self.series(&first, Ball::atan),
            Operation::Opaque(_)
            | Operation::Number(_)
            | Operation::Variable(_)
            | Operation::Crossing(_)
            | Operation::Pi => Err(Stop::GaveUp.into()),
        }
    }

    fn charge(&mut self, count: usize, operands: &[&Real]) -> Try<()> {
        let length =
            |real: &&Real| if let Exact(number) = real { bits(number) } else { self.precision };
        let longest = operands.iter().map(length).max().unwrap_or(0);
        self.algebra.effort.arithmetic(count, longest)
    }

    fn sum(&mut self, left: Real, right: Real) -> Result<Real, Failure> {
        self.charge(1, &[&left, &right])?;
        let precision = self.precision;
        Ok(match (left, right) {
            (Exact(left), Exact(right)) => Exact(left + right),
            (left, right) => Near(left.ball(precision).plus(&right.ball(precision), precision)),
        })
    }

    fn product(&mut self, left: Real, right: Real) -> Result<Real, Failure> {
        self.charge(1, &[&left, &right])?;
        let precision = self.precision;
        require((left.magnitude() + right.magnitude()).unsigned_abs() < LARGEST_MAGNITUDE)?;
        Ok(match (left, right) {
            (Exact(left), Exact(right)) => Exact(left * right),
            (Exact(zero), _) | (_, Exact(zero)) if zero.is_zero() => Exact(zero),
            (left, right) => Near(left.ball(precision).times(&right.ball(precision), precision)),
        })
    }

    fn power(&mut self, base: Real, count: i32) -> Result<Real, Failure> {
        let times = u64::from(count.unsigned_abs());
        match &base {
            _ if count == 0 => Ok(Exact(RBig::ONE)),
            Exact(zero) if zero.is_zero() => {
                if count < 0 {
                    Err(Failure::NoValue)
                } else {
                    Ok(base)
                }
            }
            Exact(number) if (bits(number) as u64 - 1) * times <= LONGEST_POWER => {
                self.algebra.effort.arithmetic(1, (bits(number) - 1) * times as usize)?;
                let power = number.pow(times as usize);
                Ok(Exact(if count < 0 { RBig::ONE / power } else { power }))
            }
            _ => {
                let magnitude = (base.magnitude().unsigned_abs() + 2).saturating_mul(times);
                require(magnitude < LARGEST_MAGNITUDE)?;
                self.algebra.effort.arithmetic(2 * times.ilog2() as usize + 2, self.precision)?;
                let power = base.ball(self.precision).power(times, self.precision);
                let power = if count < 0 { power.inverse(self.precision) } else { Some(power) };
                power.map(Near).ok_or(Failure::Imprecise(0))
            }
        }
    }

    fn root(&mut self, radicand: Real, degree: u32) -> Result<Real, Failure> {
        if radicand.sign().is_lt() {
            return match degree % 2 {
                0 => Err(Failure::NoValue),
                _ => Ok(self.root(radicand.negated(), degree)?.negated()),
            };
        }
        self.charge(4, &[&radicand])?;
        if let Exact(number) = &radicand
            && let Some(root) = exact_root(number, &degree.into())
        {
            return Ok(Exact(root));
        }
        self.degree *= f64::from(degree);
        self.algebra.effort.arithmetic(2 * degree as usize, self.precision * degree as usize)?;
        let root = radicand.ball(self.precision).root(degree, self.precision);
        root.map(Near).ok_or(Failure::Imprecise(0))
    }

    fn raise(&mut self, base: Real, exponent: Real) -> Result<Real, Failure> {
        if base.sign().is_eq() {
            return if exponent.sign().is_gt() { Ok(base) } else { Err(Failure::NoValue) };
        }
        if let Exact(count) = &exponent
            && count.denominator().is_one()
            && let Ok(count) = i32::try_from(count.numerator())
        {
            return self.power(base, count);
        }
        let is_negative = base.sign().is_lt() && is_odd(&exponent)?;
        let logarithm = self.ln(&base.abs())?;
        let size = match self.product(logarithm, exponent)? {
            Exact(_) => Exact(RBig::ONE),
            product => self.series(&product, Ball::exp)?,
        };
        Ok(if is_negative { size.negated() } else { size })
    }

    fn ln(&mut self, argument: &Real) -> Result<Real, Failure> {
        match argument {
            _ if argument.sign().is_le() => Err(Failure::NoValue),
            Exact(one) if one.is_one() => Ok(Exact(RBig::ZERO)),
            Exact(number) => {
                let key = (number.clone(), self.precision);
                if let Some(known) = self.algebra.logarithms.get(&key) {
                    return Ok(known.clone());
                }
                let logarithm = self.series(argument, Ball::ln)?;
                self.algebra.logarithms.insert(key, logarithm.clone());
                Ok(logarithm)
            }
            Near(_) => self.series(argument, Ball::ln),
        }
    }

    fn series(
        &mut self,
        argument: &Real,
        function: fn(&Ball, usize) -> Option<Ball>,
    ) -> Result<Real, Failure> {
        let terms = 30 + self.precision / 4 + argument.magnitude().clamp(0, 2048) as usize;
        self.algebra.effort.arithmetic(terms, self.precision)?;
        let result = function(&argument.ball(self.precision), self.precision);
        result.map(Near).ok_or(Failure::Imprecise(u64::MAX))
    }
}

/// Whether the exponent of a negative number is odd. Books differ on one such as 1/3.
fn is_odd(exponent: &Real) -> Result<bool, Failure> {
    let [low, high] = exponent.bounds()?;
    match exponent {
        Exact(count) if count.denominator().is_one() => Ok(count.numerator() % 2 != 0),
        Exact(count) if count.denominator() % 2u8 == 1 => Err(Stop::GaveUp.into()),
        Near(_) if low.ceil() <= high.floor() => Err(Stop::GaveUp.into()),
        _ => Err(Failure::NoValue),
    }
}
