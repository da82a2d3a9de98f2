//! One job of an audit.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use strat_notation::print;
use strat_term::{Dice, Run};

use super::places::Places;
use super::{Counterexample, Fault, Report};
use crate::{Budget, Callee, Cancel, Exercise, Location, Notation, RuleId, Step, Term, Tutor};

pub(super) struct Probe<'e> {
    pub tutor: Tutor<'e>,
    pub dice: Dice,
    pub report: Report,
    /// Whether to try all, and not a few at random: a counterexample has to be found again.
    pub is_thorough: bool,
    /// What the equivalence said of two terms under a problem. Many paths meet in one line.
    pub compared: FxHashMap<[Term; 3], Option<bool>>,
}

impl<'e> Probe<'e> {
    pub(super) fn new(exercise: &'e Exercise, budget: Budget, cancel: &Cancel, seed: u64) -> Self {
        Self {
            tutor: Tutor::new(exercise, budget, cancel.clone()),
            dice: Dice::new(Dice::new(seed).roll()),
            report: Report::default(),
            is_thorough: false,
            compared: FxHashMap::default(),
        }
    }

    /// Runs `work` on a fresh budget; `None` if that ran out.
    pub(super) fn afresh<T>(&mut self, work: impl FnOnce(&mut Self) -> Run<T>) -> Option<T> {
        self.tutor.machine.rewriter.meter.refill();
        work(self).inspect_err(|_| self.tutor.machine.recover()).ok()
    }

    /// Those of `seen` that show what stands where, and some more for variety.
    pub(super) fn representatives(mut self, seen: &[String]) -> Vec<&str> {
        let distinct: IndexSet<_> = seen.iter().map(String::as_str).collect();
        let (texts, wholes): (Vec<_>, Vec<_>) = distinct
            .into_iter()
            .filter_map(|text| Some((text, self.tutor.parse(text).ok()?)))
            .unzip();
        let covering = Places::covering(self.tutor.terms(), &wholes);
        let chosen: IndexSet<_> = covering
            .into_iter()
            .map(|index| texts[index])
            .chain((0..80).filter_map(|_| self.dice.pick(&texts)))
            .collect();
        chosen.into_iter().collect()
    }

    pub(super) fn places(&mut self, seen: &[&str]) -> Places {
        let wholes = seen.iter().filter_map(|text| self.tutor.parse(text).ok()).collect();
        let is_general = matches!(self.tutor.exercise.fields.equivalence, Some(Callee::Builtin(_)));
        Places::new(self.tutor.terms(), wholes, is_general)
    }

    /// Up to `most` of `all`, in their order.
    pub(super) fn some_of<T>(&mut self, mut all: Vec<T>, most: usize) -> Vec<T> {
        let most = if self.is_thorough { 10 * most } else { most };
        while all.len() > most {
            all.remove(self.dice.below(all.len() as u64) as usize);
        }
        all
    }

    pub(super) fn show(&self, term: Term) -> String {
        let terms = self.tutor.terms();
        let text = (terms.size(term) <= 5000)
            .then(|| print(terms, &self.tutor.exercise.notations, term, Notation::Text))
            .flatten();
        text.unwrap_or_else(|| format!("a term of {} parts", terms.size(term)))
    }

    pub(super) fn found(
        &mut self,
        fault: Fault,
        start: Term,
        steps: Vec<(RuleId, Location, Term)>,
        other: Option<Term>,
    ) {
        let steps = steps
            .into_iter()
            .map(|(rule, location, term)| (rule, location, self.show(term)))
            .collect();
        let example = Counterexample {
            start: self.show(start),
            steps,
            other: other.map(|term| self.show(term)),
        };
        self.report.add_fault(fault, example);
    }

    pub(super) fn found_after(&mut self, fault: Fault, start: Term, path: &[Step]) {
        let steps = self.lines(path);
        self.found(fault, start, steps, None);
    }

    pub(super) fn lines(&mut self, path: &[Step]) -> Vec<(RuleId, Location, Term)> {
        path.iter()
            .map(|step| (step.rule, self.tutor.location(step), self.tutor.term(&step.state)))
            .collect()
    }

    pub(super) fn is_suitable(&mut self, term: Term) -> Run<bool> {
        self.tutor.machine.pose(term);
        Ok(self.tutor.conditions(&self.tutor.exercise.fields.suitable, term)?.hold)
    }
}
