//! Strategies as languages. Rules that only write down their name make each run spell its sentence.

use std::collections::BTreeSet;

use proptest::prelude::*;
use strat_engine::{Budget, Cancel, State, Tutor};

use crate::{compile, config, finals, text};

const RULES: &str = "symbol a, b, c
rule A: [..xs] => [a, ..xs]
rule B: [..xs] => [b, ..xs]
rule C: [..xs] => [c, ..xs]
";

/// A sentence is a row of pieces that interleaving keeps whole.
type Language = BTreeSet<Vec<String>>;

fn joined(
    left: &Language,
    right: &Language,
    join: fn(&[String], &[String]) -> Language,
) -> Language {
    left.iter().flat_map(|first| right.iter().flat_map(move |second| join(first, second))).collect()
}

fn in_turn(first: &[String], second: &[String]) -> Language {
    [[first, second].concat()].into()
}

fn shuffled(first: &[String], second: &[String]) -> Language {
    if first.is_empty() || second.is_empty() {
        return in_turn(first, second);
    }
    let led_by = |leader: &[String], other| {
        joined(&[leader[..1].to_vec()].into(), &shuffled(&leader[1..], other), in_turn)
    };
    &led_by(first, second) | &led_by(second, first)
}

fn strategies() -> impl Strategy<Value = (String, Language)> {
    let leaves = [("A", "a"), ("B", "b"), ("C", "c")]
        .map(|(rule, letter)| (rule.to_owned(), Language::from([vec![letter.to_owned()]])));
    let units = [("succeed".into(), [Vec::new()].into()), ("fail".into(), Language::new())];
    prop::sample::select([&leaves[..], &leaves, &units].concat()).prop_recursive(3, 8, 2, |inner| {
        (0..8, inner.clone(), inner).prop_map(|(shape, (s, left), (t, right))| match shape {
            0 => (format!("({s} <*> {t})"), joined(&left, &right, in_turn)),
            1 => (format!("({s} <|> {t})"), &left | &right),
            2 => (format!("({s} </> {t})"), &left | &right),
            3 | 4 => (format!("({s} <%> {t})"), joined(&left, &right, shuffled)),
            5 => (
                format!("permute({s}, {t})"),
                &joined(&left, &right, in_turn) | &joined(&right, &left, in_turn),
            ),
            6 => (format!("replicate(2, {s})"), joined(&left, &left, in_turn)),
            _ => (
                format!("atomic({s} <*> {t})"),
                joined(&left, &right, in_turn)
                    .iter()
                    .map(|sentence| vec![sentence.concat()])
                    .collect(),
            ),
        })
    })
}

fn sentences(terms: BTreeSet<String>) -> BTreeSet<String> {
    terms.iter().map(|list| list.chars().rev().filter(char::is_ascii_lowercase).collect()).collect()
}

/// The lemma on splits: a language is the empty sentence if it has that, and each first step
/// followed by the language of what remains.
fn assert_splits(tutor: &mut Tutor, state: &State, depth: usize) {
    let term = tutor.term(state);
    let mut parts =
        BTreeSet::from_iter(tutor.can_finish(state).unwrap().then(|| text(tutor, term)));
    for step in tutor.all_firsts(state).unwrap() {
        let remainder =
            tutor.encode(&step.state).and_then(|encoded| tutor.resume(&encoded)).unwrap().state;
        parts.extend(finals(tutor, &remainder));
        if depth > 0 {
            assert_splits(tutor, &remainder, depth - 1);
        }
    }
    assert_eq!(parts, finals(tutor, state));
}

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn the_runs_are_the_language_and_split_at_their_first_step((strategy, language) in strategies()) {
        let compiled = compile(&format!("{RULES}strategy s = {strategy}"));
        let mut tutor = Tutor::new(&compiled.exercise, Budget::default(), Cancel::default());
        let state = tutor.parse("[]").and_then(|term| tutor.start(term)).unwrap();
        prop_assert_eq!(sentences(finals(&mut tutor, &state)), language.iter().map(|sentence| sentence.concat()).collect());
        assert_splits(&mut tutor, &state, 2);
    }
}
