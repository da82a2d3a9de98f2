//! What an edit would do, before it is made.

use crate::{Diagnostic, Index, Site};

pub struct Preview {
    /// The files as they would be.
    pub index: Index,
    pub before: Affected,
    pub after: Affected,
}

/// The declarations that the edit changes, and all that depend on those.
pub struct Affected {
    pub declarations: Vec<Site>,
    /// Those that need nothing to be run, each with where it is.
    pub errors: Vec<(Site, Diagnostic)>,
}

impl Affected {
    /// `diagnostics` has those of each declaration.
    pub(crate) fn new<'d>(
        declarations: Vec<Site>,
        diagnostics: impl IntoIterator<Item = &'d [Diagnostic]>,
    ) -> Self {
        let errors = declarations.iter().zip(diagnostics).flat_map(|(site, all)| {
            all.iter()
                .filter(|each| each.is_error())
                .map(|error| (site.at(error.span), error.clone()))
        });
        Self { errors: errors.collect(), declarations }
    }
}
