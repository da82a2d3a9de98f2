//! Playing students who leave the hinted path by a right step, and then ask for hints to the end.

use super::Fault;
use super::probe::Probe;
use crate::tutor::Rewrite;
use crate::{Error, State, Step, Term};

/// From one start term: the lines that are skipped to, and those that are left in other ways.
const SKIPS: usize = 6;
const EXITS: usize = 3;
/// The ways of each kind to leave one line.
const WAYS: usize = 2;

impl Probe<'_> {
    /// Whether the end of a derivation is an answer; `None` if that is not decided.
    pub(super) fn is_answer(&mut self, state: &State) -> Result<Option<bool>, Error> {
        let ready = self.tutor.ready(state)?;
        Ok((ready.hold || !ready.unmet.is_empty() || self.tutor.exercise.fields.ready.is_empty())
            .then_some(ready.hold))
    }

    /// `path` is the hinted derivation from `first`, and ends in an answer.
    pub(super) fn leave_path(&mut self, first: &State, path: &[Step]) -> Result<(), Error> {
        let start = first.problem;
        for taken in self.some_of((1..=path.len()).collect(), SKIPS) {
            let line = self.tutor.term(&path[taken - 1].state);
            if self.is_stranded(line, start)? {
                self.found_after(Fault::NoRestart, start, &path[..taken]);
                // The other ways off the path would only show this again.
                return Ok(());
            }
        }
        for taken in self.some_of((0..=path.len()).collect(), EXITS) {
            let state = path[..taken].last().map_or(first, |last| &last.state);
            self.take_other_rules(state, &path[..taken], taken == path.len())?;
            self.reorder_line(state, &path[..taken])?;
        }
        Ok(())
    }

    fn take_other_rules(
        &mut self,
        state: &State,
        path: &[Step],
        is_done: bool,
    ) -> Result<(), Error> {
        let rules = if is_done { &[] } else { self.tutor.exercise.major_rules() };
        let (line, offered) = (self.tutor.term(state), self.tutor.all_firsts(state)?);
        let offered: Vec<_> = offered.iter().map(|step| self.tutor.term(&step.state)).collect();
        let mut detours = self.afresh(|probe| probe.rewrites(state, rules)).unwrap_or_default();
        detours.retain(|detour| !offered.contains(&detour.term));
        for Rewrite { rule, cursor, term, .. } in self.some_of(detours, WAYS) {
            if self.restarts(line, term) && self.is_stranded(term, state.problem)? {
                let mut steps = self.lines(path);
                steps.push((rule, self.tutor.machine.zipper.location(cursor), term));
                self.found(Fault::NoRestart, state.problem, steps, None);
            }
        }
        Ok(())
    }

    fn reorder_line(&mut self, state: &State, path: &[Step]) -> Result<(), Error> {
        let line = self.tutor.term(state);
        for other in self.afresh(|probe| probe.reordered(line, WAYS)).unwrap_or_default() {
            if self.restarts(line, other) && self.is_stranded(other, state.problem)? {
                let steps = self.lines(path);
                self.found(Fault::OrderDependent, state.problem, steps, Some(other));
            }
        }
        Ok(())
    }

    /// Whether the step is right, and is taken for a new line.
    fn restarts(&mut self, line: Term, next: Term) -> bool {
        self.afresh(|probe| {
            Ok(probe.equivalent(line, next)? == Some(true)
                && !probe.tutor.is_similar(line, next)?)
        }) == Some(true)
    }

    /// Whether a student who is at `line`, with the strategy at its start, is not done and cannot get there by hints.
    fn is_stranded(&mut self, line: Term, problem: Term) -> Result<bool, Error> {
        self.tutor.machine.rewriter.meter.refill();
        self.report.excursions += 1;
        let state = self.tutor.restart(line, problem)?;
        if self.is_answer(&state)? != Some(false) {
            return Ok(false);
        }
        let derivation = self.tutor.derivation(&state)?;
        Ok(self.is_answer(&derivation.state)? == Some(false))
    }
}
