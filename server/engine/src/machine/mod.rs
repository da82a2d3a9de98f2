//! The abstract machine that runs a strategy, by the small-step semantics of the paper.
//!
//! `search` is the semantics, with the steps that a student sees. `plan`, `outlook` and
//! `sweeps` only save work, where `short_cuts` lets them. Terms, cursors and stacks are hash-
//! consed, so a position is five words that can be compared and hashed.

mod frontier;
mod goal;
mod interleave;
mod moves;
mod outlook;
mod plan;
mod preference;
mod search;
mod short_cuts;
mod stack;
mod state;
mod sweeps;
mod trace;
mod zipper;

use rustc_hash::FxHashMap;
use strat_term::{Run, STORAGE, Term};

pub(crate) use goal::{Flow, FoundStep, Goal, Position, Purpose, Walker};
pub(crate) use plan::Plan;
pub(crate) use stack::{Join, Stack, Task};
pub use state::{State, Step};
pub use trace::Action;
pub(crate) use trace::Trace;
pub(crate) use zipper::Cursor;
pub use zipper::Location;

use crate::rewrite::{Environment, Rewriter};

pub(crate) struct Machine<'e> {
    pub plan: &'e Plan,
    pub rewriter: Rewriter<'e>,
    pub zipper: zipper::Zipper,
    pub stacks: stack::Stacks,
    pub traces: trace::Traces,
    trails: preference::Trails,
    outlooks: outlook::Outlooks,
    sweeps: sweeps::Sweeps,
    /// `None` while the check is running.
    checks: FxHashMap<search::Question, Option<bool>>,
    spare: Vec<frontier::Frontier>,
    /// How many searches have begun.
    searches: u32,
    /// The body of the traversal that went down last, if its outlooks are remembered.
    last_descent: Option<crate::NodeId>,
}

impl<'e> Machine<'e> {
    pub(crate) fn new(plan: &'e Plan, rewriter: Rewriter<'e>) -> Self {
        Self {
            plan,
            rewriter,
            zipper: zipper::Zipper::new(),
            stacks: stack::Stacks::new(),
            traces: trace::Traces::default(),
            trails: preference::Trails::default(),
            outlooks: outlook::Outlooks::default(),
            sweeps: sweeps::Sweeps::default(),
            checks: FxHashMap::default(),
            spare: Vec::new(),
            searches: 0,
            last_descent: None,
        }
    }

    #[inline]
    pub(crate) fn charge(&mut self, work: u64) -> Run<()> {
        self.rewriter.meter.charge(work)
    }

    /// Makes `problem()` give this term, and forgets what was found for another.
    #[inline]
    pub(crate) fn pose(&mut self, problem: Term) {
        if self.rewriter.pose(problem) {
            self.checks.clear();
            (self.outlooks, self.sweeps, self.last_descent) = Default::default();
        }
    }

    /// The whole term around a focus.
    pub(crate) fn term(&mut self, cursor: Cursor) -> Term {
        self.rewriter.meter.owe(u64::from(self.zipper.depth(cursor)) * STORAGE);
        self.zipper.term(&mut self.rewriter.terms, cursor)
    }

    pub(crate) fn cursor_at(&mut self, term: Term, location: &[u32]) -> Cursor {
        self.rewriter.meter.owe(location.len() as u64 * STORAGE);
        self.zipper.at(&self.rewriter.terms, term, location)
    }

    /// Applies the exercise's `cleanup` to the whole term. The focus keeps its location.
    pub(crate) fn cleaned(&mut self, cursor: Cursor) -> Run<Cursor> {
        let Some(cleanup) = self.plan.cleanup else { return Ok(cursor) };
        let term = self.term(cursor);
        Ok(match self.rewriter.call(cleanup, &[term], Environment::default())? {
            Some(clean) if clean != term => self.cursor_at(clean, &self.zipper.location(cursor)),
            _ => cursor,
        })
    }

    #[inline]
    fn note(&mut self, walker: &mut Walker, action: Action) {
        self.traces.add(&mut walker.trace, action, walker.position.cursor);
    }

    /// Forgets the checks that a halt left unfinished.
    pub(crate) fn recover(&mut self) {
        self.checks.retain(|_, answer| answer.is_some());
        self.rewriter.meter.depth = 0;
        self.rewriter.halted_in = std::mem::take(&mut self.rewriter.unwound);
    }
}
