//! Nullability for `left-recursion`: the ways through a part that make no progress. Such an idle
//! way has no major rule, no minor rule that can fail, and no check whose answer a minor rule on
//! the way may change.

use smallvec::SmallVec;
use strat_engine::{Node, NodeId};
use strat_syntax::ast::{Move, RuleKind};

use super::effects::Cells;
use super::path::{Condition, Path};
use super::subject::Subject;

/// Of the ways that end here, and of those that end elsewhere. More can hide a recursion, but
/// never invent one.
const MOST_WAYS: usize = 32;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Idle {
    pub path: Path,
    /// Its moves and checks in order, each with whether it must have a run.
    pub trail: SmallVec<[(NodeId, bool); 2]>,
    /// Those checks with their places, sorted.
    conditions: SmallVec<[Condition; 2]>,
    reads: Cells,
    writes: Cells,
    /// The highest level at which it rewrites the term, counted down from where it began.
    rewrites_at: Option<i8>,
    /// The lowest level whose children it needs to move.
    descends_from: Option<i8>,
}

impl Idle {
    /// `None` if together they make progress, or lead too far to follow.
    pub(super) fn then(&self, next: &Self) -> Option<Self> {
        let shifted = |level: Option<i8>| Some(level?.saturating_add(self.path.level()));
        let mut way = Self {
            path: self.path.then(next.path)?,
            trail: self.trail.iter().chain(&next.trail).copied().collect(),
            conditions: self.conditions.clone(),
            reads: self.reads | next.reads,
            writes: self.writes | next.writes,
            rewrites_at: self.rewrites_at.into_iter().chain(shifted(next.rewrites_at)).min(),
            descends_from: self.descends_from.max(shifted(next.descends_from)),
        };
        for condition in &next.conditions {
            let moved = Condition { path: self.path.then(condition.path)?, ..*condition };
            if let Err(place) = way.conditions.binary_search(&moved) {
                way.conditions.insert(place, moved);
            }
        }
        // A move is a check too: it needs a child, which a rewrite at or above may take away.
        let loses_child =
            way.rewrites_at.zip(way.descends_from).is_some_and(|(at, from)| at <= from);
        (!way.reads.overlaps(way.writes) && !loses_child).then_some(way)
    }

    /// The way past a check that finds that `node` has a run, or has none.
    pub(super) fn given(subject: &Subject, mut node: NodeId, mut holds: bool) -> Self {
        // The bound is for `fix x. ~x`.
        for _ in 0..8 {
            let Node::Not(inner) = subject.graph[subject.target(node)] else { break };
            (node, holds) = (inner, !holds);
        }
        let condition = Condition { node: subject.target(node), holds, path: Path::HERE };
        Self {
            trail: [(condition.node, holds)].into_iter().collect(),
            conditions: [condition].into_iter().collect(),
            reads: subject.reads(node),
            ..Self::default()
        }
    }

    /// Whether it is idle in every loop in which `other` is.
    pub(super) fn covers(&self, other: &Self) -> bool {
        self.path == other.path
            && self.reads.is_within(other.reads)
            && self.writes.is_within(other.writes)
            && self.descends_from <= other.descends_from
            && self
                .rewrites_at
                .is_none_or(|own| other.rewrites_at.is_some_and(|theirs| theirs <= own))
            && self.conditions.iter().all(|each| other.conditions.binary_search(each).is_ok())
    }
}

/// For each node, the ways in which it can end without progress.
pub(super) fn idle_ends(subject: &Subject) -> Vec<Vec<Idle>> {
    subject.graph.solve(Vec::new(), |id, known| {
        let mut all = known[id.index()].clone();
        for way in ends(subject, id, known) {
            let is_as_far = |other: &&Idle| (other.path == Path::HERE) == (way.path == Path::HERE);
            if !all.iter().any(|other| other.covers(&way))
                && all.iter().filter(is_as_far).count() < MOST_WAYS
            {
                all.push(way);
            }
        }
        all
    })
}

fn ends(subject: &Subject, id: NodeId, known: &[Vec<Idle>]) -> Vec<Idle> {
    let of = |part: NodeId| &known[part.index()];
    let joined = |firsts: &[Idle], rests: &[Idle]| -> Vec<_> {
        firsts.iter().flat_map(|first| rests.iter().filter_map(|rest| first.then(rest))).collect()
    };
    match subject.graph[id] {
        Node::Succeed => vec![Idle::default()],
        Node::Check(_) if subject.constant_check(id) == Some(false) => Vec::new(),
        Node::Check(_) => vec![Idle::given(subject, id, true)],
        Node::Not(part) if subject.always_succeeds(part) => Vec::new(),
        Node::Not(part) => vec![Idle::given(subject, part, false)],
        Node::Rule(rule) => {
            let (rule, effects) = (subject.lowered.program.rule(rule), &subject.lowered.effects);
            let way = |writes: Cells| Idle {
                writes,
                rewrites_at: writes.overlaps(Cells::TERM).then_some(0),
                ..Idle::default()
            };
            let cases = effects.sure_cases(rule).filter(|_| rule.kind == RuleKind::Minor);
            cases.map(|case| way(effects.writes(case))).collect()
        }
        Node::Move(_) | Node::DownTo(_) => vec![movement(subject, id)],
        Node::Sequence([first, rest]) => joined(of(first), of(rest)),
        Node::OrElse([first, second]) => {
            let check = (!subject.always_succeeds(first) && !of(second).is_empty())
                .then(|| Idle::given(subject, first, false));
            [of(first).clone(), joined(check.as_slice(), of(second))].concat()
        }
        Node::Interleave(sides) => {
            let back = |way: &Idle| Idle { path: Path::HERE, ..way.clone() };
            let [left, right] = sides.map(|side| of(side).iter().map(back).collect::<Vec<_>>());
            joined(&left, &right)
        }
        ref any => any.parts().iter().flat_map(|&part| of(part)).cloned().collect(),
    }
}

fn movement(subject: &Subject, id: NodeId) -> Idle {
    let (descends_from, reads) = match subject.graph[id] {
        Node::Move(Move::Up) => (None, Cells::NONE),
        Node::Move(Move::Left | Move::Right) => (Some(-1), Cells::NONE),
        Node::DownTo(query) => {
            let program = &subject.lowered.program;
            (Some(0), subject.lowered.effects.query_reads(&program.queries[query.index()]))
        }
        _ => (Some(0), Cells::NONE),
    };
    Idle {
        path: subject.movement(id).unwrap_or_default(),
        trail: [(id, true)].into_iter().collect(),
        reads,
        descends_from,
        ..Idle::default()
    }
}
