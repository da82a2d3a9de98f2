//! Where a student is, and the steps that lead on from there. As in the subset construction for
//! automata, a state is a set of positions.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};
use strat_term::Term;

use super::goal::{Position, Walker};
use super::stack::Stack;
use super::zipper::Cursor;
use crate::program::{NodeId, RuleId};
use crate::rewrite::Application;

/// A set of positions that share a term, or have similar ones. It is never empty.
#[derive(Debug, Clone)]
pub struct State {
    pub(crate) walkers: SmallVec<[Walker; 1]>,
    /// The term that the student began with. It stays when the strategy starts again.
    pub problem: Term,
    /// The list of `letter = value` that side work has brought in, or `Term::NONE`. It stays too.
    pub(crate) letters: Term,
}

impl State {
    pub(crate) fn new(walker: Walker, problem: Term) -> Self {
        Self { walkers: smallvec![walker], problem, letters: Term::NONE }
    }

    /// The same student's state at other positions, none of which may repeat.
    pub(crate) fn moved(&self, walkers: SmallVec<[Walker; 1]>) -> Self {
        Self { walkers, problem: self.problem, letters: self.letters }
    }

    /// The same, for positions that may repeat.
    pub(crate) fn at(&self, walkers: impl IntoIterator<Item = Walker>) -> Self {
        let mut traces = IndexMap::<_, _, FxBuildHasher>::default();
        for walker in walkers {
            traces.entry(walker.position).or_insert(walker.trace);
        }
        let walkers = traces.into_iter().map(|(position, trace)| Walker::new(position, trace));
        self.moved(walkers.collect())
    }

    pub fn has_letters(&self) -> bool {
        self.letters != Term::NONE
    }

    pub(crate) fn first(&self) -> Position {
        self.walkers[0].position
    }

    pub(crate) fn positions(&self) -> SmallVec<[Position; 1]> {
        self.walkers.iter().map(|walker| walker.position).collect()
    }
}

#[derive(Debug, Clone)]
pub struct Step {
    pub rule: RuleId,
    pub application: Application,
    /// The state after the step.
    pub state: State,
    /// The focus just after the rule.
    pub(crate) cursor: Cursor,
    /// For each way in which the strategy makes the step, its rule's node and what remained.
    pub(crate) ways: SmallVec<[(NodeId, Stack); 1]>,
}

impl Step {
    /// The places in the strategy that make this step.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.ways.iter().map(|&(node, _)| node)
    }
}
