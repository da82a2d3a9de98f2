//! The line of one variable, cut wherever some expressions change their sign or lose their value.

mod isolate;
mod monotone;
mod roots;
mod zeros;

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::algebra::{Expr, Point};
use super::effort::{Stop, Try, attempt};
use super::number::two_to;
use crate::Algebra;

const ACCURACIES: [usize; 5] = [24, 200, 700, 2000, 10_000];
const RANDOM_BITS: i64 = 30;

/// Places that include every isolated zero of some expressions, unless it `has_holes`.
#[derive(Default)]
pub(super) struct Breaks {
    points: Vec<Expr>,
    cycles: Vec<Cycle>,
    has_holes: bool,
}

/// The places `offset + k * period`.
struct Cycle {
    offset: Expr,
    period: Expr,
}

/// An open interval without a break. `None` is an end at infinity.
pub(super) struct Gap {
    pub low: Option<RBig>,
    pub high: Option<RBig>,
}

pub(super) struct Line {
    /// In order, and all different.
    pub points: Vec<Expr>,
    /// Before, between and after the points.
    pub gaps: Vec<Gap>,
    /// Every combination of signs that occurs on the line occurs at a point or in a gap.
    pub is_complete: bool,
}

impl Gap {
    /// The integer nearest to zero, or else the simplest fraction.
    pub(super) fn simplest(&self) -> RBig {
        let whole = match (&self.low, &self.high) {
            (Some(low), _) if *low >= RBig::ZERO => low.floor() + IBig::ONE,
            (_, Some(high)) if *high <= RBig::ZERO => high.ceil() - IBig::ONE,
            _ => IBig::ZERO,
        };
        match (&self.low, &self.high, RBig::from(whole)) {
            (Some(low), Some(high), whole) if whole <= *low || *high <= whole => {
                // The library answers 0 for a negative interval that ends there.
                if *low < RBig::ZERO {
                    -RBig::simplest_in(-high, -low)
                } else {
                    RBig::simplest_in(low.clone(), high.clone())
                }
            }
            (.., whole) => whole,
        }
    }

    /// A number within `reach` of the simplest, chosen by the bits of `roll`.
    pub(super) fn random(&self, reach: &RBig, roll: u64) -> RBig {
        let centre = self.simplest();
        let (low, high) = (&centre - reach, &centre + reach);
        let low = self.low.clone().filter(|end| *end > low).unwrap_or(low);
        let high = self.high.clone().filter(|end| *end < high).unwrap_or(high);
        // The ends may be long fractions, and the point need not be.
        let unit = two_to(super::number::Real::Exact(&high - &low).magnitude() - RANDOM_BITS);
        let (first, last) = ((low / &unit).ceil(), (high / &unit).floor());
        let pairs = (&last - &first) / IBig::from(2) - IBig::ONE;
        let odd =
            (first + IBig::ONE + IBig::from(2) * ((IBig::from(roll) * pairs) >> 64)) | IBig::ONE;
        unit * odd
    }
}

