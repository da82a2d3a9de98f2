//! Reading the terms of a request, and the one policy for a step that has several readings.
//!
//! [`Tutor::readings`] lists the readings without judging any, from the most literal on. The first
//! that is right counts. If none is, the last is diagnosed, or the reader's refusal is given.

use smol_str::SmolStr;
use strat_notation::{Context, Input, Language, Part, Readings, RefusalKind, Writing};
use strat_syntax::Operator;
use strat_syntax::ast::Expr;
use strat_term::{BadTerm, build};

use super::Tutor;
use super::diagnose::{Diagnosis, Standing};
use super::paper::{Judged, Submission};
use crate::{Error, Head, Notation, State, Term};

/// The readings of a step, in the order in which they are tried.
struct Candidates {
    /// Where it is not the one that is meant. It is never diagnosed as wrong.
    literal: Option<Term>,
    meant: Result<Term, Error>,
    /// Then `meant` is the literal reading at most, and a loose one is diagnosed in its place.
    is_refused: bool,
    /// A chain, a set, or a line with a condition or a label beside it.
    loose: Option<Vec<Part>>,
}

impl<'e> Tutor<'e> {
    /// Reads a term in which every name stands for itself.
    pub fn parse(&mut self, text: &str) -> Result<Term, Error> {
        let language = self.language.clone();
        let input = self.input(text, &language);
        let terms = self.terms_mut();
        let term = input.term(terms).map(|term| terms.with_bound_variables(term));
        let grouped = input.regrouped(terms).map(|term| terms.with_bound_variables(term));
        match (term, grouped) {
            // The square brackets of `3 - [x + 1]` are a list, unless only a group suits the exercise.
            (Ok(term), Some(grouped))
                if term != grouped && !self.suits(term)? && self.suits(grouped)? =>
            {
                Ok(grouped)
            }
            (term, grouped) => term.or_else(|fault| grouped.ok_or(input_error(&input, fault))),
        }
    }

    fn suits(&mut self, problem: Term) -> Result<bool, Error> {
        self.machine.pose(problem);
        self.guarded(|tutor| Ok(tutor.conditions(&tutor.exercise.fields.suitable, problem)?.hold))
    }

    /// The same for a tree from a file, whose backticks have been read.
    pub fn read(&mut self, tree: &Expr) -> Result<Term, Error> {
        let terms = self.terms_mut();
        let term = build(terms, tree)
            .map_err(|fault| Error::BadTerm { message: fault.message, place: None })?;
        Ok(terms.with_bound_variables(term))
    }

    /// Reads a student's step and diagnoses it.
    pub fn diagnose_text(
        &mut self,
        state: &State,
        text: &str,
    ) -> Result<(Submission, Diagnosis), Error> {
        let context = self.context(Some(state));
        let candidates = self.readings(Some(state), &context, text);
        let judged = self.choose(state, &context, candidates)?;
        let (step, diagnosis) = self.guarded(|tutor| tutor.explained(judged))?;
        Ok((Submission { new_names: self.new_names(&context, step.written), ..step }, diagnosis))
    }

    /// Reads a student's step as [`diagnose_text`](Self::diagnose_text) does, and lists its new names.
    pub fn read_step(
        &mut self,
        state: Option<&State>,
        text: &str,
    ) -> Result<(Term, Vec<SmolStr>), Error> {
        let context = self.context(state);
        let candidates = self.readings(state, &context, text);
        let (term, is_note) =
            match (state.filter(|_| self.require_equivalence().is_ok()), &candidates) {
                (Some(state), Candidates { literal, meant, loose, .. })
                    if literal.is_some()
                        || loose.is_some()
                        || meant.as_ref().is_ok_and(|&term| self.may_be_more(&context, term)) =>
                {
                    let judged = self.choose(state, &context, candidates)?;
                    (judged.step.written, judged.is_note())
                }
                _ => (candidates.meant?, false),
            };
        Ok((
            term,
            state.filter(|_| !is_note).map(|_| self.new_names(&context, term)).unwrap_or_default(),
        ))
    }

    /// Whether it takes judging to tell if `term` is one line, a chain, or side work.
    fn may_be_more(&self, context: &Context, term: Term) -> bool {
        context.is_about_a_value() && self.terms().head(term) == Operator::Equal.into()
            || self.exercise.fields.notes.is_some() && !self.new_names(context, term).is_empty()
    }

