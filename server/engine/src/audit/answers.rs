//! What the exercise makes of an answer that is written otherwise, or is wrong.

use dashu_ratio::RBig;
use strat_term::Run;

use super::Fault;
use super::probe::Probe;
use crate::{Head, Location, Step, Term};

impl Probe<'_> {
    /// `path` leads from `start` to `answer`.
    pub(super) fn try_answer(&mut self, start: Term, path: &[Step], answer: Term) -> Run<()> {
        self.tutor.machine.pose(start);
        let ready = &self.tutor.exercise.fields.ready;
        for other in self.reordered(answer, 6)? {
            if self.tutor.is_similar(answer, other)?
                && !self.tutor.conditions(ready, other)?.unmet.is_empty()
            {
                let steps = self.lines(path);
                self.found(Fault::StrictReady, start, steps, Some(other));
            }
        }
        let changed = self.changed(answer)?;
        for &(_, other) in &changed {
            if self.equivalent(answer, other)? != Some(true) {
                self.report.has_refused_a_change = true;
                return Ok(());
            }
        }
        if let Some(&(_, other)) = changed.first() {
            let steps = self.lines(path);
            self.found(Fault::LaxEquivalence, start, steps, Some(other));
        }
        Ok(())
    }

    /// `term` with one number or one variable changed, in each way, and the place of that.
    pub(super) fn changed(&mut self, term: Term) -> Run<Vec<(Location, Term)>> {
        let (fresh, mut all) = (self.tutor.terms_mut().fresh_variable(term), Vec::new());
        for cursor in self.tutor.cursors(term)? {
            let terms = self.tutor.terms_mut();
            let others = match terms.literal(cursor.focus).cloned() {
                Some(number) => {
                    vec![terms.number(&number + RBig::ONE), terms.number(-number - RBig::ONE)]
                }
                None => Vec::from_iter(
                    matches!(terms.head(cursor.focus), Head::Variable(_)).then_some(fresh),
                ),
            };
            let (location, machine) =
                (self.tutor.machine.zipper.location(cursor), &mut self.tutor.machine);
            all.extend(
                others
                    .into_iter()
                    .map(|other| (location.clone(), machine.term(cursor.with_focus(other)))),
            );
        }
        Ok(all)
    }
}
