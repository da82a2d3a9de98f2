//! Polynomials in one variable.

use std::cmp::Ordering;

use super::real::Real;

/// The coefficients from the constant up; the last is not zero.
#[derive(Debug, Clone)]
pub(super) struct Polynomial(Vec<Real>);

impl Polynomial {
    pub(super) fn new(mut coefficients: Vec<Real>) -> Self {
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        Self(coefficients)
    }

    pub(super) fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub(super) fn cost(&self) -> u64 {
        self.0.iter().map(Real::cost).sum::<u64>() * self.0.len() as u64
    }

    fn coefficient(&self, power: usize) -> &Real {
        const ZERO: &Real = &Real::ZERO;
        self.0.get(power).unwrap_or(ZERO)
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        let powers = 0..self.0.len().max(other.0.len());
        Self::new(powers.map(|power| self.coefficient(power) + other.coefficient(power)).collect())
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        let mut product = vec![Real::ZERO; self.0.len() + other.0.len()];
        for (first, left) in self.0.iter().enumerate() {
            for (second, right) in other.0.iter().enumerate() {
                product[first + second] = &product[first + second] + &(left * right);
            }
        }
        Self::new(product)
    }

    pub(super) fn scaled(&self, factor: &Real) -> Self {
        Self::new(self.0.iter().map(|coefficient| coefficient * factor).collect())
    }

    pub(super) fn at(&self, point: &Real) -> Real {
        self.0.iter().rev().fold(Real::ZERO, |sum, coefficient| &(&sum * point) + coefficient)
    }

    /// All real roots, or `None` where they cannot be found with certainty.
    pub(super) fn roots(&self) -> Option<Vec<Real>> {
        Some(match self.0.as_slice() {
            [] | [_] => Vec::new(),
            [constant, slope] => vec![&-constant * &slope.inverse()?],
            [constant, higher @ ..] if constant.is_zero() => {
                [Self(higher.to_vec()).roots()?, vec![Real::ZERO]].concat()
            }
            [c, b, a] => {
                let discriminant = &(b * b) - &(&Real::ratio(4, 1) * &(a * c));
                if discriminant.sign()? == Ordering::Less {
                    return Some(Vec::new());
                }
                let (root, scale) = (discriminant.sqrt()?, (a + a).inverse()?);
                vec![&(&root - b) * &scale, &(&-&root - b) * &scale]
            }
            _ => return self.roots_between_turns(),
        })
    }

    /// Between two turning points a polynomial has at most one root, which halving finds.
    fn roots_between_turns(&self) -> Option<Vec<Real>> {
        let powers = self.0.iter().zip(0..).skip(1);
        let slope = Self::new(
            powers.map(|(coefficient, power)| coefficient * &Real::ratio(power, 1)).collect(),
        );
        let floats: Vec<f64> = self.0.iter().map(Real::approximate).collect();
        let at = |point: f64| {
            floats.iter().rev().fold(0.0, |sum, coefficient| sum * point + coefficient)
        };
        let bound =
            1.0 + floats.iter().map(|each| (each / floats[self.degree()]).abs()).sum::<f64>();
        let mut turns = slope.roots()?;
        turns.extend([Real::near(-bound, 0.0), Real::near(bound, 0.0)]);
        turns.sort_by(|left, right| left.approximate().total_cmp(&right.approximate()));
        let signs: Vec<_> = turns.iter().map(|turn| self.at(turn).sign()).collect::<Option<_>>()?;
        let mut roots = Vec::new();
        for (ends, signs) in turns.windows(2).zip(signs.windows(2)) {
            if signs[0].is_eq() {
                roots.push(ends[0].clone());
            } else if signs[0] == signs[1].reverse() {
                let (mut low, mut high) = (ends[0].approximate(), ends[1].approximate());
                // Enough halvings to reach neighbouring floats from any bound that is likely.
                for _ in 0..200 {
                    let middle = f64::midpoint(low, high);
                    *(if (at(middle) > 0.0) == signs[0].is_gt() { &mut low } else { &mut high }) =
                        middle;
                }
                // The sign is noise over the last three digits. That this covers the root is tested.
                let root = Real::near(low, low.abs() * 1e-13);
                roots.push(self.at(&root).is_zero().then_some(root)?);
            }
        }
        Some(roots)
    }
}
