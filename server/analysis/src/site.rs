//! Places in files.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

use strat_syntax::ast::{Exercise, Item};
use strat_syntax::{Declaration, DeclarationId, Span, excerpt};

/// A file of one workspace. An id is never used again, so one that has gone stale names no file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub(crate) u32);

/// A piece of a declaration. It stays valid while the text around it, or its layout, is edited.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Site {
    pub file: FileId,
    pub declaration: Arc<Declaration>,
    pub span: Span,
}

impl Site {
    pub fn text(&self) -> &str {
        &self.declaration.text[self.span.range()]
    }

    pub fn exercise(&self) -> Option<&Exercise> {
        if let Item::Exercise(exercise) = &self.declaration.item { Some(exercise) } else { None }
    }

    /// The text as a message quotes it: short, on one line, and without comments or backticks.
    pub(crate) fn quoted(&self) -> String {
        excerpt(&self.declaration.plain(self.span).replace('`', ""))
    }

    pub(crate) fn id(&self) -> Id {
        (self.file, self.declaration.id)
    }

    /// Another piece of the same declaration.
    pub fn at(&self, span: Span) -> Self {
        Self { span, ..self.clone() }
    }
}

/// A declaration in a file.
pub(crate) type Id = (FileId, DeclarationId);

/// The ids of one file, as a range of an ordered collection.
pub(crate) fn within(file: FileId) -> RangeInclusive<Id> {
    (file, DeclarationId::MIN)..=(file, DeclarationId::MAX)
}

/// The files that have one of `ids`.
pub(crate) fn files_of(ids: &BTreeSet<Id>) -> impl Iterator<Item = FileId> {
    let next = |&(file, _): &Id| ids.range((file, DeclarationId::MAX)..).next().copied();
    std::iter::successors(ids.first().copied(), next).map(|(file, _)| file)
}
