//! Formatting is idempotent, and keeps every token and every declaration.
#![no_main]

use strat_syntax::ast::Item;
use strat_syntax::{Document, format, normalised, tokens};

fn essence(text: &str) -> impl PartialEq + std::fmt::Debug {
    let document = Document::new(text);
    let declarations = document.declarations().iter().filter(|each| each.item != Item::Nothing);
    let kinds: Vec<_> = declarations
        .map(|each| (std::mem::discriminant(&each.item), each.errors.is_empty()))
        .collect();
    let word = |token: strat_syntax::Token| {
        (
            token.kind,
            normalised(
                &text[token.span.range()].replace(|each: char| !each.is_ascii_graphic(), ""),
            ),
        )
    };
    (kinds, tokens(text).into_iter().map(word).collect::<Vec<_>>())
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let once = format(&Document::new(text)).concat();
    assert_eq!(essence(&once), essence(text));
    assert_eq!(format(&Document::new(&once)).concat(), once);
});
