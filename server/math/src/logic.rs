//! What the comparisons and the connectives mean.

use std::cmp::Ordering;

use strat_syntax::{Comparison, Connective};

/// Whether a comparison holds between two numbers in this order.
pub fn relates(comparison: Comparison, order: Ordering) -> bool {
    match comparison {
        Comparison::Equal => order.is_eq(),
        Comparison::NotEqual => order.is_ne(),
        Comparison::Less => order.is_lt(),
        Comparison::LessEqual => order.is_le(),
        Comparison::Greater => order.is_gt(),
        Comparison::GreaterEqual => order.is_ge(),
    }
}

/// A connective, on 64 cases at once. `Not` ignores `right`.
pub fn connect(connective: Connective, left: u64, right: u64) -> u64 {
    match connective {
        Connective::And => left & right,
        Connective::Or => left | right,
        Connective::Implies => !left | right,
        Connective::Iff => !(left ^ right),
        Connective::Not => !left,
    }
}
