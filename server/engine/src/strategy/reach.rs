//! How far a part of a strategy moves the focus.

use strat_syntax::ast::Move;

use super::graph::{Graph, Node};
use crate::program::NodeId;

/// A part that climbs further than this is taken to climb without end, so that solving ends.
const HIGHEST: i32 = -16;

impl Graph {
    /// For each node, whether it is sure never to look outside the focus, and to end where it began.
    pub fn contained(&self) -> Vec<bool> {
        reaches(self).into_iter().map(Reach::is_contained).collect()
    }
}

/// How a part moves the focus, in levels down from where it began.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Reach {
    /// The highest level that it looks at. A move to a neighbour looks at the parent.
    top: i32,
    end: End,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Never,
    At(i32),
    Anywhere,
}

impl Reach {
    const STILL: Self = Self { top: 0, end: End::At(0) };
    const NEVER: Self = Self { top: 0, end: End::Never };

    fn is_contained(self) -> bool {
        self == Self::STILL || self == Self::NEVER
    }

    fn or(self, other: Self) -> Self {
        let end = match (self.end, other.end) {
            (End::Never, end) | (end, End::Never) => end,
            (left, right) if left == right => left,
            _ => End::Anywhere,
        };
        Self { top: self.top.min(other.top), end }
    }

    fn then(self, next: Self) -> Self {
        let (top, end) = match (self.end, next.end) {
            (End::Never, _) => return self,
            (End::At(level), End::At(more)) => {
                (level.saturating_add(next.top), End::At(level.saturating_add(more)))
            }
            (End::At(level), end) => (level.saturating_add(next.top), end),
            // It ended no higher than it looked, so this is the highest that `next` can look.
            (End::Anywhere, end) => {
                (self.top + next.top, if end == End::Never { end } else { End::Anywhere })
            }
        };
        let is_unbounded = top < HIGHEST || next.top < HIGHEST;
        Self { top: if is_unbounded { HIGHEST - 1 } else { self.top.min(top) }, end }
    }
}

fn reaches(graph: &Graph) -> Vec<Reach> {
    graph.solve(Reach::NEVER, |id, reaches| {
        let of = |part: &NodeId| reaches[part.index()];
        let any = graph[id].parts().iter().map(of).fold(Reach::NEVER, Reach::or);
        let new = match &graph[id] {
            Node::Succeed | Node::Rule(_) | Node::Check(_) => Reach::STILL,
            Node::Move(Move::Up) => Reach { top: -1, end: End::At(-1) },
            Node::Move(Move::Left | Move::Right) => Reach { top: -1, ..Reach::STILL },
            Node::Move(_) | Node::DownTo(_) => Reach { top: 0, end: End::At(1) },
            Node::Not(_) | Node::Interleave(_) => Reach { top: any.top, ..Reach::STILL },
            Node::Sequence([first, rest]) => of(first).then(of(rest)),
            _ => any,
        };
        new.or(of(&id))
    })
}
