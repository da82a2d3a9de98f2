//! Following the paths that a student may take.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use strat_term::{Halt, Run};

use super::Fault;
use super::probe::Probe;
use crate::machine::Stack;
use crate::rewrite::Environment;
use crate::tutor::{Arguments, Rewrite};
use crate::{Location, State, Step, Term};

const RANDOM_WALKS: usize = 4;
/// A walk is given up after this many steps, or when its term has gained twice as many parts.
pub(super) const WALK_LENGTH: usize = 250;
/// To confirm growth, a walk goes on for as long as it can, but it is judged after this many steps.
const LONG_WALK: usize = 3 * WALK_LENGTH;

/// The same for all states that will behave alike.
type Key = (Term, Vec<(Location, Environment, Stack)>);

struct Visit {
    /// The state that it was first reached from, and the step that did so.
    arrival: Option<(usize, Step)>,
    onward: Vec<(usize, Step)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Policy {
    Random,
    /// The step with the heaviest term, which finds growth that chance would miss.
    Heaviest,
}

fn path_to(visits: &IndexMap<Key, Visit, FxBuildHasher>, index: usize) -> Vec<Step> {
    let arrivals = std::iter::successors(visits[index].arrival.as_ref(), |(from, _)| {
        visits[*from].arrival.as_ref()
    });
    let mut path: Vec<_> = arrivals.map(|(_, step)| step.clone()).collect();
    path.reverse();
    path
}

impl Probe<'_> {
    /// Follows all paths, shortest first, or takes walks past `most` states. `false` if undecided.
    pub(super) fn explore(&mut self, start: Term, most: usize, must_start: bool) -> Run<bool> {
        let first = self.tutor.machine.start(start)?;
        let mut visits =
            IndexMap::from_iter([(self.key(&first), Visit { arrival: None, onward: Vec::new() })]);
        let mut next = 0;
        while next < visits.len() && visits.len() <= most {
            let path = path_to(&visits, next);
            if path.len() > WALK_LENGTH
                || self.has_outgrown(
                    visits.get_index(next).map_or(start, |(key, _)| key.0),
                    start,
                    WALK_LENGTH,
                )
            {
                break;
            }
            for step in self.visit(
                start,
                path.last().map_or(&first, |last| &last.state),
                &path,
                must_start,
            )? {
                let entry = visits.entry(self.key(&step.state));
                let target = entry.index();
                entry.or_insert_with(|| Visit {
                    arrival: Some((next, step.clone())),
                    onward: Vec::new(),
                });
                visits[next].onward.push((target, step));
            }
            next += 1;
        }
        if let Some(path) = shortest_cycle(&visits) {
            self.found_after(Fault::Cycle, start, &path);
        }
        if next == visits.len() {
            self.report.exhausted += 1;
            return Ok(true);
        }
        self.report.walked += 1;
        let mut all_ended = true;
        for policy in [Policy::Heaviest].into_iter().chain([Policy::Random; RANDOM_WALKS]) {
            if !self.report.faults.keys().any(|fault| matches!(fault, Fault::Cycle | Fault::Growth))
            {
                all_ended &= self.walk(start, policy, WALK_LENGTH)?;
            }
        }
        Ok(all_ended)
    }

    /// Whether the walk came to an end, or to a fault, within `length`.
    pub(super) fn walk(&mut self, start: Term, policy: Policy, length: usize) -> Run<bool> {
        let mut state = self.tutor.machine.start(start)?;
        let (mut path, mut weights, mut seen) =
            (Vec::new(), vec![self.weight(start)], FxHashSet::default());
        while path.len() < length {
            let term = self.tutor.term(&state);
            if self.has_outgrown(term, start, length.min(LONG_WALK)) {
                break;
            }
            if !seen.insert(self.key(&state)) {
                self.found_after(Fault::Cycle, start, &path);
                return Ok(true);
            }
            let steps = match self.visit(start, &state, &path, false) {
                Err(Halt::TermSize | Halt::Digits) if path.len() > 4 => break,
                Err(Halt::Work) if path.len() > LONG_WALK => break,
                steps => steps?,
            };
            let candidates = if policy == Policy::Random {
                Vec::from_iter(self.dice.pick(&steps))
            } else {
                steps
            };
            let weighed = candidates.into_iter().rev().map(|step| {
                let term = self.tutor.term(&step.state);
                (self.weight(term), step)
            });
            let chosen = weighed.max_by(|left, right| left.0.total_cmp(&right.0));
            let Some((weight, step)) = chosen else { return Ok(true) };
            weights.push(weight);
            state = step.state.clone();
            path.push(step);
        }
        let peaks: Vec<_> = weights
            .chunks(weights.len().div_ceil(4))
            .map(|part| part.iter().copied().fold(0.0, f64::max))
            .collect();
        let is_growing = peaks.len() > 2
            && peaks.windows(2).all(|pair| pair[0] < pair[1] || pair[1].is_infinite());
        if is_growing {
            self.found_after(Fault::Growth, start, &path[..path.len().min(4)]);
        }
        Ok(is_growing)
    }

