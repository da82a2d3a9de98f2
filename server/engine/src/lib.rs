//! Terms, rules, strategies and the feedback services.

mod builtin;
mod program;
mod strategy;

pub use builtin::Builtin;
pub use program::*;
pub use strategy::{Form, Graph, Node, Strategies, TooLarge};
