//! Terms as mathematics is set: one layout, written out as LaTeX or as MathML.

mod extent;
mod layout;
mod markup;
mod name;
#[cfg(test)]
mod reader;
#[cfg(test)]
mod tests;

use strat_syntax::{MAX_BYTES, Operator};
use strat_term::{Head, Term, Terms, decimal};

use super::declared::Piece;
use super::table::{Brackets, Notations};
use layout::{Form, Layout, Medium, Surroundings};
use markup::{BREAKABLE_LATEX, LATEX, MATHML, Markup};

pub(super) fn latex(
    terms: &Terms,
    table: &Notations,
    term: Term,
    brackets: Brackets,
    mark: Mark,
) -> Option<String> {
    Setter::new(Layout::new(terms, table, Medium::Latex, brackets), &LATEX, term).set(term, mark)
}

pub(super) fn paged_latex(
    terms: &Terms,
    table: &Notations,
    term: Term,
    brackets: Brackets,
) -> Option<String> {
    let whole = Layout::new(terms, table, Medium::Latex, brackets);
    let oversize = extent::oversize_parts(&whole, term);
    Setter::new(whole.broken_at(oversize), &LATEX, term).set(term, None)
}

pub(super) fn mathml(
    terms: &Terms,
    table: &Notations,
    term: Term,
    brackets: Brackets,
    mark: Mark,
) -> Option<String> {
    Setter::new(Layout::new(terms, table, Medium::MathMl, brackets), &MATHML, term).set(term, mark)
}

/// The way on to the marked subterm, if that is inside.
type Mark<'a> = Option<&'a [u32]>;

