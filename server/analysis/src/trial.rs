//! Running samples and attempts: `sample-failed` and `attempt-failed`.

use strat_engine::{
    Budget, Builtin, Callee, Cancel, Diagnosis, Error, Notation, State, Term, Tutor, Witness, audit,
};
use strat_syntax::ast::{Attempt, Expr, Item, Property, Sample, Submission, Submitted};
use strat_syntax::{Span, excerpt};

use crate::finding::Findings;
use crate::notation::expanded;
use crate::why::{noted, verdict_and_rule};
use crate::{
    Because, Code, Compiled, Diagnostic, Edit, Index, Outcome, Site, Why, compile,
    compile_function, counted, names_function, tasks,
};

/// A sample, an attempt or an assignment, ready to run on any thread.
pub struct Trial {
    pub(crate) site: Site,
    pub(crate) compiled: Compiled,
    /// The further exercises of an assignment.
    others: Vec<Compiled>,
    /// What a sample of a function calls.
    function: Option<Callee>,
    pub cancel: Cancel,
}

impl Trial {
    /// `None` if it is none of those, or depends on a mistake that is reported elsewhere.
    pub fn new(index: &Index, site: Site) -> Option<Self> {
        if let (Item::Assignment(it), []) = (&site.declaration.item, &site.declaration.errors[..]) {
            let mut others = tasks::exercises(index, site.file, it);
            let (compiled, cancel) = (others.pop()?, Cancel::default());
            return Some(Self {
                site: site.at(it.name.span),
                compiled,
                others,
                function: None,
                cancel,
            });
        }
        let (Item::Sample(Sample { name, .. }) | Item::Attempt(Attempt { name, .. }), []) =
            (&site.declaration.item, &site.declaration.errors[..])
        else {
            return None;
        };
        let (compiled, function) = if names_function(index, site.file, &name.text) {
            compile_function(index, site.file, &name.text)
                .map(|(compiled, callee)| (compiled, Some(callee)))
                .ok()?
        } else {
            (compile(index, site.file, &name.text, None).ok()?, None)
        };
        let (others, cancel) = Default::default();
        Some(Self { site: site.at(name.span), compiled, others, function, cancel })
    }

    pub fn run(&self, budget: Budget) -> Outcome {
        let mut tutor = Tutor::new(&self.compiled.exercise, budget, self.cancel.clone());
        let mut outcome = Outcome::new(self.site.clone(), self.cancel.clone());
        let (result, code) = match (&self.site.declaration.item, self.function) {
            (Item::Sample(Sample { terms, property: Some(property), .. }), _) => {
                (self.examine(terms, *property, budget, &mut outcome), Code::SampleFailed)
            }
            (Item::Sample(sample), Some(callee)) => {
                (self.call(&mut tutor, callee, sample, &mut outcome), Code::SampleFailed)
            }
            (Item::Sample(sample), None) => {
                (self.sample(&mut tutor, sample, &mut outcome), Code::SampleFailed)
            }
            (Item::Attempt(attempt), _) => {
                (self.attempt(&mut tutor, attempt, &mut outcome), Code::AttemptFailed)
            }
            (Item::Assignment(assignment), _) => {
                for compiled in self.others.iter().chain([&self.compiled]) {
                    tasks::run(compiled, assignment, budget, &mut outcome);
                }
                return outcome;
            }
            _ => return outcome,
        };
        if let Err(error) = result {
            let code = if let Error::Limit(_) = error { Code::Limit } else { code };
            outcome.complain(Diagnostic::new(code, self.site.span, error.to_string()));
        }
        outcome
    }

