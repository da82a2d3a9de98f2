//! The helpers that the tests of this crate share.

use serde_json::{Value, json};
use strat_analysis::{Memory, Source, Workspace};
use strat_engine::Budget;

use crate::{Catalogue, Context, Request, Response, Service};

/// The reply to a request about the file `source`.
pub(crate) fn ask(source: &str, request: &Value) -> Value {
    let mut workspace = Workspace::new(Memory::default());
    let file = workspace.open(Source::Untitled("test".into()), source);
    let result = Request::parse(request.to_string().as_bytes()).and_then(|request| {
        let context = Context::new(Budget::default(), || 7);
        Catalogue::new(workspace).answer(file, Service::asked_by(&request)?, &request, &context)
    });
    json!(Response::from(result))
}
