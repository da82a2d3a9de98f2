//! Looking for a point where two statements differ, without solving both.
//!
//! A wrong step mostly loses a solution of the line before. So where one statement is hard to solve,
//! the solutions of the other are found, and the hard one is only evaluated there.

use crate::Algebra;
use crate::algebra::{Formula, Point, Signs};
use crate::effort::Try;

/// The work within which a search counts as cheap. Those for the steps of a textbook stay below it.
const CHEAP: u64 = 150_000;
/// The work that a plainer point is worth, once the verdict is known.
const PLAINER: u64 = 2_000_000;
/// How many points are tried where a statement holds, and how many where it does not.
const POINTS: usize = 3;

impl Algebra<'_> {
    /// A point that satisfies `difference`, which is made of the two `sides`, or `None` if none does.
    pub(crate) fn counterexample(
        &mut self,
        sides: &[Formula; 2],
        difference: &Formula,
    ) -> Try<Option<Point>> {
        // The exact search goes first while it is cheap, as it gives the plainest point.
        let found = match self.within(CHEAP, |this| this.search(difference))? {
            Some(None) => return Ok(None),
            Some(point) => point,
            None => self.point_of_a_side(sides, difference)?,
        };
        let Some(point) = found else { return self.satisfy(difference) };
        // With little work, `ln(25) / ln(5)` is not seen to be 2, and loses to an uglier point.
        let is_plain = point.values().all(|&place| self.literal(place).is_some());
        let limit = if is_plain { 0 } else { PLAINER };
        Ok(self.within(limit, |this| this.search(difference))?.flatten().or(Some(point)))
    }

    fn point_of_a_side(&mut self, sides: &[Formula; 2], wanted: &Formula) -> Try<Option<Point>> {
        for region in sides.iter().flat_map(|side| [side.clone(), side.negated()]) {
            if let Some(point @ Some(_)) =
                self.within(CHEAP, |this| this.try_points(region, wanted))?
            {
                return Ok(point);
            }
        }
        Ok(None)
    }

    fn try_points(&mut self, mut region: Formula, wanted: &Formula) -> Try<Option<Point>> {
        for _ in 0..POINTS {
            let Some(mut point) = self.search(&region)? else { break };
            let elsewhere = point.iter().map(|(&variable, &place)| {
                Formula::Atom(self.difference(variable, place), !Signs::ZERO)
            });
            region = Formula::all([region, Formula::any(elsewhere)]);
            self.fill(&mut point, self.variables_in(wanted));
            if self.truth(wanted, &point)? == Some(true) {
                return Ok(Some(point));
            }
        }
        Ok(None)
    }
}
