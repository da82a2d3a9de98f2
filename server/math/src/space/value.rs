//! `sameValue`. Between their kinks and the edges of their domains two expressions are analytic, so
//! within one cell they agree everywhere or almost nowhere. One random point tells which.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use dashu_ratio::RBig;

use super::cells::{Cell, Tour};
use crate::Algebra;
use crate::algebra::{Expr, Formula, Operation, Point, Signs};
use crate::effort::{Stop, Try, attempt, require};
use crate::number::two_to;

/// The rounds of random points that must all agree.
const ROUNDS: usize = 2;
/// How far the points of each round stray, as powers of two. The later ones stand in for a round
/// in which numbers grew out of reach.
const REACHES: [i64; 4] = [2, 0, -4, -20];
/// The points tried around a cell whose terms have values only at whole numbers, and their range.
const WHOLE_POINTS: usize = 24;
const WHOLE_REACH: u64 = 8;
/// The fewest different ones that must agree.
const WHOLE_AGREEMENTS: usize = 4;
/// The work that a proof may take: this, and some for each part.
const PROOF: u64 = 400_000;
const PROOF_PER_PART: u64 = 400;

pub(crate) enum Comparison {
    Same,
    /// With a point that shows it.
    Different(Point),
    /// Neither has a value anywhere in the region.
    Void,
}

/// What the points so far have shown.
#[derive(Default)]
struct Survey {
    witness: Option<Point>,
    agrees_on_interval: bool,
    agrees_at_point: bool,
    has_interval: bool,
    whole_agreements: BTreeSet<Point>,
    /// A point where only one has a value.
    one_sided: Option<Point>,
}

struct Question<'a> {
    pair: [Expr; 2],
    region: &'a Formula,
    /// Zero where the two agree. `None` if they do wherever they have values.
    difference: Option<Expr>,
    /// The variables in exponents of bases that may be negative.
    counters: Vec<Expr>,
}

