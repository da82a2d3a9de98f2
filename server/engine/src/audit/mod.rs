//! Testing an exercise for the properties in section 4 of the paper.
//!
//! The work is split into jobs, each with its own tutor and its own seed. They run on all cores
//! and are gathered in order, so the result depends on the seed alone.

mod explore;
mod instances;
mod probe;
mod shrink;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use smol_str::SmolStr;
use strat_syntax::ast::Difficulty;

use crate::rewrite::Dice;
use crate::{Budget, Cancel, Error, Exercise, Location, RuleId};
use probe::Probe;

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

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    UnsoundRule(RuleId),
    HarmlessBuggyRule(RuleId),
    NotReady,
    DeadEnd,
    Cycle,
    Growth,
    NothingGenerated,
    GeneratedUnsuitable,
    GeneratedReady,
    /// Of the exercise's field with this name.
    NotReflexive(&'static str),
    NotSymmetric(&'static str),
    /// The diagnosis that a hinted step got instead of `Expected`.
    UnexpectedHint(&'static str),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Counterexample {
    pub start: String,
    /// Each step's rule, location and term.
    pub steps: Vec<(RuleId, Location, String)>,
    /// The other term of a pair, or the reason why there is no term.
    pub other: Option<String>,
}

impl Counterexample {
    fn length(&self) -> (usize, usize) {
        (self.start.len(), self.steps.len())
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Report {
    pub faults: BTreeMap<Fault, Counterexample>,
    /// The start terms of which every path was followed.
    pub exhausted: usize,
    /// Those with too many paths, on which random walks were taken.
    pub walked: usize,
    /// Those on which a search ran out.
    pub undecided: Vec<String>,
    pub states: usize,
    /// For each rule, on how many terms it kept the equivalence and on how many it did not.
    pub verdicts: BTreeMap<RuleId, [usize; 2]>,
    pub used_rules: BTreeSet<RuleId>,
    pub used_labels: BTreeSet<SmolStr>,
    /// The lengths of the hinted derivations; `None` for the samples.
    pub lengths: BTreeMap<Option<Difficulty>, Vec<usize>>,
    /// The terms of those derivations, from which instances of rules take their parts.
    seen: Vec<String>,
}

impl Report {
    fn add_fault(&mut self, fault: Fault, example: Counterexample) {
        if self.faults.get(&fault).is_none_or(|known| example.length() < known.length()) {
            self.faults.insert(fault, example);
        }
    }

    fn merge(&mut self, other: Self) {
        other.faults.into_iter().for_each(|(fault, example)| self.add_fault(fault, example));
        self.exhausted += other.exhausted;
        self.walked += other.walked;
        self.undecided.extend(other.undecided);
        self.states += other.states;
        for (rule, [kept, broken]) in other.verdicts {
            let counts = self.verdicts.entry(rule).or_default();
            *counts = [counts[0] + kept, counts[1] + broken];
        }
        self.used_rules.extend(other.used_rules);
        self.used_labels.extend(other.used_labels);
        other
            .lengths
            .into_iter()
            .for_each(|(kind, lengths)| self.lengths.entry(kind).or_default().extend(lengths));
        self.seen.extend(other.seen);
    }
}

enum Start<'a> {
    Sample(&'a str),
    Generated(Difficulty),
}

/// `progress` hears how many jobs are done, and how many there are.
pub fn audit(
    exercise: &Exercise,
    samples: &[String],
    options: Options,
    cancel: &Cancel,
    progress: &(dyn Fn(usize, usize) + Sync),
) -> Result<Report, Error> {
    let mut starts: Vec<_> = samples.iter().map(|sample| Start::Sample(sample)).collect();
    if exercise.fields.generator.is_some() {
        starts.extend(Difficulty::NAMED.iter().flat_map(|&(_, difficulty)| {
            (0..options.terms).map(move |_| Start::Generated(difficulty))
        }));
    }
    let rules =
        if exercise.fields.equivalence.is_some() { rules_to_test(exercise) } else { Vec::new() };
    let (done, total) = (AtomicUsize::new(0), starts.len() + rules.len());
    let base = Dice::new(options.seed).roll();
    let job = |number: usize, work: &(dyn Fn(&mut Probe) + Sync)| {
        let mut probe =
            Probe::new(exercise, options.budget, cancel, base.wrapping_add(number as u64));
        work(&mut probe);
        progress((done.fetch_add(1, Ordering::Relaxed) + 1).min(total), total);
        probe.report
    };

    let mut report = Report::default();
    let explored: Vec<_> = starts
        .par_iter()
        .enumerate()
        .map(|(number, start)| job(number, &|probe| probe.test_start(start)))
        .collect();
    explored.into_iter().for_each(|part| report.merge(part));
    let seen = std::mem::take(&mut report.seen);
    let tried: Vec<_> = rules
        .par_iter()
        .map(|&rule| job(starts.len() + rule.index(), &|probe| probe.test_rule(rule, &seen)))
        .collect();
    tried.into_iter().for_each(|part| report.merge(part));

    // One term on which a buggy rule does harm clears it.
    report.faults.retain(
        |fault, _| !matches!(fault, Fault::HarmlessBuggyRule(rule) if report.verdicts[rule][1] > 0),
    );
    let faults: Vec<_> = std::mem::take(&mut report.faults).into_iter().collect();
    let shrunk = |(fault, example)| {
        Some((fault, Probe::new(exercise, options.budget, cancel, base).shrink(fault, example)?))
    };
    let shrunk: Vec<_> = faults.par_iter().cloned().map(shrunk).collect();
    for ((_, example), confirmed) in faults.into_iter().zip(shrunk) {
        match confirmed {
            Some((fault, smallest)) => report.add_fault(fault, smallest),
            None => report.undecided.push(example.start),
        }
    }
    if cancel.is_cancelled() { Err(Error::Cancelled) } else { Ok(report) }
}

/// The rules of the strategy, of `rules` and of `buggy`.
pub fn rules_to_test(exercise: &Exercise) -> Vec<RuleId> {
    let Exercise { graph, fields, .. } = exercise;
    let of_strategy = graph
        .ids()
        .filter_map(|id| if let crate::Node::Rule(rule) = graph[id] { Some(rule) } else { None });
    let all: BTreeSet<_> =
        of_strategy.chain(fields.rules.iter().chain(&fields.buggy).copied()).collect();
    fields.order.iter().copied().filter(|rule| all.contains(rule)).collect()
}
