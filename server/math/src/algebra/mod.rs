//! Expressions over the real numbers in a few operations, shared as terms are.

mod build;
mod formula;
mod lower;
mod normal;
mod polynomial;
mod resultant;

use std::collections::BTreeMap;

use dashu_ratio::RBig;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use strat_syntax::with_stack;
use strat_term::{Head, Term};

pub(super) use formula::{Formula, Signs};
pub(super) use lower::{Kind, kind};
pub(super) use normal::Fraction;
pub(super) use polynomial::{Polynomial, least_common_multiple};
pub(super) use resultant::subresultants;

use super::Algebra;
use super::effort::Try;

/// An expression is greater than its parts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Expr(u32);

/// A constant expression for each variable.
pub(super) type Point = BTreeMap<Expr, Expr>;
pub(super) type Exprs = IndexSet<Expr, FxBuildHasher>;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Number(RBig),
    Pi,
    /// An index in [`Algebra::crossings`].
    Crossing(usize),
    Variable(Unknown),
    Sum,
    Product,
    Power(i32),
    /// An odd root takes negative numbers too.
    Root(u32),
    /// Any other power of a base that may not be positive.
    Raise,
    Abs,
    Exp,
    Ln,
    Sin,
    Cos,
    Atan,
    /// A function that nothing is known of.
    Opaque(Head),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Unknown {
    Named(Term),
    /// Stands for an expression whose inside is ignored.
    ValueOf(Expr),
    /// Positive where the expression has a value.
    Exists(Expr),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub operation: Operation,
    pub parts: SmallVec<[Expr; 2]>,
}

/// What the form of an expression shows.
pub(super) struct Facts {
    /// In order.
    variables: SmallVec<[Expr; 2]>,
    /// It has a value everywhere.
    is_total: bool,
    /// Where it has a value.
    is_positive: bool,
    is_not_negative: bool,
}

