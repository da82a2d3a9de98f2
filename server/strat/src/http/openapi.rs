//! The OpenAPI document.

use serde_json::{Map, Value, json};
use strat_ide::service::Service;
use strat_syntax::ast::{Difficulty, Verdict};

use super::Offer;

/// Each with its route and what it gives.
pub(super) const SERVICES: &[(Service, &str, &str)] = &[
    (Service::AllFirsts, "allfirsts", "All steps that the strategy allows next"),
    (Service::OneFirst, "onefirst", "The step to hint"),
    (Service::Derivation, "derivation", "A worked solution"),
    (Service::StepsRemaining, "stepsremaining", "The length of the worked solution"),
    (Service::Finals, "finals", "The terms that complete runs end in"),
    (Service::Ready, "ready", "Whether the term is an answer"),
    (Service::Apply, "apply", "One rule at one location"),
    (Service::Applicable, "applicable", "The rules that apply at a location"),
    (Service::Generate, "generate", "A start term"),
    (Service::Diagnose, "diagnose", "What a submitted step is"),
];

fn of(kind: &str) -> Value {
    json!({"type": kind})
}

fn list(items: Value) -> Value {
    json!({"type": "array", "items": items})
}

fn or_null(schema: Value) -> Value {
    json!({"anyOf": [schema, of("null")]})
}

fn named(name: &str) -> Value {
    json!({"$ref": format!("#/components/schemas/{name}")})
}

/// A field whose name ends in `?` may be absent.
fn object(groups: &[Value]) -> Value {
    let fields = || groups.iter().filter_map(Value::as_object).flatten();
    let properties: Map<_, _> = fields()
        .map(|(name, schema)| (name.trim_end_matches('?').into(), schema.clone()))
        .collect();
    let required: Vec<_> =
        fields().map(|(name, _)| name).filter(|name| !name.ends_with('?')).collect();
    json!({"type": "object", "properties": properties, "required": required})
}

fn shown() -> Value {
    json!({"term": of("string"), "latex?": of("string"), "marked?": of("string"), "mathml?": of("string")})
}

fn with_term(fields: Value) -> Value {
    object(&[shown(), json!({"state?": of("string")}), fields])
}

fn request(service: Service) -> Value {
    let optional = || or_null(of("string"));
    let common = json!({
        "exercise": of("string"), "module?": optional(), "language?": optional(), "states?": or_null(of("boolean")),
        "latex?": of("boolean"), "mathml?": of("boolean"),
    });
    let start = json!({"term?": optional(), "state?": optional()});
    let difficulties: Vec<_> = Difficulty::NAMED.iter().map(|each| each.0).collect();
    object(&match service {
        Service::Generate => [
            common,
            json!({"difficulty?": or_null(json!({"enum": difficulties}))}),
            json!({"seed?": or_null(json!({"type": "integer", "minimum": 0}))}),
        ],
        Service::Apply => {
            [common, start, json!({"rule": of("string"), "location": named("Location")})]
        }
        Service::Applicable => [common, start, json!({"location": named("Location")})],
        Service::Diagnose => [common, start, json!({"submitted": of("string")})],
        Service::Derivation => [common, start, json!({"minor?": of("boolean")})],
        _ => [common, start, Value::Null],
    })
}

fn reply(service: Service) -> Value {
    match service {
        Service::AllFirsts => object(&[json!({"steps": list(named("Step"))})]),
        Service::OneFirst => object(&[json!({"step": or_null(named("Step"))})]),
        Service::Apply => object(&[json!({"step": named("Step")})]),
        Service::StepsRemaining => object(&[json!({"count": of("integer")})]),
        Service::Finals => object(&[json!({"terms": list(of("string"))})]),
        Service::Applicable => object(&[json!({"rules": list(of("string"))})]),
        Service::Ready => with_term(json!({"ready": of("boolean")})),
        Service::Generate => with_term(json!({"seed": of("integer")})),
        Service::Derivation => with_term(json!({
            "start": object(&[shown()]), "steps": list(named("Step")), "outcome": {"enum": ["finished", "stuck"]},
            "obstacles?": list(object(&[json!({"message": of("string")})])),
            "smallSteps?": list(object(&[shown(), json!({"action": of("string"), "major": of("boolean"), "location": named("Location")})])),
        })),
        Service::Diagnose => with_term(json!({
            "diagnosis": {"enum": Verdict::NAMED.iter().map(|each| each.0).collect::<Value>()},
            "rule": or_null(of("string")), "location": or_null(named("Location")), "ready": of("boolean"),
            "text?": of("string"), "submitted": object(&[shown()]),
        })),
    }
}

fn schemas() -> Value {
    let texts = json!({"type": "object", "additionalProperties": of("string"), "description": "By language; `default` where none is given"});
    json!({
        "Location": list(json!({"type": "integer", "minimum": 0, "maximum": u32::MAX})),
        "Step": with_term(json!({
            "rule": of("string"), "location": named("Location"), "labels": list(list(of("string"))),
            "text?": of("string"), "labelText?": of("string"),
        })),
        "Exercise": object(&[json!({
            "name": of("string"), "module": of("string"), "doc": of("string"), "texts": texts, "samples": list(of("string")),
            "rules": list(object(&[json!({"name": of("string"), "kind": {"enum": ["major", "minor", "buggy"]}, "texts": texts})])),
            "labels": list(object(&[json!({"name": of("string"), "texts": texts})])),
            "canGenerate": of("boolean"), "canDiagnose": of("boolean"),
        })]),
        "Error": object(&[json!({"error": object(&[json!({"code": of("string"), "message": of("string")})])})]),
    })
}

fn operation(name: &str, summary: &str, schema: Value) -> Value {
    let response = |description: &str, schema: Value| json!({"description": description, "content": {"application/json": {"schema": schema}}});
    json!({"operationId": name, "summary": summary, "responses": {
        "200": response(summary, schema),
        "4XX": response("A mistake in the request, or a limit that it went past", named("Error")),
        "503": response("Too many requests are under way; see Retry-After", named("Error")),
    }})
}

pub(super) fn document(offer: &Offer) -> Value {
    let mut paths = json!({
        "/health": {"get": operation("health", "Whether the server is up", object(&[json!({"status": of("string")})]))},
        "/v1/exercises": {"get": operation("exercises", "The exercises, with their rules and texts", object(&[json!({"exercises": list(named("Exercise"))})]))},
    });
    let first = &offer.listing["exercises"][0];
    let (term, rule) = (&first["samples"][0], &first["rules"][0]["name"]);
    for &(service, name, summary) in SERVICES {
        let mut content = json!({"schema": request(service)});
        if term.is_string() && rule.is_string() {
            let mut example = json!({"exercise": first["name"], "module": first["module"], "term": term, "submitted": term, "rule": rule, "location": []});
            example.as_object_mut().into_iter().for_each(|fields| {
                fields.retain(|field, _| content["schema"]["properties"].get(field).is_some())
            });
            content["example"] = example;
        }
        let mut post = operation(name, summary, reply(service));
        post["requestBody"] = json!({"required": true, "content": {"application/json": content}});
        paths[format!("/v1/{name}")] = json!({"post": post});
    }
    let description =
        "Every service but `generate` takes either `term` or a `state` from an earlier reply.";
    json!({
        "openapi": "3.1.0",
        "info": {"title": "Strat feedback services", "version": env!("CARGO_PKG_VERSION"), "description": description},
        "paths": paths,
        "components": {"schemas": schemas()},
    })
}
