//! A point where two terms differ, written as terms.

use dashu_int::UBig;
use dashu_ratio::RBig;
use strat_syntax::Operator;
use strat_term::{Head, Term, Terms, bits};

use super::algebra::{Expr, Operation, Point, Unknown};
use super::effort::{Stop, Try, attempt};
use super::number::Real;
use crate::Algebra;

/// The leading digits shown of a number that has no short exact form.
const DIGITS: usize = 12;
/// The most that are shown to tell two values apart.
const MOST_DIGITS: usize = 768;
const LONGEST_FRACTION: usize = 128;
const LONGEST_FORMULA: usize = 24;

#[derive(Debug, Clone)]
pub struct Witness {
    /// Each variable with its value, in alphabetical order.
    pub at: Vec<(Term, Term)>,
    /// The value or the truth of each term there, if it has one.
    pub values: [Option<Term>; 2],
}

impl Algebra<'_> {
    pub(super) fn coordinates(
        &mut self,
        terms: &mut Terms,
        point: &Point,
    ) -> Try<Vec<(Term, Term)>> {
        let mut at = Vec::new();
        for (&variable, &place) in point {
            if let Operation::Variable(Unknown::Named(name)) = *self.operation(variable) {
                at.push((name, self.coordinate(terms, place)?));
            }
        }
        at.sort_by(|left, right| terms.compare(left.0, right.0));
        Ok(at)
    }

    /// Exact if it has a short formula, since a nearby point may be no witness.
    fn coordinate(&mut self, terms: &mut Terms, place: Expr) -> Try<Term> {
        if let Some(fraction) = self.as_fraction(place, &Point::new())? {
            return Ok(terms.rational(fraction));
        }
        let pi = self.make(Operation::Pi, &[]);
        let half_turns = self.quotient(place, pi);
        let place = match self.as_fraction(half_turns, &Point::new())? {
            Some(fraction) => self.scaled(pi, fraction),
            None => place,
        };
        if self.has_formula(place)? && self.inside(&[place])?.len() <= LONGEST_FORMULA {
            return self.term(terms, place);
        }
        self.shown(terms, place, &Point::new(), DIGITS)?.ok_or(Stop::GaveUp)
    }

    /// With enough digits to differ.
    pub(super) fn values(
        &mut self,
        terms: &mut Terms,
        pair: [Expr; 2],
        point: &Point,
    ) -> Try<[Option<Term>; 2]> {
        let mut digits = DIGITS;
        loop {
            let values = [
                self.shown(terms, pair[0], point, digits)?,
                self.shown(terms, pair[1], point, digits)?,
            ];
            if values[0] != values[1] {
                return Ok(values);
            }
            digits *= 2;
            super::effort::require(digits <= MOST_DIGITS)?;
        }
    }

    fn shown(
        &mut self,
        terms: &mut Terms,
        expr: Expr,
        point: &Point,
        digits: usize,
    ) -> Try<Option<Term>> {
        if let Some(fraction) =
            self.as_fraction(expr, point)?.filter(|each| bits(each) <= LONGEST_FRACTION)
        {
            return Ok(Some(terms.rational(fraction)));
        }
        let Some(value) = self.value(expr, point, 4 * digits)? else { return Ok(None) };
        // log₁₀ 2 is 0.30103.
        let tens = value.magnitude() * 30_103 / 100_000;
        let ten_to = |power: i64| {
            let whole = RBig::from(UBig::from(10u8).pow(power.unsigned_abs() as usize));
            if power < 0 { RBig::ONE / whole } else { whole }
        };
        let [near, _] = value.bounds()?;
        let unit = ten_to(tens - digits as i64);
        let rounded = (near / &unit).round() * unit;
        if tens.unsigned_abs() <= DIGITS as u64 {
            return Ok(Some(terms.number(rounded)));
        }
        let [leading, ten, tens] =
            [rounded / ten_to(tens), 10.into(), tens.into()].map(|each| terms.number(each));
        let scale = terms.operate(Operator::Power, &[ten, tens]);
        Ok(Some(terms.operate(Operator::Multiply, &[leading, scale])))
    }

    /// The value, if it is exact or turns out to be a simple fraction.
    fn as_fraction(&mut self, expr: Expr, point: &Point) -> Try<Option<RBig>> {
        let value = match self.value(expr, point, 48)? {
            Some(Real::Exact(fraction)) => return Ok(Some(fraction)),
            Some(value) if value.magnitude().abs() < 20 => value,
            _ => return Ok(None),
        };
        let [low, high] = value.bounds()?;
        let fraction = RBig::simplest_in(low, high);
        if *fraction.denominator() > UBig::from(1000u16) {
            return Ok(None);
        }
        let guess = self.number(fraction.clone());
        let error = self.difference(expr, guess);
        Ok(attempt(self.sign(error, point))?
            .flatten()
            .filter(|sign| sign.is_eq())
            .map(|_| fraction))
    }

    pub(super) fn term(&mut self, terms: &mut Terms, expr: Expr) -> Try<Term> {
        let node = self.node(expr).clone();
        let mut parts: Vec<_> =
            node.parts.iter().map(|&part| self.term(terms, part)).collect::<Try<_>>()?;
        let name = match node.operation {
            Operation::Number(number) => return Ok(terms.rational(number)),
            Operation::Variable(Unknown::Named(name)) => return Ok(name),
            Operation::Sum => return Ok(terms.chain(Operator::Add, parts)),
            Operation::Product if self.literal(node.parts[0]) == Some(&RBig::NEG_ONE) => {
                let rest = terms.chain(Operator::Multiply, parts.drain(1..));
                return Ok(terms.operate(Operator::Negate, &[rest]));
            }
            Operation::Product => return Ok(terms.chain(Operator::Multiply, parts)),
            Operation::Power(count) => {
                parts.push(terms.number(count.into()));
                return Ok(terms.operate(Operator::Power, &parts));
            }
            Operation::Raise => return Ok(terms.operate(Operator::Power, &parts)),
            Operation::Root(2) => "sqrt",
            Operation::Root(degree) => {
                parts.push(terms.number(degree.into()));
                "root"
            }
            Operation::Pi => "pi",
            Operation::Abs => "abs",
            Operation::Exp => "exp",
            Operation::Ln => "ln",
            Operation::Sin => "sin",
            Operation::Cos => "cos",
            Operation::Atan => "arctan",
            Operation::Crossing(_) | Operation::Variable(_) | Operation::Opaque(_) => {
                return Err(Stop::GaveUp);
            }
        };
        let name = terms.name(name);
        Ok(terms.make(Head::Symbol(name), &parts))
    }
}
