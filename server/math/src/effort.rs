//! The share of a request's budget that one verdict may take.

use strat_term::{Halt, Meter};

/// The work that any verdict may take, and what it may add for each part of its terms.
const ALLOWANCE: u64 = 30_000_000;
const ALLOWANCE_PER_PART: u64 = 500;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Stop {
    /// The whole request ends.
    Halt(Halt),
    /// This way of deciding leads nowhere; another may.
    GaveUp,
}

pub(super) type Try<T> = Result<T, Stop>;

/// `None` where the work gave up.
pub(super) fn attempt<T>(outcome: Try<T>) -> Try<Option<T>> {
    match outcome {
        Err(Stop::GaveUp) => Ok(None),
        outcome => outcome.map(Some),
    }
}

pub(super) fn require(condition: bool) -> Try<()> {
    if condition { Ok(()) } else { Err(Stop::GaveUp) }
}

pub(super) struct Effort<'m> {
    meter: &'m mut Meter,
    pub left: u64,
}

impl<'m> Effort<'m> {
    /// It leaves half of what the request has left, so that the request can still say `Unknown`.
    pub(super) fn new(meter: &'m mut Meter, parts: u64) -> Self {
        let share = if meter.can_retry { u64::MAX } else { meter.left() / 2 };
        let left = (ALLOWANCE + ALLOWANCE_PER_PART * parts).min(share);
        Self { meter, left }
    }

    pub(super) fn charge(&mut self, work: u64) -> Try<()> {
        self.left = self.left.checked_sub(work).ok_or(Stop::GaveUp)?;
        self.meter.charge(work).map_err(Stop::Halt)
    }

    /// Charges for `count` operations on fractions of this length.
    pub(super) fn arithmetic(&mut self, count: usize, bits: usize) -> Try<()> {
        let words = bits as u64 / 64;
        self.charge((count as u64).saturating_mul(12 + 4 * words + words * words / 8))
    }
}
