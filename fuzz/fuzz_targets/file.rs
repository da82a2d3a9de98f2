//! Any bytes can be decoded, parsed, analysed and run, and every diagnostic is in the text.
#![no_main]

use strat_syntax::Decoded;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(Decoded { text, .. }) = Decoded::new(bytes) else { return };
    let (mut workspace, file) = strat_fuzz::open(&text);
    workspace.settle(strat_fuzz::BUDGET);
    for found in workspace.diagnostics(file) {
        assert!(text.get(found.span.range()).is_some(), "{found:?}");
    }
});
