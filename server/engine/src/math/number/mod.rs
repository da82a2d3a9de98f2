//! The value of an expression at a point: exact, or with a known bound on its error.

mod ball;
mod crossing;
mod evaluate;
mod real;
mod series;
mod zero_test;

pub(super) use crossing::Crossing;
pub(super) use real::{Real, least_common_multiple, two_to};
pub(super) use zero_test::Height;
