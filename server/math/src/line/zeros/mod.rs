//! Solving `f = 0` for one variable, by taking the outermost function apart.

mod periodic;

use dashu_ratio::RBig;
use strat_syntax::with_stack;

use super::Breaks;
use crate::Algebra;
use crate::algebra::{Expr, Operation, Point, Polynomial};
use crate::effort::{Stop, Try, attempt, require};
use crate::number::Crossing;

/// Where a function that cannot be solved is looked at, in quarters on either side of zero.
const SCANNED_QUARTERS: i32 = 48;

impl Algebra<'_> {
    /// Adds the isolated zeros of `function` that are not among its edges.
    pub(super) fn zeros(&mut self, function: Expr, variable: Expr, found: &mut Breaks) -> Try<()> {
        for factor in self.factors([function]) {
            let above = self.fraction(factor)?.above;
            self.polynomial_zeros(above, variable, found)?;
        }
        Ok(())
    }

    fn polynomial_zeros(
        &mut self,
        polynomial: Polynomial,
        variable: Expr,
        found: &mut Breaks,
    ) -> Try<()> {
        self.effort.charge(200)?;
        let (content, rest) = polynomial.without_content();
        let zero = self.number(0);
        for kernel in content {
            if self.depends_on(kernel, variable) {
                with_stack(|| self.solve(kernel, zero, variable, found))?;
            }
        }
        with_stack(|| match self.kernels_with(&rest, variable)[..] {
            [] => Ok(()),
            [kernel] => {
                let values = self.roots(&rest, kernel, variable)?;
                values.into_iter().try_for_each(|value| self.solve(kernel, value, variable, found))
            }
            [.., outermost] => self.mixed_zeros(&rest, outermost, variable, found),
        })
    }

    fn mixed_zeros(
        &mut self,
        polynomial: &Polynomial,
        outermost: Expr,
        variable: Expr,
        found: &mut Breaks,
    ) -> Try<()> {
        if let Some(simpler) = self.without_radical(polynomial, outermost)? {
            return simpler
                .into_iter()
                .try_for_each(|each| self.polynomial_zeros(each, variable, found));
        }
        let function = self.expr_of(polynomial);
        let coefficients = polynomial.coefficients(outermost, &mut self.effort)?;
        // After a division by this, the derivative has fewer terms with the outermost kernel.
        let divisor = match self.operation(outermost) {
            Operation::Exp => coefficients.first(),
            Operation::Ln | Operation::Atan => coefficients.last(),
            Operation::Sin | Operation::Cos => {
                return self.periodic_zeros(polynomial, variable, found);
            }
            Operation::Raise => {
                found.has_holes = true;
                let parts = self.node(outermost).parts.clone();
                let power = self.raise_positive(parts[0], parts[1]);
                let function = self.substitute(function, &Point::from([(outermost, power)]))?;
                return self.zeros(function, variable, found);
            }
            _ => None,
        };
        let kernels = self.kernels_with(polynomial, variable);
        let is_tame = |&inner: &Expr| {
            let is_wild = matches!(
                self.operation(inner),
                Operation::Sin | Operation::Cos | Operation::Opaque(_)
            );
            !is_wild || self.variables(inner).is_empty()
        };
        require(kernels.iter().all(is_tame))?;
        let divisor = self.expr_of(divisor.ok_or(Stop::GaveUp)?);
        let quotient = self.quotient(function, divisor);
        let slope = self.derivative(quotient, variable)?;
        let mut turns = Breaks::default();
        for border in self.edges(&[quotient])?.into_iter().chain([slope]) {
            self.zeros(border, variable, &mut turns)?;
        }
        turns.has_holes |= !turns.cycles.is_empty();
        let line = self.arrange(turns)?;
        found.has_holes |= !line.is_complete;
        for gap in &line.gaps {
            let inside = Point::from([(variable, self.number(gap.simplest()))]);
            found.has_holes |= self.sign(divisor, &inside)?.is_some_and(|sign| sign.is_eq());
        }
        self.monotone_zeros(function, quotient, &line, variable, found)
    }

    /// Adds the places where `kernel` has a constant `value`.
    fn solve(&mut self, kernel: Expr, value: Expr, variable: Expr, found: &mut Breaks) -> Try<()> {
        if kernel == variable {
            found.points.push(value);
            return Ok(());
        }
        let parts = self.node(kernel).parts.clone();
        let targets = match *self.operation(kernel) {
            Operation::Sin | Operation::Cos => {
                return self.solve_wave(kernel, value, variable, found);
            }
            Operation::Raise => {
                // A negative base has powers at whole exponents, which this does not find.
                found.has_holes |=
                    self.depends_on(parts[1], variable) && !self.is_not_negative(parts[0]);
                let power = self.raise_positive(parts[0], parts[1]);
                found.has_holes |= self.literal(parts[1]).is_some();
                return self.solve(power, value, variable, found);
            }
            Operation::Abs => vec![value, self.scaled(value, -1)],
            _ => vec![self.inverse(kernel, value).ok_or(Stop::GaveUp)?],
        };
        for target in targets {
            if self.sign(target, &Point::new())?.is_some() {
                let difference = self.difference(parts[0], target);
                self.zeros(difference, variable, found)?;
            }
        }
        Ok(())
    }

    /// The only argument for which `kernel` can have this value.
    pub(crate) fn inverse(&mut self, kernel: Expr, value: Expr) -> Option<Expr> {
        match *self.operation(kernel) {
            Operation::Root(degree) => Some(self.power(value, degree as i32)),
            Operation::Exp => Some(self.make(Operation::Ln, &[value])),
            Operation::Ln => Some(self.make(Operation::Exp, &[value])),
            Operation::Atan => {
                let [sine, cosine] =
                    [Operation::Sin, Operation::Cos].map(|wave| self.make(wave, &[value]));
                Some(self.quotient(sine, cosine))
            }
            _ => None,
        }
    }

    /// Adds the changes of sign that a coarse look near zero finds. They may serve as witnesses.
    pub(super) fn scan(&mut self, function: Expr, variable: Expr, found: &mut Breaks) -> Try<()> {
        let mut last = None;
        for quarters in -SCANNED_QUARTERS..=SCANNED_QUARTERS {
            let place = RBig::from_parts(quarters.into(), 4u8.into());
            let point = self.number(place.clone());
            let sign = attempt(self.sign(function, &Point::from([(variable, point)])))?.flatten();
            match (last, sign) {
                (_, Some(sign)) if sign.is_eq() => found.points.push(point),
                (Some((before, earlier)), Some(sign)) if earlier == sign.reverse() => {
                    let ends = [before, place.clone()];
                    let crossing =
                        self.crossing(Crossing { function, variable, ends, algebraic: None })?;
                    found.points.push(crossing);
                }
                _ => {}
            }
            last = sign.map(|sign| (place, sign));
        }
        Ok(())
    }
}
