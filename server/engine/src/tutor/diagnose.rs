//! What a student's step was.

use strat_syntax::ast::Verdict;

use super::Tutor;
use crate::budget::{Run, STORAGE};
use crate::machine::Cursor;
use crate::{Callee, Error, Location, RuleId, State, Term};

#[derive(Debug, Clone)]
pub struct Diagnosis {
    pub verdict: Verdict,
    /// The rule that explains the step, and where it applied.
    pub rule: Option<(RuleId, Location)>,
    pub state: State,
}

/// A rule, where it applies, and the whole term that it gives.
type Rewrite = (RuleId, Cursor, Term);

impl Tutor<'_> {
    pub fn diagnose(&mut self, state: &State, submitted: Term) -> Result<Diagnosis, Error> {
        let equivalence =
            self.exercise.fields.equivalence.ok_or_else(|| self.missing("equivalence"))?;
        self.guarded(|tutor| {
            let current = tutor.term(state);
            let is_equivalent = tutor.holds(equivalence, &[current, submitted])?;
            if is_equivalent != Some(false)
                && let Some(diagnosis) = tutor.recognise(state, submitted)?
            {
                return Ok(diagnosis);
            }
            if is_equivalent == Some(true) {
                return Ok(Diagnosis {
                    verdict: Verdict::Correct,
                    rule: None,
                    state: tutor.machine.start_with(submitted, state.problem)?,
                });
            }
            // A buggy rule can give a right result, so none is blamed for a step that may be right.
            let rule = if is_equivalent.is_some() {
                tutor.blame(state, submitted, equivalence)?
            } else {
                None
            };
            let verdict = match (is_equivalent, &rule) {
                (None, _) => Verdict::Unknown,
                (_, Some(_)) => Verdict::Buggy,
                (_, None) => Verdict::NotEq,
            };
            Ok(Diagnosis { verdict, rule, state: state.clone() })
        })
    }

    /// The exercise's `similarity`; without one, identity.
    pub fn similar(&mut self, left: Term, right: Term) -> Result<bool, Error> {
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
            return Ok(Some(Diagnosis {
                verdict: Verdict::Similar,
                rule: None,
                state: state.clone(),
            }));
        }
        let mut expected = Vec::new();
        for step in self.machine.all_firsts(state)? {
            let term = self.term(&step.state);
            if self.is_similar(term, submitted)? {
                expected.push(step);
            }
        }
        if let Some(first) = expected.first() {
            let rule = Some((first.rule, self.location(first)));
            let state =
                State::of(expected.into_iter().flat_map(|step| step.state.walkers), state.problem);
            return Ok(Some(Diagnosis { verdict: Verdict::Expected, rule, state }));
        }
        let detours = self.anywhere(state, self.exercise.major_rules())?;
        let Some(rule) =
            self.first_that(&detours, |tutor, term| tutor.is_similar(term, submitted))?
        else {
            return Ok(None);
        };
        Ok(Some(Diagnosis {
            verdict: Verdict::Detour,
            rule: Some(rule),
            state: self.machine.start_with(submitted, state.problem)?,
        }))
    }

    /// The buggy rule that gives a similar term or, failing that, an equivalent one.
    fn blame(
        &mut self,
        state: &State,
        submitted: Term,
        equivalence: Callee,
    ) -> Run<Option<(RuleId, Location)>> {
        let mut buggy = self.exercise.fields.buggy.clone();
        buggy.sort_by_key(|rule| self.exercise.plan.ranks[rule.index()]);
        let mistakes = self.anywhere(state, &buggy)?;
        if let found @ Some(_) =
            self.first_that(&mistakes, |tutor, term| tutor.is_similar(term, submitted))?
        {
            return Ok(found);
        }
        self.first_that(&mistakes, |tutor, term| {
            Ok(tutor.holds(equivalence, &[term, submitted])? == Some(true))
        })
    }

    fn first_that(
        &mut self,
        rewrites: &[Rewrite],
        fits: impl Fn(&mut Self, Term) -> Run<bool>,
    ) -> Run<Option<(RuleId, Location)>> {
        for &(rule, cursor, term) in rewrites {
            if fits(self, term)? {
                return Ok(Some((rule, self.machine.zipper.location(cursor))));
            }
        }
        Ok(None)
    }

    /// What the rules give anywhere in the term, by rule and then by location.
    pub(crate) fn anywhere(&mut self, state: &State, rules: &[RuleId]) -> Run<Vec<Rewrite>> {
        let term = self.term(state);
        let cursors = self.cursors(term)?;
        let mut rewrites = Vec::new();
        for &rule in rules {
            for &cursor in &cursors {
                rewrites.extend(
                    self.rewrites(state, rule, cursor)?
                        .into_iter()
                        .map(|term| (rule, cursor, term)),
                );
            }
        }
        Ok(rewrites)
    }

    /// Every focus in `term`, in the order of locations.
    pub(crate) fn cursors(&mut self, term: Term) -> Run<Vec<Cursor>> {
        let machine = &mut self.machine;
        let (mut cursors, mut pending) = (Vec::new(), vec![Cursor::root(term)]);
        while let Some(cursor) = pending.pop() {
            machine.charge(STORAGE)?;
            let terms = &machine.rewriter.terms;
            let children = (0..terms.children(cursor.focus).len() as u32).rev();
            pending.extend(children.map(|index| machine.zipper.child(terms, cursor, index)));
            cursors.push(cursor);
        }
        Ok(cursors)
    }
}
