//! Exact numbers: reading, writing, powers and roots.

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use strat_syntax::MAX_DIGITS;

use crate::{Halt, Run};

/// The bits that `MAX_DIGITS` digits can need: log₂ 10 is just under 3.322.
pub const MAX_BITS: usize = MAX_DIGITS * 3322 / 1000;

/// The length of the longer of the numerator and the denominator.
pub fn bits(value: &RBig) -> usize {
    value.numerator().bit_len().max(value.denominator().bit_len())
}

/// The value of digits with at most one point.
pub fn parse_number(digits: &str) -> Option<RBig> {
    let Some((whole, part)) = digits.split_once('.') else {
        return digits.parse::<IBig>().ok().map(RBig::from);
    };
    let scaled = format!("{whole}{part}").parse().ok()?;
    Some(RBig::from_parts(scaled, UBig::from(10u8).pow(part.len())))
}

/// Whether its denominator divides a power of ten.
pub fn is_decimal(value: &RBig) -> bool {
    let mut rest = value.denominator() >> value.denominator().trailing_zeros().unwrap_or(0);
    rest.remove(&UBig::from(5u8));
    rest.is_one()
}

/// Writes a number whose denominator divides a power of ten.
pub fn decimal(value: &RBig) -> String {
    if value.denominator().is_one() {
        return value.numerator().to_string();
    }
    let places = value.denominator().bit_len();
    let scaled =
        value.numerator().unsigned_abs() * UBig::from(10u8).pow(places) / value.denominator();
    let digits = scaled.to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, part) = digits.split_at(digits.len() - places);
    let sign = if *value < RBig::ZERO { "-" } else { "" };
    format!("{sign}{whole}.{}", part.trim_end_matches('0'))
}

/// `None` for a negative power of zero. A result that is too long is refused before it is computed.
pub fn power(base: &RBig, exponent: &IBig) -> Run<Option<RBig>> {
    let count = exponent.unsigned_abs();
    let count = if base.denominator().is_one() && base.numerator().unsigned_abs() <= 1u8.into() {
        // The powers of 0, 1 and -1 repeat.
        if count.is_zero() { 0 } else { 2 - usize::from(&count % 2u8) }
    } else {
        let fits = |count: &usize| count.saturating_mul((bits(base) - 1).max(1)) <= MAX_BITS;
        usize::try_from(&count).ok().filter(fits).ok_or(Halt::Digits)?
    };
    let raised = RBig::from_parts(base.numerator().pow(count), base.denominator().pow(count));
    Ok(if *exponent >= IBig::ZERO {
        Some(raised)
    } else {
        (!raised.is_zero()).then(|| RBig::ONE / raised)
    })
}

/// The root of this degree, if it is rational.
pub fn exact_root(value: &RBig, degree: &UBig) -> Option<RBig> {
    let degree = usize::try_from(degree).ok().filter(|&degree| (1..=64).contains(&degree))?;
    if degree == 1 || value.is_zero() {
        return Some(value.clone());
    }
    let whole =
        |number: &UBig| Some(number.nth_root(degree)).filter(|root| root.pow(degree) == *number);
    let root = RBig::from_parts(
        IBig::from(whole(&value.numerator().unsigned_abs())?),
        whole(value.denominator())?,
    );
    if *value > RBig::ZERO { Some(root) } else { (degree % 2 == 1).then(|| -root) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> RBig {
        parse_number(text).unwrap()
    }

    #[test]
    fn a_decimal_is_written_without_trailing_zeros() {
        let written = ["0.50", "-0.001", "12.0", "1234.5"].map(|text| decimal(&number(text)));
        assert_eq!(written, ["0.5", "-0.001", "12", "1234.5"]);
    }

    #[test]
    fn a_huge_power_is_refused_unless_it_repeats() {
        let huge = IBig::from(10).pow(30) + IBig::ONE;
        assert_eq!(power(&number("2"), &huge), Err(Halt::Digits));
        assert_eq!(power(&number("-1"), &huge), Ok(Some(number("-1"))));
        assert_eq!(power(&number("0"), &-huge), Ok(None));
    }

    #[test]
    fn a_root_is_exact_or_absent() {
        let root = |value, degree: u8| exact_root(&number(value), &degree.into());
        assert_eq!([root("0.25", 2), root("-8", 3)], [Some(number("0.5")), Some(number("-2"))]);
        assert_eq!([root("2", 2), root("-4", 2)], [None, None]);
    }
}
