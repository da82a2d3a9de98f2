//! What the hooks for judging a solution make of a right derivation.

use rustc_hash::FxHashSet;
use strat_syntax::ast::Verdict;
use strat_term::Run;

use super::Fault;
use super::probe::Probe;
use crate::{Error, State, Step, Term};

/// The most lines of a derivation to skip from, and the most changes of its answer.
const SKIPS: usize = 12;
const CHANGES: usize = 8;

impl Probe<'_> {
    /// Skips from each line of the hinted `path` to each later one.
    pub(super) fn try_lucky_mistakes(&mut self, first: &State, path: &[Step]) -> Run<()> {
        for taken in 0..path.len().min(SKIPS) {
            let state = path[..taken].last().map_or(first, |last| &last.state);
            for later in path[taken..].iter().skip(1).take(SKIPS) {
                let line = self.tutor.term(&later.state);
                if let Some((rule, ..)) = self.tutor.lucky_mistake(state, line)?
                    && self
                        .tutor
                        .diagnose(state, line)
                        .is_ok_and(|it| it.1.verdict == Verdict::Buggy)
                {
                    let steps = self.lines(&path[..taken]);
                    self.found(Fault::WrongBlame(rule), first.problem, steps, Some(line));
                }
            }
        }
        Ok(())
    }

    /// Writes each part of the answer in place of the last step, as it is and with something changed.
    pub(super) fn try_shorthand(&mut self, first: &State, path: &[Step]) -> Result<(), Error> {
        let (Some(_), Some((last, earlier))) =
            (self.tutor.exercise.fields.shorthand, path.split_last())
        else {
            return Ok(());
        };
        let (state, answer) =
            (earlier.last().map_or(first, |step| &step.state), self.tutor.term(&last.state));
        let (changes, mut tried) =
            (self.afresh(|probe| probe.changed(answer)).unwrap_or_default(), FxHashSet::default());
        for (location, changed) in self.some_of(changes, CHANGES) {
            if self.afresh(|probe| probe.equivalent(answer, changed)) != Some(Some(false)) {
                continue;
            }
            for depth in 0..=location.len() {
                let [right, wrong] = [answer, changed]
                    .map(|term| self.tutor.machine.cursor_at(term, &location[..depth]).focus);
                let is_shorthand =
                    |probe: &mut Self| Ok(!probe.tutor.whole_lines(state, wrong)?.is_empty());
                if tried.insert(wrong)
                    && self.afresh(is_shorthand) == Some(true)
                    && self.finishes(state, right)?
                    && self.finishes(state, wrong)?
                {
                    let steps = self.lines(earlier);
                    self.found(Fault::LaxShorthand, first.problem, steps, Some(wrong));
                }
            }
        }
        Ok(())
    }

    fn finishes(&mut self, state: &State, written: Term) -> Result<bool, Error> {
        let was_brief = std::mem::replace(&mut self.tutor.is_brief, true);
        let diagnosed = self.tutor.diagnose(state, written);
        self.tutor.is_brief = was_brief;
        let diagnosis = diagnosed?.1;
        let is_step =
            matches!(diagnosis.verdict, Verdict::Expected | Verdict::Detour | Verdict::Correct);
        Ok(is_step && self.tutor.ready(&diagnosis.state)?.hold)
    }
}