    /// Why its derivation ends where it does, what its function gives, or what each step gets, and why
    /// if that is not what was wanted.
    pub fn explain(&self, budget: Budget) -> Result<Vec<Because>, Error> {
        let tutor = &mut Tutor::new(&self.compiled.exercise, budget, self.cancel.clone());
        let mut lines = Vec::new();
        let mut collect = |tutor: &mut Tutor, ask: &dyn Fn(&mut Why) -> Result<(), Error>| {
            let mut why = Why::new(&self.compiled, tutor);
            ask(&mut why).map(|()| lines.append(&mut why.lines))
        };
        match (&self.site.declaration.item, self.function) {
            (Item::Sample(sample), Some(callee)) => {
                let arguments = self.arguments(tutor, callee, sample)?;
                collect(tutor, &|why| why.call(callee, &arguments))?;
            }
            (Item::Sample(sample), None) => {
                let start = self.start(tutor, sample.terms.first())?;
                let derivation = tutor.derivation(&start)?;
                collect(tutor, &|why| why.derivation(&start, &derivation, None))?;
            }
            (Item::Attempt(attempt), _) => {
                for played @ Played { line, diagnosis, .. } in &self.play(tutor, attempt)? {
                    let is_open = line.diagnosis.is_none() && diagnosis.rule.is_none()
                        || self.is_unwanted(played);
                    let message = format!(
                        "`{}` is `{}`",
                        self.site.at(line.step.span()).quoted(),
                        verdict_and_rule(&self.compiled, diagnosis)
                    );
                    collect(tutor, &|why| {
                        why.say(self.site.at(line.span), message.clone());
                        why.further(
                            |why| if is_open { self.explain_step(why, played) } else { Ok(()) },
                        )
                    })?;
                }
            }
            _ => {}
        }
        Ok(lines)
    }

    /// Whether it is an attempt at `exercise` with a step that must get `rule`.
    pub(crate) fn asks_for(&self, exercise: &str, rule: &str) -> bool {
        let Item::Attempt(attempt) = &self.site.declaration.item else { return false };
        attempt.name.text == exercise
            && attempt
                .submissions
                .iter()
                .filter_map(|line| line.rule.as_ref())
                .any(|named| named.text == rule)
    }

    pub(crate) fn start(&self, tutor: &mut Tutor, term: Option<&Expr>) -> Result<State, Error> {
        let term = term.ok_or_else(|| Error::BadTerm {
            message: "this sample has no term".into(),
            place: None,
        })?;
        read(&self.compiled, tutor, term).and_then(|term| tutor.start(term))
    }

    fn arguments(
        &self,
        tutor: &mut Tutor,
        callee: Callee,
        sample: &Sample,
    ) -> Result<Vec<Term>, Error> {
        if sample.terms.len() != self.compiled.exercise.program.arity(callee) {
            return Err(Error::BadTerm {
                message: "this sample has the wrong number of arguments".into(),
                place: None,
            });
        }
        sample.terms.iter().map(|term| read(&self.compiled, tutor, term)).collect()
    }

    fn call(
        &self,
        tutor: &mut Tutor,
        callee: Callee,
        sample: &Sample,
        outcome: &mut Outcome,
    ) -> Result<(), Error> {
        let arguments = self.arguments(tutor, callee, sample)?;
        let written =
            sample.terms.iter().map(|term| term.span).reduce(Span::to).unwrap_or(sample.name.span);
        let last = sample.expected.as_ref().map_or(written, |expected| expected.span);
        let Ok(value) = tutor.call(callee, &arguments)? else {
            outcome.hints.push((last.end, "no value".into()));
            let shown: Vec<_> =
                sample.terms.iter().map(|term| self.site.at(term.span).quoted()).collect();
            let diagnostic = Diagnostic::new(
                Code::SampleFailed,
                written,
                format!("`{}({})` has no value", sample.name.text, shown.join(", ")),
            );
            outcome.complain(noted(diagnostic, &self.compiled, tutor, |why| {
                why.call(callee, &arguments)
            }));
            return Ok(());
        };
        outcome.hints.push((last.end, excerpt(&tutor.print(value, Notation::Text)?)));
        if let Some(diagnostic) =
            unexpected(&self.compiled, tutor, &self.site, value, |actual, wanted| {
                format!("the value is `{actual}`, not `{wanted}`")
            })?
        {
            outcome.complain(diagnostic);
        }
        Ok(())
    }

