//! One job of an audit, and the small tests that all jobs make.

use indexmap::IndexSet;
use strat_syntax::ast::RuleKind;

use super::places::Places;
use super::{Counterexample, Fault, Report};
use crate::budget::Run;
use crate::dice::Dice;
use crate::notation::print;
use crate::tutor::{Arguments, Rewrite};
use crate::{
    Budget, Callee, Cancel, Exercise, Location, Notation, RuleId, State, Step, Term, Tutor,
};

pub(super) struct Probe<'e> {
    pub tutor: Tutor<'e>,
    pub dice: Dice,
    pub report: Report,
}

impl<'e> Probe<'e> {
    pub(super) fn new(exercise: &'e Exercise, budget: Budget, cancel: &Cancel, seed: u64) -> Self {
        Self {
            tutor: Tutor::new(exercise, budget, cancel.clone()),
            dice: Dice::new(Dice::new(seed).roll()),
            report: Report::default(),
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
        let covering = Places::covering(&self.tutor.machine.rewriter.terms, &wholes);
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
        Places::new(&self.tutor.machine.rewriter.terms, wholes, is_general)
    }

    pub(super) fn show(&self, term: Term) -> String {
        let terms = &self.tutor.machine.rewriter.terms;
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
        let steps = path
            .iter()
            .map(|step| (step.rule, self.tutor.location(step), self.tutor.term(&step.state)))
            .collect();
        self.found(fault, start, steps, None);
    }

    /// `None` if the exercise has no equivalence, or it cannot decide.
    pub(super) fn equivalent(&mut self, left: Term, right: Term) -> Run<Option<bool>> {
        self.tutor
            .exercise
            .fields
            .equivalence
            .map_or(Ok(None), |equivalence| self.tutor.holds(equivalence, &[left, right]))
    }

    pub(super) fn is_suitable(&mut self, term: Term) -> Run<bool> {
        self.tutor.machine.pose(term);
        Ok(self.tutor.conditions(&self.tutor.exercise.fields.suitable, term)?.hold)
    }

    /// Applies `rules` anywhere in the term, and gives how often the equivalence had an answer.
    pub(super) fn try_rules(&mut self, state: &State, rules: &[RuleId]) -> Run<usize> {
        let (term, mut decided) = (self.tutor.term(state), 0);
        // An equivalence that rejects the term itself is not meant for it.
        if self.equivalent(term, term)? != Some(true) {
            return Ok(0);
        }
        for Rewrite { rule, cursor, term: result, .. } in
            self.tutor.anywhere(state, rules, Arguments::Usual)?.into_iter().take(60)
        {
            let Some(is_kept) = self.equivalent(term, result)? else { continue };
            decided += 1;
            self.report.verdicts.entry(rule).or_default()[usize::from(!is_kept)] += 1;
            let fault = match (self.tutor.exercise.program.rule(rule).kind, is_kept) {
                (RuleKind::Buggy, true) => Fault::HarmlessBuggyRule(rule),
                (RuleKind::Major | RuleKind::Minor, false) => Fault::UnsoundRule(rule),
                _ => continue,
            };
            self.found(
                fault,
                term,
                vec![(rule, self.tutor.machine.zipper.location(cursor), result)],
                None,
            );
        }
        Ok(decided)
    }

    pub(super) fn try_relations(&mut self, earlier: Term, term: Term) -> Run<()> {
        let fields = &self.tutor.exercise.fields;
        for (name, relation) in
            [("equivalence", fields.equivalence), ("similarity", fields.similarity)]
        {
            let Some(relation) = relation else { continue };
            if self.tutor.holds(relation, &[term, term])? == Some(false) {
                self.found(Fault::NotReflexive(name), term, Vec::new(), None);
            }
            match (
                self.tutor.holds(relation, &[earlier, term])?,
                self.tutor.holds(relation, &[term, earlier])?,
            ) {
                (Some(true), Some(false)) => {
                    self.found(Fault::NotSymmetric(name), earlier, Vec::new(), Some(term))
                }
                (Some(false), Some(true)) => {
                    self.found(Fault::NotSymmetric(name), term, Vec::new(), Some(earlier))
                }
                _ => {}
            }
        }
        Ok(())
    }
}
