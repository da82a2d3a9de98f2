//! A short cut for the commonest question of all: whether two equations or inequalities of low
//! degree, with small numbers, have the same solutions. It gives what the search over cells would, or nothing.

use dashu_ratio::RBig;
use strat_syntax::{Arithmetic, Comparison, Family, Operator};
use strat_term::{Elementary, Head, Term, Terms};

use crate::number::Real;
use crate::{Decision, Witness};

/// Terms of this size need no budget, and no care for the stack.
const LARGEST: u32 = 100;
const HIGHEST_DEGREE: usize = 4;
const LARGEST_RADICAND: i64 = 1_000_000;

pub(super) fn same_solutions(terms: &mut Terms, pair: [Term; 2]) -> Option<Decision> {
    let mut reader = Reader { terms, variable: None, radicand: 0, has_root: false };
    if pair.iter().any(|&term| terms.size(term) > LARGEST) {
        return None;
    }
    if let [Some((left, is_strict)), Some((right, is_other_strict))] =
        pair.map(|term| reader.excess(term))
    {
        let is_same = is_strict == is_other_strict && left.sign()? == right.sign()?;
        return (is_same && left.is_multiple_of(right, reader.radicand)?)
            .then_some(Decision::Holds);
    }
    let (left, right) = (reader.zeros(pair[0])?, reader.zeros(pair[1])?);
    if left.is_multiple_of(right, reader.radicand)? {
        return Some(Decision::Holds);
    }
    // With a root, even `sqrt(4)`, the search would prefer another witness.
    if reader.has_root {
        return None;
    }
    let (variable, solutions) = (reader.variable?, [left.only_zero()?, right.only_zero()?]);
    let plainness = |&(_, solution): &(usize, &'_ RBig)| {
        (Real::Exact(solution.clone()).magnitude(), solution.clone())
    };
    let (shown, solution) = (0..2)
        .filter_map(|index| Some((index, solutions[index].as_ref()?)))
        .min_by_key(plainness)?;
    Some(Decision::Fails(Some(Witness {
        at: vec![(variable, terms.rational(solution.clone()))],
        values: [0, 1].map(|index| Some(Term::of(index == shown))),
    })))
}

/// `[a, b]` for `a + b * sqrt(radicand)`.
type Surd = [i64; 2];

/// Coefficients from the constant up, over one denominator. An operation that overflows gives `None`.
#[derive(Clone, Copy)]
struct SmallPolynomial {
    above: [Surd; HIGHEST_DEGREE + 1],
    below: i64,
}

impl SmallPolynomial {
    fn constant(value: Surd) -> Self {
        let mut constant = Self { above: Default::default(), below: 1 };
        constant.above[0] = value;
        constant
    }

    fn is_zero(&self) -> bool {
        self.above[self.degree()] == [0, 0]
    }

    fn degree(&self) -> usize {
        self.above.iter().rposition(|&each| each != [0, 0]).unwrap_or(0)
    }

    /// That of the leading coefficient, if that has no root in it.
    fn sign(&self) -> Option<i64> {
        let [leading, 0] = self.above[self.degree()] else { return None };
        Some(leading.signum() * self.below.signum())
    }

    /// By a factor other than 0.
    fn is_multiple_of(self, other: Self, radicand: i64) -> Option<bool> {
        let crossed = |one: Self, by: Self| {
            Some(one.times(Self::constant(by.above[by.degree()]), radicand)?.above)
        };
        Some(self.is_zero() == other.is_zero() && crossed(self, other)? == crossed(other, self)?)
    }

    /// The one zero of a line, or none for a constant other than 0. Neither may have a root in it.
    fn only_zero(&self) -> Option<Option<RBig>> {
        let ([[offset, 0], [slope, 0], ..], 0 | 1) = (self.above, self.degree()) else {
            return None;
        };
        (!self.is_zero()).then(|| (slope != 0).then(|| -RBig::from(offset) / RBig::from(slope)))
    }

