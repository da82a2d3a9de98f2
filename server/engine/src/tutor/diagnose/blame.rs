//! Which buggy rule explains a step.

use strat_syntax::Operator;
use strat_syntax::ast::Verdict;
use strat_term::Run;

use super::{Cause, Diagnosis, Rewrite, Tutor};
use crate::{Builtin, Callee, RuleId, State, Term};

/// The work that the search for a buggy rule may take. The step is wrong whether it ends or not.
const BLAME: u64 = 40_000_000;
/// The same for a suspect.
const SUSPICION: u64 = 600_000;
/// The same for each search that may clear an equivalent step of a mistake.
const ACQUITTAL: u64 = 10_000_000;
const MOST_CASES: usize = 6;

impl Tutor<'_> {
    /// `Buggy` or `NotEq`.
    pub(super) fn mistake(&mut self, state: &State, submitted: Term) -> Run<Diagnosis> {
        let unexplained = Diagnosis::new(Verdict::NotEq, None, state.clone());
        // All terms without a value are equivalent, so any rule that makes one would fit.
        let has_value = |tutor: &mut Self| Ok(!tutor.machine.rewriter.has_void_part(submitted)?);
        if self.exercise.fields.buggy.is_empty() || self.optional(BLAME, has_value)? != Some(true) {
            return Ok(unexplained);
        }
        Ok(match self.optional(BLAME, |tutor| tutor.blame(state, submitted))?.flatten() {
            rule @ Some(_) => Diagnosis { verdict: Verdict::Buggy, rule, ..unexplained },
            None => Diagnosis { suspect: self.suspect(state, submitted)?, ..unexplained },
        })
    }

    /// The `always` rule that gives an equivalent step, unless two or three sound rules do too.
    pub(crate) fn lucky_mistake(&mut self, state: &State, submitted: Term) -> Run<Option<Cause>> {
        let mut rules = self.buggy_rules();
        rules.retain(|&rule| self.exercise.program.rule(rule).is_always);
        if rules.is_empty() {
            return Ok(None);
        }
        let found = self.optional(BLAME, |tutor| tutor.first_similar(state, &rules, submitted))?;
        let Some(Ok(cause)) = found else { return Ok(None) };
        let is_near = self.optional(ACQUITTAL, |tutor| {
            Ok(tutor.steps_to(state, submitted, 3)?.is_some()
                || tutor.rules_reach(state, submitted, 2)?)
        })?;
        // Three rules can reach too many lines to try, so that search need not end.
        let is_guilty = is_near == Some(false)
            && self.optional(ACQUITTAL, |tutor| tutor.rules_reach(state, submitted, 3))?
                != Some(true);
        Ok(is_guilty.then_some(cause))
    }

    /// The buggy rule that gives a similar term or, failing that, an equivalent one.
    fn blame(&mut self, state: &State, submitted: Term) -> Run<Option<Cause>> {
        let mistakes = match self.similar_mistake(state, submitted)? {
            Ok(found) => return Ok(Some(found)),
            Err(others) => others,
        };
        let variables = self.terms().variables(&[submitted]);
        for mistake in mistakes {
            // A result without one of the step's variables could be equivalent only by chance.
            let kept = self.terms().variables(&[mistake.term]);
            if variables.iter().all(|variable| kept.contains(variable))
                && self.is_equivalent(mistake.term, submitted)?
            {
                let is_telling = !self.is_reached_by_chance(state, submitted)?;
                return Ok(is_telling.then(|| self.cause(mistake)));
            }
        }
        Ok(None)
    }

    /// Whether so many mistakes end in these solutions that they are no sign of one: in none, in all, or in
    /// those of the current line without one of its cases.
    fn is_reached_by_chance(&mut self, state: &State, line: Term) -> Run<bool> {
        let current = self.term(state);
        let (cases, mut common) =
            (self.terms().operands(Operator::Or, current), vec![Term::FALSE, Term::TRUE]);
        for lost in (0..cases.len()).filter(|_| (2..=MOST_CASES).contains(&cases.len())) {
            let kept = cases.iter().enumerate().filter(|case| case.0 != lost).map(|case| *case.1);
            common.push(self.terms_mut().chain(Operator::Or, kept));
        }
        for other in common {
            if self.terms().is_statement(line)
                && self.holds(Callee::Builtin(Builtin::SameSolutions), &[line, other])?
                    == Some(true)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn suspect(&mut self, state: &State, submitted: Term) -> Run<Option<RuleId>> {
        if self.is_brief {
            return Ok(None);
        }
        let suspect = self.optional(SUSPICION, |tutor| {
            for step in tutor.machine.all_firsts(state)? {
                if let Ok((rule, ..)) = tutor.similar_mistake(&step.state, submitted)? {
                    return Ok(Some(rule));
                }
            }
            Ok(None)
        })?;
        Ok(suspect.flatten())
    }

    fn similar_mistake(
        &mut self,
        state: &State,
        submitted: Term,
    ) -> Run<Result<Cause, Vec<Rewrite>>> {
        self.first_similar(state, &self.buggy_rules(), submitted)
    }

    fn buggy_rules(&self) -> Vec<RuleId> {
        let mut rules = self.exercise.fields.buggy.clone();
        rules.sort_by_key(|rule| self.exercise.plan.ranks[rule.index()]);
        rules
    }
}
