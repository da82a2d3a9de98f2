//! `left-recursion`: a recursion can come round with no progress and the focus where it was.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use strat_engine::{Form, Node, NodeId};
use strat_syntax::ast::RuleKind;

use super::path::Path;
use super::rewrite;
use super::subject::{Subject, always_applies};
use crate::{Code, Diagnostic};

const MOST_PATHS: usize = 32;
const MOST_VISITS: usize = 200_000;

/// `None` if there is no left recursion, not even one that another declaration is to blame for.
pub(super) fn find(subject: &Subject) -> Option<Vec<Diagnostic>> {
    let idle = idle_ends(subject);
    let cycles = cycles(subject, &idle);
    let heads = |other: &Subject| {
        self::cycles(other, &idle_ends(other)).into_iter().map(|cycle| cycle[0]).collect()
    };
    let mut found: Vec<Diagnostic> = Vec::new();
    for cycle in cycles.iter().take(20) {
        let mut own = cycle.iter().rev().copied().filter(|&node| subject.is_own(node));
        let call = own.clone().find(|&node| matches!(subject.graph[node], Node::Call(_)));
        if let Some(culprit) = call.or(own.next_back()).or_else(|| subject.culprit(cycle[0], heads))
        {
            found.push(report(subject, &idle, cycle, culprit));
        }
    }
    found.sort_by_key(|diagnostic| diagnostic.span);
    found.dedup_by_key(|diagnostic| diagnostic.span);
    (!cycles.is_empty()).then_some(found)
}

/// For each node, where it can end without progress.
fn idle_ends(subject: &Subject) -> Vec<BTreeSet<Path>> {
    subject.graph.solve(BTreeSet::new(), |id, idle| {
        let of = |part: &NodeId| idle[part.index()].iter().copied();
        let here_if = |passes: bool| Vec::from_iter(passes.then_some(Path::HERE));
        let ends = match &subject.graph[id] {
            Node::Succeed => here_if(true),
            Node::Check(_) => here_if(subject.constant_check(id) != Some(false)),
            Node::Rule(_) => here_if(
                subject
                    .rule(id)
                    .is_some_and(|rule| rule.kind == RuleKind::Minor && always_applies(rule)),
            ),
            Node::Not(part) => here_if(!subject.always_succeeds(*part)),
            Node::Move(_) | Node::DownTo(_) => Vec::from_iter(subject.movement(id)),
            Node::Interleave(sides) => here_if(sides.iter().all(|side| of(side).len() > 0)),
            Node::Sequence([first, rest]) => of(first)
                .flat_map(|path| of(rest).filter_map(move |more| path.then(more)))
                .collect(),
            _ => open_parts(subject, id).iter().flat_map(of).collect(),
        };
        let mut all = idle[id.index()].clone();
        for end in ends {
            if all.len() < MOST_PATHS || end == Path::HERE {
                all.insert(end);
            }
        }
        all
    })
}

/// The parts of a node, less a right side of `|>` that is never tried.
fn open_parts<'s>(subject: &'s Subject, id: NodeId) -> &'s [NodeId] {
    match &subject.graph[id] {
        Node::OrElse(parts) if subject.always_succeeds(parts[0]) => &parts[..1],
        node => node.parts(),
    }
}

/// For each head of a recursion that has one, a shortest idle way round.
fn cycles(subject: &Subject, idle: &[BTreeSet<Path>]) -> Vec<Vec<NodeId>> {
    let graph = &subject.graph;
    // Nodes are numbered depth first, so each cycle has an edge to a number that is not higher.
    let heads: BTreeSet<_> = graph
        .ids()
        .flat_map(|id| graph[id].parts().iter().copied().filter(move |&part| part <= id))
        .collect();
    let (mut cycles, mut visits): (Vec<Vec<NodeId>>, _) = (Vec::new(), 0);
    for head in heads {
        let mut reached = IndexMap::<_, usize, FxBuildHasher>::from_iter([((head, Path::HERE), 0)]);
        let mut next = 0;
        'search: while let Some((&(node, path), _)) =
            reached.get_index(next).filter(|_| visits < MOST_VISITS)
        {
            let onward: Vec<_> = match graph[node] {
                Node::Sequence([first, rest]) => {
                    let after =
                        idle[first.index()].iter().filter_map(|&end| Some((rest, path.then(end)?)));
                    [(first, path)].into_iter().chain(after).collect()
                }
                _ => open_parts(subject, node).iter().map(|&part| (part, path)).collect(),
            };
            for (part, path) in onward {
                if part == head && path.may_meet(Path::HERE) {
                    let way = std::iter::successors(Some(next), |&index| {
                        (index > 0).then(|| reached[index])
                    });
                    let way: Vec<_> =
                        way.filter_map(|index| Some(reached.get_index(index)?.0.0)).collect();
                    cycles.push(way.into_iter().rev().collect());
                    break 'search;
                }
                reached.entry((part, path)).or_insert(next);
            }
            (next, visits) = (next + 1, visits + 1);
        }
    }
    cycles
}

