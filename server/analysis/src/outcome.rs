//! The results of running a sample, an attempt or a test.

use strat_engine::Cancel;

use crate::{Diagnostic, Site};

/// What running something found.
#[derive(Debug, Clone)]
pub struct Outcome {
    pub(crate) subject: Site,
    pub(crate) cancel: Cancel,
    /// Each with the declaration that its span counts from.
    pub(crate) diagnostics: Vec<(Site, Diagnostic)>,
    /// Results to show in the text, each with its offset in the subject.
    pub hints: Vec<(usize, String)>,
}

impl Outcome {
    pub(crate) fn new(subject: Site, cancel: Cancel) -> Self {
        Self { subject, cancel, diagnostics: Vec::new(), hints: Vec::new() }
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
