//! `strat test`: the faults that it must find.

use serde_json::Value;

use crate::support::{Folder, read, strat};

#[test]
fn each_marked_fault_is_found_and_no_other() {
    let found: Vec<Value> =
        serde_json::from_str(&strat(&["test", "tests/cases/faults.strat", "--format", "json"]).out)
            .unwrap();
    for (line, number) in read("tests/cases/faults.strat")
        .lines()
        .zip(1..)
        .filter(|(line, _)| !line.starts_with("sample"))
    {
        let codes: Vec<_> = found
            .iter()
            .filter(|each| each["line"] == number && each["severity"] == "error")
            .map(|each| each["code"].as_str().unwrap())
            .collect();
        match line.split_once("//! ") {
            Some((_, code)) => assert!(codes.contains(&code), "{line}: {codes:?}"),
            None => assert_eq!(codes, [""; 0], "{line}"),
        }
    }
}

#[test]
fn the_equivalence_of_the_paper_rejects_two_of_its_rules() {
    let ran = strat(&["test", "tests/cases/paper.strat", "--seed", "7"]);
    assert!(
        ["DistExp", "ReciExp"]
            .iter()
            .all(|rule| ran.out.contains(&format!("error[unsound-rule]: `{rule}`"))),
        "{}",
        ran.out
    );
    assert_eq!(ran.out, strat(&["test", "tests/cases/paper.strat", "--seed", "7"]).out);
}

#[test]
fn a_finding_has_its_smallest_counterexample() {
    let folder = Folder::new();
    for (source, code, said) in [
        (
            "rule R: a - b => b - a\nexercise e\n strategy: somewhere(R)\n equivalence: sameValue\nsample e: 7 * (x^2 - 12) + 3",
            "unsound-rule",
            "from b - x",
        ),
        (
            "rule R: a * x < b => x < b / a if isNumber(a) && a != 0\nexercise e\n strategy: try(R)\n equivalence: sameSolutions\nsample e: 2x < 6",
            "unsound-rule",
            "from -1 * ",
        ),
        (
            "rule R: n + x => x if n > 100\nexercise e\n strategy: try(R)\n equivalence: sameValue\nsample e: y",
            "unsound-rule",
            "from 101 + ",
        ),
        (
            "rule R: n => {n + 1} if n < 5000\nexercise e\n strategy: repeat(R)\nsample e: 0",
            "undecided",
            "ran out",
        ),
        (
            "rule R: a => a * 1\nexercise e\n strategy: many(R)\nsample e: x + y",
            "non-terminating",
            "from `x` the term keeps growing",
        ),
        (
            "rule R: n => {n + 1}\nexercise e\n strategy: repeat(R)\nsample e: 5",
            "non-terminating",
            "keeps growing",
        ),
        (
            "rule R: n => {n - 1} if n > 0\nexercise e\n strategy: repeat(R)\nsample e: 5000",
            "undecided",
            "neither a pass nor a fault",
        ),
        (
            "rule R: n => {n - 1} if n > 0\ngenerator g: 0..3\nexercise e\n strategy: repeat(R)\n generator: g",
            "bad-generator",
            "makes `0`",
        ),
        (
            "generator g: n let n = 1..3 if n > 3\nexercise e\n strategy: succeed\n generator: g",
            "bad-generator",
            "made no term",
        ),
        (
            "fn less(a, b) = {a < b}\nrule R: 2 => 1\nexercise e\n strategy: R\n similarity: less\nsample e: 2",
            "bad-relation",
            "and itself",
        ),
        (
            "rule R: a + b => b + a\nexercise e\n strategy: option(R)\n ready: isAnything\n equivalence: sameValue\n similarity: sameUpToOrder\nsample e: x + y\nfn isAnything(_) = true",
            "unexpected-hint",
            "`Similar`",
        ),
        ("exercise e\n strategy: succeed", "undecided", "no suitable term"),
    ] {
        let ran = strat(&["test", &folder.write("a.strat", source), "--format", "json"]);
        let mut codes = ran.codes();
        codes.retain(|each| each != "limit");
        assert!(codes == [code] && ran.out.contains(said), "{source}\n{}", ran.out);
    }
}

#[test]
fn shrinking_keeps_the_cause_of_a_fault() {
    let (folder, template) = (Folder::new(), read("server/strat/template/exercise.strat"));
    let same = template.replace("Add <|> Multiply", "Add <|> Multiply <|> Same")
        + "rule Same: a^x * b^x => (a * b)^x";
    let lacking = template
        .replace("Add <|> Multiply", "Add")
        .replace("  buggy:", "  rules: Multiply\n  buggy:");
    for (source, said) in [(same, "Same at []: (a * a)^"), (lacking, "can end in `(a^4)^2`")] {
        let ran = strat(&["test", &folder.write("a.strat", source)]);
        assert!(ran.out.contains(said), "{}", ran.out);
    }
}

