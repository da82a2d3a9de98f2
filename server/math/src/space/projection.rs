//! The first half of a cylindrical decomposition: for each variable, the expressions whose zeros cut
//! its line once the earlier variables have values.

use indexmap::IndexSet;

use crate::Algebra;
use crate::algebra::{Expr, Exprs, Operation, Polynomial, subresultants};
use crate::effort::{Stop, Try};

pub(crate) struct Plan {
    pub(super) levels: Vec<Level>,
    pub(super) is_complete: bool,
}

pub(super) struct Level {
    pub variable: Expr,
    pub functions: Vec<Expr>,
}

impl Algebra<'_> {
    /// In each cell of the plan, each of `functions` keeps its sign. They include their own edges.
    pub(crate) fn plan(&mut self, functions: &[Expr], variables: &[Expr]) -> Try<Plan> {
        let mut plan = Plan { levels: Vec::new(), is_complete: true };
        let (mut pending, mut variables) =
            (self.factors(functions.iter().copied()), variables.to_vec());
        while !variables.is_empty() {
            let variable = variables.remove(self.easiest(&pending, &variables)?);
            let (functions, rest): (Vec<_>, _) =
                pending.iter().partition(|&&each| self.depends_on(each, variable));
            pending = Exprs::from_iter(rest);
            if functions.iter().any(|&function| self.variables(function).len() > 1) {
                let limit = self.effort.left / 3;
                let shadows = self.within(limit, |this| this.shadows(&functions, variable))?;
                plan.is_complete &= shadows.is_some();
                let shadows = shadows.unwrap_or_default();
                let edges = self.edges(&shadows)?;
                pending.extend(self.factors(shadows.into_iter().chain(edges)));
            }
            plan.levels.push(Level { variable, functions });
        }
        plan.levels.reverse();
        Ok(plan)
    }

    fn is_transcendental(&self, expr: Expr) -> bool {
        use Operation::*;
        matches!(self.operation(expr), Raise | Exp | Ln | Sin | Cos | Atan | Opaque(_))
    }

    /// The place of the variable that is cheapest to eliminate.
    fn easiest(&mut self, functions: &Exprs, variables: &[Expr]) -> Try<usize> {
        if functions.iter().all(|&function| self.variables(function).len() == 1) {
            return Ok(variables.len() - 1);
        }
        let inside = self.inside(&Vec::from_iter(functions.iter().copied()))?;
        self.effort.charge((inside.len() * variables.len()) as u64)?;
        let cost = |variable: Expr| -> u64 {
            let with_it = inside.iter().filter(|&&inner| self.depends_on(inner, variable));
            let costs = with_it.map(|&inner| match *self.operation(inner) {
                _ if self.is_transcendental(inner) => 1 << 32,
                Operation::Power(count) => 4 * u64::from(count.unsigned_abs()),
                Operation::Root(_) | Operation::Abs => 16,
                _ => 1,
            });
            costs.sum()
        };
        (0..variables.len()).rev().min_by_key(|&place| cost(variables[place])).ok_or(Stop::GaveUp)
    }

    /// Expressions without `variable` that are zero where zeros of `functions` meet, appear or leave.
    fn shadows(&mut self, functions: &[Expr], variable: Expr) -> Try<Vec<Expr>> {
        let (mut curves, mut shadows) = (IndexSet::new(), IndexSet::new());
        let mut pending: Vec<_> =
            functions.iter().map(|&each| Ok(self.fraction(each)?.above)).collect::<Try<_>>()?;
        while let Some(polynomial) = pending.pop() {
            let (content, rest) = polynomial.without_content();
            for factor in content.into_iter().map(Polynomial::kernel).chain([rest.monic()]) {
                match self.kernels_with(&factor, variable).last() {
                    None => _ = shadows.insert(factor),
                    Some(&kernel) if kernel == variable => _ = curves.insert(factor),
                    Some(&kernel)
                        if factor == Polynomial::kernel(kernel) && self.is_positive(kernel) => {}
                    Some(&kernel) => {
                        pending.extend(self.without_radical(&factor, kernel)?.ok_or(Stop::GaveUp)?)
                    }
                }
            }
        }
        // Other kernels than variables may hide a law, by which a resultant is zero on a whole cell.
        let is_variable = |kernel| matches!(self.operation(kernel), Operation::Variable(_));
        let is_plain = curves.iter().flat_map(Polynomial::kernels).all(is_variable);
        let dense = curves.iter().map(|curve| curve.coefficients(variable, &mut self.effort));
        let dense: Vec<_> = dense.collect::<Try<_>>()?;
        for (index, (curve, coefficients)) in curves.iter().zip(&dense).enumerate() {
            let leading = coefficients.iter().rev().filter(|each| !each.is_zero());
            shadows.extend(
                leading
                    .take_while(|each| each.as_constant().is_none())
                    .cloned()
                    .map(Polynomial::monic),
            );
            let slope = curve.derivative(variable).coefficients(variable, &mut self.effort)?;
            for other in dense[..index].iter().chain([&slope]) {
                let found = subresultants(coefficients, other, &mut self.effort)?.into_iter().rev();
                shadows.extend(
                    found.take(if is_plain { 1 } else { usize::MAX }).map(Polynomial::monic),
                );
            }
        }
        Ok(shadows.iter().map(|shadow| self.expr_of(shadow)).collect())
    }
}
