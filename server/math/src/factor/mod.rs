//! A factor of a polynomial over the rationals.
//!
//! Kronecker's substitution leaves one variable. That polynomial is factored modulo a prime so large
//! that the coefficients of any true factor can be read off, and products of the pieces are tried.

mod modular;

use dashu_int::ops::{BitTest, RemEuclid};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::algebra::{Expr, Operation, Polynomial};
use super::effort::{Stop, Try, require};
use crate::Algebra;
use modular::{Field, Residues};

/// Two to each of these, less one, is a prime.
const MERSENNE_EXPONENTS: [usize; 7] = [31, 61, 89, 107, 127, 521, 1279];
const HIGHEST_DEGREE: u32 = 200;

/// The variables, each with one more than its degree: the digits of a power of the one variable.
type Radices = [(Expr, u32)];

impl Algebra<'_> {
    /// Two factors of lower degree, the first with whole coefficients. `None` if there are none.
    pub(super) fn split(&mut self, expr: Expr) -> Try<Option<[Expr; 2]>> {
        let fraction = self.fraction(expr)?;
        let (polynomial, variables) = (&fraction.above, fraction.above.kernels());
        let is_variable = |&kernel: &Expr| matches!(self.operation(kernel), Operation::Variable(_));
        require(
            self.is_total(expr)
                && fraction.below == Polynomial::one()
                && variables.iter().all(is_variable),
        )?;
        let Some(factor) = self.proper_factor(&polynomial.clone().primitive())? else {
            return Ok(None);
        };
        let rest = polynomial.divided(&factor, &mut self.effort)?.ok_or(Stop::GaveUp)?;
        Ok(Some([factor, rest].map(|each| self.expr_of(&each))))
    }

    fn proper_factor(&mut self, polynomial: &Polynomial) -> Try<Option<Polynomial>> {
        if polynomial.is_linear() {
            return Ok(None);
        }
        if let Some(&variable) = polynomial.clone().without_content().0.first() {
            return Ok(Some(Polynomial::kernel(variable)));
        }
        let radices: Vec<_> = polynomial
            .kernels()
            .into_iter()
            .map(|each| (each, polynomial.degree(each) + 1))
            .collect();
        let image = packed(polynomial, &radices)?;
        let leading = image.last().ok_or(Stop::GaveUp)?;
        // Mignotte's bound on a factor, times the leading coefficient, with room for a sign.
        let longest = image.iter().map(IBig::bit_len).max().unwrap_or(0);
        let needed = longest + leading.bit_len() + image.len() + image.len().ilog2() as usize + 2;
        let exponent =
            MERSENNE_EXPONENTS.into_iter().find(|&each| each > needed).ok_or(Stop::GaveUp)?;
        let prime = (UBig::ONE << exponent) - 1u8;
        let residue = |number: &IBig| number.rem_euclid(IBig::from(prime.clone()));
        let (residues, leading): (Residues, _) =
            (image.iter().map(residue).collect(), residue(leading));
        let mut field = Field { prime: &prime, effort: &mut self.effort, dice: &mut self.dice };
        let pieces = field.factors(residues)?;
        // Each is a product of pieces, with the first kind of piece that may still be added to it.
        let mut products = vec![(vec![leading], 0, 0)];
        for _ in 0..pieces.iter().map(|(_, count)| count).sum::<usize>() / 2 {
            for (product, first, used) in std::mem::take(&mut products) {
                for (index, (piece, count)) in pieces.iter().enumerate().skip(first) {
                    let used = if index == first { used + 1 } else { 1 };
                    if used > *count {
                        continue;
                    }
                    let product = field.times(&product, piece)?;
                    let factor = unpacked(&product, &prime, &radices).primitive();
                    if polynomial.divided(&factor, field.effort)?.is_some() {
                        return Ok(Some(factor));
                    }
                    products.push((product, index, used));
                }
            }
        }
        Ok(None)
    }
}

fn packed(polynomial: &Polynomial, radices: &Radices) -> Try<Vec<IBig>> {
    let mut image = Vec::new();
    for (monomial, number) in &polynomial.0 {
        let place = radices.iter().rfold(0u32, |place, &(variable, radix)| {
            let digit = monomial
                .iter()
                .find(|(kernel, _)| *kernel == variable)
                .map_or(0, |&(_, power)| power);
            place.saturating_mul(radix).saturating_add(digit)
        });
        require(place <= HIGHEST_DEGREE)?;
        image.resize(image.len().max(place as usize + 1), IBig::ZERO);
        image[place as usize] = number.floor();
    }
    Ok(image)
}

fn unpacked(image: &[UBig], prime: &UBig, radices: &Radices) -> Polynomial {
    let terms = (0u32..).zip(image).filter(|(_, residue)| !residue.is_zero()).map(
        |(mut place, residue)| {
            let mut digits = Vec::new();
            for &(variable, radix) in radices {
                digits.extend((place % radix > 0).then_some((variable, place % radix)));
                place /= radix;
            }
            let number = if residue * 2u8 > *prime {
                IBig::from(residue.clone()) - prime
            } else {
                residue.clone().into()
            };
            (digits.into_iter().rev().collect(), RBig::from(number))
        },
    );
    Polynomial(terms.collect())
}
