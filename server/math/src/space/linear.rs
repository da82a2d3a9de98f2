//! Linear inequalities with fractions for coefficients, by Fourier–Motzkin elimination.

use dashu_ratio::RBig;
use indexmap::IndexSet;
use strat_syntax::with_stack;

use crate::Algebra;
use crate::algebra::{Expr, Operation, Point, Polynomial, Signs};
use crate::effort::{Stop, Try};
use crate::line::Gap;

/// The polynomial is positive, or zero if that is allowed.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Row {
    polynomial: Polynomial,
    allows_zero: bool,
}

impl Algebra<'_> {
    /// `None` unless all atoms are linear. One that only excludes zero gives no row.
    pub(super) fn linear_rows(&mut self, atoms: &[(Expr, Signs)]) -> Try<Option<IndexSet<Row>>> {
        let mut rows = IndexSet::new();
        for &(expr, signs) in atoms {
            let fraction = self.within(super::SHORT_CUT, |this| this.fraction(expr))?;
            let Some(fraction) = fraction.filter(|_| self.is_total(expr)) else { return Ok(None) };
            let is_variable =
                |&kernel: &Expr| matches!(self.operation(kernel), Operation::Variable(_));
            let is_linear =
                fraction.above.is_linear() && fraction.above.kernels().iter().all(is_variable);
            if !is_linear || fraction.below != Polynomial::one() {
                return Ok(None);
            }
            for (excluded, factor) in
                [(Signs::NEGATIVE, RBig::ONE), (Signs::POSITIVE, RBig::NEG_ONE)]
            {
                let polynomial = fraction.above.clone().scaled(&factor);
                rows.extend(
                    (!signs.has(excluded))
                        .then_some(Row { polynomial, allows_zero: signs.has(Signs::ZERO) }),
                );
            }
        }
        Ok(Some(rows))
    }

    pub(super) fn solve_linear(&mut self, rows: IndexSet<Row>) -> Try<Option<Point>> {
        let is_false = |row: &Row| {
            let number = row.polynomial.as_constant();
            number.is_some_and(|number| number < RBig::ZERO || number.is_zero() && !row.allows_zero)
        };
        if rows.iter().any(is_false) {
            return Ok(None);
        }
        let Some(variable) =
            rows.iter().filter_map(|row| row.polynomial.kernels().pop_last()).max()
        else {
            return Ok(Some(Point::new()));
        };
        // The bounds below the variable and above it, and the rows without it.
        let (mut bounds, mut rest) = ([Vec::new(), Vec::new()], IndexSet::new());
        for row in rows {
            match &row.polynomial.coefficients(variable, &mut self.effort)?[..] {
                [others, factor] => {
                    let polynomial = others.clone().scaled(&(RBig::NEG_ONE / factor.leading()));
                    bounds[usize::from(factor.leading() < RBig::ZERO)]
                        .push(Row { polynomial, ..row });
                }
                _ => _ = rest.insert(row),
            }
        }
        for (low, high) in
            bounds[0].iter().flat_map(|low| bounds[1].iter().map(move |high| (low, high)))
        {
            self.effort.charge(200)?;
            let polynomial = high.polynomial.clone().minus(low.polynomial.clone());
            rest.insert(Row { polynomial, allows_zero: low.allows_zero && high.allows_zero });
        }
        let Some(mut point) = with_stack(|| self.solve_linear(rest))? else { return Ok(None) };
        let [lows, highs] = bounds.map(|side| self.values_of(&side, &mut point));
        let value = match (lows?.into_iter().max(), highs?.into_iter().min()) {
            (Some(low), Some(high)) if low == high => low,
            (low, high) => Gap { low, high }.simplest(),
        };
        point.insert(variable, self.number(value));
        Ok(Some(point))
    }

    fn values_of(&mut self, rows: &[Row], point: &mut Point) -> Try<Vec<RBig>> {
        let value = |row: &Row| {
            self.fill(point, row.polynomial.kernels());
            let bound = self.expr_of(&row.polynomial);
            self.value(bound, point, 0)?
                .and_then(|value| value.exact().cloned())
                .ok_or(Stop::GaveUp)
        };
        rows.iter().map(value).collect()
    }
}
