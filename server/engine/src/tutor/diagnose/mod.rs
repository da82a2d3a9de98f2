//! What a student's step was.

mod leap;

use strat_syntax::ast::Verdict;

use super::Tutor;
use super::rules::{Arguments, Rewrite};
use crate::budget::Run;
use crate::rewrite::{Application, Environment};
use crate::{Callee, Error, Location, RuleId, State, Term, Witness};

#[derive(Debug, Clone)]
pub struct Diagnosis {
    pub verdict: Verdict,
    /// The rule that explains the step, and where it applied.
    pub rule: Option<(RuleId, Location, Application)>,
    /// For `Correct`: two or three steps of the strategy that lead there.
    pub rules: Vec<RuleId>,
    /// For `NotEq`: a buggy rule that leads there after a step of the strategy.
    pub suspect: Option<RuleId>,
    /// For `NotEq` and `Buggy`: where the current term and the submitted one differ.
    pub witness: Option<Witness>,
    pub state: State,
}

impl Diagnosis {
    fn new(verdict: Verdict, rule: Option<(RuleId, Location, Application)>, state: State) -> Self {
        Self { verdict, rule, rules: Vec::new(), suspect: None, witness: None, state }
    }
}

/// What is known of a step before any buggy rule is tried.
pub(super) enum Assessment {
    Accepted(Diagnosis),
    Wrong(Callee, Option<Witness>),
    Undecided,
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
            let submitted =
                tutor.machine.rewriter.terms.with_variables_of(submitted, state.problem);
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
                let submitted =
                    tutor.machine.rewriter.terms.with_variables_of(submitted, state.problem);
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
        let value =
            rewriter.call(equivalence, [current, submitted][..].into(), Environment::default())?;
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
            None => rewriter
                .call(equivalence, [current; 2][..].into(), Environment::default())?
                .map(|_| false),
        };
        Ok((is_equivalent, witness))
    }

    /// `Buggy` or `NotEq`.
    fn mistake(&mut self, state: &State, submitted: Term, equivalence: Callee) -> Run<Diagnosis> {
        let unexplained = Diagnosis::new(Verdict::NotEq, None, state.clone());
        // All terms without a value are equivalent, so any rule that makes one would fit.
        if self.exercise.fields.buggy.is_empty()
            || self.machine.rewriter.has_void_part(submitted)?
        {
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
        let right = self.machine.rewriter.terms.with_variables_of(right, left);
        self.guarded(|tutor| tutor.is_similar(left, right))
    }

    pub(crate) fn is_similar(&mut self, left: Term, right: Term) -> Run<bool> {
        match self.exercise.fields.similarity {
            Some(similarity) => Ok(self.holds(similarity, &[left, right])? == Some(true)),
            None => Ok(left == right),
        }
    }

    /// `Similar`, `Expected` or `Detour`.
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
        let detours =
            self.anywhere(state, self.exercise.major_rules(), Arguments::Guessed(submitted))?;
        let Some(rule) =
            self.first_that(&detours, |tutor, term| tutor.is_similar(term, submitted))?
        else {
            return Ok(None);
        };
        let state = self.machine.start_with(submitted, state.problem)?;
        Ok(Some(Diagnosis::new(Verdict::Detour, Some(rule), state)))
    }

    /// The buggy rule that gives a similar term or, failing that, an equivalent one.
    fn blame(
        &mut self,
        state: &State,
        submitted: Term,
        equivalence: Callee,
    ) -> Run<Option<(RuleId, Location, Application)>> {
        let mistakes = self.mistakes(state, submitted)?;
        if let found @ Some(_) =
            self.first_that(&mistakes, |tutor, term| tutor.is_similar(term, submitted))?
        {
            return Ok(found);
        }
        self.first_that(&mistakes, |tutor, term| {
            Ok(tutor.holds(equivalence, &[term, submitted])? == Some(true))
        })
    }

    /// What the buggy rules make of the term, in rule order.
    fn mistakes(&mut self, state: &State, submitted: Term) -> Run<Vec<Rewrite>> {
        let mut buggy = self.exercise.fields.buggy.clone();
        buggy.sort_by_key(|rule| self.exercise.plan.ranks[rule.index()]);
        self.anywhere(state, &buggy, Arguments::Guessed(submitted))
    }

    fn first_that(
        &mut self,
        rewrites: &[Rewrite],
        fits: impl Fn(&mut Self, Term) -> Run<bool>,
    ) -> Run<Option<(RuleId, Location, Application)>> {
        for &Rewrite { rule, cursor, term, application } in rewrites {
            if fits(self, term)? {
                return Ok(Some((rule, self.machine.zipper.location(cursor), application)));
            }
        }
        Ok(None)
    }
}
