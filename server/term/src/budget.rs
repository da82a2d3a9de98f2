//! What a request may cost, and how it is stopped.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The most operators and atoms in a term that a rule builds.
pub const MAX_TERM_SIZE: u32 = 2_000_000;
/// The most calls of functions, or checks, inside each other. A browser's stack cannot grow.
pub const MAX_CALL_DEPTH: u32 = if cfg!(target_family = "wasm") { 400 } else { 50_000 };
/// The most parts of a strategy that wait their turn, and the most ways to take one step.
pub const MAX_PENDING: u32 = 250_000;
/// The work charged for something that stays in memory, so that work bounds memory too.
pub const STORAGE: u64 = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Budget {
    /// Units of work. One is about a visit to one part of a strategy or a term.
    pub work: u64,
    /// Steps in one derivation.
    pub steps: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { work: 200_000_000, steps: 100_000 }
    }
}

/// Stops the requests that hold a clone of it.
#[derive(Debug, Clone, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Why work stopped short. It is small because every hot function can return it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Halt {
    Cancelled,
    Work,
    Steps,
    Cycle,
    TermSize,
    Digits,
    CallDepth,
    Pending,
}

pub type Run<T> = Result<T, Halt>;

/// Like `?`, for the `Option` inside a `Run`.
#[macro_export]
macro_rules! defined {
    ($value:expr) => {
        match $value {
            Some(value) => value,
            None => return Ok(None),
        }
    };
}

pub struct Meter {
    pub budget: Budget,
    cancel: Cancel,
    spent: u64,
    /// The amount spent at which the budget and the cancel flag are looked at again.
    next_look: u64,
    pub depth: u32,
    /// Whether the request is tried again with a larger budget. Then work that this one cuts short is no answer.
    pub can_retry: bool,
}

impl Meter {
    pub fn new(budget: Budget, cancel: Cancel) -> Self {
        Self { budget, cancel, spent: 0, next_look: 0, depth: 0, can_retry: false }
    }

    /// Starts a fresh budget.
    pub fn refill(&mut self) {
        (self.spent, self.next_look, self.depth) = (0, 0, 0);
    }

    /// Ends the budget after `work` more, if that is sooner. Gives the end to go back to.
    pub fn narrow(&mut self, work: u64) -> u64 {
        let end = self.budget.work.min(self.spent + work);
        self.next_look = 0;
        std::mem::replace(&mut self.budget.work, end)
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn left(&self) -> u64 {
        self.budget.work.saturating_sub(self.spent)
    }

    #[inline]
    pub fn charge(&mut self, work: u64) -> Run<()> {
        self.spent += work;
        if self.spent < self.next_look { Ok(()) } else { self.look() }
    }

    /// Charges where work cannot stop. The next `charge` notices.
    pub fn owe(&mut self, work: u64) {
        self.spent += work;
    }

    #[cold]
    fn look(&mut self) -> Run<()> {
        if self.cancel.is_cancelled() {
            return Err(Halt::Cancelled);
        }
        if self.spent > self.budget.work {
            return Err(Halt::Work);
        }
        self.next_look = (self.spent + 16_384).min(self.budget.work);
        Ok(())
    }

    pub fn descend(&mut self) -> Run<()> {
        self.depth += 1;
        if self.depth > MAX_CALL_DEPTH { Err(Halt::CallDepth) } else { Ok(()) }
    }

    pub fn ascend(&mut self) {
        self.depth -= 1;
    }
}
