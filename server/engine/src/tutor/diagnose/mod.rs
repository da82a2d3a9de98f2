//! The paper's `diagnose` service, for one whole line: whether it is right, and which rule explains it.

mod blame;
mod claim;
mod leap;
mod reach;
mod slip;
mod witness;

use strat_syntax::ast::Verdict;
use strat_term::Run;

pub use slip::{Slip, SlipKind};

use super::Tutor;
use super::rules::{Arguments, Rewrite};
use crate::rewrite::Application;
use crate::{Location, RuleId, State, Term, Witness};

/// A rule that explains a step, and where and how it applied.
type Cause = (RuleId, Location, Application);

#[derive(Debug, Clone)]
pub struct Diagnosis {
    pub verdict: Verdict,
    pub rule: Option<Cause>,
    /// For `Correct`: two or three steps of the strategy that lead there.
    pub rules: Vec<RuleId>,
    /// For `NotEq`: a buggy rule that leads there after a step of the strategy.
    pub suspect: Option<RuleId>,
    pub slip: Option<Slip>,
    /// For `NotEq` and `Buggy`: where the current term and the submitted one differ.
    pub witness: Option<Witness>,
    /// The verdict is about side work.
    pub is_note: bool,
    pub state: State,
}

impl Diagnosis {
    pub(super) fn new(verdict: Verdict, rule: Option<Cause>, state: State) -> Self {
        let (suspect, slip, witness) = (None, None, None);
        Self { verdict, rule, rules: Vec::new(), suspect, slip, witness, is_note: false, state }
    }
}

/// What is known of a step before a wrong one is explained, which is the costly part.
pub(super) enum Assessment {
    Settled(Diagnosis),
    Wrong(Witnessed),
}

/// The last pair of terms that a built-in told apart, and where.
type Witnessed = Option<([Term; 2], Witness)>;

/// Of several readings of a step, the one that stands highest counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Standing {
    Wrong,
    Unknown,
    /// Right, but no line to go on from.
    Refused,
    Accepted,
}

impl Assessment {
    pub(super) fn standing(&self) -> Standing {
        let Self::Settled(diagnosis) = self else { return Standing::Wrong };
        match diagnosis.verdict {
            Verdict::Buggy | Verdict::NotEq => Standing::Wrong,
            Verdict::Unknown => Standing::Unknown,
            Verdict::TooBig | Verdict::Forbidden | Verdict::WrongRule => Standing::Refused,
            Verdict::Similar | Verdict::Expected | Verdict::Detour | Verdict::Correct => {
                Standing::Accepted
            }
        }
    }
}

