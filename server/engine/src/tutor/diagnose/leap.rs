//! Steps that stand for more than one rule.

use strat_syntax::ast::{Stride, Verdict};
use strat_term::Run;

use super::{Diagnosis, Tutor};
use crate::{State, Term};

/// The most steps that a reply names.
const MOST_NAMED: u32 = 3;
/// The work that naming them may take. The verdict does not depend on it.
const NAMING: u64 = 600_000;
/// The work that holding a step to the stride may take.
const MEASURING: u64 = 20_000_000;

impl Tutor<'_> {
    /// The diagnosis of an equivalent term that no one rule gives.
    pub(super) fn leap(&mut self, state: &State, submitted: Term) -> Run<Diagnosis> {
        let restarted = self.machine.restarted(state, submitted)?;
        let refusal = match self.exercise.fields.stride {
            None => None,
            Some(Stride { rules, is_strict: false }) => {
                let skips =
                    self.optional(MEASURING, |tutor| tutor.skips_ahead(state, &restarted, rules))?;
                (skips == Some(true)).then_some(Verdict::TooBig)
            }
            Some(Stride { rules, is_strict: true }) => {
                let is_joined = self.optional(MEASURING, |tutor| {
                    Ok(tutor.steps_to(state, submitted, rules)?.is_some()
                        || tutor.rules_join([state, &restarted], rules)?)
                })?;
                is_joined.map_or(Some(Verdict::Unknown), |is_joined| {
                    (!is_joined).then_some(Verdict::TooBig)
                })
            }
        };
        if let Some(verdict) = refusal {
            return Ok(Diagnosis::new(verdict, None, state.clone()));
        }
        let most = if self.is_brief { 0 } else { MOST_NAMED };
        let rules = self.optional(NAMING, |tutor| tutor.steps_to(state, submitted, most))?;
        let rules = rules.flatten().unwrap_or_default();
        Ok(Diagnosis { rules, ..Diagnosis::new(Verdict::Correct, None, restarted) })
    }

    /// Whether it is an answer or a later line of the derivation, and more than `stride` rules away.
    fn skips_ahead(&mut self, state: &State, submitted: &State, stride: u32) -> Run<bool> {
        let goal = self.term(submitted);
        let mut is_ahead = self.readiness(submitted)?.hold;
        for step in if is_ahead { Vec::new() } else { self.walk(state)? } {
            let line = self.term(&step.state);
            is_ahead |= self.is_similar(line, goal)?;
        }
        Ok(is_ahead
            && self.steps_to(state, goal, stride)?.is_none()
            && !self.rules_reach(state, goal, stride)?)
    }
}