    fn readings(&mut self, state: Option<&State>, context: &Context, text: &str) -> Candidates {
        let language = self.language.clone();
        let input = self.input(text, &language);
        let terms = self.terms_mut();
        let Readings { literal, meant } = input.step(terms, context);
        let strict = meant.as_ref().ok().copied();
        let loose =
            (strict.is_none() || input.may_have_label()).then(|| input.parts(terms, context));
        let loose =
            loose.flatten().filter(|parts| strict.is_none() || strict != Some(parts[0].term));
        let mut literal = literal.map(|term| terms.with_bound_variables(term));
        let meant = meant.map(|term| terms.with_bound_variables(term)).or_else(|refusal| {
            let has_known_names =
                |&term: &Term| state.is_none() || self.new_names(context, term).is_empty();
            match refusal.kind {
                RefusalKind::Unreadable => literal.filter(has_known_names),
                RefusalKind::Ambiguous => {
                    literal.take().filter(|&term| self.is_echo(state, text, term))
                }
                RefusalKind::Misleading => None,
            }
            .ok_or_else(|| input_error(&input, refusal.fault))
        });
        let literal = literal.filter(|literal| meant.as_ref().ok() != Some(literal));
        Candidates { literal, meant, is_refused: strict.is_none(), loose }
    }

    fn choose(
        &mut self,
        state: &State,
        context: &Context,
        candidates: Candidates,
    ) -> Result<Judged, Error> {
        let Candidates { literal, meant, is_refused, loose } = candidates;
        let is_value = context.is_about_a_value();
        if let Err(missing) = self.require_equivalence() {
            return meant.and(Err(missing));
        }
        let mut judge = |term| self.guarded(|tutor| tutor.judge_term(state, term, is_value));
        let literal = literal.map(&mut judge).transpose()?;
        if let Some(right) =
            literal.filter(|it| it.standing() >= Standing::Refused && !it.is_note())
        {
            return Ok(right);
        }
        let meant = match meant.map(judge) {
            Ok(Ok(right)) if right.standing() >= Standing::Refused => return Ok(right),
            Ok(Err(limit)) => return Err(limit),
            other => other.and_then(|judged| judged),
        };
        let parts =
            loose.map(|parts| self.guarded(|tutor| tutor.judge_parts(state, &parts, is_value)));
        match parts.transpose()?.flatten() {
            Some(loose) if is_refused => Ok(loose),
            loose => Ok(meant?.or_better(loose)),
        }
    }

    /// Whether `text` is, letter for letter, a line that a reply gives here. Programs send those back.
    fn is_echo(&mut self, state: Option<&State>, text: &str, term: Term) -> bool {
        let Some(state) = state else { return false };
        if self.print(term, Notation::Text).ok().as_deref() != Some(text) {
            return false;
        }
        let hints = self.all_firsts(state).unwrap_or_default();
        let solution = self.derivation(state).map(|it| it.steps).unwrap_or_default();
        let mut states = hints.iter().chain(&solution).map(|step| &step.state).chain([state]);
        states.any(|state| self.term(state) == term)
    }

    fn input<'t>(&self, text: &'t str, language: &'t Language) -> Input<'t>
    where
        'e: 't,
    {
        let letters = self.exercise.fields.letters;
        let writing = Writing { is_latex: self.is_latex, language, letters };
        Input { text, table: &self.exercise.notations, writing }
    }

    fn context(&mut self, state: Option<&State>) -> Context {
        let Some(state) = state else { return Context::default() };
        let (current, letters) = (self.term(state), self.letters(state));
        let names =
            self.names(letters.into_iter().map(|(letter, _)| letter)).map(SmolStr::new).collect();
        Context::of(self.terms(), state.problem, current).with_letters(names)
    }

    fn new_names(&self, context: &Context, term: Term) -> Vec<SmolStr> {
        let names = self.names(self.terms().variables(&[term]));
        names.filter(|name| !context.has(name)).map(SmolStr::new).collect()
    }

    fn names(&self, variables: impl IntoIterator<Item = Term>) -> impl Iterator<Item = &str> {
        variables.into_iter().filter_map(|variable| match self.terms().head(variable) {
            Head::Variable(name) => Some(self.terms().text(name)),
            _ => None,
        })
    }
}

