//! What a review says.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

#[derive(Debug, Serialize)]
pub struct Review {
    pub lines: u64,
    /// How many lines were of no use, by the reason.
    pub skipped: BTreeMap<String, u64>,
    pub exercises: Vec<ExerciseReview>,
    pub proposals: Vec<Proposal>,
}

/// Each list has the commonest first.
#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct ExerciseReview {
    pub name: SmolStr,
    pub lines: u64,
    /// `unread` counts beside the diagnoses.
    pub diagnoses: BTreeMap<&'static str, u64>,
    pub fired: Vec<Fired>,
    pub never_fired: Vec<SmolStr>,
    pub stumbles: Vec<Stumble>,
    pub unread: Vec<Unread>,
    pub unknown: Vec<Example>,
}

#[derive(Debug, Serialize)]
pub struct Fired {
    pub rule: SmolStr,
    pub count: u64,
}

/// Of the `steps` from a line where `rule` was the hint, so many were `wrong`.
#[derive(Debug, Serialize)]
pub struct Stumble {
    pub rule: SmolStr,
    pub wrong: u64,
    pub steps: u64,
}

#[derive(Debug, Serialize)]
pub struct Unread {
    pub submitted: String,
    pub message: String,
    pub count: u64,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Example {
    pub term: String,
    pub submitted: String,
    pub count: u64,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Proposal {
    pub exercise: SmolStr,
    pub name: String,
    /// A whole declaration.
    pub rule: String,
    /// The lines that it explains, and the different steps among them.
    pub count: u64,
    pub steps: usize,
    pub examples: Vec<Example>,
    /// A whole declaration, which holds the rule to one of those steps.
    pub attempt: Option<String>,
}
