//! Text to tree. This crate knows no names and no meaning, and parsing never fails: it gives a
//! tree and errors.

pub mod ast;
mod declaration;
mod deep;
mod document;
mod encoding;
mod error;
mod format;
mod keyword;
mod layout;
mod lexer;
mod operator;
mod parser;
mod span;

pub use declaration::{Declaration, DeclarationId, Parsed};
pub use deep::{Deep, with_stack};
pub use document::{Change, Document};
pub use encoding::{Decoded, Encoding, StrayByte};
pub use error::{MAX_BYTES, MAX_DIGITS, MAX_NESTING, MAX_TOKENS, SyntaxError, excerpt};
pub use format::format;
pub use keyword::{Keyword, Role};
pub use layout::carried;
pub use lexer::{
    Kind, Token, continues_name, is_name, is_space, lowered, normalised, quoted, starts_name,
    tokens,
};
pub use operator::{Arithmetic, Comparison, Connective, Family, Grouping, Operator};
pub use parser::{argument_as_term, parse_term};
pub use span::Span;