impl Algebra<'_> {
    pub(crate) fn compare(&mut self, pair: [Expr; 2], region: &Formula) -> Try<Comparison> {
        let inside = self.inside(&pair)?;
        let difference = self.reduced_difference(pair, inside.len())?;
        if inside.iter().any(|&inner| matches!(self.operation(inner), Operation::Opaque(_))) {
            return require(difference.is_none()).map(|()| Comparison::Same);
        }
        if difference.is_none() && pair.iter().all(|&side| self.is_total(side)) {
            return Ok(Comparison::Same);
        }
        let powers = inside.iter().filter(|&&inner| *self.operation(inner) == Operation::Raise);
        let counters: BTreeSet<_> =
            powers.flat_map(|&power| self.variables(self.node(power).parts[1])).copied().collect();
        let question =
            Question { pair, region, difference, counters: counters.into_iter().collect() };
        let mut survey = Survey::default();
        let is_complete = self.survey(&question, &mut survey)?;
        if let Some(witness) = survey.witness {
            return self
                .rounded(witness, &question, |seen| seen.witness.is_some())
                .map(Comparison::Different);
        }
        let agrees = survey.agrees_on_interval
            || survey.whole_agreements.len() >= WHOLE_AGREEMENTS
            || survey.agrees_at_point && !survey.has_interval;
        require(is_complete || agrees && difference.is_none())?;
        match survey.one_sided {
            _ if agrees => Ok(Comparison::Same),
            _ if !survey.whole_agreements.is_empty() => Err(Stop::GaveUp),
            Some(point) => self
                .rounded(point, &question, |seen| seen.one_sided.is_some())
                .map(Comparison::Different),
            None => require(!survey.agrees_at_point).map(|()| Comparison::Void),
        }
    }

    /// Whether it is shown to be zero wherever it has a value.
    pub(super) fn vanishes(&mut self, function: Expr) -> Try<bool> {
        let (pair, limit) = ([function, self.number(0)], self.effort.left / 4);
        let comparison = self.within(limit, |this| this.compare(pair, &Formula::TRUE))?;
        Ok(matches!(comparison, Some(Comparison::Same)))
    }

    /// `None` if algebra shows it to be zero. Else what cancels is gone, and can hide nothing.
    fn reduced_difference(&mut self, pair: [Expr; 2], parts: usize) -> Try<Option<Expr>> {
        let difference = self.difference(pair[0], pair[1]);
        let reduced = self.within(PROOF + PROOF_PER_PART * parts as u64, |this| {
            let above = this.fraction(difference)?.above;
            Ok((!this.reduces_to_zero(&above)?).then(|| this.expr_of(&above)))
        })?;
        Ok(reduced.unwrap_or(Some(difference)))
    }

    /// Whether every cell was seen, in enough rounds.
    fn survey(&mut self, question: &Question, survey: &mut Survey) -> Try<bool> {
        let mut variables = self.variables_in(question.region);
        variables.extend(question.pair.iter().flat_map(|&side| self.variables(side)).copied());
        let variables = Vec::from_iter(variables);
        let has_equation = question.region.atoms().iter().any(|&(_, signs)| signs == Signs::ZERO);
        let mut borders = Vec::from_iter(self.borders(question.region)?);
        let kinks = self.kinks(question.pair)?;
        // A first look without the kinks settles most questions before they are solved for.
        let glance = (!kinks.is_empty()).then(|| borders.clone());
        borders.extend(kinks);
        let visits_borders = variables.len() == 1 || has_equation;
        let tour =
            |reach| Tour { region: question.region, reach: Some(two_to(reach)), visits_borders };
        let is_settled = |survey: &Survey| {
            survey.witness.is_some() || survey.agrees_on_interval && question.difference.is_none()
        };
        let mut rounds_left = if variables.is_empty() { 1 } else { ROUNDS };
        for (borders, reaches) in [(glance, &REACHES[1..2]), (Some(borders), &REACHES[..])] {
            let Some(borders) = borders else { continue };
            let plan = self.plan(&borders, &variables)?;
            for &reach in reaches {
                let is_complete = self.walk(&plan, &tour(reach), &mut |this, cell| {
                    this.visit(cell, question, survey)?;
                    Ok(if is_settled(survey) {
                        ControlFlow::Break(())
                    } else {
                        ControlFlow::Continue(())
                    })
                })?;
                rounds_left -= usize::from(is_complete && reaches.len() > 1);
                if rounds_left == 0 || is_settled(survey) {
                    return Ok(rounds_left == 0);
                }
            }
        }
        Ok(false)
    }

    /// The expressions across whose zeros a side may become another function. A pole alone is none.
    fn kinks(&mut self, pair: [Expr; 2]) -> Try<Vec<Expr>> {
        let (mut kinks, mut arguments) = (Vec::new(), Vec::new());
        for inner in self.inside(&pair)? {
            match self.operation(inner) {
                _ if self.variables(inner).is_empty() => {}
                Operation::Root(_) | Operation::Raise | Operation::Abs | Operation::Ln => {
                    kinks.push(self.argument(inner))
                }
                Operation::Atan => arguments.push(self.argument(inner)),
                _ => {}
            }
        }
        arguments.extend(&kinks);
        kinks.extend(self.edges(&arguments)?);
        Ok(kinks)
    }

    fn visit(&mut self, cell: &Cell, question: &Question, survey: &mut Survey) -> Try<()> {
        survey.has_interval |= cell.is_open;
        let agreement = match self.agreement(&cell.point, question, survey) {
            // A single point that is out of reach decides nothing.
            Err(Stop::GaveUp) if !cell.is_open && survey.has_interval => return Ok(()),
            agreement => agreement?,
        };
        survey.agrees_on_interval |= agreement == Some(true) && cell.is_open;
        survey.agrees_at_point |= agreement == Some(true);
        if agreement.is_none() && cell.is_open && !question.counters.is_empty() {
            for _ in 0..WHOLE_POINTS {
                let point = self.whole_point(&cell.point, &question.counters)?;
                if self.truth(question.region, &point)? == Some(true)
                    && self.agreement(&point, question, survey)? == Some(true)
                {
                    survey.whole_agreements.insert(point);
                }
            }
        }
        Ok(())
    }

    /// `None` unless both have a value.
    fn agreement(
        &mut self,
        point: &Point,
        question: &Question,
        survey: &mut Survey,
    ) -> Try<Option<bool>> {
        let [left, right] =
            question.pair.map(|side| Ok(self.is_total(side) || self.sign(side, point)?.is_some()));
        let (left, right): (bool, bool) = (left?, right?);
        if left != right {
            survey.one_sided.get_or_insert_with(|| point.clone());
        }
        if !(left && right) {
            return Ok(None);
        }
        let Some(difference) = question.difference else { return Ok(Some(true)) };
        let agrees = self.sign(difference, point)?.ok_or(Stop::GaveUp)?.is_eq();
        if !agrees {
            survey.witness.get_or_insert_with(|| point.clone());
        }
        Ok(Some(agrees))
    }

    fn whole_point(&mut self, near: &Point, counters: &[Expr]) -> Try<Point> {
        let mut point = near.clone();
        for (_, place) in point.iter_mut().filter(|(variable, _)| counters.contains(variable)) {
            let offset = self.dice.below(2 * WHOLE_REACH + 1) as i64 - WHOLE_REACH as i64;
            let whole = self.bounds(*place, 0)?[0].round() + offset;
            *place = self.number(whole);
        }
        Ok(point)
    }

    /// A witness near this one with as few digits as will do.
    fn rounded(
        &mut self,
        witness: Point,
        question: &Question,
        serves: fn(&Survey) -> bool,
    ) -> Try<Point> {
        for (places, is_upward) in (0..12).flat_map(|places| [(places, true), (places, false)]) {
            let scale = RBig::from(10).pow(places);
            let mut point = witness.clone();
            for place in point.values_mut() {
                let Some(scaled) = self.literal(*place).map(|number| number * &scale) else {
                    continue;
                };
                *place = self.number(
                    RBig::from(if is_upward { scaled.ceil() } else { scaled.floor() }) / &scale,
                );
            }
            let mut seen = Survey::default();
            attempt(self.agreement(&point, question, &mut seen))?;
            if serves(&seen) && attempt(self.truth(question.region, &point))? == Some(Some(true)) {
                return Ok(point);
            }
        }
        Ok(witness)
    }
}
