//! Any text is read or refused at a place in it, and what is read is printed so that it reads back.
//! The text before a line `---` is a file of notations.
#![no_main]

use strat_engine::{Cancel, Error, Language, Notation, Tutor};

const EXERCISE: &str = "
symbol pi, e, sqrt(x), root(x, n), abs(x), sin(x), log(b, x), d(x, f), f(a), g(a, b), h(a, b, c), k
exercise fuzzed
  strategy: succeed
  equivalence: sameUpToOrder";

libfuzzer_sys::fuzz_target!(|input: (u8, &str)| {
    let (choices, text) = input;
    let (notations, text) = text.split_once("\n---\n").unwrap_or(("", text));
    let (workspace, file) = strat_fuzz::open(&format!("{notations}{EXERCISE}"));
    let Ok(compiled) = strat_analysis::compile(&workspace, file, "fuzzed", None) else { return };
    let mut tutor = Tutor::new(&compiled.exercise, Default::default(), Cancel::default());
    let current = ["x + y", "x = 1", "p -> q", "[ab, a, b]"][usize::from(choices & 3)];
    let state = tutor.parse(current).and_then(|term| tutor.start(term)).ok();
    let language = Language::new(if choices & 4 == 0 { "en" } else { "nl" }, &[]);
    (tutor.is_latex, tutor.language) = (choices & 8 != 0, language.into());
    for read in [tutor.read_step(state.as_ref(), text).map(|step| step.0), tutor.parse(text)] {
        match read {
            Ok(term) => {
                let formats = [Notation::Latex(None), Notation::PagedLatex, Notation::MathMl(None)];
                formats.into_iter().for_each(|notation| drop(tutor.print(term, notation)));
                let Ok(printed) = tutor.print(term, Notation::Text) else { return };
                let has_plain_names = notations.is_empty()
                    && text.is_ascii()
                    && !text.contains(['\\', '{'])
                    && !tutor.is_latex;
                assert!(!has_plain_names || tutor.parse(&printed) == Ok(term), "{printed}");
            }
            Err(Error::BadTerm { place: Some(place), .. }) => {
                assert!(place.start <= place.end && place.end <= text.chars().count());
            }
            Err(_) => {}
        }
    }
});
