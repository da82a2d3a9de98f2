//! The second half of a cylindrical decomposition: one point in each cell.

use std::ops::ControlFlow;

use dashu_ratio::RBig;
use strat_syntax::with_stack;

use super::projection::{Level, Plan};
use crate::Algebra;
use crate::algebra::{Formula, Point};
use crate::effort::{Try, attempt};

pub(crate) struct Tour<'a> {
    /// Only cells where this holds are visited. The plan has its borders.
    pub region: &'a Formula,
    /// How far a random point may lie from the simplest in its cell; `None` for the simplest itself.
    pub reach: Option<RBig>,
    /// Whether to visit the cells without width too.
    pub visits_borders: bool,
}

pub(crate) struct Cell {
    pub point: Point,
    /// It has some width in every direction.
    pub is_open: bool,
}

type Visit<'v, 'm> = dyn FnMut(&mut Algebra<'m>, &Cell) -> Try<ControlFlow<()>> + 'v;

impl<'m> Algebra<'m> {
    /// Whether no cell was missed. A visit that gives up misses its cell.
    pub(crate) fn walk(
        &mut self,
        plan: &Plan,
        tour: &Tour,
        visit: &mut Visit<'_, 'm>,
    ) -> Try<bool> {
        let mut is_complete = plan.is_complete;
        let mut cell = Cell { point: Point::new(), is_open: true };
        let flow = attempt(self.lift(&plan.levels, tour, &mut cell, &mut is_complete, visit))?;
        Ok(is_complete && flow.is_some())
    }

    /// `false` only if the formula is shown to hold on no open cell.
    pub(crate) fn may_hold_on_interval(&mut self, formula: &Formula) -> Try<bool> {
        let variables = Vec::from_iter(self.variables_in(formula));
        let likely =
            variables.iter().zip(2..).map(|(&each, place)| (each, self.number(place))).collect();
        if self.truth(formula, &likely)? != Some(false) {
            return Ok(true);
        }
        let (borders, limit) = (Vec::from_iter(self.borders(formula)?), self.effort.left / 4);
        let is_empty = self.within(limit, |this| {
            let (plan, mut is_empty) = (this.plan(&borders, &variables)?, true);
            let tour = Tour { region: formula, reach: None, visits_borders: false };
            let is_complete = this.walk(&plan, &tour, &mut |_, _| {
                is_empty = false;
                Ok(ControlFlow::Break(()))
            })?;
            Ok(is_empty && is_complete)
        })?;
        Ok(is_empty != Some(true))
    }

    fn lift(
        &mut self,
        levels: &[Level],
        tour: &Tour,
        cell: &mut Cell,
        is_complete: &mut bool,
        visit: &mut Visit<'_, 'm>,
    ) -> Try<ControlFlow<()>> {
        self.effort.charge(20)?;
        let is_inside = self.truth(tour.region, &cell.point)?;
        let Some((Level { variable, functions }, deeper)) =
            levels.split_first().filter(|_| is_inside != Some(false))
        else {
            *is_complete &= is_inside.is_some();
            return if is_inside == Some(true) {
                visit(self, cell)
            } else {
                Ok(ControlFlow::Continue(()))
            };
        };
        let functions: Vec<_> =
            functions.iter().map(|&each| self.substitute(each, &cell.point)).collect::<Try<_>>()?;
        let line = self.line(&functions, *variable)?;
        *is_complete &= line.is_complete;
        let mut samples = Vec::new();
        for gap in &line.gaps {
            let place = tour
                .reach
                .as_ref()
                .map_or_else(|| gap.simplest(), |reach| gap.random(reach, self.dice.roll()));
            samples.push((self.number(place), cell.is_open));
        }
        samples.extend(
            line.points.iter().filter(|_| tour.visits_borders).map(|&point| (point, false)),
        );
        if tour.reach.is_none() {
            // The first point that serves becomes the witness: best a fraction, a solution, and small.
            samples.sort_by_cached_key(|&(place, is_open)| {
                let size =
                    self.value(place, &Point::new(), 0).ok().flatten().map(|real| real.magnitude());
                (self.literal(place).is_none(), is_open, size)
            });
        }
        let mut flow = ControlFlow::Continue(());
        for (place, is_open) in samples {
            cell.point.insert(*variable, place);
            cell.is_open = is_open;
            match attempt(with_stack(|| self.lift(deeper, tour, cell, is_complete, visit)))? {
                Some(next) => flow = next,
                None => *is_complete = false,
            }
            if flow.is_break() {
                break;
            }
        }
        cell.point.remove(variable);
        Ok(flow)
    }
}
