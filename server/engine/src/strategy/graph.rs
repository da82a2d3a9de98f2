//! A strategy with its parameters filled in and its recursion tied into cycles.

use std::collections::BinaryHeap;
use std::ops::Index;
use std::sync::OnceLock;

use smallvec::SmallVec;
use strat_syntax::ast::Move;

use crate::{FormId, NameId, NodeId, QueryId, RuleId};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Node {
    Succeed,
    Fail,
    Rule(RuleId),
    Move(Move),
    DownTo(QueryId),
    Check(QueryId),
    Not(NodeId),
    Label(NameId, NodeId),
    /// A longer sequence nests to the right, as do the other pairs.
    Sequence([NodeId; 2]),
    Choice(Box<[NodeId]>),
    OrElse([NodeId; 2]),
    Prefer([NodeId; 2]),
    Interleave([NodeId; 2]),
    Atomic(NodeId),
    /// A complete run of the part is one step by this rule, if it has a major step.
    Collapsed(RuleId, NodeId),
    /// A `fix`, a use of its variable, or a use of a named strategy. Every cycle has one.
    Call(NodeId),
}

impl Node {
    pub fn parts(&self) -> &[NodeId] {
        match self {
            Self::Succeed | Self::Fail | Self::Rule(_) => &[],
            Self::Move(_) | Self::DownTo(_) | Self::Check(_) => &[],
            Self::Not(part) | Self::Label(_, part) | Self::Atomic(part) | Self::Call(part) => {
                std::slice::from_ref(part)
            }
            Self::Collapsed(_, part) => std::slice::from_ref(part),
            Self::Sequence(parts) | Self::OrElse(parts) => parts,
            Self::Prefer(parts) | Self::Interleave(parts) => parts,
            Self::Choice(parts) => parts,
        }
    }

    pub(crate) fn parts_mut(&mut self) -> &mut [NodeId] {
        match self {
            Self::Succeed | Self::Fail | Self::Rule(_) => &mut [],
            Self::Move(_) | Self::DownTo(_) | Self::Check(_) => &mut [],
            Self::Not(part) | Self::Label(_, part) | Self::Atomic(part) | Self::Call(part) => {
                std::slice::from_mut(part)
            }
            Self::Collapsed(_, part) => std::slice::from_mut(part),
            Self::Sequence(parts) | Self::OrElse(parts) => parts,
            Self::Prefer(parts) | Self::Interleave(parts) => parts,
            Self::Choice(parts) => parts,
        }
    }
}

/// The nodes are numbered depth first from the root, left to right. State strings hold these
/// numbers, so a change to how a strategy is compiled restarts the states that students hold.
#[derive(Debug, Clone, Default)]
pub struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) origins: Vec<FormId>,
    pub(super) callers: Vec<Option<NodeId>>,
    /// For each node, those of which it is a part.
    pub(super) users: OnceLock<Vec<SmallVec<[NodeId; 2]>>>,
}

impl Graph {
    pub const ROOT: NodeId = NodeId(0);

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    /// The form that a node was compiled from.
    pub fn origin(&self, node: NodeId) -> FormId {
        self.origins[node.index()]
    }

    /// The first call of the named strategy in whose body a node is written. Following callers
    /// leads from a node in the prelude out to the author's own text.
    pub fn caller(&self, node: NodeId) -> Option<NodeId> {
        self.callers[node.index()]
    }

    /// A fact for each node, as the least fixed point of `fact`. It may read the facts of the node
    /// and of its parts, and must only ever grow.
    pub fn solve<T: Clone + PartialEq>(
        &self,
        least: T,
        mut fact: impl FnMut(NodeId, &[T]) -> T,
    ) -> Vec<T> {
        let users = self.users.get_or_init(|| {
            let mut users = vec![SmallVec::new(); self.nodes.len()];
            for id in self.ids() {
                self[id].parts().iter().for_each(|part| users[part.index()].push(id));
            }
            users
        });
        let mut facts = vec![least; self.nodes.len()];
        // Parts mostly have higher numbers than their users, so the highest goes first.
        let (mut unseen, mut again) = (self.ids(), BinaryHeap::new());
        let mut is_stale = vec![true; self.nodes.len()];
        while let Some(id) = again.pop().or_else(|| unseen.next_back()) {
            is_stale[id.index()] = false;
            let new = fact(id, &facts);
            if new != facts[id.index()] {
                facts[id.index()] = new;
                for &user in &users[id.index()] {
                    if !std::mem::replace(&mut is_stale[user.index()], true) {
                        again.push(user);
                    }
                }
            }
        }
        facts
    }
}

impl Index<NodeId> for Graph {
    type Output = Node;

    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node.index()]
    }
}
