//! Places in files.

use std::sync::Arc;

use strat_syntax::{Declaration, Span};

/// A file of one workspace. An id is never used again, so one that has gone stale names no file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub(crate) u32);

/// A piece of a declaration. It stays valid while text around the declaration is edited.
#[derive(Debug, Clone)]
pub struct Site {
    pub file: FileId,
    pub declaration: Arc<Declaration>,
    pub span: Span,
}

impl Site {
    pub fn text(&self) -> &str {
        &self.declaration.text[self.span.range()]
    }

    /// Another piece of the same declaration.
    pub fn at(&self, span: Span) -> Self {
        Self { span, ..self.clone() }
    }
}

/// A declaration in a file.
pub(crate) type Id = (FileId, strat_syntax::DeclarationId);
