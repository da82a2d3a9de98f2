//! Terms as text, with the fewest brackets.

use dashu_ratio::RBig;
use smallvec::{SmallVec, smallvec};
use strat_syntax::{MAX_BYTES, Operator};
use strat_term::{Head, Term, Terms, decimal};

use super::declared::Piece;
use super::table::{Binding, Brackets, Notations, Side};

pub(super) fn print(
    terms: &Terms,
    table: &Notations,
    term: Term,
    brackets: Brackets,
) -> Option<String> {
    let output = String::with_capacity(terms.size(term).min(4096) as usize * 3);
    let mut printer =
        Printer { terms, table, brackets, output, pending: smallvec![TextTask::Term(term, true)] };
    while let Some(piece) = printer.pending.pop() {
        if printer.output.len() > MAX_BYTES {
            return None;
        }
        match piece {
            TextTask::Text(text) => printer.output += text,
            TextTask::Term(term, is_bare) => printer.write(term, is_bare),
        }
    }
    Some(printer.output)
}

enum TextTask<'t> {
    Text(&'t str),
    /// A term, and whether it can go without brackets.
    Term(Term, bool),
}

struct Printer<'t> {
    terms: &'t Terms<'t>,
    table: &'t Notations,
    brackets: Brackets,
    output: String,
    /// What is still to be written, the next piece last.
    pending: SmallVec<[TextTask<'t>; 32]>,
}

impl<'t> Printer<'t> {
    /// Goes down the left side in a loop, and leaves the rest pending.
    fn write(&mut self, mut term: Term, mut is_bare: bool) {
        let terms = self.terms;
        loop {
            if !is_bare {
                self.enclose("(", ")");
            }
            match (terms.head(term), terms.children(term)) {
                (Head::Operator(operator), &[operand]) => {
                    self.output += operator.symbol();
                    (term, is_bare) = (operand, self.holds(operator, Side::Right, operand));
                }
                (Head::Operator(operator), &[left, right]) => {
                    self.pending
                        .push(TextTask::Term(right, self.holds(operator, Side::Right, right)));
                    self.pending.push(TextTask::Text(operator.spaced()));
                    (term, is_bare) = (left, self.holds(operator, Side::Left, left));
                }
                (Head::Variable(name), _) => return self.output += terms.text(name),
                (Head::Symbol(name), arguments) => return self.symbol(terms.text(name), arguments),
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

    #[inline]
    fn binding(&self, term: Term) -> Binding {
        match self.terms.head(term) {
            Head::Operator(operator) => self.table.binding(operator),
            Head::Number(_) if self.terms.literal(term) < Some(&RBig::ZERO) => {
                self.table.binding(Operator::Negate)
            }
            Head::Symbol(name) => self
                .table
                .prints(self.terms.text(name), self.terms.children(term).len())
                .map_or(Binding::CLOSED, |prints| prints.text.binding),
            _ => Binding::CLOSED,
        }
    }

    #[inline]
    fn holds(&self, operator: Operator, side: Side, operand: Term) -> bool {
        let inner = self.binding(operand);
        let is_negative_exponent = || {
            (operator, side) == (Operator::Power, Side::Right)
                && inner == self.table.binding(Operator::Negate)
        };
        self.brackets == Brackets::Few
            && (self.table.binding(operator).holds(side, inner) || is_negative_exponent())
    }

    fn symbol(&mut self, name: &str, arguments: &[Term]) {
        let Some(form) = self.table.prints(name, arguments.len()).map(|prints| &prints.text) else {
            self.output += name;
            if !arguments.is_empty() {
                self.list("(", arguments, ")");
            }
            return;
        };
        for piece in form.pieces.iter().rev() {
            self.pending.push(match *piece {
                Piece::Sign(ref sign) => TextTask::Text(sign),
                Piece::Slot(index) => {
                    let is_held = form.holds(index, self.binding(arguments[index]));
                    TextTask::Term(arguments[index], self.brackets == Brackets::Few && is_held)
                }
            });
        }
    }

    fn enclose(&mut self, open: &str, close: &'static str) {
        self.output += open;
        self.pending.push(TextTask::Text(close));
    }

    fn list(&mut self, open: &str, parts: &[Term], close: &'static str) {
        self.enclose(open, close);
        for (index, &part) in parts.iter().enumerate().rev() {
            self.pending.push(TextTask::Term(part, self.brackets == Brackets::Few));
            self.pending.extend((index > 0).then_some(TextTask::Text(", ")));
        }
    }
}
