//! What Strat can do for an author, in plain types and text offsets. No LSP types and no wire format.

mod actions;
mod adapting;
mod bookmark;
mod calls;
mod completion;
mod diagram;
mod edit;
mod export;
mod highlight;
mod holes;
mod hover;
mod lenses;
mod moves;
mod navigation;
mod outline;
mod paths;
mod proposals;
mod refactor;
mod rename;
mod scope;
mod selection;
mod signature;
#[cfg(test)]
mod testing;
mod translate;

pub use actions::{Action, ActionKind, actions, add_after, formatting};
pub use bookmark::Bookmark;
pub use calls::{Callable, Calls, callable_at, incoming_calls, outgoing_calls};
pub use completion::{Completion, CompletionKind, Import, Rank, Shelf, completions};
pub use diagram::diagram;
pub use edit::TextEdit;
pub use export::{Format, LATEX_DOCUMENT, export};
pub use highlight::{Highlight, highlights};
pub use hover::hover;
pub use lenses::{Lens, Purpose, hints, lenses};
pub use moves::{Move, follow_moves, moved};
pub use navigation::{Occurrence, definitions, occurrences};
pub use outline::{Outline, folds, outline};
pub use paths::import_path;
pub use proposals::add_proposals;
pub use rename::{renamable, rename};
pub use selection::selections;
pub use signature::{Signature, signature};
pub use translate::translated;

use strat_analysis::{FileId, Index, Site};
use strat_syntax::Span;

/// Each declaration that overlaps `span`, as an empty site, with its offset in the file.
fn declarations(index: &Index, file: FileId, span: Span) -> impl Iterator<Item = (Site, usize)> {
    let document = index.document(file);
    let all = document.declarations().iter().enumerate().take(document.index_at(span.end) + 1);
    let site = move |declaration| Site { file, declaration, span: Span::default() };
    all.skip(document.index_at(span.start)).map(move |(index, declaration)| {
        (site(std::sync::Arc::clone(declaration)), document.offset(index))
    })
}

/// A span that covers any file.
pub const EVERYTHING: Span = Span { start: 0, end: usize::MAX };
