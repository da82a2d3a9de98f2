//! A forged state, with the right checksum and fingerprint, is refused or safe to go on from.
#![no_main]

use std::sync::LazyLock;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use strat_analysis::Compiled;
use strat_engine::{Cancel, Notation, Resumed, Tutor};

static COMPILED: LazyLock<Compiled> = LazyLock::new(strat_fuzz::exercise);

/// The name and the fingerprint, from a state that is real.
static HEADER: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let mut tutor = Tutor::new(&COMPILED.exercise, strat_fuzz::BUDGET, Cancel::default());
    let state = tutor.parse("1").and_then(|term| tutor.start(term));
    let text = state.and_then(|state| tutor.encode(&state)).expect("a start can be stored");
    let bytes = URL_SAFE_NO_PAD.decode(&text["s2.".len()..]).expect("it is base64");
    bytes[..1 + COMPILED.exercise.name.len() + 8].to_vec()
});

fn forged(tables: &[u8]) -> String {
    let mut payload = [&HEADER[..], tables].concat();
    payload.extend(&xxhash_rust::xxh3::xxh3_64(&payload).to_le_bytes()[..6]);
    format!("s2.{}", URL_SAFE_NO_PAD.encode(payload))
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut tutor = Tutor::new(&COMPILED.exercise, strat_fuzz::BUDGET, Cancel::default());
    let Ok(Resumed { state, .. }) = tutor.resume(&forged(bytes)) else { return };
    let term = tutor.term(&state);
    tutor.print(term, Notation::MathMl(None)).ok();
    for step in tutor.all_firsts(&state).unwrap_or_default() {
        tutor.labels(&step);
        tutor.encode(&step.state).and_then(|text| tutor.resume(&text)).ok();
    }
    tutor.derivation(&state).and_then(|derivation| tutor.obstacles(&derivation.state)).ok();
    tutor.diagnose(&state, term).ok();
    tutor.finals(&state).ok();
});
