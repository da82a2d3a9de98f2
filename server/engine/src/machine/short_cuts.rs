//! The one switch for the short cuts of the search: which of them a search may take.
//!
//! None changes an answer. The reference interpreter in `server/analysis/tests` holds them to that.

use super::Machine;
use super::goal::{Goal, Purpose};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum ShortCut {
    /// Leaving out a part that its plan or outlook shows to have nothing for the goal.
    Prune,
    /// Answering a check from the memoised answer for a subterm.
    ReuseCheck,
    /// Going down many levels of a traversal at once.
    Dive,
    /// Staying deep in a term where the next round of a loop would come straight back.
    Stay,
    /// Taking a traversal's results from those memoised for the subterms.
    ReuseSuccessors,
}

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn takes<G: Goal>(&self, short_cut: ShortCut) -> bool {
        match (short_cut, G::PURPOSE) {
            (_, Purpose::Explanation) => false,
            (ShortCut::Prune, _) => true,
            (ShortCut::ReuseCheck, purpose) => purpose == Purpose::Check,
            // A check memoises its answer at each level.
            (ShortCut::Dive, Purpose::Check) => false,
            // A trace shows every move.
            (ShortCut::Dive | ShortCut::Stay, _) => !self.traces.is_on,
            // A cleanup needs the whole term at each step.
            (ShortCut::ReuseSuccessors, purpose) => {
                purpose == Purpose::AllRuns && self.plan.cleanup.is_none()
            }
        }
    }
}
