//! The OpenAPI document. Its schemas come from the types that the services read and write.

use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::Serialize;
use serde_json::{Value, json};
use strat_service::{Listing, Refusal, Service};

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

fn example(listing: &Listing, schema: &Schema) -> Option<Value> {
    let first = listing.exercises.first()?;
    let (term, rule) = (first.samples.first()?, &first.rules.first()?.name);
    let mut example = json!({
        "exercise": first.name, "module": first.module, "term": term, "submitted": term,
        "rule": rule, "location": [],
    });
    example
        .as_object_mut()?
        .retain(|field, _| schema.as_value()["properties"].get(field).is_some());
    Some(example)
}

pub(super) fn document(listing: &Listing) -> Value {
    let settings = SchemaSettings::draft2020_12()
        .with(|settings| settings.definitions_path = "/components/schemas".into());
    // A field with a default may be absent from a request, and is always in a reply.
    let mut requests = settings.clone().for_deserialize().into_generator();
    let replies = &mut settings.for_serialize().into_generator();
    let (health, exercises) = (Health::json_schema(replies), Listing::json_schema(replies));
    let mut paths = json!({
        "/health": {"get": operation("health", "Whether the server is up", health, replies)},
        "/v1/exercises": {
            "get": operation("exercises", "The exercises, with their rules and texts", exercises, replies),
        },
    });
    for &service in Service::ALL {
        let schema = service.request_schema(&mut requests);
        let mut content = json!({"schema": schema});
        if let Some(example) = example(listing, &schema) {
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
        "paths": paths,
        "components": {"schemas": schemas},
    })
}
