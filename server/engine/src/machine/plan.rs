//! Static analysis of a strategy before it runs, by least fixed points over its graph. Every short
//! cut depends on these facts.
//!
//! They come from the shape of the graph and never from a name, so an author's own traversal is as
//! fast as the prelude's. Each fact may err to one side only, where it costs time and no answer:
//!
//! | Fact | May be wrongly | Because the search relies on |
//! | --- | --- | --- |
//! | `is_contained` | false | what the part does depending on the subterm alone |
//! | `reads_environment` | true | an answer for one environment serving for all |
//! | `is_shared` | true | every cycle having a part where repeats are looked for |
//! | `has_trailing_rules` | true | a position without a step being as good as its end |
//! | `may_suit` | true | an alternative that is skipped having nothing to offer |

use std::ops::BitOr;

use strat_syntax::Operator;
use strat_syntax::ast::{Move, RuleKind};

use crate::{Callee, Case, Expr, Fields, Graph, Head, Node, NodeId, Pattern, Program, RuleId};

#[derive(Debug)]
pub(crate) struct Part {
    /// Its parts lead past every `Call`.
    pub node: Node,
    /// It never looks outside the focus, and ends where it began.
    pub is_contained: bool,
    pub reads_environment: bool,
    /// More than one part leads here, as one does in every cycle.
    pub is_shared: bool,
    /// For a rule, its place in the exercise's order. A collapsed part has that of its first rule.
    pub rank: u32,
    pub is_minor: bool,
    pub descent: Option<Descent>,
    pub sweep: Option<Sweep>,
    /// The kinds of head on which it can do anything, as a set of `kind`s.
    heads: u32,
}

impl Part {
    /// `false` is certain.
    #[inline]
    pub(crate) fn may_suit(&self, head: Head) -> bool {
        self.heads & kind(head) != 0
    }
}

/// A bit for a head. With many operators some share one, which only lets `may_suit` pass more.
#[inline]
fn kind(head: Head) -> u32 {
    1u32.rotate_left(match head {
        Head::Operator(operator) => 4 + operator as u32,
        // The pattern `-x` also matches a negative number.
        Head::Number(_) => 4 + Operator::Negate as u32,
        Head::Bool(_) => 0,
        Head::Variable(_) => 1,
        Head::Symbol(_) => 2,
        Head::List => 3,
    })
}

fn heads(program: &Program, graph: &Graph) -> Vec<u32> {
    let of_case = |case: &Case| {
        if let Pattern::Node(head, _) = case.patterns[0] { kind(head) } else { u32::MAX }
    };
    graph.solve(0, |id, heads| match &graph[id] {
        Node::Rule(rule) => program.rule(*rule).cases.iter().map(of_case).fold(0, BitOr::bitor),
        Node::Choice(parts) => parts.iter().map(|part| heads[part.index()]).fold(0, BitOr::bitor),
        _ => u32::MAX,
    })
}

/// `Downs <*> body <*> Up` with a contained body: the heart of most traversals.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Descent {
    pub body: NodeId,
    pub up: NodeId,
}

/// A choice between `here` and a descent into this very choice, as in `somewhere` and `bottomUp`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Sweep {
    pub here: NodeId,
    pub up: NodeId,
    /// The descent is written before `here`.
    pub is_below_first: bool,
    /// The second of the two is tried only if the first has no complete run.
    pub is_biased: bool,
    /// `here` is a major rule or a choice of those, and none of them uses the environment.
    pub is_one_step: bool,
}

impl Sweep {
    pub(crate) fn is_bottom_up(self) -> bool {
        self.is_below_first && self.is_biased
    }
}

#[derive(Debug)]
pub(crate) struct Plan {
    pub root: NodeId,
    pub parts: Vec<Part>,
    pub has_preference: bool,
    pub has_minor_rules: bool,
    /// Whether one of those can come after the last major rule of a complete run.
    pub has_trailing_rules: bool,
    pub cleanup: Option<Callee>,
    /// The major rules of the strategy and of `rules`, in rule order.
    pub major_rules: Vec<RuleId>,
    pub ranks: Vec<u32>,
}

