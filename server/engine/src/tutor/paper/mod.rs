//! From what a student wrote to the whole line that is diagnosed.
//!
//! A line has `parts`, of which all but one are side work. A part may be a `chain`, each of whose
//! links is a term of its own. Such a term gets the noted `letters`, and is then side work or, by the
//! `shorthand`, one of several whole lines.

mod chain;
mod judged;
mod letters;
mod parts;
mod shorthand;

use smol_str::SmolStr;
use strat_notation::Part;

pub(super) use judged::Judged;

use super::Tutor;
use super::diagnose::Diagnosis;
use crate::{Error, State, Term};

/// A student's step as it was read.
#[derive(Debug, Clone)]
pub struct Submission {
    /// What was written or, if it is wrong, the part of it that is.
    pub written: Term,
    /// That with the noted letters put in, as `notes` and `shorthand` saw it.
    pub filled: Term,
    /// The whole line that it stands for.
    pub line: Term,
    /// The state that it was judged in. In a chain, that follows the link before.
    pub before: State,
    /// Its variables that are not in the problem, the current term or the letters.
    pub new_names: Vec<SmolStr>,
}

impl Tutor<'_> {
    /// Diagnoses a step that is given as a term.
    pub fn diagnose(
        &mut self,
        state: &State,
        written: Term,
    ) -> Result<(Submission, Diagnosis), Error> {
        self.require_equivalence()?;
        self.guarded(|tutor| {
            let judged = tutor.judge_term(state, written, false)?;
            tutor.explained(judged)
        })
    }

    pub(super) fn require_equivalence(&self) -> Result<(), Error> {
        self.exercise.fields.equivalence.map(drop).ok_or_else(|| self.missing("equivalence"))
    }
}

/// A term of the exercise.
fn plain(term: Term) -> Part {
    Part { term, needs_shorthand: false }
}
