//! How near to zero a number must be before it is zero.
//!
//! For an algebraic number that is a theorem: the separation bound of Burnikel, Funke, Mehlhorn,
//! Schirra and Schmitt (2001). For the others it is a test, scaled to the numbers that went in.

use dashu_int::ops::BitTest;
use dashu_ratio::RBig;

use crate::algebra::Operation;

const LONGEST_PROOF: f64 = 1900.0;
const SHORTEST_TEST: u64 = 128;
/// `sin(t) - t` is as small as the cube of `t`.
const TEST_PER_BIT: u64 = 3;

/// An algebraic number is a quotient of two algebraic integers. These are the bits of the largest
/// conjugate of each.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Height {
    pub above: f64,
    pub below: f64,
}

impl Height {
    pub(super) fn of_fraction(number: &RBig) -> Self {
        let below = if number.denominator().is_one() { 0 } else { number.denominator().bit_len() };
        Self { above: number.numerator().bit_len() as f64, below: below as f64 }
    }

    /// `None` if the result need not be algebraic.
    pub(super) fn of(
        operation: &Operation,
        mut parts: impl Iterator<Item = Option<Self>>,
    ) -> Option<Self> {
        let first = parts.next()??;
        let Self { above, below } = first;
        match *operation {
            Operation::Sum => parts.try_fold(first, |sum, part| {
                let part = part?;
                let above = (sum.above + part.below).max(part.above + sum.below) + 1.0;
                Some(Self { above, below: sum.below + part.below })
            }),
            Operation::Product => parts.try_fold(first, |product, part| {
                let Self { above, below } = part?;
                Some(Self { above: product.above + above, below: product.below + below })
            }),
            Operation::Power(count) => {
                let (above, below) = if count < 0 { (below, above) } else { (above, below) };
                let count = f64::from(count).abs();
                Some(Self { above: above * count, below: below * count })
            }
            Operation::Root(degree) => {
                let degree = f64::from(degree);
                Some(Self { above: (above + (degree - 1.0) * below) / degree, below })
            }
            Operation::Abs => Some(first),
            _ => None,
        }
    }
}

/// The places after the binary point that must be zero. `degree` bounds the degree of all algebraic
/// numbers so far, and `spread` the bits of the longest, largest or smallest number that went in.
pub(super) fn places_for_zero(height: Option<Height>, degree: f64, spread: u64) -> u64 {
    let proof = height.map(|Height { above, below }| (degree - 1.0) * above + below + 2.0);
    match proof {
        Some(places) if places <= LONGEST_PROOF => places as u64,
        _ => SHORTEST_TEST + TEST_PER_BIT * spread,
    }
}
