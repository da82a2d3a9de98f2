//! Running samples and attempts: `sample-failed` and `attempt-failed`.

use strat_engine::{Budget, Cancel, Error, Notation, Term, Tutor, Witness};
use strat_syntax::ast::{Attempt, Expr, Item, Sample};
use strat_syntax::{Span, excerpt};

use crate::notation::expanded;
use crate::{Code, Compiled, Diagnostic, Edit, Index, Outcome, Site, compile, counted};

/// A sample or an attempt, ready to run on any thread.
pub struct Trial {
    pub(crate) site: Site,
    pub(crate) compiled: Compiled,
    pub cancel: Cancel,
}

impl Trial {
    /// `None` if it is no sample or attempt, or depends on a mistake that is reported elsewhere.
    pub fn new(index: &Index, site: Site) -> Option<Self> {
        let (Item::Sample(Sample { name, .. }) | Item::Attempt(Attempt { name, .. })) =
            &site.declaration.item
        else {
            return None;
        };
        let compiled = compile(index, site.file, &name.text, None)
            .ok()
            .filter(|_| site.declaration.errors.is_empty())?;
        Some(Self { site: site.at(name.span), compiled, cancel: Cancel::default() })
    }

    pub fn run(self, budget: Budget) -> Outcome {
        let mut tutor = Tutor::new(&self.compiled.exercise, budget, self.cancel.clone());
        let mut outcome = Outcome::new(self.site.clone(), self.cancel.clone());
        let (result, code) = match &self.site.declaration.item {
            Item::Sample(sample) => {
                (self.sample(&mut tutor, sample, &mut outcome), Code::SampleFailed)
            }
            Item::Attempt(attempt) => {
                (self.attempt(&mut tutor, attempt, &mut outcome), Code::AttemptFailed)
            }
            _ => return outcome,
        };
        if let Err(error) = result {
            let code = if let Error::Limit(_) = error { Code::Limit } else { code };
            outcome.complain(Diagnostic::new(code, self.site.span, error.to_string()));
        }
        outcome
    }

    fn sample(
        &self,
        tutor: &mut Tutor,
        sample: &Sample,
        outcome: &mut Outcome,
    ) -> Result<(), Error> {
        let start = read(&self.compiled, tutor, &sample.term).and_then(|term| tutor.start(term))?;
        let derivation = tutor.derivation(&start)?;
        let end = tutor.term(&derivation.state);
        let (text, steps) =
            (tutor.print(end, Notation::Text)?, counted(derivation.steps.len(), "step"));
        let (shown, last) = (excerpt(&text), sample.expected.as_ref().unwrap_or(&sample.term).span);
        let stuck = if derivation.is_finished() { "" } else { "stuck at " };
        let is_unsolved =
            derivation.is_finished() && !tutor.ready(&derivation.state)?.unmet.is_empty();
        let unsolved = if is_unsolved { ", not ready" } else { "" };
        let unsuitable =
            if tutor.suitable(&start)?.unmet.is_empty() { "" } else { ", start not suitable" };
        outcome.hints.push((last.end, format!("{stuck}{shown}, {steps}{unsolved}{unsuitable}")));
        if !derivation.is_finished() {
            let mut diagnostic = Diagnostic::new(
                Code::SampleFailed,
                sample.term.span,
                format!("the derivation is stuck at `{shown}` after {steps}"),
            );
            for obstacle in self.compiled.obstacles(tutor, &derivation.state)?.into_iter().take(5) {
                diagnostic = diagnostic.related(&obstacle.site, obstacle.message);
            }
            outcome.complain(
                diagnostic
                    .note("a student who follows the hints gets no further hint, and is not done"),
            );
        } else if let Some(diagnostic) = wrong_result(&self.compiled, tutor, &self.site, end)? {
            outcome.complain(diagnostic);
        }
        Ok(())
    }

