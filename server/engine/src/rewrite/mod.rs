//! Applying rules and functions to terms.

mod arithmetic;
mod builtins;
mod chains;
mod environment;
mod evaluate;
mod generate;
mod guards;
mod matching;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

pub(crate) use arithmetic::{exact_root, power};
pub(crate) use environment::{Environment, Environments};
pub(crate) use generate::Dice;
pub use guards::Obstacle;
use guards::{Demand, Outcome};

use crate::budget::{Halt, MAX_TERM_SIZE, Meter, Run, STORAGE};
use crate::term::{Children, Term, Terms};
use crate::{Case, FunctionId, Program, Rule, RuleId};

/// The values of a case's variables; `Term::NONE` where there is none yet.
pub(crate) type Bindings = SmallVec<[Term; 8]>;
pub(crate) type Results = SmallVec<[(Term, Environment); 2]>;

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
        outcome: &mut impl FnMut(Outcome),
    ) -> Run<()> {
        let mut bindings: Bindings = smallvec![Term::NONE; case.slots as usize];
        let Some(modulo) = rule.modulo else {
            if self.matches(&case.patterns[0], term, &mut bindings) {
                self.conclude(case, bindings, environment, Demand::All)?
                    .into_iter()
                    .for_each(outcome);
            }
            return Ok(());
        };
        for mut found in self.matches_modulo(modulo, &case.patterns[0], term, bindings)? {
            for each in
                self.conclude(case, std::mem::take(&mut found.bindings), environment, Demand::All)?
            {
                outcome(match each {
                    Ok((result, environment)) => {
                        Ok((self.put_back(&found, term, result)?, environment))
                    }
                    Err(obstacle) => Err(obstacle),
                });
            }
        }
        Ok(())
    }
}
