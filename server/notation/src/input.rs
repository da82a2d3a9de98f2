//! Which rules a request's text is read by.
//!
//! What the grammar of files can read keeps that reading, as programs and logs rely on it. All
//! other text goes to the reader, and so does all text where a notation is declared.

use strat_syntax::ast::Expr;
use strat_syntax::parse_term;
use strat_term::{BadTerm, Term, Terms, build};

use super::output::{Notation, print};
use super::read::{Cause, Complaint, Context, Language, Role, Setting, read};
use super::table::Notations;
use super::tokens::{Dialect, commands, is_known_command};

/// How the terms of a request are written.
#[derive(Debug, Clone, Copy, Default)]
pub struct Writing {
    pub is_latex: bool,
    pub language: Language,
}

/// Why a student's step has no reading.
pub struct StepFault {
    pub fault: BadTerm,
    pub has_two_readings: bool,
}

pub struct Input<'a> {
    pub text: &'a str,
    pub table: &'a Notations,
    pub writing: Writing,
}

impl Input<'_> {
    pub fn term(&self, terms: &mut Terms) -> Result<Term, BadTerm> {
        if let Some(term) = self.as_in_a_file(terms).or_else(|| self.as_in_a_reply(terms)) {
            return Ok(term);
        }
        let tree = self
            .tree(self.setting(terms, Role::Term))
            .map_err(|complaint| self.worded(&complaint))?;
        build(terms, &tree)
    }

    /// The reading of a step as a student means it.
    pub fn step(&self, terms: &mut Terms, context: &Context) -> Result<Term, StepFault> {
        let tree =
            self.tree(self.setting(terms, Role::Step(context))).map_err(|complaint| StepFault {
                fault: self.worded(&complaint),
                has_two_readings: matches!(
                    complaint.cause,
                    Cause::TwoReadings(_)
                        | Cause::SharedSide(_)
                        | Cause::SeveralSteps
                        | Cause::NoStatement
                ),
            })?;
        build(terms, &tree).map_err(|fault| StepFault { fault, has_two_readings: false })
    }

    pub fn as_in_a_file(&self, terms: &mut Terms) -> Option<Term> {
        let tree = self.table.is_plain().then(|| parse_term(self.text).ok())??;
        build(terms, &tree).ok()
    }

    /// A client sends back what a reply had, and may send its `term` beside a step in LaTeX.
    fn as_in_a_reply(&self, terms: &mut Terms) -> Option<Term> {
        let printed_in = |(dialect, notation)| {
            let tree = read(self.text, dialect, self.setting(terms, Role::Term)).ok()?;
            let term = build(terms, &tree).ok()?;
            (print(terms, self.table, term, notation)? == self.text).then_some(term)
        };
        let is_doubtful =
            !self.table.is_plain() && (self.writing.is_latex || self.table.seems_latex(self.text));
        let mut ways = [(Dialect::Text, Notation::Text), (Dialect::Latex, Notation::Latex(None))];
        ways.rotate_left(self.writing.is_latex.into());
        ways.into_iter().filter(|_| is_doubtful).find_map(printed_in)
    }

    fn setting<'s>(&'s self, terms: &Terms<'s>, role: Role<'s>) -> Setting<'s> {
        Setting {
            table: self.table,
            symbols: &terms.signature.symbols,
            role,
            language: self.writing.language,
        }
    }

    pub(super) fn worded(&self, complaint: &Complaint) -> BadTerm {
        complaint.worded(self.text, self.writing.language)
    }

    pub(super) fn tree(&self, setting: Setting) -> Result<Expr, Box<Complaint>> {
        if self.writing.is_latex {
            return read(self.text, Dialect::Latex, setting);
        } else if !self.table.seems_latex(self.text) {
            return read(self.text, Dialect::Text, setting);
        }
        // A declared sign may have a backslash or a brace, but `\lambda` is no `\` and `lambda`.
        let as_text =
            || (!self.table.is_plain()).then(|| read(self.text, Dialect::Text, setting).ok())?;
        let has_command = commands(self.text).any(is_known_command);
        match (!has_command).then(as_text).flatten() {
            Some(tree) => Ok(tree),
            None => read(self.text, Dialect::SeemsLatex, setting)
                .or_else(|complaint| as_text().ok_or(complaint)),
        }
    }
}
