//! `sameSolutions`. A comparison of polynomials changes its truth only at a root, so two formulas
//! are compared at each root and once between every two.

use rustc_hash::FxHashMap;
use strat_syntax::{Arithmetic, Family};

use super::logic::{connect, relates};
use super::polynomial::Polynomial;
use super::real::Real;
use super::value::{evaluate, has_meaning};
use crate::Head;
use crate::budget::{Meter, Run};
use crate::dice::Dice;
use crate::term::{Term, Terms};

/// Roots of higher degrees are found in floats, whose error then swamps the gaps between them.
const HIGHEST_DEGREE: usize = 16;
/// With several variables each is the unknown in turn, this often, and the others get values.
const ROUNDS: usize = 3;

pub(crate) fn same_solutions(
    terms: &Terms,
    meter: &mut Meter,
    pair: [Term; 2],
) -> Run<Option<bool>> {
    if let [left, right] = pair.map(|term| is_formula(terms, term))
        && !(left && right)
    {
        return Ok((left != right).then_some(false));
    }
    let variables = terms.variables(&pair);
    let rounds = if variables.len() > 1 { ROUNDS * variables.len() } else { 1 };
    let (mut dice, mut decision) = (Dice::new(0), Some(true));
    for round in 0..rounds {
        let value = |(index, &variable): (usize, &Term)| {
            let above = if index == round % variables.len() {
                vec![Real::ZERO, Real::ONE]
            } else {
                vec![Real::ratio(dice.below(1 << 16) as i64 * 2 - 65_535, 4099)]
            };
            (variable, Quotient::whole(above))
        };
        let mut line = Line { terms, quotients: variables.iter().enumerate().map(value).collect() };
        let same = line.compare(pair, meter)?;
        match same {
            Some(false) => return Ok(same),
            _ => decision = decision.and(same),
        }
    }
    Ok(decision)
}

fn is_formula(terms: &Terms, term: Term) -> bool {
    match terms.family(term) {
        Some(Family::Connective(_) | Family::Comparison(_)) => true,
        Some(Family::Arithmetic(_)) => false,
        None => matches!(terms.head(term), Head::Bool(_)),
    }
}

/// It has no value where `below` is zero, so common factors stay.
#[derive(Clone)]
struct Quotient {
    above: Polynomial,
    below: Polynomial,
}

impl Quotient {
    fn whole(coefficients: Vec<Real>) -> Self {
        Self { above: Polynomial::new(coefficients), below: Polynomial::new(vec![Real::ONE]) }
    }

    fn constant(&self) -> Option<Real> {
        let is_constant = self.above.degree() + self.below.degree() == 0;
        is_constant
            .then(|| Some(&self.above.at(&Real::ZERO) * &self.below.at(&Real::ZERO).inverse()?))?
    }

    fn plus(&self, other: &Self) -> Self {
        let above = self.above.times(&other.below).plus(&other.above.times(&self.below));
        Self { above, below: self.below.times(&other.below) }
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    fn raised(&self, exponent: i8) -> Option<Self> {
        let count = usize::from(exponent.unsigned_abs());
        (count * self.above.degree().max(self.below.degree()) <= HIGHEST_DEGREE).then_some(())?;
        let raised =
            (0..count).fold(Self::whole(vec![Real::ONE]), |product, _| product.times(self));
        Some(if exponent < 0 { raised.inverse() } else { raised })
    }

    fn times(&self, other: &Self) -> Self {
        Self { above: self.above.times(&other.above), below: self.below.times(&other.below) }
    }

    fn negated(&self) -> Self {
        Self { above: self.above.scaled(&-&Real::ONE), below: self.below.clone() }
    }

    fn inverse(&self) -> Self {
        Self { above: self.below.times(&self.below), below: self.above.times(&self.below) }
    }
}

/// `term`, if its parts do not depend on the unknown.
fn constant(terms: &Terms, term: Term, parts: &[&Quotient]) -> Option<Quotient> {
    let operands: Vec<_> = parts.iter().map(|part| part.constant()).collect::<Option<_>>()?;
    has_meaning(terms, term).then(|| match evaluate(terms, term, &Vec::from_iter(&operands)) {
        Some(value) => Quotient::whole(vec![value]),
        // A constant with no value, such as `sqrt(-1)`, makes its comparison false.
        None => Quotient::whole(Vec::new()).inverse(),
    })
}

/// The terms as functions of one unknown. A comparison has the difference of its sides.
struct Line<'t> {
    terms: &'t Terms<'t>,
    quotients: FxHashMap<Term, Quotient>,
}

