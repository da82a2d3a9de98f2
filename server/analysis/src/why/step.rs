//! Why a student's step did not get the diagnosis that the author wanted.

use strat_engine::{Builtin, Diagnosis, Error, Finding, RuleId, State, Submission, Term, Try};
use strat_syntax::ast::{RuleKind, Verdict};

use super::rule::Sight;
use super::{Said, Why};
use crate::Compiled;

/// The most results of a rule, or steps of the strategy, that are named.
const MOST_RESULTS: usize = 3;

/// As an attempt writes it.
pub(crate) fn verdict_and_rule(compiled: &Compiled, diagnosis: &Diagnosis) -> String {
    let rule =
        diagnosis.rule.iter().map(|(rule, ..)| compiled.exercise.program.rule(*rule).name.as_str());
    [diagnosis.verdict.name()].into_iter().chain(rule).collect::<Vec<_>>().join(" ")
}

fn results(tries: &[Try]) -> impl Iterator<Item = (&Try, Term)> {
    tries.iter().filter_map(|each| {
        if let Finding::Applies(result) = each.finding { Some((each, result)) } else { None }
    })
}

impl Why<'_, '_> {
    /// What the step got, and why not `Expected` or `rule`.
    pub fn diagnosis(
        &mut self,
        step: &Submission,
        actual: &Diagnosis,
        rule: Option<RuleId>,
    ) -> Said {
        let message = format!(
            "`{}` is `{}`",
            self.written(step.written)?,
            verdict_and_rule(self.compiled, actual)
        );
        self.say(self.compiled.site.clone(), message);
        if rule.is_none() && matches!(actual.verdict, Verdict::Expected | Verdict::Buggy) {
            return self.further(|why| why.reading(step, actual));
        }
        self.further(|why| why.step(step, actual, (None, rule)))
    }

    /// Why a step got `actual`, and not the `wanted` verdict or rule.
    pub(crate) fn step(
        &mut self,
        step: &Submission,
        actual: &Diagnosis,
        wanted: (Option<Verdict>, Option<RuleId>),
    ) -> Said {
        self.reading(step, actual)?;
        if actual.is_note {
            return Ok(());
        }
        self.hook(actual)?;
        self.line(&step.before, step.line, actual, wanted)
    }

    fn line(
        &mut self,
        state: &State,
        submitted: Term,
        actual: &Diagnosis,
        wanted: (Option<Verdict>, Option<RuleId>),
    ) -> Said {
        let exercise = &self.compiled.exercise;
        let is_wrong = |verdict| matches!(verdict, Verdict::Buggy | Verdict::NotEq);
        let is_buggy = |rule| exercise.program.rule(rule).kind == RuleKind::Buggy;
        let wants_wrong = wanted.0.map(is_wrong).or(wanted.1.map(is_buggy));
        if wants_wrong.unwrap_or(false) != is_wrong(actual.verdict)
            && !self.is_lucky(state, submitted, actual)?
            || actual.verdict == Verdict::Unknown
        {
            self.equivalence(state, submitted, actual.verdict)?;
        }
        match wanted {
            (_, Some(rule)) => self.rule_for_step(state, submitted, actual, rule),
            (Some(Verdict::Buggy), _) | (None, _) if is_wrong(actual.verdict) => exercise
                .fields
                .buggy
                .iter()
                .try_for_each(|&rule| self.rule_for_step(state, submitted, actual, rule)),
            (None, _) if actual.verdict == Verdict::Unknown => Ok(()),
            (Some(Verdict::Expected) | None, _) => self.expected(state, submitted),
            (Some(Verdict::Similar), _) => {
                let current = self.tutor.term(state);
                self.dissimilar(current, submitted)
            }
            (Some(Verdict::Detour), _) if actual.verdict == Verdict::Correct => {
                let mut rules = exercise
                    .all_rules()
                    .into_iter()
                    .filter(|&rule| exercise.program.rule(rule).kind == RuleKind::Major);
                rules.try_for_each(|rule| self.rule_for_step(state, submitted, actual, rule))
            }
            _ => Ok(()),
        }
    }

    /// Whether an `always` rule was blamed for an equivalent step.
    fn is_lucky(
        &mut self,
        state: &State,
        submitted: Term,
        actual: &Diagnosis,
    ) -> Result<bool, Error> {
        let (exercise, current) = (&self.compiled.exercise, self.tutor.term(state));
        let rule = actual
            .rule
            .as_ref()
            .map(|cause| cause.0)
            .filter(|&rule| exercise.program.rule(rule).is_always);
        let (Some(rule), Some(equivalence)) = (rule, exercise.fields.equivalence) else {
            return Ok(false);
        };
        let is_lucky =
            self.tutor.call(equivalence, &[current, submitted])?.is_ok_and(|it| it == Term::TRUE);
        if is_lucky {
            let site = self.compiled.rule_site(rule).clone();
            let message = format!(
                "the step is equivalent, but `{}` is `always`, and three sound rules do not lead here",
                site.text()
            );
            self.say(site, message);
        }
        Ok(is_lucky)
    }

