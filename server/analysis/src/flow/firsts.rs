//! FIRST sets and nullability: the rules with which each part of a strategy can begin, and how it
//! can end without a step.

use strat_engine::{Node, NodeId, RuleId};
use strat_syntax::ast::RuleKind;

use super::path::Condition;
use super::subject::Subject;
use super::way::Way;

/// Longer lists are cut, which can hide a left factor but never invents one.
const MOST_ENTRIES: usize = 400;
const MOST_EXITS: usize = 16;
/// The entries that may be worked out for one strategy, which can be huge.
pub(super) const FUEL: usize = 2_000_000;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct First {
    pub rule: RuleId,
    pub way: Way,
    /// Where the rule stands.
    pub node: NodeId,
    /// The node nearest to it on the way that is the subject's own text.
    pub own: Option<NodeId>,
}

impl First {
    pub(super) fn after(&self, way: &Way) -> Option<Self> {
        Some(Self { way: way.then(&self.way)?, ..*self })
    }
}

/// A choice, anywhere in the part, between a step and leaving the part without one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct OpenChoice {
    pub step: First,
    pub exit: Way,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Summary {
    pub firsts: Vec<First>,
    pub exits: Vec<Way>,
    pub open: Vec<OpenChoice>,
    /// Whether it has a complete run at all.
    pub can_end: bool,
}

impl Summary {
    fn exit(way: Way) -> Self {
        Self { exits: vec![way], can_end: true, ..Self::default() }
    }

    /// Adds `other`, as it is after `way`.
    fn add(&mut self, other: &Self, way: &Way) {
        self.firsts.reserve(other.firsts.len());
        self.firsts.extend(other.firsts.iter().filter_map(|first| first.after(way)));
        self.exits.extend(other.exits.iter().filter_map(|exit| way.then(exit)));
        let moved = |open: &OpenChoice| {
            Some(OpenChoice { step: open.step.after(way)?, exit: way.then(&open.exit)? })
        };
        self.open.extend(other.open.iter().filter_map(moved));
        self.can_end |= other.can_end;
    }

    /// The same for the way that is no way.
    fn include(&mut self, other: &Self) {
        self.firsts.extend_from_slice(&other.firsts);
        self.exits.extend_from_slice(&other.exits);
        self.open.extend_from_slice(&other.open);
        self.can_end |= other.can_end;
    }

    fn tidy(&mut self) {
        merge(
            &mut self.firsts,
            MOST_ENTRIES,
            |first| (first.way.path.key(), first.rule),
            |kept, other| kept.way.keep_common(&other.way),
        );
        merge(&mut self.exits, MOST_EXITS, |exit| exit.path.key(), Way::keep_common);
        merge(
            &mut self.open,
            MOST_ENTRIES,
            |open| (open.step.way.path.key(), open.exit.path.key(), open.step.rule),
            |kept, other| {
                kept.step.way.keep_common(&other.step.way);
                kept.exit.keep_common(&other.exit);
            },
        );
    }
}

/// Sorts, joins each run of one key into its first entry, and keeps at most `most`.
fn merge<T, K: Ord>(
    entries: &mut Vec<T>,
    most: usize,
    key: impl Fn(&T) -> K,
    join: impl Fn(&mut T, &T),
) {
    if entries.len() < 2 {
        return;
    }
    entries.sort_by_key(&key);
    entries.dedup_by(|other, kept| (key(other) == key(kept)).then(|| join(kept, other)).is_some());
    entries.truncate(most);
}

pub(super) fn summaries(subject: &Subject) -> Vec<Summary> {
    summaries_within(subject, |_| true, &mut { FUEL })
}

/// The parts of a wanted node must be wanted too. Once the fuel is spent, what is known so far has to do.
pub(super) fn summaries_within(
    subject: &Subject,
    is_wanted: impl Fn(NodeId) -> bool,
    fuel: &mut usize,
) -> Vec<Summary> {
    subject.graph.solve(Summary::default(), |id, known| {
        let old = &known[id.index()];
        if *fuel == 0 || !is_wanted(id) {
            return old.clone();
        }
        let mut summary = summarise(subject, id, known);
        if subject.is_own(id) {
            let open = summary.open.iter_mut().map(|open| &mut open.step);
            summary.firsts.iter_mut().chain(open).for_each(|first| _ = first.own.get_or_insert(id));
        }
        // What was known comes first, and so stays as it was shown.
        prepend(&old.firsts, &mut summary.firsts);
        prepend(&old.exits, &mut summary.exits);
        prepend(&old.open, &mut summary.open);
        summary.can_end |= old.can_end;
        *fuel = fuel.saturating_sub(summary.firsts.len() + summary.open.len());
        summary.tidy();
        summary
    })
}

