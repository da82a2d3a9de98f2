//! How a derivation ended, in words.

use strat_engine::Language;
use strat_service::{Derivation, Outcome};

pub(super) fn verdict(derivation: &Derivation, language: &Language) -> String {
    let count = derivation.steps.len();
    let steps = language
        .say(if count == 1 { "oneStep" } else { "steps" }, &[("count", &count.to_string())]);
    let is_judged = !derivation.unmet.is_empty();
    let ending = match derivation.outcome {
        Outcome::Stuck => "stuckAfter",
        Outcome::Finished if is_judged && !derivation.ready => "notReadyAfter",
        Outcome::Finished => "finishedIn",
    };
    let ending = language.say(ending, &[("steps", &steps)]);
    if derivation.suitable || !is_judged {
        ending
    } else {
        language.say("fromUnsuitable", &[("ending", &ending)])
    }
}