    fn sample(
        &self,
        tutor: &mut Tutor,
        sample: &Sample,
        outcome: &mut Outcome,
    ) -> Result<(), Error> {
        let start = self.start(tutor, sample.terms.first())?;
        let derivation = tutor.derivation(&start)?;
        let (end, written) = (tutor.term(&derivation.state), sample.terms[0].span);
        let (shown, steps) =
            (excerpt(&tutor.print(end, Notation::Text)?), counted(derivation.steps.len(), "step"));
        let last = sample.expected.as_ref().map_or(written, |expected| expected.span);
        let stuck = if derivation.is_finished() { "" } else { "stuck at " };
        let is_unsolved =
            derivation.is_finished() && !tutor.ready(&derivation.state)?.unmet.is_empty();
        let unsolved = if is_unsolved { ", not ready" } else { "" };
        let unsuitable =
            if tutor.suitable(&start)?.unmet.is_empty() { "" } else { ", start not suitable" };
        outcome.hints.push((last.end, format!("{stuck}{shown}, {steps}{unsolved}{unsuitable}")));
        let fault = if derivation.is_finished() {
            wrong_result(&self.compiled, tutor, &self.site, end)?
        } else {
            let mut diagnostic = Diagnostic::new(
                Code::SampleFailed,
                written,
                format!("the derivation is stuck at `{shown}` after {steps}"),
            );
            for obstacle in self.compiled.obstacles(tutor, &derivation.state)?.into_iter().take(5) {
                diagnostic = diagnostic.related(&obstacle.site, obstacle.message);
            }
            Some(
                diagnostic
                    .note("a student who follows the hints gets no further hint, and is not done"),
            )
        };
        if let Some(diagnostic) = fault {
            outcome.complain(noted(diagnostic, &self.compiled, tutor, |why| {
                why.ending(&start, &derivation, None)
            }));
        }
        Ok(())
    }

    fn examine(
        &self,
        terms: &[Expr],
        (property, span): (Property, Span),
        budget: Budget,
        outcome: &mut Outcome,
    ) -> Result<(), Error> {
        let (Self { compiled, cancel, .. }, [term], word) = (self, terms, property.name()) else {
            return Ok(());
        };
        let start = expanded(&compiled.scope.vocabulary, term);
        let report = audit::examine(&compiled.exercise, &start, property, budget, cancel)?;
        let Some((&fault, example)) = report.faults.first_key_value() else {
            let verdict = if report.undecided.is_empty() { "holds" } else { "undecided" };
            outcome.hints.push((span.end, verdict.into()));
            return Ok(());
        };
        let findings = Findings { compiled, report: &report, seed: None, generator: None, cancel };
        let (site, cause) = findings.of(fault, example);
        outcome.hints.push((span.end, cause.code.name().into()));
        let message = format!("this is not {word}: {}", cause.message);
        let diagnostic =
            Diagnostic { code: Code::SampleFailed, span: term.span.to(span), message, ..cause };
        outcome.complain(diagnostic.related(&site, "the fault is here"));
        Ok(())
    }

