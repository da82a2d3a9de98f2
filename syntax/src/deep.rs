//! Recursion that cannot overflow the stack.

use std::{fmt, ops::Deref};

const RED_ZONE: usize = 128 * 1024;
const SEGMENT: usize = 8 * 1024 * 1024;

/// Runs `work`, on a new piece of stack if this one is nearly full. Every recursion over a tree
/// goes through here, because terms get thousands of levels deep.
#[inline]
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    // A browser keeps the calls on a stack of its own, so there the limits are lower instead.
    if cfg!(target_family = "wasm") { work() } else { stacker::maybe_grow(RED_ZONE, SEGMENT, work) }
}

/// A box for the children of a tree, which is safe to drop, clone and compare at any depth.
pub struct Deep<T>(Option<Box<T>>);

impl<T> Deep<T> {
    pub fn new(value: T) -> Self {
        Self(Some(Box::new(value)))
    }
}

impl<T> Deref for Deep<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_deref().expect("only `drop` empties the box")
    }
}

impl<T> Drop for Deep<T> {
    fn drop(&mut self) {
        with_stack(|| self.0 = None);
    }
}

impl<T: Clone> Clone for Deep<T> {
    fn clone(&self) -> Self {
        with_stack(|| Self(self.0.clone()))
    }
}

impl<T: PartialEq> PartialEq for Deep<T> {
    fn eq(&self, other: &Self) -> bool {
        with_stack(|| self.0 == other.0)
    }
}

impl<T: Eq> Eq for Deep<T> {}

impl<T: fmt::Debug> fmt::Debug for Deep<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        with_stack(|| (**self).fmt(formatter))
    }
}