impl Line<'_> {
    fn compare(&mut self, pair: [Term; 2], meter: &mut Meter) -> Run<Option<bool>> {
        let terms = self.terms;
        let (mut formulas, mut roots) = (Vec::new(), Vec::new());
        for term in terms.subterms(&pair) {
            let is_formula = is_formula(terms, term);
            formulas.extend(is_formula.then_some(term));
            if matches!(terms.head(term), Head::Variable(_) | Head::Bool(_))
                || matches!(terms.family(term), Some(Family::Connective(_)))
            {
                continue;
            }
            let Some(quotient) = self.quotient(term) else { return Ok(None) };
            meter.charge(quotient.above.cost() + quotient.below.cost())?;
            if is_formula {
                let Some(found) = quotient.above.roots().zip(quotient.below.roots()) else {
                    return Ok(None);
                };
                roots.extend(found.0.into_iter().chain(found.1));
            }
            self.quotients.insert(term, quotient);
        }
        roots.sort_by(|left, right| left.approximate().total_cmp(&right.approximate()));
        let between = roots.windows(2).map(|ends| &(&ends[0] + &ends[1]) * &Real::ratio(1, 2));
        let before = roots.first().map_or(Real::ZERO, |first| &(first - &first.abs()) - &Real::ONE);
        let after = roots.last().map(|last| &(last + &last.abs()) + &Real::ONE);
        let mut decision = Some(true);
        for point in roots.iter().cloned().chain(between).chain([before]).chain(after) {
            meter.charge(formulas.len() as u64 * 8 * point.cost())?;
            match self.agree_at(&point, &formulas, pair) {
                Some(false) => return Ok(Some(false)),
                same => decision = decision.and(same),
            }
        }
        Ok(decision)
    }

    fn quotient(&self, term: Term) -> Option<Quotient> {
        let terms = self.terms;
        let parts: Vec<_> = terms
            .children(term)
            .iter()
            .map(|part| self.quotients.get(part))
            .collect::<Option<_>>()?;
        let sides = || parts.first().copied().zip(parts.last().copied());
        let quotient = match terms.family(term) {
            Some(Family::Comparison(_)) => sides().map(|(left, right)| left.minus(right))?,
            Some(Family::Arithmetic(operator)) => {
                let (left, right) = sides()?;
                match operator {
                    Arithmetic::Add => left.plus(right),
                    Arithmetic::Subtract => left.minus(right),
                    Arithmetic::Multiply => left.times(right),
                    Arithmetic::Divide => left.times(&right.inverse()),
                    Arithmetic::Negate => left.negated(),
                    Arithmetic::Power if left.constant().is_some() => {
                        constant(terms, term, &parts)?
                    }
                    Arithmetic::Power => {
                        left.raised(i8::try_from(terms.integer(terms.children(term)[1])?).ok()?)?
                    }
                }
            }
            Some(Family::Connective(_)) => return None,
            None => constant(terms, term, &parts)?,
        };
        (quotient.above.degree().max(quotient.below.degree()) <= HIGHEST_DEGREE).then_some(quotient)
    }

    fn agree_at(&self, point: &Real, formulas: &[Term], pair: [Term; 2]) -> Option<bool> {
        let mut truths = FxHashMap::<Term, bool>::default();
        for &formula in formulas {
            let truth = match self.terms.family(formula) {
                Some(Family::Connective(connective)) => {
                    let parts = self.terms.children(formula);
                    let (left, right) = (truths.get(parts.first()?)?, truths.get(parts.last()?)?);
                    connect(connective, u64::from(*left), u64::from(*right)) & 1 == 1
                }
                Some(Family::Comparison(comparison)) => {
                    let Quotient { above, below } = self.quotients.get(&formula)?;
                    let (above, below) = (above.at(point).sign()?, below.at(point).sign()?);
                    below.is_ne()
                        && relates(comparison, if below.is_lt() { above.reverse() } else { above })
                }
                Some(Family::Arithmetic(_)) | None => formula == Term::TRUE,
            };
            truths.insert(formula, truth);
        }
        Some(truths.get(&pair[0])? == truths.get(&pair[1])?)
    }
}
