//! Syntax errors, and the limits on what is read.

use crate::Span;

/// The largest file or request, in bytes.
pub const MAX_BYTES: usize = 16 * 1024 * 1024;
/// The most levels of brackets, prefix operators and operators that group to the right.
pub const MAX_NESTING: usize = if cfg!(target_family = "wasm") { 100 } else { 10_000 };
/// The most digits in a number, whether written or computed.
pub const MAX_DIGITS: usize = 10_000;
/// The most tokens in one declaration or term.
pub const MAX_TOKENS: usize = 1_000_000;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SyntaxError {
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
    /// The text may be right, but is past a limit.
    pub is_limit: bool,
}

impl SyntaxError {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), help: None, is_limit: false }
    }

    pub(crate) fn limit(span: Span, message: String) -> Self {
        Self { is_limit: true, ..Self::new(span, message) }
    }

    pub(crate) fn too_deep(span: Span) -> Self {
        Self::limit(span, format!("the nesting here is past the limit of {MAX_NESTING} levels"))
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

/// The start of `text`, short enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 80;
    let mut words =
        text.split_whitespace().flat_map(|word| [" ", word]).skip(1).flat_map(str::chars);
    let mut short: String = words.by_ref().take(LONGEST).collect();
    if words.next().is_some() {
        short.push('…');
    }
    short
}
