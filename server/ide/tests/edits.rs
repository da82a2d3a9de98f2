//! Every edit that is offered for a random strategy, held to the interpreter.
#![allow(clippy::unwrap_used, reason = "all of this is test code")]

use std::cell::RefCell;
use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{RngSeed, TestRunner};
use strat_analysis::{FileId, Memory, Source, Workspace, compile};
use strat_engine::{Budget, Cancel, Error, Notation, State, Tutor};
use strat_ide::{TextEdit, actions, rename};
use strat_syntax::{Kind, Span, tokens};

/// Each step shows in the term, and so does what came before it. They are declared against the
/// alphabet, so that a lost preference shows.
const RULES: &str = "
rule C: [..ts] => [3, ..ts]
rule B: [..ts] => [2, get(k, 0), ..ts]
rule A: [..ts] => [1, ..ts]
minor rule M: [..ts] => [9, ..ts] if size(ts) < 6
minor rule K: t => t set k = size(t)
strategy twice(p) = p <*> p
";
const COMBINATORS: &[&str] = &["<*>", "<*>", "<|>", "</>", "|>", "<%>"];

fn parts(with_minors: bool) -> impl Strategy<Value = String> {
    let leaves = &["A", "A", "B", "C", "p", "succeed", "M", "K"][..if with_minors { 8 } else { 6 }];
    select(leaves).prop_map(String::from).prop_recursive(2, 4, 3, |inner| {
        let wrapper = select(&["try", "option", "twice", "label l ", "~", "atomic", "fix x. "][..]);
        let chain = prop::collection::vec(inner.clone(), 2..4);
        prop_oneof![
            (wrapper, inner).prop_map(|(name, part)| format!("({name}({part}))")),
            (chain, select(COMBINATORS))
                .prop_map(|(parts, by)| format!("({})", parts.join(&format!(" {by} ")))),
        ]
    })
}

/// A choice in which some alternatives begin alike, as it is used by another strategy.
fn sources() -> impl Strategy<Value = String> {
    any::<bool>().prop_flat_map(|with_minors| {
        let part = move || parts(with_minors);
        let alternatives = prop::collection::vec(
            (prop::bool::weighted(0.7), part(), prop::option::weighted(0.8, part())),
            2..5,
        );
        let by = select(&[" <|> ", " <|> ", " </> "][..]);
        (part(), alternatives, by, part(), part()).prop_map(
            |(common, alternatives, by, argument, after)| {
                let written = |(is_common, own, rest): (bool, String, Option<String>)| {
                    let start = if is_common { common.clone() } else { own };
                    rest.map_or(start.clone(), |rest| format!("{start} <*> {rest}"))
                };
                let body = alternatives.into_iter().map(written).collect::<Vec<_>>().join(by);
                let [argument, after] =
                    [argument, after].map(|text| text.replace("(p", "(A").replace(" p", " A"));
                let [argument, after] =
                    [argument, after].map(|text| if text == "p" { "B".into() } else { text });
                format!("strategy t(p) = {body}\nstrategy s = t({argument}) <*> {after}{RULES}")
            },
        )
    })
}

fn open(text: &str) -> (Workspace, FileId) {
    let mut workspace = Workspace::new(Memory::default());
    let file = workspace.open(Source::Untitled("test".into()), text);
    workspace.refresh();
    (workspace, file)
}

/// The steps in their order, and those after each, by their terms alone.
fn future(tutor: &mut Tutor, state: &State, depth: usize) -> Result<String, Error> {
    let mut all = tutor.can_finish(state)?.to_string();
    for step in tutor.all_firsts(state)?.iter().filter(|_| depth > 0) {
        let term = tutor.term(&step.state);
        all += &format!(
            "({} {})",
            tutor.print(term, Notation::Text)?,
            future(tutor, &step.state, depth - 1)?
        );
    }
    Ok(all)
}

fn behaviour(text: &str) -> Result<String, Error> {
    let (workspace, file) = open(text);
    let compiled = compile(&workspace, file, "s", None).unwrap();
    let mut tutor =
        Tutor::new(&compiled.exercise, Budget { work: 500_000, steps: 50 }, Cancel::default());
    let start = tutor.parse("[]").and_then(|term| tutor.start(term))?;
    future(&mut tutor, &start, 4)
}

fn edited(text: &str, edits: &[TextEdit]) -> String {
    let mut text = text.to_owned();
    edits.iter().rev().for_each(|edit| text.replace_range(edit.span.range(), &edit.text));
    text
}

#[test]
fn an_edit_that_is_offered_keeps_the_steps_and_their_order() {
    let config = ProptestConfig {
        cases: 600,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let counts = RefCell::new(BTreeMap::<_, u32>::new());
    let names = select(&["x", "p", "A", "l", "twice", "try", "ts", "k", "t", "fresh"][..]);
    let result = TestRunner::new(config).run(
        &(sources(), any::<[Index; 3]>(), names),
        |(text, [from, to, named], name)| {
            let Ok(before) = behaviour(&text) else { return Ok(()) };
            let (workspace, file) = open(&text);
            let line = text.find('\n').unwrap();
            let [from, to] = [from, to].map(|index| index.index(line));
            let offered = actions(&workspace, file, Span::new(from.min(to), from.max(to)));
            let mut words = tokens(&text);
            words.retain(|word| word.kind == Kind::Name && &text[word.span.range()] != "s");
            let renamed = rename(&workspace, file, named.get(&words).span.start, name);
            let all = offered.into_iter().map(|action| (action.title, action.edits));
            for (title, edits) in all.chain([("Rename".into(), renamed)]) {
                *counts.borrow_mut().entry((title[..4].to_owned(), edits.is_ok())).or_default() +=
                    1;
                if let Ok(edits) = edits {
                    let new = edited(&text, &edits);
                    let after = behaviour(&new).unwrap_or(before.clone());
                    prop_assert!(
                        after == before,
                        "{}:\n{}\n{}",
                        title,
                        text.replace(RULES, ""),
                        new.replace(RULES, "")
                    );
                }
            }
            Ok(())
        },
    );
    result.unwrap();
    let counts = counts.into_inner();
    for kind in [
        ("Fact", true),
        ("Fact", false),
        ("Extr", true),
        ("Wrap", true),
        ("Rena", true),
        ("Rena", false),
    ] {
        assert!(
            counts.get(&(kind.0.into(), kind.1)).is_some_and(|&count| count > 30),
            "{counts:?}"
        );
    }
}
