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
    pub(crate) fn new(
        declarations: Vec<Site>,
        diagnostics: impl Fn(&Site) -> Vec<Diagnostic>,
    ) -> Self {
        let errors = |site: &Site| {
            let errors = diagnostics(site).into_iter().filter(Diagnostic::is_error);
            errors.map(|error| (site.at(error.span), error)).collect::<Vec<_>>()
        };
        Self { errors: declarations.iter().flat_map(errors).collect(), declarations }
    }
}
