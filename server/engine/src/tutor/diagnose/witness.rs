//! A witness must speak of the student's two lines, and not of what the equivalence made of them.

use strat_term::Run;

use super::{Tutor, Witnessed};
use crate::{Builtin, Callee, Term, Witness};

/// The work that trying a point on the lines may take.
const TRYING: u64 = 2_000_000;

impl Tutor<'_> {
    pub(super) fn witness_for(
        &mut self,
        lines: [Term; 2],
        witnessed: Witnessed,
    ) -> Run<Option<Witness>> {
        let Some((pair, witness)) = witnessed else { return Ok(None) };
        let own = self.optional(TRYING, |tutor| {
            let mut values = [None; 2];
            for (value, line) in values.iter_mut().zip(lines) {
                let meant = match tutor.exercise.fields.witness {
                    Some(meaning) => tutor.value_of(meaning, &[line])?,
                    None => Some(line),
                };
                let Some(meant) = meant else { return Ok(None) };
                *value = match pair.iter().position(|&compared| compared == meant) {
                    Some(side) => witness.values[side],
                    None => match tutor.truth_at(meant, &witness.at)? {
                        Some(truth) => Some(Term::of(truth)),
                        None => return Ok(None),
                    },
                };
            }
            let [before, after] = values.map(|value| value.unwrap_or(Term::FALSE));
            Ok((before != after).then_some(values))
        })?;
        Ok(own.flatten().map(|values| Witness { values, ..witness }))
    }

    /// The truth of a statement at a point that gives all its variables a value.
    fn truth_at(&mut self, statement: Term, point: &[(Term, Term)]) -> Run<Option<bool>> {
        let terms = self.terms_mut();
        let there = terms.substituted(statement, point);
        if !terms.is_statement(statement) || !terms.variables(&[there]).is_empty() {
            return Ok(None);
        }
        self.holds(Callee::Builtin(Builtin::SameSolutions), &[there, Term::TRUE])
    }
}
