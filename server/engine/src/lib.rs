//! Terms, rules, strategies and the feedback services. This crate knows no files and no protocol.
//!
//! An [`Exercise`] is compiled once and shared. Each request makes a [`Tutor`] for it.

pub mod audit;
mod budget;
mod builtin;
mod error;
mod exercise;
mod machine;
mod math;
mod program;
mod rewrite;
mod state_string;
mod strategy;
mod term;
mod tutor;

pub use budget::{Budget, Cancel};
pub use builtin::Builtin;
pub use error::Error;
pub use exercise::Exercise;
pub use machine::{Action, Location, State, Step};
pub use program::*;
pub use rewrite::Obstacle;
pub use strategy::{Form, Graph, Node, Strategies, TooLarge};
pub use term::{Notation, Term, parse_number};
pub use tutor::{Blocked, Derivation, Diagnosis, Reason, SmallStep, Tutor};