fn inside(mark: Mark<'_>, child: usize) -> Mark<'_> {
    mark?.strip_prefix(&[child as u32])
}

#[derive(Clone, Copy)]
enum MarkupTask<'a> {
    Text(&'a str),
    Term(Term, Surroundings, Mark<'a>),
}

struct Setter<'a> {
    layout: Layout<'a>,
    markup: &'static Markup,
    /// Then `pi` is spelled out, as it is another name.
    has_greek_pi: bool,
    output: String,
    /// What is still to be written, the next piece last.
    pending: Vec<MarkupTask<'a>>,
}

impl<'a> Setter<'a> {
    fn new(layout: Layout<'a>, markup: &'static Markup, whole: Term) -> Self {
        let has_greek_pi = has_greek_pi(layout.terms, whole);
        Self { layout, markup, has_greek_pi, output: String::new(), pending: Vec::new() }
    }

    fn set(mut self, term: Term, mark: Mark<'a>) -> Option<String> {
        self.pending.push(MarkupTask::Term(term, Surroundings::default(), mark));
        while let Some(piece) = self.pending.pop() {
            if self.output.len() > MAX_BYTES {
                return None;
            }
            match piece {
                MarkupTask::Text(text) => self.output += text,
                MarkupTask::Term(term, place, mark) => self.write(term, place, mark),
            }
        }
        Some(self.output)
    }

    fn write(&mut self, term: Term, place: Surroundings, mark: Mark<'a>) {
        use MarkupTask::Text;
        let markup = if self.layout.is_oversize(term) { &BREAKABLE_LATEX } else { self.markup };
        if place.is_bracketed {
            self.enclose(markup.round);
        }
        if mark.is_some_and(<[u32]>::is_empty) {
            self.enclose(markup.mark);
        }
        let (terms, form) = match (self.layout.form(term), mark) {
            // A chain does not show all of its second comparison, so the mark needs both written out.
            (Form::Chain(_), Some([1] | [1, 0, ..])) => {
                (self.layout.terms, Form::Infix(Operator::And))
            }
            (form, _) => (self.layout.terms, form),
        };
        if form == Form::Fraction && place.is_in_fraction {
            self.enclose([markup.gap; 2]);
        }
        let part = |index: usize| {
            let place = self.layout.place(term, place, index);
            MarkupTask::Term(terms.children(term)[index], place, inside(mark, index))
        };
        let sign = |operator| {
            self.layout.displaced_sign(operator).unwrap_or_else(|| (markup.sign)(operator))
        };
        let around = |[open, between, close]: [&'static str; 3], [first, second]: [usize; 2]| {
            [Text(open), part(first), Text(between), part(second), Text(close)]
        };
        match form {
            Form::Number | Form::Negative => {
                let text = terms.literal(term).map(decimal).unwrap_or_default();
                self.output
                    .extend((form == Form::Negative).then(|| (markup.sign)(Operator::Negate)));
                self.output += &(markup.number)(text.trim_start_matches('-'));
            }
            Form::Letter | Form::Word => self.output += &(markup.name)(self.name(term)),
            Form::Prefix(operator) => {
                self.then([Text(sign(operator)), Text(markup.last_resort), part(0)]);
            }
            Form::Infix(operator) => {
                let is_silent = operator == Operator::Multiply && self.layout.needs_no_dot(term);
                let sign = if is_silent { markup.silent_times } else { sign(operator) };
                self.then([part(0), Text(sign), part(1)]);
            }
            Form::Chain(operator) => {
                let (second, inner) = (terms.children(term)[1], inside(mark, 1));
                let place = self.layout.place(second, Surroundings::default(), 1);
                let last = MarkupTask::Term(terms.children(second)[1], place, inside(inner, 1));
                self.then([part(0), Text(sign(operator)), last]);
            }
            Form::Declared => {
                let pieces = self.layout.written(term).map_or(&[][..], |form| &form.pieces);
                let pieces: Vec<_> = pieces
                    .iter()
                    .rev()
                    .map(|piece| match piece {
                        Piece::Sign(sign) => Text(sign),
                        Piece::Slot(index) => part(*index),
                    })
                    .collect();
                self.pending.extend(pieces);
            }
            Form::Bars => self.then([Text(markup.bars[0]), part(0), Text(markup.bars[1])]),
            Form::Fraction => self.then(around(markup.fraction, [0, 1])),
            Form::Power => self.then(around(markup.power, [0, 1])),
            Form::Root => self.then(around(markup.root, markup.root_order)),
            Form::SquareRoot => {
                let [open, close] = markup.square_root;
                self.then([Text(open), part(0), Text(close)]);
            }
            Form::Derivative => {
                let ([above, below], [open, close]) = (markup.derivative, markup.round);
                self.then([Text(above), part(0), Text(below), Text(open), part(1), Text(close)]);
            }
            Form::Logarithm => {
                let ([before, after], [open, close]) = (markup.logarithm, markup.round);
                self.then([Text(before), part(0), Text(after), Text(open), part(1), Text(close)]);
            }
            Form::Call => {
                self.output += &(markup.function)(self.name(term));
                self.enclose(markup.round);
                self.list(term, markup.comma, |index| inside(mark, index));
            }
            Form::List => {
                self.enclose(markup.square);
                self.list(term, markup.comma, |index| inside(mark, index));
            }
            Form::Fenced(brackets) => {
                self.enclose(brackets);
                self.list(terms.children(term)[0], markup.comma, |index| {
                    inside(inside(mark, 0), index)
                });
            }
            Form::Matrix => self.matrix(markup, terms.children(term), mark),
        }
    }

    fn matrix(&mut self, markup: &Markup, rows: &[Term], mark: Mark<'a>) {
        let (open, close) = (markup.matrix)(self.layout.terms.children(rows[0]).len());
        self.enclose_in(&open, close);
        for (index, &row) in rows.iter().enumerate().rev() {
            // No box can span cells, so a marked row has each of its cells marked.
            self.list(row, markup.next_cell, |cell| match inside(mark, index) {
                whole @ Some([]) => whole,
                mark => inside(mark, cell),
            });
            self.pending.extend((index > 0).then_some(MarkupTask::Text(markup.next_row)));
        }
    }

    fn name(&self, term: Term) -> &'a str {
        match self.layout.name(term) {
            "pi" if !self.has_greek_pi => "π",
            name => name,
        }
    }

    fn enclose(&mut self, [open, close]: [&'static str; 2]) {
        self.enclose_in(open, close);
    }

    fn enclose_in(&mut self, open: &str, close: &'static str) {
        self.output += open;
        self.pending.push(MarkupTask::Text(close));
    }

    fn then<const N: usize>(&mut self, pieces: [MarkupTask<'a>; N]) {
        self.pending.extend(pieces.into_iter().rev());
    }

    fn list(&mut self, term: Term, separator: &'static str, mark: impl Fn(usize) -> Mark<'a>) {
        for (index, &part) in self.layout.terms.children(term).iter().enumerate().rev() {
            self.pending.push(MarkupTask::Term(part, self.layout.place_in_list(), mark(index)));
            self.pending.extend((index > 0).then_some(MarkupTask::Text(separator)));
        }
    }
}

fn has_greek_pi(terms: &Terms, whole: Term) -> bool {
    let mut pending = vec![whole];
    while let Some(term) = pending.pop() {
        if let Head::Variable(name) | Head::Symbol(name) = terms.head(term)
            && terms.text(name) == "π"
        {
            return true;
        }
        pending.extend(terms.children(term));
    }
    false
}
