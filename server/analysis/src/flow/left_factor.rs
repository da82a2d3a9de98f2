//! `left-factor`: two ways through a choice can begin with the same rule at the same location. In a
//! grammar, that is a FIRST/FIRST or FIRST/FOLLOW conflict.

use rustc_hash::FxHashMap;
use strat_engine::{Form, Node, NodeId, RuleId};
use strat_syntax::ast::{Item, RuleKind};

use super::contested::contested;
use super::factor_out;
use super::firsts::{FUEL, First, Summary, rules_out, summaries, summaries_within};
use super::path::{Condition, Path};
use super::subject::Subject;
use crate::{Code, Diagnostic};

/// The node at which two ways turn out to begin alike, and the two.
struct Clash {
    node: NodeId,
    ways: [First; 2],
    /// For a choice, the two alternatives.
    alternatives: Option<[usize; 2]>,
}

pub(super) fn find(subject: &Subject) -> Vec<Diagnostic> {
    if suspects(subject, &mut { FUEL }).is_empty() {
        return Vec::new();
    }
    let known = summaries(subject);
    let nodes = |other: &Subject| {
        clashes(other, &summaries(other), &entries(other))
            .into_iter()
            .map(|clash| clash.node)
            .collect()
    };
    let blamed =
        |clash: Clash| Some(report(subject, &known, subject.culprit(clash.node, nodes)?, &clash));
    let mut found: Vec<_> = clashes(subject, &known, &entries(subject))
        .into_iter()
        .filter(|clash| !is_only_hidden(subject, clash))
        .filter_map(blamed)
        .take(20)
        .collect();
    found.sort_by_key(|diagnostic| diagnostic.span);
    found.dedup_by_key(|diagnostic| diagnostic.span);
    found
}

/// Whether the two ways are one place in the strategy, before and after a rule that `hide` made minor.
/// The student gets the same feedback either way.
fn is_only_hidden(subject: &Subject, Clash { ways, .. }: &Clash) -> bool {
    let is_hidden = |rule: &RuleId| {
        let declared = &subject.lowered.rules[rule.index()].declaration.item;
        matches!(declared, Item::Rule(rule) if rule.kind == RuleKind::Major)
    };
    ways[0].node == ways[1].node
        && ways.iter().any(|first| first.way.minors().iter().any(is_hidden))
}

/// The nodes that may have a clash, whichever way a run comes to them.
pub(super) fn suspects(subject: &Subject, fuel: &mut usize) -> Vec<NodeId> {
    let contested = contested(subject);
    let known = &summaries_within(subject, |node| contested.contains(&node), fuel);
    let entries = vec![Path::HERE; known.len()];
    clashes(subject, known, &entries).into_iter().map(|clash| clash.node).collect()
}

fn clashes(subject: &Subject, known: &[Summary], entries: &[Path]) -> Vec<Clash> {
    let outside_checks = subject.outside_checks();
    let clash = |node: NodeId| match subject.graph[node] {
        Node::Choice(_) | Node::Prefer(_) | Node::Interleave(_) => {
            between_alternatives(subject, known, node, entries[node.index()])
        }
        Node::Sequence([first, rest]) => known[first.index()].open.iter().find_map(|open| {
            let followers = known[rest.index()]
                .firsts
                .iter()
                .filter(|follower| follower.rule == open.step.rule);
            let follower =
                followers.filter_map(|follower| follower.after(&open.exit)).find(|follower| {
                    begin_alike(subject, known, entries[node.index()], &open.step, follower)
                })?;
            Some(Clash { node, ways: [open.step.clone(), follower], alternatives: None })
        }),
        _ => None,
    };
    subject.graph.ids().filter(|node| outside_checks.contains(node)).filter_map(clash).collect()
}

/// For each node, the moves that are known to lead to it. After `Down(0)`, going up and then
/// `Down(1)` does not lead back.
fn entries(subject: &Subject) -> Vec<Path> {
    let graph = &subject.graph;
    let mut entries = vec![None; graph.ids().len()];
    for node in graph.ids() {
        let own: Path = entries[node.index()].unwrap_or_default();
        for &part in graph[node].parts() {
            let entry = match graph[node] {
                Node::Sequence([first, rest]) if part == rest => {
                    own.then(subject.movement(first).unwrap_or_default())
                }
                _ => Some(own),
            };
            let known = &mut entries[part.index()];
            *known = Some(
                entry.filter(|&entry| known.is_none_or(|other| other == entry)).unwrap_or_default(),
            );
        }
    }
    entries.into_iter().map(Option::unwrap_or_default).collect()
}

