//! Why a service gives no answer.

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Limit(String),
    #[error("the request was cancelled")]
    Cancelled,
    #[error("{0}")]
    BadTerm(String),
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
