//! Eliminating one kernel from polynomials, by resultants.

use super::{Expr, Operation, Polynomial};
use crate::Algebra;
use crate::effort::{Effort, Stop, Try};

/// The coefficients in one kernel, the constant first and the last not zero.
type Dense = Vec<Polynomial>;

/// The principal subresultant coefficients that are not zero, the resultant or what stands in for it
/// last. Where the two get a further common root, one of these is zero.
pub(crate) fn subresultants(
    left: &[Polynomial],
    right: &[Polynomial],
    effort: &mut Effort,
) -> Try<Vec<Polynomial>> {
    let (mut high, mut low) = (left.to_vec(), right.to_vec());
    if high.len() < low.len() {
        std::mem::swap(&mut high, &mut low);
    }
    let (mut leading, mut principal) = (Polynomial::one(), Polynomial::one());
    let mut found = Vec::new();
    while let Some(next_leading) = low.last().cloned() {
        let gap = (high.len() - low.len()) as u32;
        let divisor = leading.times(&principal.power(gap, effort)?, effort)?;
        let remainder = pseudo_remainder(high, &low, effort)?;
        let divided = remainder.iter().map(|part| exactly(part, &divisor, effort));
        (high, low, leading) = (low, divided.collect::<Try<_>>()?, next_leading);
        if gap > 0 {
            let below = principal.power(gap - 1, effort)?;
            principal = exactly(&leading.power(gap, effort)?, &below, effort)?;
            found.push(if gap > 1 && below.as_constant().is_some() {
                leading.clone()
            } else {
                principal.clone()
            });
        }
    }
    Ok(found)
}

fn exactly(above: &Polynomial, below: &Polynomial, effort: &mut Effort) -> Try<Polynomial> {
    above.divided(below, effort)?.ok_or(Stop::GaveUp)
}

/// The remainder of `dividend`, times a power of the leading coefficient of `divisor`.
fn pseudo_remainder(
    mut dividend: Dense,
    divisor: &[Polynomial],
    effort: &mut Effort,
) -> Try<Dense> {
    let (leading, lower) = divisor.split_last().ok_or(Stop::GaveUp)?;
    while dividend.len() > lower.len()
        && let Some(top) = dividend.pop()
    {
        if *leading != Polynomial::one() {
            for part in &mut dividend {
                *part = part.times(leading, effort)?;
            }
        }
        for (part, factor) in dividend.iter_mut().rev().zip(lower.iter().rev()) {
            *part = std::mem::take(part).minus(top.times(factor, effort)?);
        }
    }
    while dividend.pop_if(|top| top.is_zero()).is_some() {}
    Ok(dividend)
}

impl Algebra<'_> {
    /// A polynomial in `kernel` that is zero, over smaller kernels or the sine of the same angle.
    fn relation(&mut self, kernel: Expr) -> Try<Option<Dense>> {
        let (degree, power) = match *self.operation(kernel) {
            Operation::Root(degree) => (degree, self.argument(kernel)),
            Operation::Abs => (2, self.power(self.argument(kernel), 2)),
            Operation::Cos => {
                let sine = self.make(Operation::Sin, &[self.argument(kernel)]);
                let (one, square) = (self.number(1), self.power(sine, 2));
                (2, self.difference(one, square))
            }
            _ => return Ok(None),
        };
        let power = self.fraction(power)?;
        let mut relation = vec![Polynomial::default(); degree as usize];
        relation[0] = Polynomial::default().minus(power.above);
        relation.push(power.below);
        Ok(Some(relation))
    }

    /// Whether the laws of roots, `abs` and the circle make it zero.
    pub(crate) fn reduces_to_zero(&mut self, polynomial: &Polynomial) -> Try<bool> {
        polynomial.charge(&mut self.effort)?;
        let mut powers: Vec<_> =
            polynomial.0.keys().flatten().filter(|(_, power)| *power > 1).collect();
        powers.sort_unstable();
        for &(kernel, power) in powers.into_iter().rev() {
            if let Some(relation) = self.relation(kernel)?
                && power as usize >= relation.len() - 1
            {
                let coefficients = polynomial.coefficients(kernel, &mut self.effort)?;
                let remainder = pseudo_remainder(coefficients, &relation, &mut self.effort)?;
                for part in &remainder {
                    if !strat_syntax::with_stack(|| self.reduces_to_zero(part))? {
                        return Ok(false);
                    }
                }
                return Ok(true);
            }
        }
        Ok(polynomial.is_zero())
    }

    /// Polynomials without `kernel`, if that is a root or an `abs`. Between their zeros and those
    /// of the kernel, `polynomial` is zero nowhere or everywhere.
    pub(crate) fn without_radical(
        &mut self,
        polynomial: &Polynomial,
        kernel: Expr,
    ) -> Try<Option<Vec<Polynomial>>> {
        if !matches!(self.operation(kernel), Operation::Abs | Operation::Root(_)) {
            return Ok(None);
        }
        let coefficients = polynomial.coefficients(kernel, &mut self.effort)?;
        if *self.operation(kernel) == Operation::Abs {
            let inside = self.fraction(self.argument(kernel))?;
            let sides = [inside.above.clone(), Polynomial::default().minus(inside.above)];
            let mut at = |above| {
                let remainder = pseudo_remainder(
                    coefficients.clone(),
                    &[above, inside.below.clone()],
                    &mut self.effort,
                )?;
                Ok(remainder.into_iter().next().unwrap_or_default())
            };
            return sides.into_iter().map(&mut at).collect::<Try<_>>().map(Some);
        }
        let relation = self.relation(kernel)?.ok_or(Stop::GaveUp)?;
        let remainder = pseudo_remainder(coefficients, &relation, &mut self.effort)?;
        if remainder.len() <= 1 {
            return Ok(Some(remainder));
        }
        subresultants(&relation, &remainder, &mut self.effort).map(Some)
    }
}
