//! Steps that stand for more than one rule.

use rustc_hash::FxHashSet;
use strat_syntax::ast::Verdict;
use strat_term::Run;

use super::{Arguments, Diagnosis, Rewrite, Tutor};
use crate::{RuleId, State, Term};

/// The most steps that a reply names.
const MOST_NAMED: u32 = 3;
/// The work that naming them, or a suspect, may take. The verdict does not depend on it.
const NAMING: u64 = 600_000;
/// The work that showing a step to be too big may take. A step that may not be is accepted.
const MEASURING: u64 = 20_000_000;

impl Tutor<'_> {
    /// `Correct` or `TooBig`, for an equivalent term that no one rule gives.
    pub(super) fn leap(&mut self, state: &State, submitted: Term) -> Run<Diagnosis> {
        let restarted = self.machine.start_with(submitted, state.problem)?;
        if let Some(stride) = self.exercise.fields.stride
            && self.optional(MEASURING, |tutor| tutor.is_too_big(state, &restarted, stride))?
                == Some(true)
        {
            return Ok(Diagnosis::new(Verdict::TooBig, None, state.clone()));
        }
        let most = if self.is_brief { 0 } else { MOST_NAMED };
        let rules = self.optional(NAMING, |tutor| tutor.steps_to(state, submitted, most))?;
        let rules = rules.flatten().unwrap_or_default();
        Ok(Diagnosis { rules, ..Diagnosis::new(Verdict::Correct, None, restarted) })
    }

    pub(super) fn suspect(&mut self, state: &State, submitted: Term) -> Run<Option<RuleId>> {
        if self.is_brief {
            return Ok(None);
        }
        let suspect = self.optional(NAMING, |tutor| {
            for step in tutor.machine.all_firsts(state)? {
                if let Ok((rule, ..)) = tutor.similar_mistake(&step.state, submitted)? {
                    return Ok(Some(rule));
                }
            }
            Ok(None)
        })?;
        Ok(suspect.flatten())
    }

    /// The fewest steps of the strategy that lead to a term like `goal`.
    fn steps_to(&mut self, state: &State, goal: Term, most: u32) -> Run<Option<Vec<RuleId>>> {
        let (mut reached, mut seen) = (vec![(state.clone(), Vec::new())], FxHashSet::default());
        for _ in 0..most {
            for (state, rules) in std::mem::take(&mut reached) {
                for step in self.machine.all_firsts(&state)? {
                    let (term, rules) =
                        (self.term(&step.state), [&rules[..], &[step.rule]].concat());
                    if self.is_similar(term, goal)? {
                        return Ok(Some(rules));
                    }
                    reached
                        .extend(seen.insert(step.state.positions()).then_some((step.state, rules)));
                }
            }
            if reached.is_empty() {
                break;
            }
        }
        Ok(None)
    }

    fn is_too_big(&mut self, state: &State, submitted: &State, stride: u32) -> Run<bool> {
        let goal = self.term(submitted);
        let mut is_ahead = match &self.exercise.fields.ready[..] {
            [] => {
                self.machine.one_first(submitted)?.is_none()
                    && self.machine.finish(submitted)?.is_some()
            }
            ready => self.conditions(ready, goal)?.hold,
        };
        for step in if is_ahead { Vec::new() } else { self.walk(state)? } {
            let line = self.term(&step.state);
            is_ahead |= self.is_similar(line, goal)?;
        }
        Ok(is_ahead
            && self.steps_to(state, goal, stride)?.is_none()
            && !self.rules_reach(state, goal, stride)?)
    }

    /// Whether the rules lead to a term like `goal`, whatever the strategy says.
    fn rules_reach(&mut self, state: &State, goal: Term, most: u32) -> Run<bool> {
        let (mut reached, mut seen) = (vec![state.clone()], FxHashSet::default());
        for _ in 0..most {
            for earlier in std::mem::take(&mut reached) {
                for Rewrite { term, .. } in
                    self.anywhere(&earlier, self.exercise.major_rules(), Arguments::Guessed(goal))?
                {
                    if seen.insert(term) {
                        if self.is_similar(term, goal)? {
                            return Ok(true);
                        }
                        reached.push(self.machine.start_with(term, state.problem)?);
                    }
                }
            }
            if reached.is_empty() {
                break;
            }
        }
        Ok(false)
    }
}
