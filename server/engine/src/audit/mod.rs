//! Testing an exercise for the properties in section 4 of the paper.
//!
//! The work is split into jobs, each with its own tutor and its own seed. They run on any
//! threads and are gathered in order, so the result depends on the seed alone.

mod answers;
mod excursions;
mod explore;
mod hooks;
mod instances;
mod places;
mod probe;
mod property;
mod reach;
mod relations;
mod reorder;
mod report;
mod shrink;
mod start;

use std::sync::atomic::{AtomicUsize, Ordering};

use strat_syntax::ast::Difficulty;
use strat_term::Dice;

pub use property::examine;
pub use report::{Counterexample, Fault, Report};

use crate::{Budget, Cancel, Error, Exercise, Workers, gathered};
use probe::Probe;
use start::Start;

#[derive(Debug, Clone, Copy)]
pub struct Options {
    pub seed: u64,
    /// How many terms to generate for each difficulty.
    pub terms: usize,
    /// For each start term and each rule.
    pub budget: Budget,
}

impl Default for Options {
    fn default() -> Self {
        Self { seed: 0, terms: 20, budget: Budget::default() }
    }
}

/// Searches `exercise` for faults, from the samples and from terms of its generator.
pub fn audit(
    exercise: &Exercise,
    samples: &[String],
    options: Options,
    cancel: &Cancel,
    workers: &dyn Workers,
) -> Result<Report, Error> {
    let mut starts: Vec<_> = samples.iter().map(|sample| Start::Sample(sample)).collect();
    if exercise.fields.generator.is_some() {
        starts.extend(
            Difficulty::ALL.iter().flat_map(|&difficulty| {
                (0..options.terms).map(move |_| Start::Generated(difficulty))
            }),
        );
    }
    let mut rules =
        if exercise.fields.equivalence.is_some() { exercise.all_rules() } else { Vec::new() };
    let (done, total) = (AtomicUsize::new(0), starts.len() + rules.len());
    let base = Dice::new(options.seed).roll();
    let job = |number: usize, work: &(dyn Fn(&mut Probe) + Sync)| {
        let mut probe =
            Probe::new(exercise, options.budget, cancel, base.wrapping_add(number as u64));
        work(&mut probe);
        workers.progress((done.fetch_add(1, Ordering::Relaxed) + 1).min(total), total);
        probe.report
    };

    let mut report = Report::default();
    let explored =
        gathered(workers, &starts, |number, start| job(number, &|probe| probe.test_start(start)));
    explored.into_iter().for_each(|part| report.merge(part));
    let seen = std::mem::take(&mut report.seen);
    let seen = Probe::new(exercise, options.budget, cancel, base).representatives(&seen);
    rules.retain(|&rule| !report.is_harmful(&exercise.program, rule));
    let tried = gathered(workers, &rules, |_, &rule| {
        job(starts.len() + rule.index(), &|probe| {
            let places = probe.places(&seen);
            probe.test_rule(rule, &places)
        })
    });
    tried.into_iter().for_each(|part| report.merge(part));

    // One term on which a buggy rule does harm clears it.
    report.faults.retain(
        |fault, _| !matches!(fault, Fault::HarmlessBuggyRule(rule) if report.verdicts[rule][1] > 0),
    );
    report
        .faults
        .retain(|fault, _| *fault != Fault::LaxEquivalence || !report.has_refused_a_change);
    let faults: Vec<_> = std::mem::take(&mut report.faults).into_iter().collect();
    let shrunk = gathered(workers, &faults, |_, (fault, example)| {
        Probe::new(exercise, options.budget, cancel, base).shrink(*fault, example.clone(), &seen)
    });
    for ((fault, example), confirmed) in faults.into_iter().zip(shrunk) {
        match confirmed {
            Some(smallest) => {
                report.origins.insert(fault, example.start);
                report.add_fault(fault, smallest);
            }
            None => report.undecided.push(example.start),
        }
    }
    if cancel.is_cancelled() { Err(Error::Cancelled) } else { Ok(report) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::judged_by;
    use crate::{Builtin, OneCore, RuleId};

    const ADD: &str = "rule Add: a^x * a^y => a^{x + y}\n";

    fn report(source: &str, sample: &str) -> Report {
        let exercise = judged_by(Builtin::SameValue, source);
        audit(&exercise, &[sample.into()], Options::default(), &Cancel::default(), &OneCore)
            .unwrap()
    }

    #[test]
    fn a_sound_exercise_has_no_fault() {
        let report = report(&format!("{ADD}strategy s = Add |> succeed"), "a^2 * a^3");
        assert_eq!((report.faults.len(), report.exhausted), (0, 1), "{:?}", report.faults);
    }

    #[test]
    fn an_unsound_rule_is_found_with_a_shrunk_run_that_still_uses_it() {
        let source = "rule Times: a^x * a^y => a^{x * y}\nstrategy s = Times |> succeed";
        let (report, fault) = (report(source, "a^20 * a^30"), Fault::UnsoundRule(RuleId(0)));
        let example = &report.faults[&fault];
        assert!(
            example.start.len() < "a^20 * a^30".len() && example.steps.len() == 1,
            "{example:?}"
        );
    }

    #[test]
    fn a_buggy_rule_that_is_right_is_found() {
        let source = format!("{ADD}buggy rule Swap: a * b => b * a\nstrategy s = Add |> succeed");
        let faults = Vec::from_iter(report(&source, "a^2 * a^3").faults.into_keys());
        assert_eq!(faults, [Fault::HarmlessBuggyRule(RuleId(1))]);
    }

    #[test]
    fn a_loop_and_a_dead_end_are_told_apart() {
        let has = |strategy, fault| {
            let source = format!("{ADD}rule Swap: a * b => b * a\nstrategy s = {strategy}");
            report(&source, "a^2 * a^3").faults.contains_key(&fault)
        };
        assert!(has("fix x. Swap <*> x", Fault::Cycle) && !has("Add <*> Add", Fault::Cycle));
        assert!(has("Add <|> Swap <*> Add <*> Add", Fault::DeadEnd));
    }
}
