//! A line with side work beside it: `5 = 2(x - 1), x ≠ 1`. All of it must be right.

use strat_notation::Part;
use strat_syntax::Operator;
use strat_term::Run;

use super::{Judged, plain};
use crate::tutor::diagnose::{Assessment, Standing};
use crate::{State, Term, Tutor};

const MOST_PARTS: usize = 8;

impl Tutor<'_> {
    /// A term of the exercise: as a whole or, failing that, as side work and a line that `&&` joins, or
    /// as a chain after a value.
    pub(in crate::tutor) fn judge_term(
        &mut self,
        state: &State,
        term: Term,
        is_value: bool,
    ) -> Run<Judged> {
        let whole = match self.judge_written(state, plain(term))? {
            Some(whole) => whole,
            None => Judged::note(state, [term; 2], None),
        };
        if whole.standing() >= Standing::Refused || whole.is_note() {
            return Ok(whole);
        }
        let in_pieces = if is_value && self.terms().head(term) == Operator::Equal.into() {
            self.judge_chain(state, plain(term), true)?
        } else {
            self.judge_conjuncts(state, plain(term), is_value)?
        };
        Ok(in_pieces.unwrap_or(whole))
    }

    /// The parts of a loose reading. `None` if they make no sense in this exercise.
    pub(in crate::tutor) fn judge_parts(
        &mut self,
        state: &State,
        parts: &[Part],
        is_value: bool,
    ) -> Run<Option<Judged>> {
        let &[only] = parts else { return self.judge_beside(state, parts, is_value, false) };
        let whole = self.judge_chain(state, only, is_value)?;
        if whole.as_ref().is_some_and(|it| it.standing() >= Standing::Refused || it.is_note()) {
            return Ok(whole);
        }
        Ok(self.judge_conjuncts(state, only, is_value)?.or(whole))
    }

    fn judge_conjuncts(
        &mut self,
        state: &State,
        whole: Part,
        is_value: bool,
    ) -> Run<Option<Judged>> {
        let conjuncts = self.terms().operands(Operator::And, whole.term);
        if conjuncts.len() == 1 {
            return Ok(None);
        }
        let parts = Vec::from_iter(conjuncts.into_iter().map(|term| Part { term, ..whole }));
        self.judge_beside(state, &parts, is_value, true)
    }

    /// With `are_conjuncts`, what is no side work is joined again. Else it must be one part.
    fn judge_beside(
        &mut self,
        origin: &State,
        parts: &[Part],
        is_value: bool,
        are_conjuncts: bool,
    ) -> Run<Option<Judged>> {
        if parts.len() > MOST_PARTS || self.exercise.fields.notes.is_none() {
            return Ok(None);
        }
        let (mut state, mut rest) = (origin.clone(), parts.to_vec());
        let (mut written, mut last) = (Vec::new(), None);
        // A letter may be explained after its use, so side work is sought until no more is found.
        while let Some((index, note)) = self.first_note(&state, &rest)? {
            let Some(after) = note.state().cloned() else { return Ok(Some(note.within(origin))) };
            written.push(note.step.written);
            rest.remove(index);
            (state, last) = (after, Some(note));
        }
        let Some(mut judged) = last.filter(|_| are_conjuncts || rest.len() <= 1) else {
            return Ok(None);
        };
        if let Some(&first) = rest.first() {
            let term = self.terms_mut().chain(Operator::And, rest.iter().map(|part| part.term));
            let Some(line) = self.judge_chain(&state, Part { term, ..first }, is_value)? else {
                return Ok(None);
            };
            written.insert(0, line.step.written);
            judged = line;
        }
        if matches!(judged.assessment, Assessment::Settled(_)) {
            judged.step.written = self.terms_mut().chain(Operator::And, written);
        }
        Ok(Some(judged.within(origin)))
    }

    /// A part that defines a letter goes first, as the others may need it.
    fn first_note(&mut self, state: &State, parts: &[Part]) -> Run<Option<(usize, Judged)>> {
        let mut first = None;
        for (index, &part) in parts.iter().enumerate() {
            match self.judge_chain(state, part, false)?.filter(Judged::is_note) {
                Some(note) if note.state().is_some_and(|after| after.letters != state.letters) => {
                    return Ok(Some((index, note)));
                }
                note => first = first.or(note.map(|note| (index, note))),
            }
        }
        Ok(first)
    }
}
