//! Reading the terms of a request.

use smol_str::SmolStr;
use strat_notation::{Context, Input, StepFault};
use strat_syntax::Operator;
use strat_syntax::ast::Expr;
use strat_term::{BadTerm, build};

use super::Tutor;
use super::diagnose::{Assessment, Diagnosis};
use crate::{Error, Head, State, Term};

/// A student's step as it was read.
#[derive(Debug, Clone)]
pub struct Submission {
    pub term: Term,
    /// Its variables that are neither in the problem nor in the current term.
    pub new_names: Vec<SmolStr>,
}

impl<'e> Tutor<'e> {
    /// Reads a term in which every name stands for itself.
    pub fn parse(&mut self, text: &str) -> Result<Term, Error> {
        let input = self.input(text);
        let terms = self.terms_mut();
        let term = input.term(terms).map_err(|fault| input_error(&input, fault))?;
        Ok(terms.with_bound_variables(term))
    }

    /// The same for a tree from a file, whose backticks have been read.
    pub fn read(&mut self, tree: &Expr) -> Result<Term, Error> {
        let terms = self.terms_mut();
        let term = build(terms, tree)
            .map_err(|fault| Error::BadTerm { message: fault.message, place: None })?;
        Ok(terms.with_bound_variables(term))
    }

    /// Reads a student's step and diagnoses it. A step that is accepted as it literally stands is
    /// read no further.
    pub fn diagnose_text(
        &mut self,
        state: &State,
        text: &str,
    ) -> Result<(Submission, Diagnosis), Error> {
        let literal = self.literally(text);
        let first =
            literal.map(|term| Ok::<_, Error>((term, self.assess(state, term)?))).transpose()?;
        if let Some((term, Assessment::Accepted(diagnosis))) = first {
            return Ok((Submission { term, new_names: Vec::new() }, diagnosis));
        }
        let submission = self.as_meant(Some(state), text, literal)?;
        let assessment = match first {
            Some((term, assessment)) if term == submission.term => assessment,
            _ => self.assess(state, submission.term)?,
        };
        let diagnosis = self.conclude(state, submission.term, assessment)?;
        Ok((submission, diagnosis))
    }

    /// Reads a student's step as [`diagnose_text`](Self::diagnose_text) does.
    pub fn read_step(&mut self, state: Option<&State>, text: &str) -> Result<Submission, Error> {
        let literal = self.literally(text);
        let meant = self.as_meant(state, text, literal);
        if let (Some(state), Some(term)) = (state, literal)
            && !meant.as_ref().is_ok_and(|meant| meant.term == term)
            && self.exercise.fields.equivalence.is_some()
            && matches!(self.assess(state, term)?, Assessment::Accepted(_))
        {
            return Ok(Submission { term, new_names: Vec::new() });
        }
        meant
    }

    fn input<'t>(&self, text: &'t str) -> Input<'t>
    where
        'e: 't,
    {
        Input { text, table: &self.exercise.notations, writing: self.writing }
    }

    fn literally(&mut self, text: &str) -> Option<Term> {
        let input = self.input(text);
        let terms = self.terms_mut();
        input.as_in_a_file(terms).map(|term| terms.with_bound_variables(term))
    }

    fn as_meant(
        &mut self,
        state: Option<&State>,
        text: &str,
        literal: Option<Term>,
    ) -> Result<Submission, Error> {
        let lines = state.map(|state| (state.problem, self.term(state)));
        let input = self.input(text);
        let terms = self.terms_mut();
        let context = lines
            .map(|(problem, current)| Context::of(terms, problem, current, text))
            .unwrap_or_default();
        let meant = input.step(terms, &context).map(|term| terms.with_bound_variables(term));
        let new_names = |term| {
            let name = |variable| {
                if let Head::Variable(name) = terms.head(variable) {
                    Some(terms.text(name))
                } else {
                    None
                }
            };
            let names = terms.variables(&[term]).into_iter().filter_map(name);
            names
                .filter(|name| state.is_some() && !context.has(name))
                .map(SmolStr::new)
                .collect::<Vec<_>>()
        };
        let term = match (meant, literal) {
            (Ok(term), _) => term,
            (Err(StepFault { has_two_readings: false, .. }), Some(term))
                if new_names(term).is_empty() =>
            {
                term
            }
            (Err(StepFault { fault, .. }), _) => return Err(input_error(&input, fault)),
        };
        let submission = Submission { term, new_names: new_names(term) };
        match state.filter(|_| context.is_about_a_value()) {
            Some(state) => Ok(Submission { term: self.next_form(state, term)?, ..submission }),
            None => Ok(submission),
        }
    }

    /// The right side of `1/2 + 1/3 = 5/6`, where the left side is a right step itself.
    fn next_form(&mut self, state: &State, term: Term) -> Result<Term, Error> {
        let terms = self.terms();
        let (Head::Operator(Operator::Equal), &[left, right], Some(_)) =
            (terms.head(term), terms.children(term), self.exercise.fields.equivalence)
        else {
            return Ok(term);
        };
        let mut is_accepted =
            |step| Ok::<_, Error>(matches!(self.assess(state, step)?, Assessment::Accepted(_)));
        Ok(if !is_accepted(term)? && is_accepted(left)? { right } else { term })
    }
}

fn input_error(input: &Input, fault: BadTerm) -> Error {
    let [from, to] =
        [fault.span.start, fault.span.end].map(|offset| input.text[..offset].chars().count());
    let message = format!("{} ({})", fault.message, input.writing.language.at_character(from + 1));
    if fault.is_limit {
        Error::Limit(message)
    } else {
        Error::BadTerm { message, place: Some(from..to) }
    }
}
