//! Findings as SARIF 2.1.0, for code scanning.

use std::collections::BTreeSet;
use std::path::{Component, Path};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde_json::{Value, json};
use strat_analysis::{Code, Diagnostic, FileId, Severity};
use strat_syntax::Span;
use url::Url;

use super::finding::Finding;

const SCHEMA: &str = "https://json.schemastore.org/sarif-2.1.0.json";

pub(super) fn log(findings: &[Finding]) -> Value {
    let codes: BTreeSet<_> = findings.iter().map(|found| found.diagnostic.code).collect();
    let results =
        findings.iter().map(|found| result(found, codes.range(..found.diagnostic.code).count()));
    let rules: Value = codes.iter().copied().map(rule).collect();
    json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {"name": "strat", "version": env!("CARGO_PKG_VERSION"), "rules": rules}},
            "columnKind": "unicodeCodePoints",
            "results": results.collect::<Value>(),
        }],
    })
}

fn rule(code: Code) -> Value {
    let help = format!("{} {}", code.description(), code.help());
    json!({
        "id": code.name(),
        "name": format!("{code:?}"),
        "shortDescription": message(code.title()),
        "fullDescription": message(code.description()),
        "help": {"text": escaped(&help), "markdown": escaped(&help)},
        "defaultConfiguration": {"level": level(code)},
    })
}

fn level(code: Code) -> &'static str {
    match code.severity() {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Hint => "note",
    }
}

fn result(found: &Finding, rule_index: usize) -> Value {
    let Diagnostic { code, span, related, .. } = &found.diagnostic;
    // A built-in module is no file, so a place in it is given in words.
    let (mut text, mut places) = (found.diagnostic.full_message(), Vec::new());
    for each in related {
        match location(found, each.file, each.span) {
            Some(place) => places.push(
                json!({"id": places.len(), "physicalLocation": place, "message": message(&each.message)}),
            ),
            None => text += &format!("\n{}: {}", found.in_words(each.file, each.span), each.message),
        }
    }
    let own = match location(found, found.file, *span) {
        Some(place) => json!({"physicalLocation": place}),
        None => json!({
            "logicalLocations": [{"fullyQualifiedName": found.inputs.name(found.file), "kind": "module"}],
            "message": message(&found.in_words(found.file, *span)),
        }),
    };
    json!({
        "ruleId": code.name(),
        "ruleIndex": rule_index,
        "level": level(*code),
        "message": message(&text),
        "locations": [own],
        "relatedLocations": places,
    })
}

fn location(found: &Finding, file: FileId, span: Span) -> Option<Value> {
    let [(line, column), (end_line, end_column)] = found.ends(file, span);
    Some(json!({
        "artifactLocation": {"uri": uri(&found.inputs.path(file)?)},
        "region": {"startLine": line, "startColumn": column, "endLine": end_line, "endColumn": end_column},
    }))
}

/// A relative path stays relative, which is how code scanning finds a file in its repository.
fn uri(path: &Path) -> String {
    const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');
    // A `file` URI may have no `..`, and only the disk knows where that leads.
    let goes_up = path.is_absolute() && path.components().any(|part| part == Component::ParentDir);
    let real = goes_up.then(|| dunce::canonicalize(path).ok()).flatten();
    if let Ok(url) = Url::from_file_path(real.as_deref().unwrap_or(path)) {
        // Browsers leave these in a path, but RFC 3986 does not allow them there.
        let strays = [("[", "%5B"), ("]", "%5D"), ("^", "%5E"), ("|", "%7C")];
        return strays.iter().fold(url.into(), |uri, (stray, code)| uri.replace(stray, code));
    }
    let parts = path
        .components()
        .map(|part| percent_encode(part.as_os_str().as_encoded_bytes(), ENCODED).to_string());
    parts.collect::<Vec<_>>().join("/")
}

fn message(text: &str) -> Value {
    json!({"text": escaped(text)})
}

/// In a message `{0}` is a placeholder, and `[text](0)` a link.
fn escaped(text: &str) -> String {
    let text = text.replace('{', "{{").replace('}', "}}");
    if !text.contains("](") {
        return text;
    }
    text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_has_no_placeholder_and_no_link() {
        assert_eq!(escaped("`{0}` in `[a]`"), "`{{0}}` in `[a]`");
        assert_eq!(escaped("`[a](0)`"), r"`\[a\](0)`");
    }

    #[cfg(unix)]
    #[test]
    fn only_an_absolute_path_gets_a_scheme() {
        for (path, expected) in [
            ("a b/c:d.strat", "a%20b/c%3Ad.strat"),
            (r"../a\b.strat", "../a%5Cb.strat"),
            ("/é/[1] #50%.strat", "file:///%C3%A9/%5B1%5D%20%2350%25.strat"),
        ] {
            assert_eq!(uri(Path::new(path)), expected);
        }
    }
}
