//! Terms as text, with the fewest brackets.

use super::printer::{Piece, Printer, needs, tightness};
use crate::program::Head;
use crate::term::{Term, decimal};

/// Goes down the left side in a loop, and leaves the rest pending.
pub(super) fn write(printer: &mut Printer, mut term: Term, mut needed: u8) {
    let terms = printer.terms;
    loop {
        if tightness(terms, term) < needed {
            printer.enclose("(", ")");
        }
        match (terms.head(term), terms.children(term)) {
            (Head::Operator(operator), &[operand]) => {
                printer.output += operator.symbol();
                (term, needed) = (operand, needs(operator).1);
            }
            (Head::Operator(operator), &[left, right]) => {
                printer.pending.push(Piece::Term(right, needs(operator).1, None));
                printer.pending.push(Piece::Text(operator.spaced()));
                (term, needed) = (left, needs(operator).0);
            }
            (Head::Variable(name) | Head::Symbol(name), []) => {
                return printer.output += terms.text(name);
            }
            (Head::Symbol(name), _) => {
                printer.output += terms.text(name);
                printer.enclose("(", ")");
                return printer.list(term, ", ", None);
            }
            (Head::Bool(truth), _) => {
                return printer.output += if truth { "true" } else { "false" };
            }
            (Head::Number(_), _) => {
                return printer.output.extend(terms.literal(term).map(decimal));
            }
            _ => {
                printer.enclose("[", "]");
                return printer.list(term, ", ", None);
            }
        }
    }
}
