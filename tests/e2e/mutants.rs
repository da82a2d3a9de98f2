//! Faults planted in the library, which `strat test` should catch without the help of samples.

use std::collections::{BTreeMap, BTreeSet};

use strat_analysis::LIBRARY;
use strat_syntax::ast::{FieldValue, Item, RuleKind};
use strat_syntax::{Document, Kind, Span, tokens};

use crate::support::{Folder, strat};

#[derive(Clone)]
struct Mutant {
    /// The field of the exercise that it bears on.
    field: &'static str,
    module: &'static str,
    exercise: String,
    changed: &'static str,
    source: String,
    /// The changed line.
    shown: String,
}

const SWAPS: &[(&str, &str)] = &[
    ("+", "-"),
    ("-", "+"),
    ("*", "+"),
    ("/", "*"),
    ("&&", "||"),
    ("||", "&&"),
    ("~", ""),
    ("<", ">"),
    (">", "<"),
    ("!=", "="),
    ("true", "false"),
    ("false", "true"),
    ("0", "1"),
    ("1", "2"),
    ("2", "3"),
];

/// Wrong functions of `s` and `t`, around the right one, `F`.
const RELATIONS: &[&str] = &[
    "true",
    "false",
    "F(s, s)",
    "F(t, t)",
    "{~F(s, t)}",
    "F(s, t) if size(t) > 3",
    "{F(s, t) && size(s) >= size(t)}",
];
const CONDITIONS: &[&str] =
    &["true", "false", "{~F(t)}", "{F(t) && size(t) < 4}", "{F(t) || size(t) > 5}"];

/// Each declaration of the library that `roots` lead to by name, with its module and its offset.
fn reached(
    module: &'static str,
    roots: BTreeSet<String>,
) -> Vec<(&'static str, usize, std::sync::Arc<strat_syntax::Declaration>)> {
    let text = |name: &str| LIBRARY.iter().find(|each| each.0 == name).unwrap().1;
    let imports = LIBRARY
        .iter()
        .map(|each| each.0)
        .filter(|name| text(module).contains(&format!("import \"{name}\"")));
    let mut all = Vec::new();
    for name in imports.chain([module]) {
        let document = Document::new(text(name));
        all.extend(
            document
                .declarations()
                .iter()
                .enumerate()
                .map(|(index, each)| (name, document.offset(index), each.clone())),
        );
    }
    let (mut names, mut found) = (roots, Vec::new());
    let name_of = |item: &Item| match item {
        Item::Rule(rule) if rule.kind == RuleKind::Major => Some(rule.name.text.to_string()),
        Item::Function(clause) => Some(clause.name.text.to_string()),
        Item::Strategy(strategy) => Some(strategy.name.text.to_string()),
        _ => None,
    };
    while let Some(next) =
        all.iter().position(|each| name_of(&each.2.item).is_some_and(|name| names.contains(&name)))
    {
        let each = all.remove(next);
        // The helpers of another module have mutants through their own exercises.
        if each.0 == module || matches!(each.2.item, Item::Strategy(_)) {
            names.extend(words(&each.2.text));
        }
        found.push(each);
    }
    found
}

fn words(text: &str) -> BTreeSet<String> {
    tokens(text)
        .into_iter()
        .filter(|token| token.kind == Kind::Name)
        .map(|token| text[token.span.range()].into())
        .collect()
}

