//! The integers and decimals among the terms. Nearly all are small, and those need no big number.

use dashu_ratio::RBig;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Term, Terms};
use crate::{Head, NumberId};

/// The integers from `-COMMON` up to `COMMON` are found without hashing.
const COMMON: usize = 256;

pub(super) struct Literals {
    /// Each with its term, and its value again if that is a small integer.
    all: IndexMap<RBig, (Term, Option<i32>), FxBuildHasher>,
    common: [Term; 2 * COMMON],
}

impl Literals {
    pub(super) fn new() -> Self {
        Self { all: IndexMap::default(), common: [Term::NONE; 2 * COMMON] }
    }

    pub(super) fn term(&self, id: NumberId) -> Term {
        self.all[id.index()].0
    }

    #[inline]
    fn common(&mut self, value: i64) -> Option<&mut Term> {
        self.common.get_mut(usize::try_from(value.checked_add(COMMON as i64)?).ok()?)
    }
}

#[inline]
fn as_small(value: &RBig) -> Option<i32> {
    value.denominator().is_one().then(|| value.numerator().try_into().ok())?
}

impl Terms<'_> {
    /// An integer or a decimal.
    pub fn number(&mut self, value: RBig) -> Term {
        self.copy_of(&value)
    }

    #[inline]
    pub fn copy_of(&mut self, value: &RBig) -> Term {
        match as_small(value) {
            Some(small) => self.whole(small.into()),
            None => self.hashed(value.clone()),
        }
    }

    #[inline]
    pub fn whole(&mut self, value: i64) -> Term {
        if let Some(&mut known) = self.literals.common(value).filter(|known| **known != Term::NONE)
        {
            return known;
        }
        let term = self.hashed(value.into());
        self.literals.common(value).into_iter().for_each(|known| *known = term);
        term
    }

    fn hashed(&mut self, value: RBig) -> Term {
        if let Some(&(known, _)) = self.literals.all.get(&value) {
            return known;
        }
        let term = self.add(Head::Number(NumberId(self.literals.all.len() as u32)), &[]);
        let small = as_small(&value);
        self.literals.all.insert(value, (term, small));
        term
    }

    #[inline]
    pub fn literal(&self, term: Term) -> Option<&RBig> {
        let Head::Number(id) = self.head(term) else { return None };
        Some(self.literals.all.get_index(id.index())?.0)
    }

    /// The value of an integer so small that a sum or a product of two cannot overflow.
    #[inline]
    pub fn small(&self, term: Term) -> Option<i64> {
        let Head::Number(id) = self.head(term) else { return None };
        self.literals.all[id.index()].1.map(i64::from)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Signature;

    #[test]
    fn an_integer_is_one_term_on_either_side_of_each_limit() {
        let signature = Signature::default();
        let mut terms = Terms::new(&signature);
        for limit in [0, COMMON as i64, i32::MAX.into(), i64::MAX - 1] {
            for value in [limit - 1, limit, limit + 1].into_iter().flat_map(|each| [each, -each]) {
                let term = terms.whole(value);
                assert_eq!(terms.number(value.into()), term);
                assert_eq!(terms.make(terms.head(term), &[]), term);
                assert_eq!(terms.literal(term), Some(&value.into()));
                assert_eq!(terms.small(term), i32::try_from(value).ok().map(i64::from));
            }
        }
    }
}
