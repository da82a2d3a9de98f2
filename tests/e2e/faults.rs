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
            "from 1 - x",
        ),
        (
            "rule R: a * x < b => x < b / a if isNumber(a) && a != 0\nexercise e\n strategy: R\n equivalence: sameSolutions\nsample e: 2x < 6",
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
            "rule R: a + b => b + a\nexercise e\n strategy: R\n equivalence: sameValue\n similarity: sameUpToOrder\nsample e: x + y",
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

/// The module to change, the module and exercise to test, and the change. Each alters behaviour.
const MUTATIONS: &[(&str, &str, &str, &str)] = &[
    ("logic", "logic dnf", "p -> q => ~p || q", "p -> q => ~p && q"),
    ("logic", "logic dnf", "p && q || ~p && ~q", "p && q || ~p && q"),
    ("logic", "logic dnf", "notAll(p) || notAll(q)", "notAll(p) && notAll(q)"),
    ("logic", "logic cnf", "p && ~p => false", "p && ~p => true"),
    ("logic", "logic cnf", "~false => true", "~false => false"),
    ("logic", "logic dnf", "|> label negations (topDown(DeMorgan))", ""),
    ("logic", "logic cnf", "normalForm(OrOverAnd)", "normalForm(AndOverOr)"),
    ("logic", "logic dnf", "notDnf: f let f = anyFormula if ~isDnf(f)", "notDnf: anyFormula"),
    ("fractions", "fractions add", "s - t => {a - b}", "s - t => {b - a}"),
    ("fractions", "fractions add", "{n * m / k} / m", "n / m"),
    ("fractions", "fractions add", "<*> label reducing (try(LowestTerms))", ""),
    ("fractions", "fractions add", "try(LowestTerms)", "LowestTerms"),
    (
        "fractions",
        "fractions add",
        "let [_, k] = parts(t) if m != k",
        "let [_, k] = parts(t) let 0 = mod(m, 2)",
    ),
    ("fractions", "fractions add", "{n + a} / m if", "{n * m + a} / m if"),
    ("powers", "powers simplify", "a^multiplyExponents(m, n)", "a^addExponents(m, n)"),
    ("powers", "powers simplify", "{(-1)^n}", "-1"),
    ("powers", "powers simplify", "a^0 => 1", "a^0 => 0"),
    ("powers", "powers powerOf", "a^{1 / n} if", "a^n if"),
    ("powers", "powers powerOf", "label roots (repeat(somewhere(RootAsPower)))", "succeed"),
    ("powers", "powers calculate", "(b / a)^{-n}", "(a / b)^{-n}"),
    ("powers", "powers calculate", "<|> CalculateRoot", ""),
    (
        "algebra",
        "polynomials expand",
        "plus(a, writtenSum(scaleAll(-1,",
        "plus(a, writtenSum(scaleAll(1,",
    ),
    ("algebra", "polynomials expand", "scaleAll({1 / n},", "scaleAll(n,"),
    ("algebra", "polynomials expand", "[[{c + k}, ps], ..ms]", "[[{c - k}, ps], ..ms]"),
    ("polynomials", "polynomials expand", "Multiply <|> Collect", "Multiply"),
    ("polynomials", "polynomials factor", "{-numerator(r)}", "numerator(r)"),
    ("polynomials", "polynomials factor", "<|> FactorTrinomial) |> onFactor(SplitOffFactor)", ")"),
    ("equations", "equations linear", "scaleAll(-1, having(", "scaleAll(1, having("),
    ("equations", "equations linear", "scaled(e, {1 / c})", "scaled(e, -1)"),
    ("equations", "equations linear", "<*> label balancing (repeat(balance))", ""),
    (
        "equations",
        "equations linear",
        "label removingBrackets (repeat(ClearFractions <|> simplifySides)) <*> label balancing (repeat(balance))",
        "try(Divide) <*> repeat(ClearFractions <|> simplifySides)",
    ),
    ("equations", "equations inequality", "fn mirror(a < b) = b > a", "fn mirror(a < b) = b < a"),
    ("equations", "equations quadratic", "|| a = gathered(-sqrt(n))", ""),
    ("equations", "equations quadratic", "formula(x, {-b}, {b^2 - 4", "formula(x, b, {b^2 - 4"),
    (
        "derivatives",
        "derivatives differentiate",
        "d(x, f) * g + f * d(x, g)",
        "d(x, f) * g - f * d(x, g)",
    ),
    ("derivatives", "derivatives differentiate", "f * d(x, g)) / g^2", "f * d(x, g)) / g"),
    ("derivatives", "derivatives differentiate", "<|> ChainRule", ""),
    (
        "matrices",
        "matrices gauss",
        "label forward (repeat(SwapRows <|> ScaleRow <|> ClearBelow))\n    <*> label backward (repeat(ClearAbove))",
        "repeat(ClearAbove) <*> repeat(SwapRows <|> ScaleRow <|> ClearBelow)",
    ),
    (
        "matrices",
        "matrices gauss",
        "|| entry(m, i, j) != 1 && entry(m, k, j) = 1",
        "|| entry(m, k, j) != 0",
    ),
    (
        "matrices",
        "matrices gauss",
        "rule ScaleRow: m => scaled(m, i, j)",
        "rule ScaleRow: m => replaceAt(m, i, replaceAt(nth(m, i), j, 1))",
    ),
];

/// Samples do not count here: only the codes of `strat test` itself do.
#[test]
fn faults_planted_in_the_library_are_caught() {
    let is_own = |code: &String| {
        [
            "unsound-rule",
            "harmless-buggy-rule",
            "not-ready",
            "dead-end",
            "non-terminating",
            "bad-generator",
        ]
        .contains(&code.as_str())
    };
    let is_missed = |&&(changed, tested, before, after): &&(&str, &str, &str, &str)| {
        let (folder, (module, exercise)) = (Folder::new(), tested.split_once(' ').unwrap());
        for name in [module, changed] {
            let mut source = read(&format!("server/analysis/library/std/{name}.strat"))
                .replace(&format!("std/{changed}"), &format!("{changed}.strat"));
            if name == changed {
                assert!(source.contains(before), "{before}");
                source = source.replacen(before, after, 1);
            }
            folder.write(&format!("{name}.strat"), source);
        }
        let file = folder.path(&format!("{module}.strat"));
        !strat(&["test", &file, "--exercise", exercise, "--terms", "8", "--format", "json"])
            .codes()
            .iter()
            .any(is_own)
    };
    let missed: Vec<_> = MUTATIONS.iter().filter(is_missed).collect();
    println!("caught {} of {}", MUTATIONS.len() - missed.len(), MUTATIONS.len());
    assert!(missed.is_empty(), "{missed:#?}");
}