    fn attempt(
        &self,
        tutor: &mut Tutor,
        attempt: &Attempt,
        outcome: &mut Outcome,
    ) -> Result<(), Error> {
        let mut state =
            read(&self.compiled, tutor, &attempt.term).and_then(|term| tutor.start(term))?;
        for line in &attempt.submissions {
            let diagnosis = read(&self.compiled, tutor, &line.term)
                .and_then(|submitted| tutor.diagnose(&state, submitted))?;
            let rule =
                diagnosis.rule.map(|(rule, _)| tutor.exercise.program.rule(rule).name.as_str());
            let actual =
                [diagnosis.verdict.name()].into_iter().chain(rule).collect::<Vec<_>>().join(" ");
            if let Some((verdict, span)) = line.diagnosis
                && (verdict != diagnosis.verdict
                    || line.rule.as_ref().is_some_and(|named| Some(named.text.as_str()) != rule))
            {
                let span = Span::new(span.start, line.span.end);
                let message = format!(
                    "this step is `{actual}`, not `{}`",
                    excerpt(self.site.at(span).text())
                );
                let mut diagnostic = Diagnostic::new(Code::AttemptFailed, span, message);
                if let Some(witness) = &diagnosis.witness {
                    diagnostic = diagnostic.note(described(tutor, witness)?);
                }
                outcome.complain(diagnostic.fix(
                    format!("Accept `{actual}` as the diagnosis"),
                    Edit::Replace(span, actual.clone()),
                ));
            }
            outcome.hints.push((line.span.end, actual));
            state = diagnosis.state;
        }
        Ok(())
    }
}

fn read(compiled: &Compiled, tutor: &mut Tutor, term: &Expr) -> Result<Term, Error> {
    tutor.read(&expanded(&compiled.scope.vocabulary, term))
}

fn described(tutor: &mut Tutor, witness: &Witness) -> Result<String, Error> {
    let mut shown = |term| Ok::<_, Error>(excerpt(&tutor.print(term, Notation::Text)?).to_string());
    let mut places = Vec::new();
    for &(variable, value) in &witness.at {
        places.push(format!("`{} = {}`", shown(variable)?, shown(value)?));
    }
    let at = if places.is_empty() { String::new() } else { format!("at {} ", places.join(", ")) };
    let [before, after] = witness.values.map(|value| match value {
        Some(value) => shown(value).map(|text| format!("is `{text}`")),
        None => Ok("has no value".into()),
    });
    Ok(format!("{at}the line before {}, and this one {}", before?, after?))
}

/// What is wrong if the derivation of the sample at `site` finishes in `end`.
pub fn wrong_result(
    compiled: &Compiled,
    tutor: &mut Tutor,
    site: &Site,
    end: Term,
) -> Result<Option<Diagnostic>, Error> {
    let Item::Sample(Sample { expected: Some(expected), .. }) = &site.declaration.item else {
        return Ok(None);
    };
    let wanted = read(compiled, tutor, expected)?;
    if wanted == end || tutor.similar(end, wanted)? {
        return Ok(None);
    }
    let text = tutor.print(end, Notation::Text)?;
    let (shown, written) =
        (excerpt(&text), excerpt(&site.at(expected.span).text().replace('`', "")));
    let message = format!("the derivation ends in `{shown}`, not in `{written}`");
    let edit = match compiled.in_file(&text) {
        Some(text) => Edit::Replace(expected.span, text),
        None => Edit::Refused("the result is too large for a file".into()),
    };
    let diagnostic = Diagnostic::new(Code::SampleFailed, expected.span, message);
    Ok(Some(diagnostic.fix(format!("Accept `{shown}` as the result"), edit)))
}

#[cfg(test)]
mod tests {
    use crate::testing::{check, messages};

    #[test]
    fn samples_and_attempts_are_run() {
        check(
            "fn same(s, t) = sameValue(s, t)
             buggy rule Bug: a^x * a^y => a^{x * y}
             exercise e
               strategy: repeat(somewhere(A <|> B))
               buggy: Bug
               equivalence: same
             sample e: (a^3 * a^4)^2 => a^14
             sample e: a^3 * a^4 => a^12 //! sample-failed
             strategy both = A <*> B
             sample both: a^3 * a^4 //! sample-failed
             rule Swap: a + b => b + a
             strategy endless = repeat(Swap)
             sample endless: a + b //! limit
             attempt e: (a^3 * a^4)^2
               then (a^12)^2 is Buggy Bug
               then (a^7)^2 is Expected B //! attempt-failed
               then a^14 is Expected B",
        );
    }

    #[test]
    fn a_stuck_sample_says_which_condition_failed() {
        let found = messages(
            "rule Halve: n => {n / 2} if n > 1\nstrategy s = Halve <*> Halve\nsample s: 2",
        );
        assert!(
            found.contains("stuck at `1` after 1 step")
                && found.contains("`if n > 1` does not hold"),
            "{found}"
        );
    }
}
