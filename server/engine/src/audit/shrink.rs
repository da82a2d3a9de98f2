//! Making a counterexample as small as it gets.

use dashu_ratio::RBig;
use strat_term::{Children, Run, Terms};

use super::explore::{Policy, WALK_LENGTH};
use super::places::Places;
use super::probe::Probe;
use super::{Counterexample, Fault, Report};
use crate::{Head, Term};

/// A counter that stops within this many steps is not taken to grow without end.
const CONFIRMING_WALK: usize = 20_000;

/// What stands at the top of a term.
#[derive(PartialEq)]
enum Kind {
    Number,
    Variable,
    Other(Head),
}

fn kind(terms: &Terms, term: Term) -> Kind {
    match terms.head(term) {
        _ if terms.literal(term).is_some() => Kind::Number,
        Head::Variable(_) => Kind::Variable,
        head => Kind::Other(head),
    }
}

impl Probe<'_> {
    /// `None` for growth that a much longer walk does not bear out.
    pub(super) fn shrink(
        mut self,
        fault: Fault,
        mut example: Counterexample,
        seen: &[&str],
    ) -> Option<Counterexample> {
        let mut tries = match fault {
            Fault::UnsoundRule(_) | Fault::NotReflexive(_) => 1000,
            Fault::NotReady | Fault::DeadEnd | Fault::Cycle | Fault::UnexpectedHint(_) => 300,
            Fault::NoValue(_) => 300,
            Fault::NoRestart
            | Fault::OrderDependent
            | Fault::StrictReady
            | Fault::LaxEquivalence => 100,
            Fault::Growth => 30,
            _ => return Some(example),
        };
        self.is_thorough = true;
        let places = self.places(seen);
        'smaller: while let Ok(term) = self.tutor.parse(&example.start) {
            let mut candidates = self.afresh(|probe| probe.simpler(term)).unwrap_or_default();
            let terms = self.tutor.terms();
            let allowed = places.strays(terms, term);
            candidates.retain(|&candidate| places.strays(terms, candidate) <= allowed);
            for candidate in candidates.into_iter().take(tries) {
                tries -= 1;
                if let Some(smaller) = self.reproduce(fault, candidate, example.steps.is_empty())
                    && self.has_same_cause(fault, &example, &smaller, &places)
                {
                    example = smaller;
                    continue 'smaller;
                }
            }
            break;
        }
        Some(example).filter(|example| self.confirms(fault, example))
    }

    /// Growth counts only if a much longer walk bears it out.
    pub(super) fn confirms(&mut self, fault: Fault, example: &Counterexample) -> bool {
        if fault != Fault::Growth {
            return true;
        }
        let Ok(term) = self.tutor.parse(&example.start) else { return false };
        self.report = Report::default();
        [Policy::Heaviest, Policy::Random].into_iter().any(|policy| {
            self.afresh(|probe| probe.walk(term, policy, CONFIRMING_WALK)).is_some()
                && self.report.faults.contains_key(&fault)
        })
    }

    /// A smaller term is often no problem of the exercise at all, and then fails for that reason.
    /// So its run must use no other rule, and end in a shape that the larger one ended with.
    fn has_same_cause(
        &mut self,
        fault: Fault,
        larger: &Counterexample,
        smaller: &Counterexample,
        places: &Places,
    ) -> bool {
        let is_used = |rule| larger.steps.iter().any(|step| step.0 == rule);
        let has_no_new_rule = smaller.steps.iter().all(|step| is_used(step.0));
        match fault {
            Fault::NotReady | Fault::DeadEnd | Fault::NoRestart | Fault::OrderDependent => {}
            Fault::Cycle | Fault::UnexpectedHint(_) => return has_no_new_rule,
            _ => return true,
        }
        let [Ok(old_start), Ok(old_end), Ok(start), Ok(end)] =
            [&larger.start, larger.end(), &smaller.start, smaller.end()]
                .map(|text| self.tutor.parse(text))
        else {
            return false;
        };
        let terms = self.tutor.terms();
        let shape = |term| {
            let parts = [term].into_iter().chain(terms.children(term).iter().copied());
            Vec::from_iter(parts.map(|part| kind(terms, part)))
        };
        let has_shape_of_end = |whole| {
            let mut parts = terms.subterms(&[whole]).into_iter();
            parts.any(|part| {
                (part == whole || !terms.children(part).is_empty()) && shape(part) == shape(end)
            })
        };
        let mut lines = places.wholes.iter().chain([&old_start]);
        has_no_new_rule
            && lines.any(|&line| kind(terms, line) == kind(terms, start))
            && has_shape_of_end(old_end)
            && (!smaller.steps.is_empty() || has_shape_of_end(old_start))
    }

    fn reproduce(&mut self, fault: Fault, term: Term, must_start: bool) -> Option<Counterexample> {
        self.report = Report::default();
        self.afresh(|probe| {
            match fault {
                Fault::NotReflexive(_) => return probe.try_relations(term, term),
                Fault::UnsoundRule(rule) => drop(probe.try_rule_on(rule, term)?),
                _ => {}
            }
            if probe.report.faults.contains_key(&fault) || !probe.is_suitable(term)? {
                return Ok(());
            }
            match fault {
                Fault::UnexpectedHint(_)
                | Fault::NoRestart
                | Fault::OrderDependent
                | Fault::StrictReady
                | Fault::LaxEquivalence => drop(probe.follow_hints(term, None)),
                Fault::Growth => drop(probe.walk(term, Policy::Heaviest, WALK_LENGTH)?),
                _ => drop(probe.explore(term, 120, must_start)?),
            }
            Ok(())
        });
        self.report.faults.remove(&fault)
    }

    /// The terms that are one change simpler, the lightest first.
    fn simpler(&mut self, term: Term) -> Run<Vec<Term>> {
        let mut candidates = indexmap::IndexSet::new();
        let variable = self.tutor.terms().variables(&[term]).first().copied();
        for cursor in self.tutor.cursors(term)?.into_iter().take(300) {
            let terms = self.tutor.terms_mut();
            let children = Children::from_slice(terms.children(cursor.focus));
            let mut replacements = children.to_vec();
            replacements.extend(variable.filter(|_| !children.is_empty()));
            if let Some(number) = terms.literal(cursor.focus).cloned() {
                // Zero would mostly turn a telling example into a corner case.
                let sign = RBig::from(if number < RBig::ZERO { -1 } else { 1 });
                let smaller = [
                    RBig::ONE,
                    sign.clone(),
                    &sign + &sign,
                    (&number / RBig::from(2)).trunc().into(),
                    &number - &sign,
                ];
                replacements.extend(
                    smaller
                        .into_iter()
                        .filter(|each| !each.is_zero())
                        .map(|each| terms.number(each)),
                );
            } else if terms.head(cursor.focus) == Head::List {
                replacements.extend((0..children.len()).map(|gone| {
                    terms.make(Head::List, &[&children[..gone], &children[gone + 1..]].concat())
                }));
            }
            candidates.extend(
                replacements
                    .into_iter()
                    .map(|part| self.tutor.machine.term(cursor.with_focus(part))),
            );
        }
        let own = self.weight(term);
        let mut weighed: Vec<_> = candidates
            .into_iter()
            .map(|each| (self.weight(each), each))
            .filter(|each| each.0 < own)
            .collect();
        weighed.sort_by(|left, right| left.0.total_cmp(&right.0));
        Ok(weighed.into_iter().map(|(_, candidate)| candidate).collect())
    }
}
