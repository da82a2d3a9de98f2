//! The worklist and the visited set of one depth-first search.

use rustc_hash::FxHashSet;

use super::goal::{Flow, Position, Walker};
use super::preference::Trail;
use crate::program::NodeId;

/// Searches hand this on to each other, to save allocations.
#[derive(Default)]
pub(super) struct Frontier {
    /// Each with the node to run before its stack.
    pub waiting: Vec<(Option<NodeId>, Walker)>,
    /// Those that have taken a major step wait until no other is left.
    pub stepped: Vec<Walker>,
    /// Where walkers have been since the last major step.
    pub seen: FxHashSet<(NodeId, Position, Trail, bool)>,
    /// The positions that major steps have led to.
    pub reached: FxHashSet<Position>,
    /// Of the round of the search that `seen` is for; 0 before the first.
    pub number: u32,
}

/// Clearing takes time for the whole capacity, which a small use after a large one should not pay.
pub(super) fn empty<T>(set: &mut FxHashSet<T>) {
    if set.capacity() > 8 * set.len() + 256 {
        *set = FxHashSet::default();
    } else if !set.is_empty() {
        set.clear();
    }
}

/// How a walker goes on.
pub(super) enum Next {
    Node(NodeId),
    Pop,
    Halt(Flow),
}

pub(super) const DEAD_END: Next = Next::Halt(Flow::Continue);
