//! Zeros that repeat: those of sines and cosines of one angle and its multiples.

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;
use dashu_ratio::RBig;

use crate::Algebra;
use crate::algebra::{Expr, Operation, Point, Polynomial, least_common_multiple};
use crate::effort::{Stop, Try, attempt, require};
use crate::line::{Breaks, Cycle};

const HIGHEST_MULTIPLE: u32 = 24;
/// The most times that one cycle may repeat within the period that all share.
const MOST_REPEATS: i32 = 48;

/// The angle `rate * x + phase`.
struct Angle {
    rate: Expr,
    phase: Expr,
}

impl Algebra<'_> {
    /// Adds the places where a sine or cosine has a constant `value`.
    pub(super) fn solve_wave(
        &mut self,
        wave: Expr,
        value: Expr,
        variable: Expr,
        found: &mut Breaks,
    ) -> Try<()> {
        let Angle { rate, phase } = self.angle(wave, variable)?;
        let first = self.arcsine(value);
        if self.sign(first, &Point::new())?.is_none() {
            return Ok(());
        }
        let (half_turn, turn) = (self.pi_times(1, 1), self.pi_times(2, 1));
        let lag = self.pi_times((*self.operation(wave) == Operation::Cos).into(), 2);
        let (phase, period) = (self.sum(&[phase, lag]), self.quotient(turn, rate));
        for angle in [first, self.difference(half_turn, first)] {
            let shifted = self.difference(angle, phase);
            found.cycles.push(Cycle { offset: self.quotient(shifted, rate), period });
        }
        Ok(())
    }

    /// Each sine and cosine is a rational function of the tangent of half the common angle.
    pub(super) fn periodic_zeros(
        &mut self,
        polynomial: &Polynomial,
        variable: Expr,
        found: &mut Breaks,
    ) -> Try<()> {
        let waves = self.kernels_with(polynomial, variable);
        let angles: Vec<_> =
            waves.iter().map(|&wave| self.angle(wave, variable)).collect::<Try<_>>()?;
        let (rate, multiples) =
            self.common_measure(&Vec::from_iter(angles.iter().map(|angle| angle.rate)))?;
        let mut changes = Point::new();
        for ((wave, Angle { phase, .. }), multiple) in waves.into_iter().zip(angles).zip(multiples)
        {
            let [cosine, sine] = self.by_half_tangent(&multiple, variable)?;
            let [cos, sin] = [Operation::Cos, Operation::Sin].map(|wave| self.make(wave, &[phase]));
            let parts = match self.operation(wave) {
                Operation::Sin => [[sine, cos], [cosine, sin]],
                _ => [[cosine, cos], [sine, self.scaled(sin, -1)]],
            };
            let parts = parts.map(|factors| self.product(&factors));
            changes.insert(wave, self.sum(&parts));
        }
        let function = self.expr_of(polynomial);
        let rational = self.substitute(function, &changes)?;
        let mut tangents = Breaks::default();
        self.zeros(rational, variable, &mut tangents)?;
        found.has_holes |= tangents.has_holes;
        let mut angles = vec![self.pi_times(1, 1)];
        for tangent in tangents.points {
            let half = self.make(Operation::Atan, &[tangent]);
            angles.push(self.scaled(half, 2));
        }
        let turn = self.pi_times(2, 1);
        let period = self.quotient(turn, rate);
        found.cycles.extend(
            angles.into_iter().map(|angle| Cycle { offset: self.quotient(angle, rate), period }),
        );
        Ok(())
    }

    /// The cosine and sine of a multiple of an angle: the parts of `(1 + it)^2n / (1 + t^2)^n`.
    fn by_half_tangent(&mut self, multiple: &IBig, tangent: Expr) -> Try<[Expr; 2]> {
        let count = u32::try_from(multiple.unsigned_abs()).map_err(|_| Stop::GaveUp)?;
        require(count <= HIGHEST_MULTIPLE)?;
        let step = Polynomial::kernel(tangent).scaled(&multiple.signum().into());
        let (mut real, mut imaginary) = (Polynomial::one(), Polynomial::default());
        for _ in 0..2 * count {
            let turned =
                (imaginary.times(&step, &mut self.effort)?, real.times(&step, &mut self.effort)?);
            (real, imaginary) = (real.minus(turned.0), imaginary.plus(turned.1));
        }
        let square = self.power(tangent, 2);
        let norm = self.shifted(square, 1);
        let scale = self.power(norm, -(count as i32));
        Ok([real, imaginary].map(|part| {
            let part = self.expr_of(&part);
            self.product(&[part, scale])
        }))
    }

    /// Gives up unless `wave` is a sine or cosine of something linear.
    fn angle(&mut self, wave: Expr, variable: Expr) -> Try<Angle> {
        require(matches!(self.operation(wave), Operation::Sin | Operation::Cos))?;
        let angle = self.fraction(self.argument(wave))?;
        require(self.kernels_with(&angle.below, variable).is_empty())?;
        require(self.kernels_with(&angle.above, variable) == [variable])?;
        let [phase, rate] = &angle.above.coefficients(variable, &mut self.effort)?[..] else {
            return Err(Stop::GaveUp);
        };
        let below = self.expr_of(&angle.below);
        let [phase, rate] = [phase, rate].map(|part| {
            let above = self.expr_of(part);
            self.quotient(above, below)
        });
        require(self.constant_sign(rate)?.is_ne())?;
        Ok(Angle { rate, phase })
    }

    /// The largest constant of which all are whole multiples, and those multiples.
    fn common_measure(&mut self, constants: &[Expr]) -> Try<(Expr, Vec<IBig>)> {
        let mut ratios = Vec::new();
        for &constant in constants {
            let ratio = self.quotient(constant, constants[0]);
            let ratio = self.fraction(ratio)?;
            let ratio = ratio.above.divided(&ratio.below, &mut self.effort)?;
            ratios.push(ratio.and_then(|ratio| ratio.as_constant()).ok_or(Stop::GaveUp)?);
        }
        let parts = least_common_multiple(ratios.iter().map(|ratio| ratio.denominator().clone()));
        let multiples = ratios.iter().map(|ratio| (ratio * &parts).floor()).collect();
        Ok((self.scaled(constants[0], RBig::ONE / parts), multiples))
    }

    /// Writes the cycles out for one common period on either side of zero and of each other break.
    /// Farther away the signs only repeat.
    pub(in crate::line) fn unroll(&mut self, breaks: &mut Breaks) -> Try<()> {
        if breaks.cycles.is_empty() {
            return Ok(());
        }
        let periods: Vec<_> = breaks.cycles.iter().map(|cycle| cycle.period).collect();
        let repeats = attempt(self.common_measure(&periods))?.and_then(|(_, multiples)| {
            let common = least_common_multiple(multiples.iter().map(UnsignedAbs::unsigned_abs));
            let repeats =
                multiples.iter().map(|each| i32::try_from(&common / each.unsigned_abs()).ok());
            repeats
                .map(|count| count.filter(|&count| count <= MOST_REPEATS))
                .collect::<Option<Vec<_>>>()
        });
        breaks.has_holes |= repeats.is_none();
        let mut centres = breaks.points.clone();
        centres.push(self.number(0));
        for (index, &Cycle { offset, period }) in breaks.cycles.iter().enumerate() {
            let reach = repeats.as_ref().map_or(1, |repeats| repeats[index]) + 1;
            for &centre in &centres {
                let distance = self.difference(centre, offset);
                let turns = self.quotient(distance, period);
                let Some(size) = self.value(turns, &Point::new(), 0)? else { continue };
                let [nearest, _] = self.bounds(turns, size.magnitude().max(0) as usize + 8)?;
                for turn in -reach..=reach {
                    let way = self.scaled(period, nearest.round() + turn);
                    breaks.points.push(self.sum(&[offset, way]));
                }
            }
        }
        Ok(())
    }
}
