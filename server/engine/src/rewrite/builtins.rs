//! What the built-in functions do.

use dashu_int::ops::{Abs, Gcd, RemEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use strat_math::{Decision, Judge};
use strat_notation::is_one_letter;
use strat_term::{Children, Run, STORAGE, Term, defined, exact_root, is_decimal, power};

use super::Rewriter;
use crate::{Builtin, Head};

impl<'p> Rewriter<'p> {
    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: &[Term]) -> Run<Option<Term>> {
        use Builtin::*;
        let [first, last] =
            [arguments.first(), arguments.last()].map(|end| *end.unwrap_or(&Term::NONE));
        if matches!(
            builtin,
            Contains
                | Variables
                | Fresh
                | Substitute
                | SameUpToOrder
                | SameTruthTable
                | SameValue
                | SameSolutions
                | SolutionsWithin
        ) {
            let size: u64 =
                arguments.iter().map(|&argument| u64::from(self.terms.size(argument))).sum();
            self.meter.charge(size * STORAGE)?;
        }
        let terms = &mut self.terms;
        Ok(Some(match builtin {
            IsNumber => Term::of(terms.is_number(first)),
            IsInteger => {
                Term::of(terms.literal(first).is_some_and(|number| number.denominator().is_one()))
            }
            IsVariable => Term::of(matches!(terms.head(first), Head::Variable(_))),
            IsLetter => Term::of(
                matches!(terms.head(first), Head::Variable(name) if is_one_letter(terms.text(name))),
            ),
            Contains => Term::of(self.contains(first, last)),
            Precedes => Term::of(terms.compare(first, last).is_lt()),
            Size => terms.whole(terms.size(first).into()),
            Variables => terms.make(Head::List, &terms.variables(&[first])),
            Children => terms.make(Head::List, &self::Children::from_slice(terms.children(first))),
            Length | Reverse if terms.head(first) != Head::List => return Ok(None),
            Length => terms.whole(terms.children(first).len() as i64),
            Reverse => {
                let elements: self::Children =
                    terms.children(first).iter().rev().copied().collect();
                self.meter.charge(elements.len() as u64)?;
                terms.make(Head::List, &elements)
            }
            Defined => Term::TRUE,
            Quote => first,
            Substitute => terms.substituted(first, &[(arguments[1], last)]),
            WithChildren => {
                let (head, parts) =
                    (terms.head(first), self::Children::from_slice(terms.children(last)));
                let fits = terms.head(last) == Head::List
                    && (head == Head::List || parts.len() == terms.children(first).len());
                terms.make(defined!(fits.then_some(head)), &parts)
            }
            Floor | Numerator if terms.small(first).is_some() => first,
            Denominator if terms.small(first).is_some() => terms.whole(1),
            Abs => return self.of_number(first, |number| Some(number.abs())),
            Floor => return self.of_number(first, |number| Some(number.floor().into())),
            Numerator => return self.of_number(first, |number| Some(number.into_parts().0.into())),
            Denominator => {
                return self.of_number(first, |number| Some(number.into_parts().1.into()));
            }
            ExactRoot => {
                let degree =
                    defined!(terms.integer(last).and_then(|degree| degree.try_into().ok()));
                return self.of_number(first, |number| exact_root(&number, &degree));
            }
            Gcd => return self.of_integers(first, last, |m, n| Some(gcd(&m, &n))),
            Lcm => {
                return self.of_integers(first, last, |m, n| {
                    Some((&m * &n).unsigned_abs() / gcd(&m, &n).max(UBig::ONE))
                });
            }
            Mod => {
                return self
                    .of_integers(first, last, |m, n| (!n.is_zero()).then(|| m.rem_euclid(n)));
            }
            SplitPolynomial => {
                let mut judge = Judge { terms, meter: &mut self.meter, domain: self.domain };
                let factors = judge.split_polynomial(first)?;
                self.undecided |= factors.is_none();
                defined!(factors)
            }
            SameUpToOrder => Term::of(first == last || terms.sorted(first) == terms.sorted(last)),
            SameTruthTable => return self.equivalent(Judge::same_truth_table, first, last),
            SameValue => return self.equivalent(Judge::same_value, first, last),
            SameSolutions => return self.equivalent(Judge::same_solutions, first, last),
            SolutionsWithin => return self.equivalent(Judge::solutions_within, first, last),
            Every | Any => {
                let (decisive, list) = (
                    Term::of(builtin == Any),
                    defined!((terms.head(first) == Head::List).then_some(first)),
                );
                let stop = terms
                    .children(list)
                    .iter()
                    .copied()
                    .find(|&each| each != Term::of(builtin == Every));
                defined!(stop.map_or(Some(Term::of(builtin == Every)), |found| {
                    (found == decisive).then_some(found)
                }))
            }
            Fresh => terms.fresh_variable(first),
            Decimal => terms.number(defined!(terms.value(first).filter(is_decimal))),
            Round => {
                let (value, places) = defined!(terms.value(first).zip(terms.integer(last)));
                let scale = defined!(power(&10.into(), &places)?);
                let magnitude = (value.clone().abs() * &scale + RBig::ONE / RBig::from(2)).floor();
                terms.number(RBig::from(magnitude * value.sign()) / scale)
            }
            // Only the tutor can run a strategy.
            GiveUp | SameOutcome => {
                self.undecided = true;
                return Ok(None);
            }
            Problem => {
                self.has_read_problem = true;
                defined!(Some(self.problem).filter(|&problem| problem != Term::NONE))
            }
        }))
    }

    fn equivalent<'a>(
        &'a mut self,
        decide: fn(&mut Judge<'a, 'p>, [Term; 2]) -> Run<Decision>,
        left: Term,
        right: Term,
    ) -> Run<Option<Term>> {
        let mut judge =
            Judge { terms: &mut self.terms, meter: &mut self.meter, domain: self.domain };
        let decision =
            if left == right { Decision::Holds } else { decide(&mut judge, [left, right])? };
        Ok(match decision {
            Decision::Holds => Some(Term::TRUE),
            Decision::Fails(witness) => {
                self.witness = witness.map(|witness| ([left, right], witness));
                Some(Term::FALSE)
            }
            Decision::Undecided => {
                self.undecided = true;
                None
            }
        })
    }

    /// Whether some part is shown to have no value anywhere, as `6/0` has none.
    pub(crate) fn has_void_part(&mut self, term: Term) -> Run<bool> {
        Judge { terms: &mut self.terms, meter: &mut self.meter, domain: self.domain }
            .has_void_part(term)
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

    fn of_number(
        &mut self,
        term: Term,
        function: impl FnOnce(RBig) -> Option<RBig>,
    ) -> Run<Option<Term>> {
        self.terms.value(term).and_then(function).map(|value| self.checked(value)).transpose()
    }

    fn of_integers(
        &mut self,
        left: Term,
        right: Term,
        function: fn(IBig, IBig) -> Option<UBig>,
    ) -> Run<Option<Term>> {
        let (left, right) = defined!(self.terms.integer(left).zip(self.terms.integer(right)));
        function(left, right).map(|value| self.checked(value.into())).transpose()
    }
}

/// The library's own panics on two zeros.
fn gcd(left: &IBig, right: &IBig) -> UBig {
    if left.is_zero() { right.unsigned_abs() } else { left.gcd(right) }
}