    /// `self + sign * other`
    fn plus(mut self, sign: i64, other: Self) -> Option<Self> {
        let theirs = self.below.checked_mul(sign)?;
        for (own, added) in self.above.as_flattened_mut().iter_mut().zip(other.above.as_flattened())
        {
            *own = own.checked_mul(other.below)?.checked_add(added.checked_mul(theirs)?)?;
        }
        Some(Self { below: self.below.checked_mul(other.below)?, ..self })
    }

    fn times(self, other: Self, radicand: i64) -> Option<Self> {
        let mut product =
            Self { above: Default::default(), below: self.below.checked_mul(other.below)? };
        for (degree, &[a, b]) in self.above[..=self.degree()].iter().enumerate() {
            for (more, &[c, d]) in other.above[..=other.degree()].iter().enumerate() {
                let [whole, root] = product.above.get_mut(degree + more)?;
                let squared = b.checked_mul(d)?.checked_mul(radicand)?;
                *whole = whole.checked_add(a.checked_mul(c)?)?.checked_add(squared)?;
                *root = root.checked_add(a.checked_mul(d)?)?.checked_add(b.checked_mul(c)?)?;
            }
        }
        Some(product)
    }
}

struct Reader<'a, 'p> {
    terms: &'a Terms<'p>,
    variable: Option<Term>,
    /// It has no square factor, so a surd is zero only if both its parts are. 0 before the first root.
    radicand: i64,
    has_root: bool,
}

impl Reader<'_, '_> {
    /// A polynomial whose zeros are the solutions.
    fn zeros(&mut self, statement: Term) -> Option<SmallPolynomial> {
        match (self.terms.head(statement), self.terms.children(statement)) {
            (Head::Operator(Operator::Equal), &[left, right]) => {
                self.value(left)?.plus(-1, self.value(right)?)
            }
            (Head::Bool(holds), _) => Some(SmallPolynomial::constant([i64::from(!holds), 0])),
            (Head::Operator(Operator::Or), &[left, right]) => {
                self.zeros(left)?.times(self.zeros(right)?, self.radicand)
            }
            _ => None,
        }
    }

    /// The greater side of an inequality less the other, and whether that may not be 0.
    fn excess(&mut self, statement: Term) -> Option<(SmallPolynomial, bool)> {
        let (greater, is_strict) = match self.terms.family(statement)? {
            Family::Comparison(Comparison::Greater) => (0, true),
            Family::Comparison(Comparison::GreaterEqual) => (0, false),
            Family::Comparison(Comparison::Less) => (1, true),
            Family::Comparison(Comparison::LessEqual) => (1, false),
            _ => return None,
        };
        let sides = self.terms.children(statement);
        Some((self.value(sides[greater])?.plus(-1, self.value(sides[1 - greater])?)?, is_strict))
    }

    fn value(&mut self, term: Term) -> Option<SmallPolynomial> {
        let (terms, zero) = (self.terms, SmallPolynomial::constant([0, 0]));
        let Some(Family::Arithmetic(operator)) = terms.family(term) else { return self.atom(term) };
        let (parts, first) = (terms.children(term), self.value(terms.children(term)[0])?);
        match operator {
            Arithmetic::Negate => zero.plus(-1, first),
            Arithmetic::Add => first.plus(1, self.value(parts[1])?),
            Arithmetic::Subtract => first.plus(-1, self.value(parts[1])?),
            Arithmetic::Multiply => first.times(self.value(parts[1])?, self.radicand),
            Arithmetic::Divide => {
                let divisor =
                    self.value(parts[1]).filter(|each| each.degree() == 0 && !each.is_zero())?;
                let [below, 0] = divisor.above[0] else { return None };
                first.times(
                    SmallPolynomial { below, ..SmallPolynomial::constant([divisor.below, 0]) },
                    0,
                )
            }
            Arithmetic::Power => {
                let count = terms
                    .small(parts[1])
                    .filter(|count| (1..=HIGHEST_DEGREE as i64).contains(count))?;
                (1..count).try_fold(first, |power, _| power.times(first, self.radicand))
            }
        }
    }

