//! What is printed parses to the same term, and any two terms can be compared.
#![no_main]

use std::sync::LazyLock;

use strat_analysis::Compiled;
use strat_engine::{Cancel, Notation, Tutor};

static COMPILED: LazyLock<Compiled> = LazyLock::new(strat_fuzz::exercise);

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut tutor = Tutor::new(&COMPILED.exercise, strat_fuzz::BUDGET, Cancel::default());
    let terms: Vec<_> = text.split(';').take(2).filter_map(|part| tutor.parse(part).ok()).collect();
    for &term in &terms {
        let Ok(printed) = tutor.print(term, Notation::Text) else { return };
        assert_eq!(tutor.parse(&printed), Ok(term), "{printed}");
        tutor.print(term, Notation::Latex(Some(&[0]))).ok();
    }
    if let [current, submitted] = terms[..] {
        tutor.start(current).and_then(|state| tutor.diagnose(&state, submitted)).ok();
    }
});
