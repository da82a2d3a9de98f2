//! The tests that are made of one start term.

use strat_syntax::ast::{Difficulty, Verdict};

use super::probe::Probe;
use super::report::{Counterexample, Fault};
use crate::{Derivation, Error, Term};

/// Of a hinted derivation, this many steps are looked at closely.
const CLOSE_STEPS: usize = 30;

pub(super) enum Start<'a> {
    Sample(&'a str),
    Generated(Difficulty),
}

impl Probe<'_> {
    pub(super) fn test_start(&mut self, start: &Start) {
        let (term, difficulty) = match *start {
            Start::Sample(text) => (self.tutor.parse(text).ok(), None),
            Start::Generated(difficulty) => (self.generate(difficulty), Some(difficulty)),
        };
        let Some(term) = term else { return };
        let most = if difficulty.is_some() { 120 } else { 2000 };
        self.test_term(term, most, difficulty.is_some(), difficulty);
    }

    /// With `must_start`, a strategy that can neither step nor end on the term has a fault.
    pub(super) fn test_term(
        &mut self,
        term: Term,
        most: usize,
        must_start: bool,
        difficulty: Option<Difficulty>,
    ) {
        let explored = self.afresh(|probe| {
            Ok(!probe.is_suitable(term)? || probe.explore(term, most, must_start)?)
        });
        if explored.is_none() {
            self.blame_recursion(term);
        }
        if !self.is_endless() && self.follow_hints(term, difficulty).is_err() {
            self.blame_recursion(term);
        } else if explored == Some(true) {
            return;
        }
        if !self.is_endless() {
            self.report.undecided.push(self.show(term));
        }
    }

    fn is_endless(&self) -> bool {
        let mut faults = self.report.faults.keys();
        faults.any(|fault| matches!(fault, Fault::Cycle | Fault::Growth | Fault::Recursion(_)))
    }

    /// After a halt in a run from `start`. A larger budget is no cure for a recursion.
    fn blame_recursion(&mut self, start: Term) {
        if let Some((function, how)) = self.tutor.recursion() {
            let example =
                Counterexample { start: self.show(start), steps: Vec::new(), other: Some(how) };
            self.report.add_fault(Fault::Recursion(function), example);
        }
    }

    fn generate(&mut self, difficulty: Difficulty) -> Option<Term> {
        let term = self.tutor.generate(difficulty, self.dice.roll()).inspect_err(|error| {
            let example = Counterexample {
                start: difficulty.name().into(),
                steps: Vec::new(),
                other: Some(error.to_string()),
            };
            self.report.add_fault(Fault::NothingGenerated, example);
        });
        let term = term.ok()?;
        if self.afresh(|probe| probe.is_suitable(term)) == Some(false) {
            self.found(Fault::GeneratedUnsuitable, term, Vec::new(), None);
        } else if self
            .tutor
            .start(term)
            .and_then(|state| self.tutor.ready(&state))
            .is_ok_and(|ready| ready.hold)
        {
            self.found(Fault::GeneratedReady, term, Vec::new(), None);
        }
        Some(term)
    }

    /// Takes the hinted derivation, tries the diagnosis and every rule on its terms, and leaves it.
    pub(super) fn follow_hints(
        &mut self,
        start: Term,
        difficulty: Option<Difficulty>,
    ) -> Result<(), Error> {
        self.tutor.machine.rewriter.meter.refill();
        let first = self.tutor.start(start)?;
        let Derivation { steps, state: end, .. } = self.tutor.derivation(&first)?;
        let mut state = first.clone();
        self.report.lengths.entry(difficulty).or_default().push(steps.len());
        let rules = self.tutor.exercise.all_rules();
        for index in 0..=steps.len().min(CLOSE_STEPS) {
            let term = self.tutor.term(&state);
            if self.tutor.terms().size(term) <= 100 {
                self.report.seen.push(self.show(term));
                self.afresh(|probe| probe.try_rules(&state, &rules));
            }
            self.afresh(|probe| probe.try_relations(start, term));
            let Some(step) = steps.get(index) else { break };
            if self.tutor.exercise.fields.equivalence.is_some() {
                let hinted = self.tutor.term(&step.state);
                let verdict = self.tutor.diagnose(&state, hinted)?.1.verdict;
                // A step that is no longer equivalent has its own, better, report.
                if !matches!(verdict, Verdict::Expected | Verdict::Buggy | Verdict::NotEq) {
                    self.found_after(
                        Fault::UnexpectedHint(verdict.name()),
                        start,
                        &steps[..=index],
                    );
                }
            }
            state = step.state.clone();
        }
        let is_suitable = self.afresh(|probe| probe.is_suitable(start)) == Some(true);
        if self.tutor.exercise.fields.equivalence.is_none()
            || !is_suitable
            || self.is_answer(&end)? != Some(true)
        {
            return Ok(());
        }
        let answer = self.tutor.term(&end);
        self.afresh(|probe| probe.try_answer(start, &steps, answer));
        self.afresh(|probe| probe.try_lucky_mistakes(&first, &steps));
        self.try_shorthand(&first, &steps)?;
        self.leave_path(&first, &steps)
    }
}
