//! Which rules a request's text is read by.
//!
//! What the grammar of files can read keeps that reading, as programs and logs rely on it. All
//! other text goes to the reader, and so does all text where a notation is declared.

use strat_syntax::ast::Expr;
use strat_syntax::parse_term;

use super::build::build;
use super::read::{BadTerm, Cause, Complaint, Context, Language, Role, Setting, read};
use super::table::Notations;
use super::tokens::Dialect;
use crate::term::{Term, Terms};

/// How the terms of a request are written.
#[derive(Debug, Clone, Copy, Default)]
pub struct Writing {
    pub is_latex: bool,
    pub language: Language,
}

/// Why a student's step has no reading.
pub(crate) struct StepFault {
    pub fault: BadTerm,
    pub has_two_readings: bool,
}

pub(crate) struct Input<'a> {
    pub text: &'a str,
    pub table: &'a Notations,
    pub writing: Writing,
}

impl Input<'_> {
    pub(crate) fn term(&self, terms: &mut Terms) -> Result<Term, BadTerm> {
        if let Some(term) = self.as_in_a_file(terms) {
            return Ok(term);
        }
        let tree = self
            .tree(self.setting(terms, Role::Term))
            .map_err(|complaint| self.worded(&complaint))?;
        build(terms, &tree)
    }

    /// The reading of a step in which every name stands for itself.
    pub(crate) fn literally(&self, terms: &mut Terms) -> Option<Term> {
        if self.table.is_plain() || self.writing.is_latex {
            self.as_in_a_file(terms)
        } else {
            self.term(terms).ok()
        }
    }

    /// The reading of a step as a student means it.
    pub(crate) fn step(&self, terms: &mut Terms, context: &Context) -> Result<Term, StepFault> {
        let tree =
            self.tree(self.setting(terms, Role::Step(context))).map_err(|complaint| StepFault {
                fault: self.worded(&complaint),
                has_two_readings: matches!(
                    complaint.cause,
                    Cause::TwoReadings(_) | Cause::NoStatement
                ),
            })?;
        build(terms, &tree).map_err(|fault| StepFault { fault, has_two_readings: false })
    }

    fn as_in_a_file(&self, terms: &mut Terms) -> Option<Term> {
        let tree = self.table.is_plain().then(|| parse_term(self.text).ok())??;
        build(terms, &tree).ok()
    }

    fn setting<'s>(&'s self, terms: &Terms<'s>, role: Role<'s>) -> Setting<'s> {
        Setting {
            table: self.table,
            symbols: &terms.program.symbols,
            role,
            language: self.writing.language,
        }
    }

    pub(super) fn worded(&self, complaint: &Complaint) -> BadTerm {
        complaint.worded(self.text, self.writing.language)
    }

    pub(super) fn tree(&self, setting: Setting) -> Result<Expr, Box<Complaint>> {
        let seems_latex = self.table.seems_latex(self.text);
        let (dialect, may_be_text) = match (self.writing.is_latex, setting.role) {
            (false, _) if !seems_latex => (Dialect::Text, false),
            // A declared sign may have a backslash or a brace.
            (false, _) => (Dialect::SeemsLatex, true),
            (true, Role::Step(_)) => (Dialect::Latex, false),
            // A client sends back the `term` of a reply beside a step in LaTeX.
            (true, _) => (Dialect::Latex, !self.text.contains(['\\', '{'])),
        };
        let as_text = (may_be_text && !self.table.is_plain())
            .then(|| read(self.text, Dialect::Text, setting));
        as_text.filter(Result::is_ok).unwrap_or_else(|| read(self.text, dialect, setting))
    }
}
