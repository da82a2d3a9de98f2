//! Where a parameter or a variable can be used, also in a declaration that is half typed.

use strat_analysis::Site;
use strat_syntax::ast::{Expr, ExprKind, Guard, Item, Strategy, StrategyKind};
use strat_syntax::{Kind, Span, tokens};

/// Whether the name that is bound at `binding` is in scope at the cursor.
pub(crate) fn is_in_scope(cursor: &Site, binding: Span) -> bool {
    let at = cursor.span.start;
    if let Some(is_inside) = is_in_comprehension(cursor, binding) {
        return is_inside;
    }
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

/// Whether the name bound at `binding` is a parameter of a rule, or stands for a strategy.
pub(crate) fn is_parameter(item: &Item, binding: Span) -> bool {
    let binds =
        |part: &Strategy| matches!(&part.kind, StrategyKind::Fix(name, _) if name.span == binding);
    let own = match item {
        Item::Rule(rule) => &rule.parameters[..],
        Item::Strategy(definition) => &definition.parameters,
        _ => &[],
    };
    own.iter().any(|name| name.span == binding)
        || item.strategy().is_some_and(|root| root.walk().any(binds))
}

/// `None` unless a `for` binds it. Then its element sees it, and so does all that follows that `for`.
fn is_in_comprehension(cursor: &Site, binding: Span) -> Option<bool> {
    let text = &cursor.declaration.text;
    let binds = |part: &&Expr| matches!(&part.kind, ExprKind::For(parts) if parts[0].span.to(binding) == parts[0].span);
    let sees = |whole: &Expr| {
        let ExprKind::Comprehension(parts) = &whole.kind else { return None };
        let (own, at) = (parts.iter().find(binds)?, cursor.span.start);
        let is_closed = text[..whole.span.end].ends_with(']');
        Some(
            whole.span.start < at && at < parts[1].span.start
                || own.span.end < at && (at < whole.span.end || !is_closed),
        )
    };
    terms(&cursor.declaration.item).into_iter().flat_map(Expr::walk).find_map(sees)
}

/// Those that may hold a comprehension.
fn terms(item: &Item) -> Vec<&Expr> {
    fn of<'a>(result: &'a Expr, guards: &'a [Guard]) -> impl Iterator<Item = &'a Expr> {
        guards.iter().filter_map(Guard::value).chain([result])
    }
    match item {
        Item::Rule(rule) => rule
            .cases
            .iter()
            .flat_map(|case| {
                of(&case.result, &case.guards)
                    .chain(case.guesses.iter().map(|guess| &guess.candidates))
            })
            .collect(),
        Item::Generator(generator) => {
            generator.productions.iter().flat_map(|each| of(&each.result, &each.guards)).collect()
        }
        Item::Function(clause) => of(&clause.result, &clause.guards).collect(),
        _ => Vec::new(),
    }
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
