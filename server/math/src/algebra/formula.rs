//! Statements about the signs of expressions.

use std::cmp::Ordering;
use std::ops::{BitAnd, BitOr, Not};

use strat_syntax::Comparison;

use super::{Expr, Exprs};
use crate::Algebra;
use crate::effort::Try;
use crate::logic::relates;

/// A set of the four things that an expression can be at a point.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Signs(u8);

impl Signs {
    pub(crate) const NEVER: Self = Self(0);
    pub(crate) const NEGATIVE: Self = Self(1);
    pub(crate) const ZERO: Self = Self(2);
    pub(crate) const POSITIVE: Self = Self(4);
    pub(crate) const DEFINED: Self = Self(7);
    pub(crate) const UNDEFINED: Self = Self(8);

    /// The signs of `left - right` for which the comparison holds.
    pub(super) fn of(comparison: Comparison) -> Self {
        let orders = [Ordering::Less, Ordering::Equal, Ordering::Greater].into_iter();
        let holding = orders.filter(|&order| relates(comparison, order));
        holding.fold(Self::NEVER, |signs, order| signs | Self::only(Some(order)))
    }

    pub(crate) fn only(sign: Option<Ordering>) -> Self {
        sign.map_or(Self::UNDEFINED, |sign| Self(1 << (sign as i8 + 1)))
    }

    pub(crate) fn has(self, other: Self) -> bool {
        self & other == other
    }

    /// The signs of the opposite expression.
    pub(crate) fn mirrored(self) -> Self {
        Self(self.0 & 0b1010 | (self.0 & 1) << 2 | self.0 >> 2 & 1)
    }

    /// Whether it asks only if there is a value.
    pub(crate) fn ignores_sign(self) -> bool {
        self.has(Self::DEFINED) || self & Self::DEFINED == Self::NEVER
    }
}

impl BitAnd for Signs {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Signs {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Not for Signs {
    type Output = Self;
    fn not(self) -> Self {
        Self(!self.0 & 0b1111)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Formula {
    Atom(Expr, Signs),
    All(Vec<Formula>),
    Any(Vec<Formula>),
}

impl Formula {
    pub(crate) const TRUE: Self = Self::All(Vec::new());
    pub(crate) const FALSE: Self = Self::Any(Vec::new());

    pub(crate) fn constant(truth: bool) -> Self {
        if truth { Self::TRUE } else { Self::FALSE }
    }

    pub(crate) fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let parts = parts.into_iter().flat_map(Self::conjuncts).collect();
        Self::joined(parts, Self::All, Self::FALSE)
    }

    pub(crate) fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        let parts = parts.into_iter().flat_map(Self::disjuncts).collect();
        Self::joined(parts, Self::Any, Self::TRUE)
    }

    fn joined(mut parts: Vec<Self>, join: fn(Vec<Self>) -> Self, decisive: Self) -> Self {
        match parts.len() {
            _ if parts.contains(&decisive) => decisive,
            1 => parts.remove(0),
            _ => join(parts),
        }
    }

    pub(crate) fn conjuncts(self) -> Vec<Self> {
        if let Self::All(parts) = self { parts } else { vec![self] }
    }

    pub(crate) fn disjuncts(self) -> Vec<Self> {
        if let Self::Any(parts) = self { parts } else { vec![self] }
    }

    pub(crate) fn negated(&self) -> Self {
        match self {
            Self::Atom(expr, signs) => Self::Atom(*expr, !*signs),
            Self::All(parts) => Self::Any(parts.iter().map(Self::negated).collect()),
            Self::Any(parts) => Self::All(parts.iter().map(Self::negated).collect()),
        }
    }

    pub(crate) fn atoms(&self) -> Vec<(Expr, Signs)> {
        match self {
            Self::Atom(expr, signs) => vec![(*expr, *signs)],
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::atoms).collect(),
        }
    }

    /// With a formula for each atom.
    pub(crate) fn map(&self, change: &mut impl FnMut(Expr, Signs) -> Try<Self>) -> Try<Self> {
        let mut each =
            |parts: &[Self]| parts.iter().map(|part| part.map(change)).collect::<Try<Vec<_>>>();
        match self {
            Self::Atom(expr, signs) => change(*expr, *signs),
            Self::All(parts) => each(parts).map(Self::all),
            Self::Any(parts) => each(parts).map(Self::any),
        }
    }
}

impl Algebra<'_> {
    pub(crate) fn variables_in(&self, formula: &Formula) -> Exprs {
        formula.atoms().into_iter().flat_map(|(expr, _)| self.variables(expr)).copied().collect()
    }

    /// The expressions at whose zeros the formula may change its truth.
    pub(crate) fn borders(&mut self, formula: &Formula) -> Try<Exprs> {
        let atoms = formula.atoms();
        let mut borders = self.edges(&Vec::from_iter(atoms.iter().map(|&(expr, _)| expr)))?;
        borders
            .extend(atoms.iter().filter(|(_, signs)| !signs.ignores_sign()).map(|&(expr, _)| expr));
        Ok(borders)
    }
}
