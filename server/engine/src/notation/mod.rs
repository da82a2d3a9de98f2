//! How terms are written: reading them, and printing them as text, LaTeX and MathML.

mod read;
mod text;
mod typeset;

pub(crate) use read::read;
pub use typeset::greek_in_latex;

use crate::term::{Term, Terms};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Notation<'a> {
    /// Parses back to the same term.
    Text,
    /// With the subterm at a location, if one is given, inside `\boxed`.
    Latex(Option<&'a [u32]>),
    /// LaTeX in which no part that is too large for a page stays in one piece.
    PagedLatex,
    /// The inside of a `<math>` element. The subterm at the location gets the class `mark`.
    MathMl(Option<&'a [u32]>),
}

/// `None` if the text is too long to be sent, as a term with many long numbers can be.
pub(crate) fn print(terms: &Terms, term: Term, notation: Notation) -> Option<String> {
    match notation {
        Notation::Text => text::print(terms, term),
        Notation::Latex(mark) => typeset::latex(terms, term, mark),
        Notation::PagedLatex => typeset::paged_latex(terms, term),
        Notation::MathMl(mark) => typeset::mathml(terms, term, mark),
    }
}

#[cfg(test)]
mod tests {
    use strat_syntax::Operator;

    use super::*;
    use crate::program::Program;
    use crate::testing::{exercise, term};

    #[test]
    fn every_pair_of_operators_is_read_back_as_it_was_printed() {
        let program = Program::default();
        let mut terms = Terms::new(&program);
        let atoms = ["x", "-3"].map(|text| term(&mut terms, text));
        for (&outer, &inner) in Operator::ALL
            .iter()
            .flat_map(|outer| Operator::ALL.iter().map(move |inner| (outer, inner)))
        {
            let part = terms.operate(inner, &atoms[..inner.arity()]);
            for operands in [[part, atoms[1]], [atoms[1], part]] {
                let whole = terms.operate(outer, &operands[..outer.arity()]);
                let text = print(&terms, whole, Notation::Text).unwrap();
                assert_eq!(term(&mut terms, &text), whole, "{text}");
            }
        }
    }

    #[test]
    fn one_term_in_each_notation() {
        let exercise = exercise("symbol pi, sqrt(x)");
        let mut terms = Terms::new(&exercise.program);
        let whole = term(&mut terms, "((2x) / sqrt(pi)) < 1");
        let printed = |notation| print(&terms, whole, notation).unwrap();
        assert_eq!(printed(Notation::Text), "2 * x / sqrt(pi) < 1");
        assert_eq!(printed(Notation::Latex(Some(&[1]))), r"\frac{2 x}{\sqrt{\pi }} < \boxed{1}");
        assert_eq!(
            printed(Notation::MathMl(None)),
            "<mfrac><mrow><mn>2</mn><mo>\u{2062}</mo><mi>x</mi></mrow>\
             <mrow><msqrt><mi>π</mi></msqrt></mrow></mfrac><mo>&lt;</mo><mn>1</mn>"
        );
    }
}
