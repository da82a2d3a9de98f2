//! `useless-modulo`: no pattern of the rule has a chain.

use strat_engine::{Case, Head, Pattern};
use strat_syntax::ast::{Item, Modulo};
use strat_syntax::{Keyword, Operator, Span, tokens};

use crate::lower::Lowerer;
use crate::{Code, Diagnostic, Edit, Site};

pub(super) fn check(lowerer: &mut Lowerer, site: &Site, cases: &[Case]) {
    let Item::Rule(rule) = &site.declaration.item else { return };
    let Some(law) = rule.modulo else { return };
    let heads = || {
        cases.iter().flat_map(|case| &case.patterns).flat_map(Pattern::walk).filter_map(|part| {
            match part {
                Pattern::Node(head, parts) if parts.len() == 2 => Some(*head),
                _ => None,
            }
        })
    };
    let is_equation =
        |case: &Case| matches!(case.patterns[0], Pattern::Node(Head::Operator(Operator::Equal), _));
    let (is_useful, wanted) = match law {
        Modulo::Sides => (cases.iter().any(is_equation), "is an equation"),
        _ => (heads().any(|head| lowerer.program.law(head).is_some()), "has a chain"),
    };
    if is_useful {
        return;
    }
    let mut all = tokens(&site.declaration.text);
    all.retain(|token| token.kind != strat_syntax::Kind::Comment);
    let is_it = |three: &&[strat_syntax::Token]| {
        [three[1], three[2]].map(|token| site.at(token.span).text().to_owned())
            == [Keyword::Modulo.text(), law.name()]
    };
    let Some([before, modulo, last]) = all.windows(3).find(is_it) else { return };
    let symbol = heads().find_map(|head| {
        if let Head::Symbol(name) = head { Some(lowerer.program.text(name)) } else { None }
    });
    let help = match symbol {
        _ if law == Modulo::Sides => "write the pattern as `a = b`, or remove this".into(),
        Some(name) => format!("declare `symbol {name}(a, b) is {}`, or remove this", law.name()),
        None => "only `+`, `*`, `&&`, `||` and symbols that are `assoc` or `ac` form chains; remove this".into(),
    };
    let diagnostic = Diagnostic::new(Code::UselessModulo, modulo.span.to(last.span), format!("no pattern of `{}` {wanted}", rule.name.text))
        .note("the rule matches only as it is written, so a student who regroups or reorders is not recognised")
        .help(help);
    lowerer.complain(diagnostic.fix(
        "Remove the `modulo`",
        Edit::Replace(Span::new(before.span.end, last.span.end), String::new()),
    ));
}

#[cfg(test)]
mod tests {
    use crate::testing::check;

    #[test]
    fn a_chain_may_be_deep_in_any_case() {
        check(
            "symbol meet(a, b), join(a, b) is assoc
             rule Meet modulo ac: meet(a, a) => a //! useless-modulo
             rule Minus modulo assoc: a - a => 0 //! useless-modulo
             rule Less modulo sides: a < b => b > a //! useless-modulo
             rule Move modulo sides: a + b = c => a = c - b
             rule Join modulo ac: join(a, a) => a
             rule Deep modulo ac: 0 => 1 | [_, ..[meet(a, 2 * b)]] => a",
        );
    }
}
