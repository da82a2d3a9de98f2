//! Rules, strategies and the feedback services. This crate knows no files and no protocol. It passes
//! on those types of `term`, `notation` and `math` that its own items mention.
//!
//! An [`Exercise`] is compiled once and shared. Each request makes a [`Tutor`] for it.

pub mod audit;
mod builtin;
mod error;
mod exercise;
mod machine;
mod program;
mod review;
mod rewrite;
mod state_string;
mod strategy;
#[cfg(test)]
mod testing;
mod tutor;
mod workers;

pub use builtin::Builtin;
pub use error::Error;
pub use exercise::Exercise;
pub use machine::{Action, Location, State, Step};
pub use program::{
    Callee, Case, DefinitionId, Expr, Fields, FormId, Function, FunctionId, Generator, GeneratorId,
    Guard, Guess, Loop, NodeId, Pattern, Production, Program, QueryId, Rule, RuleCall, RuleId,
    Slot,
};
pub use review::{Mistake, mistakes};
pub use rewrite::{Application, FailedPart, Mismatch, NearMiss, NoValue};
pub use state_string::Resumed;
pub use strat_math::Witness;
pub use strat_notation::{
    Button, Clash, Declared, LANGUAGES, Language, Level, Notation, Notations, Phrases, Piece,
    Vocabulary, greek_in_latex, palette,
};
pub use strat_term::{
    BadTerm, Budget, Cancel, Domain, Head, NameId, NumberId, Signature, Term, knows_symbol,
    parse_number,
};
pub use strategy::{Form, Graph, Node, Strategies, TooLarge};
pub use tutor::{
    Blocked, Conditions, Derivation, Diagnosis, Finding, Offer, Reason, Slip, SlipKind, SmallStep,
    Submission, Try, Tutor,
};
pub use workers::{OneCore, Workers, gathered};
