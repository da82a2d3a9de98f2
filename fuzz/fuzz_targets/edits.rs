//! Edits give the trees of a fresh parse. The input is a text, and then edits after each `;`: two
//! characters that say where, one that says how much to remove, and the text to put there.
#![no_main]

use strat_syntax::{Document, Span};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let mut parts = input.split(';');
    let mut document = Document::new(parts.next().unwrap_or_default());
    for mut edit in parts.map(str::chars) {
        let [high, low, length] = [(); 3].map(|()| edit.next().unwrap_or_default() as usize);
        let start = (high * 128 + low) % (document.rope().len_bytes() + 1);
        document.edit(Span::new(start, start + length % 32), edit.as_str());
    }
    let fresh = Document::new(&document.rope().to_string());
    assert_eq!(document.declarations().len(), fresh.declarations().len());
    for (index, (own, new)) in document.declarations().iter().zip(fresh.declarations()).enumerate()
    {
        assert_eq!(
            (document.offset(index), &own.item, &own.errors),
            (fresh.offset(index), &new.item, &new.errors)
        );
    }
});
