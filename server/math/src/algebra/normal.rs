//! An expression as a quotient of polynomials. The two are equal wherever the expression has a value.

use dashu_int::IBig;
use dashu_int::ops::RemEuclid;
use dashu_ratio::RBig;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::smallvec;
use strat_syntax::with_stack;

use super::polynomial::Monomial;
use super::{Expr, Node, Operation, Polynomial};
use crate::Algebra;
use crate::effort::{Effort, Stop, Try, require};

/// `below` is monic. Common factors may remain.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Fraction {
    pub above: Polynomial,
    pub below: Polynomial,
}

impl Fraction {
    fn whole(above: Polynomial) -> Self {
        Self { above, below: Polynomial::one() }
    }

    /// Parts over one denominator are added first, so that what cancels never widens the common one.
    fn sum(parts: Vec<Self>, effort: &mut Effort) -> Try<Self> {
        let mut groups = IndexMap::<Polynomial, Polynomial, FxBuildHasher>::default();
        for Self { above, below } in parts {
            let total = groups.entry(below).or_default();
            *total = std::mem::take(total).plus(above);
        }
        let groups = groups.into_iter().filter(|(_, above)| !above.is_zero());
        let mut groups = groups.map(|(below, above)| Self { above, below });
        let first = groups.next().unwrap_or_else(|| Self::whole(Polynomial::default()));
        groups.try_fold(first, |sum, part| sum.plus(part, effort))
    }

    fn plus(self, other: Self, effort: &mut Effort) -> Try<Self> {
        if self.below == other.below {
            return Ok(Self { above: self.above.plus(other.above), below: self.below });
        }
        for (wide, narrow) in [(&self, &other), (&other, &self)] {
            if let Some(factor) = wide.below.divided(&narrow.below, effort)? {
                let above = narrow.above.times(&factor, effort)?.plus(wide.above.clone());
                return Ok(Self { above, below: wide.below.clone() });
            }
        }
        let above =
            self.above.times(&other.below, effort)?.plus(other.above.times(&self.below, effort)?);
        Ok(Self { above, below: self.below.times(&other.below, effort)? })
    }

    fn times(&self, other: &Self, effort: &mut Effort) -> Try<Self> {
        let above = self.above.times(&other.above, effort)?;
        Ok(Self { above, below: self.below.times(&other.below, effort)? })
    }

    fn power(self, count: i32, effort: &mut Effort) -> Try<Self> {
        let Self { above, below } = if count < 0 { self.inverse()? } else { self };
        let count = count.unsigned_abs();
        Ok(Self { above: above.power(count, effort)?, below: below.power(count, effort)? })
    }

    fn inverse(self) -> Try<Self> {
        require(!self.above.is_zero())?;
        let above = self.below.scaled(&(RBig::ONE / self.above.leading()));
        Ok(Self { above, below: self.above.monic() })
    }

    fn negated(self) -> Self {
        Self { above: self.above.scaled(&RBig::NEG_ONE), ..self }
    }
}

