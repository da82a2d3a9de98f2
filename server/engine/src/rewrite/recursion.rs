//! The calls that were open when a limit was reached, if they are what ran into it.

use rustc_hash::FxHashMap;
use strat_term::MAX_CALL_DEPTH;

use super::Rewriter;
use super::evaluate::Call;
use crate::{FunctionId, Term};

/// The most calls that are shown.
const MOST_CALLS: usize = 6;

pub(crate) struct Recursion {
    pub function: FunctionId,
    /// From a call of `function`, each with its arguments. Each makes the next.
    pub calls: Vec<(FunctionId, Vec<Term>)>,
    /// A call needs its own value, so no limit would do.
    pub is_endless: bool,
}

/// The first stretch of `calls` that ends with the call that it began with.
fn circle(calls: &[Call]) -> Option<&[Call]> {
    let mut seen = FxHashMap::default();
    let mut places = calls.iter().enumerate();
    places.find_map(|(end, call)| Some(&calls[seen.insert(call, end)?..=end]))
}

/// The first few rounds of the function that fills most of a full stack.
fn spiral(calls: &[Call]) -> Option<&[Call]> {
    let function = calls.get(MAX_CALL_DEPTH as usize / 2)?.0;
    let mut rounds = (0..calls.len()).filter(|&place| calls[place].0 == function);
    Some(&calls[rounds.next()?..=rounds.nth(1)?])
}

impl Rewriter<'_> {
    /// That of the last halt, if it had one.
    pub(crate) fn recursion(&self) -> Option<Recursion> {
        let open: Vec<_> = self.halted_in.iter().rev().copied().collect();
        let circle = circle(&open);
        let calls = circle.or_else(|| spiral(&open))?;
        let with_arguments = |&(function, _, first, others): &Call| {
            let arguments = match self.program.arity(crate::Callee::Function(function)) {
                count @ 0..=2 => [first, others][..count].to_vec(),
                _ => [&[first], self.terms.children(others)].concat(),
            };
            (function, arguments)
        };
        Some(Recursion {
            function: calls[0].0,
            calls: calls.iter().take(MOST_CALLS).map(with_arguments).collect(),
            is_endless: circle.is_some(),
        })
    }
}
