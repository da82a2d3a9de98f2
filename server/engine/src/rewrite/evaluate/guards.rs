//! What follows a match: the guards, in order, and the result.

use smallvec::SmallVec;
use strat_term::{Children, Run, STORAGE, Term, defined};

use crate::rewrite::{Bindings, Environment, Rewriter};
use crate::{Case, Guard, Head};

/// Where a case whose pattern matched stopped.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum FailedPart {
    /// The guard with this index does not hold.
    Guard(usize),
    /// The result has no value.
    Result,
}

pub(crate) type Outcome = Result<(Term, Environment), FailedPart>;

/// Which elements of a `let … in` to go on with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Demand {
    All,
    /// Up to the first that passes the guards.
    First,
    Random,
}

impl Rewriter<'_> {
    /// How each way through the guards ends. The result sees the environment as it was before.
    pub(crate) fn conclude(
        &mut self,
        case: &Case,
        bindings: Bindings,
        before: Environment,
        demand: Demand,
    ) -> Run<SmallVec<[Outcome; 1]>> {
        let (mut outcomes, mut waiting) = (SmallVec::new(), Vec::new());
        let mut next = Some((0, bindings, before));
        while let Some((index, mut bindings, environment)) = next.take().or_else(|| waiting.pop()) {
            let Some(guard) = case.guards.get(index) else {
                let result = self.evaluate(&case.result, &bindings, before)?;
                outcomes.push(result.map(|result| (result, environment)).ok_or(FailedPart::Result));
                if demand == Demand::All { continue } else { break }
            };
            let after = if let Guard::Each(pattern, list) = guard {
                let list = self
                    .evaluate(list, &bindings, environment)?
                    .filter(|&list| self.terms.head(list) == Head::List);
                let mut elements =
                    Children::from_slice(list.map_or(&[], |list| self.terms.children(list)));
                if demand == Demand::Random {
                    elements = Children::from_iter(self.lottery.dice.pick(&elements));
                }
                self.meter.charge(elements.len() as u64 * 2 * STORAGE)?;
                let earlier = waiting.len();
                for &element in elements.iter().rev() {
                    let mut bindings = Bindings::from_slice(&bindings);
                    if self.matches(pattern, element, &mut bindings) {
                        waiting.push((index + 1, bindings, environment));
                    }
                }
                if waiting.len() > earlier { continue } else { None }
            } else {
                self.pass(guard, &mut bindings, environment)?
            };
            match after {
                Some(after) => next = Some((index + 1, bindings, after)),
                None => outcomes.push(Err(FailedPart::Guard(index))),
            }
        }
        Ok(outcomes)
    }

    /// The same for a case that [has one way](Case::has_one_way), as most have.
    #[inline(always)]
    pub(in crate::rewrite) fn only_outcome(
        &mut self,
        case: &Case,
        bindings: &mut [Term],
        before: Environment,
    ) -> Run<Outcome> {
        let mut environment = before;
        for (index, guard) in case.guards.iter().enumerate() {
            match self.pass(guard, bindings, environment)? {
                Some(after) => environment = after,
                None => return Ok(Err(FailedPart::Guard(index))),
            }
        }
        let result = self.evaluate(&case.result, bindings, before)?;
        Ok(result.map(|result| (result, environment)).ok_or(FailedPart::Result))
    }

    /// The environment after a guard, if that holds in just one way.
    #[inline(always)]
    fn pass(
        &mut self,
        guard: &Guard,
        bindings: &mut [Term],
        environment: Environment,
    ) -> Run<Option<Environment>> {
        Ok(match guard {
            Guard::If(condition) => {
                let value = self.evaluate(condition, bindings, environment)?;
                (value == Some(Term::TRUE)).then_some(environment)
            }
            Guard::Let(pattern, value) => {
                let value = defined!(self.evaluate(value, bindings, environment)?);
                self.matches(pattern, value, bindings).then_some(environment)
            }
            Guard::Set(key, value) => {
                let value = self.evaluate(value, bindings, environment)?;
                self.meter.charge(2 * STORAGE)?;
                value.map(|value| self.environments.with(environment, *key, Some(value)))
            }
            Guard::Unset(key) => Some(self.environments.with(environment, *key, None)),
            Guard::Each(..) => None,
        })
    }
}
