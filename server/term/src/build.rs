//! From a tree to a shared term.

use strat_syntax::ast::{Expr, ExprKind};
use strat_syntax::{Span, excerpt, with_stack};

use crate::{Children, Head, Term, Terms, parse_number};

/// A text that has no reading, or more than one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct BadTerm {
    /// In bytes.
    pub span: Span,
    pub message: String,
    /// The text may be right, but is past a limit.
    pub is_limit: bool,
}

/// The term in which every name of `tree` stands for itself.
pub fn build(terms: &mut Terms, tree: &Expr) -> Result<Term, BadTerm> {
    let refuse = |message: String| Err(BadTerm { span: tree.span, message, is_limit: false });
    let head = match &tree.kind {
        ExprKind::Number(digits) => match parse_number(digits) {
            Some(value) => return Ok(terms.number(value)),
            None => return refuse("this is not a number".into()),
        },
        ExprKind::Bool(truth) => return Ok(Term::of(*truth)),
        ExprKind::Name(name) => return Ok(terms.atom(name)),
        ExprKind::Literal(name) => return Ok(terms.variable(name)),
        ExprKind::Group(inner) => return with_stack(|| build(terms, inner)),
        ExprKind::Prefix(operator, _) | ExprKind::Infix(operator, _) => Head::Operator(*operator),
        ExprKind::List(_, None) => Head::List,
        ExprKind::Call(name, parts)
            if terms.signature.symbols.get(&name.text) == Some(&parts.len()) =>
        {
            Head::Symbol(terms.name(&name.text))
        }
        ExprKind::Call(name, parts) => {
            let (name, count) = (excerpt(&name.text), parts.len());
            return refuse(format!(
                "this exercise has no symbol `{name}` with {count} argument(s)"
            ));
        }
        ExprKind::Computed(_)
        | ExprKind::Wildcard
        | ExprKind::If(_)
        | ExprKind::Comprehension(_)
        | ExprKind::For(_)
        | ExprKind::List(..)
        | ExprKind::Range(_)
        | ExprKind::Backticked(_)
        | ExprKind::Missing => return refuse("this belongs in a rule, not in a term".into()),
    };
    let parts: Children =
        with_stack(|| tree.parts().map(|part| build(terms, part)).collect::<Result<_, _>>())?;
    Ok(terms.make(head, &parts))
}
