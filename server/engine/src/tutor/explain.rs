//! Showing an author what the strategy did: its minor steps, and why it is stuck.

use indexmap::IndexMap;
use strat_term::Run;

use super::{Derivation, Tutor};
use crate::machine::{Goal, Position, Purpose};
use crate::{Action, Error, FailedPart, Location, Node, NodeId, State, Term};

#[derive(Debug, Clone)]
pub struct SmallStep {
    pub action: Action,
    pub location: Location,
    pub term: Term,
}

/// A part of the strategy that was next, and did not pass.
#[derive(Debug, Clone)]
pub struct Blocked {
    pub node: NodeId,
    /// Where it came closest.
    pub focus: Term,
    /// In how many places it was tried.
    pub places: usize,
    pub reason: Reason,
}

/// The later, the closer to passing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    /// A move with nowhere to go, a check that does not hold, or `fail`.
    Refused,
    NoMatch,
    /// The case with this index matched, and stopped.
    Stopped(FailedPart, usize),
}

#[derive(Default)]
struct Obstacles(IndexMap<NodeId, Vec<Position>>);

impl Goal for Obstacles {
    const PURPOSE: Purpose = Purpose::Explanation;

    fn blocked(&mut self, node: NodeId, position: Position) {
        self.0.entry(node).or_default().push(position);
    }
}

impl Tutor<'_> {
    /// Keeps the minor steps of the derivations that follow.
    pub fn record_minor_steps(&mut self) {
        self.machine.traces.is_on = true;
    }

    /// Every minor and major step of a derivation that was recorded.
    pub fn small_steps(&mut self, derivation: &Derivation) -> Result<Vec<SmallStep>, Error> {
        let trace = derivation.finish.unwrap_or(derivation.state.walkers[0].trace);
        self.guarded(|Self { machine, .. }| {
            let actions = machine.traces.actions(trace);
            let small_step = |(action, cursor)| {
                machine.charge(1)?;
                Ok(SmallStep {
                    action,
                    location: machine.zipper.location(cursor),
                    term: machine.term(cursor),
                })
            };
            actions.into_iter().map(small_step).collect()
        })
    }

    /// What stands in the way in `state`, in the order of the strategy.
    pub fn obstacles(&mut self, state: &State) -> Result<Vec<Blocked>, Error> {
        self.guarded(|tutor| {
            let mut obstacles = Obstacles::default();
            tutor.machine.search(&state.walkers, &mut obstacles)?;
            let mut all = Vec::new();
            for (node, positions) in obstacles.0 {
                let mut closest = (Reason::Refused, positions[0]);
                for &position in &positions {
                    let reason = tutor.reason(node, position)?;
                    closest = if reason > closest.0 { (reason, position) } else { closest };
                }
                let (reason, Position { cursor, .. }) = closest;
                if cursor.focus != Term::NONE {
                    all.push(Blocked {
                        node,
                        focus: cursor.focus,
                        places: positions.len(),
                        reason,
                    });
                }
            }
            Ok(all)
        })
    }

    fn reason(
        &mut self,
        node: NodeId,
        Position { cursor, environment, .. }: Position,
    ) -> Run<Reason> {
        let Node::Rule(rule) = self.exercise.graph[node] else { return Ok(Reason::Refused) };
        let (rule, mut reason) = (self.exercise.program.rule(rule), Reason::NoMatch);
        let rewriter = &mut self.machine.rewriter;
        let arguments = if cursor.focus == Term::NONE {
            None
        } else {
            rewriter.arguments(rule, cursor.focus, environment)?
        };
        let Some(arguments) = arguments else { return Ok(Reason::Refused) };
        for (index, case) in rule.cases.iter().enumerate() {
            self.machine.rewriter.apply_case(
                rule,
                case,
                &arguments,
                cursor.focus,
                environment,
                &mut |outcome| {
                    reason = outcome
                        .err()
                        .map_or(reason, |obstacle| reason.max(Reason::Stopped(obstacle, index)));
                },
            )?;
        }
        Ok(reason)
    }
}
