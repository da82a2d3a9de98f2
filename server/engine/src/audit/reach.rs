//! Where in a term a strategy can apply a rule.

use rustc_hash::FxHashSet;

use crate::{Exercise, Graph, Node, NodeId, RuleId};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Nowhere,
    WholeLine,
    /// The focus may have moved.
    Subterms,
}

impl Reach {
    pub(super) fn of(Exercise { graph, plan, program, .. }: &Exercise, rule: RuleId) -> Self {
        let moves = |node: NodeId| !plan[node].is_contained;
        let (mut reach, mut seen) = (Self::Nowhere, FxHashSet::default());
        let mut pending = vec![(Graph::ROOT, false)];
        while let Some((node, has_moved)) = pending.pop() {
            match graph[node] {
                _ if !seen.insert((node, has_moved)) => {}
                Node::Rule(used) if program.origin(used) == rule && has_moved => {
                    return Self::Subterms;
                }
                Node::Rule(used) if program.origin(used) == rule => reach = Self::WholeLine,
                Node::Sequence([first, rest]) => {
                    pending.extend([(first, has_moved), (rest, has_moved || moves(first))]);
                }
                // Each side may go on from wherever the other has left the focus.
                Node::Interleave(sides) => {
                    pending.extend(
                        sides.map(|side| (side, has_moved || sides.into_iter().any(moves))),
                    );
                }
                ref other => pending.extend(other.parts().iter().map(|&part| (part, has_moved))),
            }
        }
        reach
    }
}
