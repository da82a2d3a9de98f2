//! Looking for a point that satisfies a formula, in any number of variables.
//!
//! Equations that can be solved for a variable remove it, and alternatives are tried one by one.
//! What remains goes to elimination if it is linear, and else to a walk over cells.

mod abstraction;
mod cells;
mod counterexample;
mod linear;
mod projection;
mod value;

use std::ops::ControlFlow;

use indexmap::IndexMap;
use strat_syntax::with_stack;

use cells::Tour;
pub(super) use value::Comparison;

use super::algebra::{Expr, Formula, Operation, Point, Polynomial, Signs};
use super::effort::{Stop, Try, attempt, require};
use crate::Algebra;

/// The work that a normal form may take where it is only a short cut.
const SHORT_CUT: u64 = 300_000;

impl Algebra<'_> {
    /// `None` if there is no such point. A variable that the point lacks may have any value.
    pub(super) fn satisfy(&mut self, formula: &Formula) -> Try<Option<Point>> {
        let limit = self.effort.left / 4 * 3;
        match self.within(limit, |this| this.search(formula))? {
            Some(point) => Ok(point),
            None => {
                let outline = self.abstracted(formula)?;
                require(outline != *formula && self.search(&outline)?.is_none())?;
                Ok(None)
            }
        }
    }

    fn search(&mut self, formula: &Formula) -> Try<Option<Point>> {
        self.effort.charge(100)?;
        let formula = formula.map(&mut |expr, signs| self.simplified(expr, signs))?;
        if formula == Formula::FALSE {
            return Ok(None);
        }
        if self.variables_in(&formula).len() <= 1 {
            return self.search_cells(&formula);
        }
        let Some(mut parts) = self.merged(formula.conjuncts())? else { return Ok(None) };
        for index in 0..parts.len() {
            if let Formula::Atom(equation, Signs::ZERO) = parts[index]
                && let Some((variable, solution, is_exact)) = self.solved(equation)?
            {
                if is_exact {
                    parts[index] = Formula::Atom(equation, Signs::DEFINED);
                }
                return self.search_with(&Formula::all(parts), variable, solution);
            }
        }
        let choices = |(index, part): (usize, &Formula)| match part {
            Formula::Any(choices) => {
                let has_equation = part.atoms().iter().any(|&(_, signs)| signs == Signs::ZERO);
                Some((!has_equation, choices.len(), index))
            }
            _ => None,
        };
        match parts.iter().enumerate().filter_map(choices).min() {
            Some((.., index)) => {
                let choices = parts.swap_remove(index).disjuncts();
                self.search_each(&parts, choices)
            }
            None => self.search_conjunction(parts),
        }
    }

    fn search_conjunction(&mut self, mut atoms: Vec<Formula>) -> Try<Option<Point>> {
        let formula = Formula::all(atoms.clone());
        let Some(rows) = self.linear_rows(&formula.atoms())? else {
            return self.search_cells(&formula);
        };
        let unequal = Signs::NEGATIVE | Signs::POSITIVE;
        match formula.atoms().into_iter().enumerate().find(|(_, (_, signs))| *signs == unequal) {
            Some((index, (expr, _))) => {
                atoms.swap_remove(index);
                let sides =
                    [Signs::POSITIVE, Signs::NEGATIVE].map(|side| Formula::Atom(expr, side));
                self.search_each(&atoms, sides.into())
            }
            None => self.solve_linear(rows),
        }
    }

    fn search_each(&mut self, shared: &[Formula], choices: Vec<Formula>) -> Try<Option<Point>> {
        let mut is_complete = true;
        for choice in choices {
            let formula = Formula::all(shared.iter().cloned().chain([choice]));
            match attempt(with_stack(|| self.search(&formula)))? {
                Some(Some(point)) => return Ok(Some(point)),
                outcome => is_complete &= outcome.is_some(),
            }
        }
        require(is_complete).map(|()| None)
    }

    fn search_with(
        &mut self,
        formula: &Formula,
        variable: Expr,
        solution: Expr,
    ) -> Try<Option<Point>> {
        let change = Point::from([(variable, solution)]);
        let rest = formula
            .map(&mut |expr, signs| Ok(Formula::Atom(self.substitute(expr, &change)?, signs)))?;
        let Some(mut point) = with_stack(|| self.search(&rest))? else { return Ok(None) };
        self.fill(&mut point, self.variables(solution).to_vec());
        let value = self.substitute(solution, &point)?;
        point.insert(variable, value);
        Ok(Some(point))
    }

    /// Gives a value to those of `variables` that have none.
    pub(super) fn fill(&mut self, point: &mut Point, variables: impl IntoIterator<Item = Expr>) {
        let zero = self.number(0);
        variables.into_iter().for_each(|variable| _ = point.entry(variable).or_insert(zero));
    }

    fn search_cells(&mut self, formula: &Formula) -> Try<Option<Point>> {
        let borders = self.borders(formula)?;
        let borders = Vec::from_iter(self.factors(borders));
        if let Some(point) = attempt(self.search_between(formula, &borders))? {
            return Ok(point);
        }
        // What cannot be solved may be an identity, which cuts nothing.
        let mut cutting = Vec::new();
        for &border in &borders {
            cutting.extend((!self.vanishes(border)?).then_some(border));
        }
        require(cutting.len() < borders.len())?;
        self.search_between(formula, &cutting)
    }

    fn search_between(&mut self, formula: &Formula, borders: &[Expr]) -> Try<Option<Point>> {
        let variables = Vec::from_iter(self.variables_in(formula));
        let plan = self.plan(borders, &variables)?;
        let mut found = None;
        let tour = Tour { region: formula, reach: None, visits_borders: true };
        let is_complete = self.walk(&plan, &tour, &mut |_, cell| {
            found = Some(cell.point.clone());
            Ok(ControlFlow::Break(()))
        })?;
        require(found.is_some() || is_complete && !self.may_count(formula)?).map(|()| found)
    }

    /// Whether the formula may hold where a negative base has a variable exponent. Such a power has
    /// values at scattered points, which no cell stands for.
    fn may_count(&mut self, formula: &Formula) -> Try<bool> {
        let (mut bases, mut others) = (Vec::new(), Vec::new());
        for part in formula.clone().conjuncts() {
            let exprs: Vec<_> = part.atoms().into_iter().map(|(expr, _)| expr).collect();
            let earlier = bases.len();
            for inner in self.inside(&exprs)? {
                let node = self.node(inner);
                if node.operation == Operation::Raise && !self.variables(node.parts[1]).is_empty() {
                    bases.push(Formula::Atom(node.parts[0], Signs::NEGATIVE));
                }
            }
            others.extend((bases.len() == earlier).then_some(part));
        }
        Ok(!bases.is_empty() && self.search_each(&others, bases)?.is_some())
    }

    /// An atom without the signs that its form rules out.
    fn simplified(&mut self, expr: Expr, signs: Signs) -> Try<Formula> {
        self.effort.charge(4)?;
        let mut possible = if self.variables(expr).is_empty()
            && let Some(sign) = attempt(self.sign(expr, &Point::new()))?
        {
            return Ok(Formula::constant(signs.has(Signs::only(sign))));
        } else if self.is_positive(expr) {
            Signs::POSITIVE
        } else if self.is_not_negative(expr) {
            Signs::ZERO | Signs::POSITIVE
        } else {
            Signs::DEFINED
        };
        if !self.is_total(expr) {
            possible = possible | Signs::UNDEFINED;
        }
        Ok(match signs & possible {
            Signs::NEVER => Formula::FALSE,
            signs if signs == possible => Formula::TRUE,
            signs => Formula::Atom(expr, signs),
        })
    }

    /// Joins the atoms that are multiples of one polynomial. `None` if they contradict each other.
    fn merged(&mut self, parts: Vec<Formula>) -> Try<Option<Vec<Formula>>> {
        let (mut others, mut atoms) = (Vec::new(), IndexMap::<Polynomial, (Expr, Signs)>::new());
        for part in parts {
            if let Formula::Atom(expr, signs) = part
                && self.is_total(expr)
                && let Some(fraction) = self.within(SHORT_CUT, |this| this.fraction(expr))?
                && fraction.below == Polynomial::one()
            {
                if let Some(number) = fraction.above.as_constant() {
                    if signs.has(Signs::only(Some(number.cmp(&0.into())))) {
                        continue;
                    }
                    return Ok(None);
                }
                let is_opposite = fraction.above.leading() < 0.into();
                let (expr, signs) = if is_opposite {
                    (self.scaled(expr, -1), signs.mirrored())
                } else {
                    (expr, signs)
                };
                let (_, joined) = atoms.entry(fraction.above.monic()).or_insert((expr, signs));
                *joined = *joined & signs;
                if *joined == Signs::NEVER {
                    return Ok(None);
                }
            } else {
                others.push(part);
            }
        }
        Ok(Some(
            atoms
                .into_values()
                .map(|(expr, signs)| Formula::Atom(expr, signs))
                .chain(others)
                .collect(),
        ))
    }

    /// A variable, the only value that it can have where `equation` is zero, and whether the equation
    /// then holds wherever it has a value.
    fn solved(&mut self, equation: Expr) -> Try<Option<(Expr, Expr, bool)>> {
        let Some(fraction) = self.within(SHORT_CUT, |this| this.fraction(equation))? else {
            return Ok(None);
        };
        let mut inverted = None;
        for variable in self.variables(equation).to_vec().into_iter().rev() {
            match self.isolated(&fraction.above, variable)? {
                Some((solution, true)) if fraction.above.degree(variable) == 1 => {
                    return Ok(Some((variable, solution, true)));
                }
                found => {
                    inverted = inverted
                        .or(found.map(|(solution, is_exact)| (variable, solution, is_exact)))
                }
            }
        }
        Ok(inverted)
    }

    fn isolated(&mut self, polynomial: &Polynomial, variable: Expr) -> Try<Option<(Expr, bool)>> {
        let [kernel] = self.kernels_with(polynomial, variable)[..] else { return Ok(None) };
        let [rest, factor] = &polynomial.coefficients(kernel, &mut self.effort)?[..] else {
            return Ok(None);
        };
        let (rest, factor) = (self.expr_of(rest), self.expr_of(factor));
        // If either is a constant other than zero, the factor is not zero at a solution.
        let [first, second] = [factor, rest].map(|each| attempt(self.sign(each, &Point::new())));
        if ![first?, second?].into_iter().flatten().flatten().any(|sign| sign.is_ne()) {
            return Ok(None);
        }
        let ratio = self.quotient(rest, factor);
        let value = self.scaled(ratio, -1);
        if kernel == variable {
            return Ok(Some((value, true)));
        }
        // Roots are left to the cells, which treat them exactly.
        if !matches!(self.operation(kernel), Operation::Exp | Operation::Ln | Operation::Atan) {
            return Ok(None);
        }
        let target = self.inverse(kernel, value).ok_or(Stop::GaveUp)?;
        let inner = self.difference(self.argument(kernel), target);
        let inner = self.fraction(inner)?.above;
        let is_one_to_one = *self.operation(kernel) != Operation::Atan;
        let solution = with_stack(|| self.isolated(&inner, variable))?;
        Ok(solution.map(|(solution, is_exact)| (solution, is_exact && is_one_to_one)))
    }
}