#[test]
fn an_endless_recursion_is_a_fault_with_its_calls() {
    let folder = Folder::new();
    for (functions, said) in [
        (
            "fn f(t) = g(t, 1, 2)\nfn g(t, _, _) = f(t)",
            "`f` calls itself for ever: `f(3)` needs `g(3, 1, 2)` needs `f(3)`",
        ),
        (
            "fn f(n) = g(n)\nfn g(n) = g({n + 1})",
            "`g` calls itself deeper and deeper: `g(3)` needs `g(4)` needs `g(5)`",
        ),
    ] {
        for fields in ["strategy: R", "strategy: succeed\n ready: f"] {
            let source = format!(
                "{functions}\nrule R: t => f(t)\ngenerator three: 3\nexercise e\n {fields}\n generator: three\n rules: R"
            );
            let ran = strat(&["test", &folder.write("a.strat", &source), "--format", "json"]);
            assert!(
                ran.codes() == ["non-terminating"] && ran.out.contains(said) && ran.status == 1,
                "{source}\n{}",
                ran.out
            );
            assert!(!ran.err.contains("no suitable term"), "{}", ran.err);
        }
        let ran = strat(&["check", &folder.write("a.strat", format!("{functions}\nsample f: 3"))]);
        assert!(ran.out.contains(said), "{}", ran.out);
    }
}

#[test]
fn the_headline_says_passed_only_for_what_was_decided() {
    let folder = Folder::new();
    let exercise = "symbol f(x)\nrule R: a * 1 => a\nrule F: f(a) => a\nstrategy s = repeat(R)\nsample e: x * 1\nexercise e\n strategy: s";
    for (rest, headline) in [
        (" equivalence: sameValue", "passed"),
        ("", "undecided: there is no equivalence to test 1 rule against"),
        (
            " equivalence: sameValue\n rules: F",
            "undecided: the equivalence judged no step by 1 rule",
        ),
        (" equivalence: sameValue\nsample s: y * 1 => z", "1 failed sample"),
        (" equivalence: sameValue\n cleanup: c\nfn c(0) = 0", "1 warning"),
    ] {
        let ran = strat(&["test", &folder.write("a.strat", format!("{exercise}\n{rest}"))]);
        assert_eq!(ran.out.lines().next(), Some(format!("e: {headline}").as_str()), "{rest}");
    }
}

#[test]
fn students_leave_the_path_and_rules_stay_in_their_domain() {
    let folder = Folder::new();
    let balance = |rule: &str| {
        format!(
            "rule Move(k): {rule}\n guess k in [m for _ = _ - m in [submitted]]\nexercise e\n strategy: succeed\n rules: Move\n equivalence: sameSolutions\nsample e: x + 3 = 5"
        )
    };
    let root = |domain: &str| {
        format!(
            "symbol sqrt(x)\nrule R: sqrt(a^2) => a if isVariable(a)\nexercise e\n strategy: try(R)\n equivalence: sameValue\n domain: {domain}\nsample e: sqrt(x^2)"
        )
    };
    let squaring = |result: &str| {
        format!(
            "symbol sqrt(x)\nrule R: sqrt(a) = b => {result}\nfn keeps(_, t) = solutionsWithin(problem(), t)\nexercise e\n strategy: try(R)\n equivalence: keeps\nsample e: sqrt(x + 2) = x"
        )
    };
    let times = |result: &str| {
        format!(
            "symbol time(h, m)\nrule R: time(h, m) + time(k, n) => {result}\nfn minutes(time(h, m)) = {{60 * h + m}}\nfn minutes(a + b) = {{minutes(a) + minutes(b)}}\nfn minutes(_) = 0
             fn same(s, t) = {{minutes(s) = minutes(t)}}\nexercise e\n strategy: repeat(somewhere(R))\n equivalence: same\nsample e: time(1, 20) + time(2, 15) + time(0, 5)"
        )
    };
    let detour = "rule R: a * 1 => a\nrule Pad: a * 1 => a + 0\nfn done(t) = isVariable(t)\nexercise e\n strategy: repeat(R)\n rules: Pad\n equivalence: sameValue\n similarity: sameUpToOrder\n ready: done\nsample e: x * 1";
    let constant = |strategy: &str| {
        format!(
            "rule AddC: t => t + 'C\nrule One: a * 1 => a if isVariable(a)\nfn bare(t + 'C) = bare(t)\nfn bare(t) = t\nfn same(s, t) = sameValue(bare(s), bare(t))
             exercise e\n strategy: {strategy}\n equivalence: same\nsample e: (x * 1)^2"
        )
    };
    for (source, codes) in [
        (constant("repeat(somewhere(One)) <*> AddC"), &[][..]),
        (constant("try(Down <*> One <*> Up) <*> Down <*> Up <*> AddC"), &[]),
        (constant("repeat(somewhere(One)) <*> somewhere(AddC)"), &["unsound-rule"]),
        (balance("a = b => a - k = b - k"), &[]),
        (balance("a = b => a + k = b - k"), &["unsound-rule"]),
        (root("x > 1"), &[]),
        (root("x < 1"), &["unsound-rule"]),
        (squaring("a = b^2"), &[]),
        (squaring("a = b"), &["unsound-rule"]),
        (times("time({h + k}, {m + n})"), &[]),
        (times("time({h + k}, m)"), &["unsound-rule"]),
        (detour.into(), &["no-restart"]),
    ] {
        let ran = strat(&["test", &folder.write("a.strat", &source), "--format", "json"]);
        assert!(
            ran.codes() == codes && (!codes.is_empty() || ran.err.starts_with("e: passed")),
            "{source}\n{}{}",
            ran.err,
            ran.out
        );
    }
}
