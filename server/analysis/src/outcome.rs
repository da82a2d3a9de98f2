//! The results of running a sample, an attempt or a test.

use strat_engine::Cancel;
use strat_syntax::Span;

use crate::{Diagnostic, FileId, Site};

/// What running something found.
#[derive(Debug, Clone)]
pub struct Outcome {
    pub(crate) subject: Site,
    pub(crate) cancel: Cancel,
    /// Each with the declaration that its span counts from.
    pub(crate) diagnostics: Vec<(Site, Diagnostic)>,
    /// Results to show in the text, each with its offset in the subject.
    pub(crate) hints: Vec<(usize, String)>,
}

impl Outcome {
    pub(crate) fn new(subject: Site, cancel: Cancel) -> Self {
        Self { subject, cancel, diagnostics: Vec::new(), hints: Vec::new() }
    }

    pub fn file(&self) -> FileId {
        self.subject.file
    }

    /// The results to show in the text, each with its empty site.
    pub fn hints(&self) -> impl Iterator<Item = (Site, &str)> {
        self.hints.iter().map(|(at, text)| (self.subject.at(Span::new(*at, *at)), text.as_str()))
    }

    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().map(|(_, diagnostic)| diagnostic)
    }

    /// Each diagnostic, with the site that it points at.
    pub fn findings(&self) -> impl Iterator<Item = (Site, &Diagnostic)> {
        self.diagnostics.iter().map(|(site, diagnostic)| (site.at(diagnostic.span), diagnostic))
    }

    pub(crate) fn complain(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push((self.subject.clone(), diagnostic));
    }
}
