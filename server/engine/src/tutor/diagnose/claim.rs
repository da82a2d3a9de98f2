//! Holding a step to the rule that the student says they used.

use strat_syntax::ast::{RuleKind, Verdict};
use strat_term::Run;

use super::{Cause, Diagnosis, Tutor};
use crate::{RuleId, State, Term};

impl Tutor<'_> {
    /// `Expected` or `Detour`, if there is a claim and its rule joins the two lines.
    pub(super) fn claimed(&mut self, state: &State, submitted: Term) -> Run<Option<Diagnosis>> {
        let exercise = self.exercise;
        let is_allowed = |rule: &RuleId| {
            exercise.program.rule(*rule).kind == RuleKind::Major
                && !exercise.fields.forbidden.contains(rule)
        };
        let Some(rule) = self.claim.filter(is_allowed).filter(|_| self.term(state) != submitted)
        else {
            return Ok(None);
        };
        if let expected @ Some(_) = self.expected(state, submitted, Some(rule))? {
            return Ok(expected);
        }
        let cause = match self.first_similar(state, &[rule], submitted)? {
            Ok(cause) => Some(cause),
            Err(_) => self.backwards(state, &[rule], submitted)?,
        };
        let there = self.machine.restarted(state, submitted)?;
        Ok(cause.map(|cause| Diagnosis::new(Verdict::Detour, Some(cause), there)))
    }

    /// What becomes of a `diagnosis` that the claim, if there is one, did not explain.
    pub(super) fn held_to_claim(
        &mut self,
        state: &State,
        submitted: Term,
        diagnosis: Diagnosis,
    ) -> Run<Diagnosis> {
        let rule = match diagnosis.verdict {
            _ if self.claim.is_none() => return Ok(diagnosis),
            Verdict::Expected | Verdict::Detour => diagnosis.rule,
            Verdict::Correct => self.backwards(state, self.exercise.major_rules(), submitted)?,
            _ => return Ok(diagnosis),
        };
        Ok(Diagnosis::new(Verdict::WrongRule, rule, state.clone()))
    }

    /// The first of `rules` that leads from `submitted` back to the current line.
    fn backwards(
        &mut self,
        state: &State,
        rules: &[RuleId],
        submitted: Term,
    ) -> Run<Option<Cause>> {
        let (current, there) = (self.term(state), self.machine.restarted(state, submitted)?);
        Ok(self.first_similar(&there, rules, current)?.ok())
    }
}
