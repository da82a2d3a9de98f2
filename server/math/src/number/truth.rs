//! The truth of a formula at a point.

use crate::Algebra;
use crate::algebra::{Formula, Point, Signs};
use crate::effort::{Try, attempt};

impl Algebra<'_> {
    /// `None` if that depends on a variable that the point lacks, or on a sign that is out of reach.
    pub(crate) fn truth(&mut self, formula: &Formula, point: &Point) -> Try<Option<bool>> {
        self.effort.charge(2)?;
        let (parts, decisive) = match formula {
            Formula::Atom(expr, _)
                if !self.variables(*expr).iter().all(|v| point.contains_key(v)) =>
            {
                return Ok(None);
            }
            Formula::Atom(expr, signs) => {
                let sign = attempt(self.sign(*expr, point))?;
                return Ok(sign.map(|sign| signs.has(Signs::only(sign))));
            }
            Formula::All(parts) => (parts, false),
            Formula::Any(parts) => (parts, true),
        };
        let mut truth = Some(!decisive);
        for part in parts {
            match self.truth(part, point)? {
                Some(found) if found == decisive => return Ok(Some(decisive)),
                found => truth = truth.and(found),
            }
        }
        Ok(truth)
    }
}
