//! From a parsed term to a shared one.

use strat_syntax::ast::{Expr, ExprKind};
use strat_syntax::{excerpt, with_stack};

use crate::program::Head;
use crate::term::{Children, Term, Terms, parse_number};

/// Reads a term in which every name stands for itterms. The error says what is not a term.
pub(crate) fn read(terms: &mut Terms, term: &Expr) -> Result<Term, String> {
    let symbols = &terms.program.symbols;
    let (head, parts): (Head, &[Expr]) = match &term.kind {
        ExprKind::Number(digits) => {
            return Ok(terms.number(parse_number(digits).ok_or("this is not a number")?));
        }
        ExprKind::Bool(truth) => return Ok(Term::of(*truth)),
        ExprKind::Name(name) => return Ok(terms.atom(name)),
        ExprKind::Prefix(operator, operand) => {
            (Head::Operator(*operator), std::slice::from_ref(operand))
        }
        ExprKind::Infix(operator, operands) => (Head::Operator(*operator), &**operands),
        ExprKind::List(elements, None) => (Head::List, elements),
        ExprKind::Group(inner) => return with_stack(|| read(terms, inner)),
        ExprKind::Call(name, arguments) => match symbols.get(&name.text) {
            Some(&count) if count == arguments.len() => {
                (Head::Symbol(terms.name(&name.text)), arguments)
            }
            Some(count) => {
                return Err(format!(
                    "`{}` takes {count} argument(s), not {}",
                    name.text,
                    arguments.len()
                ));
            }
            None => {
                let name = excerpt(&name.text);
                return Err(format!(
                    "`{name}` is not a declared function symbol; for a product, write `{name} * (…)`"
                ));
            }
        },
        ExprKind::Computed(_) => {
            return Err("`{ }` belongs in a rule; write `( )` to group".into());
        }
        ExprKind::Wildcard => return Err("`_` belongs in a pattern, not in a term".into()),
        ExprKind::List(..) | ExprKind::Range(_) => {
            return Err("`..` has no meaning in a term".into());
        }
        ExprKind::Missing => return Err("a part of the term is missing".into()),
    };
    let parts: Children =
        with_stack(|| parts.iter().map(|part| read(terms, part)).collect::<Result<_, _>>())?;
    Ok(terms.make(head, &parts))
}
