//! The built-in equivalences: terms in, a decision out. They know no rule.
//!
//! `algebra` holds expressions and their normal forms, `number` evaluates them, `line` solves for
//! one variable, and `space` for several. `docs/equivalences.md` says what is proved and what tested.

mod algebra;
mod effort;
mod factor;
mod judge;
mod line;
mod logic;
mod number;
mod space;
mod truth;
mod value;
mod witness;

pub(crate) use judge::Judge;
pub(crate) use logic::{connect, relates};
pub use witness::Witness;

use crate::term::Term;

/// Where the equivalences look.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Domain<Condition = Term> {
    /// Positive numbers for values with roots, logarithms or symbolic exponents; else all.
    #[default]
    Conventional,
    Real,
    Positive,
    Where(Condition),
}

#[derive(Debug, Clone)]
pub(crate) enum Decision {
    Holds,
    Fails(Option<Witness>),
    Undecided,
}
