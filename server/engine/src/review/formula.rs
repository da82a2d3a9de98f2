//! Arithmetic that gives a number of a wrong step from numbers of the line before.

use smallvec::SmallVec;
use strat_syntax::Operator;

/// In postfix and simplest first, with `a`, `b` and `c` for different numbers and `~` for a minus sign.
#[rustfmt::skip]
const TEMPLATES: &[&str] = &[
    "a~", "ab+", "ab*", "ab-", "ab/", "2a*", "a2^", "1a/", "a2/", "ab^", "ab+~", "ab*~", "ab/~", "a1+", "a1-",
    "ab+c*", "ab-c*", "ab*c+", "ab*c-", "cab*-", "ab+c/", "ab-c/", "ab*c/", "abc*/", "ab/c+", "ab/c-",
    "ab+c+", "ab+c-", "ab-c-", "ab*c*",
];

/// Among more numbers than this, some formula fits by chance.
const MOST_NUMBERS: usize = 6;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Formula {
    template: &'static str,
    holes: [usize; 3],
}

/// One node of a formula, with what was made of its operands.
pub(super) enum Part<'a, T> {
    Hole(usize),
    Digit(u8),
    Operation(Operator, &'a [T]),
}

pub(super) fn is_near(one: f64, other: f64) -> bool {
    (one - other).abs() <= 1e-9 * other.abs()
}

fn arity(template: &str) -> usize {
    template.bytes().filter(u8::is_ascii_lowercase).count()
}

impl Formula {
    /// The first that gives each of `wanted` from the numbers in that row of `columns`, which go by hole.
    pub(super) fn fitting(columns: &[(usize, Vec<f64>)], wanted: &[f64]) -> Option<Self> {
        let columns = &columns[..columns.len().min(MOST_NUMBERS)];
        let picks = |count: usize| {
            let digits = move |code: usize| {
                [0, 1, 2].map(|place| {
                    code / columns.len().pow((count as u32).saturating_sub(place + 1))
                        % columns.len()
                })
            };
            (0..columns.len().pow(count as u32))
                .map(digits)
                .filter(move |pick| (1..count).all(|next| !pick[..next].contains(&pick[next])))
        };
        let all = TEMPLATES.iter().flat_map(|&template| {
            picks(arity(template)).map(move |holes| Self { template, holes })
        });
        let fits = |formula: &Self| {
            wanted.iter().enumerate().all(|(row, &wanted)| {
                is_near(formula.value(|column| columns[column].1[row]), wanted)
            })
        };
        let found = all.into_iter().find(fits)?;
        Some(Self { holes: found.holes.map(|column| columns[column].0), ..found })
    }

    pub(super) fn holes(&self) -> &[usize] {
        &self.holes[..arity(self.template)]
    }

    pub(super) fn is_off_by_one(self) -> bool {
        ["a1+", "a1-"].contains(&self.template)
    }

    /// Builds it from the leaves up.
    pub(super) fn fold<T>(self, mut make: impl FnMut(Part<T>) -> T) -> T {
        let mut stack = SmallVec::<[T; 3]>::new();
        for sign in self.template.bytes() {
            let (operator, count) = match sign {
                b'~' => (Operator::Negate, 1),
                b'+' => (Operator::Add, 2),
                b'-' => (Operator::Subtract, 2),
                b'*' => (Operator::Multiply, 2),
                b'/' => (Operator::Divide, 2),
                b'^' => (Operator::Power, 2),
                _ => {
                    stack.push(make(if sign.is_ascii_digit() {
                        Part::Digit(sign - b'0')
                    } else {
                        Part::Hole(self.holes[usize::from(sign - b'a')])
                    }));
                    continue;
                }
            };
            let first = stack.len() - count;
            let made = make(Part::Operation(operator, &stack[first..]));
            stack.truncate(first);
            stack.push(made);
        }
        stack.swap_remove(0)
    }

    /// Floats are enough to search with: the rule that comes of it is tried exactly.
    pub(super) fn value(self, number: impl Fn(usize) -> f64) -> f64 {
        self.fold(|part: Part<f64>| match part {
            Part::Hole(hole) => number(hole),
            Part::Digit(digit) => digit.into(),
            Part::Operation(Operator::Add, &[left, right]) => left + right,
            Part::Operation(Operator::Subtract, &[left, right]) => left - right,
            Part::Operation(Operator::Multiply, &[left, right]) => left * right,
            Part::Operation(Operator::Divide, &[left, right]) => left / right,
            Part::Operation(_, &[base, exponent]) => base.powf(exponent),
            Part::Operation(_, operands) => -operands[0],
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_simplest_formula_that_fits_all_rows_is_found() {
        let columns = [(4, vec![2.0, 3.0]), (7, vec![2.0, 5.0])];
        let found = |wanted: [f64; 2]| {
            Formula::fitting(&columns, &wanted).map(|it| (it.template, it.holes().to_vec()))
        };
        assert_eq!(found([4.0, 15.0]), Some(("ab*", vec![4, 7])));
        assert_eq!(found([0.0, -2.0]), Some(("ab-", vec![4, 7])));
        assert_eq!(found([4.0, 11.0]), None);
    }
}
