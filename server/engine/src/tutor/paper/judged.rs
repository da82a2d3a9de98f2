//! A step between its judgement and its explanation.

use strat_syntax::ast::Verdict;

use super::Submission;
use crate::tutor::diagnose::{Assessment, Diagnosis, Standing};
use crate::{State, Term};

pub(in crate::tutor) struct Judged {
    pub step: Submission,
    pub assessment: Assessment,
    /// Where the student stays if it is not accepted.
    pub(super) origin: State,
}

impl Judged {
    /// The terms are what was written, that with the letters put in, and the whole line.
    pub(super) fn new(
        state: &State,
        [written, filled, line]: [Term; 3],
        assessment: Assessment,
    ) -> Self {
        let step =
            Submission { written, filled, line, before: state.clone(), new_names: Vec::new() };
        Self { step, assessment, origin: state.clone() }
    }

    /// Side work: right, wrong, or undecided.
    pub(super) fn note(
        state: &State,
        [written, filled]: [Term; 2],
        is_right: Option<bool>,
    ) -> Self {
        let verdict = is_right.map_or(Verdict::Unknown, |right| {
            if right { Verdict::Similar } else { Verdict::NotEq }
        });
        let diagnosis = Diagnosis { is_note: true, ..Diagnosis::new(verdict, None, state.clone()) };
        Self::new(state, [written, filled, filled], Assessment::Settled(diagnosis))
    }

    pub(in crate::tutor) fn standing(&self) -> Standing {
        self.assessment.standing()
    }

    pub(in crate::tutor) fn is_note(&self) -> bool {
        matches!(&self.assessment, Assessment::Settled(diagnosis) if diagnosis.is_note)
    }

    /// The state to go on from, if it is accepted.
    pub(super) fn state(&self) -> Option<&State> {
        match &self.assessment {
            Assessment::Settled(diagnosis) if self.standing() == Standing::Accepted => {
                Some(&diagnosis.state)
            }
            _ => None,
        }
    }

    /// As a piece of a longer line, which was written in `state`.
    pub(super) fn within(self, state: &State) -> Self {
        Self { origin: state.clone(), ..self }
    }

    /// The one that stands higher, or else this one.
    pub(in crate::tutor) fn or_better(self, other: Option<Self>) -> Self {
        other.filter(|other| other.standing() > self.standing()).unwrap_or(self)
    }
}
