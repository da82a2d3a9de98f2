//! A filter before `left-factor`: the choices in which two alternatives can take a step, and the
//! sequences whose first part may step or end. Only those need FIRST sets, which are most of the
//! cost of a check.

use rustc_hash::FxHashSet;
use strat_engine::{Node, NodeId};
use strat_syntax::ast::RuleKind;

use super::subject::Subject;

/// What a node may do. Each errs towards `true`.
#[derive(Clone, Copy, Default, PartialEq)]
struct Sketch {
    takes_step: bool,
    /// It ends without a step.
    is_silent: bool,
    /// It leaves a choice between a step and ending.
    is_open: bool,
}

/// With all that they are made of.
pub(super) fn contested(subject: &Subject) -> FxHashSet<NodeId> {
    let graph = &subject.graph;
    let sketches = graph.solve(Sketch::default(), |id, known| sketch(subject, id, known));
    let is_contested = |&id: &NodeId| match &graph[id] {
        Node::Sequence([first, _]) => sketches[first.index()].is_open,
        choice @ (Node::Choice(_) | Node::Prefer(_) | Node::Interleave(_)) => {
            choice.parts().iter().filter(|part| sketches[part.index()].takes_step).count() > 1
        }
        _ => false,
    };
    subject.reached(graph.ids().filter(is_contested), |_| true)
}

fn sketch(subject: &Subject, id: NodeId, known: &[Sketch]) -> Sketch {
    let node = &subject.graph[id];
    let parts = || node.parts().iter().map(|part| known[part.index()]);
    let any = Sketch {
        takes_step: parts().any(|part| part.takes_step),
        is_silent: node.parts().is_empty() || parts().any(|part| part.is_silent),
        is_open: parts().any(|part| part.is_open),
    };
    match node {
        _ if subject.rule(id).is_some_and(|rule| rule.kind != RuleKind::Minor) => {
            Sketch { takes_step: true, ..Sketch::default() }
        }
        Node::Not(_) => Sketch { is_silent: true, ..Sketch::default() },
        Node::Sequence(_) | Node::Interleave(_) => {
            Sketch { is_silent: parts().all(|part| part.is_silent), ..any }
        }
        Node::Choice(_) | Node::Prefer(_) if !is_repeat(subject, node, known) => {
            Sketch { is_open: any.is_open || any.is_silent && any.takes_step, ..any }
        }
        _ => any,
    }
}

/// In `s <*> rest <|> ~s`, the way out rules out every step, if each is one of `s`.
fn is_repeat(subject: &Subject, choice: &Node, known: &[Sketch]) -> bool {
    let &[again, done] = choice.parts() else { return false };
    matches!(
        (&subject.graph[again], &subject.graph[done]),
        (Node::Sequence([body, _]), Node::Not(refuted)) if body == refuted && !known[body.index()].is_silent
    )
}
