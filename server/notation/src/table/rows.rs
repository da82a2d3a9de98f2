//! The forms that need no declaration. The spellings of the operators come from their own table.
//!
//! A form has one space between its parts, and three before the next form. `a` and `b` are the first and the second argument.

use strat_syntax::Operator::{self, *};

use super::form::{Meaning, When};
use crate::paper::SIGNS;

pub(super) struct Row {
    pub text: &'static str,
    pub meaning: Meaning,
    /// It binds like this operator, unless it has a sign at both ends.
    pub like: Operator,
    /// `None` if the printer needs it.
    pub when: Option<When>,
}

fn printed(text: &'static str, meaning: Meaning) -> Row {
    Row { text, meaning, like: Power, when: None }
}

fn typed(texts: &'static str, meaning: Meaning, like: Operator, when: When) -> Vec<Row> {
    let row = |text| Row { text, meaning: meaning.clone(), like, when: Some(when) };
    texts.split("   ").map(row).collect()
}

fn operator(texts: &'static str, operator: Operator, when: When) -> Vec<Row> {
    typed(texts, Meaning::Operator(operator), operator, when)
}

fn closed(texts: &'static str, meaning: Meaning) -> Vec<Row> {
    typed(texts, meaning, Power, When::Always)
}

/// For text and LaTeX alike. `…` after a sign says that it and the operand before it may repeat.
pub(super) fn common() -> impl Iterator<Item = Row> {
    use When::*;
    [
        vec![
            printed("( a )", Meaning::Same),
            printed("[ ]", Meaning::List),
            printed("[ a ,… ]", Meaning::List),
        ],
        operator("a & b", And, Always),
        operator("! a   ∼ a", Not, Always),
        operator("a | b", Or, InFormula),
        operator("a ^ b", And, InFormula),
        operator("- a   − a", Not, InFormula),
        operator("a => b   a ⇒ b   a ⟹ b", Implies, OutsideAlgebra),
        operator("a <=> b   a ⇔ b   a ⟺ b", Iff, OutsideAlgebra),
        operator("a ≡ b", Iff, Loose),
        closed("⊤", Meaning::Truth(true)),
        closed("⊥", Meaning::Truth(false)),
        operator("a <> b   a /= b   a =/= b", NotEqual, Always),
        operator("a =< b   a ⩽ b   a ≦ b", LessEqual, Always),
        operator("a ⩾ b   a ≧ b", GreaterEqual, Always),
        operator("a – b   a — b   a ‐ b   a ‑ b   a ‒ b", Subtract, Always),
        operator("− a   – a   — a   ‐ a   ‑ a   ‒ a", Negate, Always),
        typed("+ a", Meaning::Same, Negate, Always),
        typed("a ± b   a ∓ b   a +/- b", Meaning::PlusOrMinus, Add, Always),
        typed("a +- b   a +− b", Meaning::PlusOrMinus, Add, BeforeSpace),
        typed("± a   ∓ a   +/- a   +- a   +− a", Meaning::PlusOrMinus, Negate, Always),
        operator("a • b   a ∗ b   a ✕ b   a ⨯ b   a ✖ b", Multiply, Always),
        operator("a ∕ b   a ⁄ b", Divide, Always),
        typed("a ÷ b   a : b   a ∶ b", Meaning::Obelus, Divide, Always),
        operator("a ** b", Power, Always),
        typed("√ a", Meaning::Radical(2), Negate, Always),
        typed("∛ a", Meaning::Radical(3), Negate, Always),
        typed("∜ a", Meaning::Radical(4), Negate, Always),
        typed("| a |   ∣ a ∣", Meaning::Symbol("abs".into()), Power, OutsideFormula),
    ]
    .into_iter()
    .flatten()
}

pub(super) fn on_paper() -> impl Iterator<Item = Row> {
    SIGNS.into_iter().flat_map(|(symbol, texts)| {
        let like = if texts.contains('∈') { Equal } else { Add };
        typed(texts, Meaning::Symbol(symbol.into()), like, When::Loose)
    })
}

/// Each language has its own words for these.
pub(super) fn connectives() -> impl Iterator<Item = Row> {
    [("a or b", Or), ("a and b", And), ("not a", Not)]
        .into_iter()
        .flat_map(|(text, meaning)| operator(text, meaning, When::Always))
}

pub(super) fn text_only() -> impl Iterator<Item = Row> {
    // The brackets that the tokens of a superscript get.
    operator("a \u{e000} b \u{e001}   a ^\u{e000} b \u{e001}", Power, When::Always).into_iter()
}

pub(super) fn latex_only() -> impl Iterator<Item = Row> {
    [
        vec![
            printed("{ a }", Meaning::Same),
            printed(r"\frac{ a }{ b }", Meaning::Operator(Divide)),
            printed(r"\begin{bmatrix}", Meaning::Matrix),
            printed(r"\begin{array}", Meaning::Matrix),
        ],
        closed(r"\begin{pmatrix}   \begin{matrix}", Meaning::Matrix),
        closed(r"\sqrt{ a }   \sqrt[]{ a }", Meaning::Symbol("sqrt".into())),
        closed(r"\sqrt[ b ]{ a }", Meaning::Symbol("root".into())),
        operator(r"a \& b   a \&\& b", And, When::Always),
        operator(r"a \not= b", NotEqual, When::Always),
    ]
    .into_iter()
    .flatten()
}
