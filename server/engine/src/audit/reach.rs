//! Where in a term a strategy can apply a rule.

use rustc_hash::FxHashSet;
use strat_syntax::ast::Move;

use crate::{Exercise, Graph, Node, NodeId, RuleId};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Nowhere,
    WholeLine,
    /// The focus may have moved.
    Subterms,
}

/// A focus that goes deeper than this, as in a recursion, may be anywhere.
const DEEPEST: i32 = 8;

/// How many levels deeper a part leaves the focus, if that is the same for all of its runs.
fn descent(exercise: &Exercise, node: NodeId, fuel: &mut usize) -> Option<i32> {
    *fuel = fuel.checked_sub(1)?;
    match exercise.graph[node] {
        _ if exercise.plan[node].is_contained => Some(0),
        Node::Move(Move::Down | Move::Downs) | Node::DownTo(_) => Some(1),
        Node::Move(Move::Up) => Some(-1),
        Node::Move(_) | Node::Not(_) => Some(0),
        Node::Sequence(parts) | Node::Interleave(parts) => {
            parts.into_iter().map(|part| descent(exercise, part, fuel)).sum()
        }
        ref other => {
            let mut all = other.parts().iter().map(|&part| descent(exercise, part, fuel));
            all.next()?.filter(|&first| all.all(|next| next == Some(first)))
        }
    }
}

impl Reach {
    pub(super) fn of(exercise: &Exercise, rule: RuleId) -> Self {
        let Exercise { graph, plan, program, .. } = exercise;
        let (mut reach, mut seen) = (Self::Nowhere, FxHashSet::default());
        let mut pending = vec![(Graph::ROOT, Some(0))];
        while let Some((node, depth)) = pending.pop() {
            match graph[node] {
                _ if !seen.insert((node, depth)) => {}
                Node::Rule(used) if program.origin(used) != rule => {}
                Node::Rule(_) if depth == Some(0) => reach = Self::WholeLine,
                Node::Rule(_) => return Self::Subterms,
                Node::Sequence([first, rest]) => {
                    let after =
                        depth.and_then(|depth| Some(depth + descent(exercise, first, &mut 100)?));
                    pending.extend([
                        (first, depth),
                        (rest, after.filter(|it| (0..DEEPEST).contains(it))),
                    ]);
                }
                // Each side may go on from wherever the other has left the focus.
                Node::Interleave(sides) => {
                    let stays = sides.iter().all(|&side| plan[side].is_contained);
                    pending.extend(sides.map(|side| (side, depth.filter(|_| stays))));
                }
                ref other => pending.extend(other.parts().iter().map(|&part| (part, depth))),
            }
        }
        reach
    }
}