impl Algebra<'_> {
    /// Cuts the line at the zeros of `functions`, which have no other variable.
    pub(super) fn line(&mut self, functions: &[Expr], variable: Expr) -> Try<Line> {
        let mut breaks = Breaks::default();
        for function in self.factors(functions.iter().copied()) {
            let mut found = Breaks::default();
            let limit = self.effort.left / 2;
            let outcome = self.within(limit, |this| this.zeros(function, variable, &mut found))?;
            if outcome.is_none() || found.has_holes {
                breaks.has_holes = true;
                self.within(limit / 8, |this| this.scan(function, variable, &mut found))?;
            }
            breaks.points.extend(found.points);
            breaks.cycles.extend(found.cycles);
        }
        self.unroll(&mut breaks)?;
        self.arrange(breaks)
    }

    fn arrange(&mut self, Breaks { mut points, mut has_holes, .. }: Breaks) -> Try<Line> {
        points.sort_unstable();
        points.dedup();
        let mut sorted: Vec<(Expr, [RBig; 2])> = Vec::new();
        for point in points {
            has_holes |= attempt(self.insert(point, &mut sorted))?.is_none();
        }
        let mut ends = vec![None];
        ends.extend(sorted.first().map(|(_, [low, _])| Some(low.clone())));
        for neighbours in sorted.windows(2) {
            ends.extend(self.between([neighbours[0].0, neighbours[1].0])?.map(Some));
        }
        ends.extend(sorted.last().map(|(_, [_, high])| Some(high.clone())));
        ends.push(None);
        let gaps = ends.chunks(2).map(|ends| Gap { low: ends[0].clone(), high: ends[1].clone() });
        let points = sorted.into_iter().map(|(point, _)| point).collect();
        Ok(Line { points, gaps: gaps.collect(), is_complete: !has_holes })
    }

    /// Of two forms of one number the simpler stays. One without a value is no point.
    fn insert(&mut self, point: Expr, sorted: &mut Vec<(Expr, [RBig; 2])>) -> Try<()> {
        let Some(value) = self.value(point, &Point::new(), ACCURACIES[0])? else { return Ok(()) };
        let bounds = value.bounds()?;
        let point = if bounds[0] == bounds[1] { self.number(bounds[0].clone()) } else { point };
        self.effort.charge(sorted.len() as u64)?;
        let (mut first, mut last) = (0, sorted.len());
        while first < last {
            let middle = (first + last) / 2;
            let (other, [low, high]) = &sorted[middle];
            let order = if bounds[1] < *low || *high < bounds[0] {
                bounds[0].cmp(low)
            } else {
                let difference = self.difference(point, *other);
                self.constant_sign(difference)?
            };
            match order {
                std::cmp::Ordering::Less => last = middle,
                std::cmp::Ordering::Greater => first = middle + 1,
                std::cmp::Ordering::Equal => {
                    if self.obscurity(point)? < self.obscurity(sorted[middle].0)? {
                        sorted[middle] = (point, bounds);
                    }
                    return Ok(());
                }
            }
        }
        sorted.insert(first, (point, bounds));
        Ok(())
    }

    fn obscurity(&mut self, point: Expr) -> Try<(bool, usize)> {
        Ok((!self.has_formula(point)?, self.inside(&[point])?.len()))
    }

    /// The ends of an interval between two different numbers.
    fn between(&mut self, neighbours: [Expr; 2]) -> Try<[RBig; 2]> {
        for accuracy in ACCURACIES {
            let [_, low] = self.bounds(neighbours[0], accuracy)?;
            let [high, _] = self.bounds(neighbours[1], accuracy)?;
            if low < high {
                return Ok([low, high]);
            }
        }
        Err(Stop::GaveUp)
    }

    pub(super) fn bounds(&mut self, constant: Expr, accuracy: usize) -> Try<[RBig; 2]> {
        self.value(constant, &Point::new(), accuracy)?.ok_or(Stop::GaveUp)?.bounds()
    }

    fn constant_sign(&mut self, constant: Expr) -> Try<std::cmp::Ordering> {
        self.sign(constant, &Point::new())?.ok_or(Stop::GaveUp)
    }
}

#[cfg(test)]
mod tests {
    use strat_term::Dice;

    use super::*;

    #[test]
    fn a_point_of_a_gap_lies_strictly_inside() {
        let fractions = (-14..=14).flat_map(|above| {
            (1..=7u8).map(move |below| RBig::from_parts(above.into(), below.into()))
        });
        let (ends, mut dice): (Vec<_>, _) =
            (fractions.map(Some).chain([None]).collect(), Dice::new(0));
        for (low, high) in
            ends.iter().flat_map(|low| ends.iter().map(move |high| (low.clone(), high.clone())))
        {
            if low.is_some() && high.is_some() && low >= high {
                continue;
            }
            let gap = Gap { low, high };
            for point in
                [gap.simplest(), gap.random(&RBig::ONE, dice.pick(&[0, u64::MAX]).unwrap())]
            {
                assert!(
                    gap.low.iter().all(|low| *low < point)
                        && gap.high.iter().all(|high| point < *high),
                    "{:?} {:?}",
                    gap.low,
                    gap.high
                );
            }
        }
    }
}
