//! A collapsed part: each complete run of it is one step.
//!
//! The runs are found by a depth-first search over its steps in the order of the hints. So the first
//! is the one that a student would have been led through, and a hint needs no other.

use rustc_hash::FxHashSet;
use strat_syntax::with_stack;
use strat_term::{Run, Term};

use crate::machine::frontier::Frontier;
use crate::machine::{Action, FoundStep, Goal, Machine, Position, Stack, State, Task, Walker};
use crate::rewrite::Application;
use crate::{NodeId, RuleId};

enum Visit {
    Enter(State),
    Leave(State),
}

impl Machine<'_> {
    #[inline(never)]
    pub(super) fn collapse<G: Goal>(
        &mut self,
        node: NodeId,
        (rule, body): (RuleId, NodeId),
        walker: Walker,
        frontier: &mut Frontier,
        goal: &mut G,
    ) -> Run<()> {
        let Position { cursor, environment, stack: outside } = walker.position;
        let stack = self.stacks.push(Task::Run(body), Stack::EMPTY)?;
        let start = Walker::new(Position { cursor, environment, stack }, walker.trace);
        let is_wanted = !goal.ignores(self, self.plan[node].rank, cursor);
        self.rewriter.meter.descend()?;
        let stepless = with_stack(|| self.ends(&[start], false))?;
        let ends = match is_wanted {
            true => with_stack(|| self.ends_of_runs(start, goal.wants_one()))?,
            false => Vec::new(),
        };
        self.rewriter.meter.ascend();
        if ends.is_empty() && stepless.is_empty() {
            goal.blocked(node, walker.position);
        }
        let location = if ends.is_empty() { Vec::new() } else { self.zipper.location(cursor) };
        for end in ends {
            let term = self.term(end.cursor);
            let at = self.cursor_at(term, &location);
            let mut after = Walker { position: Position { stack: outside, ..end }, ..walker };
            self.note(&mut after, Action::Rule(rule));
            let (focus, result) = (cursor.focus, at.focus);
            let application =
                Application { rule, arguments: Term::NONE, focus, environment, result };
            goal.step(self, FoundStep { node, application, at, after })?;
        }
        frontier.waiting.extend(stepless.into_iter().rev().map(|end| {
            let position = Position { stack: outside, ..end.position };
            (None, Walker { position, trace: end.trace, ..walker })
        }));
        Ok(())
    }

    /// Where the runs from `start` end that have a major step. A run comes before its own beginnings.
    fn ends_of_runs(&mut self, start: Walker, only_first: bool) -> Run<Vec<Position>> {
        let start = State::new(start, self.rewriter.problem);
        let (mut seen, mut ends) = (FxHashSet::default(), Vec::new());
        let mut pending = self.visits_after(&start)?;
        while let Some(visit) = pending.pop().filter(|_| !only_first || ends.is_empty()) {
            match visit {
                Visit::Enter(state) if seen.insert(state.positions()) => {
                    let further = self.visits_after(&state)?;
                    pending.extend([Visit::Leave(state)].into_iter().chain(further));
                }
                Visit::Enter(_) => {}
                Visit::Leave(state) => {
                    ends.extend(self.ends(&state.walkers, false)?.iter().map(|end| end.position))
                }
            }
        }
        Ok(ends)
    }

    /// The first hint is the last.
    fn visits_after(&mut self, state: &State) -> Run<Vec<Visit>> {
        let steps = self.all_firsts(state)?.into_iter().rev();
        Ok(steps.map(|step| Visit::Enter(step.state)).collect())
    }
}
