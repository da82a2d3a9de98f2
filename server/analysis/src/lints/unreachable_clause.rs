//! `unreachable-clause`: an earlier clause without guards takes all that this one would.

use rustc_hash::FxHashMap;
use strat_engine::{Case, Head, Pattern, Slot};
use strat_syntax::ast::Item;
use strat_syntax::with_stack;

use crate::lower::Lowerer;
use crate::{Code, Diagnostic, Edit, Namespace, Site};

/// In a long table, only this many clauses at its start are compared with the rest.
const MOST_EARLIER: usize = 50;

pub(super) fn check(lowerer: &mut Lowerer, site: &Site, cases: &[Case]) {
    let (Item::Function(clause), [own]) = (&site.declaration.item, cases) else { return };
    let clauses = lowerer.peek(Namespace::Term, &clause.name).iter().map(|entry| &entry.site);
    let has_no_guards = |other: &&Site| matches!(&other.declaration.item, Item::Function(it) if it.guards.is_empty());
    let mut earlier = clauses
        .take_while(|other| other.declaration.id != site.declaration.id)
        .take(MOST_EARLIER)
        .filter(has_no_guards);
    let takes_all = |other: &&Site| {
        lowerer
            .other_clause(other)
            .is_some_and(|case| all_cover(&case.patterns, &own.patterns, &mut FxHashMap::default()))
    };
    if let Some(other) = earlier.find(takes_all) {
        let diagnostic = Diagnostic::new(
            Code::UnreachableClause,
            clause.name.span,
            format!("this clause of `{}` is never taken", clause.name.text),
        )
        .related(other, "this one comes first, and takes all that it would")
        .note("a function takes its first clause that fits")
        .help("move the special clause above the general one");
        lowerer.complain(
            diagnostic
                .fix("Remove this clause", Edit::Replace(site.declaration.code(), String::new())),
        );
    }
}

/// What each variable of the general pattern stands for.
type Covered<'p> = FxHashMap<Slot, &'p Pattern>;

fn all_cover<'p>(general: &[Pattern], special: &'p [Pattern], covered: &mut Covered<'p>) -> bool {
    general.len() == special.len()
        && general
            .iter()
            .zip(special)
            .all(|(general, special)| with_stack(|| covers(general, special, covered)))
}

/// Whether `general` matches every term that `special` does.
fn covers<'p>(general: &Pattern, special: &'p Pattern, covered: &mut Covered<'p>) -> bool {
    match (general, special) {
        (Pattern::Any, _) => true,
        (Pattern::Bind(slot), _) => {
            covered.insert(*slot, special).is_none_or(|first| is_same_term(first, special))
        }
        (Pattern::Number(one), Pattern::Number(other)) => one == other,
        (Pattern::Node(one, parts), Pattern::Node(other, pieces)) => {
            one == other && all_cover(parts, pieces, covered)
        }
        (Pattern::Front(front, rest), Pattern::Front(pieces, more))
            if front.len() == pieces.len() =>
        {
            all_cover(front, pieces, covered) && covers(rest, more, covered)
        }
        (
            Pattern::Front(front, rest),
            Pattern::Node(Head::List, pieces) | Pattern::Front(pieces, _),
        ) => {
            // What is left has no pattern of its own, so it is the same as nothing else.
            matches!(**rest, Pattern::Any | Pattern::Bind(_))
                && pieces.get(..front.len()).is_some_and(|pieces| all_cover(front, pieces, covered))
                && covers(rest, &Pattern::Any, covered)
        }
        _ => false,
    }
}

/// Whether two parts of one clause's patterns are sure to match equal terms.
fn is_same_term(one: &Pattern, other: &Pattern) -> bool {
    one.walk().zip(other.walk()).all(|pair| match pair {
        (Pattern::Bind(one), Pattern::Bind(other)) => one == other,
        (Pattern::Number(one), Pattern::Number(other)) => one == other,
        (Pattern::Node(one, parts), Pattern::Node(other, pieces)) => {
            one == other && parts.len() == pieces.len()
        }
        _ => false,
    })
}

#[cfg(test)]
mod tests {
    use crate::testing::check;

    #[test]
    fn an_earlier_clause_must_take_all() {
        check(
            "fn f(a + b, [_, ..rest]) = 1
             fn f(a + 1, [1, 2]) = 2 if a > 0 //! unreachable-clause
             fn f(a + 1, []) = 3
             fn twin(a, a) = 1
             fn twin(-b, -b) = 2 //! unreachable-clause
             fn twin(_, _) = 3
             fn twin(1, 2) = 3 //! unreachable-clause
             fn same([_, ..t], t) = 1
             fn same([1, 2], _) = 2
             fn guarded(a) = 1 let [_] = a
             fn guarded(a) = 2",
        );
    }
}
