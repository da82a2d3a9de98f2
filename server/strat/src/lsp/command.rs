//! The names of the commands. Each takes one object: a `uri`, and a request's fields.

use serde::{Deserialize, Serialize};
use strat_ide::Purpose;
use strat_service::Request;
use tower_lsp::lsp_types::{Range, Url};

pub(super) const LENS_COMMANDS: [(Purpose, &str); 10] = [
    (Purpose::RunDerivation, "strat.runDerivation"),
    (Purpose::NextSteps, "strat.nextSteps"),
    (Purpose::StepThrough, "strat.stepThrough"),
    (Purpose::RunOnTerm, "strat.runOnTerm"),
    (Purpose::Diagram, "strat.diagram"),
    (Purpose::TestExercise, "strat.testExercise"),
    (Purpose::AddSamples, "strat.addSamples"),
    (Purpose::Explain, "strat.explain"),
    (Purpose::TryAsStudent, "strat.tryAsStudent"),
    (Purpose::Export, "strat.export"),
];
pub(super) const REQUEST: &str = "strat.request";
pub(super) const FOLLOW: &str = "strat.follow";
pub(super) const LIST_TESTS: &str = "strat.listTests";
pub(super) const RUN_TEST: &str = "strat.runTest";
pub(super) const APPLY_ACTION: &str = "strat.applyAction";
pub(super) const REVIEW: &str = "strat.review";
pub(super) const ADD_PROPOSALS: &str = "strat.addProposals";

pub(super) fn names() -> Vec<String> {
    LENS_COMMANDS
        .iter()
        .map(|command| command.1)
        .chain([REQUEST, FOLLOW, LIST_TESTS, RUN_TEST, APPLY_ACTION, REVIEW, ADD_PROPOSALS])
        .map(Into::into)
        .collect()
}

pub(super) fn command_for(purpose: Purpose) -> &'static str {
    LENS_COMMANDS[purpose as usize].1
}

#[derive(Clone, Deserialize)]
pub(super) struct Argument {
    pub uri: Url,
    /// Of the declaration that the lens is on.
    #[serde(default)]
    pub range: Range,
    #[serde(default)]
    pub dark: bool,
    /// The client shows the student's page itself.
    #[serde(default)]
    pub embed: bool,
    /// Whether an export is a SCORM package. Without it, the user is asked.
    pub scorm: Option<bool>,
    #[serde(flatten)]
    pub request: Request,
}

/// The argument of [`FOLLOW`].
#[derive(Deserialize)]
pub(super) struct Subject {
    pub uri: Url,
    pub range: Range,
    /// Comes back with each notice, so that one about an earlier subject can be told apart.
    #[serde(default)]
    pub id: serde_json::Value,
}

/// The argument of [`APPLY_ACTION`], for a client whose code actions cannot hold an edit.
#[derive(Serialize, Deserialize)]
pub(super) struct ChosenAction {
    pub uri: Url,
    pub version: Option<i32>,
    pub range: Range,
    /// Among the fixes and refactorings at `range`.
    pub index: usize,
    pub title: String,
}
