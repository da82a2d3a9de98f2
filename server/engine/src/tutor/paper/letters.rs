//! The letters to which side work has given a value.

use strat_syntax::Operator;
use strat_term::{Halt, MAX_TERM_SIZE, Run, STORAGE};

use crate::{Head, State, Term, Tutor};

/// Bounds a state's string. A student who notes more has the oldest forgotten.
const MOST_LETTERS: usize = 26;
const LARGEST_VALUE: u32 = 500;

impl Tutor<'_> {
    pub(in crate::tutor) fn letters(&self, state: &State) -> Vec<(Term, Term)> {
        let list = Some(state.letters).filter(|&list| list != Term::NONE);
        let equations = list.map_or(&[][..], |list| self.terms().children(list));
        equations.iter().filter_map(|&equation| self.definition(equation)).collect()
    }

    /// The letter and the value of `u = x^2`.
    fn definition(&self, term: Term) -> Option<(Term, Term)> {
        let terms = self.terms();
        match (terms.head(term), terms.children(term)) {
            (Head::Operator(Operator::Equal), &[letter, value])
                if matches!(terms.head(letter), Head::Variable(_)) =>
            {
                Some((letter, value))
            }
            _ => None,
        }
    }

    pub(super) fn filled(&mut self, state: &State, written: Term) -> Run<Term> {
        let letters = self.letters(state);
        if letters.is_empty() {
            return Ok(written);
        }
        let filled = self.terms_mut().substituted(written, &letters);
        let size = self.terms().size(filled);
        self.machine.charge(u64::from(size) * STORAGE)?;
        if size > MAX_TERM_SIZE { Err(Halt::TermSize) } else { Ok(filled) }
    }

    /// `state` without the letters to which `written` gives a value, if there are any.
    pub(super) fn without_redefined(&mut self, state: &State, written: Term) -> Option<State> {
        let parts = self.terms().operands(Operator::And, written);
        let defined =
            Vec::from_iter(parts.into_iter().filter_map(|part| Some(self.definition(part)?.0)));
        let (dropped, kept): (Vec<_>, Vec<_>) =
            self.letters(state).into_iter().partition(|(letter, _)| defined.contains(letter));
        (!dropped.is_empty()).then(|| self.with_letters(state, &kept))
    }

    /// `state` after a right note. A value must be in terms of the problem, so `D = b^2 - 4ac` is none
    /// until `a`, `b` and `c` have theirs.
    pub(super) fn noting(&mut self, state: &State, note: Term) -> State {
        let (mut letters, current) = (self.letters(state), self.term(state));
        let known = self.terms().variables(&[state.problem, current]);
        for part in self.terms().operands(Operator::And, note) {
            let turned = match *self.terms().children(part) {
                [left, right] => {
                    let head = self.terms().head(part);
                    Some(self.terms_mut().make(head, &[right, left]))
                }
                _ => None,
            };
            for (letter, value) in
                [Some(part), turned].map(|way| self.definition(way?)).into_iter().flatten()
            {
                let value = self.terms_mut().substituted(value, &letters);
                let is_new = !known.contains(&letter) && letters.iter().all(|old| old.0 != letter);
                let is_plain = self.terms().variables(&[value]).iter().all(|it| known.contains(it));
                letters.extend(
                    (is_new && is_plain && self.terms().size(value) <= LARGEST_VALUE)
                        .then_some((letter, value)),
                );
            }
        }
        self.with_letters(state, &letters[letters.len().saturating_sub(MOST_LETTERS)..])
    }

    fn with_letters(&mut self, state: &State, letters: &[(Term, Term)]) -> State {
        let terms = self.terms_mut();
        let equation = |&(letter, value): &_| terms.operate(Operator::Equal, &[letter, value]);
        let equations = Vec::from_iter(letters.iter().map(equation));
        let letters =
            if equations.is_empty() { Term::NONE } else { terms.make(Head::List, &equations) };
        State { letters, ..state.clone() }
    }
}