impl Plan {
    pub(crate) fn new(program: &Program, graph: &Graph, fields: &Fields) -> Self {
        let mut ranks = vec![u32::MAX; program.rules.len()];
        for (rank, rule) in (0..).zip(&fields.order) {
            ranks[rule.index()] = rank;
        }
        for rule in (0..ranks.len() as u32).map(RuleId) {
            ranks[rule.index()] = ranks[program.origin(rule).index()];
        }
        let (targets, heads) = (call_targets(graph), heads(program, graph));
        let (contained, readers) = (graph.contained(), environment_readers(program, graph));
        let mut parts = Vec::new();
        let mut entries = vec![0u32; targets.len()];
        entries[targets[0].index()] = 1;
        let (mut rules, mut has_minor_rules) = (fields.rules.clone(), false);
        for id in graph.ids() {
            let mut node = graph[id].clone();
            for part in node.parts_mut() {
                *part = targets[part.index()];
                entries[part.index()] += u32::from(targets[id.index()] == id);
            }
            let rule = if let Node::Rule(rule) = node { Some(rule) } else { None };
            let is_minor = rule.is_some_and(|rule| program.rule(rule).kind == RuleKind::Minor);
            rules.extend(rule.filter(|_| !is_minor).map(|rule| program.origin(rule)));
            has_minor_rules |= is_minor;
            parts.push(Part {
                node,
                is_contained: contained[id.index()],
                reads_environment: readers[id.index()],
                is_shared: false,
                rank: rule.map_or(0, |rule| ranks[rule.index()]),
                is_minor,
                descent: None,
                sweep: None,
                heads: heads[id.index()],
            });
        }
        for (part, entries) in parts.iter_mut().zip(entries) {
            part.is_shared = entries > 1 && !part.node.parts().is_empty();
        }
        rank_collapsed(graph, &mut parts);
        for index in 0..parts.len() {
            parts[index].descent = descent(&parts, &parts[index].node);
        }
        for id in graph.ids() {
            parts[id.index()].sweep = sweep(program, &parts, id);
        }
        let has_trailing_rules = has_minor_rules && has_trailing_rules(graph, &parts);
        rules.retain(|&rule| program.rule(rule).kind == RuleKind::Major);
        rules.sort_by_key(|rule| ranks[rule.index()]);
        rules.dedup();
        let has_preference = graph.ids().any(|id| matches!(graph[id], Node::Prefer(_)));
        Self {
            root: targets[0],
            parts,
            has_preference,
            has_minor_rules,
            has_trailing_rules,
            cleanup: fields.cleanup,
            major_rules: rules,
            ranks,
        }
    }

    /// Whether `node` is `repeat(body)`, however that is written.
    pub(crate) fn repeats(&self, node: NodeId, body: NodeId) -> bool {
        let (Node::Choice(_), &[again, done]) = (&self[node].node, self[node].node.parts()) else {
            return false;
        };
        self[again].node == Node::Sequence([body, node]) && self[done].node == Node::Not(body)
    }
}

impl std::ops::Index<NodeId> for Plan {
    type Output = Part;

    #[inline]
    fn index(&self, node: NodeId) -> &Part {
        &self.parts[node.index()]
    }
}

fn rank_collapsed(graph: &Graph, parts: &mut [Part]) {
    let mut collapsed =
        graph.ids().filter(|&id| matches!(graph[id], Node::Collapsed(..))).peekable();
    if collapsed.peek().is_some() {
        let least = graph.solve(u32::MAX, |id, known| match &graph[id] {
            Node::Rule(_) if !parts[id.index()].is_minor => parts[id.index()].rank,
            Node::Not(_) => u32::MAX,
            node => node.parts().iter().map(|part| known[part.index()]).min().unwrap_or(u32::MAX),
        });
        collapsed.for_each(|id| parts[id.index()].rank = least[id.index()]);
    }
}