impl Algebra<'_> {
    /// As it is given; `build` has the constructors that simplify.
    pub(super) fn make(&mut self, operation: Operation, parts: &[Expr]) -> Expr {
        let (index, is_new) = self.nodes.insert_full(Node { operation, parts: parts.into() });
        let expr = Expr(index as u32);
        if is_new {
            self.facts.push(self.facts_of(expr));
        }
        expr
    }

    fn facts_of(&self, expr: Expr) -> Facts {
        use Operation::*;
        let Node { operation, parts } = self.node(expr);
        let facts = || parts.iter().map(|part| &self.facts[part.0 as usize]);
        let mut variables: SmallVec<_> = facts().flat_map(|part| part.variables.clone()).collect();
        variables.extend(matches!(operation, Variable(_)).then_some(expr));
        variables.sort_unstable();
        variables.dedup();
        let all_positive = facts().all(|part| part.is_positive);
        let none_negative = facts().all(|part| part.is_not_negative);
        let (is_positive, is_not_negative) = match operation {
            Number(number) => (*number > RBig::ZERO, *number >= RBig::ZERO),
            Pi | Exp => (true, true),
            Sum => (none_negative && facts().any(|part| part.is_positive), none_negative),
            Product => (all_positive, none_negative),
            Power(count) => (all_positive, none_negative || count % 2 == 0),
            Root(degree) => (all_positive, none_negative || degree % 2 == 0),
            Abs => (all_positive, true),
            Crossing(_) | Variable(_) | Raise | Ln | Sin | Cos | Atan | Opaque(_) => (false, false),
        };
        let is_defined = match operation {
            Power(..0) | Ln => all_positive,
            Root(degree) => none_negative || degree % 2 == 1,
            Raise => false,
            _ => true,
        };
        let is_total = is_defined && facts().all(|part| part.is_total);
        Facts { variables, is_total, is_positive, is_not_negative }
    }

    pub(super) fn node(&self, expr: Expr) -> &Node {
        &self.nodes[expr.0 as usize]
    }

    pub(super) fn operation(&self, expr: Expr) -> &Operation {
        &self.node(expr).operation
    }

    /// The first part of an expression that has parts.
    pub(super) fn argument(&self, expr: Expr) -> Expr {
        self.node(expr).parts[0]
    }

    pub(super) fn literal(&self, expr: Expr) -> Option<&RBig> {
        if let Operation::Number(number) = self.operation(expr) { Some(number) } else { None }
    }

    pub(super) fn variables(&self, expr: Expr) -> &[Expr] {
        &self.facts[expr.0 as usize].variables
    }

    pub(super) fn depends_on(&self, expr: Expr, variable: Expr) -> bool {
        self.variables(expr).binary_search(&variable).is_ok()
    }

    pub(super) fn is_total(&self, expr: Expr) -> bool {
        self.facts[expr.0 as usize].is_total
    }

    pub(super) fn is_positive(&self, expr: Expr) -> bool {
        self.facts[expr.0 as usize].is_positive
    }

    pub(super) fn is_not_negative(&self, expr: Expr) -> bool {
        self.facts[expr.0 as usize].is_not_negative
    }

    /// The different expressions in `roots`, these included.
    pub(super) fn inside(&mut self, roots: &[Expr]) -> Try<Exprs> {
        let mut found: Exprs = roots.iter().copied().collect();
        let mut next = 0;
        while let Some(&expr) = found.get_index(next) {
            found.extend(self.node(expr).parts.iter().copied());
            next += 1;
        }
        self.effort.charge(4 * found.len() as u64)?;
        Ok(found)
    }

    /// Whether a constant can be written down.
    pub(super) fn has_formula(&mut self, constant: Expr) -> Try<bool> {
        Ok(self
            .inside(&[constant])?
            .iter()
            .all(|&inner| !matches!(self.operation(inner), Operation::Crossing(_))))
    }

    /// The expressions at whose zeros one of `roots` may get or lose a value, or have a kink.
    pub(super) fn edges(&mut self, roots: &[Expr]) -> Try<Exprs> {
        use Operation::*;
        let has_edge = |this: &Self, expr: Expr| {
            matches!(this.operation(expr), Power(..0) | Root(_) | Raise | Abs | Ln)
        };
        let inside = self.inside(roots)?.into_iter().filter(|&expr| has_edge(self, expr));
        Ok(inside.map(|expr| self.argument(expr)).collect())
    }

    /// The factors whose zeros are the zeros of `roots`, without the constant ones.
    pub(super) fn factors(&self, roots: impl IntoIterator<Item = Expr>) -> Exprs {
        let (mut factors, mut seen) = (Exprs::default(), Exprs::default());
        let mut pending: Vec<_> = roots.into_iter().collect();
        while let Some(expr) = pending.pop() {
            if !seen.insert(expr) || self.variables(expr).is_empty() || self.is_positive(expr) {
                continue;
            }
            match self.operation(expr) {
                Operation::Product
                | Operation::Power(1..)
                | Operation::Root(_)
                | Operation::Abs => {
                    pending.extend(&self.node(expr).parts);
                }
                Operation::Power(..=0) => {}
                Operation::Raise => pending.push(self.argument(expr)),
                _ => factors.extend([expr]),
            }
        }
        factors
    }

    /// Replaces the keys of `changes`, all at once.
    pub(super) fn substitute(&mut self, expr: Expr, changes: &Point) -> Try<Expr> {
        self.substitute_known(expr, &mut changes.iter().map(|(&old, &new)| (old, new)).collect())
    }

    fn substitute_known(&mut self, expr: Expr, known: &mut FxHashMap<Expr, Expr>) -> Try<Expr> {
        if let Some(&changed) = known.get(&expr) {
            return Ok(changed);
        }
        if self.node(expr).parts.is_empty() {
            return Ok(expr);
        }
        let Node { operation, mut parts } = self.node(expr).clone();
        for part in &mut parts {
            *part = with_stack(|| self.substitute_known(*part, known))?;
        }
        let longest = parts.iter().filter_map(|&part| self.literal(part)).map(strat_term::bits);
        self.effort.arithmetic(2 + parts.len(), longest.sum())?;
        let changed = match operation {
            Operation::Sum => self.sum(&parts),
            Operation::Product => self.product(&parts),
            Operation::Power(count) => self.power(parts[0], count),
            Operation::Root(degree) => self.root(parts[0], degree),
            operation => self.make(operation, &parts),
        };
        known.insert(expr, changed);
        Ok(changed)
    }
}
