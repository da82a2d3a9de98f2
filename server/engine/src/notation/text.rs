//! Terms as text, with the fewest brackets.

use dashu_ratio::RBig;
use smallvec::{SmallVec, smallvec};
use strat_syntax::{Grouping, MAX_BYTES, Operator};

use crate::program::Head;
use crate::term::{Term, Terms, decimal};

/// The tightness of what never needs brackets.
const ATOM: u8 = u8::MAX;

fn tightness(terms: &Terms, term: Term) -> u8 {
    match terms.head(term) {
        Head::Operator(operator) => operator.tightness(),
        Head::Number(_) if terms.literal(term) < Some(&RBig::ZERO) => Operator::Negate.tightness(),
        _ => ATOM,
    }
}

/// The tightness that the left and the right operand need.
pub(super) fn needs(operator: Operator) -> [u8; 2] {
    let own = operator.tightness();
    match operator.grouping() {
        _ if operator == Operator::Power => [ATOM, Operator::Negate.tightness()],
        Grouping::Left => [own, own + 1],
        Grouping::Right | Grouping::Prefix => [own + 1, own],
        Grouping::Never => [own + 1, own + 1],
    }
}

pub(super) fn print(terms: &Terms, term: Term) -> Option<String> {
    let output = String::with_capacity(terms.size(term).min(4096) as usize * 3);
    let mut printer = Printer { terms, output, pending: smallvec![Piece::Term(term, 0)] };
    while let Some(piece) = printer.pending.pop() {
        if printer.output.len() > MAX_BYTES {
            return None;
        }
        match piece {
            Piece::Text(text) => printer.output += text,
            Piece::Term(term, needed) => printer.write(term, needed),
        }
    }
    Some(printer.output)
}

enum Piece {
    Text(&'static str),
    /// A term, and the tightness that it needs to go without brackets.
    Term(Term, u8),
}

struct Printer<'t> {
    terms: &'t Terms<'t>,
    output: String,
    /// What is still to be written, the next piece last.
    pending: SmallVec<[Piece; 32]>,
}

impl Printer<'_> {
    /// Goes down the left side in a loop, and leaves the rest pending.
    fn write(&mut self, mut term: Term, mut needed: u8) {
        let terms = self.terms;
        loop {
            if tightness(terms, term) < needed {
                self.enclose("(", ")");
            }
            match (terms.head(term), terms.children(term)) {
                (Head::Operator(operator), &[operand]) => {
                    self.output += operator.symbol();
                    (term, needed) = (operand, needs(operator)[1]);
                }
                (Head::Operator(operator), &[left, right]) => {
                    self.pending.push(Piece::Term(right, needs(operator)[1]));
                    self.pending.push(Piece::Text(operator.spaced()));
                    (term, needed) = (left, needs(operator)[0]);
                }
                (Head::Variable(name) | Head::Symbol(name), []) => {
                    return self.output += terms.text(name);
                }
                (Head::Symbol(name), arguments) => {
                    self.output += terms.text(name);
                    return self.list("(", arguments, ")");
                }
                (Head::Bool(truth), _) => {
                    return self.output += if truth { "true" } else { "false" };
                }
                (Head::Number(_), _) => {
                    return self.output.extend(terms.literal(term).map(decimal));
                }
                (_, elements) => return self.list("[", elements, "]"),
            }
        }
    }

    fn enclose(&mut self, open: &str, close: &'static str) {
        self.output += open;
        self.pending.push(Piece::Text(close));
    }

    fn list(&mut self, open: &str, parts: &[Term], close: &'static str) {
        self.enclose(open, close);
        for (index, &part) in parts.iter().enumerate().rev() {
            self.pending.push(Piece::Term(part, 0));
            self.pending.extend((index > 0).then_some(Piece::Text(", ")));
        }
    }
}
