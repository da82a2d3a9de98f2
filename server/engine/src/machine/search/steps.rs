//! From small steps to the big steps that a student sees: found, sorted and merged. The search for
//! one hint is a branch and bound on the order of the rules.

use std::cmp::Ordering;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};
use strat_term::{Halt, MAX_PENDING, Run, STORAGE, Term};

use crate::machine::{
    Cursor, Flow, FoundStep, Goal, Machine, Position, Purpose, Stack, State, Step, Task, Trace,
    Walker,
};

/// Collects the ways to take a step: all, or only those that can be the first in order.
struct Firsts {
    only_best: bool,
    ways: SmallVec<[FoundStep; 2]>,
    /// The ancestry of the best so far, from the root down; filled in when it is needed.
    best_path: Vec<Cursor>,
}

impl Firsts {
    /// Compares a rank and a location with the best so far.
    fn compare(&mut self, machine: &Machine, rank: u32, cursor: Cursor) -> Ordering {
        let Some(best) = self.ways.first().filter(|_| self.only_best) else {
            return Ordering::Equal;
        };
        let best_rank = machine.plan[best.node].rank;
        if rank != best_rank {
            return rank.cmp(&best_rank);
        }
        if self.best_path.is_empty() {
            self.best_path.extend(machine.zipper.ancestry(best.at));
            self.best_path.reverse();
        }
        let depth = machine.zipper.depth(cursor) as usize;
        let mut order = depth.cmp(&self.best_path.len());
        // The difference nearest the root decides, and above a shared parent there is none.
        for (own, level) in machine.zipper.ancestry(cursor).zip((0..depth).rev()) {
            let Some(&theirs) = self.best_path.get(level) else { continue };
            if own.shares_place(theirs) {
                break;
            }
            order = own.index.cmp(&theirs.index).then(order);
        }
        order
    }
}

impl Goal for Firsts {
    fn step(&mut self, machine: &mut Machine, step: FoundStep) -> Run<()> {
        if self.compare(machine, machine.plan[step.node].rank, step.at).is_lt() {
            self.ways.clear();
            self.best_path.clear();
        }
        self.ways.push(step);
        if self.ways.len() > MAX_PENDING as usize { Err(Halt::Pending) } else { Ok(()) }
    }

    fn wants_one(&self) -> bool {
        self.only_best
    }

    fn ignores(&mut self, machine: &Machine, rank: u32, cursor: Cursor) -> bool {
        self.compare(machine, rank, cursor).is_gt()
    }
}

/// Collects the ends that minor rules alone lead to.
struct Ends {
    ends: Vec<Walker>,
    only_first: bool,
}

impl Goal for Ends {
    fn end(&mut self, _: &mut Machine, walker: Walker) -> Run<Flow> {
        self.ends.push(walker);
        Ok(if self.only_first { Flow::Stop } else { Flow::Continue })
    }

    fn ignores(&mut self, _: &Machine, _: u32, _: Cursor) -> bool {
        true
    }
}

/// Collects the terms of all complete runs.
struct Finals(IndexSet<Term, FxBuildHasher>);

impl Goal for Finals {
    const PURPOSE: Purpose = Purpose::AllRuns;

    fn end(&mut self, machine: &mut Machine, walker: Walker) -> Run<Flow> {
        self.0.insert(machine.term(walker.position.cursor));
        Ok(Flow::Continue)
    }
}

