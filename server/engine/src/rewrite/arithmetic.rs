//! What the operators compute inside `{ }` and in guards.

use dashu_ratio::RBig;
use strat_math::{connect, relates};
use strat_syntax::{Arithmetic, Comparison, Connective, Family, Operator};
use strat_term::{Halt, Head, MAX_BITS, Run, Term, Terms, bits, defined, power};

use super::Rewriter;

impl Rewriter<'_> {
    /// Where the operands are not what the operator computes on, the term stays.
    #[inline]
    pub(super) fn compute(&mut self, operator: Operator, operands: &[Term]) -> Run<Option<Term>> {
        let (left, right) = (operands[0], operands[operands.len() - 1]);
        match self.at_a_glance(operator, left, right) {
            Some(value) => Ok(Some(value)),
            None => self.compute_in_full(operator, operands),
        }
    }

    /// The common cases, which need no big number.
    fn at_a_glance(&mut self, operator: Operator, left: Term, right: Term) -> Option<Term> {
        let terms = &mut self.terms;
        let has_other = |terms: &Terms| !terms.is_number(left) || !terms.is_number(right);
        Some(match (operator.family(), terms.small(left).zip(terms.small(right))) {
            (Family::Connective(connective), _) => self.connected(connective, left, right)?,
            (Family::Comparison(comparison), Some((left, right))) => {
                Term::of(relates(comparison, left.cmp(&right)))
            }
            (Family::Comparison(Comparison::Equal), _) if has_other(terms) => {
                Term::of(left == right)
            }
            (Family::Comparison(Comparison::NotEqual), _) if has_other(terms) => {
                Term::of(left != right)
            }
            (Family::Arithmetic(arithmetic), Some((left, right))) => {
                terms.whole(match arithmetic {
                    Arithmetic::Add => left + right,
                    Arithmetic::Subtract => left - right,
                    Arithmetic::Multiply => left * right,
                    Arithmetic::Negate => -left,
                    Arithmetic::Divide => (left.checked_rem(right)? == 0).then(|| left / right)?,
                    Arithmetic::Power => left.checked_pow(right.try_into().ok()?)?,
                })
            }
            (Family::Comparison(_) | Family::Arithmetic(_), _) => return None,
        })
    }

    #[inline(never)]
    fn compute_in_full(&mut self, operator: Operator, operands: &[Term]) -> Run<Option<Term>> {
        let (left, right) = (operands[0], operands[operands.len() - 1]);
        let computed = match (operator.family(), self.terms.value(left), self.terms.value(right)) {
            (Family::Connective(connective), ..) => self.connected(connective, left, right),
            (Family::Comparison(comparison), Some(left), Some(right)) => {
                self.charge_for(bits(&left).max(bits(&right)))?;
                Some(Term::of(relates(comparison, left.cmp(&right))))
            }
            (Family::Comparison(Comparison::Equal), ..) => Some(Term::of(left == right)),
            (Family::Comparison(Comparison::NotEqual), ..) => Some(Term::of(left != right)),
            (Family::Arithmetic(Arithmetic::Divide), _, Some(divisor)) if divisor.is_zero() => {
                return Ok(None);
            }
            (Family::Arithmetic(arithmetic), Some(left), Some(right)) => {
                self.charge_for(bits(&left).max(bits(&right)))?;
                let value = match arithmetic {
                    Arithmetic::Add => Some(left + right),
                    Arithmetic::Subtract => Some(left - right),
                    Arithmetic::Multiply => Some(left * right),
                    Arithmetic::Divide => Some(left / right),
                    Arithmetic::Negate => Some(-left),
                    Arithmetic::Power if !right.denominator().is_one() => None,
                    Arithmetic::Power => Some(defined!(power(&left, right.numerator())?)),
                };
                value.map(|value| self.checked(value)).transpose()?
            }
            (Family::Comparison(_) | Family::Arithmetic(_), ..) => None,
        };
        Ok(Some(computed.unwrap_or_else(|| self.terms.operate(operator, operands))))
    }

    /// A left operand that decides `&&` or `||` never gets here, as they short-circuit.
    fn connected(&self, connective: Connective, left: Term, right: Term) -> Option<Term> {
        let truth =
            |term| if let Head::Bool(truth) = self.terms.head(term) { Some(truth) } else { None };
        match (connective, truth(left), truth(right)) {
            (Connective::And | Connective::Or, Some(_), _) => Some(right),
            (Connective::And | Connective::Or, _, Some(_)) => Some(left),
            (_, left, right) => {
                Some(Term::of(connect(connective, left?.into(), right?.into()) & 1 == 1))
            }
        }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{exercise, machine, term};

    #[test]
    fn a_glance_gives_what_the_full_computation_does() {
        let exercise = exercise("");
        let mut rewriter = machine(&exercise).rewriter;
        let texts =
            "0 1 -1 2 -6 63 2147483647 -2147483648 2147483648 0.5 1/2 4/2 -(1/2) 1/0 x true";
        let operands: Vec<_> =
            texts.split(' ').map(|text| term(&mut rewriter.terms, text)).collect();
        for &operator in Operator::ALL {
            for pair in
                operands.iter().flat_map(|&left| operands.iter().map(move |&right| [left, right]))
            {
                if let Some(value) = rewriter.at_a_glance(operator, pair[0], pair[1]) {
                    assert_eq!(rewriter.compute_in_full(operator, &pair), Ok(Some(value)));
                }
            }
        }
    }
}
