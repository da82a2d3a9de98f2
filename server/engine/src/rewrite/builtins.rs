//! What the built-in functions do.

use dashu_int::ops::{Abs, Gcd, RemEuclid, UnsignedAbs};
use dashu_ratio::RBig;

use super::evaluate::defined;
use super::{Rewriter, exact_root};
use crate::budget::{Run, STORAGE};
use crate::term::{Children, Term};
use crate::{Builtin, Head, math};

impl Rewriter<'_> {
    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: &[Term]) -> Run<Option<Term>> {
        use Builtin::*;
        let (first, last) = (arguments[0], arguments[arguments.len() - 1]);
        if matches!(
            builtin,
            Contains
                | Variables
                | Substitute
                | SameUpToOrder
                | SameTruthTable
                | SameValue
                | SameSolutions
        ) {
            let size: u64 =
                arguments.iter().map(|&argument| u64::from(self.terms.size(argument))).sum();
            self.meter.charge(size * STORAGE)?;
        }
        let terms = &mut self.terms;
        Ok(Some(match builtin {
            IsNumber => Term::of(terms.value(first).is_some()),
            IsInteger => {
                Term::of(terms.literal(first).is_some_and(|number| number.denominator().is_one()))
            }
            IsVariable => Term::of(matches!(terms.head(first), Head::Variable(_))),
            Contains => Term::of(self.contains(first, last)),
            Precedes => Term::of(terms.compare(first, last).is_lt()),
            Size => terms.number(terms.size(first).into()),
            Variables => terms.make(Head::List, &terms.variables(&[first])),
            Children => terms.make(Head::List, &self::Children::from_slice(terms.children(first))),
            Substitute => terms.transform(first, |terms, old, parts| {
                if old == arguments[1] { last } else { terms.make(terms.head(old), parts) }
            }),
            WithChildren => {
                let (head, parts) =
                    (terms.head(first), self::Children::from_slice(terms.children(last)));
                let fits = terms.head(last) == Head::List
                    && (head == Head::List || parts.len() == terms.children(first).len());
                terms.make(defined!(fits.then_some(head)), &parts)
            }
            Abs | Floor | ExactRoot | Numerator | Denominator | Gcd | Lcm | Mod => {
                let value = defined!(self.numeric(builtin, first, last));
                self.checked(value)?
            }
            SameUpToOrder => Term::of(first == last || terms.sorted(first) == terms.sorted(last)),
            SameTruthTable | SameValue | SameSolutions if first == last => Term::TRUE,
            SameTruthTable | SameValue | SameSolutions => {
                let decide = match builtin {
                    SameTruthTable => math::same_truth_table,
                    SameValue => math::same_value,
                    _ => math::same_solutions,
                };
                let decision = decide(terms, &mut self.meter, [first, last])?;
                self.undecided |= decision.is_none();
                Term::of(defined!(decision))
            }
        }))
    }

    fn contains(&self, whole: Term, part: Term) -> bool {
        let mut pending = Children::from_slice(&[whole]);
        while let Some(next) = pending.pop() {
            if next == part {
                return true;
            }
            // A term is made after its parts.
            pending
                .extend(self.terms.children(next).iter().copied().filter(|&child| child >= part));
        }
        false
    }

    fn numeric(&self, builtin: Builtin, first: Term, last: Term) -> Option<RBig> {
        let value = self.terms.value(first)?;
        let integers = || self.terms.integer(first).zip(self.terms.integer(last));
        Some(match builtin {
            Builtin::Abs => value.abs(),
            Builtin::ExactRoot => exact_root(&value, &self.terms.integer(last)?.try_into().ok()?)?,
            Builtin::Floor => value.floor().into(),
            Builtin::Numerator => value.into_parts().0.into(),
            Builtin::Denominator => value.into_parts().1.into(),
            _ => match (builtin, integers()?) {
                (Builtin::Mod, (_, right)) if right.is_zero() => return None,
                (Builtin::Mod, (left, right)) => left.rem_euclid(right).into(),
                (_, (left, right)) if left.is_zero() && right.is_zero() => RBig::ZERO,
                (Builtin::Gcd, (left, right)) => left.gcd(right).into(),
                (_, (left, right)) => ((&left * &right).unsigned_abs() / left.gcd(right)).into(),
            },
        })
    }
}
