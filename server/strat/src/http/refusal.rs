//! An error as a response.

use axum::Json;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use strat_service::{ErrorCode, Failure, Refusal};

pub(super) fn refusal(error: Failure) -> Response {
    let retry = (error.code == ErrorCode::Busy).then_some([(header::RETRY_AFTER, "1")]);
    (status(error.code), retry, Json(Refusal { error })).into_response()
}

fn status(code: ErrorCode) -> StatusCode {
    use ErrorCode::*;
    match code {
        BadRequest | AmbiguousExercise => StatusCode::BAD_REQUEST,
        ForbiddenOrigin => StatusCode::FORBIDDEN,
        NotFound | UnknownExercise => StatusCode::NOT_FOUND,
        WrongMethod => StatusCode::METHOD_NOT_ALLOWED,
        TooLarge => StatusCode::PAYLOAD_TOO_LARGE,
        BadTerm | BadState | BadLocation | UnknownRule | BrokenExercise | MissingField
        | NotApplicable | NothingGenerated | Limit | Cancelled => StatusCode::UNPROCESSABLE_ENTITY,
        Internal => StatusCode::INTERNAL_SERVER_ERROR,
        Busy => StatusCode::SERVICE_UNAVAILABLE,
    }
}