fn mutants() -> Vec<Mutant> {
    let mut all = Vec::new();
    for &(module, text) in &LIBRARY[1..] {
        let document = Document::new(text);
        for (index, declaration) in document.declarations().iter().enumerate() {
            let Item::Exercise(exercise) = &declaration.item else { continue };
            let mut add = |field, changed: &'static str, span: Span, new: &str, more: String| {
                let mut source =
                    LIBRARY.iter().find(|each| each.0 == changed).unwrap().1.to_owned();
                source.replace_range(span.range(), new);
                let line = source[source[..span.start].rfind('\n').map_or(0, |end| end + 1)..]
                    .lines()
                    .next()
                    .unwrap();
                let shown = format!("{line} {more}");
                all.push(Mutant {
                    field,
                    module,
                    exercise: exercise.name.text.to_string(),
                    changed,
                    source: format!("{source}\n{more}"),
                    shown,
                });
            };
            for field in &exercise.fields {
                let (key, spans, bodies, parameters) = match &field.value {
                    FieldValue::Strategy(strategy) => {
                        ("strategy", vec![strategy.span], &[][..], "")
                    }
                    FieldValue::Equivalence(name) => {
                        ("equivalence", vec![name.span], RELATIONS, "s, t")
                    }
                    FieldValue::Similarity(name) => {
                        ("similarity", vec![name.span], RELATIONS, "s, t")
                    }
                    FieldValue::Ready(names) => (
                        "ready",
                        names.names.iter().map(|name| name.span).collect(),
                        CONDITIONS,
                        "t",
                    ),
                    _ => continue,
                };
                for span in spans {
                    let written = &declaration.text[span.range()];
                    for body in bodies {
                        add(
                            key,
                            module,
                            span.shifted(document.offset(index)),
                            "mutant",
                            format!("fn mutant({parameters}) = {}", body.replace('F', written)),
                        );
                    }
                    for (home, offset, part) in reached(module, words(written)) {
                        for token in tokens(&part.text) {
                            if let Some((_, new)) =
                                SWAPS.iter().find(|swap| *swap.0 == part.text[token.span.range()])
                            {
                                add(key, home, token.span.shifted(offset), new, String::new());
                            }
                        }
                    }
                }
            }
        }
    }
    all
}

/// `None` for a mutant that is no valid file. Else whether the search caught it, and whether anything did.
fn caught(mutant: &Mutant) -> Option<[bool; 2]> {
    let folder = Folder::new();
    for &(name, text) in &LIBRARY[1..] {
        let source = if name == mutant.changed { &mutant.source } else { text };
        let local = LIBRARY.iter().fold(source.to_owned(), |source, (other, _)| {
            source.replace(
                &format!("\"{other}\""),
                &format!("\"{}.strat\"", other.trim_start_matches("std/")),
            )
        });
        folder.write(&format!("{}.strat", name.trim_start_matches("std/")), local);
    }
    let file = folder.path(&format!("{}.strat", mutant.module.trim_start_matches("std/")));
    let codes = strat(&[
        "test",
        &file,
        "--exercise",
        &mutant.exercise,
        "--terms",
        "8",
        "--max-work",
        "20000000",
        "--format",
        "json",
    ])
    .codes();
    let has = |some: &str| codes.iter().any(|code| some.split(' ').any(|each| each == code));
    let by_search = has(
        "unsound-rule harmless-buggy-rule not-ready dead-end non-terminating bad-generator bad-relation unexpected-hint no-value no-restart order-dependent strict-ready lax-equivalence undecided",
    );
    (!has("syntax-error unbound-variable misplaced-syntax"))
        .then_some([by_search, by_search || has("sample-failed attempt-failed limit")])
}

/// Tries up to `most` mutants for each field, drawn at random. Gives how many were valid, and caught in each way.
fn tried(most: usize) -> BTreeMap<&'static str, [usize; 3]> {
    let (mut all, mut counts) = (mutants(), BTreeMap::<_, [usize; 3]>::new());
    println!("{} mutants", all.len());
    fastrand::Rng::with_seed(1).shuffle(&mut all);
    for mutant in &all {
        let [valid, by_search, by_anything] = counts.entry(mutant.field).or_default();
        if let Some(found) = (*valid < most).then(|| caught(mutant)).flatten() {
            (*valid, *by_search, *by_anything) = (
                *valid + 1,
                *by_search + usize::from(found[0]),
                *by_anything + usize::from(found[1]),
            );
            if !found[1] {
                println!("missed in {} of {}: {}", mutant.field, mutant.exercise, mutant.shown);
            }
        }
    }
    println!("valid, caught by the search, and with samples too: {counts:?}");
    counts
}

#[test]
fn most_mutants_are_caught() {
    let counts = tried(10);
    assert_eq!(counts.len(), 4);
    let total = |column: usize| counts.values().map(|row| row[column]).sum::<usize>();
    assert!(2 * total(1) > total(0), "the search alone must catch most: {counts:?}");
    assert!(counts.values().all(|[valid, _, caught]| 2 * caught >= *valid), "{counts:?}");
}

#[test]
#[ignore = "takes minutes"]
fn the_share_of_many_mutants_that_is_caught() {
    let counts = tried(40);
    assert!(counts.values().all(|[valid, _, caught]| 2 * caught >= *valid), "{counts:?}");
}