fn report(
    subject: &Subject,
    idle: &[BTreeSet<Path>],
    cycle: &[NodeId],
    culprit: NodeId,
) -> Diagnostic {
    let name = subject.quote(culprit);
    let is_loop_body = !cycle.contains(&culprit);
    let message = if is_loop_body {
        format!("`{name}` can go round without a step")
    } else {
        format!("the recursion reaches `{name}` again without a step")
    };
    let mut diagnostic = Diagnostic::new(Code::LeftRecursion, subject.site(culprit).span, message)
        .note("the tutor would never find its next hint")
        .help(if is_loop_body {
            "make the body of the loop take a step each time, or fail"
        } else {
            "put a major rule before the recursive call, or use `many`"
        });
    for (index, &node) in cycle.iter().enumerate().take(200) {
        let next = cycle[(index + 1) % cycle.len()];
        diagnostic = match (&subject.graph[node], subject.form(node)) {
            (&Node::Sequence([first, rest]), _)
                if next == rest && !idle[first.index()].is_empty() =>
            {
                subject.relate(diagnostic, first, "this can pass without a major rule")
            }
            (_, Form::Fix(_)) => {
                subject.relate(diagnostic, node, "the cycle goes through this `fix`")
            }
            (_, Form::Call(..)) => subject.relate(
                diagnostic,
                node,
                format!("the cycle goes through `{}`", subject.quote(node)),
            ),
            _ => diagnostic,
        };
    }
    if diagnostic.related.is_empty() {
        diagnostic =
            diagnostic.related(subject.site(strat_engine::Graph::ROOT), "the cycle starts here");
    }
    rewrite::as_many(subject, culprit, diagnostic)
}

#[cfg(test)]
mod tests {
    use crate::testing::{check, messages};

    #[test]
    fn a_way_round_without_progress_is_an_error() {
        check(
            "strategy direct = fix x. x <*> A //! left-recursion
             strategy named = named <*> A <|> B //! left-recursion
             strategy itself = itself //! left-recursion
             strategy afterOption = fix x. option(A) <*> x //! left-recursion
             strategy underLabel = fix x. label l (x <*> A) //! left-recursion
             strategy counter = fix x. Count <*> x <*> A //! left-recursion
             strategy emptyBody = repeat(try(A)) //! left-recursion
             strategy nested = many(many(A)) //! left-recursion
             strategy onLeaves = repeat(all(A)) //! left-recursion
             strategy thereAndBack = fix x. Down <*> Right <*> Up <*> x //! left-recursion
             strategy toAndFro = fix x. A <|> Right <*> x <|> Left <*> x //! left-recursion
             strategy insideCheck = fix x. ~x <*> A //! left-recursion
             strategy interleaved = fix x. A <%> x //! left-recursion
             strategy ping = B <|> pong <*> A //! left-recursion
             strategy pong = try(C) <*> ping //! left-recursion",
        );
    }

    #[test]
    fn only_the_declaration_that_causes_it_is_blamed() {
        check(
            "strategy loop(s) = fix x. s <*> x <|> C
             strategy empty = loop(succeed) //! left-recursion
             strategy user = A <*> empty
             strategy broken(s) = fix x. x <*> s //! left-recursion
             strategy innocent = broken(A) <*> repeat(empty)
             strategy maybe = option(A)
             exercise e
               strategy: repeat(maybe) //! left-recursion",
        );
    }

    #[test]
    fn ordinary_recursion_is_fine() {
        check(
            "strategy descends = fix x. Down <*> x <*> A
             strategy folds = repeat(somewhere(Fold))
             strategy walks = fix x. A |> Down <*> x |> Right <*> x |> Up <*> Right <*> x
             strategy busy = repeat(try(A) <*> B) <*> innermost(C) <*> outermost(A)
             strategy everywhere = fullTopDown(try(A)) <*> fullBottomUp(repeat(B))",
        );
    }

    #[test]
    fn the_report_shows_the_cycle() {
        insta::assert_snapshot!(messages("strategy s = fix x. option(A) <*> x"), @r"
        «x» the recursion reaches `x` again without a step
        note: the tutor would never find its next hint
        help: put a major rule before the recursive call, or use `many`
        «fix x. option(A) <*> x» the cycle goes through this `fix`
        «option(A)» this can pass without a major rule
        ");
    }
}
