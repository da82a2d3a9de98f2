//! The symbols and operators that a student of an exercise may want a button for.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use strat_syntax::Operator;
use strat_term::{Head, Signature, Terms};

use super::declared::signs;
use super::output::{Notation, print};
use super::paper::is_paper_symbol;
use super::table::Notations;

/// Stands for an operand.
const BLANK: &str = "□";
/// Takes its place in a term. Only a letter is set without brackets in a power.
const LETTER: &str = "ǂ";

/// How a symbol or an operator is written, with `□` for each operand.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Button {
    /// For an operator, its ASCII spelling.
    pub name: SmolStr,
    pub text: String,
    pub latex: String,
    pub mathml: String,
}

/// The `public` symbols, those with a notation, and the heads that are `used`.
pub fn palette(
    signature: &Signature,
    table: &Notations,
    public: &[SmolStr],
    used: &FxHashSet<Head>,
) -> Vec<Button> {
    let mut terms = Terms::new(signature);
    let mut symbols: Vec<_> = signature
        .symbols
        .iter()
        .map(|(name, &arity)| (name, Head::Symbol(terms.name(name)), arity))
        .collect();
    let place =
        |name: &SmolStr| table.declared().iter().position(|notation| notation.symbol == *name);
    symbols.retain(|(name, head, _)| {
        place(name).is_some()
            || used.contains(head)
            || public.contains(name) && !is_paper_symbol(name)
    });
    symbols.sort_by_key(|&(name, ..)| (place(name).unwrap_or(usize::MAX), name));
    let operators = Operator::ALL
        .iter()
        .rev()
        .filter(|&&operator| operator != Operator::Negate && used.contains(&operator.into()));
    let all = symbols.into_iter().map(|(name, head, arity)| (name.clone(), head, arity));
    let is_taken = |sign: &str| {
        let mut forms = table.declared().iter().flat_map(|notation| &notation.forms);
        forms.any(|form| signs(form).any(|own| own.contains(sign)))
    };
    let blank = terms.variable(LETTER);
    let button = |(name, head, arity): (SmolStr, Head, usize)| {
        let term = terms.make(head, &vec![blank; arity]);
        let mut text = print(&terms, table, term, Notation::Text)?.replace(LETTER, BLANK);
        if let Head::Operator(operator) = head
            && let Some(sign) =
                operator.spellings().find(|sign| !sign.is_ascii() && !is_taken(sign))
        {
            text = text.replace(operator.symbol(), sign);
        }
        let latex = print(&terms, table, term, Notation::Latex(None))?
            .replace(&format!(r"\textit{{{LETTER}}}"), BLANK);
        let mathml = print(&terms, table, term, Notation::MathMl(None))?.replace(LETTER, BLANK);
        // Two terms side by side have no sign to type.
        text.contains(|next: char| !next.is_whitespace() && !BLANK.contains(next))
            .then_some(Button { name, text, latex, mathml })
    };
    all.chain(
        operators.map(|&operator| (operator.symbol().into(), operator.into(), operator.arity())),
    )
    .filter_map(button)
    .collect()
}
