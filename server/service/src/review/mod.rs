//! What a class did, from the log of its steps.

mod log;
mod replay;
mod report;
mod saved;
mod tally;

use std::collections::HashSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use indexmap::IndexMap;
use strat_analysis::{CompileError, Compiled, FileId, Index, Namespace, compile};
use strat_engine::{Budget, Cancel, Mistake, mistakes};
use strat_engine::{Workers, gathered};
use strat_syntax::{Document, format};

use crate::Context;
pub use log::{Entry, Log};
use replay::replay;
pub use report::{Example, ExerciseReview, Proposal, Review};
pub use saved::{Student, scores_as_csv};
use tally::{Tally, commonest, example};

const EXAMPLES: usize = 5;
/// Lines are handed to the workers in batches.
const BATCH: usize = 64;

/// A review, ready to run on any thread.
pub struct Reviewer {
    log: Log,
    exercises: IndexMap<String, Compiled>,
    /// The names that a new rule cannot have.
    taken: HashSet<String>,
    pub cancel: Cancel,
}

impl Reviewer {
    /// The error is that of an exercise in the log that `file` has, but that cannot run.
    pub fn new(index: &Index, file: FileId, mut log: Log) -> Result<Self, CompileError> {
        let source = index.source(file).to_string();
        let stem = |path: &str| {
            path.trim_end_matches(".strat").rsplit(['/', '\\']).next().map(String::from)
        };
        let is_own =
            |entry: &Entry| entry.module.as_deref().map(|module| stem(module) == stem(&source));
        // The file may have been renamed, so a module counts only where it tells two exercises apart.
        let claimed: HashSet<_> = log
            .entries
            .keys()
            .filter(|entry| is_own(entry) == Some(true))
            .map(|entry| entry.exercise.clone())
            .collect();
        let mut exercises = IndexMap::new();
        for (entry, count) in std::mem::take(&mut log.entries) {
            let name = entry.exercise.clone().unwrap_or_default();
            if !exercises.contains_key(&name) {
                match compile(index, file, &name, None) {
                    Err(CompileError::Unknown(_)) => {}
                    compiled => drop(exercises.insert(name.clone(), compiled?)),
                }
            }
            if !exercises.contains_key(&name)
                || is_own(&entry) == Some(false) && claimed.contains(&entry.exercise)
            {
                log.skip("its exercise is not in this file", count);
            } else {
                log.entries.insert(entry, count);
            }
        }
        let names = [Namespace::Strategy, Namespace::Label, Namespace::Text]
            .into_iter()
            .flat_map(|space| index.visible(file, space));
        Ok(Self {
            log,
            exercises,
            taken: names.map(|(name, _)| name.to_string()).collect(),
            cancel: Cancel::default(),
        })
    }

    pub fn run(mut self, budget: Budget, workers: &dyn Workers) -> Review {
        let entries = Vec::from_iter(std::mem::take(&mut self.log.entries));
        let compiled =
            |entry: &Entry| self.exercises.get_full(entry.exercise.as_deref().unwrap_or_default());
        let (batches, done) = (Vec::from_iter(entries.chunks(BATCH)), AtomicUsize::new(0));
        let replays = gathered(workers, &batches, |_, batch| {
            let context = Context { cancel: self.cancel.clone(), ..Context::new(budget, || 0) };
            let one = |(entry, _): &(Entry, u64)| {
                compiled(entry)
                    .filter(|_| !self.cancel.is_cancelled())
                    .map(|(place, _, compiled)| (place, replay(compiled, entry, &context)))
            };
            let replays: Vec<_> = batch.iter().map(one).collect();
            workers.progress(
                done.fetch_add(batch.len(), Ordering::Relaxed) + batch.len(),
                entries.len(),
            );
            replays
        });
        let mut tallies: Vec<_> =
            self.exercises.values().map(|compiled| (compiled, Tally::default())).collect();
        for ((entry, count), replayed) in entries.iter().zip(replays.iter().flatten()) {
            match replayed {
                Some((place, Ok(replay))) => {
                    tallies[*place].1.add(&entry.submitted, replay, *count)
                }
                Some((_, Err(failure))) => {
                    self.log.skip(&format!("it gets the error `{}`", failure.code), *count)
                }
                None => {}
            }
        }
        let found = gathered(workers, &tallies, |_, (compiled, tally)| {
            let [wrong, right] = [&tally.unexplained, &tally.right].map(commonest);
            let [wrong_steps, right_steps] =
                [&wrong, &right].map(|steps| steps.iter().map(|step| step.0).collect::<Vec<_>>());
            (mistakes(&compiled.exercise, &wrong_steps, &right_steps, budget, &self.cancel), wrong)
        });
        let mut proposals = Vec::new();
        for ((compiled, _), (mistakes, wrong)) in tallies.iter().zip(found) {
            proposals.extend(
                mistakes
                    .into_iter()
                    .map(|mistake| proposal(compiled, mistake, &wrong, &mut self.taken)),
            );
        }
        let exercises =
            tallies.iter().map(|(compiled, tally)| tally.review(&compiled.exercise)).collect();
        Review { lines: self.log.lines, skipped: self.log.skipped, exercises, proposals }
    }
}

fn proposal(
    compiled: &Compiled,
    mistake: Mistake,
    wrong: &[([&str; 2], u64)],
    taken: &mut HashSet<String>,
) -> Proposal {
    let numbered = (2..).map(|number| format!("{}{number}", mistake.name));
    let name = [mistake.name.clone()]
        .into_iter()
        .chain(numbered)
        .find(|name| taken.insert(name.clone()))
        .unwrap_or_default();
    let mut steps: Vec<_> = mistake.steps.iter().map(|&index| wrong[index]).collect();
    steps.sort_by_key(|&([term, submitted], count)| {
        (std::cmp::Reverse(count), term.len() + submitted.len())
    });
    let exercise = compiled.exercise.name.clone();
    let attempt = |&([term, submitted], _): &([&str; 2], u64)| {
        let text = format!(
            "attempt {exercise}: {}\n  then {} is Buggy {name}",
            compiled.in_file(term)?,
            compiled.in_file(submitted)?
        );
        // A student's variable may be a word of the language.
        Document::new(&text)
            .declarations()
            .iter()
            .all(|each| each.errors.is_empty())
            .then_some(text)
    };
    Proposal {
        rule: format(&Document::new(&format!("buggy rule {name}{}", mistake.body)))
            .concat()
            .trim_end()
            .into(),
        count: steps.iter().map(|step| step.1).sum(),
        steps: steps.len(),
        examples: steps.iter().copied().take(EXAMPLES).map(example).collect(),
        attempt: steps.iter().find_map(attempt),
        exercise: exercise.clone(),
        name: name.clone(),
    }
}
