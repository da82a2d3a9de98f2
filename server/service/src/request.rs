//! What a client asks.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;
use strat_syntax::{MAX_BYTES, ast};

use crate::error::{ErrorCode, Failure};

#[derive(Debug, Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Difficulty {
    Easy,
    Medium,
    Difficult,
}

impl From<Difficulty> for ast::Difficulty {
    fn from(difficulty: Difficulty) -> Self {
        match difficulty {
            Difficulty::Easy => Self::Easy,
            Difficulty::Medium => Self::Medium,
            Difficulty::Difficult => Self::Difficult,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Input {
    Text,
    Latex,
}

/// Child indices from the root, counted from 0.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct Location(#[schemars(inner(range(max = u32::MAX)))] pub Vec<u32>);

/// The fields of all services; the table says which service reads which. Fields that it does not
/// know are ignored, so that a client can be newer than the server.
#[derive(Debug, Clone, Default, Deserialize, JsonSchema)]
#[serde(expecting = "a JSON object")]
pub struct Request {
    pub service: Option<SmolStr>,
    /// An exercise, or a strategy without parameters.
    pub exercise: String,
    /// Tells apart exercises of one name, where several files are served.
    pub module: Option<String>,
    /// The term to start from.
    pub term: Option<String>,
    /// With `term`: the problem that it is a line of.
    pub problem: Option<String>,
    /// A state from an earlier reply, instead of `term`.
    pub state: Option<String>,
    /// `false` leaves the states out of the reply.
    pub states: Option<bool>,
    pub rule: Option<String>,
    /// A term for each parameter of `rule`, by name.
    pub arguments: Option<BTreeMap<String, String>>,
    pub location: Option<Location>,
    /// Explains the last line of the derivation, and not the term itself.
    #[serde(default)]
    pub derive: bool,
    /// The student's step.
    pub submitted: Option<String>,
    /// The rule that the student says they used.
    pub claim: Option<String>,
    /// The step was judged before, so a server does not log it again.
    #[serde(default)]
    pub replay: bool,
    /// `latex` reads by TeX's rules. Without it, LaTeX is recognised by its commands.
    pub input: Option<Input>,
    pub difficulty: Option<Difficulty>,
    /// The same seed gives the same term.
    pub seed: Option<u64>,
    /// The language of the texts and of decimals, such as `nl`.
    pub language: Option<String>,
    /// Adds LaTeX to each term.
    #[serde(default)]
    pub latex: bool,
    /// That LaTeX is for a page, and so has to break over lines. No client can ask for this.
    #[serde(skip)]
    pub paged: bool,
    /// Adds MathML to each term.
    #[serde(default)]
    pub mathml: bool,
    /// Adds the small steps.
    #[serde(default)]
    pub minor: bool,
}

impl Request {
    pub fn new(exercise: &str, term: &str) -> Self {
        Self { exercise: exercise.into(), term: Some(term.into()), ..Self::default() }
    }

    pub fn too_large() -> Failure {
        let limit = MAX_BYTES >> 20;
        ErrorCode::Limit.because(format!("this request is past the size limit of {limit} MiB"))
    }

    pub fn parse(json: &[u8]) -> Result<Self, Failure> {
        if json.len() > MAX_BYTES {
            return Err(Self::too_large());
        }
        let json = json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(json).trim_ascii();
        // Serde would take an array for the fields in order.
        if json.starts_with(b"[") {
            return Err(ErrorCode::BadRequest.because("a request is a JSON object, not an array"));
        }
        serde_json::from_slice(json).map_err(|error| {
            let reason: String = error.to_string().chars().take(300).collect();
            ErrorCode::BadRequest.because(format!("this is not a valid request: {reason}"))
        })
    }
}

pub(crate) fn required<'a, T>(value: &'a Option<T>, field: &str) -> Result<&'a T, Failure> {
    let missing = || format!("this request needs the field `{field}`");
    value.as_ref().ok_or_else(|| ErrorCode::BadRequest.because(missing()))
}
