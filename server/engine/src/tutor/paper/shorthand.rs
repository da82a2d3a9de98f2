//! One written term: side work, or the whole line that it stands for.

use strat_notation::Part;
use strat_syntax::Operator;
use strat_term::Run;

use super::{Judged, Submission};
use crate::tutor::diagnose::{Assessment, Diagnosis, Slip, Standing};
use crate::{Builtin, Callee, Head, State, Term, Tutor};

/// The most lines that a shorthand may offer.
const MOST_LINES: usize = 64;
/// The work that a slip, or a statement about letters, may take to check.
const CHECKING: u64 = 2_000_000;

impl Tutor<'_> {
    /// `None` if it needs a shorthand, and there is none for it.
    pub(super) fn judge_written(&mut self, state: &State, part: Part) -> Run<Option<Judged>> {
        let written = self.terms_mut().with_variables_of(part.term, state.problem);
        let filled = self.filled(state, written)?;
        let judged = match self.judge_note(state, written)? {
            None => self.judge_lines(state, [written, filled], part)?,
            // The function may have given up on the question whether it is side work at all.
            Some(note) if note.standing() == Standing::Unknown => {
                Some(note.or_better(self.judge_lines(state, [written, filled], part)?))
            }
            note => note,
        };
        if filled != written && judged.as_ref().is_none_or(|it| it.standing() < Standing::Refused) {
            return Ok(self.judge_letters(state, [written, filled])?.or(judged));
        }
        Ok(judged)
    }

    fn judge_lines(
        &mut self,
        state: &State,
        [written, filled]: [Term; 2],
        part: Part,
    ) -> Run<Option<Judged>> {
        let mut lines = self.whole_lines(state, filled)?;
        lines.extend((lines.is_empty() && !part.needs_shorthand).then_some(filled));
        let mut best: Option<Judged> = None;
        for line in lines {
            let judged = Judged::new(state, [written, filled, line], self.assess(state, line)?);
            if judged.standing() == Standing::Accepted {
                return Ok(Some(judged));
            }
            best = Some(match best {
                Some(earlier) => earlier.or_better(Some(judged)),
                None => judged,
            });
        }
        Ok(best)
    }

    /// `None` if it is no side work.
    pub(super) fn judge_note(&mut self, state: &State, written: Term) -> Run<Option<Judged>> {
        let Some(notes) = self.exercise.fields.notes else { return Ok(None) };
        let (current, filled) = (self.term(state), self.filled(state, written)?);
        self.machine.rewriter.undecided = false;
        let is_right = match self.value_of(notes, &[current, filled])? {
            Some(Term::TRUE) => Some(true),
            _ if self.machine.rewriter.undecided => None,
            Some(_) => Some(false),
            None => return Ok(None),
        };
        self.machine.rewriter.undecided = false;
        let after = if is_right == Some(true) { self.noting(state, filled) } else { state.clone() };
        Ok(Some(Judged::note(&after, [written, filled], is_right).within(state)))
    }

    /// For what is no line, but speaks of noted letters: a new value for one, or a fact such as `D > 0`.
    fn judge_letters(
        &mut self,
        state: &State,
        [written, filled]: [Term; 2],
    ) -> Run<Option<Judged>> {
        let anew = match self.without_redefined(state, written) {
            Some(without) => self.judge_note(&without, written)?.map(|note| note.within(state)),
            None => None,
        };
        let is_fact = self.optional(CHECKING, |tutor| tutor.is_fact(filled))?;
        let is_closed = self.terms().variables(&[filled]).is_empty();
        let fact = is_fact.flatten().filter(|&holds| holds || is_closed);
        let fact = fact.map(|holds| Judged::note(state, [written, filled], Some(holds)));
        Ok(match anew {
            Some(anew) => Some(anew.or_better(fact)),
            None => fact,
        })
    }

    /// Whether a statement holds whatever its variables are. `x = sqrt(x)^2` does where it has a value.
    fn is_fact(&mut self, statement: Term) -> Run<Option<bool>> {
        let terms = self.terms();
        let (builtin, pair) = match (terms.head(statement), terms.children(statement)) {
            (Head::Operator(Operator::Equal), &[left, right]) => {
                (Builtin::SameValue, [left, right])
            }
            _ if terms.is_statement(statement) => (Builtin::SameSolutions, [statement, Term::TRUE]),
            _ => return Ok(None),
        };
        self.holds(Callee::Builtin(builtin), &pair)
    }

    /// What the `shorthand` gives.
    pub(crate) fn whole_lines(&mut self, state: &State, filled: Term) -> Run<Vec<Term>> {
        let Some(shorthand) = self.exercise.fields.shorthand else { return Ok(Vec::new()) };
        let current = self.term(state);
        let list = self.value_of(shorthand, &[current, filled])?;
        self.machine.rewriter.undecided = false;
        let list = list.filter(|&list| self.terms().head(list) == Head::List);
        Ok(list
            .iter()
            .flat_map(|&list| self.terms().children(list))
            .copied()
            .take(MOST_LINES)
            .collect())
    }

    pub(in crate::tutor) fn explained(&mut self, judged: Judged) -> Run<(Submission, Diagnosis)> {
        let is_accepted = judged.standing() == Standing::Accepted;
        let Judged { step, assessment, origin } = judged;
        let is_wrong = matches!(assessment, Assessment::Wrong(_));
        let mut diagnosis = self.conclude(&step.before, step.line, assessment)?;
        if let Some(slip) = diagnosis.slip.take_if(|_| is_wrong && step.line != step.written) {
            diagnosis.slip =
                self.optional(CHECKING, |tutor| tutor.as_written(&step, slip))?.flatten();
        }
        Ok((step, if is_accepted { diagnosis } else { Diagnosis { state: origin, ..diagnosis } }))
    }

    /// A slip in the whole line, moved to the largest part around it that the student wrote just once.
    fn as_written(&mut self, step: &Submission, slip: Slip) -> Run<Option<Slip>> {
        let places = self.cursors(step.written)?;
        for depth in 0..=slip.depth {
            let (way, rest) = slip.location.split_at(depth);
            let [old, new] =
                [step.line, slip.mended].map(|line| self.machine.cursor_at(line, way).focus);
            let [place] = Vec::from_iter(places.iter().filter(|place| place.focus == old))[..]
            else {
                continue;
            };
            let (mended, way) =
                (self.machine.term(place.with_focus(new)), self.machine.zipper.location(*place));
            let (current, filled) = (self.term(&step.before), self.filled(&step.before, mended)?);
            let lines = self.whole_lines(&step.before, filled)?;
            for &line in if lines.is_empty() { std::slice::from_ref(&filled) } else { &lines } {
                if self.is_equivalent(current, line)? {
                    let depth = way.len() + slip.depth - depth;
                    return Ok(Some(Slip {
                        location: [&way[..], rest].concat(),
                        mended,
                        depth,
                        ..slip
                    }));
                }
            }
        }
        Ok(None)
    }
}