fn descent(parts: &[Part], node: &Node) -> Option<Descent> {
    let Node::Sequence([down, rest]) = *node else { return None };
    let Node::Sequence([body, up]) = parts[rest.index()].node else { return None };
    let moves = [down, up].map(|each| &parts[each.index()].node);
    (moves == [&Node::Move(Move::Downs), &Node::Move(Move::Up)] && parts[body.index()].is_contained)
        .then_some(Descent { body, up })
}

/// Those of a choice, or else the node alone.
#[inline]
pub(super) fn alternatives<'a>(parts: &'a [Part], node: &'a NodeId) -> &'a [NodeId] {
    match &parts[node.index()].node {
        Node::Choice(alternatives) => alternatives,
        _ => std::slice::from_ref(node),
    }
}

fn sweep(program: &Program, parts: &[Part], id: NodeId) -> Option<Sweep> {
    let node = &parts[id.index()].node;
    let (Node::Choice(_) | Node::OrElse(_), &[first, second]) = (node, node.parts()) else {
        return None;
    };
    let (up, here) = [(first, second), (second, first)].into_iter().find_map(|(below, here)| {
        Some((parts[below.index()].descent.filter(|descent| descent.body == id)?.up, here))
    })?;
    let is_one_step = alternatives(parts, &here).iter().all(|id| {
        matches!(
            parts[id.index()],
            Part { node: Node::Rule(rule), is_minor: false, reads_environment: false, .. }
                if !program.rule(rule).changes_environment()
        )
    });
    let (is_below_first, is_biased) = (here == second, matches!(node, Node::OrElse(_)));
    Some(Sweep { here, up, is_below_first, is_biased, is_one_step })
}

fn has_trailing_rules(graph: &Graph, parts: &[Part]) -> bool {
    let may_be_silent = graph.solve(false, |id, known| match &graph[id] {
        Node::Rule(_) => parts[id.index()].is_minor,
        Node::Sequence(both) | Node::Interleave(both) => {
            both.iter().all(|part| known[part.index()])
        }
        Node::Not(_) => true,
        node => node.parts().is_empty() || node.parts().iter().any(|part| known[part.index()]),
    });
    let may_trail = graph.solve(false, |id, known| match &graph[id] {
        Node::Rule(_) => parts[id.index()].is_minor,
        Node::Sequence([first, rest]) => {
            known[rest.index()] || known[first.index()] && may_be_silent[rest.index()]
        }
        Node::Not(_) => false,
        node => node.parts().iter().any(|part| known[part.index()]),
    });
    may_trail[Graph::ROOT.index()]
}

/// For each node, the first that is no `Call`; in a cycle of calls, one of them.
fn call_targets(graph: &Graph) -> Vec<NodeId> {
    let mut targets: Vec<Option<NodeId>> = vec![None; graph.ids().len()];
    for start in graph.ids() {
        let (mut chain, mut node) = (Vec::new(), start);
        while targets[node.index()].is_none() {
            targets[node.index()] = Some(node);
            chain.push(node);
            node = if let Node::Call(next) = graph[node] { next } else { node };
        }
        let target = targets[node.index()];
        chain.into_iter().for_each(|link| targets[link.index()] = target);
    }
    targets.into_iter().flatten().collect()
}

