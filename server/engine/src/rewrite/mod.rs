//! Applying rules and functions to terms.

mod arithmetic;
mod builtins;
mod chains;
mod environment;
mod evaluate;
mod generate;
mod matching;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

pub(crate) use arithmetic::power;
pub(crate) use environment::{Environment, Environments};
pub(crate) use generate::Dice;

use crate::budget::{Halt, MAX_TERM_SIZE, Meter, Run, STORAGE};
use crate::term::{Children, Term, Terms};
use crate::{Case, FunctionId, Guard, Program, Rule, RuleId};

/// The values of a case's variables; `Term::NONE` where there is none yet.
pub(crate) type Bindings = SmallVec<[Term; 8]>;
pub(crate) type Results = SmallVec<[(Term, Environment); 2]>;

/// Where a case whose pattern matched stopped.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    /// The guard with this index does not hold.
    Guard(usize),
    /// The result has no value.
    Result,
}

pub(crate) struct Rewriter<'p> {
    pub program: &'p Program,
    pub terms: Terms<'p>,
    pub environments: Environments,
    pub meter: Meter,
    /// Set when a built-in equivalence could not decide.
    pub undecided: bool,
    pub dice: Dice,
    /// The last rules that applied, to name when the budget runs out.
    pub recent_rules: [Option<RuleId>; 8],
    calls: FxHashMap<(FunctionId, Children, Environment), Option<Term>>,
    rewrites: FxHashMap<(RuleId, Term, Environment), Results>,
}

impl<'p> Rewriter<'p> {
    pub(crate) fn new(program: &'p Program, meter: Meter) -> Self {
        Self {
            program,
            terms: Terms::new(program),
            environments: Environments::default(),
            meter,
            undecided: false,
            dice: Dice::new(0),
            recent_rules: [None; 8],
            calls: FxHashMap::default(),
            rewrites: FxHashMap::default(),
        }
    }

    /// Whether the top of `term` lets the rule match at all. Most tries end here.
    #[inline]
    pub(crate) fn may_apply(&self, id: RuleId, term: Term) -> bool {
        let rule = self.program.rule(id);
        let fits = |case: &Case| self.may_match(&case.patterns[0], term, rule.modulo.is_none());
        term != Term::NONE && rule.cases.iter().any(fits)
    }

    /// The different results of a rule, in the order of its cases.
    pub(crate) fn apply(
        &mut self,
        id: RuleId,
        term: Term,
        environment: Environment,
    ) -> Run<Results> {
        if !self.may_apply(id, term) {
            return Ok(Results::new());
        }
        let earlier = self.recent_rules;
        self.recent_rules.rotate_left(1);
        self.recent_rules[7] = Some(id);
        let results = self.results(id, term, environment)?;
        if results.is_empty() {
            self.recent_rules = earlier;
        }
        Ok(results)
    }

    fn results(&mut self, id: RuleId, term: Term, environment: Environment) -> Run<Results> {
        let rule = self.program.rule(id);
        let is_costly =
            rule.modulo.is_some() || rule.cases.iter().any(|case| !case.guards.is_empty());
        if is_costly && let Some(known) = self.rewrites.get(&(id, term, environment)) {
            self.meter.charge(known.len() as u64)?;
            return Ok(known.clone());
        }
        let mut results = Results::new();
        for case in &rule.cases {
            self.apply_case(rule, case, term, environment, &mut |outcome| {
                results.extend(outcome.ok())
            })?;
        }
        if results.len() > 1 {
            results = results.into_iter().collect::<indexmap::IndexSet<_>>().into_iter().collect();
        }
        if results.iter().any(|&(result, _)| self.terms.size(result) > MAX_TERM_SIZE) {
            return Err(Halt::TermSize);
        }
        if is_costly {
            self.meter.charge(2 * STORAGE)?;
            self.rewrites.insert((id, term, environment), results.clone());
        }
        Ok(results)
    }

    /// Tells `outcome` how each match of the case ends.
    pub(crate) fn apply_case(
        &mut self,
        rule: &Rule,
        case: &Case,
        term: Term,
        environment: Environment,
        outcome: &mut impl FnMut(Result<(Term, Environment), Obstacle>),
    ) -> Run<()> {
        let mut bindings: Bindings = smallvec![Term::NONE; case.slots as usize];
        let Some(modulo) = rule.modulo else {
            if self.matches(&case.patterns[0], term, &mut bindings) {
                outcome(self.conclude(case, &mut bindings, environment)?);
            }
            return Ok(());
        };
        for mut found in self.matches_modulo(modulo, &case.patterns[0], term, bindings)? {
            outcome(match self.conclude(case, &mut found.bindings, environment)? {
                Ok((result, environment)) => {
                    Ok((self.put_back(&found, term, result)?, environment))
                }
                Err(obstacle) => Err(obstacle),
            });
        }
        Ok(())
    }

    /// Passes the guards in order and builds the result, which sees the environment as it was.
    fn conclude(
        &mut self,
        case: &Case,
        bindings: &mut Bindings,
        before: Environment,
    ) -> Run<Result<(Term, Environment), Obstacle>> {
        let mut environment = before;
        for (index, guard) in case.guards.iter().enumerate() {
            let after = match guard {
                Guard::If(condition) => {
                    let holds =
                        self.evaluate(condition, bindings, environment)? == Some(Term::TRUE);
                    holds.then_some(environment)
                }
                Guard::Let(pattern, value) => {
                    let value = self.evaluate(value, bindings, environment)?;
                    value
                        .filter(|&value| self.matches(pattern, value, bindings))
                        .map(|_| environment)
                }
                Guard::Set(key, value) => {
                    let value = self.evaluate(value, bindings, environment)?;
                    self.meter.charge(2 * STORAGE)?;
                    value.map(|value| self.environments.with(environment, *key, Some(value)))
                }
                Guard::Unset(key) => Some(self.environments.with(environment, *key, None)),
            };
            let Some(after) = after else { return Ok(Err(Obstacle::Guard(index))) };
            environment = after;
        }
        let result = self.evaluate(&case.result, bindings, before)?;
        Ok(result.map(|result| (result, environment)).ok_or(Obstacle::Result))
    }
}
