//! `sameValue`: both terms are evaluated at the same random points.

use std::f64::consts;

use rustc_hash::FxHashMap;
use strat_syntax::{Operator, with_stack};
use xxhash_rust::xxh3::xxh3_64;

use super::real::Real;
use crate::Head;
use crate::budget::{Meter, Run};
use crate::rewrite::Dice;
use crate::term::{Notation, Term, Terms};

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
            (Head::Symbol(name), _) => ["sqrt", "root", "ln", "log"].contains(&terms.text(name)),
            _ => false,
        });
    let is_rational = !needs_positive
        && !subterms.iter().any(|&term| matches!(terms.head(term), Head::Symbol(_)));
    let variables = terms.variables(&pair);
    // The points depend on the terms, so nobody can write a term that fits them.
    let mut dice = Dice::new(pair.iter().fold(0, |seed, &term| {
        seed ^ xxh3_64(terms.print(term, Notation::Text).unwrap_or_default().as_bytes())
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
    match (terms.head(term), terms.children(term).len()) {
        (Head::Number(_) | Head::Variable(_), _) => true,
        (Head::Operator(operator), _) => operator.tightness() >= Operator::Add.tightness(),
        (Head::Symbol(name), count) => matches!(
            (terms.text(name), count),
            ("pi" | "e", 0)
                | ("sqrt" | "abs" | "sin" | "cos" | "tan" | "exp" | "ln", 1)
                | ("root", 2)
        ),
        _ => false,
    }
}

/// The value of `term`, given those of its children. A variable has none.
pub(super) fn evaluate(terms: &Terms, term: Term, operands: &[&Real]) -> Option<Real> {
    match (terms.head(term), operands) {
        (Head::Operator(Operator::Negate), [operand]) => Some(-*operand),
        (Head::Operator(operator), &[left, right]) => match operator {
            Operator::Add => Some(left + right),
            Operator::Subtract => Some(left - right),
            Operator::Multiply => Some(left * right),
            Operator::Divide => Some(left * &right.inverse()?),
            _ => left.pow(right),
        },
        (Head::Symbol(name), _) => match (terms.text(name), operands) {
            ("pi", _) => Some(Real::near(consts::PI, 0.0)),
            ("e", _) => Some(Real::near(consts::E, 0.0)),
            ("sqrt", [operand]) => operand.sqrt(),
            ("root", [operand, degree]) => operand.pow(&degree.inverse()?),
            ("abs", [operand]) => Some(operand.abs()),
            ("sin", [operand]) => operand.through(f64::sin),
            ("cos", [operand]) => operand.through(f64::cos),
            ("tan", [operand]) => operand.through(f64::tan),
            ("exp", [operand]) => operand.through(f64::exp),
            ("ln", [operand]) if !operand.is_zero() => operand.through(f64::ln),
            _ => None,
        },
        _ => terms.literal(term).cloned().map(Real::Exact),
    }
}
