//! What a search is for, and what it hands to its goal.

use strat_term::Run;

use super::preference::Trail;
use super::{Cursor, Machine, Stack, Trace};
use crate::NodeId;
use crate::rewrite::{Application, Environment};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flow {
    Continue,
    Stop,
}

/// What a search is for.
pub(crate) trait Goal {
    /// Whether the search goes on after a major step.
    const PASSES_STEPS: bool = false;
    /// Whether any complete run will do, so that what is known about checks applies.
    const IS_CHECK: bool = false;
    /// Whether to visit the parts that are known to lead nowhere.
    const VISITS_ALL: bool = false;

    /// The major rule at `node` has applied, and led to `walker`.
    fn step(&mut self, _: &mut Machine, _node: NodeId, _: Application, _: Walker) -> Run<()> {
        Ok(())
    }

    /// Nothing remains of the strategy.
    fn end(&mut self, _: &mut Machine, _: Walker) -> Run<Flow> {
        Ok(Flow::Continue)
    }

    /// Whether steps inside `cursor`, of this rank or a later one, are of no interest.
    fn ignores(&mut self, _: &Machine, _rank: u32, _: Cursor) -> bool {
        false
    }

    /// The rule, move or check at `node` does not pass.
    fn blocked(&mut self, _node: NodeId, _: Position) {}
}

/// The open labels are the `Leave` tasks in the stack.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Position {
    pub cursor: Cursor,
    pub environment: Environment,
    pub stack: Stack,
}

/// A position, with how the search got there.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Walker {
    pub position: Position,
    pub trace: Trace,
    pub(super) trail: Trail,
    /// The `atomic`s entered since the last major step. Leaving one of those allows no switch.
    pub(super) fresh_atomics: u32,
}

impl Walker {
    pub(crate) fn new(position: Position, trace: Trace) -> Self {
        Self { position, trace, trail: Trail::default(), fresh_atomics: 0 }
    }
}
