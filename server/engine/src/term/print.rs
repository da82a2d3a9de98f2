//! Terms as text and as LaTeX, with the fewest brackets.

use dashu_ratio::RBig;
use smallvec::SmallVec;
use strat_syntax::{Grouping, MAX_BYTES, Operator};

use super::number::decimal;
use super::{Term, Terms};
use crate::Head;

const ATOM: u8 = 11;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Notation<'a> {
    /// Parses back to the same term.
    Text,
    /// With the subterm at a location, if one is given, inside `\boxed`.
    Latex(Option<&'a [u32]>),
}

#[derive(Clone, Copy)]
enum Piece<'a> {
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
        let mark = if let Notation::Latex(mark) = notation { mark } else { None };
        printer.pending.push(Piece::Term(term, 0, mark));
        while let Some(piece) = printer.pending.pop() {
            if printer.output.len() > MAX_BYTES {
                return None;
            }
            match (piece, notation) {
                (Piece::Text(text), _) => printer.output += text,
                (Piece::Term(term, needed, _), Notation::Text) => printer.text(term, needed),
                (Piece::Term(term, needed, mark), Notation::Latex(_)) => {
                    printer.latex(term, needed, mark)
                }
            }
        }
        Some(printer.output)
    }

    fn tightness(&self, term: Term) -> u8 {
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
fn needs(operator: Operator) -> (u8, u8) {
    let own = operator.tightness();
    match operator.grouping() {
        _ if operator == Operator::Power => (ATOM, Operator::Negate.tightness()),
        Grouping::Left => (own, own + 1),
        Grouping::Right | Grouping::Prefix => (own + 1, own),
        Grouping::Never => (own + 1, own + 1),
    }
}

struct Printer<'t, 'a> {
    terms: &'t Terms<'t>,
    output: String,
    /// What is still to be written, the next piece last.
    pending: SmallVec<[Piece<'a>; 32]>,
}

impl<'a> Printer<'_, 'a> {
    fn enclose(&mut self, open: &str, close: &'static str) {
        self.output += open;
        self.pending.push(Piece::Text(close));
    }

    fn then(&mut self, pieces: &[Piece<'a>]) {
        self.pending.extend(pieces.iter().rev().copied());
    }

    fn list(&mut self, term: Term, separator: &'static str, mark: Option<&'a [u32]>) {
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

    fn latex(&mut self, term: Term, needed: u8, mark: Option<&'a [u32]>) {
        use Piece::Text;
        let terms = self.terms;
        let (head, parts) = (terms.head(term), terms.children(term));
        let part = |index: usize, needed| Piece::Term(parts[index], needed, inside(mark, index));
        if mark.is_some_and(<[u32]>::is_empty) {
            self.enclose("\\boxed{", "}");
        }
        // A fraction bar does the work of brackets, except under an exponent.
        let is_fraction = head == Head::Operator(Operator::Divide);
        if terms.tightness(term) < needed && (!is_fraction || needed == ATOM) {
            self.enclose("\\left(", "\\right)");
        }
        match (head, parts.len()) {
            _ if is_fraction => {
                self.then(&[Text("\\frac{"), part(0, 0), Text("}{"), part(1, 0), Text("}")])
            }
            (Head::Operator(Operator::Power), _) => {
                self.then(&[Text("{"), part(0, ATOM), Text("}^{"), part(1, 0), Text("}")]);
            }
            (Head::Operator(operator), 1) => {
                self.then(&[Text(command(operator)), part(0, needs(operator).1)])
            }
            (Head::Operator(operator), _) => {
                let (left, right) = needs(operator);
                let is_arithmetic = operator.tightness() >= Operator::Add.tightness();
                let is_signed = terms.tightness(parts[1]) == Operator::Negate.tightness();
                let right = if is_arithmetic && is_signed { ATOM } else { right };
                let is_silent = operator == Operator::Multiply && self.reads_as_factor(parts[1]);
                self.then(&[
                    part(0, left),
                    Text(if is_silent { " " } else { command(operator) }),
                    part(1, right),
                ]);
            }
            (Head::Variable(name) | Head::Symbol(name), count) => match (terms.text(name), count) {
                ("sqrt", 1) => self.then(&[Text("\\sqrt{"), part(0, 0), Text("}")]),
                ("root", 2) => {
                    self.then(&[Text("\\sqrt[{"), part(1, 0), Text("}]{"), part(0, 0), Text("}")])
                }
                ("d", 2) => {
                    self.then(&[Text("\\frac{d}{d"), part(0, ATOM), Text("}"), part(1, ATOM)])
                }
                ("pi", 0) => self.output += "\\pi ",
                (text, 0) => self.output += &latex_name(text),
                (text, _) => {
                    self.output += &latex_name(text);
                    self.enclose("\\left(", "\\right)");
                    self.list(term, ", ", mark);
                }
            },
            (Head::List, 1..) if parts.iter().all(|&row| terms.head(row) == Head::List) => {
                self.enclose("\\begin{bmatrix}", "\\end{bmatrix}");
                for (index, &row) in parts.iter().enumerate().rev() {
                    self.list(row, " & ", inside(mark, index));
                    self.pending.extend((index > 0).then_some(Text(" \\\\ ")));
                }
            }
            (Head::List, _) => {
                self.enclose("\\left[", "\\right]");
                self.list(term, ", ", mark);
            }
            (Head::Bool(truth), _) => {
                self.output += if truth { "\\mathrm{true}" } else { "\\mathrm{false}" }
            }
            (Head::Number(_), _) => self.text(term, 0),
        }
    }

    /// Whether a product is clear without a dot before `factor`, as in `2x` and `3(x + 1)`.
    fn reads_as_factor(&self, factor: Term) -> bool {
        let terms = self.terms;
        let is_letter =
            |term| matches!(terms.head(term), Head::Variable(name) if terms.text(name).len() == 1);
        match terms.head(factor) {
            Head::Operator(Operator::Add | Operator::Subtract) => true,
            Head::Operator(Operator::Power) => is_letter(terms.children(factor)[0]),
            _ => is_letter(factor),
        }
    }
}

fn inside(mark: Option<&[u32]>, child: usize) -> Option<&[u32]> {
    mark?.strip_prefix(&[child as u32])
}

fn latex_name(name: &str) -> String {
    let bare = name.trim_end_matches('\'');
    let primes = &name[bare.len()..];
    match bare.as_bytes() {
        [letter] if letter.is_ascii_alphabetic() => name.into(),
        // Of all that a name can hold, only `_` is special to LaTeX.
        _ => format!("\\textit{{{}}}{primes}", bare.replace('_', "\\_")),
    }
}

fn command(operator: Operator) -> &'static str {
    match operator {
        Operator::Iff => " \\leftrightarrow ",
        Operator::Implies => " \\rightarrow ",
        Operator::Or => " \\lor ",
        Operator::And => " \\land ",
        Operator::Not => "\\lnot ",
        Operator::NotEqual => " \\neq ",
        Operator::LessEqual => " \\leq ",
        Operator::GreaterEqual => " \\geq ",
        Operator::Multiply => " \\cdot ",
        _ => operator.spaced(),
    }
}
