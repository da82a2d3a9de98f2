//! What a client gets back. The names of these fields are a promise to clients.

use serde::Serialize;
use serde_json::Value;
use smol_str::SmolStr;
use strat_analysis::CompileError;

#[derive(Debug, Serialize)]
#[serde(untagged)]
pub enum Reply {
    Steps {
        steps: Vec<Step>,
    },
    Step {
        step: Option<Step>,
    },
    Derivation(Box<Derivation>),
    Count {
        count: usize,
    },
    Terms {
        terms: Vec<String>,
    },
    Ready {
        ready: bool,
        #[serde(flatten)]
        at: Point,
    },
    Rules {
        rules: Vec<SmolStr>,
    },
    Generated {
        #[serde(flatten)]
        at: Point,
        seed: u64,
    },
    Diagnosis(Box<Diagnosis>),
    Error {
        error: Failure,
    },
}

#[derive(Debug, Serialize)]
pub struct Shown {
    pub term: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub latex: Option<String>,
    /// The LaTeX with a box around the subterm that a step made.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub marked: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mathml: Option<String>,
}

/// A term, and the state to go on from.
#[derive(Debug, Serialize)]
pub struct Point {
    #[serde(flatten)]
    pub shown: Shown,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub state: Option<String>,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Step {
    pub rule: SmolStr,
    pub location: Vec<u32>,
    #[serde(flatten)]
    pub after: Point,
    pub labels: Vec<Vec<SmolStr>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    /// Of the innermost open label that has a text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label_text: Option<String>,
    /// Where the rule is declared.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<Value>,
    /// Where the strategy names the rule.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub places: Vec<Value>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    Finished,
    Stuck,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Derivation {
    pub start: Shown,
    pub steps: Vec<Step>,
    #[serde(flatten)]
    pub end: Point,
    pub outcome: Outcome,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub obstacles: Vec<Obstacle>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub small_steps: Vec<SmallStep>,
}

#[derive(Debug, Serialize)]
pub struct SmallStep {
    pub action: String,
    pub major: bool,
    pub location: Vec<u32>,
    #[serde(flatten)]
    pub shown: Shown,
}

#[derive(Debug, Serialize)]
pub struct Obstacle {
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<Value>,
}

#[derive(Debug, Serialize)]
pub struct Diagnosis {
    pub diagnosis: &'static str,
    pub rule: Option<SmolStr>,
    pub location: Option<Vec<u32>>,
    pub ready: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    pub submitted: Shown,
    #[serde(flatten)]
    pub at: Point,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Failure {
    pub code: &'static str,
    pub message: String,
}

impl Failure {
    pub fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }

    pub fn bad_request(message: impl Into<String>) -> Self {
        Self::new("bad-request", message)
    }
}

impl From<strat_engine::Error> for Failure {
    fn from(error: strat_engine::Error) -> Self {
        Self::new(error.code(), error.to_string())
    }
}

impl From<CompileError> for Failure {
    fn from(error: CompileError) -> Self {
        Self::new(error.code, error.message)
    }
}

impl From<Failure> for Reply {
    fn from(error: Failure) -> Self {
        Self::Error { error }
    }
}