/// For each node, whether it can reach a `get`, through functions too.
fn environment_readers(program: &Program, graph: &Graph) -> Vec<bool> {
    let reads = |functions: &[bool], expr: &Expr| match expr {
        Expr::Call(Callee::Function(function), _) => functions[function.index()],
        _ => matches!(expr, Expr::Get(..)),
    };
    let any_reads = |functions: &[bool], cases: &[Case]| {
        cases.iter().flat_map(Case::expressions).any(|expr| reads(functions, expr))
    };
    let mut functions = vec![false; program.functions.len()];
    let mut is_growing = true;
    while std::mem::take(&mut is_growing) {
        for (index, function) in program.functions.iter().enumerate().rev() {
            if !functions[index] && any_reads(&functions, &function.clauses) {
                (functions[index], is_growing) = (true, true);
            }
        }
    }
    graph.solve(false, |id, readers| match &graph[id] {
        Node::Rule(rule) => program.rule(*rule).expressions().any(|expr| reads(&functions, expr)),
        Node::Check(query) | Node::DownTo(query) => {
            program.queries[query.index()].walk().any(|expr| reads(&functions, expr))
        }
        node => node.parts().iter().any(|part| readers[part.index()]),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::exercise;

    fn root_has(strategy: &str, fact: impl Fn(&Part) -> bool) -> bool {
        let rules = "rule A: a + b => a\nrule N: -a => a\nrule G: a => get(k, a)";
        let plan = exercise(&format!("{rules}\nstrategy s = {strategy}")).plan;
        fact(&plan[plan.root])
    }

    #[test]
    fn a_part_is_contained_if_it_stays_below_and_comes_back() {
        for (strategy, expected) in [
            ("fix x. A <|> Downs <*> x <*> Up", true),
            ("Down <*> (fix x. A |> Right <*> x) <*> Up", true),
            ("~Down <*> A", true),
            ("Down <*> A <%> A", true),
            ("Down <*> A", false),
            ("Up <*> Down", false),
            ("~Right", false),
            ("Down <*> (fix x. A <|> Up <*> x)", false),
            ("(fix x. succeed <|> Down <*> x) <*> Up", false),
        ] {
            assert_eq!(root_has(strategy, |part| part.is_contained), expected, "{strategy}");
        }
    }

    #[test]
    fn a_descent_needs_a_contained_body() {
        assert!(root_has("Downs <*> A <*> Up", |part| part.descent.is_some()));
        assert!(root_has("Downs <*> Right <*> Up", |part| part.descent.is_none()));
    }

    #[test]
    fn a_sweep_descends_into_itself() {
        let order = |strategy, expected| {
            root_has(strategy, |part| part.sweep.map(Sweep::is_bottom_up) == expected)
        };
        assert!(order("fix x. Downs <*> x <*> Up |> A", Some(true)));
        assert!(order("fix x. A |> Downs <*> x <*> Up", Some(false)));
        assert!(order("fix x. Downs <*> x <*> Up <|> A", Some(false)));
        assert!(order("Downs <*> N <*> Up |> A", None));
    }

    #[test]
    fn a_minor_rule_trails_unless_a_major_one_must_follow() {
        for (strategy, expected) in [
            ("A <*> M", true),
            ("M <*> (A <|> ~A)", true),
            ("M <*> A <%> M", true),
            ("fix x. M <*> A <*> x <|> ~M", false),
        ] {
            let source = format!("rule A: 1 => 2\nminor rule M: 2 => 1\nstrategy s = {strategy}");
            assert_eq!(exercise(&source).plan.has_trailing_rules, expected, "{strategy}");
        }
    }

    #[test]
    fn the_head_of_a_loop_is_shared_and_reading_is_seen_from_outside() {
        assert!(root_has("fix x. A <*> x", |part| part.is_shared && !part.reads_environment));
        assert!(root_has("A <*> ~G", |part| !part.is_shared && part.reads_environment));
    }

    #[test]
    fn a_rule_suits_the_heads_of_its_patterns() {
        let suits = |strategy, head| root_has(strategy, |part| part.may_suit(head));
        for &operator in Operator::ALL {
            let expected = matches!(operator, Operator::Add | Operator::Negate);
            assert_eq!(suits("A <|> N", Head::Operator(operator)), expected);
        }
        assert!(suits("N", Head::Number(crate::NumberId(0))) && suits("A <|> G", Head::List));
    }
}