    pub(crate) fn play<'l>(
        &self,
        tutor: &mut Tutor,
        attempt: &'l Attempt,
    ) -> Result<Vec<Played<'l>>, Error> {
        let (mut state, mut all) = (self.start(tutor, Some(&attempt.term))?, Vec::new());
        for line in &attempt.submissions {
            let claim = line.claim.as_ref().map(|name| {
                let message =
                    format!("`{}` does not know the rule `{}`", attempt.name.text, name.text);
                self.compiled
                    .exercise
                    .rule_named(&name.text)
                    .ok_or(Error::BadTerm { message, place: None })
            });
            tutor.claim = claim.transpose()?;
            let (step, diagnosis) = match &line.step {
                Submitted::Term(term) => read(&self.compiled, tutor, term)
                    .and_then(|term| tutor.diagnose(&state, term))?,
                Submitted::Typed(text) => tutor.diagnose_text(&state, &text.value)?,
            };
            state = diagnosis.state.clone();
            all.push(Played { line, step, diagnosis });
        }
        Ok(all)
    }

    fn rule_name(&self, diagnosis: &Diagnosis) -> Option<&str> {
        diagnosis
            .rule
            .as_ref()
            .map(|(rule, ..)| self.compiled.exercise.program.rule(*rule).name.as_str())
    }

    fn is_unwanted(&self, Played { line, diagnosis, .. }: &Played) -> bool {
        line.diagnosis.is_some_and(|(verdict, _)| verdict != diagnosis.verdict)
            || line
                .rule
                .as_ref()
                .is_some_and(|named| Some(named.text.as_str()) != self.rule_name(diagnosis))
    }

    fn explain_step(
        &self,
        why: &mut Why,
        Played { line, step, diagnosis }: &Played,
    ) -> Result<(), Error> {
        let rule =
            line.rule.as_ref().map(|name| (name, self.compiled.exercise.rule_named(&name.text)));
        match rule {
            Some((name, None)) => why.absent(&name.text),
            _ => why.step(
                step,
                diagnosis,
                (line.diagnosis.map(|wanted| wanted.0), rule.and_then(|rule| rule.1)),
            ),
        }
    }

    fn attempt(
        &self,
        tutor: &mut Tutor,
        attempt: &Attempt,
        outcome: &mut Outcome,
    ) -> Result<(), Error> {
        for played @ Played { line, diagnosis, .. } in &self.play(tutor, attempt)? {
            let actual = verdict_and_rule(&self.compiled, diagnosis);
            if let Some((_, span)) = line.diagnosis.filter(|_| self.is_unwanted(played)) {
                let span = line.rule.as_ref().map_or(span, |rule| span.to(rule.span));
                let message =
                    format!("this step is `{actual}`, not `{}`", self.site.at(span).quoted());
                let mut diagnostic = Diagnostic::new(Code::AttemptFailed, span, message).fix(
                    format!("Accept `{actual}` as the diagnosis"),
                    Edit::Replace(span, actual.clone()),
                );
                if let Some(witness) = &diagnosis.witness {
                    diagnostic = diagnostic.note(described(tutor, witness)?);
                }
                outcome.complain(noted(diagnostic, &self.compiled, tutor, |why| {
                    self.explain_step(why, played)
                }));
            }
            let remark = if diagnosis.is_note { ", side work" } else { "" };
            outcome.hints.push((line.span.end, actual + remark));
        }
        Ok(())
    }
}

/// A line of an attempt, and what it got.
pub(crate) struct Played<'a> {
    pub line: &'a Submission,
    step: strat_engine::Submission,
    pub diagnosis: Diagnosis,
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
    unexpected(compiled, tutor, site, end, |actual, wanted| {
        format!("the derivation ends in `{actual}`, not in `{wanted}`")
    })
}

/// What is wrong if the sample at `site` gives `end`.
fn unexpected(
    compiled: &Compiled,
    tutor: &mut Tutor,
    site: &Site,
    end: Term,
    message: fn(&str, &str) -> String,
) -> Result<Option<Diagnostic>, Error> {
    let Item::Sample(Sample { expected: Some(expected), .. }) = &site.declaration.item else {
        return Ok(None);
    };
    let wanted = read(compiled, tutor, expected)?;
    if wanted == end || tutor.similar(end, wanted)? {
        return Ok(None);
    }
    let text = tutor.print(end, Notation::Text)?;
    let (shown, written) = (excerpt(&text), site.at(expected.span).quoted());
    let message = message(&shown, &written);
    let edit = match compiled.in_file(&text) {
        Some(text) => Edit::Replace(expected.span, text),
        None => Edit::Refused("the result is too large for a file".into()),
    };
    let mut diagnostic = Diagnostic::new(Code::SampleFailed, expected.span, message);
    let is_number = |tutor: &mut Tutor, term| tutor.is_true(Builtin::IsNumber, &[term]);
    if is_number(tutor, end)?
        && is_number(tutor, wanted)?
        && tutor.is_true(Builtin::SameValue, &[end, wanted])?
    {
        diagnostic = diagnostic.help("that is the same number; braces give a fraction in lowest terms, and `decimal(…)` a decimal");
    }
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
