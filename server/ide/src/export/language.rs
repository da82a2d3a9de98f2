//! The few words of a worksheet that are not the author's.

use strat_analysis::counted;
use strat_service::{Derivation, Outcome};

/// The languages that the built-in modules have texts in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Language {
    English,
    Dutch,
}

impl Language {
    /// For a tag such as `nl` or `nl-BE`; English for any other.
    pub fn tagged(tag: &str) -> Self {
        let is_dutch =
            tag.split(['-', '_']).next().is_some_and(|main| main.eq_ignore_ascii_case("nl"));
        if is_dutch { Self::Dutch } else { Self::English }
    }

    pub(super) fn result(self) -> &'static str {
        match self {
            Self::English => "Result",
            Self::Dutch => "Resultaat",
        }
    }

    pub(super) fn verdict(self, derivation: &Derivation) -> String {
        let count = derivation.steps.len();
        let steps = match self {
            Self::English => counted(count, "step"),
            Self::Dutch => format!("{count} {}", if count == 1 { "stap" } else { "stappen" }),
        };
        let is_judged = !derivation.unmet.is_empty();
        let is_unsolved = is_judged && !derivation.ready;
        let ending = match (self, derivation.outcome) {
            (Self::English, Outcome::Stuck) => format!("stuck after {steps}"),
            (Self::English, _) if is_unsolved => format!("not ready after {steps}"),
            (Self::English, Outcome::Finished) => format!("finished in {steps}"),
            (Self::Dutch, Outcome::Stuck) => format!("vastgelopen na {steps}"),
            (Self::Dutch, _) if is_unsolved => format!("niet af na {steps}"),
            (Self::Dutch, Outcome::Finished) => format!("klaar in {steps}"),
        };
        match self {
            _ if derivation.suitable || !is_judged => ending,
            Self::English => format!("{ending}, from a term that is not suitable"),
            Self::Dutch => format!("{ending}, vanaf een som die niet bij de opgave past"),
        }
    }
}
