//! Whether more changes follow a habit than chance would make.

use strat_term::Terms;

use super::change::Change;
use super::habit::{Fit, Habit};

/// The fewest different changes behind a proposal.
pub(super) const FEWEST: usize = 3;
/// How often a random wrong step is taken to give a stated result, or a stated number.
const CHANCE_OF_A_SHAPE: f64 = 0.02;
const CHANCE_OF_A_NUMBER: f64 = 0.08;
/// With many steps any small excess is significant, so a habit must also have this share of its kind.
const LEAST_SHARE: f64 = 0.2;

/// The probability of at least `hits` in `tries`.
fn tail(tries: usize, hits: usize, chance: f64) -> f64 {
    let odds = (chance / (1.0 - chance)).ln();
    let (mut log, mut sum) = (tries as f64 * (1.0 - chance).ln(), 0.0);
    for count in 1..=tries {
        log += ((tries - count + 1) as f64 / count as f64).ln() + odds;
        sum += if count >= hits { log.exp() } else { 0.0 };
    }
    sum
}

/// `steps` is the number of wrong steps: the more there are, the more patterns chance puts in them.
pub(super) fn is_convincing(
    terms: &Terms,
    habit: &Habit,
    changes: impl Iterator<Item = Change>,
    steps: usize,
) -> bool {
    let fits: Vec<_> = changes.map(|change| habit.fit(terms, change)).collect();
    let [places, outlines, hits] = [Fit::Pattern, Fit::Outline, Fit::Whole]
        .map(|least| fits.iter().filter(|&&fit| fit >= least).count());
    let choices =
        if habit.formulas().any(|formula| formula.holes().len() > 2) { 30.0 } else { 1.0 };
    let bar = 0.1 / steps.max(50) as f64 / choices;
    let stands_out = |tries: usize, chance| tail(tries, hits, chance) < bar;
    let dominates = |tries: usize| {
        hits as f64 >= LEAST_SHARE * tries as f64
            && stands_out(
                tries,
                CHANCE_OF_A_NUMBER.powi(habit.formulas().count().clamp(1, 2) as i32),
            )
    };
    let by_shape = if habit.is_slight() {
        dominates(places)
    } else {
        stands_out(places.min(5 * hits), CHANCE_OF_A_SHAPE)
    };
    hits >= FEWEST
        && by_shape
        && (dominates(outlines) || !habit.guesses_numbers(terms) && 2 * hits > outlines)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_tail_is_binomial() {
        assert!((super::tail(4, 3, 0.5) - 5.0 / 16.0).abs() < 1e-12);
        assert!((super::tail(5000, 1, 0.5) - 1.0).abs() < 1e-6);
    }
}
