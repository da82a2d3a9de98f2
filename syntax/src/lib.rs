//! Text to tree. This crate knows no names and no meaning, and parsing never fails: it gives a
//! tree and errors.

pub mod ast;
mod deep;
mod operator;
mod span;

pub use deep::{Deep, with_stack};
pub use operator::{Grouping, Operator};
pub use span::Span;
