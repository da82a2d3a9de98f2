//! The paper's `diagnose` service: whether a student's step is right, and which rule explains it.

mod leap;

use strat_syntax::ast::Verdict;
use strat_term::Run;

use super::Tutor;
use super::rules::{Arguments, Rewrite};
use crate::rewrite::{Application, Environment};
use crate::{Callee, Error, Location, RuleId, State, Term, Witness};

/// A rule that explains a step, and where and how it applied.
type Cause = (RuleId, Location, Application);

#[derive(Debug, Clone)]
pub struct Diagnosis {
    pub verdict: Verdict,
    pub rule: Option<Cause>,
    /// For `Correct`: two or three steps of the strategy that lead there.
    pub rules: Vec<RuleId>,
    /// For `NotEq`: a buggy rule that leads there after a step of the strategy.
    pub suspect: Option<RuleId>,
    /// For `NotEq` and `Buggy`: where the current term and the submitted one differ.
    pub witness: Option<Witness>,
    pub state: State,
}

impl Diagnosis {
    fn new(verdict: Verdict, rule: Option<Cause>, state: State) -> Self {
        Self { verdict, rule, rules: Vec::new(), suspect: None, witness: None, state }
    }
}

/// What is known of a step before any buggy rule is tried.
pub(super) enum Assessment {
    Accepted(Diagnosis),
    Wrong(Callee, Option<Witness>),
    Undecided,
}

impl Assessment {
    pub(super) fn is_accepted(&self) -> bool {
        matches!(self, Self::Accepted(_))
    }
}

/// The work that the search for a buggy rule may take. The step is wrong whether it ends or not.
const BLAME: u64 = 40_000_000;

