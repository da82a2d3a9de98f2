//! Buggy rules from wrong steps that no rule explains.
//!
//! Each step gives a few changes. Pairs of like changes are generalised, and grown while that covers
//! more. Then the best supported habit is taken, its steps are set aside, and so on.

mod change;
mod evidence;
mod formula;
mod habit;
mod search;
mod written;

use std::cmp::Reverse;

use indexmap::{IndexMap, IndexSet};
use strat_syntax::ast::Modulo;
use strat_term::{Dice, Run, Terms};

use crate::rewrite::Environment;
use crate::{Budget, Cancel, Exercise, Rule, Tutor};
use change::{Change, changes};
use evidence::{FEWEST, is_convincing};
use habit::{Fit, Habit, Shape};

/// Of the wrong steps, and of the right ones, only so many are looked at.
const MOST_STEPS: usize = 5000;
const MOST_PROPOSALS: usize = 20;

/// A buggy rule that the exercise does not have.
#[derive(Debug, Clone)]
pub struct Mistake {
    /// It may be taken.
    pub name: String,
    /// What follows the name in its declaration.
    pub body: String,
    /// The indices of the wrong steps that it explains, and no earlier one does.
    pub steps: Vec<usize>,
}

/// Each step is a line and the next, as replies print them. The commonest should come first.
pub fn mistakes(
    exercise: &Exercise,
    wrong: &[[&str; 2]],
    right: &[[&str; 2]],
    budget: Budget,
    cancel: &Cancel,
) -> Vec<Mistake> {
    let mut tutor = Tutor::new(exercise, budget, cancel.clone());
    let mut read = |steps: &[[&str; 2]]| -> IndexMap<usize, Step> {
        let step = |(index, [before, after]): (usize, &[&str; 2])| {
            let whole =
                Change { before: tutor.parse(before).ok()?, after: tutor.parse(after).ok()? };
            Some((index, Step { whole, changes: changes(tutor.terms_mut(), whole) }))
        };
        steps.iter().enumerate().take(MOST_STEPS).filter_map(step).collect()
    };
    let (open, right) = (read(wrong), distinct_changes(read(right).values()));
    let mut miner = Miner { tutor, total: open.len(), open, right };
    let habits =
        search::habits(miner.terms(), &distinct_changes(miner.open.values()), &mut Dice::new(0));
    let mut candidates: Vec<_> =
        habits.into_iter().filter_map(|habit| miner.candidate(habit)).collect();
    let mut found = Vec::new();
    while found.len() < MOST_PROPOSALS
        && !cancel.is_cancelled()
        && let Some(best) = miner.best(&mut candidates)
    {
        let others = candidates.iter().flat_map(|other| &other.steps);
        let suspects: IndexSet<_> = best.steps.iter().chain(others).copied().collect();
        found.extend(miner.confirmed(&best.habit, &suspects));
    }
    found
}

struct Step {
    whole: Change,
    changes: Vec<Change>,
}

fn distinct_changes<'a>(steps: impl Iterator<Item = &'a Step>) -> IndexSet<Change> {
    steps.flat_map(|step| step.changes.iter().copied()).collect()
}

struct Candidate {
    habit: Habit,
    /// The open steps that follow it.
    steps: Vec<usize>,
}

struct Miner<'e> {
    tutor: Tutor<'e>,
    /// The wrong steps that nothing explains yet, and how many there were.
    open: IndexMap<usize, Step>,
    total: usize,
    right: IndexSet<Change>,
}

impl<'e> Miner<'e> {
    fn terms(&self) -> &Terms<'e> {
        self.tutor.terms()
    }

    fn candidate(&self, habit: Habit) -> Option<Candidate> {
        let terms = self.terms();
        let follows = |change: &Change| habit.fit(terms, *change) == Fit::Whole;
        let steps: Vec<_> = self
            .open
            .iter()
            .filter(|(_, step)| step.changes.iter().any(follows))
            .map(|(&index, _)| index)
            .collect();
        if steps.len() < FEWEST || habit.is_slip(terms) {
            return None;
        }
        // `(a^2)^2` is right by chance. A habit that is often right is no mistake, and lacks a condition.
        let coincidences: IndexSet<_> = self
            .right
            .iter()
            .filter(|change| follows(change))
            .map(|change| search::numbers(terms, change.before))
            .collect();
        (3 * coincidences.len() <= steps.len()).then_some(Candidate { habit, steps })
    }

    /// Takes the convincing one with the most steps. Of equals, one that says more with less context.
    fn best(&self, candidates: &mut Vec<Candidate>) -> Option<Candidate> {
        candidates
            .iter_mut()
            .for_each(|each| each.steps.retain(|step| self.open.contains_key(step)));
        candidates.retain(|each| each.steps.len() >= FEWEST);
        candidates.sort_by_cached_key(|Candidate { habit, steps }| {
            (
                Reverse(steps.len()),
                habit.is_slight(),
                habit.pattern.walk().count(),
                habit.formulas().count(),
            )
        });
        let changes = distinct_changes(self.open.values());
        let first = candidates.iter().position(|each| {
            is_convincing(self.terms(), &each.habit, changes.iter().copied(), self.total)
        })?;
        Some(candidates.remove(first))
    }

    /// Runs the rule of `habit` as `diagnose` would, and closes the steps that it explains.
    fn confirmed(&mut self, habit: &Habit, suspects: &IndexSet<usize>) -> Option<Mistake> {
        let is_chain = matches!(habit.pattern, Shape::Node(head, _) if self.tutor.exercise.program.law(head).is_some());
        let mut explained = |modulo| {
            let (rule, mut steps) = (habit.rule(self.terms(), modulo), Vec::new());
            for &index in suspects {
                self.tutor.machine.rewriter.meter.refill();
                let is_explained = self.explains(&rule, self.open[&index].whole);
                steps.extend(
                    (is_explained.inspect_err(|_| self.tutor.machine.recover()) == Ok(true))
                        .then_some(index),
                );
            }
            steps
        };
        let (plain, chained) =
            (explained(None), if is_chain { explained(Some(Modulo::Assoc)) } else { Vec::new() });
        let (modulo, steps) =
            if chained.len() >= plain.len() + usize::from(habit.has_open_operand() || !is_chain) {
                (" modulo assoc", chained)
            } else {
                ("", plain)
            };
        let text = habit.text(self.tutor.terms_mut()).filter(|_| steps.len() >= FEWEST)?;
        let closed: IndexSet<_> = steps.iter().copied().collect();
        self.open.retain(|index, _| !closed.contains(index));
        Some(Mistake { name: habit.name(self.terms()), body: format!("{modulo}: {text}"), steps })
    }

    fn explains(&mut self, rule: &Rule, Change { before, after }: Change) -> Run<bool> {
        let tutor = &mut self.tutor;
        tutor.machine.pose(before);
        let Some(equivalence) = tutor.exercise.fields.equivalence else { return Ok(false) };
        for cursor in tutor.cursors(before)? {
            for (part, _) in tutor.machine.rewriter.apply_with(
                rule,
                &[],
                cursor.focus,
                Environment::default(),
            )? {
                let cleaned = tutor.machine.cleaned(cursor.with_focus(part))?;
                let result = tutor.machine.term(cleaned);
                if tutor.is_similar(result, after)?
                    || tutor.relates(equivalence, [result, after])? == Some(true)
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}
