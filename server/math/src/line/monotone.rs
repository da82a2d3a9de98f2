//! The zeros of a function that rises or falls in each gap of a line: at most one to a gap.

use std::cmp::Ordering;

use dashu_int::IBig;
use dashu_int::ops::Abs;
use dashu_ratio::RBig;

use super::{Breaks, Line};
use crate::Algebra;
use crate::algebra::{Expr, Point};
use crate::effort::{Stop, Try, attempt, require};
use crate::number::{Crossing, Real, two_to};

/// An end is approached to within two to the minus these, and infinity as far.
const APPROACH: [i64; 12] = [1, 2, 3, 4, 6, 8, 12, 16, 32, 64, 256, 1024];
/// A function that has lost this many bits since the last step is taken to tend to zero.
const COLLAPSE: i64 = 12;
/// One that kept this many is taken to have reached its limit.
const SETTLED: usize = 24;

/// A way from inside a gap to one of its ends.
struct Approach {
    function: Expr,
    variable: Expr,
    start: RBig,
    /// `None` at infinity.
    end: Option<Expr>,
    is_upward: bool,
}

impl Algebra<'_> {
    /// Adds the zeros of `function`. In the gaps it has those of `monotone`.
    pub(super) fn monotone_zeros(
        &mut self,
        function: Expr,
        monotone: Expr,
        line: &Line,
        variable: Expr,
        found: &mut Breaks,
    ) -> Try<()> {
        for &point in &line.points {
            if self.sign(function, &Point::from([(variable, point)]))? == Some(Ordering::Equal) {
                found.points.push(point);
            }
        }
        for (index, gap) in line.gaps.iter().enumerate() {
            let start = gap.simplest();
            let inside = self.number(start.clone());
            match self.sign(monotone, &Point::from([(variable, inside)]))? {
                None => {}
                Some(Ordering::Equal) => found.points.push(inside),
                Some(sign) => {
                    let ends = [index.checked_sub(1), Some(index)]
                        .map(|end| line.points.get(end?).copied());
                    for (end, is_upward) in ends.into_iter().zip([false, true]) {
                        let way = Approach {
                            function: monotone,
                            variable,
                            start: start.clone(),
                            end,
                            is_upward,
                        };
                        match attempt(self.zero_along(&way, sign))? {
                            Some(zero) => found.points.extend(zero),
                            None => found.has_holes = true,
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn zero_along(&mut self, way: &Approach, sign: Ordering) -> Try<Option<Expr>> {
        let Approach { function, variable, .. } = *way;
        let at_end = match way.end {
            Some(end) => self.sign(function, &Point::from([(variable, end)]))?,
            None => None,
        };
        if at_end.is_some_and(|last| last != sign.reverse()) {
            return Ok(None);
        }
        let (mut before, mut sizes) = (way.start.clone(), Vec::new());
        for step in APPROACH {
            let place = self.approach(way, step)?;
            let point = self.number(place.clone());
            let value = self.value(function, &Point::from([(variable, point)]), 2 * SETTLED);
            let Some(value) = attempt(value)?.flatten() else { break };
            if value.sign().is_eq() {
                return Ok(Some(point));
            }
            if value.sign() != sign {
                let ends = if way.is_upward { [before, place] } else { [place, before] };
                return self
                    .crossing(Crossing { function, variable, ends, algebraic: None })
                    .map(Some);
            }
            if sizes.last().is_some_and(|last| has_grown(last, &value)) {
                return Ok(None);
            }
            sizes.push(value);
            before = place;
        }
        let [.., earlier, later] = &sizes[..] else { return Err(Stop::GaveUp) };
        require(at_end.is_none() && has_limit(earlier, later)?)?;
        Ok(None)
    }

    fn approach(&mut self, way: &Approach, step: i64) -> Try<RBig> {
        let Some(end) = way.end else {
            let distance = two_to(step) + way.start.clone().abs() * (two_to(step) - RBig::from(2));
            return Ok(if way.is_upward { &way.start + distance } else { &way.start - distance });
        };
        let start = self.number(way.start.clone());
        let distance = self.difference(end, start);
        let [low, high] = self.bounds(distance, step as usize + 8)?;
        let distance = (low + high) / IBig::from(2);
        Ok(&way.start + &distance - distance * two_to(-step))
    }
}

fn has_grown(earlier: &Real, later: &Real) -> bool {
    match (earlier.bounds(), later.bounds()) {
        (Ok([low, high]), Ok(bounds)) => {
            let most = low.abs().max(high.abs());
            bounds.into_iter().all(|end| end.abs() > most)
        }
        _ => later.magnitude() > earlier.magnitude() + 2,
    }
}

/// Whether the last two values show a limit that is not beyond zero.
fn has_limit(earlier: &Real, later: &Real) -> Try<bool> {
    if later.magnitude() + COLLAPSE < earlier.magnitude() {
        return Ok(true);
    }
    let ([first, _], [last, _]) = (earlier.bounds()?, later.bounds()?);
    Ok((first - &last).abs() < last.abs() * two_to(-(SETTLED as i64)))
}