impl Tutor<'_> {
    pub fn diagnose(&mut self, state: &State, submitted: Term) -> Result<Diagnosis, Error> {
        let assessment = self.assess(state, submitted)?;
        self.conclude(state, submitted, assessment)
    }

    pub(super) fn assess(&mut self, state: &State, submitted: Term) -> Result<Assessment, Error> {
        let equivalence =
            self.exercise.fields.equivalence.ok_or_else(|| self.missing("equivalence"))?;
        self.guarded(|tutor| {
            let current = tutor.term(state);
            let submitted = tutor.terms_mut().with_variables_of(submitted, state.problem);
            let (is_equivalent, witness) = tutor.judge(equivalence, current, submitted)?;
            if is_equivalent != Some(false)
                && let Some(diagnosis) = tutor.recognise(state, submitted)?
            {
                return Ok(Assessment::Accepted(diagnosis));
            }
            Ok(match is_equivalent {
                Some(true) => Assessment::Accepted(tutor.leap(state, submitted)?),
                Some(false) => Assessment::Wrong(equivalence, witness),
                None => Assessment::Undecided,
            })
        })
    }

    pub(super) fn conclude(
        &mut self,
        state: &State,
        submitted: Term,
        assessment: Assessment,
    ) -> Result<Diagnosis, Error> {
        match assessment {
            Assessment::Accepted(diagnosis) => Ok(diagnosis),
            // A buggy rule can give a right result, so none is blamed for a step that may be right.
            Assessment::Undecided => Ok(Diagnosis::new(Verdict::Unknown, None, state.clone())),
            Assessment::Wrong(equivalence, witness) => self.guarded(|tutor| {
                let submitted = tutor.terms_mut().with_variables_of(submitted, state.problem);
                Ok(Diagnosis { witness, ..tutor.mistake(state, submitted, equivalence)? })
            }),
        }
    }

    /// `None` if a built-in gave up, or the equivalence is not meant for the current term.
    fn judge(
        &mut self,
        equivalence: Callee,
        current: Term,
        submitted: Term,
    ) -> Run<(Option<bool>, Option<Witness>)> {
        let rewriter = &mut self.machine.rewriter;
        (rewriter.undecided, rewriter.witness) = (false, None);
        let value = rewriter.call(equivalence, &[current, submitted], Environment::default())?;
        let (is_undecided, found) =
            (std::mem::take(&mut rewriter.undecided), rewriter.witness.take());
        let witness = found.map(|([first, second], mut witness)| {
            if first == submitted || second == current {
                witness.values.reverse();
            }
            witness
        });
        let is_equivalent = match value {
            Some(Term::TRUE) => Some(true),
            _ if is_undecided => None,
            Some(_) => Some(false),
            None => {
                rewriter.call(equivalence, &[current; 2], Environment::default())?.map(|_| false)
            }
        };
        Ok((is_equivalent, witness))
    }

    /// `Buggy` or `NotEq`.
    fn mistake(&mut self, state: &State, submitted: Term, equivalence: Callee) -> Run<Diagnosis> {
        let unexplained = Diagnosis::new(Verdict::NotEq, None, state.clone());
        // All terms without a value are equivalent, so any rule that makes one would fit.
        let has_value = |tutor: &mut Self| Ok(!tutor.machine.rewriter.has_void_part(submitted)?);
        if self.exercise.fields.buggy.is_empty() || self.optional(BLAME, has_value)? != Some(true) {
            return Ok(unexplained);
        }
        Ok(
            match self
                .optional(BLAME, |tutor| tutor.blame(state, submitted, equivalence))?
                .flatten()
            {
                rule @ Some(_) => Diagnosis { verdict: Verdict::Buggy, rule, ..unexplained },
                None => Diagnosis { suspect: self.suspect(state, submitted)?, ..unexplained },
            },
        )
    }

    /// The exercise's `similarity`; without one, identity.
    pub fn similar(&mut self, left: Term, right: Term) -> Result<bool, Error> {
        let right = self.terms_mut().with_variables_of(right, left);
        self.guarded(|tutor| tutor.is_similar(left, right))
    }

    pub(crate) fn is_similar(&mut self, left: Term, right: Term) -> Run<bool> {
        match self.exercise.fields.similarity {
            Some(similarity) => Ok(self.holds(similarity, &[left, right])? == Some(true)),
            None => Ok(left == right),
        }
    }

    /// `Similar`, `Expected`, `Forbidden` or `Detour`.
    fn recognise(&mut self, state: &State, submitted: Term) -> Run<Option<Diagnosis>> {
        let current = self.term(state);
        if self.is_similar(current, submitted)? {
            return Ok(Some(Diagnosis::new(Verdict::Similar, None, state.clone())));
        }
        let mut expected = Vec::new();
        for step in self.machine.all_firsts(state)? {
            let term = self.term(&step.state);
            if self.is_similar(term, submitted)? {
                expected.push(step);
            }
        }
        if let Some(first) = expected.first() {
            let rule = Some((first.rule, self.location(first), first.application));
            let state =
                State::of(expected.into_iter().flat_map(|step| step.state.walkers), state.problem);
            return Ok(Some(Diagnosis::new(Verdict::Expected, rule, state)));
        }
        if let forbidden @ [_, ..] = &self.exercise.fields.forbidden[..]
            && let Ok(rule) = self.first_similar(state, forbidden, submitted)?
        {
            return Ok(Some(Diagnosis::new(Verdict::Forbidden, Some(rule), state.clone())));
        }
        let Ok(rule) = self.first_similar(state, self.exercise.major_rules(), submitted)? else {
            return Ok(None);
        };
        let state = self.machine.start_with(submitted, state.problem)?;
        Ok(Some(Diagnosis::new(Verdict::Detour, Some(rule), state)))
    }

    /// The buggy rule that gives a similar term or, failing that, an equivalent one.
    fn blame(&mut self, state: &State, submitted: Term, equivalence: Callee) -> Run<Option<Cause>> {
        let mistakes = match self.similar_mistake(state, submitted)? {
            Ok(found) => return Ok(Some(found)),
            Err(others) => others,
        };
        let variables = self.terms().variables(&[submitted]);
        for mistake in mistakes {
            // A result without one of the step's variables could be equivalent only by chance, as
            // `0 = 3` is to any equation without a solution, and proving that is costly.
            let kept = self.terms().variables(&[mistake.term]);
            if variables.iter().all(|variable| kept.contains(variable))
                && self.holds(equivalence, &[mistake.term, submitted])? == Some(true)
            {
                return Ok(Some(self.cause(mistake)));
            }
        }
        Ok(None)
    }

    fn similar_mistake(
        &mut self,
        state: &State,
        submitted: Term,
    ) -> Run<Result<Cause, Vec<Rewrite>>> {
        let mut buggy = self.exercise.fields.buggy.clone();
        buggy.sort_by_key(|rule| self.exercise.plan.ranks[rule.index()]);
        self.first_similar(state, &buggy, submitted)
    }

    /// The first of the rules that gives a similar term somewhere, or else all that they give.
    fn first_similar(
        &mut self,
        state: &State,
        rules: &[RuleId],
        submitted: Term,
    ) -> Run<Result<Cause, Vec<Rewrite>>> {
        let term = self.term(state);
        let (cursors, mut others) = (self.cursors(term)?, Vec::new());
        for &rule in rules {
            for &cursor in &cursors {
                for rewrite in self.rewrites(state, rule, Arguments::Guessed(submitted), cursor)? {
                    if self.is_similar(rewrite.term, submitted)? {
                        return Ok(Ok(self.cause(rewrite)));
                    }
                    others.push(rewrite);
                }
            }
        }
        Ok(Err(others))
    }

    fn cause(&self, Rewrite { rule, cursor, application, .. }: Rewrite) -> Cause {
        (rule, self.machine.zipper.location(cursor), application)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{judged_by, tutor};
    use crate::{Builtin, Notation};

    const POWERS: &str = "rule Add: a^x * a^y => a^{x + y}
rule Mul: (a^x)^y => a^{x * y}
rule Dist: (a * b)^x => a^x * b^x
buggy rule Times: a^x * a^y => a^{x * y}
strategy s = Down <*> Add <*> Up <*> Mul
";

    /// The verdict, its rule, and the term that the student goes on from.
    fn diagnosed(strategy: &str, submitted: &str) -> String {
        let exercise = judged_by(Builtin::SameValue, &format!("{POWERS}{strategy}"));
        let (mut tutor, state) = tutor(&exercise, Default::default(), "(a^3 * a^4)^2");
        let submitted = tutor.parse(submitted).unwrap();
        let Diagnosis { verdict, rule, state, witness, .. } =
            tutor.diagnose(&state, submitted).unwrap();
        assert_eq!(witness.is_some(), matches!(verdict, Verdict::Buggy | Verdict::NotEq));
        let rule = rule.map_or("-", |(rule, ..)| &exercise.program.rule(rule).name);
        let term = tutor.term(&state);
        format!("{} {rule} {}", verdict.name(), tutor.print(term, Notation::Text).unwrap())
    }

    #[test]
    fn a_right_step_moves_the_state_and_a_wrong_one_does_not() {
        for (submitted, expected) in [
            ("(a^3 * a^4)^2", "Similar - (a^3 * a^4)^2"),
            ("(a^7)^2", "Expected Add (a^7)^2"),
            ("a^14", "Correct - a^14"),
            ("(a^12)^2", "Buggy Times (a^3 * a^4)^2"),
            ("a^24", "Buggy Times (a^3 * a^4)^2"),
            ("a^9", "NotEq - (a^3 * a^4)^2"),
        ] {
            assert_eq!(diagnosed("", submitted), expected);
        }
    }

    #[test]
    fn a_rule_that_the_strategy_does_not_offer_here_is_a_detour() {
        let strategy = "strategy t = Down <*> Add <*> Up <*> Dist";
        assert_eq!(diagnosed(strategy, "(a^3)^2 * (a^4)^2"), "Detour Dist (a^3)^2 * (a^4)^2");
    }
}
