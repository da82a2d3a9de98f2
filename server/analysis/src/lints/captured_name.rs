//! `captured-name`: the only clause of a function has a constant for a parameter.

use strat_engine::{Case, Head, Pattern};
use strat_syntax::ast::{ExprKind, Item, Name};

use crate::lower::Lowerer;
use crate::{Code, Diagnostic, Namespace, Site};

pub(super) fn check(lowerer: &mut Lowerer, site: &Site, cases: &[Case]) {
    let (Item::Function(clause), [case]) = (&site.declaration.item, cases) else { return };
    if lowerer.peek(Namespace::Term, &clause.name).len() != 1 {
        return;
    }
    for (written, pattern) in clause.patterns.iter().zip(&case.patterns) {
        if let (ExprKind::Name(text), Pattern::Node(Head::Symbol(_), _)) = (&written.kind, pattern)
            && let [constant, ..] =
                lowerer.peek(Namespace::Term, &Name { text: text.clone(), span: written.span })
        {
            let diagnostic = Diagnostic::new(Code::CapturedName, written.span, format!("`{text}` is a constant here, and no parameter"))
                .related(&constant.site, "declared as a constant here")
                .note(format!("`{}` has a value only for `{text}` itself, so a rule or a field that uses it does nothing", clause.name.text))
                .help(format!("give the parameter another name; or drop the `symbol`, and write `'{text}` where you need it"));
            lowerer.complain(diagnostic);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::check;

    #[test]
    fn a_constant_among_several_clauses_is_meant() {
        check(
            "symbol s, m
             fn same(s, t) = {s = t} //! captured-name
             fn seconds(s) = 1
             fn seconds(m) = 60
             fn amount(n * s) = n",
        );
    }
}
