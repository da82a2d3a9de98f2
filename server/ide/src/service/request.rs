//! What a client asks.

use serde::Deserialize;
use strat_syntax::{MAX_BYTES, ast};

use super::Failure;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Service {
    AllFirsts,
    OneFirst,
    Derivation,
    StepsRemaining,
    Finals,
    Ready,
    Apply,
    Applicable,
    Generate,
    Diagnose,
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Difficulty {
    Easy,
    Medium,
    Difficult,
}

impl From<Difficulty> for ast::Difficulty {
    fn from(difficulty: Difficulty) -> Self {
        Self::NAMED[difficulty as usize].1
    }
}

/// Fields that it does not know are ignored, so that a client can be newer than the server.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(expecting = "a JSON object")]
pub struct Request {
    pub service: Option<Service>,
    pub exercise: String,
    /// Tells apart exercises of one name, where several files are served.
    pub module: Option<String>,
    pub term: Option<String>,
    pub state: Option<String>,
    pub states: Option<bool>,
    pub rule: Option<String>,
    pub location: Option<Vec<u32>>,
    pub submitted: Option<String>,
    pub difficulty: Option<Difficulty>,
    pub seed: Option<u64>,
    pub language: Option<String>,
    #[serde(default)]
    pub latex: bool,
    #[serde(default)]
    pub mathml: bool,
    #[serde(default)]
    pub minor: bool,
}

impl Request {
    pub fn new(service: Service, exercise: &str, term: &str) -> Self {
        Self {
            service: Some(service),
            exercise: exercise.into(),
            term: Some(term.into()),
            ..Self::default()
        }
    }

    pub fn parse(json: &[u8]) -> Result<Self, Failure> {
        if json.len() > MAX_BYTES {
            return Err(Failure::new(
                "limit",
                format!("this request is past the size limit of {} MiB", MAX_BYTES >> 20),
            ));
        }
        let json = json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(json).trim_ascii();
        // Serde would take an array for the fields in order.
        if json.starts_with(b"[") {
            return Err(Failure::bad_request("a request is a JSON object, not an array"));
        }
        serde_json::from_slice(json).map_err(|error| {
            let reason: String = error.to_string().chars().take(300).collect();
            Failure::bad_request(format!("this is not a valid request: {reason}"))
        })
    }
}
