//! The built-in equivalences: terms in, a verdict out. They know no rule. Each answers `None` where it cannot decide.

mod logic;
mod polynomial;
mod real;
mod solutions;
mod truth;
mod value;

pub(crate) use logic::{connect, relates};
pub(crate) use solutions::same_solutions;
pub(crate) use truth::same_truth_table;
pub(crate) use value::same_value;

use crate::budget::{Meter, Run};
use crate::term::{Term, Terms};

pub(crate) type Equivalence = fn(&Terms, &mut Meter, [Term; 2]) -> Run<Option<bool>>;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{exercise, machine, term};

    fn decide(equivalence: Equivalence, pair: [&str; 2]) -> Option<bool> {
        let exercise = exercise("symbol pi, sqrt(x), sin(x), cos(x), f(x)");
        let mut rewriter = machine(&exercise).rewriter;
        let pair = pair.map(|text| term(&mut rewriter.terms, text));
        equivalence(&rewriter.terms, &mut rewriter.meter, pair).unwrap()
    }

    #[test]
    fn each_equivalence_has_three_answers() {
        let cases: [(Equivalence, _, [_; 3]); 3] = [
            (same_truth_table, "p -> q", ["~q -> ~p", "q -> p", "p -> x < 1"]),
            (same_value, "sin(x)^2", ["1 - cos(x)^2", "sin(x^2)", "f(x)"]),
            (same_solutions, "x^2 = 2", ["x = sqrt(2) || x = -sqrt(2)", "x = sqrt(2)", "f(x) = 2"]),
        ];
        for (equivalence, term, others) in cases {
            let answers = others.map(|other| decide(equivalence, [term, other]));
            assert_eq!(answers, [Some(true), Some(false), None], "{term}");
        }
    }
}
