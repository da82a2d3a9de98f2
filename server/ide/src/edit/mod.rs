//! Changes to the text. Each is drafted from pieces that remember where they came from, and is
//! given out only once a copy of the workspace has shown that all else keeps its meaning.

mod draft;
mod namesakes;
mod verify;

pub use draft::TextEdit;
pub(crate) use draft::{Draft, after_declaration, at_top, in_line_ends, text_at_top};
pub(crate) use namesakes::{is_named_in_replies, linked_files};
pub(crate) use verify::{place, verified};
