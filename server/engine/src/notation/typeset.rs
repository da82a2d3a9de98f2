//! Terms as mathematics is set: one layout, written out as LaTeX or as MathML.

use strat_syntax::Operator;

use super::printer::Piece::{self, Text};
use super::printer::{ATOM, Printer, inside, needs, tightness};
use crate::elementary::Elementary;
use crate::program::Head;
use crate::term::{Term, Terms, decimal};

/// What stands before, between and after the parts of each construct.
pub(super) struct Markup {
    mark: [&'static str; 2],
    round: [&'static str; 2],
    square: [&'static str; 2],
    number: [&'static str; 2],
    fraction: [&'static str; 3],
    power: [&'static str; 3],
    square_root: [&'static str; 2],
    root: [&'static str; 3],
    degree_comes_first: bool,
    derivative: [&'static str; 2],
    /// The start, between cells, between rows, and the end.
    matrix: [&'static str; 4],
    comma: &'static str,
    name: fn(&str) -> String,
    sign: fn(Operator) -> &'static str,
}

pub(super) const LATEX: Markup = Markup {
    mark: ["\\boxed{", "}"],
    round: ["\\left(", "\\right)"],
    square: ["\\left[", "\\right]"],
    number: ["", ""],
    fraction: ["\\frac{", "}{", "}"],
    power: ["{", "}^{", "}"],
    square_root: ["\\sqrt{", "}"],
    root: ["\\sqrt[{", "}]{", "}"],
    degree_comes_first: true,
    derivative: ["\\frac{d}{d", "}"],
    matrix: ["\\begin{bmatrix}", " & ", " \\\\ {}", "\\end{bmatrix}"],
    comma: ", ",
    name: latex_name,
    sign: Operator::latex,
};

pub(super) const MATHML: Markup = Markup {
    mark: ["<mrow class=\"mark\">", "</mrow>"],
    round: ["<mrow><mo>(</mo>", "<mo>)</mo></mrow>"],
    square: ["<mrow><mo>[</mo>", "<mo>]</mo></mrow>"],
    number: ["<mn>", "</mn>"],
    fraction: ["<mfrac><mrow>", "</mrow><mrow>", "</mrow></mfrac>"],
    power: ["<msup><mrow>", "</mrow><mrow>", "</mrow></msup>"],
    square_root: ["<msqrt>", "</msqrt>"],
    root: ["<mroot><mrow>", "</mrow><mrow>", "</mrow></mroot>"],
    degree_comes_first: false,
    derivative: ["<mfrac><mi>d</mi><mrow><mi>d</mi>", "</mrow></mfrac>"],
    matrix: [
        "<mtable class=\"matrix\"><mtr><mtd>",
        "</mtd><mtd>",
        "</mtd></mtr><mtr><mtd>",
        "</mtd></mtr></mtable>",
    ],
    comma: "<mo>,</mo>",
    // A name holds no character that is special to XML.
    name: |name| format!("<mi>{}</mi>", if name == "pi" { "π" } else { name }),
    sign: Operator::mathml,
};

fn latex_name(name: &str) -> String {
    let bare = name.trim_end_matches('\'');
    let primes = &name[bare.len()..];
    match Elementary::latex_command(bare) {
        Some(command) => format!("{command}{primes} "),
        None if bare.len() == 1 => name.into(),
        // Of all that a name can hold, only `_` is special to LaTeX.
        None => format!("\\textit{{{}}}{primes}", bare.replace('_', "\\_")),
    }
}

pub(super) fn write<'a>(
    printer: &mut Printer<'_, 'a>,
    markup: &Markup,
    term: Term,
    needed: u8,
    mark: Option<&'a [u32]>,
) {
    let terms = printer.terms;
    let (head, parts) = (terms.head(term), terms.children(term));
    let part = |index: usize, needed| Piece::Term(parts[index], needed, inside(mark, index));
    let around = |[open, between, close]: [&'static str; 3], first, second| {
        [Text(open), first, Text(between), second, Text(close)]
    };
    // A fraction bar does the work of brackets, except under an exponent.
    let is_fraction = head == Head::Operator(Operator::Divide);
    if tightness(terms, term) < needed && (!is_fraction || needed == ATOM) {
        printer.enclose(markup.round[0], markup.round[1]);
    }
    if mark.is_some_and(<[u32]>::is_empty) {
        printer.enclose(markup.mark[0], markup.mark[1]);
    }
    match (head, parts.len()) {
        _ if is_fraction => printer.then(&around(markup.fraction, part(0, 0), part(1, 0))),
        (Head::Operator(Operator::Power), _) => {
            printer.then(&around(markup.power, part(0, ATOM), part(1, 0)))
        }
        (Head::Operator(operator), 1) => printer.then(&[
            Text((markup.sign)(operator)),
            part(0, needs(operator).1 + u8::from(operator == Operator::Negate)),
        ]),
        (Head::Operator(operator), _) => {
            let (mut left, mut right) = needs(operator);
            let is_signed = tightness(terms, parts[1]) == Operator::Negate.tightness();
            if operator.tightness() >= Operator::Add.tightness() && is_signed {
                right = ATOM;
            }
            // Logic books do not rely on `∧` binding more tightly than `∨`.
            let is_and = |index: usize| {
                operator == Operator::Or
                    && terms.head(parts[index]) == Head::Operator(Operator::And)
            };
            (left, right) =
                (if is_and(0) { ATOM } else { left }, if is_and(1) { ATOM } else { right });
            let is_silent =
                operator == Operator::Multiply && needs_no_dot(terms, parts[0], parts[1]);
            printer.then(&[
                part(0, left),
                Text(if is_silent { " " } else { (markup.sign)(operator) }),
                part(1, right),
            ]);
        }
        (Head::Variable(name) | Head::Symbol(name), count) => {
            match (Elementary::of(terms.text(name), count), terms.text(name), count) {
                (Some(Elementary::Sqrt), ..) => printer.then(&[
                    Text(markup.square_root[0]),
                    part(0, 0),
                    Text(markup.square_root[1]),
                ]),
                (Some(Elementary::Root), ..) if markup.degree_comes_first => {
                    printer.then(&around(markup.root, part(1, 0), part(0, 0)))
                }
                (Some(Elementary::Root), ..) => {
                    printer.then(&around(markup.root, part(0, 0), part(1, 0)))
                }
                (_, "d", 2) => printer.then(&[
                    Text(markup.derivative[0]),
                    part(0, ATOM),
                    Text(markup.derivative[1]),
                    Text(markup.round[0]),
                    part(1, 0),
                    Text(markup.round[1]),
                ]),
                (_, text, 0) => printer.output += &(markup.name)(text),
                (_, text, _) => {
                    printer.output += &(markup.name)(text);
                    printer.enclose(markup.round[0], markup.round[1]);
                    printer.list(term, markup.comma, mark);
                }
            }
        }
        (Head::List, 1..) if parts.iter().all(|&row| terms.head(row) == Head::List) => {
            let [open, next_cell, next_row, close] = markup.matrix;
            printer.enclose(open, close);
            for (index, &row) in parts.iter().enumerate().rev() {
                printer.list(row, next_cell, inside(mark, index));
                printer.pending.extend((index > 0).then_some(Text(next_row)));
            }
        }
        (Head::List, _) => {
            printer.enclose(markup.square[0], markup.square[1]);
            printer.list(term, markup.comma, mark);
        }
        (Head::Bool(truth), _) => {
            printer.output += &(markup.name)(if truth { "true" } else { "false" })
        }
        (Head::Number(_), _) => {
            let text = terms.literal(term).map(decimal).unwrap_or_default();
            let sign = if text.starts_with('-') { (markup.sign)(Operator::Negate) } else { "" };
            printer.output.extend([
                sign,
                markup.number[0],
                text.trim_start_matches('-'),
                markup.number[1],
            ]);
        }
    }
}

/// Whether a product is clear without a dot, as `2x` and `3(x + 1)` are.
fn needs_no_dot(terms: &Terms, left: Term, right: Term) -> bool {
    let is_letter =
        |term| matches!(terms.head(term), Head::Variable(name) if terms.text(name).len() == 1);
    match terms.head(right) {
        Head::Operator(Operator::Add | Operator::Subtract) => !is_letter(left),
        Head::Operator(Operator::Power) => {
            is_letter(terms.children(right)[0])
                && !terms.children(left).contains(&terms.children(right)[0])
        }
        Head::Symbol(_) => terms.elementary(right) == Some(Elementary::Sqrt),
        _ => is_letter(right) && left != right && !terms.children(left).contains(&right),
    }
}
