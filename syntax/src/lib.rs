//! Text to tree. This crate knows no names and no meaning, and parsing never fails: it gives a
//! tree and errors.

pub mod ast;
mod deep;
mod document;
mod encoding;
mod error;
mod format;
mod lexer;
mod operator;
mod parser;
mod span;

pub use deep::{Deep, with_stack};
pub use document::{Change, Declaration, DeclarationId, Document};
pub use encoding::Encoding;
pub use error::{MAX_BYTES, MAX_DIGITS, MAX_NESTING, SyntaxError, excerpt};
pub use format::format;
pub use lexer::{Kind, Token, continues_name, is_name, normalised, tokens};
pub use operator::{Grouping, Operator};
pub use parser::parse_term;
pub use span::Span;

/// The words that start a declaration.
pub const KEYWORDS: &[&str] = &[
    "import",
    "symbol",
    "rule",
    "minor",
    "buggy",
    "fn",
    "strategy",
    "exercise",
    "generator",
    "text",
    "sample",
    "attempt",
];

/// The fields of an exercise.
pub const FIELDS: &[&str] = &[
    "strategy",
    "rules",
    "buggy",
    "order",
    "equivalence",
    "similarity",
    "suitable",
    "ready",
    "cleanup",
    "generator",
];

/// The words that mean something of their own in a strategy, and so cannot name one.
pub const STRATEGY_WORDS: &[&str] = &[
    "fix",
    "label",
    "not",
    "check",
    "succeed",
    "fail",
    "atomic",
    "permute",
    "replicate",
    "Up",
    "Down",
    "Downs",
    "Left",
    "Right",
    "μ",
    "γ",
    "δ",
];
