//! What the operators compute inside `{ }` and in guards.

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use strat_syntax::Operator::{self, *};

use super::Rewriter;
use super::evaluate::defined;
use crate::Head;
use crate::budget::{Halt, Run};
use crate::term::{MAX_BITS, Term, bits};

impl Rewriter<'_> {
    /// Where the operands are not what the operator computes on, the term stays.
    pub(super) fn compute(&mut self, operator: Operator, operands: &[Term]) -> Run<Option<Term>> {
        let truth =
            |term| if let Head::Bool(truth) = self.terms.head(term) { Some(truth) } else { None };
        let (left, right) = (operands[0], operands[operands.len() - 1]);
        let computed = match (operator, truth(left), truth(right)) {
            (Not, Some(operand), _) => Some(Term::of(!operand)),
            (And | Or, Some(_), _) => Some(right),
            (And | Or, _, Some(_)) => Some(left),
            (Implies, Some(left), Some(right)) => Some(Term::of(!left || right)),
            (Iff, Some(left), Some(right)) => Some(Term::of(left == right)),
            _ => match (self.terms.value(left), self.terms.value(right)) {
                (Some(left), Some(right)) => {
                    return self.compute_numbers(operator, operands, left, right);
                }
                (_, Some(divisor)) if operator == Divide && divisor.is_zero() => return Ok(None),
                _ if matches!(operator, Equal | NotEqual) => {
                    Some(Term::of((left == right) == (operator == Equal)))
                }
                _ => None,
            },
        };
        Ok(Some(computed.unwrap_or_else(|| self.terms.operate(operator, operands))))
    }

    fn compute_numbers(
        &mut self,
        operator: Operator,
        operands: &[Term],
        left: RBig,
        right: RBig,
    ) -> Run<Option<Term>> {
        self.charge_for(bits(&left).max(bits(&right)))?;
        let value = match operator {
            Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual => {
                return Ok(Some(Term::of(crate::math::relates(operator, left.cmp(&right)))));
            }
            Add => left + right,
            Subtract => left - right,
            Multiply => left * right,
            Divide => left / defined!((!right.is_zero()).then_some(right)),
            Negate => -left,
            Power if right.denominator().is_one() => defined!(power(&left, right.numerator())?),
            _ => return Ok(Some(self.terms.operate(operator, operands))),
        };
        self.checked(value).map(Some)
    }

    /// The term for a computed value, unless it has too many digits.
    pub(super) fn checked(&mut self, value: RBig) -> Run<Term> {
        if bits(&value) > MAX_BITS {
            return Err(Halt::Digits);
        }
        self.charge_for(bits(&value))?;
        Ok(self.terms.rational(value))
    }

    /// Reducing a fraction takes time in the square of its length.
    fn charge_for(&mut self, bits: usize) -> Run<()> {
        let words = bits as u64 / 64;
        self.meter.charge(4 + 8 * words + words * words / 4)
    }
}

/// `None` for a negative power of zero. A result that is too long is refused before it is computed.
pub(crate) fn power(base: &RBig, exponent: &IBig) -> Run<Option<RBig>> {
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
pub(crate) fn exact_root(value: &RBig, degree: &UBig) -> Option<RBig> {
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