fn prepend<T: Clone>(front: &[T], entries: &mut Vec<T>) {
    if !front.is_empty() {
        entries.extend_from_slice(front);
        entries.rotate_right(front.len());
    }
}

fn summarise(subject: &Subject, id: NodeId, known: &[Summary]) -> Summary {
    let of = |part: NodeId| &known[part.index()];
    let (mut summary, here) = (Summary::default(), Way::default());
    match subject.graph[id] {
        Node::Rule(rule) if subject.lowered.program.rule(rule).kind != RuleKind::Minor => {
            summary.firsts.push(First { rule, way: here, node: id, own: None });
            summary.can_end = true;
        }
        Node::Succeed => return Summary::exit(here),
        Node::Rule(minor) => {
            return Summary::exit(Way::through(minor));
        }
        Node::Check(_) if subject.constant_check(id) != Some(false) => {
            return Summary::exit(Way::given(id, true));
        }
        Node::Not(part) if !subject.always_succeeds(part) => {
            return Summary::exit(Way::given(part, false));
        }
        Node::Fail | Node::Check(_) | Node::Not(_) => {}
        Node::Move(_) | Node::DownTo(_) => {
            return Summary::exit(Way::along(subject.movement(id).unwrap_or_default()));
        }
        Node::Call(part) | Node::Label(_, part) | Node::Atomic(part) => summary.include(of(part)),
        Node::Collapsed(rule, part) => {
            let step = (!of(part).firsts.is_empty()).then_some(First {
                rule,
                way: here,
                node: id,
                own: None,
            });
            return Summary {
                firsts: step.into_iter().collect(),
                open: Vec::new(),
                ..of(part).clone()
            };
        }
        Node::Sequence([first, rest]) => return sequence(of(first), of(rest)),
        Node::OrElse([first, second]) => {
            summary.include(of(first));
            if !subject.always_succeeds(first) {
                summary.add(of(second), &Way::given(first, false));
            }
        }
        Node::Interleave(sides) => {
            let [left, right] = sides.map(of);
            summary.firsts = [&left.firsts[..], &right.firsts].concat();
            summary
                .exits
                .extend((!left.exits.is_empty() && !right.exits.is_empty()).then_some(here));
            summary.can_end = left.can_end && right.can_end;
        }
        ref choice @ (Node::Choice(_) | Node::Prefer(_)) => {
            choice.parts().iter().for_each(|&part| summary.include(of(part)));
            for &empty in
                choice.parts().iter().filter(|&&part| !of(part).exits.is_empty()).take(MOST_EXITS)
            {
                let steps = choice
                    .parts()
                    .iter()
                    .filter(|&&part| part != empty)
                    .flat_map(|&part| &of(part).firsts);
                for step in steps {
                    let exits = of(empty)
                        .exits
                        .iter()
                        .filter(|exit| !rules_out(subject, known, exit, step));
                    summary.open.extend(
                        exits.map(|exit| OpenChoice { step: step.clone(), exit: exit.clone() }),
                    );
                }
            }
        }
    }
    summary
}

/// Whether `way` passes a check `~S` where `S` can begin with `step`, as the right side of `|>` does.
pub(super) fn rules_out(subject: &Subject, known: &[Summary], way: &Way, step: &First) -> bool {
    way.conditions().iter().filter(|condition| !condition.holds).any(|refuted| {
        let is_step = |first: &First| {
            first.rule == step.rule
                && refuted.path.then(first.way.path).is_none_or(|path| path.may_meet(step.way.path))
        };
        let is_taken = |taken: &Condition| taken.holds && subject.same(taken.node, refuted.node);
        known[refuted.node.index()].firsts.iter().any(is_step)
            || step.way.conditions().iter().any(is_taken)
    })
}

fn sequence(first: &Summary, rest: &Summary) -> Summary {
    let mut summary = Summary { firsts: first.firsts.clone(), ..Summary::default() };
    first.exits.iter().for_each(|exit| summary.add(rest, exit));
    if first.can_end && !first.firsts.is_empty() {
        summary.open.extend(rest.open.iter().cloned());
    }
    for OpenChoice { step, exit } in &first.open {
        summary.open.extend(
            rest.exits
                .iter()
                .filter_map(|more| Some(OpenChoice { step: step.clone(), exit: exit.then(more)? })),
        );
    }
    summary.can_end = first.can_end && rest.can_end;
    summary
}
