//! What the bytes of one message say, as far as that can be told.

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, ErrorCode, Id, Response};

#[derive(Debug, PartialEq)]
pub(super) enum Message {
    /// A request, or without `id` a notification.
    Call {
        method: String,
        id: Option<Id>,
        params: Value,
    },
    Answer(Response),
    /// With the reply that it gets.
    Malformed(Value),
}

impl Message {
    pub(super) fn decode(body: &[u8]) -> Self {
        // Dropping a text for one bad character would put all later edits at wrong places.
        let text = String::from_utf8_lossy(body);
        let text = text.trim_start_matches('\u{feff}');
        let parsed = serde_json::from_str(text)
            .or_else(|_| serde_json::from_str(&without_lone_surrogates(text)));
        match parsed {
            Ok(value) => Self::from_json(value),
            Err(error) => Self::unreadable(&format!("this message is not JSON: {error}")),
        }
    }

    pub(super) fn unreadable(reason: &str) -> Self {
        Self::malformed(&Value::Null, ErrorCode::ParseError, reason)
    }

    fn malformed(id: &Value, code: ErrorCode, reason: &str) -> Self {
        let id = Some(id).filter(|id| id.is_number() || id.is_string());
        let error = json!({"code": code, "message": reason});
        Self::Malformed(json!({"jsonrpc": "2.0", "id": id, "error": error}))
    }

    fn from_json(value: Value) -> Self {
        let invalid = |id: &Value, reason| Self::malformed(id, ErrorCode::InvalidRequest, reason);
        let Value::Object(mut fields) = value else {
            return invalid(&Value::Null, "a message is one JSON object");
        };
        let is_answer = fields.contains_key("result") || fields.contains_key("error");
        let mut take = |name| fields.remove(name).unwrap_or_default();
        let written_id = take("id");
        match (take("method"), Option::<Id>::deserialize(&written_id)) {
            (Value::String(method), Ok(id)) => Self::Call { method, id, params: take("params") },
            (Value::String(_), Err(_)) => invalid(&written_id, "an `id` is an integer or a string"),
            (Value::Null, id) if is_answer => {
                let outcome = match take("error") {
                    Value::Null => Ok(take("result")),
                    error => Err(client_error(&error)),
                };
                Self::Answer(Response::from_parts(id.ok().flatten().unwrap_or_default(), outcome))
            }
            _ => invalid(&written_id, "a message needs a `method`, a `result` or an `error`"),
        }
    }
}

fn client_error(error: &Value) -> Error {
    Error {
        code: error["code"].as_i64().map_or(ErrorCode::InternalError, ErrorCode::from),
        message: error["message"].as_str().unwrap_or_default().to_owned().into(),
        data: None,
    }
}

/// Half a surrogate pair becomes U+FFFD, which is as wide in UTF-16.
fn without_lone_surrogates(json: &str) -> String {
    const WIDTH: usize = r"\u0000".len();
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix(r"\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(start) = rest.find('\\') {
        mended += &rest[..start];
        rest = &rest[start..];
        let (kept, length) = match (unit(rest), rest.get(WIDTH..).and_then(unit)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => (&rest[..2 * WIDTH], 2 * WIDTH),
            (Some(0xD800..=0xDFFF), _) => (r"\ufffd", WIDTH),
            _ if rest.starts_with(r"\\") => (r"\\", 2),
            _ => (r"\", 1),
        };
        mended += kept;
        rest = &rest[length..];
    }
    mended + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bad_character_is_replaced_and_the_rest_is_kept() {
        let body =
            b"{\"method\":\"m\",\"params\":\"\xe9 \\ud83d\\ud83d\\ude00\\ude00 \\\\ud83d\\n\"}";
        let params = "\u{fffd} \u{fffd}😀\u{fffd} \\ud83d\n".into();
        assert_eq!(Message::decode(body), Message::Call { method: "m".into(), id: None, params });
    }

    #[test]
    fn an_answer_is_read_whatever_else_it_has() {
        let decode = |text: &str| Message::decode(text.as_bytes());
        assert_eq!(
            decode(r#"{"id": 1, "result": 2, "error": null}"#),
            Message::Answer(Response::from_ok(1.into(), 2.into()))
        );
        assert_eq!(
            decode(r#"{"id": 1, "error": {"code": -32602, "message": "no", "stack": []}}"#),
            Message::Answer(Response::from_error(1.into(), Error::invalid_params("no")))
        );
    }
}
