//! Abstract interpretation of a strategy: it runs on what is known about a term, and not on a term.
//! It may find a way that no term takes, and misses none that some term does.

use std::collections::BTreeMap;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use strat_engine::{Node, NodeId};
use strat_syntax::ast::RuleKind;
use strat_syntax::with_stack;

use super::knowledge::{Facts, Knowledge};
use super::subject::Subject;

const MOST_VISITS: usize = 500_000;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Effect {
    /// What is known after it, if it can end.
    pub after: Option<Facts>,
    pub takes_step: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Barrier {
    NeverEnds(NodeId),
    AlwaysSucceeds(NodeId),
    /// This node has no complete run, as that check has found.
    RuledOut(NodeId, NodeId),
}

pub(super) struct AbstractRun<'s> {
    subject: &'s Subject<'s>,
    knowledge: Knowledge<'s>,
    /// For each node, on each knowledge that a run has brought there.
    pub effects: FxHashMap<(NodeId, Facts), Effect>,
    /// What keeps the last run from a node.
    pub barriers: BTreeMap<NodeId, Barrier>,
    /// Where the last run has been.
    pub visited: FxHashSet<(NodeId, Facts)>,
    has_grown: bool,
    visits: usize,
}

impl<'s> AbstractRun<'s> {
    pub(super) fn new(subject: &'s Subject<'s>) -> Self {
        let visits = 2 * subject.graph.ids().len();
        Self {
            subject,
            knowledge: Knowledge::new(subject),
            effects: FxHashMap::with_capacity_and_hasher(visits, FxBuildHasher),
            barriers: BTreeMap::new(),
            visited: FxHashSet::with_capacity_and_hasher(visits, FxBuildHasher),
            has_grown: false,
            visits: 0,
        }
    }

    /// `None` if the strategy is too large to be sure about.
    pub(super) fn run(&mut self, node: NodeId, facts: Facts) -> Option<Effect> {
        self.run_until(node, facts, |_| false)
    }

    /// Stops early after a round that leaves it `is_enough`. Later rounds would only add ways.
    pub(super) fn run_until(
        &mut self,
        node: NodeId,
        facts: Facts,
        is_enough: impl Fn(&Self) -> bool,
    ) -> Option<Effect> {
        loop {
            self.visited.clear();
            self.barriers.clear();
            let effect = self.effect(node, facts)?;
            if !std::mem::take(&mut self.has_grown) || is_enough(self) {
                return Some(effect);
            }
        }
    }

    fn effect(&mut self, node: NodeId, facts: Facts) -> Option<Effect> {
        let old = self.effects.get(&(node, facts)).copied().unwrap_or_default();
        if !self.visited.insert((node, facts)) {
            return Some(old);
        }
        self.visits += 1 + self.knowledge.size(facts) / 8;
        let new = with_stack(|| {
            (self.visits < MOST_VISITS).then(|| self.unless_refuted(node, facts))?
        })?;
        let new = self.either(old, new);
        self.has_grown |= new != old;
        self.effects.insert((node, facts), new);
        Some(new)
    }

    fn unless_refuted(&mut self, node: NodeId, facts: Facts) -> Option<Effect> {
        let Some(check) = self.knowledge.refuter(node, facts) else {
            return self.evaluate(node, facts);
        };
        // A strategy with no complete run may still begin one.
        let is_leaf = self.subject.graph[node].parts().is_empty();
        let takes_step = !is_leaf && self.evaluate(node, facts)?.takes_step;
        self.barriers.insert(node, Barrier::RuledOut(node, check));
        Some(Effect { after: None, takes_step })
    }

    fn evaluate(&mut self, node: NodeId, facts: Facts) -> Option<Effect> {
        let subject = self.subject;
        let passes = |after| Effect { after: Some(after), takes_step: false };
        Some(match subject.graph[node] {
            Node::Fail => Effect::default(),
            Node::Check(_) if subject.constant_check(node) == Some(false) => Effect::default(),
            Node::Not(part) if subject.always_succeeds(part) => Effect::default(),
            Node::Not(part) => passes(self.knowledge.refuted(part, node, facts)),
            Node::Succeed | Node::Check(_) | Node::Move(_) | Node::DownTo(_) => {
                passes(self.knowledge.after(node, facts))
            }
            Node::Rule(rule) => Effect {
                after: Some(self.knowledge.after(node, facts)),
                takes_step: subject.lowered.program.rule(rule).kind != RuleKind::Minor,
            },
            Node::Sequence([first, rest]) => {
                let head = self.effect(first, facts)?;
                let Some(after) = head.after else {
                    self.barriers.insert(rest, Barrier::NeverEnds(first));
                    return Some(head);
                };
                let tail = self.effect(rest, after)?;
                Effect { takes_step: head.takes_step || tail.takes_step, ..tail }
            }
            Node::OrElse([first, second]) if subject.always_succeeds(first) => {
                self.barriers.insert(second, Barrier::AlwaysSucceeds(first));
                self.effect(first, facts)?
            }
            Node::OrElse([first, second]) => {
                let refuted = self.knowledge.refuted(first, first, facts);
                let (one, other) = (self.effect(first, facts)?, self.effect(second, refuted)?);
                self.either(one, other)
            }
            Node::Interleave([left, right]) => {
                let nothing = Facts::default();
                let (one, other) = (self.effect(left, nothing)?, self.effect(right, nothing)?);
                Effect {
                    after: one.after.and(other.after).and(Some(nothing)),
                    takes_step: one.takes_step || other.takes_step,
                }
            }
            // The other side of a `<%>` may take its turn at the end.
            Node::Atomic(body) | Node::Collapsed(_, body) if !subject.is_undisturbed() => {
                let effect = self.effect(body, facts)?;
                Effect { after: effect.after.map(|_| Facts::default()), ..effect }
            }
            ref any @ (Node::Choice(_)
            | Node::Prefer(_)
            | Node::Call(_)
            | Node::Label(..)
            | Node::Collapsed(..)
            | Node::Atomic(_)) => {
                any.parts().iter().try_fold(Effect::default(), |so_far, &part| {
                    let effect = self.effect(part, facts)?;
                    Some(self.either(so_far, effect))
                })?
            }
        })
    }

    fn either(&mut self, one: Effect, other: Effect) -> Effect {
        let after = match (one.after, other.after) {
            (Some(one), Some(other)) => Some(self.knowledge.common(one, other)),
            (one, other) => one.or(other),
        };
        Effect { after, takes_step: one.takes_step || other.takes_step }
    }
}
