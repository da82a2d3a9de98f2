//! Slips: one small change that makes a wrong line similar to one that a few rules reach.
//!
//! Trying every change against every such line would take too long. So each term gets a tally of its
//! leaves that order and signs do not affect, and only changes that make the tallies agree are tried.

mod changes;
mod tally;

use strat_term::{Run, STORAGE};

use super::Tutor;
use super::reach::Reach;
use crate::machine::Cursor;
use crate::{Location, State, Term};
use changes::{Change, Target};
use tally::Tallies;

const MOST_RULES: u32 = 3;
/// The work that each of the two searches may take: along the strategy, and by any rules.
const SEARCHING: u64 = 1_500_000;
/// In a longer line, one place is seldom the whole mistake.
const LONGEST: u32 = 200;

/// The likelier explanation is the earlier.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum SlipKind {
    Sign,
    Number,
    /// An operand of a chain is missing, or one too many.
    Term,
}

#[derive(Debug, Clone)]
pub struct Slip {
    pub kind: SlipKind,
    /// Where to look.
    pub location: Location,
    pub mended: Term,
    /// How much of `location` leads to the subterm that differs in `mended`.
    pub(in crate::tutor) depth: usize,
}

struct Search {
    current: Term,
    submitted: Term,
    places: Vec<Cursor>,
    tallies: Tallies,
    best: Option<Slip>,
}

impl Tutor<'_> {
    pub(super) fn slip(&mut self, state: &State, submitted: Term) -> Run<Option<Slip>> {
        if self.terms().size(submitted) > LONGEST {
            return Ok(None);
        }
        let (current, places) = (self.term(state), self.cursors(submitted)?);
        let mut search =
            Search { current, submitted, places, tallies: Tallies::default(), best: None };
        let along = self.optional(SEARCHING, |tutor| {
            let visit = &mut |tutor: &mut Self, line| search.visit(tutor, line);
            Ok(tutor.steps_until(state, MOST_RULES, visit)?.is_some() || visit(tutor, current)?)
        })?;
        if along != Some(true)
            && search.best.as_ref().is_none_or(|best| best.kind == SlipKind::Term)
        {
            self.optional(SEARCHING, |tutor| {
                let mut reach = Reach::new(tutor, state, submitted).with_one_guess();
                let visit = &mut |tutor: &mut Self, line| search.visit(tutor, line);
                while reach.levels.len() <= MOST_RULES as usize && !reach.deepen(tutor, visit)? {}
                Ok(())
            })?;
        }
        Ok(search.best)
    }
}

impl Search {
    /// Looks for a better slip towards `line`. Says whether none can be better.
    fn visit(&mut self, tutor: &mut Tutor, line: Term) -> Run<bool> {
        let terms = tutor.terms_mut();
        let size = terms.size(line);
        if size > 2 * LONGEST {
            return Ok(false);
        }
        let target = Target::new(terms, &mut self.tallies, line, self.submitted);
        tutor.machine.charge(u64::from(size) * STORAGE + self.places.len() as u64)?;
        for kind in [SlipKind::Sign, SlipKind::Number, SlipKind::Term] {
            for index in 0..self.places.len() {
                if self.best.as_ref().is_some_and(|best| best.kind <= kind) {
                    break;
                }
                let place = self.places[index];
                for change in
                    target.changes(tutor.terms_mut(), &mut self.tallies, kind, place.focus)
                {
                    if self.takes(tutor, line, (kind, place, change))? {
                        break;
                    }
                }
            }
        }
        Ok(self.best.as_ref().is_some_and(|best| best.kind == SlipKind::Sign))
    }

    fn takes(
        &mut self,
        tutor: &mut Tutor,
        line: Term,
        (kind, place, change): (SlipKind, Cursor, Change),
    ) -> Run<bool> {
        let mended = tutor.machine.term(place.with_focus(change.new));
        // A rule may be unsound, and a similarity loose.
        let fits = tutor.is_similar(line, mended)? && tutor.is_equivalent(self.current, mended)?;
        if fits {
            let mut location = tutor.machine.zipper.location(place);
            let depth = location.len();
            location.extend(change.operand);
            self.best = Some(Slip { kind, location, mended, depth });
        }
        Ok(fits)
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{judged_by, tutor};
    use crate::{Builtin, Notation};

    fn slip(equivalence: Builtin, rule: &str, [line, step]: [&str; 2]) -> String {
        let exercise =
            judged_by(equivalence, &format!("rule R: {rule}\nstrategy s = R <*> R <*> R <*> R"));
        let (mut tutor, state) = tutor(&exercise, Default::default(), line);
        let Some(slip) = tutor.diagnose_text(&state, step).unwrap().1.slip else {
            return "none".into();
        };
        format!(
            "{:?} {:?} {}",
            slip.kind,
            slip.location,
            tutor.print(slip.mended, Notation::Text).unwrap()
        )
    }

    #[test]
    fn one_small_change_is_found_with_its_place() {
        let rule = "k * (a + b) + c => k * a + k * b + c";
        for (step, expected) in [
            ("2 * x - 2 * y + 7", "Sign [0, 1] 2 * x + 2 * y + 7"),
            ("-2 * x + 2 * y + 7", "Sign [0, 0, 0] 2 * x + 2 * y + 7"),
            ("2 * x + 3 * y + 7", "Number [0, 1, 0] 2 * x + 2 * y + 7"),
            ("2 * x + y + 7", "Term [0, 1] 2 * x + 2 * y + 7"),
            ("2 * x + 2 * y", "Term [] 2 * x + 2 * y + 7"),
            ("2 * x + 2 * y + 7 + z", "Term [1] 2 * x + 2 * y + 7"),
            ("2 * x - 3 * y + 8", "none"),
        ] {
            assert_eq!(slip(Builtin::SameValue, rule, ["2 * (x + y) + 7", step]), expected);
        }
    }

    #[test]
    fn a_sign_may_be_a_connective_or_a_comparison() {
        let logic =
            |step| slip(Builtin::SameTruthTable, "~(p && q) => ~p || ~q", ["~(p && q)", step]);
        assert_eq!(logic("~p && ~q"), "Sign [] ~p || ~q");
        assert_eq!(logic("~p || q"), "Sign [1] ~p || ~q");
        assert_eq!(
            slip(Builtin::SameSolutions, "-x < n => x > {-n}", ["-x < 3", "x < -3"]),
            "Sign [] x > -3"
        );
    }

    #[test]
    fn a_line_that_takes_four_rules_is_too_far() {
        let after =
            |step| slip(Builtin::SameValue, "a * 1 => a", ["(x + y) * 1 * 1 * 1 * 1", step]);
        assert_eq!([after("(x - y) * 1"), after("x - y")], ["Sign [0, 1] (x + y) * 1", "none"]);
    }

    #[test]
    fn an_unsound_rule_mends_nothing() {
        assert_eq!(slip(Builtin::SameValue, "a * b => a + b", ["x * y", "x - y"]), "none");
    }
}