impl Tutor<'_> {
    pub(super) fn assess(&mut self, state: &State, submitted: Term) -> Run<Assessment> {
        let current = self.term(state);
        let (is_equivalent, witnessed) = self.judge(current, submitted)?;
        if is_equivalent == Some(false) {
            return Ok(Assessment::Wrong(witnessed));
        } else if let Some(diagnosis) = self.claimed(state, submitted)? {
            return Ok(Assessment::Settled(diagnosis));
        }
        let diagnosis = match self.recognise(state, submitted)? {
            Some(diagnosis) => diagnosis,
            // A buggy rule can give a right result, so none is blamed for a step that may be right.
            None if is_equivalent.is_none() => {
                Diagnosis::new(Verdict::Unknown, None, state.clone())
            }
            None => match self.lucky_mistake(state, submitted)? {
                rule @ Some(_) => Diagnosis::new(Verdict::Buggy, rule, state.clone()),
                None => self.leap(state, submitted)?,
            },
        };
        Ok(Assessment::Settled(self.held_to_claim(state, submitted, diagnosis)?))
    }

    pub(super) fn conclude(
        &mut self,
        state: &State,
        submitted: Term,
        assessment: Assessment,
    ) -> Run<Diagnosis> {
        let witnessed = match assessment {
            Assessment::Settled(diagnosis) => return Ok(diagnosis),
            Assessment::Wrong(witnessed) => witnessed,
        };
        let lines = [self.term(state), submitted];
        let witness = self.witness_for(lines, witnessed)?;
        let mut diagnosis = Diagnosis { witness, ..self.mistake(state, submitted)? };
        if diagnosis.verdict == Verdict::NotEq && !self.is_brief {
            diagnosis.slip = self.slip(state, submitted)?;
        }
        Ok(diagnosis)
    }

    /// `None` if a built-in gave up, or the equivalence is not meant for the current term.
    fn judge(&mut self, current: Term, submitted: Term) -> Run<(Option<bool>, Witnessed)> {
        let Some(equivalence) = self.exercise.fields.equivalence else { return Ok((None, None)) };
        let rewriter = &mut self.machine.rewriter;
        (rewriter.undecided, rewriter.witness) = (false, None);
        let value = self.value_of(equivalence, &[current, submitted])?;
        let rewriter = &mut self.machine.rewriter;
        let (is_undecided, witnessed) =
            (std::mem::take(&mut rewriter.undecided), rewriter.witness.take());
        let is_equivalent = match value {
            Some(Term::TRUE) => Some(true),
            _ if is_undecided => None,
            Some(_) => Some(false),
            None => self.value_of(equivalence, &[current; 2])?.map(|_| false),
        };
        Ok((is_equivalent, witnessed))
    }

    pub(super) fn is_equivalent(&mut self, line: Term, next: Term) -> Run<bool> {
        let Some(equivalence) = self.exercise.fields.equivalence else { return Ok(false) };
        Ok(self.relates(equivalence, [line, next])? == Some(true))
    }

    /// `Similar`, `Expected`, `Forbidden` or `Detour`.
    fn recognise(&mut self, state: &State, submitted: Term) -> Run<Option<Diagnosis>> {
        let current = self.term(state);
        if self.is_similar(current, submitted)? {
            // `5^1` is similar to `5`, and a student must be able to get from one to the other.
            let there = self.machine.restarted(state, submitted)?;
            let finishes = submitted != current
                && self.readiness(&there)?.hold
                && !self.readiness(state)?.hold;
            return Ok(Some(Diagnosis::new(
                Verdict::Similar,
                None,
                if finishes { there } else { state.clone() },
            )));
        } else if let expected @ Some(_) = self.expected(state, submitted, None)? {
            return Ok(expected);
        }
        if let forbidden @ [_, ..] = &self.exercise.fields.forbidden[..]
            && let Ok(rule) = self.first_similar(state, forbidden, submitted)?
        {
            return Ok(Some(Diagnosis::new(Verdict::Forbidden, Some(rule), state.clone())));
        }
        let Ok(rule) = self.first_similar(state, self.exercise.major_rules(), submitted)? else {
            return Ok(None);
        };
        Ok(Some(Diagnosis::new(
            Verdict::Detour,
            Some(rule),
            self.machine.restarted(state, submitted)?,
        )))
    }

    /// `Expected`, if steps of the strategy give a similar term: any, or `only` those of one rule.
    fn expected(
        &mut self,
        state: &State,
        submitted: Term,
        only: Option<RuleId>,
    ) -> Run<Option<Diagnosis>> {
        let mut expected = Vec::new();
        for step in self.machine.all_firsts(state)? {
            let term = self.term(&step.state);
            if only.is_none_or(|rule| rule == step.rule) && self.is_similar(term, submitted)? {
                expected.push(step);
            }
        }
        let rule =
            expected.first().map(|first| (first.rule, self.location(first), first.application));
        let walkers = expected.into_iter().flat_map(|step| step.state.walkers);
        Ok(rule.map(|rule| Diagnosis::new(Verdict::Expected, Some(rule), state.at(walkers))))
    }

    /// The first of the rules that gives a similar term somewhere, or else all that they give.
    fn first_similar(
        &mut self,
        state: &State,
        rules: &[RuleId],
        submitted: Term,
    ) -> Run<Result<Cause, Vec<Rewrite>>> {
        let term = self.term(state);
        let (cursors, mut others) = (self.cursors(term)?, Vec::new());
        for &rule in rules {
            for &cursor in &cursors {
                for rewrite in self.rewrites(state, rule, Arguments::Guessed(submitted), cursor)? {
                    if self.is_similar(rewrite.term, submitted)? {
                        return Ok(Ok(self.cause(rewrite)));
                    }
                    others.push(rewrite);
                }
            }
        }
        Ok(Err(others))
    }

    fn cause(&self, Rewrite { rule, cursor, application, .. }: Rewrite) -> Cause {
        (rule, self.machine.zipper.location(cursor), application)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{judged_by, tutor};
    use crate::{Builtin, Notation};

    const POWERS: &str = "rule Add: a^x * a^y => a^{x + y}
rule Mul: (a^x)^y => a^{x * y}
rule Dist: (a * b)^x => a^x * b^x
buggy rule Times: a^x * a^y => a^{x * y}
strategy s = Down <*> Add <*> Up <*> Mul
";

    /// The verdict, its rule, and the term that the student goes on from.
    fn diagnosed(strategy: &str, submitted: &str) -> String {
        let exercise = judged_by(Builtin::SameValue, &format!("{POWERS}{strategy}"));
        let (mut tutor, state) = tutor(&exercise, Default::default(), "(a^3 * a^4)^2");
        let submitted = tutor.parse(submitted).unwrap();
        let Diagnosis { verdict, rule, state, witness, .. } =
            tutor.diagnose(&state, submitted).unwrap().1;
        assert_eq!(witness.is_some(), matches!(verdict, Verdict::Buggy | Verdict::NotEq));
        let rule = rule.map_or("-", |(rule, ..)| &exercise.program.rule(rule).name);
        let term = tutor.term(&state);
        format!("{} {rule} {}", verdict.name(), tutor.print(term, Notation::Text).unwrap())
    }

    #[test]
    fn a_right_step_moves_the_state_and_a_wrong_one_does_not() {
        for (submitted, expected) in [
            ("(a^3 * a^4)^2", "Similar - (a^3 * a^4)^2"),
            ("(a^7)^2", "Expected Add (a^7)^2"),
            ("a^14", "Correct - a^14"),
            ("(a^12)^2", "Buggy Times (a^3 * a^4)^2"),
            ("a^24", "Buggy Times (a^3 * a^4)^2"),
            ("a^9", "NotEq - (a^3 * a^4)^2"),
        ] {
            assert_eq!(diagnosed("", submitted), expected);
        }
    }

    #[test]
    fn a_rule_that_the_strategy_does_not_offer_here_is_a_detour() {
        let strategy = "strategy t = Down <*> Add <*> Up <*> Dist";
        assert_eq!(diagnosed(strategy, "(a^3)^2 * (a^4)^2"), "Detour Dist (a^3)^2 * (a^4)^2");
    }
}
