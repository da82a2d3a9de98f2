//! Terms as text, with the fewest brackets.

use dashu_ratio::RBig;
use smallvec::{SmallVec, smallvec};
use strat_syntax::{MAX_BYTES, Operator};
use strat_term::{Head, Term, Terms, decimal};

use super::declared::Piece;
use super::paper::Fence;
use super::table::{Binding, Brackets, Notations, Side, is_differential};

pub(super) fn print(
    terms: &Terms,
    table: &Notations,
    term: Term,
    brackets: Brackets,
) -> Option<String> {
    Printer::new(terms, table, term, brackets).finish()
}

/// With no `*` where a student would leave it out. A decimal comma could be taken for one between
/// two arguments, so beside those the point stays.
pub(super) fn prose(
    terms: &Terms,
    table: &Notations,
    term: Term,
    brackets: Brackets,
    has_decimal_comma: bool,
) -> Option<String> {
    let joins_factors = table.is_plain();
    let text = Printer { joins_factors, ..Printer::new(terms, table, term, brackets) }.finish()?;
    Some(if has_decimal_comma && joins_factors && !text.contains(',') {
        text.replace('.', ",")
    } else {
        text
    })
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
    joins_factors: bool,
    output: String,
    /// What is still to be written, the next piece last.
    pending: SmallVec<[TextTask<'t>; 32]>,
}

impl<'t> Printer<'t> {
    fn new(terms: &'t Terms<'t>, table: &'t Notations, term: Term, brackets: Brackets) -> Self {
        let output = String::with_capacity(terms.size(term).min(4096) as usize * 3);
        let pending = smallvec![TextTask::Term(term, true)];
        Self { terms, table, brackets, joins_factors: false, output, pending }
    }

    fn finish(mut self) -> Option<String> {
        while let Some(task) = self.pending.pop() {
            if self.output.len() > MAX_BYTES {
                return None;
            }
            match task {
                TextTask::Text(text) => self.output += text,
                TextTask::Term(term, is_bare) => self.write(term, is_bare),
            }
        }
        Some(self.output)
    }

    /// Whether two factors still have one reading with nothing between them.
    fn can_touch(&self, left: Term, right: Term) -> bool {
        let terms = self.terms;
        let is_letter = |term| matches!(terms.head(term), Head::Variable(name) if terms.text(name).chars().count() == 1);
        let is_call =
            |term| matches!(terms.head(term), Head::Symbol(_)) && !terms.children(term).is_empty();
        let is_number = |term| terms.literal(term).is_some();
        let power = |term| {
            (terms.head(term) == Head::Operator(Operator::Power)).then(|| terms.children(term))
        };
        let (last, is_closed) = match (terms.head(left), terms.children(left)) {
            (Head::Operator(outer @ (Operator::Multiply | Operator::Negate)), &[.., last]) => {
                (last, !self.holds(outer, Side::Right, last))
            }
            _ => (left, !self.holds(Operator::Multiply, Side::Left, left)),
        };
        let is_plain_power =
            power(last).is_some_and(|parts| is_letter(parts[0]) && terms.small(parts[1]) > Some(0));
        let first = power(right).map_or(right, |parts| parts[0]);
        let is_opened = !self.holds(Operator::Multiply, Side::Right, right)
            || first != right && !self.holds(Operator::Power, Side::Left, first);
        is_number(last) && is_call(first)
            || (is_closed || is_number(last) || is_letter(last) || is_call(last) || is_plain_power)
                && (is_opened || is_letter(first))
    }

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
                    if !(self.joins_factors
                        && operator == Operator::Multiply
                        && self.can_touch(left, right))
                    {
                        self.pending.push(TextTask::Text(operator.spaced()));
                    }
                    (term, is_bare) = (left, self.holds(operator, Side::Left, left));
                }
                (Head::Variable(name), _) => return self.output += terms.text(name),
                (Head::Symbol(name), arguments) => {
                    return match self.table.fence(terms, term) {
                        Some((Fence { text: [open, close], .. }, list)) => {
                            self.list(open, terms.children(list), close)
                        }
                        None => self.symbol(terms.text(name), arguments),
                    };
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
            // Only a variable may touch its sign.
            if is_differential(piece)
                && let Some(&TextTask::Term(next, true)) = self.pending.last()
                && !matches!(self.terms.head(next), Head::Variable(_))
            {
                self.pending.push(TextTask::Text(" "));
            }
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
