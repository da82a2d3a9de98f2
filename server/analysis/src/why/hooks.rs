//! What the letters, the `notes`, the `shorthand` and the `stride` had to do with a diagnosis.

use strat_engine::{Diagnosis, Submission};
use strat_syntax::ast::{Stride, Verdict};

use super::{Said, Why};
use crate::counted;

impl Why<'_, '_> {
    /// How what was written became side work, or a whole line.
    pub(super) fn reading(&mut self, step: &Submission, actual: &Diagnosis) -> Said {
        let (site, fields) = (&self.compiled.site, &self.compiled.exercise.fields);
        let arguments = [self.tutor.term(&step.before), step.filled];
        if step.before.has_letters() && step.filled != step.written {
            let message =
                format!("with the noted letters, that is `{}`", self.written(step.filled)?);
            self.say(site.clone(), message);
        }
        if actual.is_note {
            self.say(site.clone(), "it is side work, so the current term stays".into());
            let notes = fields.notes.map(|notes| Ok((notes, self.tutor.call(notes, &arguments)?)));
            if let Some((notes, Ok(_))) = notes.transpose()? {
                self.further(|why| why.call(notes, &arguments))?;
            }
        } else if let Some(shorthand) = fields.shorthand.filter(|_| step.line != step.filled) {
            let name = self.compiled.exercise.program.callee_name(shorthand);
            let message =
                format!("`{name}` takes it for the whole line `{}`", self.shown(step.line)?);
            self.say(site.clone(), message);
        }
        Ok(())
    }

    pub(super) fn hook(&mut self, actual: &Diagnosis) -> Said {
        let message = match (actual.verdict, self.compiled.exercise.fields.stride, &actual.slip) {
            (Verdict::TooBig, Some(Stride { rules, is_strict: true }), _) => {
                format!(
                    "the stride is strict, and it takes more than {} to join the two lines",
                    counted(rules as usize, "rule")
                )
            }
            (Verdict::TooBig, Some(Stride { rules, .. }), _) => {
                format!(
                    "it is an answer or a later line of the derivation, and more than {} away",
                    counted(rules as usize, "rule")
                )
            }
            (Verdict::WrongRule, ..) => {
                "it is right, but the claimed rule leads from neither line to the other".into()
            }
            (_, _, Some(slip)) => {
                format!("one small change makes it right: `{}`", self.written(slip.mended)?)
            }
            _ => return Ok(()),
        };
        self.say(self.compiled.site.clone(), message);
        Ok(())
    }
}
