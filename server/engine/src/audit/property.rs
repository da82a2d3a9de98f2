//! Holding an exercise to one property on one term, as a sample with `is` does.

use strat_syntax::ast::{Expr, Property};

use super::Report;
use super::probe::Probe;
use crate::{Budget, Cancel, Error, Exercise};

/// Past this many states the paths are left for random walks.
const MOST_STATES: usize = 500;

/// The report has only the faults that refute `property`. It takes no seed, and so tries more.
pub fn examine(
    exercise: &Exercise,
    start: &Expr,
    property: Property,
    budget: Budget,
    cancel: &Cancel,
) -> Result<Report, Error> {
    let mut probe = Probe::new(exercise, budget, cancel, 0);
    probe.is_thorough = true;
    let term = probe.tutor.read(start)?;
    if property == Property::Sound {
        exercise.fields.equivalence.ok_or_else(|| probe.tutor.missing("equivalence"))?;
        for rule in exercise.all_rules() {
            probe.afresh(|probe| probe.try_rule_on(rule, term));
        }
    }
    probe.afresh(|probe| probe.try_relations(term, term));
    if probe.afresh(|probe| probe.is_suitable(term)) != Some(false) {
        probe.test_term(term, MOST_STATES, true, None);
    }
    let mut report = std::mem::take(&mut probe.report);
    for (fault, example) in std::mem::take(&mut report.faults) {
        match fault.refutes() == Some(property) {
            true if probe.confirms(fault, &example) => report.add_fault(fault, example),
            true => report.undecided.push(example.start),
            false => {}
        }
    }
    if cancel.is_cancelled() { Err(Error::Cancelled) } else { Ok(report) }
}
