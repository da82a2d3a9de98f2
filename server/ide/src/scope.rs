//! Where a parameter or a variable can be used, also in a declaration that is half typed.

use strat_analysis::Site;
use strat_syntax::ast::{Expr, Guard, Item, Strategy, StrategyKind};
use strat_syntax::{Kind, Span, tokens};

/// Whether the name that is bound at `binding` is in scope at the cursor.
pub(crate) fn is_in_scope(cursor: &Site, binding: Span) -> bool {
    let at = cursor.span.start;
    let start_of = |result: &Expr| result.span.start;
    let cases: Vec<(usize, &[Guard])> = match &cursor.declaration.item {
        Item::Rule(rule) => {
            rule.cases.iter().map(|case| (start_of(&case.pattern), &case.guards[..])).collect()
        }
        Item::Generator(generator) => generator
            .productions
            .iter()
            .map(|each| (start_of(&each.result), &each.guards[..]))
            .collect(),
        Item::Function(clause) => vec![(0, &clause.guards)],
        other => return other.strategy().is_none_or(|root| is_in_fix(cursor, root, binding)),
    };
    let case_at = |offset| cases.iter().rfind(|case| case.0 <= offset);
    // What is bound before every case is a parameter.
    let Some((start, guards)) = case_at(binding.start) else { return true };
    // The result sees all guards, though it stands before them. A guard sees those before it.
    let later = guards.iter().rfind(|guard| guard.span.start < at);
    case_at(at).is_some_and(|case| case.0 == *start)
        && later.is_none_or(|guard| binding.end <= guard.span.start)
}

/// True for a parameter, which no `fix` binds.
fn is_in_fix(cursor: &Site, root: &Strategy, binding: Span) -> bool {
    let binds =
        |part: &&Strategy| matches!(&part.kind, StrategyKind::Fix(name, _) if name.span == binding);
    let Some(fix) = root.walk().find(binds) else { return true };
    // A body reaches as far as it can, and so over the space before the cursor.
    let between = cursor.declaration.text.get(fix.span.end..cursor.span.start).unwrap_or_default();
    binding.end < cursor.span.start
        && tokens(between).iter().all(|token| token.kind == Kind::Comment)
}
