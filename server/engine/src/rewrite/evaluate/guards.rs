//! What follows a match: the guards, in order, and the result.

use smallvec::SmallVec;

use crate::budget::{Run, STORAGE};
use crate::rewrite::{Bindings, Environment, Rewriter};
use crate::term::Term;
use crate::{Case, Guard, Head};

/// Where a case whose pattern matched stopped.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    /// The guard with this index does not hold.
    Guard(usize),
    /// The result has no value.
    Result,
}

pub(crate) type Outcome = Result<(Term, Environment), Obstacle>;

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
                outcomes.push(result.map(|result| (result, environment)).ok_or(Obstacle::Result));
                if demand == Demand::All { continue } else { break }
            };
            let after = match guard {
                Guard::If(condition) => (self.evaluate(condition, &bindings, environment)?
                    == Some(Term::TRUE))
                .then_some(environment),
                Guard::Let(pattern, value) => {
                    let value = self.evaluate(value, &bindings, environment)?;
                    value
                        .filter(|&value| self.matches(pattern, value, &mut bindings))
                        .map(|_| environment)
                }
                Guard::Each(pattern, list) => {
                    let list = self
                        .evaluate(list, &bindings, environment)?
                        .filter(|&list| self.terms.head(list) == Head::List);
                    let mut elements =
                        list.map_or_else(Vec::new, |list| self.terms.children(list).to_vec());
                    if demand == Demand::Random {
                        elements = Vec::from_iter(self.lottery.dice.pick(&elements));
                    }
                    self.meter.charge(elements.len() as u64 * 2 * STORAGE)?;
                    let earlier = waiting.len();
                    for &element in elements.iter().rev() {
                        let mut bindings = bindings.clone();
                        waiting.extend(self.matches(pattern, element, &mut bindings).then_some((
                            index + 1,
                            bindings,
                            environment,
                        )));
                    }
                    if waiting.len() > earlier { continue } else { None }
                }
                Guard::Set(key, value) => {
                    let value = self.evaluate(value, &bindings, environment)?;
                    self.meter.charge(2 * STORAGE)?;
                    value.map(|value| self.environments.with(environment, *key, Some(value)))
                }
                Guard::Unset(key) => Some(self.environments.with(environment, *key, None)),
            };
            match after {
                Some(after) => next = Some((index + 1, bindings, after)),
                None => outcomes.push(Err(Obstacle::Guard(index))),
            }
        }
        Ok(outcomes)
    }
}
