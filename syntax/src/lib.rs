//! Text to tree. This crate knows no names and no meaning, and parsing never fails: it gives a
//! tree and errors.

pub mod ast;
mod deep;
mod document;
mod encoding;
mod error;
mod format;
mod keyword;
mod lexer;
mod operator;
mod parser;
mod span;

pub use deep::{Deep, with_stack};
pub use document::{Change, Declaration, DeclarationId, Document};
pub use encoding::{Decoded, Encoding, StrayByte};
pub(crate) use error::MAX_NESTING;
pub use error::{MAX_BYTES, MAX_DIGITS, SyntaxError, excerpt};
pub use format::format;
pub use keyword::{Keyword, Role};
pub use lexer::{Kind, Token, is_name, normalised, tokens};
pub use operator::{Arithmetic, Comparison, Connective, Family, Grouping, Operator};
pub use parser::parse_term;
pub use span::Span;
