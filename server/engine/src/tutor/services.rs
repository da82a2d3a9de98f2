//! The services that follow the strategy, and those that apply one rule.

use strat_syntax::ast::Difficulty;
use strat_term::{Halt, Run};

use super::Tutor;
use crate::machine::Trace;
use crate::rewrite::Environment;
use crate::{Callee, Error, State, Step, Term};

#[derive(Debug, Clone)]
pub struct Derivation {
    pub steps: Vec<Step>,
    /// The state after the last step.
    pub state: State,
    /// The way to the end of the strategy, unless it is stuck.
    pub(crate) finish: Option<Trace>,
}

/// What the functions of `ready` or `suitable` say of a term.
#[derive(Debug, Clone)]
pub struct Conditions {
    pub hold: bool,
    /// Those that fail. One that could not decide is not among them.
    pub unmet: Vec<Callee>,
}

impl Derivation {
    pub fn is_finished(&self) -> bool {
        self.finish.is_some()
    }
}

impl Tutor<'_> {
    pub fn all_firsts(&mut self, state: &State) -> Result<Vec<Step>, Error> {
        self.guarded(|tutor| tutor.machine.all_firsts(state))
    }

    pub fn one_first(&mut self, state: &State) -> Result<Option<Step>, Error> {
        self.guarded(|tutor| tutor.machine.one_first(state))
    }

    pub fn can_finish(&mut self, state: &State) -> Result<bool, Error> {
        self.guarded(|tutor| Ok(tutor.machine.finish(state)?.is_some()))
    }

    /// The terms of all complete runs.
    pub fn finals(&mut self, state: &State) -> Result<Vec<Term>, Error> {
        self.guarded(|tutor| tutor.machine.finals(state))
    }

    /// Takes the first step until there is none, and cuts back to the last state that can finish.
    pub fn derivation(&mut self, start: &State) -> Result<Derivation, Error> {
        self.guarded(|tutor| tutor.derive(start))
    }

    pub(super) fn derive(&mut self, start: &State) -> Run<Derivation> {
        let mut steps = self.walk(start)?;
        let state_after = |steps: &[Step]| steps.last().map_or(start, |last| &last.state).clone();
        for length in (0..=steps.len()).rev() {
            let state = match length {
                0 => self.machine.with_trailing_rules(start)?,
                _ => state_after(&steps[..length]),
            };
            if let finish @ Some(_) = self.machine.finish(&state)? {
                steps.truncate(length);
                return Ok(Derivation { steps, state, finish });
            }
        }
        Ok(Derivation { state: state_after(&steps), steps, finish: None })
    }

    /// Where minor rules alone lead, if that is another term and they end the strategy.
    pub fn tidied(&mut self, state: &State) -> Result<Option<State>, Error> {
        let end = self.guarded(|tutor| tutor.machine.with_trailing_rules(state))?;
        Ok((self.term(&end) != self.term(state)).then_some(end))
    }

    pub(super) fn walk(&mut self, start: &State) -> Run<Vec<Step>> {
        let mut steps: Vec<Step> = Vec::with_capacity(16);
        while let Some(step) =
            self.machine.one_first(steps.last().map_or(start, |last| &last.state))?
        {
            // Brent's test: any cycle comes round to the state at some power of two.
            let marker = steps.len().checked_ilog2().map(|power| &steps[(1 << power) - 1]);
            if marker.is_some_and(|marker| marker.state.positions() == step.state.positions()) {
                return Err(Halt::Cycle);
            }
            if steps.len() == self.machine.rewriter.meter.budget.steps {
                return Err(Halt::Steps);
            }
            steps.push(step);
        }
        Ok(steps)
    }

    /// The exercise's `ready`; without one, whether the state has no step and can finish.
    pub fn ready(&mut self, state: &State) -> Result<Conditions, Error> {
        self.guarded(|tutor| tutor.readiness(state))
    }

    pub(super) fn readiness(&mut self, state: &State) -> Run<Conditions> {
        if self.exercise.fields.ready.is_empty() {
            let hold =
                self.machine.one_first(state)?.is_none() && self.machine.finish(state)?.is_some();
            return Ok(Conditions { hold, unmet: Vec::new() });
        }
        let term = self.term(state);
        self.conditions(&self.exercise.fields.ready, term)
    }

    pub fn suitable(&mut self, state: &State) -> Result<Conditions, Error> {
        let term = self.term(state);
        self.guarded(|tutor| tutor.conditions(&tutor.exercise.fields.suitable, term))
    }

    pub(crate) fn conditions(&mut self, predicates: &[Callee], term: Term) -> Run<Conditions> {
        let mut conditions = Conditions { hold: true, unmet: Vec::new() };
        for &predicate in predicates {
            let holds = self.holds(predicate, &[term])?;
            conditions.hold &= holds == Some(true);
            conditions.unmet.extend((holds == Some(false)).then_some(predicate));
        }
        Ok(conditions)
    }

    /// Whether a function comes to `true`; `None` if it did not because something was undecided.
    pub(crate) fn holds(&mut self, predicate: Callee, arguments: &[Term]) -> Run<Option<bool>> {
        let rewriter = &mut self.machine.rewriter;
        rewriter.undecided = false;
        let holds =
            rewriter.call(predicate, arguments, Environment::default())? == Some(Term::TRUE);
        let is_undecided = std::mem::take(&mut rewriter.undecided);
        Ok((holds || !is_undecided).then_some(holds))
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

    /// The elements of the list that a function gives, if it has a value.
    pub fn list_of(
        &mut self,
        function: Callee,
        arguments: &[Term],
    ) -> Result<Option<Vec<Term>>, Error> {
        let list = self.guarded(|tutor| {
            tutor.machine.rewriter.call(function, arguments, Environment::default())
        })?;
        Ok(list.map(|list| self.terms().children(list).to_vec()))
    }

    /// A start term, the same for the same seed.
    pub fn generate(&mut self, difficulty: Difficulty, seed: u64) -> Result<Term, Error> {
        let generator = self.exercise.fields.generator.ok_or_else(|| self.missing("generator"))?;
        self.machine.pose(Term::NONE);
        let term =
            self.guarded(|tutor| tutor.machine.rewriter.generate(generator, difficulty, seed))?;
        term.ok_or_else(|| {
            Error::NothingGenerated(
                self.exercise.program.generators[generator.index()].name.to_string(),
            )
        })
    }

    pub(crate) fn missing(&self, field: &'static str) -> Error {
        Error::MissingField { exercise: self.exercise.name.to_string(), field }
    }
}
