//! The small steps that led to a position, as a persistent list. It is kept only when someone asks
//! to see them.

use strat_syntax::ast::Move;

use super::Cursor;
use crate::{NameId, RuleId};

/// A minor or major step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Enter(NameId),
    Leave(NameId),
    Move(Move),
    Check,
    Rule(RuleId),
}

/// The default is the empty trace.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Trace(u32);

#[derive(Default)]
pub(crate) struct Traces {
    pub is_on: bool,
    links: Vec<(Trace, Action, Cursor)>,
}

impl Traces {
    /// `cursor` is the one after the action.
    #[inline]
    pub(super) fn add(&mut self, trace: &mut Trace, action: Action, cursor: Cursor) {
        if self.is_on {
            self.links.push((*trace, action, cursor));
            *trace = Trace(self.links.len() as u32);
        }
    }

    /// The actions of a trace, from the first.
    pub(crate) fn actions(&self, trace: Trace) -> Vec<(Action, Cursor)> {
        let link = |trace: Trace| Some(self.links[trace.0.checked_sub(1)? as usize]);
        let backwards = std::iter::successors(link(trace), |&(earlier, ..)| link(earlier));
        let mut actions: Vec<_> = backwards.map(|(_, action, cursor)| (action, cursor)).collect();
        actions.reverse();
        actions
    }
}
