//! The real roots of a polynomial whose coefficients are constants: by formula where there is one.

use std::cmp::Ordering;

use dashu_int::IBig;
use dashu_int::ops::{BitTest, Gcd};
use dashu_ratio::RBig;

use super::Breaks;
use super::isolate::{Isolated, isolate};
use crate::Algebra;
use crate::algebra::{Expr, Point, Polynomial, least_common_multiple};
use crate::effort::{Stop, Try, require};
use crate::number::{Crossing, Height};

impl Algebra<'_> {
    /// The values of `kernel` that make `polynomial` zero, and none if all do.
    pub(super) fn roots(
        &mut self,
        polynomial: &Polynomial,
        kernel: Expr,
        variable: Expr,
    ) -> Try<Vec<Expr>> {
        let mut coefficients = Vec::new();
        for coefficient in polynomial.coefficients(kernel, &mut self.effort)? {
            let coefficient = self.expr_of(&coefficient);
            let Some(value) = self.value(coefficient, &Point::new(), 0)? else {
                return Ok(Vec::new());
            };
            coefficients
                .push(value.exact().map_or(coefficient, |number| self.number(number.clone())));
        }
        self.roots_of(&coefficients, variable)
    }

    fn roots_of(&mut self, coefficients: &[Expr], variable: Expr) -> Try<Vec<Expr>> {
        let zero = self.number(0);
        // A polynomial in `x^step` is solved for that power first.
        let powers = (1..coefficients.len()).filter(|&power| coefficients[power] != zero);
        let step = powers.reduce(|step, power| step.gcd(power)).unwrap_or(1);
        match *coefficients {
            [ref lower @ .., top] if top == zero => {
                let length =
                    lower.iter().rposition(|&each| each != zero).map_or(0, |last| last + 1);
                self.roots_of(&lower[..length], variable)
            }
            [] | [_] => Ok(Vec::new()),
            [constant, ref between @ .., leading] if between.iter().all(|&each| each == zero) => {
                let ratio = self.quotient(constant, leading);
                let power = self.scaled(ratio, -1);
                self.pure_roots(power, between.len() as u32 + 1)
            }
            [c, b, a] => {
                let (square, product) = (self.power(b, 2), self.product(&[a, c]));
                let (product, minus_b) = (self.scaled(product, 4), self.scaled(b, -1));
                let (discriminant, below) = (self.difference(square, product), self.scaled(a, 2));
                let roots = self.pure_roots(discriminant, 2)?.into_iter().map(|root| {
                    let above = self.sum(&[minus_b, root]);
                    self.quotient(above, below)
                });
                Ok(roots.collect())
            }
            _ if step > 1 => {
                let condensed: Vec<_> = coefficients.iter().copied().step_by(step).collect();
                let powers = self.roots_of(&condensed, variable)?.into_iter();
                let roots = powers.map(|power| self.pure_roots(power, step as u32));
                Ok(roots.collect::<Try<Vec<_>>>()?.concat())
            }
            _ => match coefficients
                .iter()
                .map(|&each| self.literal(each).cloned())
                .collect::<Option<Vec<_>>>()
            {
                Some(fractions) => self.algebraic_roots(&fractions, variable),
                None => self.roots_between_turns(coefficients, variable),
            },
        }
    }

    /// The solutions of `x^degree = power`.
    fn pure_roots(&mut self, power: Expr, degree: u32) -> Try<Vec<Expr>> {
        let exponent = self.number(RBig::ONE / RBig::from(degree));
        let sign = if degree == 1 { return Ok(vec![power]) } else { self.constant_sign(power)? };
        let size = self.scaled(power, sign as i8);
        let root = self.raise(size, exponent);
        Ok(match (sign, degree % 2) {
            (Ordering::Equal, _) => vec![self.number(0)],
            (Ordering::Less, 0) => Vec::new(),
            (Ordering::Greater, 0) => vec![root, self.scaled(root, -1)],
            _ => vec![self.scaled(root, sign as i8)],
        })
    }

    fn algebraic_roots(&mut self, fractions: &[RBig], variable: Expr) -> Try<Vec<Expr>> {
        let common = least_common_multiple(fractions.iter().map(|each| each.denominator().clone()));
        let whole = fractions.iter().map(|each| (each * &common).floor()).collect();
        let Isolated { exact, rest, intervals } = isolate(whole, &mut self.effort)?;
        let mut roots: Vec<_> = exact.into_iter().map(|root| self.number(root)).collect();
        let coefficients: Vec<_> = rest.iter().map(|each| self.number(each.clone())).collect();
        if coefficients.len() <= 3 {
            roots.extend(self.roots_of(&coefficients, variable)?);
            return Ok(roots);
        }
        let function = self.horner(&coefficients, variable);
        let leading = rest.last().ok_or(Stop::GaveUp)?;
        let longest = rest.iter().map(IBig::bit_len).max().unwrap_or(0);
        let height = Height { above: longest as f64 + 1.0, below: leading.bit_len() as f64 };
        for ends in intervals {
            let algebraic = Some((rest.len() - 1, height));
            let root =
                self.crossing(Crossing { function, variable, ends: ends.clone(), algebraic })?;
            // The denominator of a rational root divides the leading coefficient.
            let [near, _] = self.bounds(root, longest + 8)?;
            let fraction = RBig::from((near * leading).round()) / leading;
            let is_inside = ends[0] < fraction && fraction < ends[1];
            let fraction = self.number(fraction);
            let sign = self.sign(function, &Point::from([(variable, fraction)]))?;
            roots.push(if is_inside && sign == Some(Ordering::Equal) { fraction } else { root });
        }
        Ok(roots)
    }

    /// Between the roots of its derivative a polynomial rises or falls.
    fn roots_between_turns(&mut self, coefficients: &[Expr], variable: Expr) -> Try<Vec<Expr>> {
        self.effort.charge(100 * coefficients.len() as u64)?;
        let slope =
            coefficients.iter().enumerate().skip(1).map(|(power, &each)| self.scaled(each, power));
        let slope: Vec<_> = slope.collect();
        let points = strat_syntax::with_stack(|| self.roots_of(&slope, variable))?;
        let line = self.arrange(Breaks { points, ..Breaks::default() })?;
        let (function, mut found) = (self.horner(coefficients, variable), Breaks::default());
        self.monotone_zeros(function, function, &line, variable, &mut found)?;
        require(line.is_complete && !found.has_holes)?;
        Ok(found.points)
    }

    fn horner(&mut self, coefficients: &[Expr], variable: Expr) -> Expr {
        let zero = self.number(0);
        coefficients.iter().rfold(zero, |higher, &coefficient| {
            let shifted = self.product(&[higher, variable]);
            self.sum(&[coefficient, shifted])
        })
    }
}
