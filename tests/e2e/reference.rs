//! `docs/reference.md` is made from the library. With `STRAT_WRITE_REFERENCE=1` the test writes it.

use strat_analysis::{Export, Kind, exports};
use strat_syntax::Document;
use strat_syntax::ast::{Item, RuleKind};

use crate::support::{read, root};

const PAGE: &str = "docs/reference.md";

const OPENING: &str = "# Reference of the library

Every public name of the prelude and of `std`, with its doc comment, or else its English text. A later release keeps each of them.
This page is generated; the [library](library.md) page shows the exercises at work.
";

fn kind(export: &Export) -> Option<&'static str> {
    Some(match export.kind {
        Kind::Exercise => "exercise",
        Kind::Strategy => "strategy",
        Kind::Label => "label",
        Kind::Rule(RuleKind::Buggy) => "buggy rule",
        Kind::Rule(_) => "rule",
        Kind::Function => "function",
        Kind::Generator => "generator",
        Kind::Symbol => "symbol",
        Kind::Notation | Kind::Text | Kind::Assignment => return None,
    })
}

fn meaning(document: &Document, export: &Export) -> String {
    let text = document.declarations().iter().find_map(|declaration| match &declaration.item {
        Item::Text(text) if text.name.text == export.name.text => text.wordings.last(),
        _ => None,
    });
    let doc = if export.kind == Kind::Label { String::new() } else { export.declaration.doc() };
    match text {
        Some(text) if doc.is_empty() => format!("“{}”", text.words.value.replace('*', r"\*")),
        _ => doc,
    }
}

fn section(name: &str, source: &str) -> String {
    let document = Document::new(source);
    let (mut seen, mut rows, mut others) = (Vec::new(), String::new(), Vec::new());
    for export in exports(&document) {
        let Some(kind) = kind(&export).filter(|_| !seen.contains(&export.key())) else { continue };
        seen.push(export.key());
        let name = match export.parameters {
            0 => format!("`{}`", export.name.text),
            count => format!("`{}`/{count}", export.name.text),
        };
        match meaning(&document, &export).replace('\n', " ").replace('|', r"\|") {
            meaning if meaning.is_empty() => others.push(name),
            meaning => rows += &format!("| {name} | {kind} | {meaning} |\n"),
        }
    }
    let others =
        if others.is_empty() { String::new() } else { format!("\nAlso: {}.\n", others.join(", ")) };
    format!(
        "\n## `{name}`\n\n| Name/arguments | Kind | Meaning |\n| --- | --- | --- |\n{rows}{others}"
    )
}

#[test]
fn the_reference_has_the_public_names_of_the_library() {
    let files = std::fs::read_dir(root().join("server/library/std")).unwrap();
    let stem = |path: std::path::PathBuf| path.file_stem().unwrap().to_str().unwrap().to_owned();
    let mut modules = Vec::from_iter(files.map(|it| format!("std/{}", stem(it.unwrap().path()))));
    modules.sort();
    let mut page = String::from(OPENING);
    for name in ["prelude".into()].iter().chain(&modules) {
        page += &section(name, &read(&format!("server/library/{name}.strat")));
    }
    if std::env::var_os("STRAT_WRITE_REFERENCE").is_some() {
        std::fs::write(root().join(PAGE), &page).unwrap();
    }
    assert!(read(PAGE) == page, "run this test with STRAT_WRITE_REFERENCE=1");
}
