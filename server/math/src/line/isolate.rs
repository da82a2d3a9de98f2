//! An interval for each real root of a polynomial with whole coefficients, by Descartes' rule of
//! signs and bisection. Coefficients stand with the constant first.

use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::effort::{Effort, Try};
use crate::number::two_to;

pub(super) struct Isolated {
    /// The roots that bisection happened to hit.
    pub exact: Vec<RBig>,
    /// A polynomial with the other roots, each once.
    pub rest: Vec<IBig>,
    /// Each holds one root of `rest`, and has none at its ends.
    pub intervals: Vec<[RBig; 2]>,
}

pub(super) fn isolate(polynomial: Vec<IBig>, effort: &mut Effort) -> Try<Isolated> {
    let slope = polynomial.iter().enumerate().skip(1).map(|(power, each)| each * power).collect();
    let repeated = gcd(polynomial.clone(), slope, effort)?;
    let mut rest = primitive(divide(polynomial, &repeated, effort)?.0);
    let (mut exact, mut intervals) = (Vec::new(), Vec::new());
    if rest.first().is_some_and(IBig::is_zero) {
        rest.remove(0);
        exact.push(RBig::ZERO);
    }
    for sign in [IBig::ONE, IBig::NEG_ONE] {
        bisect(&rest, &sign, &mut exact, &mut intervals, effort)?;
    }
    for root in exact.iter().filter(|root| !root.is_zero()) {
        let factor = [-root.numerator(), root.denominator().clone().into()];
        rest = primitive(divide(rest, &factor, effort)?.0);
    }
    Ok(Isolated { exact, rest, intervals })
}

/// Finds the roots that have this sign.
fn bisect(
    polynomial: &[IBig],
    sign: &IBig,
    exact: &mut Vec<RBig>,
    intervals: &mut Vec<[RBig; 2]>,
    effort: &mut Effort,
) -> Try<()> {
    // Fujiwara's bound on the size of a root.
    let from_top = polynomial.iter().rev().enumerate().skip(1);
    let leading = polynomial.last().map_or(1, IBig::bit_len);
    let bound =
        from_top.map(|(drop, each)| (each.bit_len() + 1).saturating_sub(leading).div_ceil(drop));
    let bound = bound.max().unwrap_or(0) + 2;
    let stretched = polynomial
        .iter()
        .enumerate()
        .map(|(power, each)| (each * sign.pow(power)) << (power * bound));
    // Each is the polynomial on an interval, stretched so that the interval runs from 0 to 1.
    let mut pending =
        vec![(stretched.collect::<Vec<_>>(), RBig::ZERO, two_to(bound as i64) * sign)];
    while let Some((part, start, length)) = pending.pop() {
        let mirrored = shifted(part.iter().rev().cloned().collect(), effort)?;
        let signs: Vec<_> =
            mirrored.iter().filter(|each| !each.is_zero()).map(IBig::sign).collect();
        match signs.windows(2).filter(|pair| pair[0] != pair[1]).count() {
            0 => {}
            1 => {
                let mut ends = [&start + length, start];
                ends.sort();
                intervals.push(ends);
            }
            _ => {
                let first: Vec<_> = part
                    .iter()
                    .zip((0..part.len()).rev())
                    .map(|(each, shift)| each << shift)
                    .collect();
                let (second, half) = (shifted(first.clone(), effort)?, length / IBig::from(2));
                exact.extend(second[0].is_zero().then(|| &start + &half));
                pending.extend([(second, &start + &half, half.clone()), (first, start, half)]);
            }
        }
    }
    Ok(())
}

fn longest(polynomial: &[IBig]) -> usize {
    polynomial.iter().map(IBig::bit_len).max().unwrap_or(0)
}

/// `p(x + 1)`
fn shifted(mut polynomial: Vec<IBig>, effort: &mut Effort) -> Try<Vec<IBig>> {
    let length = polynomial.len();
    effort.charge((length * length * (2 + (longest(&polynomial) + length) / 512)) as u64)?;
    for low in 0..length {
        for index in (low + 1..length).rev() {
            let (lower, upper) = polynomial.split_at_mut(index);
            lower[index - 1] += &upper[0];
        }
    }
    Ok(polynomial)
}

fn primitive(polynomial: Vec<IBig>) -> Vec<IBig> {
    let sizes = polynomial.iter().filter(|each| !each.is_zero()).map(UnsignedAbs::unsigned_abs);
    let content = sizes.reduce(|common, size| common.gcd(size)).unwrap_or(UBig::ONE);
    polynomial.into_iter().map(|each| each / &content).collect()
}

fn gcd(mut left: Vec<IBig>, mut right: Vec<IBig>, effort: &mut Effort) -> Try<Vec<IBig>> {
    while !right.is_empty() {
        let (_, remainder) = divide(left, &right, effort)?;
        (left, right) = (right, primitive(remainder));
    }
    Ok(primitive(left))
}

/// The quotient and the remainder of some multiple of `dividend`.
fn divide(
    mut dividend: Vec<IBig>,
    divisor: &[IBig],
    effort: &mut Effort,
) -> Try<(Vec<IBig>, Vec<IBig>)> {
    let mut quotient = Vec::new();
    while let Some((leading, lower)) = divisor.split_last()
        && dividend.len() > lower.len()
        && let Some(mut top) = dividend.pop()
    {
        effort.arithmetic(divisor.len() + 1, top.bit_len() + longest(divisor))?;
        if (&top % leading).is_zero() {
            top /= leading;
        } else {
            effort.arithmetic(dividend.len(), top.bit_len() + leading.bit_len())?;
            dividend.iter_mut().chain(&mut quotient).for_each(|each| *each *= leading);
        }
        dividend
            .iter_mut()
            .rev()
            .zip(lower.iter().rev())
            .for_each(|(each, factor)| *each -= &top * factor);
        quotient.push(top);
    }
    while dividend.pop_if(|top| top.is_zero()).is_some() {}
    quotient.reverse();
    Ok((quotient, dividend))
}
