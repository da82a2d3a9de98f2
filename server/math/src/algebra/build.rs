//! Constructors. They compute with numbers, and never change where an expression has a value.

use dashu_ratio::RBig;
use smallvec::SmallVec;
use strat_term::{bits, exact_root};

use super::{Expr, Node, Operation};
use crate::Algebra;

/// Longer results are left to evaluation, which is charged.
const LONGEST_FOLD: usize = 1 << 14;
/// A fraction with a larger denominator, as an exponent, is not read as a root.
const HIGHEST_ROOT: u32 = 64;

impl Algebra<'_> {
    pub(crate) fn number(&mut self, number: impl Into<RBig>) -> Expr {
        self.make(Operation::Number(number.into()), &[])
    }

    pub(crate) fn pi_times(&mut self, above: i32, below: u32) -> Expr {
        let pi = self.make(Operation::Pi, &[]);
        self.scaled(pi, RBig::from_parts(above.into(), below.into()))
    }

    pub(crate) fn sum(&mut self, parts: &[Expr]) -> Expr {
        let (total, rest) = self.fold(parts, RBig::ZERO, |total, number| total + number);
        let is_needed = !total.is_zero() || rest.is_empty();
        self.join(Operation::Sum, is_needed.then_some(total), rest)
    }

    pub(crate) fn product(&mut self, parts: &[Expr]) -> Expr {
        let (total, mut rest) = self.fold(parts, RBig::ONE, |total, number| total * number);
        if total.is_zero() {
            rest.retain(|part| !self.is_total(*part));
        }
        let is_needed = !total.is_one() || rest.is_empty();
        self.join(Operation::Product, is_needed.then_some(total), rest)
    }

    /// The numbers among `parts` as one, and the other parts.
    fn fold(
        &self,
        parts: &[Expr],
        mut total: RBig,
        combine: fn(RBig, &RBig) -> RBig,
    ) -> (RBig, SmallVec<[Expr; 4]>) {
        let mut rest = SmallVec::new();
        for &part in parts {
            match self.literal(part).filter(|_| bits(&total) <= LONGEST_FOLD) {
                Some(number) => total = combine(total, number),
                None => rest.push(part),
            }
        }
        (total, rest)
    }

    fn join(
        &mut self,
        operation: Operation,
        number: Option<RBig>,
        mut parts: SmallVec<[Expr; 4]>,
    ) -> Expr {
        parts.insert_many(0, number.map(|number| self.number(number)));
        if let [only] = parts[..] { only } else { self.make(operation, &parts) }
    }

    pub(crate) fn scaled(&mut self, expr: Expr, factor: impl Into<RBig>) -> Expr {
        let mut factors = vec![self.number(factor)];
        match self.node(expr) {
            Node { operation: Operation::Product, parts } => factors.extend(parts),
            _ => factors.push(expr),
        }
        self.product(&factors)
    }

    pub(crate) fn shifted(&mut self, expr: Expr, offset: i32) -> Expr {
        let offset = self.number(offset);
        self.sum(&[offset, expr])
    }

    pub(crate) fn difference(&mut self, left: Expr, right: Expr) -> Expr {
        let negated = self.scaled(right, -1);
        self.sum(&[left, negated])
    }

    pub(crate) fn quotient(&mut self, above: Expr, below: Expr) -> Expr {
        let inverse = self.power(below, -1);
        self.product(&[above, inverse])
    }

    pub(crate) fn power(&mut self, base: Expr, count: i32) -> Expr {
        let times = count.unsigned_abs() as usize;
        let is_short = |number: &&RBig| bits(number).saturating_mul(times) <= LONGEST_FOLD;
        match self.literal(base).filter(is_short) {
            _ if count == 1 => base,
            Some(number) if count >= 0 => self.number(number.pow(times)),
            Some(number) if !number.is_zero() => self.number(RBig::ONE / number.pow(times)),
            _ => self.make(Operation::Power(count), &[base]),
        }
    }

    pub(crate) fn root(&mut self, radicand: Expr, degree: u32) -> Expr {
        match self.literal(radicand).and_then(|number| exact_root(number, &degree.into())) {
            _ if degree == 1 => radicand,
            Some(root) => self.number(root),
            None => self.make(Operation::Root(degree), &[radicand]),
        }
    }

    pub(crate) fn raise(&mut self, base: Expr, exponent: Expr) -> Expr {
        if *self.operation(base) == Operation::Exp {
            let product = self.product(&[self.argument(base), exponent]);
            return self.make(Operation::Exp, &[product]);
        }
        if let Some(number) = self.literal(exponent)
            && let Ok(count) = i32::try_from(number.numerator())
            && let Ok(degree @ ..=HIGHEST_ROOT) = u32::try_from(number.denominator())
        {
            let root = self.root(base, degree);
            return self.power(root, count);
        }
        if self.is_positive(base) {
            self.raise_positive(base, exponent)
        } else {
            self.make(Operation::Raise, &[base, exponent])
        }
    }

    /// The power where its base is positive.
    pub(crate) fn raise_positive(&mut self, base: Expr, exponent: Expr) -> Expr {
        let logarithm = self.make(Operation::Ln, &[base]);
        let product = self.product(&[exponent, logarithm]);
        self.make(Operation::Exp, &[product])
    }

    pub(crate) fn arcsine(&mut self, sine: Expr) -> Expr {
        let (one, square) = (self.number(1), self.power(sine, 2));
        let radicand = self.difference(one, square);
        let cosine = self.root(radicand, 2);
        let below = self.shifted(cosine, 1);
        let tangent = self.quotient(sine, below);
        let half_angle = self.make(Operation::Atan, &[tangent]);
        self.scaled(half_angle, 2)
    }
}
