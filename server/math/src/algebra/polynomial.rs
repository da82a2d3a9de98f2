//! Polynomials with fractions for coefficients. Their unknowns are kernels: variables, and
//! expressions such as `sin(x)` that are no sum, product or whole power.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use dashu_int::UBig;
use dashu_int::ops::Gcd;
use dashu_ratio::RBig;
use smallvec::{SmallVec, smallvec};
use strat_term::bits;

use super::Expr;
use crate::effort::{Effort, Stop, Try, require};

const HIGHEST_DEGREE: u32 = 1 << 20;

/// Kernels with their powers, the greatest kernel first, so that monomials sort lexicographically.
pub(crate) type Monomial = SmallVec<[(Expr, u32); 2]>;

/// No coefficient is zero.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Polynomial(pub BTreeMap<Monomial, RBig>);

impl Polynomial {
    pub(crate) fn constant(number: RBig) -> Self {
        let mut constant = Self::default();
        constant.add_term(Monomial::new(), number);
        constant
    }

    pub(crate) fn one() -> Self {
        Self::constant(RBig::ONE)
    }

    pub(crate) fn kernel(kernel: Expr) -> Self {
        Self([(smallvec![(kernel, 1)], RBig::ONE)].into())
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn as_constant(&self) -> Option<RBig> {
        match self.0.last_key_value() {
            Some((monomial, number)) => monomial.is_empty().then(|| number.clone()),
            None => Some(RBig::ZERO),
        }
    }

    pub(crate) fn leading(&self) -> RBig {
        self.0.values().next_back().cloned().unwrap_or_default()
    }

    pub(crate) fn kernels(&self) -> BTreeSet<Expr> {
        self.0.keys().flatten().map(|&(kernel, _)| kernel).collect()
    }

    pub(crate) fn degree(&self, kernel: Expr) -> u32 {
        self.0.keys().map(|monomial| power_in(monomial, kernel)).max().unwrap_or(0)
    }

    pub(crate) fn is_linear(&self) -> bool {
        self.0.keys().all(|monomial| matches!(monomial[..], [] | [(_, 1)]))
    }

    /// The work of one pass over it.
    pub(super) fn charge(&self, effort: &mut Effort) -> Try<()> {
        effort.arithmetic(self.0.len() + 1, self.longest())
    }

    fn longest(&self) -> usize {
        self.0.values().map(bits).max().unwrap_or(0)
    }

    fn add_term(&mut self, monomial: Monomial, number: RBig) {
        match self.0.entry(monomial) {
            Entry::Vacant(_) if number.is_zero() => {}
            Entry::Vacant(entry) => _ = entry.insert(number),
            Entry::Occupied(mut entry) => {
                *entry.get_mut() += number;
                if entry.get().is_zero() {
                    entry.remove();
                }
            }
        }
    }

    pub(crate) fn plus(mut self, other: Self) -> Self {
        other.0.into_iter().for_each(|(monomial, number)| self.add_term(monomial, number));
        self
    }

    pub(crate) fn minus(self, other: Self) -> Self {
        self.plus(other.scaled(&RBig::NEG_ONE))
    }

    pub(crate) fn scaled(mut self, factor: &RBig) -> Self {
        self.0.values_mut().for_each(|number| *number *= factor);
        if factor.is_zero() { Self::default() } else { self }
    }

    /// The multiple with whole coefficients that share no factor, the leading one positive.
    pub(crate) fn primitive(self) -> Self {
        let monic = self.monic();
        let common = least_common_multiple(monic.0.values().map(|each| each.denominator().clone()));
        monic.scaled(&common.into())
    }

    /// With 1 for its leading coefficient.
    pub(crate) fn monic(self) -> Self {
        let leading = self.leading();
        if leading.is_zero() { self } else { self.scaled(&(RBig::ONE / leading)) }
    }

    pub(crate) fn times(&self, other: &Self, effort: &mut Effort) -> Try<Self> {
        let width = |factor: &Self| factor.0.keys().map(Monomial::len).max().unwrap_or(0);
        let operations = self.0.len() * other.0.len() * (2 + (width(self) + width(other)) / 8);
        effort.arithmetic(operations + 1, self.longest() + other.longest())?;
        let mut product = Self::default();
        for (left, first) in &self.0 {
            for (right, second) in &other.0 {
                product.add_term(multiply(left, right)?, first * second);
            }
        }
        Ok(product)
    }

    pub(crate) fn power(&self, count: u32, effort: &mut Effort) -> Try<Self> {
        if let (1, Some((monomial, number))) = (self.0.len(), self.0.first_key_value())
            && number.is_one()
            && count > 0
        {
            let powers =
                monomial.iter().map(|&(kernel, power)| (kernel, power.saturating_mul(count)));
            let powers: Monomial = powers.collect();
            require(powers.iter().all(|&(_, power)| power <= HIGHEST_DEGREE))?;
            return Ok(Self([(powers, RBig::ONE)].into()));
        }
        (0..u32::BITS - count.leading_zeros()).rev().try_fold(Self::one(), |result, bit| {
            let square = result.times(&result, effort)?;
            if count >> bit & 1 == 1 { square.times(self, effort) } else { Ok(square) }
        })
    }

    /// `None` if there is a remainder.
    pub(crate) fn divided(&self, divisor: &Self, effort: &mut Effort) -> Try<Option<Self>> {
        let Some((first, leading)) = divisor.0.last_key_value() else { return Ok(None) };
        let (mut rest, mut quotient) = (self.clone(), Self::default());
        while let Some((monomial, number)) = rest.0.last_key_value() {
            let Some(monomial) = divide(monomial, first) else { return Ok(None) };
            let term = Self([(monomial, number / leading)].into());
            rest = rest.minus(divisor.times(&term, effort)?);
            quotient = quotient.plus(term);
        }
        Ok(Some(quotient))
    }

    /// The kernels that divide it, and what is left without them.
    pub(crate) fn without_content(self) -> (Vec<Expr>, Self) {
        let mut content = self.0.keys().next().cloned().unwrap_or_default();
        for monomial in self.0.keys() {
            content.retain(|(kernel, power)| {
                *power = power_in(monomial, *kernel).min(*power);
                *power > 0
            });
        }
        let rest = self
            .0
            .into_iter()
            .filter_map(|(term, number)| Some((divide(&term, &content)?, number)));
        (content.iter().map(|&(kernel, _)| kernel).collect(), Self(rest.collect()))
    }

    /// As a polynomial in one kernel, the constant first. Zero has no coefficients.
    pub(crate) fn coefficients(&self, kernel: Expr, effort: &mut Effort) -> Try<Vec<Self>> {
        self.charge(effort)?;
        effort.charge(8 * u64::from(self.degree(kernel)))?;
        let mut coefficients = Vec::new();
        for (monomial, number) in &self.0 {
            let power = power_in(monomial, kernel) as usize;
            coefficients.resize(coefficients.len().max(power + 1), Self::default());
            let rest = monomial.iter().copied().filter(|&(other, _)| other != kernel);
            coefficients[power].add_term(rest.collect(), number.clone());
        }
        Ok(coefficients)
    }

    /// With the other kernels held constant.
    pub(crate) fn derivative(&self, kernel: Expr) -> Self {
        let terms = self.0.iter().filter_map(|(monomial, number)| {
            let power = RBig::from(power_in(monomial, kernel));
            Some((divide(monomial, &[(kernel, 1)])?, number * power))
        });
        Self(terms.collect())
    }
}

fn power_in(monomial: &[(Expr, u32)], kernel: Expr) -> u32 {
    let place = monomial.binary_search_by(|(other, _)| kernel.cmp(other));
    place.map_or(0, |place| monomial[place].1)
}

fn multiply(left: &Monomial, right: &Monomial) -> Result<Monomial, Stop> {
    let mut product = left.clone();
    for &(kernel, power) in right {
        match product.binary_search_by(|(other, _)| kernel.cmp(other)) {
            Ok(place) => {
                product[place].1 += power;
                require(product[place].1 <= HIGHEST_DEGREE)?;
            }
            Err(place) => product.insert(place, (kernel, power)),
        }
    }
    Ok(product)
}

fn divide(above: &Monomial, below: &[(Expr, u32)]) -> Option<Monomial> {
    let divides = below.iter().all(|&(kernel, power)| power_in(above, kernel) >= power);
    let rest = above
        .iter()
        .map(|&(kernel, power)| (kernel, power.saturating_sub(power_in(below, kernel))));
    divides.then(|| rest.filter(|&(_, power)| power > 0).collect())
}

pub(crate) fn least_common_multiple(numbers: impl Iterator<Item = UBig>) -> UBig {
    numbers.fold(UBig::ONE, |common, number| &common / (&common).gcd(&number) * number)
}
