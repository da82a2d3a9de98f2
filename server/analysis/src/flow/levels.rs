//! A filter before `left-recursion`: it follows only how many levels an idle way moves the focus
//! down or up. A recursion that cannot come round at the same level is no left recursion, and that
//! clears nearly all.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use strat_engine::{Node, NodeId};

use super::idle::Idle;
use super::path::FURTHEST;
use super::subject::Subject;

const MOST_VISITS: usize = 200_000;

/// A node, and how many levels down the focus is when it begins.
pub(super) type NodeAtLevel = (NodeId, i8);

/// The places that can begin without progress once this one has.
fn onward(
    subject: &Subject,
    idle: &[Vec<Idle>],
    (node, level): NodeAtLevel,
) -> impl Iterator<Item = NodeAtLevel> {
    let (at_once, later) = match &subject.graph[node] {
        Node::Sequence([first, rest]) => (std::slice::from_ref(first), Some((first, *rest))),
        other => (other.parts(), None),
    };
    let later = later.into_iter().flat_map(move |(first, rest)| {
        idle[first.index()].iter().map(move |end| (rest, level + end.path.level()))
    });
    let all = at_once.iter().map(move |&part| (part, level)).chain(later);
    all.filter(|place| usize::from(place.1.unsigned_abs()) <= FURTHEST)
}

/// The heads of the recursions that may come round at the level where they began.
pub(super) fn suspects(
    subject: &Subject,
    idle: &[Vec<Idle>],
    may_share_cycle: impl Fn(NodeId, NodeId) -> bool,
) -> BTreeSet<NodeId> {
    let graph = &subject.graph;
    // Nodes are numbered depth first, so each cycle has an edge to a number that is not higher.
    let mut heads: BTreeSet<_> = graph
        .ids()
        .flat_map(|id| graph[id].parts().iter().copied().filter(move |&part| part <= id))
        .collect();
    // For each node, the last head that led to it, and a bit for each level at which it did.
    let mut arrivals = vec![(None, 0u16); idle.len()];
    let (mut pending, mut visits) = (Vec::with_capacity(idle.len()), 0);
    heads.retain(|&head| {
        pending.clear();
        pending.push((head, 0));
        while let Some(place) = pending.pop() {
            for (part, level) in
                onward(subject, idle, place).filter(|next| may_share_cycle(head, next.0))
            {
                visits += 1;
                if (part, level) == (head, 0) || visits > MOST_VISITS + 8 * idle.len() {
                    return true;
                }
                let ((last, levels), bit) =
                    (&mut arrivals[part.index()], 1 << (level + FURTHEST as i8));
                if last.replace(head) != Some(head) {
                    *levels = 0;
                }
                pending.extend((*levels & bit == 0).then_some((part, level)));
                *levels |= bit;
            }
        }
        false
    });
    heads
}

/// The places on a way round from `head`. It adds those that it looked at to `visits`.
pub(super) fn round(
    subject: &Subject,
    idle: &[Vec<Idle>],
    head: NodeId,
    visits: &mut usize,
) -> FxHashSet<NodeAtLevel> {
    let (mut sources, mut pending) = (FxHashMap::<_, Vec<_>>::default(), vec![(head, 0)]);
    while let Some(place) = pending.pop() {
        for next in onward(subject, idle, place) {
            pending.extend((!sources.contains_key(&next)).then_some(next));
            sources.entry(next).or_default().push(place);
        }
    }
    *visits += sources.len();
    let (mut round, mut pending) = (FxHashSet::default(), vec![(head, 0)]);
    while let Some(place) = pending.pop() {
        pending.extend(sources.remove(&place).unwrap_or_default());
        round.insert(place);
    }
    round
}

#[cfg(test)]
mod tests {
    use strat_engine::Graph;

    use super::super::idle::idle_ends;
    use super::super::lowered::{Lowered, Root};
    use super::*;
    use crate::lower::resolve;
    use crate::testing::opened;

    /// The levels on the way round of each suspect.
    fn rounds(strategy: &str) -> Vec<BTreeSet<i8>> {
        let (workspace, file) = opened(&format!("strategy s = {strategy}"));
        let site = workspace.site_at(file, 0).unwrap();
        let (mut lowerer, body) = resolve(&workspace, &site);
        let root = Root::of(&mut lowerer, &site, body.unwrap()).unwrap();
        let lowered = Lowered::new(lowerer, file).0;
        let graph = Graph::compile(&lowered.strategies, root.form(&lowered)).unwrap();
        let subject = Subject::new(&lowered, graph, site.declaration.id);
        let idle = idle_ends(&subject);
        let levels =
            |head| round(&subject, &idle, head, &mut 0).into_iter().map(|place| place.1).collect();
        suspects(&subject, &idle, |_, _| true).into_iter().map(levels).collect()
    }

    #[test]
    fn a_way_down_that_never_comes_back_is_not_followed() {
        assert_eq!(rounds("repeat(bottomUp(A))"), []);
        assert_eq!(rounds("innermost(A)"), [[0].into()]);
        assert_eq!(rounds("fix x. Down <*> Up <*> x"), [[0, 1].into()]);
    }
}