    fn equivalence(&mut self, state: &State, submitted: Term, verdict: Verdict) -> Said {
        let (Some(equivalence), current) =
            (self.compiled.exercise.fields.equivalence, self.tutor.term(state))
        else {
            return Ok(());
        };
        let message = match verdict {
            Verdict::Buggy | Verdict::NotEq => {
                "the equivalence does not accept the step, so only buggy rules are tried"
            }
            Verdict::Unknown => "the equivalence gives no answer, so no buggy rule is blamed",
            _ => "the step is equivalent, so only a buggy rule that is `always` is tried",
        };
        self.say(self.compiled.site.clone(), message.into());
        self.further(|why| why.call(equivalence, &[current, submitted]))
    }

    fn expected(&mut self, state: &State, submitted: Term) -> Said {
        let steps = self.tutor.all_firsts(state)?;
        if steps.is_empty() {
            self.say(self.compiled.site.clone(), "the strategy has no step here".into());
            return self.further(|why| why.rules(state, None));
        }
        for step in steps.iter().take(MOST_RESULTS) {
            let (term, site) =
                (self.tutor.term(&step.state), self.compiled.rule_site(step.rule).clone());
            let message =
                format!("the strategy offers `{}`, by `{}`", self.shown(term)?, site.text());
            self.say(site, message);
            self.further(|why| why.dissimilar(term, submitted))?;
        }
        Ok(())
    }

    /// What the similarity says of two terms.
    fn dissimilar(&mut self, own: Term, submitted: Term) -> Said {
        if let Some(similarity) = self.compiled.exercise.fields.similarity {
            return self.call(similarity, &[own, submitted]);
        }
        if own != submitted {
            let is_reordered = self.tutor.is_true(Builtin::SameUpToOrder, &[own, submitted])?;
            let advice =
                if is_reordered { "; `similarity: sameUpToOrder` would take it" } else { "" };
            let message = format!(
                "without a `similarity`, only that very term counts, and not `{}`{advice}",
                self.shown(submitted)?
            );
            self.say(self.compiled.site.clone(), message);
        }
        Ok(())
    }

    fn rule_for_step(
        &mut self,
        state: &State,
        submitted: Term,
        actual: &Diagnosis,
        rule: RuleId,
    ) -> Said {
        let (site, exercise) = (self.compiled.rule_site(rule).clone(), &self.compiled.exercise);
        if !exercise.all_rules().contains(&rule) {
            return self.absent(site.text());
        }
        let (term, sight) = (self.tutor.term(state), self.sight(state, &[])?);
        let is_guessed = !exercise.program.rule(rule).parameters.is_empty();
        let guessed =
            if is_guessed { self.tutor.nearest(state, rule, Some(submitted))? } else { Vec::new() };
        let mut usual = self.tutor.nearest(state, rule, None)?;
        usual.retain(|each| !is_guessed || matches!(each.finding, Finding::Applies(_)));
        for (each, result) in results(&usual).chain(results(&guessed)) {
            if self.tutor.similar(result, submitted)? {
                return self.gives_step(rule, each, actual, &sight);
            }
        }
        if actual.rule.as_ref().is_some_and(|named| named.0 == rule) {
            self.say(
                site.clone(),
                format!(
                    "`{}` explains it: it gives another term, which is equivalent to this step",
                    site.text()
                ),
            );
            return Ok(());
        }
        let tries = if is_guessed { guessed } else { usual };
        if results(&tries).next().is_none() {
            return self.tries(rule, term, &tries, &sight);
        }
        for (each, result) in results(&tries).take(MOST_RESULTS) {
            let message = format!(
                "`{}` gives `{}`",
                self.applied(site.text(), &each.arguments)?,
                self.shown(result)?
            );
            self.say(site.clone(), message);
            self.further(|why| why.dissimilar(result, submitted))?;
        }
        Ok(())
    }

    /// Why a rule that gives the step is or is not named for it.
    fn gives_step(&mut self, rule: RuleId, found: &Try, actual: &Diagnosis, sight: &Sight) -> Said {
        let site = self.compiled.rule_site(rule).clone();
        let opening = format!("`{}` gives this step", self.applied(site.text(), &found.arguments)?);
        match &actual.rule {
            Some((other, ..)) if *other != rule => {
                let other = self.compiled.rule_site(*other).clone();
                let message =
                    format!("{opening}, but so does `{}`, which goes first", other.text());
                self.say(other, message);
            }
            _ if self.compiled.exercise.program.rule(rule).kind == RuleKind::Buggy => {
                self.say(site, opening)
            }
            _ if !found.arguments.is_empty() && actual.verdict == Verdict::Detour => {
                self.say(
                    site,
                    format!("{opening}, but the strategy does not pass those arguments here"),
                );
            }
            _ => self.applies(rule, &opening, &found.location, sight),
        }
        Ok(())
    }

    /// For a rule that the exercise does not have.
    pub(crate) fn absent(&mut self, rule: &str) -> Said {
        let site = self.compiled.site.clone();
        let message = format!(
            "`{}` does not know `{rule}`: it is not in its strategy, nor in `rules` or `buggy`",
            site.text()
        );
        self.say(site, message);
        Ok(())
    }
}