impl Machine<'_> {
    /// The state in which the strategy begins on a new problem.
    pub(crate) fn start(&mut self, term: Term) -> Run<State> {
        self.start_with(term, term)
    }

    /// The state in which the strategy begins on `term`, for a student who began with `problem`.
    pub(crate) fn start_with(&mut self, term: Term, problem: Term) -> Run<State> {
        self.pose(problem);
        let stack = self.stacks.push(Task::Run(self.plan.root), Stack::EMPTY)?;
        let position =
            Position { cursor: Cursor::root(term), environment: Default::default(), stack };
        Ok(State::new(Walker::new(position, Trace::default()), problem))
    }

    /// The state in which it begins again on `term`, for the student in `state`.
    pub(crate) fn restarted(&mut self, state: &State, term: Term) -> Run<State> {
        Ok(state.moved(self.start_with(term, state.problem)?.walkers))
    }

    pub(crate) fn all_firsts(&mut self, state: &State) -> Run<Vec<Step>> {
        self.pose(state.problem);
        let ways = self.ways(&state.walkers, false)?;
        self.merged(ways.into_vec(), state)
    }

    pub(crate) fn one_first(&mut self, state: &State) -> Run<Option<Step>> {
        self.pose(state.problem);
        let ways = self.ways(&state.walkers, !self.plan.has_preference)?;
        if let ([FoundStep { node, application, at, after }], false) =
            (ways.as_slice(), self.plan.has_trailing_rules)
        {
            let (cursor, stack) = (*at, after.position.stack);
            let state = state.moved(smallvec![Walker::new(after.position, after.trace)]);
            let (rule, application) =
                (self.rewriter.program.origin(application.rule), *application);
            return Ok(Some(Step {
                rule,
                application,
                state,
                cursor,
                ways: smallvec![(*node, stack)],
            }));
        }
        Ok(self.merged(ways.into_vec(), state)?.into_iter().next())
    }

    /// The trace of a way to the end by minor rules alone, if there is one.
    pub(crate) fn finish(&mut self, state: &State) -> Run<Option<Trace>> {
        self.pose(state.problem);
        Ok(self.ends(&state.walkers, true)?.first().map(|end| end.trace))
    }

    pub(crate) fn finals(&mut self, state: &State) -> Run<Vec<Term>> {
        self.pose(state.problem);
        let mut finals = Finals(IndexSet::default());
        self.search(&state.walkers, &mut finals)?;
        Ok(finals.0.into_iter().collect())
    }

    fn ways(&mut self, starts: &[Walker], only_best: bool) -> Run<SmallVec<[FoundStep; 2]>> {
        let mut firsts = Firsts { only_best, ways: SmallVec::new(), best_path: Vec::new() };
        self.search(starts, &mut firsts)?;
        Ok(firsts.ways)
    }

    pub(crate) fn ends(&mut self, starts: &[Walker], only_first: bool) -> Run<Vec<Walker>> {
        let mut ends = Ends { ends: Vec::new(), only_first };
        self.search(starts, &mut ends)?;
        Ok(ends.ends)
    }

    /// Sorts `ways`, and makes one step of those with the same rule, location and term.
    fn merged(&mut self, ways: Vec<FoundStep>, from: &State) -> Run<Vec<Step>> {
        let depths = ways.iter().map(|way| u64::from(self.zipper.depth(way.at)));
        self.charge(depths.map(|depth| depth + 8 * STORAGE).sum())?;
        let mut ways: Vec<_> =
            ways.into_iter().map(|way| (self.zipper.location(way.at), way)).collect();
        let rank = |way: &FoundStep| self.plan[way.node].rank;
        ways.sort_by(|left, right| (rank(&left.1), &left.0).cmp(&(rank(&right.1), &right.0)));
        if self.plan.has_preference {
            ways = self.trails.sort(ways, |(_, way)| way.after.trail, &mut self.rewriter.meter)?;
        }
        let mut steps = IndexMap::<_, Step, FxBuildHasher>::default();
        for (location, FoundStep { node, application, at: cursor, after }) in ways {
            let rule = self.rewriter.program.origin(application.rule);
            let stack = after.position.stack;
            for settled in self.settled(Walker::new(after.position, after.trace))? {
                self.charge(1)?;
                let key = (rule, location.clone(), self.term(settled.position.cursor));
                let blank = || Step {
                    rule,
                    application,
                    state: from.moved(SmallVec::new()),
                    cursor,
                    ways: SmallVec::new(),
                };
                let step = steps.entry(key).or_insert_with(blank);
                step.state.walkers.push(settled);
                step.ways.push((node, stack));
            }
        }
        for step in steps.values_mut().filter(|step| step.state.walkers.len() > 1) {
            step.state = from.at(step.state.walkers.drain(..));
        }
        Ok(steps.into_values().collect())
    }

    /// `state` as a step would have left it. Of the terms that its trailing minor rules can lead to,
    /// it has the first, as the first of such steps has.
    pub(crate) fn with_trailing_rules(&mut self, state: &State) -> Run<State> {
        self.pose(state.problem);
        let mut walkers = Vec::new();
        for &walker in &state.walkers {
            walkers.extend(self.settled(walker)?);
        }
        let term = self.term(walkers[0].position.cursor);
        walkers.retain(|walker| self.term(walker.position.cursor) == term);
        Ok(state.at(walkers))
    }

    /// A position with no further step takes its trailing minor rules at once. Only the author's
    /// own can change the term, so without those the position may as well wait.
    fn settled(&mut self, walker: Walker) -> Run<Vec<Walker>> {
        if self.plan.has_trailing_rules {
            let ends = self.ends(&[walker], false)?;
            if !ends.is_empty() && self.ways(&[walker], true)?.is_empty() {
                return Ok(ends);
            }
        }
        Ok(vec![walker])
    }
}