fn between_alternatives(
    subject: &Subject,
    known: &[Summary],
    node: NodeId,
    entry: Path,
) -> Option<Clash> {
    // The orders of a `permute` share its parts, which is no fault of the author's.
    let is_permute = matches!(subject.form(node), Form::Permute(_));
    let mut earlier = FxHashMap::<_, Vec<(usize, &First)>>::default();
    for (index, part) in subject.graph[node].parts().iter().enumerate() {
        for first in &known[part.index()].firsts {
            let rivals = earlier.entry(first.rule).or_default();
            let is_clash = |&&(other, rival): &&(usize, &First)| {
                other != index
                    && !(is_permute && rival.node == first.node)
                    && begin_alike(subject, known, entry, rival, first)
            };
            if let Some(&(other, rival)) = rivals.iter().take(200).find(is_clash) {
                return Some(Clash {
                    node,
                    ways: [rival.clone(), first.clone()],
                    alternatives: Some([other, index]),
                });
            }
            rivals.push((index, first));
        }
    }
    None
}

fn begin_alike(
    subject: &Subject,
    known: &[Summary],
    entry: Path,
    left: &First,
    right: &First,
) -> bool {
    let differ = |one: &Condition| {
        right.way.conditions().iter().any(|other| may_exclude(subject, *one, *other))
    };
    let from_entry = entry.then(left.way.path).zip(entry.then(right.way.path));
    left.way.path.may_meet(right.way.path)
        && from_entry.is_none_or(|(left, right)| left.may_meet(right))
        && !rules_out(subject, known, &left.way, right)
        && !rules_out(subject, known, &right.way, left)
        && !left.way.conditions().iter().any(differ)
}

/// Two different `check`s are taken to be there to keep the ways apart.
fn may_exclude(subject: &Subject, one: Condition, other: Condition) -> bool {
    let negates = |outer: NodeId, inner| matches!(subject.graph[outer], Node::Not(part) if subject.same(part, inner));
    match (one.holds, other.holds) {
        (true, true) => !subject.same(one.node, other.node) || one.path != other.path,
        (false, false) => negates(one.node, other.node) || negates(other.node, one.node),
        _ => false,
    }
}

/// What a way does before its first step.
fn when(subject: &Subject, first: &First) -> String {
    let name = |&rule| format!("`{}`", subject.lowered.program.rule(rule).name);
    match &first.way.minors().iter().map(name).collect::<Vec<_>>()[..] {
        [] => "at once".into(),
        [only] => format!("after the minor rule {only}"),
        names => format!("after the minor rules {}", names.join(", ")),
    }
}

