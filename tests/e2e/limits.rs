//! Input past a limit is refused by name, and stops nothing else.

use serde_json::{Value, json};

use crate::support::{Call, Folder, strat};

#[test]
fn each_excess_is_one_diagnostic_and_the_rest_works() {
    let folder = Folder::new();
    for (source, named) in [
        (format!("sample ok: {}", "(".repeat(1_000_000)), "tokens"),
        (format!("strategy s = {}fail", "~".repeat(20_000)), "10000 levels"),
        ("rule R: n => {9^n}\nsample R: 999999999999".into(), "10000 digits"),
        (
            "rule R: a => a * a\nstrategy s = repeat(R)\nsample s: a".into(),
            "2000000 parts; it was applying `R`",
        ),
        ("rule R: n => {n + 1}\nstrategy s = repeat(R)\nsample s: 0".into(), "100000 steps"),
        ("fn f(n) = f({n + 1})\nrule R: n => f(n)\nsample R: 0".into(), "50000 levels"),
        (
            "strategy grow(s) = s <|> grow(ok <*> s)\nstrategy s = grow(ok)\nsample s: 1".into(),
            "250000 parts",
        ),
        ("strategy s = replicate(99999999999, ok)".into(), "250000 parts"),
        // The check never ends, and must not be taken to have passed.
        (
            "rule R: n => {n + 1}\nstrategy s = ~(fix x. R <*> x) <*> ok\nsample s: 1".into(),
            "it was applying `R`",
        ),
    ] {
        let file = folder.write("a.strat", format!("{source}\nrule ok: 1 => 2\nsample ok: 1 => 3"));
        let ran = strat(&["check", &file, "--format", "json", "--max-work", "30000000"]);
        assert!(
            ran.codes() == ["limit", "sample-failed"] && ran.out.contains(named),
            "{named}: {ran:?}"
        );
    }
}

#[test]
fn files_requests_and_imports_have_limits() {
    let folder = Folder::new();
    let huge = " ".repeat(17 << 20);
    let ran = strat(&["check", &folder.write("huge.strat", &huge)]);
    assert!(ran.status == 2 && ran.err.contains("16 MiB"), "{ran:?}");

    let mut call = Call::file("examples/powers.strat");
    assert_eq!(call.ask(json!({"exercise": huge}))["error"]["code"], "limit");
    assert_eq!(
        call.ask(json!({"service": "ready", "exercise": "powerExercise", "term": "a^2"}))["ready"],
        true
    );

    (0..70).for_each(|index| {
        drop(folder.write(&format!("{index}.strat"), format!("import \"{}.strat\"", index + 1)))
    });
    assert_eq!(strat(&["check", &folder.path("0.strat"), "--format", "json"]).codes(), ["limit"]);
}

#[test]
fn large_input_within_the_limits_works() {
    let rules: String = (0..5000).map(|index| format!("rule R{index}: {index} => 0\n")).collect();
    let choice: Vec<_> = (0..5000).map(|index| format!("R{index}")).collect();
    let deep = format!("{}4999{}", "[".repeat(9000), "]".repeat(9000));
    let source = format!(
        "{rules}strategy s = {}\nstrategy t = bottomUp(R4999)\nsample s: 4999 => 0\nsample t: {deep}",
        choice.join(" <|> ")
    );
    let folder = Folder::new();
    let file = folder.write("a.strat", source);
    assert_eq!(strat(&["check", &file, "--format", "json"]).codes(), [""; 0]);
    let mut call = Call::file(&file);
    let step: Value = call
        .ask(json!({"service": "onefirst", "exercise": "t", "term": deep, "latex": true}))["step"]
        .take();
    assert_eq!(step["term"], deep.replace("4999", "0"));
    assert_eq!(
        call.ask(json!({"service": "ready", "exercise": "t", "state": step["state"]}))["ready"],
        true
    );
}

#[test]
fn a_short_wrong_line_is_rejected_on_a_small_budget() {
    let roots = (1..8).map(|n| format!("sqrt(x + {n})")).collect::<Vec<_>>().join(" + ");
    for (module, exercise, term, submitted) in [
        ("std/matrices", "gauss", "[[2, 4, 10], [3, 1, 5]]", "[[(x + 1)^150]]".to_owned()),
        ("std/equations", "linear", "2x + 3 = 9", format!("{roots} = 3")),
        ("std/equations", "linear", "2x + 3 = 9", "(x + 2)^170 = 3".to_owned()),
        ("std/higher", "polynomialEquation", "x^3 = 4x", "(x + y + 1)^35 = 3".to_owned()),
    ] {
        let reply = Call::with(&[module, "--max-work", "10000000"]).ask(
            json!({"service": "diagnose", "exercise": exercise, "term": term, "submitted": submitted}),
        );
        assert_eq!(reply["diagnosis"], "NotEq", "{submitted}: {reply}");
    }
}