fn input_error(input: &Input, fault: BadTerm) -> Error {
    let [from, to] =
        [fault.span.start, fault.span.end].map(|offset| input.text[..offset].chars().count());
    let place = input.writing.language.say("atCharacter", &[("number", &(from + 1).to_string())]);
    let message = format!("{} ({place})", fault.message);
    if fault.is_limit {
        Error::Limit(message)
    } else {
        Error::BadTerm { message, place: Some(from..to) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Builtin;
    use crate::testing::{judged_by, tutor};

    /// The verdict and the reading, on which `read_step` must agree; or `refused`.
    fn outcome(
        equivalence: Builtin,
        rule: &str,
        writing: Writing,
        [problem, text]: [&str; 2],
    ) -> String {
        let exercise = judged_by(equivalence, &format!("rule R: {rule}\nstrategy s = R"));
        let (mut tutor, state) = tutor(&exercise, writing, problem);
        let (read, diagnosed) =
            (tutor.read_step(Some(&state), text), tutor.diagnose_text(&state, text));
        assert_eq!(read.ok().map(|it| it.0), diagnosed.as_ref().ok().map(|it| it.0.written));
        diagnosed.map_or("refused".into(), |(submission, diagnosis)| {
            let reading = tutor.print(submission.written, Notation::Text).unwrap();
            format!("{} {reading}", diagnosis.verdict.name())
        })
    }

    fn in_dutch(rule: &str, lines: [&str; 2]) -> String {
        let language = Language::new("nl", &[]);
        let writing = Writing { language: &language, ..Writing::default() };
        outcome(Builtin::SameSolutions, rule, writing, lines)
    }

    fn of_value(is_latex: bool, lines: [&str; 2]) -> String {
        outcome(Builtin::SameValue, "0 => 0", Writing { is_latex, ..Writing::default() }, lines)
    }

    #[test]
    fn two_ordinary_readings_are_refused_whichever_is_right() {
        for lines in [["2x = 5", "x = 2.500"], ["2x = 5000", "x = 2.500"], ["8x = 9", "x = 1.125"]]
        {
            assert_eq!(in_dutch("0 => 0", lines), "refused", "{lines:?}");
        }
        assert_eq!(in_dutch("0 => 0", ["2x = 5", "x = 2.5"]), "Correct x = 2.5");
        assert_eq!(in_dutch("0 => 0", ["x + 1.125 = 4", "x = 2.875"]), "Correct x = 2.875");
        assert_eq!(in_dutch("0 => 0", ["x + 1.125 = 4", "x = 2.876"]), "NotEq x = 2.876");
    }

    #[test]
    fn a_hint_that_is_sent_back_is_that_hint() {
        let rule = "8 * x = 9 => x = 1.125";
        assert_eq!(in_dutch(rule, ["8x = 9", "x = 1.125"]), "Expected x = 1.125");
    }

    #[test]
    fn latex_is_read_as_the_formula_editor_showed_it() {
        assert_eq!(of_value(true, ["x^6 * x^6", "x^12"]), "NotEq x^1 * 2");
        assert_eq!(of_value(true, ["x + x", "x^12"]), "Correct x^1 * 2");
        assert_eq!(of_value(true, ["x^12", "x^{12}"]), "Similar x^12");
        assert_eq!(of_value(true, ["1 / x", "x^-1"]), "Correct x^-1");
        assert_eq!(of_value(true, ["ab+ab", "2ba"]), "Correct 2 * b * a");
        assert_eq!(of_value(true, ["2 * ab", r"2\mathit{ab}"]), "Similar 2 * ab");
    }

    #[test]
    fn the_literal_reading_counts_where_only_that_is_accepted() {
        let after = |problem| in_dutch("0 => 0", [problem, "x = (5+-1)/2"]);
        assert_eq!(after("2x = 4"), "Correct x = (5 + -1) / 2");
        assert_eq!(after("2x = 9"), "NotEq x = (5 + 1) / 2 || x = (5 - 1) / 2");
        assert_eq!(of_value(false, ["a * b", "2ab"]), "NotEq 2 * a * b");
    }

    #[test]
    fn after_a_value_an_equals_sign_leads_on_from_a_right_left_side() {
        assert_eq!(of_value(false, ["1/2 + 1/3", "3/6 + 2/6 = 5/6"]), "Correct 5 / 6");
        assert_eq!(of_value(false, ["1/2 + 1/3", "3/6 + 2/6 = 5/12"]), "NotEq 5 / 12");
        assert_eq!(of_value(false, ["1/2 + 1/3", "2/5 = 5/6"]), "NotEq 2 / 5");
    }
}
