//! The OpenAPI document. Its schemas come from the types that the services read and write.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use axum::response::{IntoResponse, Response};
use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::Serialize;
use serde_json::{Value, json};
use strat_service::{Assignments, ErrorCode, Listing, Refusal, Service};

use super::app::App;
use super::refusal::refusal;
use crate::host;

#[derive(Serialize, JsonSchema)]
pub(super) struct Health {
    pub status: &'static str,
}

pub(super) fn route(service: Service) -> String {
    format!("/v1/{}", service.name())
}

fn operation(name: &str, summary: &str, schema: Schema, replies: &mut SchemaGenerator) -> Value {
    let response = |description: &str, schema: &Schema| json!({"description": description, "content": {"application/json": {"schema": schema}}});
    let error = replies.subschema_for::<Refusal>();
    json!({"operationId": name, "summary": summary, "responses": {
        "200": response(summary, &schema),
        "4XX": response("A mistake in the request, or a limit that it went past", &error),
        "503": response("Too many requests are under way; see Retry-After", &error),
    }})
}

/// The examples are found by running them, which is done once for each edition.
pub(super) async fn answer(State(app): State<Arc<App>>) -> Response {
    let edition = app.edition();
    let describe = async || {
        let (edition, max_bytes, budget) =
            (edition.clone(), app.limits.body, app.limits.light_budget());
        tokio::task::spawn_blocking(move || {
            let context = host::context(budget);
            document(|service| strat_service::example(&edition.offer, service, max_bytes, &context))
        })
        .await
    };
    match edition.openapi.get_or_try_init(describe).await {
        Ok(document) => Json(document).into_response(),
        Err(error) => {
            tracing::error!(route = "openapi", "{error}");
            refusal(ErrorCode::Internal.because("Strat has a bug; please report this request"))
        }
    }
}

fn document(example: impl Fn(Service) -> Option<Value>) -> Value {
    let settings = SchemaSettings::draft2020_12()
        .with(|settings| settings.definitions_path = "/components/schemas".into());
    // A field with a default may be absent from a request, and is always in a reply.
    let mut requests = settings.clone().for_deserialize().into_generator();
    let replies = &mut settings.for_serialize().into_generator();
    let (health, exercises) = (Health::json_schema(replies), Listing::json_schema(replies));
    let assignments = Assignments::json_schema(replies);
    let mut paths = json!({
        "/v1/assignments": {
            "get": operation("assignments", "The assignments, with their tasks", assignments, replies),
        },
        "/health": {"get": operation("health", "Whether the server is up", health, replies)},
        "/v1/exercises": {
            "get": operation("exercises", "The exercises, with their rules and texts", exercises, replies),
        },
    });
    for &service in Service::ALL {
        let mut content = json!({"schema": service.request_schema(&mut requests)});
        if let Some(example) = example(service) {
            content["example"] = example;
        }
        let reply = service.reply_schema(replies);
        let mut post = operation(service.name(), service.summary(), reply, replies);
        post["requestBody"] = json!({"required": true, "content": {"application/json": content}});
        paths[route(service)] = json!({"post": post});
    }
    let mut schemas = requests.take_definitions(true);
    schemas.extend(replies.take_definitions(true));
    let description =
        "Every service but `generate` takes either `term` or a `state` from an earlier reply.";
    json!({
        "openapi": "3.1.0",
        "info": {"title": "Strat feedback services", "version": env!("CARGO_PKG_VERSION"), "description": description},
        // Relative to /v1/openapi.json, so it holds under any prefix that a proxy adds.
        "servers": [{"url": "..", "description": "The server that this document came from"}],
        "paths": paths,
        "components": {"schemas": schemas},
    })
}
