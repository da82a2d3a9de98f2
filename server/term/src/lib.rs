//! Hash-consed terms, exact numbers, and what all work on them shares: a budget, seeded chance, and
//! the table of elementary functions. It knows no rule and no notation.

mod budget;
mod build;
mod dice;
mod elementary;
mod number;
mod signature;
mod terms;

pub use budget::{
    Budget, Cancel, Halt, MAX_CALL_DEPTH, MAX_PENDING, MAX_TERM_SIZE, Meter, Run, STORAGE,
};
pub use build::{BadTerm, build};
pub use dice::Dice;
pub use elementary::{Elementary, knows_symbol};
pub use number::{MAX_BITS, bits, decimal, exact_root, is_decimal, parse_number, power};
pub use signature::{Domain, Head, NameId, NumberId, Signature};
pub use terms::{Children, Term, Terms};
