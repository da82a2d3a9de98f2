//! `sameValue`: both terms are evaluated at the same random points.

use std::f64::consts;

use rustc_hash::FxHashMap;
use strat_syntax::{Arithmetic, Family, Operator, with_stack};
use xxhash_rust::xxh3::xxh3_64;

use super::real::Real;
use crate::Head;
use crate::budget::{Meter, Run};
use crate::dice::Dice;
use crate::elementary::Elementary;
use crate::notation::{Notation, print};
use crate::term::{Term, Terms};

/// With roots or other functions, rounding can hide a difference at a point, so more are tried.
const POINTS: usize = 12;
/// Two different rational functions of degree d agree at one point with a chance of d in 2³⁰.
const POINTS_IF_RATIONAL: usize = 3;

pub(crate) fn same_value(terms: &Terms, meter: &mut Meter, pair: [Term; 2]) -> Run<Option<bool>> {
    if pair.iter().any(|&term| terms.head(term) == Head::List) {
        return same_elements(terms, meter, pair);
    }
    let subterms = terms.subterms(&pair);
    if !subterms.iter().all(|&term| has_meaning(terms, term)) {
        return Ok(None);
    }
    let needs_positive =
        subterms.iter().any(|&term| match (terms.head(term), terms.children(term)) {
            (Head::Operator(Operator::Power), &[_, exponent]) => terms.integer(exponent).is_none(),
            _ => terms.elementary(term).is_some_and(Elementary::needs_positive),
        });
    let is_rational = !needs_positive
        && !subterms.iter().any(|&term| matches!(terms.head(term), Head::Symbol(_)));
    let variables = terms.variables(&pair);
    // The points depend on the terms, so nobody can write a term that fits them.
    let mut dice = Dice::new(pair.iter().fold(0, |seed, &term| {
        seed ^ xxh3_64(print(terms, term, Notation::Text).unwrap_or_default().as_bytes())
    }));
    let needed = if variables.is_empty() {
        1
    } else if is_rational {
        POINTS_IF_RATIONAL
    } else {
        POINTS
    };
    let (mut agreed, mut one_sided) = (0, 0);
    let points = if variables.is_empty() { 1 } else { POINTS };
    for point in 0..points {
        let mut values: FxHashMap<_, _> = variables
            .iter()
            .map(|&variable| (variable, coordinate(&mut dice, point, needs_positive)))
            .collect();
        for &term in &subterms {
            let operands: Option<Vec<_>> =
                terms.children(term).iter().map(|child| values.get(child)).collect();
            if let Some(value) = operands.and_then(|operands| evaluate(terms, term, &operands)) {
                meter.charge(value.cost())?;
                values.insert(term, value);
            }
        }
        match pair.map(|term| values.get(&term)) {
            [Some(left), Some(right)] => match left.equals(right) {
                Some(false) => return Ok(Some(false)),
                Some(true) => agreed += 1,
                None => {}
            },
            [None, _] => {}
            [Some(_), None] => one_sided += 1,
        }
        if agreed == needed {
            return Ok(Some(true));
        }
    }
    Ok(if one_sided == points {
        Some(false)
    } else {
        (agreed >= POINTS_IF_RATIONAL).then_some(true)
    })
}

fn same_elements(terms: &Terms, meter: &mut Meter, pair: [Term; 2]) -> Run<Option<bool>> {
    let [left, right] = pair.map(|list| terms.children(list));
    if terms.head(pair[0]) != terms.head(pair[1]) || left.len() != right.len() {
        return Ok(Some(false));
    }
    let mut decision = Some(true);
    for (&left, &right) in left.iter().zip(right).filter(|(left, right)| left != right) {
        match with_stack(|| same_value(terms, meter, [left, right]))? {
            Some(false) => return Ok(Some(false)),
            same => decision = decision.and(same),
        }
    }
    Ok(decision)
}

/// The first points are fine-grained and of several sizes; the last are whole, for `(-1)^n`.
fn coordinate(dice: &mut Dice, point: usize, is_positive: bool) -> Real {
    let sign = if is_positive || dice.roll() & 1 == 0 { 1 } else { -1 };
    let fine = (1 << 28) + dice.below(1 << 30) as i64;
    match point {
        0..4 => Real::ratio(sign * fine, 1 << 29),
        4..8 => Real::ratio(sign * fine, 1 << [31, 27, 26, 23][point - 4]),
        _ => Real::ratio(sign * (2 + dice.below(12) as i64), 1),
    }
}

/// Whether the top of `term` is arithmetic that `evaluate` knows.
pub(super) fn has_meaning(terms: &Terms, term: Term) -> bool {
    match terms.head(term) {
        Head::Number(_) | Head::Variable(_) => true,
        Head::Operator(operator) => matches!(operator.family(), Family::Arithmetic(_)),
        Head::Symbol(_) => terms.elementary(term).is_some(),
        Head::Bool(_) | Head::List => false,
    }
}

/// The value of `term`, given those of its children. A variable has none.
pub(super) fn evaluate(terms: &Terms, term: Term, operands: &[&Real]) -> Option<Real> {
    if let Some(Family::Arithmetic(operator)) = terms.family(term) {
        let (left, right) = (*operands.first()?, *operands.last()?);
        return match operator {
            Arithmetic::Add => Some(left + right),
            Arithmetic::Subtract => Some(left - right),
            Arithmetic::Multiply => Some(left * right),
            Arithmetic::Divide => Some(left * &right.inverse()?),
            Arithmetic::Negate => Some(-left),
            Arithmetic::Power => left.pow(right),
        };
    }
    let Some(function) = terms.elementary(term) else {
        return terms.literal(term).cloned().map(Real::Exact);
    };
    let operand = operands.first();
    match function {
        Elementary::Pi => Some(Real::near(consts::PI, 0.0)),
        Elementary::E => Some(Real::near(consts::E, 0.0)),
        Elementary::Sqrt => operand?.sqrt(),
        Elementary::Root => operand?.pow(&operands.last()?.inverse()?),
        Elementary::Abs => Some(operand?.abs()),
        Elementary::Sin => operand?.through(f64::sin),
        Elementary::Cos => operand?.through(f64::cos),
        Elementary::Tan => operand?.through(f64::tan),
        Elementary::Exp => operand?.through(f64::exp),
        Elementary::Ln => operand.filter(|operand| !operand.is_zero())?.through(f64::ln),
    }
}