    fn atom(&mut self, term: Term) -> Option<SmallPolynomial> {
        match self.terms.head(term) {
            Head::Variable(_) if *self.variable.get_or_insert(term) == term => {
                let mut variable = SmallPolynomial::constant([0, 0]);
                variable.above[1] = [1, 0];
                Some(variable)
            }
            Head::Symbol(_) if self.terms.elementary(term) == Some(Elementary::Sqrt) => self
                .root(self.terms.small(self.terms.children(term)[0])?)
                .map(SmallPolynomial::constant),
            _ => {
                let number = self.terms.literal(term)?;
                let (above, below) =
                    (number.numerator().try_into().ok()?, number.denominator().try_into().ok()?);
                Some(SmallPolynomial { below, ..SmallPolynomial::constant([above, 0]) })
            }
        }
    }

    fn root(&mut self, square: i64) -> Option<Surd> {
        self.has_root = true;
        let largest = (1..=LARGEST_RADICAND).contains(&square).then(|| square.isqrt())?;
        let factor = (1..=largest).rfind(|factor| square % (factor * factor) == 0)?;
        match square / (factor * factor) {
            1 => Some([factor, 0]),
            rest if [0, rest].contains(&self.radicand) => {
                self.radicand = rest;
                Some([0, factor])
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use strat_term::Dice;

    use super::super::{Domain, Judge, compare_solutions};
    use super::*;
    use crate::testing::{meter, signature, term};

    fn side(dice: &mut Dice, depth: u32) -> String {
        match dice.below(if depth == 0 { 8 } else { 20 }) as usize {
            0..3 => "x".into(),
            3..7 => format!(
                "({}{})",
                dice.below(7) as i64 - 3,
                if dice.below(9) == 0 { ".5" } else { "" }
            ),
            7 => format!("sqrt({})", [-1, 0, 2, 3, 4, 8][dice.below(6) as usize]),
            8 | 9 => format!("(-{})", side(dice, depth - 1)),
            10 | 11 => format!("({}^{})", side(dice, depth - 1), dice.below(3)),
            sign => format!(
                "({} {} {})",
                side(dice, depth - 1),
                ["+", "-", "*", "/"][sign % 4],
                side(dice, depth - 1)
            ),
        }
    }

    #[test]
    fn it_agrees_with_the_search_over_cells() {
        let (signature, mut dice, mut decided) =
            (signature("symbol sqrt(x)"), Dice::new(1), [0; 2]);
        for round in 0..12_000 {
            let [a, b, c, d] = [2, 1, 2, 1].map(|depth| side(&mut dice, depth));
            let mut sign = || dice.pick(&["<", "<=", ">", ">="]).unwrap();
            let texts = match round % 4 {
                0 if round % 3 == 0 => [format!("{a} = {b}"), (round % 8 == 0).to_string()],
                0 => [format!("{a} = {b}"), format!("{c} = {d}")],
                1 => [
                    format!("{a} = {b} || {c} = {d}"),
                    format!("({a} - {b}) * {c} = ({a} - {b}) * {d}"),
                ],
                2 => [format!("{a} {} {b}", sign()), format!("{a} / {d} {} {b} / {d}", sign())],
                _ => [format!("{a} = {b} || {c} = {d}"), format!("{a} * {d} = {b} * {d}")],
            };
            let (mut terms, mut meter) = (Terms::new(&signature), meter());
            let pair = texts.each_ref().map(|text| term(&mut terms, text));
            let Some(quick) = same_solutions(&mut terms, pair) else { continue };
            let mut judge = Judge { terms: &mut terms, meter: &mut meter, domain: Domain::Real };
            let full = judge.symmetric(pair, |algebra, terms, pair, domain| {
                compare_solutions(algebra, terms, pair, domain, true)
            });
            assert_eq!(format!("{quick:?}"), format!("{:?}", full.unwrap()), "{texts:?}");
            decided[usize::from(matches!(quick, Decision::Holds))] += 1;
        }
        assert!(decided.iter().all(|&count| count > 200), "{decided:?}");
    }
}
