//! What tells one strategy from another, so that a stored state never goes on in the wrong one.
//!
//! The bodies of rules and functions are left out, so correcting one moves no student. All that is
//! hashed is written out here, since it must be the same in every release.

use strat_syntax::ast::Move;
use strat_term::Head;
use xxhash_rust::xxh3::xxh3_64;

use super::graph::{Graph, Node};
use crate::program::{Callee, Expr, Program};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Fingerprint {
    /// Of the graph, with the names of its rules and labels. Format 1 holds this one.
    pub shape: u32,
    /// Of that, and of what stands in each `check(…)`, `Down(…)` and argument of a rule.
    pub whole: u64,
}

impl Fingerprint {
    pub(crate) fn of(program: &Program, graph: &Graph) -> Self {
        let (mut shape, mut queries) = (Vec::new(), Vec::new());
        for node in graph.ids().map(|id| &graph[id]) {
            let (kind, name) = describe_node(program, node);
            write(&mut shape, kind, name, node.parts().len());
            shape.extend(node.parts().iter().flat_map(|part| part.0.to_le_bytes()));
            let inside = match node {
                Node::Check(query) | Node::DownTo(query) => {
                    std::slice::from_ref(&program.queries[query.index()])
                }
                Node::Rule(rule) => {
                    program.rule(*rule).call.as_ref().map_or(&[][..], |call| &call.arguments)
                }
                _ => &[],
            };
            for expr in inside.iter().flat_map(Expr::walk) {
                let (kind, name) = describe_expr(program, expr);
                write(&mut queries, kind, &name, expr.parts().count());
            }
        }
        Self { shape: xxh3_64(&shape) as u32, whole: xxh3_64(&[shape, queries].concat()) }
    }
}

fn write(bytes: &mut Vec<u8>, kind: u8, name: &str, parts: usize) {
    bytes.push(kind);
    bytes.extend(name.bytes().chain([0]).chain((parts as u32).to_le_bytes()));
}

fn describe_node<'p>(program: &'p Program, node: &Node) -> (u8, &'p str) {
    match node {
        Node::Succeed => (0, ""),
        Node::Fail => (1, ""),
        Node::Rule(rule) => (2, &program.rule(*rule).name),
        Node::DownTo(_) => (3, ""),
        Node::Check(_) => (4, ""),
        Node::Not(_) => (5, ""),
        Node::Label(name, _) => (6, program.text(*name)),
        Node::Sequence(_) => (7, ""),
        Node::Choice(_) => (8, ""),
        Node::OrElse(_) => (9, ""),
        Node::Prefer(_) => (10, ""),
        Node::Interleave(_) => (11, ""),
        Node::Atomic(_) => (12, ""),
        Node::Call(_) => (13, ""),
        Node::Move(Move::Up) => (14, ""),
        Node::Move(Move::Down) => (15, ""),
        Node::Move(Move::Downs) => (16, ""),
        Node::Move(Move::Left) => (17, ""),
        Node::Move(Move::Right) => (18, ""),
        Node::Collapsed(..) => (19, ""),
    }
}

fn describe_expr(program: &Program, expr: &Expr) -> (u8, String) {
    match expr {
        Expr::Slot(slot) => (0, slot.0.to_string()),
        Expr::Number(value) => (1, format!("{}/{}", value.numerator(), value.denominator())),
        Expr::Node(Head::Bool(truth), _) => (2, truth.to_string()),
        Expr::Node(Head::Variable(name) | Head::Symbol(name), _) => (3, program.text(*name).into()),
        Expr::Node(Head::Operator(operator), _) => (4, operator.number().to_string()),
        Expr::Node(Head::List, _) => (5, String::new()),
        Expr::Compute(operator, _) => (6, operator.number().to_string()),
        Expr::Front(..) => (7, String::new()),
        Expr::Call(Callee::Builtin(builtin), _) => (8, builtin.name().into()),
        Expr::Call(Callee::Function(id), _) => (8, program.functions[id.index()].name.to_string()),
        Expr::Get(key, _) => (9, program.text(*key).into()),
        Expr::If(_) => (11, String::new()),
        Expr::For(each) => (12, each.slots.len().to_string()),
        // No query has one of these.
        Expr::Node(Head::Number(_), _) | Expr::Draw(..) | Expr::Range(_) => (10, String::new()),
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::exercise;

    #[test]
    fn only_the_whole_fingerprint_sees_inside_a_query() {
        let of =
            |strategy| exercise(&format!("rule A: 1 => 2\nstrategy s = {strategy}")).fingerprint;
        for [one, other] in [["Down(0)", "Down(1)"], ["check(it < 1)", "check(1 < it)"]] {
            assert!(of(one).shape == of(other).shape && of(one).whole != of(other).whole);
        }
        for [one, other] in
            [["label k (A)", "label l (A)"], ["A <*> Up", "Up <*> A"], ["Left", "Right"]]
        {
            assert!(of(one).shape != of(other).shape && of(one).whole != of(other).whole);
        }
    }

    #[test]
    fn the_body_of_a_rule_and_other_rules_do_not_count() {
        let [one, other] = ["rule A: 1 => 2", "rule B: 1 => 1\nrule A: 3 => 4"]
            .map(|rules| exercise(&format!("{rules}\nstrategy s = check(it = 1) <*> A")));
        assert_eq!(one.fingerprint, other.fingerprint);
    }
}
