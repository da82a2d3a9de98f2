//! Requests to replies. The command line, HTTP and the editors all come through [`Service::answer`].
//!
//! The names of the fields and of the error codes here are a promise to clients.

mod answerer;
mod assignments;
mod bundle;
mod catalogue;
mod error;
mod examples;
mod handlers;
mod listing;
mod offer;
mod reply;
mod request;
mod review;
mod sample;
mod signs;
mod table;
#[cfg(test)]
mod testing;

pub use answerer::Context;
pub use assignments::{Assignment, Assignments, Task};
pub use bundle::Bundle;
pub use catalogue::Catalogue;
pub use error::{ErrorCode, Failure, Refusal};
pub use examples::example;
pub use listing::Listing;
pub use offer::Offer;
pub use reply::{
    Answer, Derivation, Outcome, Reason, Shown, SmallStep, Step, TextPart, Unmet, Wording,
};
pub use request::{Difficulty, Location, Request};
pub use review::{
    Entry, Example, ExerciseReview, Log, Proposal, Review, Reviewer, Student, scores_as_csv,
};
pub use sample::derive;
pub use table::{Reply, Response, Service};
