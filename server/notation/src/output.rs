//! Printing a term so that it is read back as itself.

use strat_term::{Term, Terms, build};

use super::read::{Role, Setting, read};
use super::table::{Brackets, Notations};
use super::tokens::Dialect;
use super::{text, typeset};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Notation<'a> {
    /// Parses back to the same term.
    Text,
    /// As a student writes it, for a value in a sentence: `2x`, and perhaps `2,5`.
    Prose { has_decimal_comma: bool },
    /// With the subterm at a location, if one is given, inside `\boxed`.
    Latex(Option<&'a [u32]>),
    /// LaTeX in which no part that is too large for a page stays in one piece.
    PagedLatex,
    /// The inside of a `<math>` element. The subterm at the location gets the class `mark`.
    MathMl(Option<&'a [u32]>),
}

/// `None` if the text is too long to be sent, as a term with many long numbers can be.
pub fn print(terms: &Terms, table: &Notations, term: Term, notation: Notation) -> Option<String> {
    let brackets = |dialect| needed_brackets(terms, table, term, dialect);
    match notation {
        Notation::Text => text::print(terms, table, term, brackets(Dialect::Text)),
        Notation::Prose { has_decimal_comma } => {
            text::prose(terms, table, term, brackets(Dialect::Text), has_decimal_comma)
        }
        Notation::Latex(mark) => typeset::latex(terms, table, term, brackets(Dialect::Latex), mark),
        Notation::PagedLatex => typeset::paged_latex(terms, table, term, brackets(Dialect::Latex)),
        Notation::MathMl(mark) => {
            typeset::mathml(terms, table, term, brackets(Dialect::Text), mark)
        }
    }
}

/// Declared signs can run into their neighbours in more ways than a rule could foresee, as the
/// power `A^c` does into a complement. So the printer tries its own output. With all brackets
/// there is one reading, since the check for clashes has tried that for every form.
fn needed_brackets(terms: &Terms, table: &Notations, term: Term, dialect: Dialect) -> Brackets {
    let is_read_back = |brackets| {
        let printed = written(terms, table, term, dialect, brackets);
        printed.and_then(|text| reading(terms, table, &text, dialect, Role::Term))
            == spelled_out(terms, term)
    };
    if table.is_plain() || is_read_back(Brackets::Few) || !is_read_back(Brackets::All) {
        Brackets::Few
    } else {
        Brackets::All
    }
}

pub(super) fn written(
    terms: &Terms,
    table: &Notations,
    term: Term,
    dialect: Dialect,
    brackets: Brackets,
) -> Option<String> {
    match dialect {
        Dialect::Text => text::print(terms, table, term, brackets),
        Dialect::Latex | Dialect::SeemsLatex => typeset::latex(terms, table, term, brackets, None),
    }
}

/// `term` with a call for every symbol.
pub(super) fn spelled_out(terms: &Terms, term: Term) -> Option<String> {
    text::print(terms, &Notations::plain(), term, Brackets::Few)
}

/// What `text` is read as, spelled out.
pub(super) fn reading(
    terms: &Terms,
    table: &Notations,
    text: &str,
    dialect: Dialect,
    role: Role,
) -> Option<String> {
    let setting =
        Setting { table, symbols: &terms.signature.symbols, role, writing: Default::default() };
    let mut scratch = Terms::new(terms.signature);
    let term = build(&mut scratch, &read(text, dialect, setting).ok()?).ok()?;
    spelled_out(&scratch, term)
}

#[cfg(test)]
mod tests {
    use strat_syntax::Operator;
    use strat_term::Signature;

    use super::*;
    use crate::testing::{signature, term};

    #[test]
    fn prose_leaves_out_each_times_sign_that_a_student_would() {
        let signature = signature("symbol sqrt(x), root(x, n)");
        let mut terms = Terms::new(&signature);
        for (text, expected) in [
            ("-2.5 * x^2 * y + 3 * (x + 1) * (x - 1)", "-2,5x^2y + 3(x + 1)(x - 1)"),
            ("2 * sqrt(3) * x - x * sqrt(2)", "2sqrt(3)x - x * sqrt(2)"),
            (
                "1 / 2 * x + 2 * 3 + 2^x * y + x * 2 + 2 * ab",
                "1 / 2 * x + 2 * 3 + 2^x * y + x * 2 + 2 * ab",
            ),
            ("root(2.5, 3)", "root(2.5, 3)"),
        ] {
            let (term, prose) =
                (term(&mut terms, text), Notation::Prose { has_decimal_comma: true });
            assert_eq!(print(&terms, &Notations::plain(), term, prose).unwrap(), expected);
        }
    }

    #[test]
    fn every_pair_of_operators_is_read_back_as_it_was_printed() {
        let signature = Signature::default();
        let mut terms = Terms::new(&signature);
        let atoms = ["x", "-3"].map(|text| term(&mut terms, text));
        for (&outer, &inner) in Operator::ALL
            .iter()
            .flat_map(|outer| Operator::ALL.iter().map(move |inner| (outer, inner)))
        {
            let part = terms.operate(inner, &atoms[..inner.arity()]);
            for operands in [[part, atoms[1]], [atoms[1], part]] {
                let whole = terms.operate(outer, &operands[..outer.arity()]);
                let text = print(&terms, &Notations::plain(), whole, Notation::Text).unwrap();
                assert_eq!(term(&mut terms, &text), whole, "{text}");
            }
        }
    }

    #[test]
    fn one_term_in_each_notation() {
        let signature = signature("symbol pi, sqrt(x)");
        let mut terms = Terms::new(&signature);
        let whole = term(&mut terms, "((2x) / sqrt(pi)) < 1");
        let printed = |notation| print(&terms, &Notations::plain(), whole, notation).unwrap();
        assert_eq!(printed(Notation::Text), "2 * x / sqrt(pi) < 1");
        assert_eq!(printed(Notation::Latex(Some(&[1]))), r"\frac{2 x}{\sqrt{\pi }} < \boxed{1}");
        assert_eq!(
            printed(Notation::MathMl(None)),
            "<mfrac><mrow><mn>2</mn><mo>\u{2062}</mo><mi>x</mi></mrow>\
             <mrow><msqrt><mi>π</mi></msqrt></mrow></mfrac><mo>&lt;</mo><mn>1</mn>"
        );
    }
}
