//! Giving a client its URIs back to the letter.
//!
//! [`Url`] tidies what it parses: `file://` gains a slash and a space becomes `%20`, and a client
//! that compares strings no longer knows its document. So a URI that would change carries its
//! spelling in its fragment for as long as it is inside the server.

use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::Value;
use tower_lsp::lsp_types::Url;

const MARK: &str = "#spelled=";

#[derive(Default)]
pub(super) struct Spellings {
    /// Most clients never need this, and their replies are not searched.
    is_in_use: bool,
}

impl Spellings {
    pub(super) fn mark(&mut self, incoming: &mut Value) {
        replace_uris(incoming, &mut |uri| marked(uri).inspect(|_| self.is_in_use = true));
    }

    pub(super) fn restore(&self, outgoing: &mut Value) {
        if self.is_in_use {
            replace_uris(outgoing, &mut original);
        }
    }
}

fn marked(uri: &str) -> Option<String> {
    let mut tidy = Url::parse(uri).or_else(|_| Url::parse("untitled:unnamed")).ok()?;
    if tidy.as_str() == uri {
        return None;
    }
    tidy.set_fragment(None);
    Some(format!("{tidy}{MARK}{}", utf8_percent_encode(uri, NON_ALPHANUMERIC)))
}

fn original(uri: &str) -> Option<String> {
    Some(percent_decode_str(uri.split_once(MARK)?.1).decode_utf8_lossy().into())
}

fn replace_uris(value: &mut Value, replacement: &mut impl FnMut(&str) -> Option<String>) {
    let fields = match value {
        Value::Object(fields) => fields,
        Value::Array(items) => {
            return items.iter_mut().for_each(|item| replace_uris(item, replacement));
        }
        _ => return,
    };
    for (name, value) in fields {
        match (name.as_str(), value) {
            ("uri", Value::String(uri)) => {
                if let Some(new) = replacement(uri) {
                    *uri = new;
                }
            }
            ("changes", Value::Object(edits)) => {
                let respell = |(uri, edits): (String, _)| (replacement(&uri).unwrap_or(uri), edits);
                *edits = std::mem::take(edits).into_iter().map(respell).collect();
            }
            (_, value) => replace_uris(value, replacement),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spelling_survives_parsing() {
        for uri in ["file://", "file:/a b/é.strat", "file://localhost/a/../b", "Untitled-1", ""] {
            let inside = Url::parse(&marked(uri).unwrap()).unwrap();
            assert_eq!(original(inside.as_str()).as_deref(), Some(uri));
        }
        assert_eq!(marked("file:///a%20b.strat"), None);
    }
}
