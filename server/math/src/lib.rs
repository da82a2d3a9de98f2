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
#[cfg(test)]
mod testing;
mod truth;
mod witness;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use strat_term::{Dice, Term};

pub use judge::Judge;
pub use logic::{connect, relates};
pub use witness::Witness;

use algebra::{Expr, Facts, Fraction, Node};
use effort::{Effort, Try, attempt};
use number::Crossing;

type Domain = strat_term::Domain<Term>;

#[derive(Debug, Clone)]
pub enum Decision {
    Holds,
    Fails(Option<Witness>),
    Undecided,
}

/// The expressions of one verdict. Each module below adds what it can do with them.
struct Algebra<'m> {
    effort: Effort<'m>,
    dice: Dice,
    crossings: Vec<Crossing>,
    nodes: IndexSet<Node, FxBuildHasher>,
    facts: Vec<Facts>,
    fractions: FxHashMap<Expr, Fraction>,
    /// Of exact numbers, by precision.
    logarithms: FxHashMap<(dashu_ratio::RBig, usize), number::Real>,
}

impl<'m> Algebra<'m> {
    fn new(effort: Effort<'m>, dice: Dice) -> Self {
        let (nodes, fractions, logarithms) = Default::default();
        Self {
            effort,
            dice,
            crossings: Vec::new(),
            nodes,
            facts: Vec::new(),
            fractions,
            logarithms,
        }
    }

    /// `None` if `work` gives up, or needs more than `limit`.
    fn within<T>(&mut self, limit: u64, work: impl FnOnce(&mut Self) -> Try<T>) -> Try<Option<T>> {
        let kept = self.effort.left.saturating_sub(limit);
        self.effort.left -= kept;
        let outcome = work(self);
        self.effort.left += kept;
        attempt(outcome)
    }
}
