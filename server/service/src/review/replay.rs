//! One line of a log, against today's exercise.

use strat_analysis::Compiled;
use strat_engine::{Error, Notation, RuleId, State};
use strat_syntax::ast::Verdict;

use super::log::Entry;
use crate::answerer::{Answerer, Start};
use crate::handlers::rule_named;
use crate::{Context, Failure};

pub(super) enum Replay {
    Judged {
        verdict: Verdict,
        is_note: bool,
        rule: Option<RuleId>,
        /// The rule that the strategy would have hinted.
        hint: Option<RuleId>,
        /// The line before, and the whole line that the step stands for.
        step: [String; 2],
    },
    /// With what the student was told.
    Unread(String),
}

pub(super) fn replay(
    compiled: &Compiled,
    entry: &Entry,
    context: &Context,
) -> Result<Replay, Failure> {
    let request = entry.request();
    let mut answerer = Answerer::new(compiled, &request, context);
    let state = State::read(&mut answerer)?;
    let claim = entry.claim.as_ref().map(|name| rule_named(&answerer, name)).transpose()?;
    let tutor = &mut answerer.tutor;
    (tutor.is_brief, tutor.claim) = (true, claim);
    let (submission, diagnosis) = match tutor.diagnose_text(&state, &entry.submitted) {
        Err(Error::BadTerm { message, .. }) => return Ok(Replay::Unread(message)),
        judged => judged?,
    };
    let (hint, line) =
        (tutor.one_first(&state)?.map(|step| step.rule), tutor.term(&submission.before));
    // The student's language has had its say, and would now only keep like steps apart.
    tutor.language = Default::default();
    let step =
        [tutor.print(line, Notation::Text)?, tutor.print_written(submission.line, Notation::Text)?];
    Ok(Replay::Judged {
        verdict: diagnosis.verdict,
        is_note: diagnosis.is_note,
        rule: diagnosis.rule.map(|named| named.0),
        hint,
        step,
    })
}
