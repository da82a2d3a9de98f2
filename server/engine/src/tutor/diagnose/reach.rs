//! Breadth-first searches for the lines that a few rules lead to.

use rustc_hash::FxHashSet;
use strat_term::Run;

use super::{Arguments, Rewrite, Tutor};
use crate::{RuleId, State, Term};

/// Hears of each new line, and says whether to stop.
type Visitor<'a, 'e> = &'a mut dyn FnMut(&mut Tutor<'e>, Term) -> Run<bool>;

/// The lines that the major rules lead to, whatever the strategy says.
pub(super) struct Reach {
    /// By the number of rules that it takes.
    pub levels: Vec<Vec<Term>>,
    seen: FxHashSet<Term>,
    origin: State,
    /// What parameters are guessed from.
    goal: Term,
    /// If there may be only one guess on a way: the lines that have had theirs.
    guessed: Option<FxHashSet<Term>>,
}

impl Reach {
    pub(super) fn new(tutor: &mut Tutor, origin: &State, goal: Term) -> Self {
        let line = tutor.term(origin);
        Self {
            levels: vec![vec![line]],
            seen: FxHashSet::from_iter([line]),
            origin: origin.clone(),
            goal,
            guessed: None,
        }
    }

    /// Two guesses, such as a factor and then a summand, can turn a side into anything at all.
    pub(super) fn with_one_guess(self) -> Self {
        Self { guessed: Some(FxHashSet::default()), ..self }
    }

    /// Adds a level. Says whether `visit` stopped it, after which it is of no further use.
    pub(super) fn deepen<'e>(
        &mut self,
        tutor: &mut Tutor<'e>,
        visit: Visitor<'_, 'e>,
    ) -> Run<bool> {
        let mut next = Vec::new();
        for &line in self.levels.last().into_iter().flatten() {
            let state = match self.levels.len() {
                1 => self.origin.clone(),
                _ => tutor.machine.restarted(&self.origin, line)?,
            };
            let has_guessed = self.guessed.as_ref().is_some_and(|lines| lines.contains(&line));
            let arguments =
                if has_guessed { Arguments::Usual } else { Arguments::Guessed(self.goal) };
            for Rewrite { term, application, .. } in
                tutor.anywhere(&state, tutor.exercise.major_rules(), arguments)?
            {
                if self.seen.insert(term) {
                    if visit(tutor, term)? {
                        return Ok(true);
                    }
                    if let Some(lines) = &mut self.guessed {
                        lines.extend(
                            (has_guessed || application.arguments != Term::NONE).then_some(term),
                        );
                    }
                    next.push(term);
                }
            }
        }
        self.levels.push(next);
        Ok(false)
    }

    fn is_exhausted(&self) -> bool {
        self.levels.last().is_none_or(Vec::is_empty)
    }
}

impl<'e> Tutor<'e> {
    /// The fewest steps of the strategy that lead to a term like `goal`.
    pub(super) fn steps_to(
        &mut self,
        state: &State,
        goal: Term,
        most: u32,
    ) -> Run<Option<Vec<RuleId>>> {
        self.steps_until(state, most, &mut |tutor, term| tutor.is_similar(term, goal))
    }

    /// The fewest steps of the strategy that lead to a line at which `visit` stops.
    pub(super) fn steps_until(
        &mut self,
        state: &State,
        most: u32,
        visit: Visitor<'_, 'e>,
    ) -> Run<Option<Vec<RuleId>>> {
        let (mut reached, mut seen) = (vec![(state.clone(), Vec::new())], FxHashSet::default());
        for _ in 0..most {
            for (state, rules) in std::mem::take(&mut reached) {
                for step in self.machine.all_firsts(&state)? {
                    let (term, rules) =
                        (self.term(&step.state), [&rules[..], &[step.rule]].concat());
                    if visit(self, term)? {
                        return Ok(Some(rules));
                    }
                    reached
                        .extend(seen.insert(step.state.positions()).then_some((step.state, rules)));
                }
            }
            if reached.is_empty() {
                break;
            }
        }
        Ok(None)
    }

    /// Whether the rules lead to a term like `goal`, whatever the strategy says.
    pub(super) fn rules_reach(&mut self, state: &State, goal: Term, most: u32) -> Run<bool> {
        let mut reach = Reach::new(self, state, goal);
        while reach.levels.len() <= most as usize && !reach.is_exhausted() {
            if reach.deepen(self, &mut |tutor, term| tutor.is_similar(term, goal))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether rules that are applied to either line make the two similar: a bidirectional search.
    pub(super) fn rules_join(&mut self, [from, to]: [&State; 2], most: u32) -> Run<bool> {
        let lines = [from, to].map(|state| self.term(state));
        let mut ends = [Reach::new(self, from, lines[1]), Reach::new(self, to, lines[0])];
        for depth in 1..=most as usize {
            for side in 0..2 {
                let [own, other] = &mut ends;
                let (own, other) = if side == 0 { (own, &*other) } else { (other, &*own) };
                let within_reach = other.levels.iter().take(most as usize - depth + 1).flatten();
                let meets = &mut |tutor: &mut Self, term| {
                    for &line in within_reach.clone() {
                        tutor.machine.charge(1)?;
                        let [left, right] = if side == 0 { [term, line] } else { [line, term] };
                        if tutor.is_similar(left, right)? {
                            return Ok(true);
                        }
                    }
                    Ok(false)
                };
                if own.deepen(self, meets)? {
                    return Ok(true);
                }
            }
            if ends.iter().all(Reach::is_exhausted) {
                break;
            }
        }
        Ok(false)
    }
}
