//! A formula of polynomials that holds wherever a given formula does. Each kernel becomes a
//! variable, so it can show that there is no solution, and never gives one.

use crate::Algebra;
use crate::algebra::{Expr, Formula, Operation, Point, Signs, Unknown};
use crate::effort::{Try, attempt};

impl Algebra<'_> {
    pub(super) fn abstracted(&mut self, formula: &Formula) -> Try<Formula> {
        let mut kernels = Point::new();
        let outline = formula.map(&mut |expr, signs| {
            let exists = self.existence(expr, &mut kernels)?;
            let has_sign = self.outline(expr, signs & Signs::DEFINED, &mut kernels)?;
            Ok(if signs.has(Signs::UNDEFINED) {
                Formula::any([exists.negated(), has_sign])
            } else {
                Formula::all([exists, has_sign])
            })
        })?;
        let known = kernels.iter().filter_map(|(&kernel, &variable)| {
            let signs = if self.is_positive(kernel) { Signs::POSITIVE } else { !Signs::NEGATIVE };
            self.is_not_negative(kernel).then_some(Formula::Atom(variable, signs))
        });
        Ok(Formula::all(known.chain([outline])))
    }

    fn existence(&mut self, expr: Expr, kernels: &mut Point) -> Try<Formula> {
        let mut conditions = Vec::new();
        for inner in self.inside(&[expr])? {
            let signs = match *self.operation(inner) {
                _ if self.is_total(inner) => continue,
                Operation::Power(..0) => !Signs::ZERO,
                Operation::Root(degree) if degree % 2 == 0 => !Signs::NEGATIVE,
                Operation::Ln => Signs::POSITIVE,
                Operation::Raise => {
                    let power = self.fraction(inner)?.above;
                    let power = self.expr_of(&power);
                    let exists = self.make(Operation::Variable(Unknown::Exists(power)), &[]);
                    conditions.push(Formula::Atom(exists, Signs::POSITIVE));
                    continue;
                }
                _ => continue,
            };
            conditions.push(self.outline(self.argument(inner), signs, kernels)?);
        }
        Ok(Formula::all(conditions))
    }

    /// That `expr` has one of `signs`, where it has a value.
    fn outline(&mut self, expr: Expr, signs: Signs, kernels: &mut Point) -> Try<Formula> {
        let fraction = self.fraction(expr)?;
        let polynomial = if signs == signs.mirrored() {
            fraction.above
        } else {
            fraction.above.times(&fraction.below, &mut self.effort)?
        };
        let mut changes = Point::new();
        for kernel in polynomial.kernels() {
            let is_number = attempt(self.sign(kernel, &Point::new()))?.flatten().is_some();
            if !is_number && !matches!(self.operation(kernel), Operation::Variable(_)) {
                changes
                    .insert(kernel, self.make(Operation::Variable(Unknown::ValueOf(kernel)), &[]));
            }
        }
        let polynomial = self.expr_of(&polynomial);
        let outline = self.substitute(polynomial, &changes)?;
        kernels.extend(changes);
        Ok(Formula::Atom(outline, signs))
    }
}
