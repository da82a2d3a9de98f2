//! Terms as text, with the fewest brackets.

use dashu_ratio::RBig;
use smallvec::SmallVec;
use strat_syntax::{Grouping, MAX_BYTES, Operator};

use super::number::decimal;
use super::typeset::{LATEX, MATHML};
use super::{Term, Terms};
use crate::Head;

pub(super) const ATOM: u8 = 11;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Notation<'a> {
    /// Parses back to the same term.
    Text,
    /// With the subterm at a location, if one is given, inside `\boxed`.
    Latex(Option<&'a [u32]>),
    /// The inside of a `<math>` element. The subterm at the location gets the class `mark`.
    MathMl(Option<&'a [u32]>),
}

#[derive(Clone, Copy)]
pub(super) enum Piece<'a> {
    Text(&'static str),
    /// A term, the tightness that it needs to go without brackets, and the way on to the mark.
    Term(Term, u8, Option<&'a [u32]>),
}

impl Terms<'_> {
    /// `None` if the text is too long to be sent, as a term with many long numbers can be.
    pub(crate) fn print(&self, term: Term, notation: Notation) -> Option<String> {
        let mut printer = Printer {
            terms: self,
            output: String::with_capacity(self.size(term).min(4096) as usize * 3),
            pending: SmallVec::new(),
        };
        let mark =
            if let Notation::Latex(mark) | Notation::MathMl(mark) = notation { mark } else { None };
        printer.pending.push(Piece::Term(term, 0, mark));
        while let Some(piece) = printer.pending.pop() {
            if printer.output.len() > MAX_BYTES {
                return None;
            }
            match (piece, notation) {
                (Piece::Text(text), _) => printer.output += text,
                (Piece::Term(term, needed, _), Notation::Text) => printer.text(term, needed),
                (Piece::Term(term, needed, mark), Notation::Latex(_)) => {
                    printer.typeset(&LATEX, term, needed, mark)
                }
                (Piece::Term(term, needed, mark), Notation::MathMl(_)) => {
                    printer.typeset(&MATHML, term, needed, mark)
                }
            }
        }
        Some(printer.output)
    }

    pub(super) fn tightness(&self, term: Term) -> u8 {
        match self.head(term) {
            Head::Operator(operator) => operator.tightness(),
            Head::Number(_) if self.literal(term) < Some(&RBig::ZERO) => {
                Operator::Negate.tightness()
            }
            _ => ATOM,
        }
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

impl<'a> Printer<'_, 'a> {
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

    /// Goes down the left side in a loop, and leaves the rest pending.
    fn text(&mut self, mut term: Term, mut needed: u8) {
        let terms = self.terms;
        loop {
            if terms.tightness(term) < needed {
                self.enclose("(", ")");
            }
            match (terms.head(term), terms.children(term)) {
                (Head::Operator(operator), &[operand]) => {
                    self.output += operator.symbol();
                    (term, needed) = (operand, needs(operator).1);
                }
                (Head::Operator(operator), &[left, right]) => {
                    self.pending.push(Piece::Term(right, needs(operator).1, None));
                    self.pending.push(Piece::Text(operator.spaced()));
                    (term, needed) = (left, needs(operator).0);
                }
                (Head::Variable(name) | Head::Symbol(name), []) => {
                    return self.output += terms.text(name);
                }
                (Head::Symbol(name), _) => {
                    self.output += terms.text(name);
                    self.enclose("(", ")");
                    return self.list(term, ", ", None);
                }
                (Head::Bool(truth), _) => {
                    return self.output += if truth { "true" } else { "false" };
                }
                (Head::Number(_), _) => {
                    return self.output.extend(terms.literal(term).map(decimal));
                }
                _ => {
                    self.enclose("[", "]");
                    return self.list(term, ", ", None);
                }
            }
        }
    }
}

/// The way on to the mark from one child.
pub(super) fn inside(mark: Option<&[u32]>, child: usize) -> Option<&[u32]> {
    mark?.strip_prefix(&[child as u32])
}
