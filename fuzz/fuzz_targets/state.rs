//! A forged state, with the right checksum and fingerprint, is refused or safe to go on from.
#![no_main]

use std::sync::LazyLock;

use strat_analysis::Compiled;
use strat_engine::{Cancel, Notation, Tutor};

static COMPILED: LazyLock<Compiled> = LazyLock::new(strat_fuzz::exercise);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut tutor = Tutor::new(&COMPILED.exercise, strat_fuzz::BUDGET, Cancel::default());
    let Ok(state) = tutor.decode_tables(bytes) else { return };
    let term = tutor.term(&state);
    tutor.print(term, Notation::MathMl(None)).ok();
    for step in tutor.all_firsts(&state).unwrap_or_default() {
        tutor.labels(&step);
        tutor.encode(&step.state).and_then(|text| tutor.decode(&text)).ok();
    }
    tutor.derivation(&state).and_then(|derivation| tutor.obstacles(&derivation.state)).ok();
    tutor.diagnose(&state, term).ok();
    tutor.finals(&state).ok();
});
