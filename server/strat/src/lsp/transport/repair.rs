//! Parameters as clients send them, to parameters as tower-lsp's types accept them. Those types
//! refuse a whole message for one odd field, even a field that the server never reads.

use serde_json::{Map, Value, json};

/// `None` for no parameters.
pub(super) fn repaired(method: &str, params: Value) -> Option<Value> {
    match (method, params) {
        ("shutdown" | "exit", _) => None,
        // The handler picks what it understands from the original.
        ("initialize", params) => {
            Some(json!({"capabilities": {}, "initializationOptions": params}))
        }
        // No more than a sign to look at the disk.
        ("workspace/didChangeWatchedFiles", _) => Some(json!({"changes": []})),
        (_, Value::Object(mut fields)) => {
            fields.retain(|_, value| !value.is_null());
            complete(method, &mut fields);
            let mut params = Value::Object(fields);
            clamp_positions(&mut params);
            Some(params)
        }
        (_, Value::Null) => repaired(method, json!({})),
        (_, other) => Some(other),
    }
}

fn complete(method: &str, fields: &mut Map<String, Value>) {
    let context = fields.remove("context").unwrap_or_default();
    let (name, value) = match method {
        "textDocument/didOpen" | "textDocument/didChange" => {
            if let Some(Value::Object(document)) = fields.get_mut("textDocument") {
                document.insert("languageId".into(), "strat".into());
                if !document.get("version").is_some_and(Value::is_number) {
                    document.insert("version".into(), 0.into());
                }
            }
            return;
        }
        "textDocument/codeAction" => (
            "context",
            json!({"diagnostics": [], "only": context["only"], "triggerKind": context["triggerKind"]}),
        ),
        "textDocument/completion" => {
            ("context", json!({"triggerKind": 1, "triggerCharacter": context["triggerCharacter"]}))
        }
        "textDocument/references" => {
            ("context", json!({"includeDeclaration": context["includeDeclaration"] != false}))
        }
        "textDocument/formatting" | "textDocument/rangeFormatting" => {
            ("options", json!({"tabSize": 2, "insertSpaces": true}))
        }
        "workspace/didChangeConfiguration" => {
            ("settings", fields.remove("settings").unwrap_or_default())
        }
        _ => return,
    };
    fields.insert(name.into(), value);
}

/// Clients write "the end" as the largest number that they have, and now and then -1 for "none".
fn clamp_positions(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(clamp_positions),
        Value::Object(fields) => {
            for (name, value) in fields {
                match (name.as_str(), value.as_f64()) {
                    ("line" | "character" | "rangeLength", Some(number)) => {
                        *value = (number as u32).into();
                    }
                    _ => clamp_positions(value),
                }
            }
        }
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use tower_lsp::lsp_types::{DidChangeTextDocumentParams, Position, Range};

    use super::*;

    #[test]
    fn an_edit_with_odd_numbers_is_not_lost() {
        let range =
            json!({"start": {"line": 1.0, "character": -1}, "end": {"line": 1, "character": 1e99}});
        let params = json!({"textDocument": {"uri": "a:b", "version": null}, "contentChanges": [{"range": range, "text": ""}]});
        let params: DidChangeTextDocumentParams =
            serde_json::from_value(repaired("textDocument/didChange", params).unwrap()).unwrap();
        let whole_line = Range::new(Position::new(1, 0), Position::new(1, u32::MAX));
        assert_eq!(params.content_changes[0].range, Some(whole_line));
    }
}
