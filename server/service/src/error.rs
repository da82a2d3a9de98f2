//! Why a request gets no answer.

use std::fmt;

use schemars::JsonSchema;
use serde::Serialize;
use strat_analysis::CompileError;
use strat_engine::Error;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(description = "Later releases may add codes")]
pub enum ErrorCode {
    BadRequest,
    BadTerm,
    BadState,
    BadLocation,
    UnknownExercise,
    AmbiguousExercise,
    UnknownRule,
    BrokenExercise,
    MissingField,
    NotApplicable,
    NothingGenerated,
    Limit,
    Cancelled,
    // Only a server gives the rest.
    ForbiddenOrigin,
    NotFound,
    WrongMethod,
    TooLarge,
    Busy,
    Internal,
}

impl ErrorCode {
    pub fn because(self, message: impl Into<String>) -> Failure {
        Failure { code: self, message: message.into(), from: None, to: None }
    }
}

impl fmt::Display for ErrorCode {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, JsonSchema)]
pub struct Failure {
    pub code: ErrorCode,
    pub message: String,
    /// For `bad-term`: where the fault begins, in characters from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<usize>,
    /// The first character after it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<usize>,
}

/// The whole reply to a request that fails.
#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Error")]
pub struct Refusal {
    pub error: Failure,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let code = match error {
            Error::Limit(_) => ErrorCode::Limit,
            Error::Cancelled => ErrorCode::Cancelled,
            Error::BadTerm { message, place } => {
                let (from, to) = place.map(|place| (place.start, place.end)).unzip();
                return Self { from, to, ..ErrorCode::BadTerm.because(message) };
            }
            Error::BadState(_) => ErrorCode::BadState,
            Error::MissingField { .. } => ErrorCode::MissingField,
            Error::BadLocation(_) => ErrorCode::BadLocation,
            Error::NotApplicable { .. } => ErrorCode::NotApplicable,
            Error::NothingGenerated(_) => ErrorCode::NothingGenerated,
        };
        code.because(error.to_string())
    }
}

impl From<CompileError> for Failure {
    fn from(error: CompileError) -> Self {
        match error {
            CompileError::Unknown(message) => ErrorCode::UnknownExercise.because(message),
            CompileError::Broken(message) => ErrorCode::BrokenExercise.because(message),
            CompileError::TooLarge(message) => ErrorCode::Limit.because(message),
        }
    }
}
