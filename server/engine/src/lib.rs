//! Terms, rules, strategies and the feedback services. This crate knows no files and no protocol.
//!
//! An [`Exercise`] is compiled once and shared. Each request makes a [`Tutor`] for it.

pub mod audit;
mod budget;
mod builtin;
mod dice;
mod elementary;
mod error;
mod exercise;
mod machine;
mod math;
mod notation;
mod program;
mod review;
mod rewrite;
mod state_string;
mod strategy;
mod term;
#[cfg(test)]
mod testing;
mod tutor;
mod workers;

pub use budget::{Budget, Cancel};
pub use builtin::Builtin;
pub use elementary::knows_symbol;
pub use error::Error;
pub use exercise::Exercise;
pub use machine::{Action, Location, State, Step};
pub use math::Witness;
pub use notation::{
    Button, Clash, Declared, Language, Level, Notation, Notations, Piece, Vocabulary, Writing,
    greek_in_latex, palette,
};
pub use program::{
    Callee, Case, DefinitionId, Expr, Fields, FormId, Function, FunctionId, Generator, GeneratorId,
    Guard, Guess, Loop, NodeId, Pattern, Production, Program, QueryId, Rule, RuleCall, RuleId,
    Slot,
};
pub use review::{Mistake, mistakes};
pub use rewrite::{Application, Fault, Miss, Obstacle, Void};
pub use state_string::Resumed;
pub use strategy::{Form, Graph, Node, Strategies, TooLarge};
pub use term::{BadTerm, Domain, Head, NameId, NumberId, Signature, Term, parse_number};
pub use tutor::{
    Blocked, Conditions, Derivation, Diagnosis, Finding, Offer, Reason, SmallStep, Submission, Try,
    Tutor,
};
pub use workers::{OneCore, Workers, gathered};
