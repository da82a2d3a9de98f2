//! An additive hash of the multiset of a term's leaves. It passes over signs, and the 0 and 1 that a
//! similarity may drop.

use std::num::Wrapping;

use rustc_hash::FxHashMap;
use strat_term::{Dice, Terms};

use crate::Term;

pub(super) type Tally = Wrapping<u64>;

#[derive(Default)]
pub(super) struct Tallies(FxHashMap<Term, Tally>);

impl Tallies {
    pub(super) fn of(&mut self, terms: &mut Terms, term: Term) -> Tally {
        if let Some(&known) = self.0.get(&term) {
            return known;
        }
        for part in terms.subterms(&[term]) {
            let tally = match terms.children(part) {
                [] => of_leaf(terms, part),
                children => children.iter().map(|child| self.0[child]).sum(),
            };
            self.0.insert(part, tally);
        }
        self.0[&term]
    }
}

fn of_leaf(terms: &mut Terms, leaf: Term) -> Tally {
    let unsigned = terms.without_minus(leaf).unwrap_or(leaf);
    Wrapping(match terms.small(unsigned) {
        Some(0 | 1) => 0,
        _ => Dice::new(unsigned.index() as u64).roll(),
    })
}
