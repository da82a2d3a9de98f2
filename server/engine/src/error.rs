//! Why a service gives no answer.

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Limit(String),
    #[error("the request was cancelled")]
    Cancelled,
    /// The place counts in characters, and is absent for a term in a file.
    #[error("{message}")]
    BadTerm { message: String, place: Option<std::ops::Range<usize>> },
    #[error("this state {0}")]
    BadState(String),
    #[error("`{exercise}` has no `{field}` field, which this service needs")]
    MissingField { exercise: String, field: &'static str },
    #[error("the term has no subterm at {0:?}")]
    BadLocation(Vec<u32>),
    #[error("`{rule}` does not apply at {location:?}")]
    NotApplicable { rule: String, location: Vec<u32> },
    #[error(
        "the generator `{0}` made no term: its conditions failed each time, or it has nothing for this difficulty"
    )]
    NothingGenerated(String),
}
