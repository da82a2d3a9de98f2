//! The built-in equivalences. Each answers `None` where it cannot decide.

mod polynomial;
mod real;
mod solutions;
mod truth;
mod value;

use std::cmp::Ordering;

use strat_syntax::Operator;

pub(crate) use solutions::same_solutions;
pub(crate) use truth::same_truth_table;
pub(crate) use value::same_value;

/// Whether a comparison holds between two numbers in this order.
pub(crate) fn relates(comparison: Operator, order: Ordering) -> bool {
    match comparison {
        Operator::Equal => order.is_eq(),
        Operator::Less => order.is_lt(),
        Operator::LessEqual => order.is_le(),
        Operator::Greater => order.is_gt(),
        Operator::GreaterEqual => order.is_ge(),
        _ => order.is_ne(),
    }
}

/// A connective, on 64 cases at once. `Not` ignores `right`.
fn connect(connective: Operator, left: u64, right: u64) -> u64 {
    match connective {
        Operator::And => left & right,
        Operator::Or => left | right,
        Operator::Implies => !left | right,
        Operator::Iff => !(left ^ right),
        _ => !left,
    }
}

fn is_connective(operator: Operator) -> bool {
    operator.tightness() <= Operator::Not.tightness()
}
