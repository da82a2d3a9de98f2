//! The visitor of a search, which says what the search is for, and the positions that it is handed.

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

/// It decides how far a search goes, and which short cuts it takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The next major steps, and the ends before any.
    NextSteps,
    /// The same, and every part that is tried in vain.
    Explanation,
    AllRuns,
    /// Any one complete run, as a trial that skips the cleanup.
    Check,
}

impl Purpose {
    /// Whether the search goes on after a major step.
    pub(super) const fn passes_steps(self) -> bool {
        matches!(self, Self::AllRuns | Self::Check)
    }
}

/// What a search is for: a visitor that hears of its steps, ends and failures.
pub(crate) trait Goal {
    const PURPOSE: Purpose = Purpose::NextSteps;

    fn step(&mut self, _: &mut Machine, _: FoundStep) -> Run<()> {
        Ok(())
    }

    /// Whether, of the steps of one rank at one location, only the first is of interest.
    fn wants_one(&self) -> bool {
        false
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

/// A major step that a search has come to.
#[derive(Clone, Copy)]
pub(crate) struct FoundStep {
    pub node: NodeId,
    pub application: Application,
    /// Its location, in the term that it gives.
    pub at: Cursor,
    pub after: Walker,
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