    /// Checks the state at the end of `path`, and gives its steps.
    fn visit(
        &mut self,
        start: Term,
        state: &State,
        path: &[Step],
        must_start: bool,
    ) -> Run<Vec<Step>> {
        self.report.states += 1;
        let (steps, ends) = (
            self.tutor.machine.all_firsts(state)?,
            self.tutor.machine.ends(&state.walkers, false)?,
        );
        if steps.is_empty() && ends.is_empty() && (must_start || !path.is_empty()) {
            self.found_after(Fault::DeadEnd, start, path);
        }
        for end in ends {
            let term = self.tutor.machine.term(end.position.cursor);
            if !self.tutor.conditions(&self.tutor.exercise.fields.ready, term)?.unmet.is_empty() {
                self.found_after(Fault::NotReady, start, path);
            }
        }
        let current = self.tutor.term(state);
        self.try_values(start, path)?;
        let is_in_class = self.equivalent(start, current)? == Some(true);
        for step in &steps {
            let term = self.tutor.term(&step.state);
            self.report.used_rules.insert(step.rule);
            self.report.used_labels.extend(self.tutor.labels(step).into_iter().flatten());
            if !is_in_class {
                continue;
            }
            let is_kept = self.equivalent(start, term)?;
            if is_kept == Some(true) {
                self.report.verdicts.entry(step.rule).or_default()[0] += 1;
            } else if is_kept.is_none() {
                self.try_step(start, path, step)?;
            } else {
                let culprit = self.culprit(state, step, term)?;
                self.found_after(
                    Fault::UnsoundRule(culprit),
                    start,
                    &[path, std::slice::from_ref(step)].concat(),
                );
            }
        }
        Ok(steps)
    }

    /// For a step that the equivalence could not compare with the start: it must at least judge it beside the line before.
    fn try_step(&mut self, start: Term, path: &[Step], step: &Step) -> Run<()> {
        let line = path.last().map_or(start, |last| self.tutor.term(&last.state));
        let next = self.tutor.term(&step.state);
        if self.equivalent(line, next)?.is_none() && self.equivalent(next, next)?.is_some() {
            let steps = self.lines(path);
            self.found(Fault::NoValue("equivalence"), start, steps, Some(next));
        }
        Ok(())
    }

    /// The rule to blame for a step that left the class: its own, unless a minor one came with it.
    fn culprit(&mut self, state: &State, step: &Step, result: Term) -> Run<crate::RuleId> {
        let exercise = self.tutor.exercise;
        let (before, own) =
            (self.tutor.term(state), self.tutor.anywhere(state, &[step.rule], Arguments::Usual)?);
        if !exercise.plan.has_minor_rules || own.iter().any(|each| each.term == result) {
            return Ok(step.rule);
        }
        let mut minors = exercise.all_rules();
        minors
            .retain(|&rule| exercise.program.rule(rule).kind == strat_syntax::ast::RuleKind::Minor);
        for term in [before].into_iter().chain(own.iter().map(|each| each.term)) {
            let there = self.tutor.machine.start(term)?;
            for Rewrite { rule, term: after, .. } in
                self.tutor.anywhere(&there, &minors, Arguments::Usual)?
            {
                if self.equivalent(term, after)? == Some(false) {
                    return Ok(rule);
                }
            }
        }
        Ok(step.rule)
    }

    fn key(&mut self, state: &State) -> Key {
        let zipper = &self.tutor.machine.zipper;
        let places = state.positions().into_iter().map(|position| {
            (zipper.location(position.cursor), position.environment, position.stack)
        });
        let places = places.collect();
        (self.tutor.term(state), places)
    }

    fn has_outgrown(&self, term: Term, start: Term, allowance: usize) -> bool {
        let terms = self.tutor.terms();
        terms.size(term) as usize > 4 * terms.size(start) as usize + 2 * allowance
    }

    /// The size of a term with the sizes of its numbers, so that a counter grows too.
    pub(super) fn weight(&self, term: Term) -> f64 {
        let terms = self.tutor.terms();
        let numbers = terms.subterms(&[term]).into_iter().filter_map(|part| terms.literal(part));
        f64::from(terms.size(term))
            + numbers.map(|number| number.to_f64().value().abs().ln_1p()).sum::<f64>() / 8.0
    }
}

/// The way to the nearest state that can be reached again, and round to it once.
fn shortest_cycle(visits: &IndexMap<Key, Visit, FxBuildHasher>) -> Option<Vec<Step>> {
    // Peeling off the states that nothing leads to leaves nothing, unless there is a cycle.
    let mut entries = vec![0usize; visits.len()];
    visits.values().flat_map(|visit| &visit.onward).for_each(|(target, _)| entries[*target] += 1);
    let mut peeled = Vec::from_iter((entries[0] == 0).then_some(0));
    while let Some(index) = peeled.pop() {
        for &(target, _) in &visits[index].onward {
            entries[target] -= 1;
            peeled.extend((entries[target] == 0).then_some(target));
        }
    }
    (0..visits.len()).filter(|&index| entries[index] > 0).find_map(|origin| {
        let mut ways = IndexMap::<usize, Vec<Step>>::from([(origin, path_to(visits, origin))]);
        let mut next = 0;
        while let Some((index, way)) =
            ways.get_index(next).map(|(&index, way)| (index, way.clone()))
        {
            for (target, step) in &visits[index].onward {
                let longer = || [&way[..], std::slice::from_ref(step)].concat();
                if *target == origin {
                    return Some(longer());
                }
                ways.entry(*target).or_insert_with(longer);
            }
            next += 1;
        }
        None
    })
}
