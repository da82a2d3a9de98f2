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
    let related = related.iter().enumerate().map(|(id, each)| {
        let place = location(found, each.file, each.span);
        json!({"id": id, "physicalLocation": place, "message": message(&each.message)})
    });
    json!({
        "ruleId": code.name(),
        "ruleIndex": rule_index,
        "level": level(*code),
        "message": message(&found.diagnostic.full_message()),
        "locations": [{"physicalLocation": location(found, found.file, *span)}],
        "relatedLocations": related.collect::<Value>(),
    })
}

fn location(found: &Finding, file: FileId, span: Span) -> Value {
    let [(line, column), (end_line, end_column)] = found.ends(file, span);
    json!({
        "artifactLocation": {"uri": uri(Path::new(&found.inputs.name(file)))},
        "region": {"startLine": line, "startColumn": column, "endLine": end_line, "endColumn": end_column},
    })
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
    let parts = path.components().filter(|&part| part != Component::CurDir);
    let parts =
        parts.map(|part| percent_encode(part.as_os_str().as_encoded_bytes(), ENCODED).to_string());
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
            ("./a b/c:d.strat", "a%20b/c%3Ad.strat"),
            (r"../a\b.strat", "../a%5Cb.strat"),
            ("/é/[1] #50%.strat", "file:///%C3%A9/%5B1%5D%20%2350%25.strat"),
        ] {
            assert_eq!(uri(Path::new(path)), expected);
        }
    }
}
