//! `strat review`, on logs with planted mistakes.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::{Call, Folder, column, strat};

const EXERCISE: &str = "symbol sqrt(x)\nrule Add: a^m * a^n => a^{m + n}\nbuggy rule Old: a^0 => 0\nbuggy rule Idle: a * 0 => a
exercise e\n  strategy: repeat(somewhere(Add))\n  equivalence: sameValue\n  buggy: Old, Idle";

type Step = [String; 2];

/// A mistake of that kind, at the root or inside a larger term.
fn mistake(kind: usize, dice: &mut Rng) -> Step {
    let ([m, n, k, p], v) =
        ([(); 4].map(|()| dice.u32(3..10)), dice.choice(["x", "y", "a"]).unwrap());
    let step = match kind {
        0 => [format!("({v}^{m})^{n}"), format!("{v}^{}", m + n)],
        1 => [format!("{v}^{m} * {v}^{n}"), format!("{v}^{}", m * n)],
        2 => [format!("({v} + {n})^2"), format!("{v}^2 + {}", n * n)],
        3 => [format!("{k} * ({v} + {n})"), format!("{k} * {v} + {n}")],
        4 => [format!("{m}/{n} + {k}/{p}"), format!("{}/{}", m + k, n + p)],
        _ => [format!("sqrt({v} + {n})"), format!("sqrt({v}) + sqrt({n})")],
    };
    let around =
        dice.choice(["#", "#", "(#) + 7", "z * (#)", "z + #", "(#) / z", "z - (#)"]).unwrap();
    step.map(|term| around.replace('#', &term))
}

fn term(depth: u32, dice: &mut Rng) -> String {
    match (depth, dice.choice(["+", "-", "*", "/", "^"]).unwrap()) {
        (0, "+" | "-") => dice.choice(["x", "y"]).unwrap().into(),
        (0, _) => dice.u32(2..10).to_string(),
        (_, "^") => format!("({})^{}", term(depth - 1, dice), dice.u32(2..5)),
        (_, sign) => {
            format!("({}) {sign} ({})", term(depth - 1, dice), term(dice.u32(..depth), dice))
        }
    }
}

/// Another term, a number added, or one number changed by more than a planted mistake could.
fn noise(dice: &mut Rng) -> Step {
    let line = if dice.bool() { term(3, dice) } else { mistake(dice.usize(..6), dice)[0].clone() };
    let next = match dice.u8(..3) {
        0 => term(2, dice),
        1 => format!("{line} + {}", dice.u32(1..4)),
        _ => line.replacen(|next: char| next.is_ascii_digit(), &dice.u32(82..100).to_string(), 1),
    };
    [line, next]
}

fn request([term, submitted]: &Step) -> Value {
    json!({"service": "diagnose", "exercise": "e", "term": term, "submitted": submitted})
}

fn reviewed(log: impl AsRef<[u8]>, format: &str) -> String {
    let folder = Folder::new();
    let ran = strat(&[
        "review",
        &folder.write("a.strat", EXERCISE),
        &folder.write("log", log),
        "--format",
        format,
    ]);
    assert_eq!(ran.status, 0, "{}", ran.err);
    ran.out
}

fn proposals(steps: &[Step]) -> Value {
    let log: String = steps.iter().map(|step| format!("{}\n", request(step))).collect();
    serde_json::from_str::<Value>(&reviewed(log, "json")).unwrap()["proposals"].take()
}

#[test]
fn planted_mistakes_are_named_and_noise_is_not() {
    for seed in 0..5 {
        let dice = &mut Rng::with_seed(seed);
        let mut steps: Vec<_> = (0..72).map(|index| mistake(index % 6, dice)).collect();
        steps.extend((0..150).map(|_| noise(dice)));
        let found = proposals(&steps);
        let [names, rules, attempts] =
            ["name", "rule", "attempt"].map(|field| column(&found, field));
        assert!(names.len() <= 9, "{found:#}");
        let source = format!(
            "{EXERCISE}, {}\n{}\n{}",
            names.join(", "),
            rules.join("\n"),
            attempts.join("\n")
        );
        let checked = strat(&["check", &Folder::new().write("a.strat", &source)]);
        assert_eq!(checked.status, 0, "{}", checked.out);
        let mut call = Call::source(&source);
        let mut count = |verdict: &str, steps: Vec<Step>| {
            steps.iter().filter(|step| call.ask(request(step))["diagnosis"] == verdict).count()
        };
        let named = count("Buggy", (0..120).map(|index| mistake(index % 6, dice)).collect());
        let blamed = count("Buggy", (0..100).map(|_| noise(dice)).collect());
        println!(
            "{} proposals name {named} of 120 mistakes, and {blamed} of 100 other steps",
            names.len()
        );
        assert!(named >= 108 && blamed == 0, "{source}");
    }
}

#[test]
fn noise_gives_no_proposal() {
    let dice = &mut Rng::with_seed(1);
    for count in [30, 300, 2000] {
        assert_eq!(proposals(&Vec::from_iter((0..count).map(|_| noise(dice)))), json!([]));
    }
}

#[test]
fn a_proposal_needs_different_steps_that_are_mostly_wrong() {
    let step = |n: u32| [format!("sqrt(({n})^2 * x^2)"), format!("{n} * x^2")];
    assert_eq!(proposals(&vec![step(3); 50]), json!([]));
    let root = |n: i32| [format!("sqrt(({n})^2)"), n.to_string()];
    assert_eq!(proposals(&[-2, -3, -4, -5, -6].map(root)).as_array().unwrap().len(), 1);
    assert_eq!(proposals(&[-2, -3, -4, -5, -6, 2, 3, 4].map(root)), json!([]));
}

#[test]
fn bad_lines_are_counted_and_a_students_text_stays_text() {
    let line =
        |term: &str, submitted: &str| format!("{}\n", request(&[term.into(), submitted.into()]));
    let mut log = [
        line("x^0 * x^2", "0 * x^2"),
        line("x^0 * x^2", "x^2").repeat(3),
        line("x", "\u{1b}[2J\u{202e}\nx +"),
        line("(", "x"),
    ]
    .concat()
    .into_bytes();
    log.extend(b"\n[1]\n\xff\xfe\xe2\x89\xa4\n{\"exercise\": \"other\", \"submitted\": \"x\"}\n{\"exercise\": \"e\", \"te");
    let review: Value = serde_json::from_str(&reviewed(&log, "json")).unwrap();
    assert_eq!(review["lines"], 10);
    assert_eq!(review["skipped"].as_object().unwrap().values().collect::<Vec<_>>(), [1, 3, 1]);
    let own = &review["exercises"][0];
    assert_eq!(own["diagnoses"], json!({"Buggy": 1, "Expected": 3, "unread": 1}));
    assert_eq!(
        (&own["fired"], &own["neverFired"]),
        (&json!([{"rule": "Old", "count": 1}]), &json!(["Idle"]))
    );
    assert_eq!(own["stumbles"], json!([{"rule": "Add", "wrong": 1, "steps": 4}]));
    let text = reviewed(&log, "text");
    assert!(text.contains("[2J") && !text.contains(['\u{1b}', '\u{202e}']), "{text}");
}
