//! Factoring in one variable modulo a prime, by the method of Cantor and Zassenhaus.

use dashu_int::UBig;
use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::BitTest;
use strat_term::Dice;

use crate::effort::{Effort, Stop, Try};

/// Coefficients, the constant first and the last not zero.
pub(super) type Residues = Vec<UBig>;

pub(super) struct Field<'a, 'm> {
    pub prime: &'a UBig,
    pub effort: &'a mut Effort<'m>,
    pub dice: &'a mut Dice,
}

impl Field<'_, '_> {
    /// The monic irreducible factors, each with how often it divides.
    pub(super) fn factors(&mut self, polynomial: Residues) -> Try<Vec<(Residues, usize)>> {
        let (mut rest, mut factors) = (self.monic(polynomial)?, Vec::new());
        let variable = vec![UBig::ZERO, UBig::ONE];
        // After n rounds this is x^(p^n), and less x it holds each factor of degree n.
        let mut power = variable.clone();
        for degree in 1.. {
            if rest.len() <= 2 * degree {
                break;
            }
            power = self.power(&power, self.prime, &rest)?;
            let alike = self.gcd(rest.clone(), self.minus(power.clone(), &variable))?;
            for factor in self.separate(alike, degree)? {
                let mut count = 0;
                while let (quotient, remainder) = self.divide(rest.clone(), &factor)?
                    && remainder.is_empty()
                {
                    (rest, count) = (quotient, count + 1);
                }
                factors.push((factor, count));
            }
        }
        factors.extend((rest.len() > 1).then_some((rest, 1)));
        Ok(factors)
    }

    /// The factors of a product of different ones of this degree.
    fn separate(&mut self, product: Residues, degree: usize) -> Try<Vec<Residues>> {
        let (mut pending, mut factors) = (vec![product], Vec::new());
        let half = (self.prime.pow(degree) - 1u8) / 2u8;
        while let Some(product) = pending.pop() {
            if product.len() <= degree + 1 {
                factors.extend((product.len() > 1).then_some(product));
                continue;
            }
            let random = (0..product.len()).map(|_| UBig::from(self.dice.roll()) % self.prime);
            let random: Residues = random.chain([UBig::ONE]).collect();
            let character = self.power(&random, &half, &product)?;
            let part = self.gcd(product.clone(), self.minus(character, &[UBig::ONE]))?;
            pending.extend([self.divide(product, &part)?.0, part]);
        }
        Ok(factors)
    }

    fn minus(&self, mut left: Residues, right: &[UBig]) -> Residues {
        left.resize(left.len().max(right.len()), UBig::ZERO);
        left.iter_mut()
            .zip(right)
            .for_each(|(each, less)| *each = (&*each + self.prime - less) % self.prime);
        trimmed(left)
    }

    pub(super) fn times(&mut self, left: &[UBig], right: &[UBig]) -> Try<Residues> {
        self.charge(left.len() * right.len())?;
        let mut product = vec![UBig::ZERO; left.len() + right.len()];
        for (shift, factor) in left.iter().enumerate() {
            product[shift..].iter_mut().zip(right).for_each(|(sum, each)| *sum += factor * each);
        }
        Ok(trimmed(product.into_iter().map(|each| each % self.prime).collect()))
    }

    /// The quotient and the remainder, for a monic divisor.
    fn divide(&mut self, mut dividend: Residues, divisor: &[UBig]) -> Try<(Residues, Residues)> {
        let mut quotient = Vec::new();
        while dividend.len() >= divisor.len()
            && let Some(top) = dividend.pop()
        {
            self.charge(divisor.len())?;
            let top = top % self.prime;
            let opposite = self.prime - &top;
            let lower = divisor.iter().rev().skip(1);
            dividend
                .iter_mut()
                .rev()
                .zip(lower)
                .for_each(|(each, factor)| *each += &opposite * factor);
            quotient.push(top);
        }
        quotient.reverse();
        Ok((quotient, trimmed(dividend.into_iter().map(|each| each % self.prime).collect())))
    }

    fn power(&mut self, base: &[UBig], exponent: &UBig, modulus: &[UBig]) -> Try<Residues> {
        (0..exponent.bit_len()).rev().try_fold(vec![UBig::ONE], |result, bit| {
            let mut next = self.times(&result, &result)?;
            if exponent.bit(bit) {
                next = self.times(&next, base)?;
            }
            Ok(self.divide(next, modulus)?.1)
        })
    }

    /// `left` is monic, and so is the result.
    fn gcd(&mut self, mut left: Residues, mut right: Residues) -> Try<Residues> {
        while !right.is_empty() {
            let divisor = self.monic(right)?;
            right = self.divide(left, &divisor)?.1;
            left = divisor;
        }
        Ok(left)
    }

    fn monic(&mut self, polynomial: Residues) -> Try<Residues> {
        let ring = ConstDivisor::new(self.prime.clone());
        let inverse = polynomial.last().and_then(|leading| ring.reduce(leading.clone()).inv());
        self.times(&polynomial, &[inverse.ok_or(Stop::GaveUp)?.residue()])
    }

    fn charge(&mut self, products: usize) -> Try<()> {
        self.effort.charge((products * (1 + self.prime.bit_len() / 40) + 8) as u64)
    }
}

fn trimmed(mut polynomial: Residues) -> Residues {
    while polynomial.pop_if(|top| top.is_zero()).is_some() {}
    polynomial
}