fn report(subject: &Subject, known: &[Summary], culprit: NodeId, clash: &Clash) -> Diagnostic {
    let rule = &subject.lowered.program.rule(clash.ways[0].rule).name;
    let mut places = clash.ways.each_ref().map(|way| way.own.unwrap_or(culprit));
    if places[0] == places[1]
        && let Some(alternatives) = clash.alternatives.filter(|_| culprit == clash.node)
    {
        places = alternatives
            .map(|index| subject.graph[culprit].parts()[index])
            .map(|part| if subject.is_own(part) { part } else { culprit });
    }
    let has_minors = clash.ways.iter().any(|first| !first.way.minors().is_empty());
    let message = match clash.alternatives {
        _ if has_minors => {
            let [one, other] = clash.ways.each_ref().map(|first| when(subject, first));
            format!("two ways both begin with `{rule}`: one {one}, the other {other}")
        }
        Some(_) => format!("two alternatives both begin with `{rule}`"),
        None => format!("`{rule}` can be the optional part, or what follows it"),
    };
    let mut diagnostic = Diagnostic::new(Code::LeftFactor, subject.site(places[1]).span, message);
    diagnostic =
        diagnostic.related(subject.site(places[0]), format!("one way begins with `{rule}` here"));
    diagnostic = diagnostic.related(subject.site(places[1]), "and the other here");
    for way in &clash.ways {
        diagnostic = subject.relate(diagnostic, way.node, format!("it leads to this `{rule}`"));
    }
    let label = |index: usize| match subject.graph[subject.graph[clash.node].parts()[index]] {
        Node::Label(name, _) => Some(subject.lowered.program.text(name)),
        _ => None,
    };
    diagnostic = match clash.alternatives.map(|alternatives| alternatives.map(label)) {
        Some([Some(one), Some(other)]) => {
            diagnostic.note(format!("after that step, feedback cannot tell `{one}` from `{other}`"))
        }
        _ => diagnostic.note("after that step, feedback cannot tell which way the student took"),
    };
    match clash.alternatives {
        Some(alternatives) => {
            let diagnostic = diagnostic
                .help("write the common start once, or keep the ways apart with `|>` or a check");
            if culprit == clash.node {
                let rival = subject.graph[culprit].parts()[alternatives[0]];
                factor_out::offer(subject, known, culprit, rival, diagnostic)
            } else {
                diagnostic
            }
        }
        None if has_minors => diagnostic.help("keep the ways apart with `|>` or a check"),
        None => diagnostic
            .help("put the required part first, or use `try` or `repeat`, which leave no choice"),
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{check, messages};

    #[test]
    fn two_ways_that_begin_alike_get_a_warning() {
        check(
            "strategy apart = A <*> B <|> C <|> A <*> C //! left-factor
             strategy helper = A <*> B
             strategy throughName = helper <|> A <*> C //! left-factor
             strategy afterMinor = Fold <*> A <|> A <*> B //! left-factor
             strategy afterOption = option(B) <*> A <|> A <*> C //! left-factor
             strategy follower = many(A) <*> option(B) <*> A //! left-factor
             strategy nextRound = repeat(A <*> option(A)) //! left-factor
             strategy anywhere = somewhere(A) <*> B <|> Down(1) <*> A <*> Up //! left-factor
             strategy oneCheck = check(isNumber(it)) <*> A <*> B <|> A //! left-factor
             strategy otherCheck = ~B <*> A <|> ~C <*> A //! left-factor
             strategy preferred = A <*> B </> A <*> C //! left-factor
             strategy sides = A <*> B <%> A <*> C //! left-factor
             strategy orders = permute(A <*> B, A <*> C) //! left-factor",
        );
    }

    #[test]
    fn only_the_declaration_that_causes_it_is_blamed() {
        check(
            "strategy either(s, t) = s <*> B <|> t <*> C
             strategy same = either(A, A) //! left-factor
             strategy different = either(A, B) <*> same
             strategy twice(s) = s <*> B <|> s <*> C //! left-factor
             strategy innocent = twice(A)
             strategy maybe = B <*> option(A)
             strategy after = maybe <*> A //! left-factor",
        );
    }

    #[test]
    fn a_check_or_a_location_keeps_ways_apart() {
        check(
            "strategy biased = A <*> B |> A <*> C
             strategy spelledOut = A <*> B <|> ~(A <*> B) <*> A <*> C
             strategy cases = check(isNumber(it)) <*> A <*> B <|> check(isVariable(it)) <*> A
             strategy opposite = check(isNumber(it)) <*> A <*> B <|> ~check(isNumber(it)) <*> A
             strategy deeper = once(A) <*> B <|> A <*> C
             strategy children = Down(0) <*> option(A) <*> Up <*> Down(1) <*> A <*> Up
             strategy phases = repeat(somewhere(A)) <*> repeat(bottomUp(A <|> B)) <*> try(A) <*> innermost(A <|> C)
             strategy each = all(option(A)) <*> B <*> fullTopDown(option(A))
             strategy orders = permute(option(A), option(B), C)
             strategy probe = ~(A <*> B <|> A <*> C) <*> C",
        );
    }

    #[test]
    fn the_message_gives_the_minor_rules_of_each_way() {
        for (strategy, expected) in [
            ("repeat(A <|> Fold)", "one at once, the other after the minor rule `Fold`"),
            (
                "Count <*> Fold <*> A <|> Fold <*> A",
                "one after the minor rules `Count`, `Fold`, the other after the minor rule `Fold`",
            ),
        ] {
            let said = messages(&format!("strategy s = {strategy}"));
            assert!(
                said.contains(&format!("two ways both begin with `A`: {expected}\n")),
                "{said}"
            );
        }
    }

    #[test]
    fn the_report_shows_both_alternatives() {
        insta::assert_snapshot!(messages("strategy s = label l1 (A <*> B) <|> label l2 (A <*> C)"), @r"
        «A» two alternatives both begin with `A`
        note: after that step, feedback cannot tell `l1` from `l2`
        help: write `A <*> (label l1 (B) <|> label l2 (C))`
        «A» one way begins with `A` here
        «A» and the other here
        ");
    }
}
