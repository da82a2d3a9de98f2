//! The value of an expression at a point: exact, or with a known bound on its error.

mod ball;
mod evaluate;
mod real;
mod series;
mod truth;
mod zero_test;

pub(super) use evaluate::Crossing;
pub(super) use real::{Real, two_to};
pub(super) use zero_test::Height;
