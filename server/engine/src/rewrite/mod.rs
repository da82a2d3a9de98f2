//! Applying rules and functions to terms.

mod arithmetic;
mod builtins;
mod chains;
mod environment;
mod evaluate;
mod inquiry;
mod matching;
mod parameters;
mod recursion;
mod sides;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use strat_syntax::ast::Difficulty;

pub(crate) use environment::{Environment, Environments};
pub use evaluate::FailedPart;
use evaluate::{Call, Demand, Lottery, Outcome};
pub use inquiry::{Mismatch, NearMiss, NoValue};
pub use parameters::Application;

use strat_math::Witness;
use strat_syntax::Family;
use strat_syntax::ast::Modulo;
use strat_term::{Children, Halt, MAX_TERM_SIZE, Meter, Run, STORAGE, Term, Terms, defined};

use crate::{Case, Domain, Program, Rule, RuleId};

/// The values of a case's variables; `Term::NONE` where there is none yet.
pub(crate) type Bindings = SmallVec<[Term; INLINE_SLOTS]>;
const INLINE_SLOTS: usize = 8;
pub(crate) type Results = SmallVec<[(Term, Environment); 2]>;

pub(crate) struct Rewriter<'p> {
    pub program: &'p Program,
    pub terms: Terms<'p>,
    pub environments: Environments,
    pub meter: Meter,
    /// Set when a built-in equivalence could not decide.
    pub undecided: bool,
    /// Where the two arguments differ, of the last built-in equivalence that said `false`.
    pub witness: Option<([Term; 2], Witness)>,
    domain: Domain<Term>,
    /// What `problem()` gives; `Term::NONE` before there is a state.
    pub problem: Term,
    /// Whether something that is remembered may depend on the problem.
    has_read_problem: bool,
    lottery: Lottery,
    /// How many expressions are being evaluated inside each other.
    nesting: u32,
    /// The last rules that applied, to name when the budget runs out.
    pub recent_rules: [Option<RuleId>; 8],
    /// The calls that a halt is leaving, the innermost first.
    pub unwound: Vec<Call>,
    /// The same, of the last halt that was recovered from.
    pub halted_in: Vec<Call>,
    calls: FxHashMap<Call, Option<Term>>,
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
            witness: None,
            domain: Domain::Conventional,
            problem: Term::NONE,
            has_read_problem: false,
            lottery: Lottery::new(Difficulty::Medium, 0),
            nesting: 0,
            recent_rules: [None; 8],
            unwound: Vec::new(),
            halted_in: Vec::new(),
            // Growing from nothing would take a twentieth of a textbook request.
            calls: FxHashMap::with_capacity_and_hasher(
                program.functions.len().min(80) * 10,
                FxBuildHasher,
            ),
            rewrites: FxHashMap::with_capacity_and_hasher(
                program.functions.len().min(100) * 2,
                FxBuildHasher,
            ),
        }
    }

    /// Makes `problem()` give this term. Says whether remembered results have become void.
    pub(crate) fn pose(&mut self, problem: Term) -> bool {
        let is_new = std::mem::replace(&mut self.problem, problem) != problem;
        let is_stale = is_new && std::mem::take(&mut self.has_read_problem);
        if is_stale {
            self.calls.clear();
            self.rewrites.clear();
        }
        is_stale
    }

    /// Whether the top of `term` lets the rule match at all. Most tries end here.
    #[inline]
    pub(crate) fn may_apply(&self, id: RuleId, term: Term) -> bool {
        let rule = self.program.rule(id);
        let fits = |case: &Case| match rule.modulo {
            Some(Modulo::Sides)
                if matches!(self.terms.family(term), Some(Family::Comparison(_))) =>
            {
                true
            }
            modulo => self.may_match(&case.patterns[0], term, modulo.is_none()),
        };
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
        let results = self.results(id, term, environment);
        if !results.as_ref().is_ok_and(SmallVec::is_empty) {
            self.recent_rules.copy_within(1.., 0);
            self.recent_rules[7] = Some(id);
        }
        results
    }

    fn results(&mut self, id: RuleId, term: Term, environment: Environment) -> Run<Results> {
        let rule = self.program.rule(id);
        let is_costly = rule.modulo.is_some()
            || rule.call.is_some()
            || rule.cases.iter().any(|case| !case.guards.is_empty());
        if is_costly && let Some(known) = self.rewrites.get(&(id, term, environment)) {
            self.meter.charge(known.len() as u64)?;
            return Ok(known.clone());
        }
        let results = match self.arguments(rule, term, environment)? {
            Some(arguments) => self.apply_with(rule, &arguments, term, environment)?,
            None => Results::new(),
        };
        if is_costly {
            self.meter.charge(2 * STORAGE)?;
            self.rewrites.insert((id, term, environment), results.clone());
        }
        Ok(results)
    }

    /// What the strategy passes to a rule at `term`. `None` if that has no value, or is lacking.
    #[inline]
    pub(crate) fn arguments(
        &mut self,
        rule: &Rule,
        term: Term,
        environment: Environment,
    ) -> Run<Option<Children>> {
        let mut values = Children::new();
        for argument in rule.call.iter().flat_map(|call| &call.arguments) {
            values.push(defined!(self.evaluate(argument, &[term], environment)?));
        }
        Ok((values.len() == rule.parameters.len()).then_some(values))
    }

    /// The different results of a rule with these arguments.
    pub(crate) fn apply_with(
        &mut self,
        rule: &Rule,
        arguments: &[Term],
        term: Term,
        environment: Environment,
    ) -> Run<Results> {
        let mut results = Results::new();
        for case in &rule.cases {
            self.apply_case(rule, case, arguments, term, environment, &mut |outcome| {
                if let Ok(result) = outcome {
                    results.push(result);
                }
            })?;
        }
        if results.len() > 1 {
            results =
                results.into_iter().collect::<IndexSet<_, FxBuildHasher>>().into_iter().collect();
        }
        if results.iter().any(|&(result, _)| self.terms.size(result) > MAX_TERM_SIZE) {
            return Err(Halt::TermSize);
        }
        Ok(results)
    }

    /// Tells `outcome` how each match of the case ends.
    pub(crate) fn apply_case(
        &mut self,
        rule: &Rule,
        case: &Case,
        arguments: &[Term],
        term: Term,
        environment: Environment,
        outcome: &mut impl FnMut(Outcome),
    ) -> Run<()> {
        let mut bindings = unbound(case, arguments);
        let Some(modulo) = rule.modulo else {
            match self.matches(&case.patterns[0], term, &mut bindings) {
                false => {}
                true if case.has_one_way() => {
                    outcome(self.only_outcome(case, &mut bindings, environment)?);
                }
                true => self
                    .conclude(case, bindings, environment, Demand::All)?
                    .into_iter()
                    .for_each(outcome),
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

/// The bindings of a case before its pattern has matched.
#[inline(always)]
fn unbound(case: &Case, arguments: &[Term]) -> Bindings {
    padded(arguments, case.names.len())
}

/// `count` slots, of which the first have these values.
#[inline(always)]
fn padded(values: &[Term], count: usize) -> Bindings {
    let mut bindings = if count <= INLINE_SLOTS {
        Bindings::from_buf_and_len([Term::NONE; INLINE_SLOTS], count)
    } else {
        Bindings::from_elem(Term::NONE, count)
    };
    bindings.iter_mut().zip(values).for_each(|(slot, &value)| *slot = value);
    bindings
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{exercise, machine, shown, term};

    fn results(rule: &str, text: &str) -> Vec<String> {
        let exercise = exercise(rule);
        let mut machine = machine(&exercise);
        let focus = term(&mut machine.rewriter.terms, text);
        let results = machine.rewriter.apply(RuleId(0), focus, Environment::default()).unwrap();
        results.iter().map(|&(result, _)| shown(&machine, result)).collect()
    }

    #[test]
    fn modulo_sides_keeps_the_sign_and_the_order_of_a_comparison() {
        let moves = "rule R modulo sides: a + b = c => a = c - b";
        assert_eq!(results(moves, "x + 1 < y + 2"), ["x < y + 2 - 1", "x + 1 - 2 < y"]);
        assert_eq!(results(moves, "x + 1 && y + 2"), [""; 0]);
        assert_eq!(results("rule R modulo sides: a + 0 = 1 => a", "1 >= y + 0"), ["y"]);
        assert_eq!(results("rule R modulo sides: a + 0 => a", "y + x + 0"), ["y + x"]);
    }

    #[test]
    fn a_rule_gives_each_different_result_once() {
        let rule = "rule R: a + b => b | a + b => a | a + a => a";
        assert_eq!(results(rule, "1 + 2"), ["2", "1"]);
        assert_eq!(results(rule, "1 + 1"), ["1"]);
    }

    #[test]
    fn an_operator_computes_only_on_its_own_kind() {
        for (operation, operands, expected) in [
            ("a + b", "[1/2, 0.25]", &["3 / 4"][..]),
            ("a + b", "[n, 1]", &["n + 1"]),
            ("a / b", "[n, 0]", &[]),
            ("a^b", "[4, 1/2]", &["4^(1 / 2)"]),
            ("a^b", "[0, -1]", &[]),
            ("a = b", "[0.5, 1/2]", &["true"]),
            ("a != b", "[p, q]", &["true"]),
            ("a < b", "[p, 1]", &["p < 1"]),
            ("a -> b", "[true, false]", &["false"]),
            ("a <-> b", "[p, false]", &["p <-> false"]),
            ("a && b", "[1, 2]", &["1 && 2"]),
            ("~a || b", "[true, q]", &["q"]),
        ] {
            let rule = format!("rule R: [a, b] => {{{operation}}}");
            assert_eq!(results(&rule, operands), expected, "{operation} on {operands}");
        }
    }

    #[test]
    fn a_result_is_not_remembered_for_another_problem() {
        let mut exercise = exercise("rule R modulo ac: t => t");
        let problem = crate::Callee::Builtin(crate::Builtin::Problem);
        exercise.program.rules[0].cases[0].result =
            crate::Expr::Call(problem, strat_syntax::Deep::new(Vec::new()));
        let mut rewriter = machine(&exercise).rewriter;
        for problem in [Term::TRUE, Term::FALSE] {
            rewriter.pose(problem);
            assert_eq!(
                rewriter.apply(RuleId(0), Term::TRUE, Environment::default()).unwrap()[0].0,
                problem
            );
        }
    }

    #[test]
    fn modulo_keeps_the_rest_of_a_chain_in_its_order() {
        assert_eq!(
            results("rule R modulo assoc: a * a => a^2", "x * (y * y) * x"),
            ["x * y^2 * x"]
        );
        assert_eq!(results("rule R modulo ac: a + -a => 0", "x + y + -x + z"), ["0 + y + z"]);
    }
}
