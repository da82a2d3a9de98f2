//! What an audit found, and how much it tried.

use std::collections::{BTreeMap, BTreeSet};

use smol_str::SmolStr;
use strat_syntax::ast::{Difficulty, Property};

use crate::{FunctionId, Location, RuleId};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    UnsoundRule(RuleId),
    HarmlessBuggyRule(RuleId),
    NotReady,
    DeadEnd,
    Cycle,
    Growth,
    /// The function calls itself without end. The `other` text says how.
    Recursion(FunctionId),
    NothingGenerated,
    GeneratedUnsuitable,
    GeneratedReady,
    /// Of the exercise's field with this name.
    NotReflexive(&'static str),
    NotSymmetric(&'static str),
    /// The diagnosis that a hinted step got instead of `Expected`.
    UnexpectedHint(&'static str),
    /// The function in this field has none on the last term, or on that and the `other` one.
    NoValue(&'static str),
    /// Started afresh on the last term, the strategy reaches no answer.
    NoRestart,
    /// The same for the `other` term, which is the last with a chain reordered.
    OrderDependent,
    /// The `other` term is the answer with a chain reordered.
    StrictReady,
    /// The `other` term is the answer with a number or a variable changed.
    LaxEquivalence,
    /// The `always` rule is blamed for the step from the last term to the `other`, a later line.
    WrongBlame(RuleId),
    /// After the last term, the `other` is taken for the answer, though it has a number or a variable changed.
    LaxShorthand,
}

impl Fault {
    /// The property that it refutes for its start term. Some faults are about no one term.
    pub fn refutes(self) -> Option<Property> {
        match self {
            Self::UnsoundRule(_) => Some(Property::Sound),
            Self::NotReady | Self::DeadEnd => Some(Property::Solvable),
            Self::Cycle | Self::Growth | Self::Recursion(_) => Some(Property::Solvable),
            Self::NoRestart | Self::OrderDependent => Some(Property::Robust),
            Self::NotReflexive(_) | Self::NotSymmetric(_) | Self::UnexpectedHint(_) => {
                Some(Property::Robust)
            }
            Self::StrictReady | Self::NoValue(_) => Some(Property::Robust),
            Self::WrongBlame(_) | Self::LaxShorthand => Some(Property::Robust),
            Self::HarmlessBuggyRule(_) | Self::LaxEquivalence | Self::NothingGenerated => None,
            Self::GeneratedUnsuitable | Self::GeneratedReady => None,
        }
    }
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
    /// The term after the last step.
    pub fn end(&self) -> &String {
        self.steps.last().map_or(&self.start, |last| &last.2)
    }

    fn length(&self) -> (usize, usize) {
        (self.start.len(), self.steps.len())
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Report {
    pub faults: BTreeMap<Fault, Counterexample>,
    /// For each fault, the start term on which it was found, before that was shrunk.
    pub origins: BTreeMap<Fault, String>,
    /// The start terms of which every path was followed.
    pub exhausted: usize,
    /// Those with too many paths, on which random walks were taken.
    pub walked: usize,
    /// Those on which a search ran out.
    pub undecided: Vec<String>,
    pub states: usize,
    /// How many ways off the hinted path were followed to their end.
    pub excursions: usize,
    /// Whether the equivalence refused any answer in which something was changed.
    pub(super) has_refused_a_change: bool,
    /// For each rule, on how many terms it kept the equivalence and on how many it did not.
    pub verdicts: BTreeMap<RuleId, [usize; 2]>,
    pub used_rules: BTreeSet<RuleId>,
    pub used_labels: BTreeSet<SmolStr>,
    /// The lengths of the hinted derivations; `None` for the samples.
    pub lengths: BTreeMap<Option<Difficulty>, Vec<usize>>,
    /// The terms of those derivations, from which instances of rules take their parts.
    pub(super) seen: Vec<String>,
}

impl Report {
    /// Whether it is a buggy rule that has been seen to do harm. One such term clears it.
    pub(super) fn is_harmful(&self, program: &crate::Program, rule: RuleId) -> bool {
        program.rule(rule).kind == strat_syntax::ast::RuleKind::Buggy
            && self.verdicts.get(&rule).is_some_and(|[_, broken]| *broken > 0)
    }

    pub(super) fn add_fault(&mut self, fault: Fault, example: Counterexample) {
        if self.faults.get(&fault).is_none_or(|known| example.length() < known.length()) {
            self.faults.insert(fault, example);
        }
    }

    pub(super) fn merge(&mut self, other: Self) {
        other.faults.into_iter().for_each(|(fault, example)| self.add_fault(fault, example));
        self.exhausted += other.exhausted;
        self.walked += other.walked;
        self.undecided.extend(other.undecided);
        self.states += other.states;
        self.excursions += other.excursions;
        self.has_refused_a_change |= other.has_refused_a_change;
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
