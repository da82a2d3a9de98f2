//! `left-recursion`: a recursion can come round with no progress and the focus where it was.

use rustc_hash::FxHashMap;
use strat_engine::{Form, Node, NodeId};

use super::idle::{Idle, idle_ends};
use super::path::Path;
use super::subject::Subject;
use super::witness::{doubtful, has_witness};
use super::{as_many, levels};
use crate::{Code, Diagnostic};

/// At one node and one place.
const MOST_ARRIVALS: usize = 32;
const MOST_TRIALS: usize = 16;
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

/// For each head of a recursion that has one, a shortest idle way round.
fn cycles(subject: &Subject, idle: &[Vec<Idle>]) -> Vec<Vec<NodeId>> {
    let mut search = Search { subject, idle, trials: FxHashMap::default(), visits: 0 };
    let heads = levels::suspects(subject, idle, |_, _| true);
    heads.into_iter().filter_map(|head| search.way_round(head)).collect()
}

struct Search<'s> {
    subject: &'s Subject<'s>,
    idle: &'s [Vec<Idle>],
    /// Whether each doubtful trail that was run has a witness.
    trials: FxHashMap<Vec<(NodeId, bool)>, bool>,
    visits: usize,
}

impl Search<'_> {
    fn way_round(&mut self, head: NodeId) -> Option<Vec<NodeId>> {
        if self.visits >= MOST_VISITS {
            return None;
        }
        let round = levels::round(self.subject, self.idle, head, &mut self.visits);
        // Each with the index of the one that it came from.
        let mut reached = vec![(head, Idle::default(), None)];
        let mut arrivals = FxHashMap::<_, Vec<usize>>::default();
        let mut next = 0;
        while next < reached.len() && self.visits < MOST_VISITS {
            for (part, way) in self.onward(reached[next].0, &reached[next].1) {
                if part == head && way.path.may_meet(Path::HERE) && self.can_be_taken(&way) {
                    let backwards = std::iter::successors(Some(next), |&index| reached[index].2);
                    let nodes: Vec<_> = backwards.map(|index| reached[index].0).collect();
                    return Some(nodes.into_iter().rev().collect());
                }
                if !round.contains(&(part, way.path.level())) {
                    continue;
                }
                let earlier = arrivals.entry((part, way.path)).or_default();
                if earlier.len() < MOST_ARRIVALS
                    && !earlier.iter().any(|&index| reached[index].1.covers(&way))
                {
                    earlier.push(reached.len());
                    reached.push((part, way, Some(next)));
                }
            }
            (next, self.visits) = (next + 1, self.visits + 1);
        }
        None
    }

    fn can_be_taken(&mut self, way: &Idle) -> bool {
        let trail = doubtful(self.subject, way);
        if trail.is_empty() {
            return true;
        }
        let has_room = self.trials.len() < MOST_TRIALS;
        *self
            .trials
            .entry(trail)
            .or_insert_with_key(|trail| has_room && has_witness(self.subject, trail))
    }

    /// The parts that can begin without progress once `way` has led to `node`.
    fn onward(&self, node: NodeId, way: &Idle) -> Vec<(NodeId, Idle)> {
        let at_once = |&part: &NodeId| (part, way.clone());
        match self.subject.graph[node] {
            Node::Sequence([first, rest]) => {
                let after =
                    self.idle[first.index()].iter().filter_map(|end| Some((rest, way.then(end)?)));
                [at_once(&first)].into_iter().chain(after).collect()
            }
            Node::OrElse([first, _]) if self.subject.always_succeeds(first) => {
                vec![at_once(&first)]
            }
            Node::OrElse([first, second]) => {
                let after = way.then(&Idle::given(self.subject, first, false));
                [at_once(&first)].into_iter().chain(after.map(|way| (second, way))).collect()
            }
            ref other => other.parts().iter().map(at_once).collect(),
        }
    }
}

fn report(subject: &Subject, idle: &[Vec<Idle>], cycle: &[NodeId], culprit: NodeId) -> Diagnostic {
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
    as_many::offer(subject, culprit, diagnostic)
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
    fn a_check_guards_a_loop_that_changes_what_it_reads() {
        check(
            "minor rule Less: t => {t - 1}
             minor rule Keep: t => keep(t)
             minor rule First: t => first(t)
             fn keep(t) = t
             fn first([a, ..rest]) = a
             fn first(t) = t
             fn few(_) = {get(n, 0) < 3}
             rule Early: a + b => a if few(a)
             strategy counts = while(check(get(n, 0) < 3), Count)
             strategy countsFirst = fix x. Count <*> (check(few(it)) <*> x |> A)
             strategy countsDown = until(check(it < 0), Less)
             strategy byRule = fix x. Early |> Count <*> x
             strategy byChild = repeat(Down(get(n, 0)) <*> Up <*> Count)
             strategy shrinks = repeat(Down <*> Up <*> First)
             strategy unknown(c) = until(c, Count)
             strategy otherKey = while(check(get(m, 0) < 3), Count) //! left-recursion
             strategy otherThing = while(check(it > 0), Count) //! left-recursion
             strategy notTheKey = while(check(few(0)), Less) //! left-recursion
             strategy unchanged = while(check(it > 0), Keep) //! left-recursion
             strategy skips = while(check(few(it)), option(Count)) //! left-recursion
             strategy onlyBelow = repeat(once(Less)) //! left-recursion",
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