impl Algebra<'_> {
    pub(crate) fn fraction(&mut self, expr: Expr) -> Try<Fraction> {
        let fraction = match self.fractions.get(&expr) {
            Some(known) => known.clone(),
            None => {
                let fraction = with_stack(|| self.new_fraction(expr))?;
                self.fractions.insert(expr, fraction.clone());
                fraction
            }
        };
        fraction.above.charge(&mut self.effort)?;
        Ok(fraction)
    }

    fn new_fraction(&mut self, expr: Expr) -> Try<Fraction> {
        let Node { operation, parts } = self.node(expr).clone();
        let mut fractions: Vec<_> =
            parts.iter().map(|&part| self.fraction(part)).collect::<Try<_>>()?;
        let effort = &mut self.effort;
        match operation {
            Operation::Number(number) => Ok(Fraction::whole(Polynomial::constant(number))),
            Operation::Sum => Fraction::sum(fractions, effort),
            Operation::Product => {
                let first = fractions.swap_remove(0);
                fractions.iter().try_fold(first, |product, part| product.times(part, effort))
            }
            Operation::Power(count) => fractions.remove(0).power(count, effort),
            Operation::Sin => self.wave(fractions.remove(0), 0),
            Operation::Cos => self.wave(fractions.remove(0), 1),
            operation => Ok(self.kernel(operation, &fractions)),
        }
    }

    /// Arguments that are the same quotient give the same kernel.
    fn kernel(&mut self, operation: Operation, arguments: &[Fraction]) -> Fraction {
        let mut argument = |Fraction { above, below }: &Fraction| {
            let (above, below) = (self.expr_of(above), self.expr_of(below));
            self.quotient(above, below)
        };
        let parts: Vec<_> = arguments.iter().map(&mut argument).collect();
        Fraction::whole(Polynomial::kernel(self.make(operation, &parts)))
    }

    /// The sine of `angle` and some quarter turns, as a kernel with no quarter turns in it.
    fn wave(&mut self, mut angle: Fraction, turns: u8) -> Try<Fraction> {
        let pi: Monomial = smallvec![(self.make(Operation::Pi, &[]), 1)];
        let mut turns = IBig::from(turns);
        if angle.below == Polynomial::one()
            && let Some(halves) = angle.above.0.get(&pi).map(|times| times * IBig::from(2))
            && halves.denominator().is_one()
        {
            angle.above.0.remove(&pi);
            turns += halves.numerator();
        }
        let turns = u8::try_from(turns.rem_euclid(IBig::from(4))).map_err(|_| Stop::GaveUp)?;
        let (is_sine, is_backward) = (turns % 2 == 0, angle.above.leading() < RBig::ZERO);
        let angle = if is_backward { angle.negated() } else { angle };
        let value = if angle.above.is_zero() {
            Fraction::whole(Polynomial::constant(u8::from(!is_sine).into()))
        } else {
            self.kernel(if is_sine { Operation::Sin } else { Operation::Cos }, &[angle])
        };
        Ok(if (turns >= 2) != (is_sine && is_backward) { value.negated() } else { value })
    }

    pub(crate) fn expr_of(&mut self, polynomial: &Polynomial) -> Expr {
        let mut term = |(monomial, number): (&Monomial, &RBig)| {
            let mut factors = vec![self.number(number.clone())];
            factors
                .extend(monomial.iter().map(|&(kernel, power)| self.power(kernel, power as i32)));
            self.product(&factors)
        };
        let terms: Vec<_> = polynomial.0.iter().map(&mut term).collect();
        self.sum(&terms)
    }

    /// The kernels of `polynomial` that depend on `variable`, the outermost last.
    pub(crate) fn kernels_with(&self, polynomial: &Polynomial, variable: Expr) -> Vec<Expr> {
        polynomial
            .kernels()
            .into_iter()
            .filter(|&kernel| self.depends_on(kernel, variable))
            .collect()
    }

    pub(crate) fn derivative(&mut self, expr: Expr, variable: Expr) -> Try<Expr> {
        let Fraction { above, below } = self.fraction(expr)?;
        let [rise, fall] = [&above, &below].map(|side| with_stack(|| self.slope(side, variable)));
        let [above, below] = [above, below].map(|side| self.expr_of(&side));
        let (first, second) = (self.product(&[rise?, below]), self.product(&[fall?, above]));
        let (difference, square) = (self.difference(first, second), self.power(below, 2));
        Ok(self.quotient(difference, square))
    }

    fn slope(&mut self, polynomial: &Polynomial, variable: Expr) -> Try<Expr> {
        let mut terms = Vec::new();
        for kernel in self.kernels_with(polynomial, variable) {
            polynomial.charge(&mut self.effort)?;
            let outer = self.expr_of(&polynomial.derivative(kernel));
            let inner = self.slope_of_kernel(kernel, variable)?;
            terms.push(self.product(&[outer, inner]));
        }
        Ok(self.sum(&terms))
    }

    fn slope_of_kernel(&mut self, kernel: Expr, variable: Expr) -> Try<Expr> {
        if kernel == variable {
            return Ok(self.number(1));
        }
        let argument = self.argument(kernel);
        let outer = match *self.operation(kernel) {
            Operation::Exp => kernel,
            Operation::Ln => self.power(argument, -1),
            Operation::Abs => self.quotient(kernel, argument),
            Operation::Root(degree) => {
                let below = self.scaled(argument, degree);
                self.quotient(kernel, below)
            }
            Operation::Atan => {
                let square = self.power(argument, 2);
                let below = self.shifted(square, 1);
                self.power(below, -1)
            }
            Operation::Sin => self.make(Operation::Cos, &[argument]),
            Operation::Cos => {
                let sine = self.make(Operation::Sin, &[argument]);
                self.scaled(sine, -1)
            }
            _ => return Err(Stop::GaveUp),
        };
        let inner = self.derivative(argument, variable)?;
        Ok(self.product(&[outer, inner]))
    }
}
