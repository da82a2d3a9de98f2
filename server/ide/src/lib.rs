//! What Strat can do for an author or a tutor, in plain types and text offsets. No LSP types.

mod export;
pub mod service;

pub use export::{Format, export, markdown_text};
