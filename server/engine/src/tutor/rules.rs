//! Applying rules whatever the strategy says.

use indexmap::IndexSet;
use smallvec::SmallVec;
use smol_str::SmolStr;
use strat_syntax::ast::RuleKind;
use strat_term::{Children, Run, STORAGE};

use super::Tutor;
use crate::machine::Cursor;
use crate::rewrite::{Application, Environment};
use crate::{Error, Head, RuleId, State, Step, Term};

/// The work that guessing a rule's arguments may take: this, and some for each part of the two terms.
/// A guess computes with what a student wrote, where `(x + 1)^150` would be multiplied out.
const GUESS: u64 = 200_000;
const GUESS_PER_PART: u64 = 1000;

/// A rule at a place, and the whole term that it gives.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rewrite {
    pub rule: RuleId,
    pub cursor: Cursor,
    pub term: Term,
    pub application: Application,
}

/// Where the arguments of a rule with parameters come from.
#[derive(Clone, Copy)]
pub(crate) enum Arguments<'a> {
    /// Those that the strategy passes anywhere.
    Usual,
    /// Those, and what its `guess` makes of this submitted term.
    Guessed(Term),
    /// Only the latter.
    OnlyGuessed(Term),
    Given(&'a [Term]),
}

impl Tutor<'_> {
    /// If the strategy did not allow the step, it starts again. Without `arguments`, a rule with
    /// parameters gets those of the strategy.
    pub fn apply(
        &mut self,
        state: &State,
        rule: RuleId,
        arguments: Option<&[Term]>,
        location: &[u32],
    ) -> Result<Step, Error> {
        let cursor = self.cursor_at(state, location)?;
        let step = self.guarded(|tutor| {
            let own = tutor.rewrites(
                state,
                rule,
                arguments.map_or(Arguments::Usual, Arguments::Given),
                cursor,
            )?;
            for step in tutor.machine.all_firsts(state)? {
                if step.rule == rule && tutor.location(&step) == location {
                    let passed = tutor.machine.rewriter.arguments_of(step.application)?;
                    if arguments.is_none_or(|given| *given == *passed) {
                        return Ok(Some(step));
                    }
                }
            }
            let Some(&Rewrite { term, application, .. }) = own.first() else { return Ok(None) };
            let state = tutor.machine.restarted(state, term)?;
            Ok(Some(Step { rule, application, state, cursor, ways: SmallVec::new() }))
        })?;
        let name = &self.exercise.program.rule(rule).name;
        step.ok_or_else(|| Error::NotApplicable {
            rule: name.to_string(),
            location: location.into(),
        })
    }

    /// A rule with parameters counts if it applies with arguments that the strategy passes.
    pub fn applicable(&mut self, state: &State, location: &[u32]) -> Result<Vec<RuleId>, Error> {
        let cursor = self.cursor_at(state, location)?;
        self.guarded(|tutor| {
            let mut rules = Vec::new();
            for &rule in tutor.exercise.major_rules() {
                rules.extend(
                    tutor.rewrites(state, rule, Arguments::Usual, cursor)?.first().map(|_| rule),
                );
            }
            Ok(rules)
        })
    }

    /// The parameters of the rule, and then its variables, with the values that they had.
    pub fn values(&mut self, application: Application) -> Result<Vec<(SmolStr, Term)>, Error> {
        self.guarded(|tutor| tutor.machine.rewriter.values(application))
    }

    fn cursor_at(&mut self, state: &State, location: &[u32]) -> Result<Cursor, Error> {
        let term = self.term(state);
        let cursor = self.machine.cursor_at(term, location);
        if cursor.focus == Term::NONE {
            Err(Error::BadLocation(location.into()))
        } else {
            Ok(cursor)
        }
    }

    /// What the rules give anywhere in the term, by rule and then by location.
    pub(crate) fn anywhere(
        &mut self,
        state: &State,
        rules: &[RuleId],
        arguments: Arguments,
    ) -> Run<Vec<Rewrite>> {
        let term = self.term(state);
        let cursors = self.cursors(term)?;
        let mut rewrites = Vec::new();
        for &rule in rules {
            for &cursor in &cursors {
                rewrites.extend(self.rewrites(state, rule, arguments, cursor)?);
            }
        }
        Ok(rewrites)
    }

    /// What a rule gives at `cursor`, in any environment of the state.
    pub(super) fn rewrites(
        &mut self,
        state: &State,
        rule: RuleId,
        arguments: Arguments,
        cursor: Cursor,
    ) -> Run<Vec<Rewrite>> {
        let (mut rewrites, focus, program) = (Vec::new(), cursor.focus, &self.exercise.program);
        self.machine.charge(state.walkers.len() as u64)?;
        if !self.machine.rewriter.may_apply(rule, focus) {
            return Ok(rewrites);
        }
        let mut environments: SmallVec<[_; 2]> =
            state.walkers.iter().map(|walker| walker.position.environment).collect();
        if environments.len() > 1 {
            environments = IndexSet::<_>::from_iter(environments).into_iter().collect();
        }
        for environment in environments {
            for (used, list) in self.candidates(rule, arguments, cursor, environment)? {
                let rewriter = &mut self.machine.rewriter;
                let results = match list {
                    Term::NONE => rewriter.apply(used, focus, environment)?,
                    _ => rewriter.apply_with(
                        program.rule(rule),
                        &Children::from_slice(rewriter.terms.children(list)),
                        focus,
                        environment,
                    )?,
                };
                for (result, _) in results {
                    let raw = cursor.with_focus(result);
                    let cleaned = self.machine.cleaned(raw)?;
                    let application =
                        Application { rule: used, arguments: list, focus, environment, result };
                    // The cleanup may undo the very mistake that a buggy rule makes.
                    let is_buggy = program.rule(rule).kind == RuleKind::Buggy;
                    for after in
                        [cleaned].into_iter().chain((is_buggy && raw != cleaned).then_some(raw))
                    {
                        let term = self.machine.term(after);
                        rewrites.push(Rewrite { rule, cursor, term, application });
                    }
                }
            }
        }
        Ok(rewrites)
    }

    /// The uses of a rule to try, each with the list of its arguments or else `Term::NONE`.
    pub(super) fn candidates(
        &mut self,
        id: RuleId,
        arguments: Arguments,
        cursor: Cursor,
        environment: Environment,
    ) -> Run<SmallVec<[(RuleId, Term); 1]>> {
        let (program, machine) = (&self.exercise.program, &mut self.machine);
        if program.rule(id).parameters.is_empty() && !matches!(arguments, Arguments::Given(_)) {
            return Ok([(id, Term::NONE)].into());
        }
        let mut candidates: SmallVec<_> = program.uses(id).map(|each| (each, Term::NONE)).collect();
        match arguments {
            Arguments::Guessed(submitted) | Arguments::OnlyGuessed(submitted) => {
                candidates.retain(|_| matches!(arguments, Arguments::Guessed(_)));
                let there = machine.cursor_at(submitted, &machine.zipper.location(cursor)).focus;
                let size = [there, cursor.focus].map(|term| u64::from(self.terms().size(term)));
                let guesses =
                    self.optional(GUESS + GUESS_PER_PART * (size[0] + size[1]), |tutor| {
                        tutor.machine.rewriter.guesses(
                            program.rule(id),
                            cursor.focus,
                            there,
                            environment,
                        )
                    })?;
                let lists =
                    guesses.iter().flatten().map(|it| self.terms_mut().make(Head::List, it));
                candidates.extend(lists.map(|list| (id, list)));
            }
            Arguments::Given(given) => {
                candidates = [(id, self.terms_mut().make(Head::List, given))].into()
            }
            Arguments::Usual => {}
        }
        Ok(candidates)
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
