//! The counts for one exercise.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::hash::Hash;

use indexmap::IndexMap;
use strat_engine::{Exercise, RuleId};
use strat_syntax::ast::Verdict;

use super::replay::Replay;
use super::report::{Example, ExerciseReview, Fired, Stumble, Unread};

/// The most rules and inputs in one list.
const LONGEST: usize = 10;

#[derive(Default)]
pub(super) struct Tally<'a> {
    diagnoses: BTreeMap<&'static str, u64>,
    fired: IndexMap<RuleId, u64>,
    /// Wrong steps, and all steps.
    hinted: IndexMap<RuleId, (u64, u64)>,
    unread: IndexMap<&'a str, (u64, &'a str)>,
    unknown: Steps<'a>,
    pub unexplained: Steps<'a>,
    pub right: Steps<'a>,
}

pub(super) type Steps<'a> = IndexMap<[&'a str; 2], u64>;

/// The greatest values first, and equal ones in the order of the log.
pub(super) fn commonest<K: Copy + Hash, V: Copy + Ord>(counts: &IndexMap<K, V>) -> Vec<(K, V)> {
    let mut all: Vec<_> = counts.iter().map(|(&key, &count)| (key, count)).collect();
    all.sort_by_key(|each| Reverse(each.1));
    all
}

pub(super) fn example(([term, submitted], count): ([&str; 2], u64)) -> Example {
    Example { term: term.into(), submitted: submitted.into(), count }
}

impl<'a> Tally<'a> {
    pub(super) fn add(&mut self, submitted: &'a str, replay: &'a Replay, count: u64) {
        let name = match replay {
            Replay::Unread(message) => {
                self.unread.entry(submitted).or_insert((0, message)).0 += count;
                "unread"
            }
            // Side work is no step, so no rule could explain it.
            Replay::Judged { verdict: Verdict::Similar, is_note: true, .. } => "right side work",
            Replay::Judged { verdict: Verdict::NotEq, is_note: true, .. } => "wrong side work",
            Replay::Judged { verdict, rule, hint, step, .. } => {
                let step = step.each_ref().map(String::as_str);
                match (verdict, rule) {
                    (Verdict::Buggy, Some(rule)) => *self.fired.entry(*rule).or_default() += count,
                    (Verdict::NotEq, _) => *self.unexplained.entry(step).or_default() += count,
                    (Verdict::Unknown, _) => *self.unknown.entry(step).or_default() += count,
                    _ => *self.right.entry(step).or_default() += count,
                }
                if let Some(hint) = hint {
                    let (wrong, all) = self.hinted.entry(*hint).or_default();
                    *wrong += count * u64::from(matches!(verdict, Verdict::Buggy | Verdict::NotEq));
                    *all += count;
                }
                verdict.name()
            }
        };
        *self.diagnoses.entry(name).or_default() += count;
    }

    pub(super) fn review(&self, exercise: &Exercise) -> ExerciseReview {
        let name = |rule| exercise.program.rule(rule).name.clone();
        let stumbles =
            commonest(&self.hinted).into_iter().filter(|(_, counts)| counts.0 > 0).take(LONGEST);
        let unread = |(submitted, (count, message)): (&str, (u64, &str))| Unread {
            submitted: submitted.into(),
            message: message.into(),
            count,
        };
        ExerciseReview {
            name: exercise.name.clone(),
            lines: self.diagnoses.values().sum(),
            diagnoses: self.diagnoses.clone(),
            fired: commonest(&self.fired)
                .into_iter()
                .map(|(rule, count)| Fired { rule: name(rule), count })
                .collect(),
            never_fired: exercise
                .fields
                .buggy
                .iter()
                .filter(|rule| !self.fired.contains_key(*rule))
                .map(|&rule| name(rule))
                .collect(),
            stumbles: stumbles
                .map(|(rule, (wrong, steps))| Stumble { rule: name(rule), wrong, steps })
                .collect(),
            unread: commonest(&self.unread).into_iter().take(LONGEST).map(unread).collect(),
            unknown: commonest(&self.unknown).into_iter().take(LONGEST).map(example).collect(),
        }
    }
}
