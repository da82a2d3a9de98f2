//! What the notations share: when brackets are needed, and printing without recursion.

use dashu_ratio::RBig;
use smallvec::{SmallVec, smallvec};
use strat_syntax::{Grouping, Operator};

use crate::program::Head;
use crate::term::{Term, Terms};

/// The tightness of what never needs brackets.
pub(super) const ATOM: u8 = u8::MAX;

#[derive(Clone, Copy)]
pub(super) enum Piece<'a> {
    Text(&'static str),
    /// A term, the tightness that it needs to go without brackets, and the way on to the mark.
    Term(Term, u8, Option<&'a [u32]>),
}

pub(super) fn tightness(terms: &Terms, term: Term) -> u8 {
    match terms.head(term) {
        Head::Operator(operator) => operator.tightness(),
        Head::Number(_) if terms.literal(term) < Some(&RBig::ZERO) => Operator::Negate.tightness(),
        _ => ATOM,
    }
}

/// The tightness that the left and the right operand need.
pub(super) fn needs(operator: Operator) -> (u8, u8) {
    let own = operator.tightness();
    match operator.grouping() {
        _ if operator == Operator::Power => (ATOM, Operator::Negate.tightness()),
        Grouping::Left => (own, own + 1),
        Grouping::Right | Grouping::Prefix => (own + 1, own),
        Grouping::Never => (own + 1, own + 1),
    }
}

pub(super) struct Printer<'t, 'a> {
    pub(super) terms: &'t Terms<'t>,
    pub(super) output: String,
    /// What is still to be written, the next piece last.
    pub(super) pending: SmallVec<[Piece<'a>; 32]>,
}

impl<'t, 'a> Printer<'t, 'a> {
    pub(super) fn new(terms: &'t Terms, term: Term, mark: Option<&'a [u32]>) -> Self {
        let output = String::with_capacity(terms.size(term).min(4096) as usize * 3);
        Self { terms, output, pending: smallvec![Piece::Term(term, 0, mark)] }
    }

    pub(super) fn enclose(&mut self, open: &str, close: &'static str) {
        self.output += open;
        self.pending.push(Piece::Text(close));
    }

    pub(super) fn then(&mut self, pieces: &[Piece<'a>]) {
        self.pending.extend(pieces.iter().rev().copied());
    }

    pub(super) fn list(&mut self, term: Term, separator: &'static str, mark: Option<&'a [u32]>) {
        for (index, &part) in self.terms.children(term).iter().enumerate().rev() {
            self.pending.push(Piece::Term(part, 0, inside(mark, index)));
            self.pending.extend((index > 0).then_some(Piece::Text(separator)));
        }
    }
}

/// The way on to the mark from one child.
pub(super) fn inside(mark: Option<&[u32]>, child: usize) -> Option<&[u32]> {
    mark?.strip_prefix(&[child as u32])
}
