use crate::testing::messages;

#[track_caller]
fn assert_says(source: &str, expected: &[&str]) {
    let found = messages(source);
    assert!(expected.iter().all(|part| found.contains(part)), "{found}");
}

/// `rule` is `R`, in a loop that is expected to change the term.
fn never_fires(rule: &str, term: &str) -> String {
    format!("{rule}\nstrategy s = repeat(somewhere(R))\nsample s: {term} => done")
}

#[test]
fn a_pattern_says_which_part_does_not_fit() {
    assert_says(
        &never_fires("rule R: a * b + a * c => a", "1 + (2 * x + y / 2)"),
        &[
            "`R` does not apply to `2 * x + y / 2` at [1]: it needs `a * c` where the term has `y / 2`",
            "«a * b + a * c» `R` does not apply",
        ],
    );
    assert_says(
        &never_fires("rule R: a - a => 0", "x - y"),
        &["`a` would have to be both `x` and `y`"],
    );
    assert_says(&never_fires("rule R: -a => a", "x"), &["`R` fits no part of `x`: it needs `-a`"]);
    assert_says(
        &never_fires("rule R: a + 0 => a", "0 + x"),
        &["would apply to `0 + x` with `modulo ac`"],
    );
    assert_says(&never_fires("rule R: a * a => a", "y * x * x"), &["with `modulo assoc`"]);
    assert_says(
        &never_fires("rule R modulo ac: a + 0 => a", "x + y"),
        &["no operands of the chain fit `a + 0`"],
    );
}

#[test]
fn a_guard_gives_its_values_and_the_calls_below_it() {
    let source = "fn half(2 * n) = n\nfn half(0) = 0\nfn outer(n) = half(n) + 1
        rule R: [n, m] => k if n > 1 let k = outer(m)";
    assert_says(&never_fires(source, "[1, 3]"), &["`if n > 1` fails when `n` is `1`"]);
    assert_says(
        &never_fires(source, "[2, 3 * y]"),
        &[
            "`let k = outer(m)` fails when `m` is `3 * y`",
            "\n  in `outer(3 * y)`: `half(n) + 1` has no value",
            "\n    no clause takes `half(3 * y)`; of the nearest: it needs `2` where the term has `3`",
            "«2 * n» no clause takes",
        ],
    );
    assert_says(
        &never_fires("fn big(n) = n > 5\nrule R: [n] => n if true && big(n)", "[7]"),
        &["`big(7)` is `7 > 5`, which is not `true`"],
    );
    assert_says(
        &never_fires("rule R: [n] => [{1 / m} for m in [1, n]]", "[0]"),
        &["`1 / 0` has no value"],
    );
}

#[test]
fn a_rule_that_applies_says_where_the_strategy_looks() {
    let rules = "rule R: a + 0 => a\nrule S: [a] => a + 0\n";
    assert_says(
        &format!("{rules}strategy s = repeat(R)\nsample s: [x + 0] => [x]"),
        &[
            "`R` applies to `x + 0` at [0], but the strategy does not look there: it tries it only at []",
        ],
    );
    assert_says(
        &format!("{rules}strategy s = repeat(R) <*> S\nsample s: [x] => x"),
        &["but the strategy is past it"],
    );
}

#[test]
fn an_argument_without_a_value_is_named() {
    assert_says(
        "fn lead(c * _) = c\nrule R(k): a + b => k\nstrategy s = try(R(lead(it)))\nsample s: x + 1 => 0",
        &["an argument of `R` has no value on `x + 1`", "the clause does not take `lead(x + 1)`"],
    );
}

#[test]
fn a_sample_of_a_function_says_why_it_has_no_value() {
    assert_says(
        "fn f(n) = if n > 0 then 1 else 0\nsample f: x",
        &["`f(x)` has no value", "`x > 0` is neither `true` nor `false`"],
    );
}

#[test]
fn an_attempt_says_why_its_rule_does_not_explain_the_step() {
    let attempt = |line: &str| {
        format!(
            "symbol f(x)\nrule R: a * 1 => a\nbuggy rule Bug: a * 1 => a + 1\nbuggy rule Twin: a * 1 => a + 1\nbuggy rule Lost: a => 0
             exercise e\n strategy: somewhere(R)\n buggy: Bug, Twin\n equivalence: sameValue\nattempt e: {line}"
        )
    };
    assert_says(
        &attempt("y + x * 1 then x + y is Expected R"),
        &["`R` gives `y + x`", "`similarity: sameUpToOrder` would take it"],
    );
    assert_says(&attempt("x * 1 then x + 1 is Buggy Twin"), &["so does `Bug`, which goes first"]);
    assert_says(&attempt("x * 1 then 0 is Buggy Lost"), &["`e` does not know `Lost`"]);
    assert_says(
        &attempt("x * 1 then 1 * x is Buggy Bug"),
        &["the step is equivalent, so only a buggy rule that is `always` is tried"],
    );
    assert_says(&attempt("f(1) then f(2) is NotEq"), &["it does not know what `f(1)` means"]);
}

#[test]
fn a_step_by_a_rule_with_parameters_says_what_was_guessed() {
    let attempt = |rest: &str| {
        format!(
            "rule Sub(k): a + b => (a - k) + (b + k) {rest}\nexercise e\n strategy: try(Sub(1))\n equivalence: sameValue
             attempt e: x + y then (x - 2) + (y + 2) is Detour Sub"
        )
    };
    assert_says(
        &attempt("if k < 2 guess k in [n for (_ - n) + _ in [submitted]]"),
        &["`Sub(2)` does not apply", "`if k < 2` fails"],
    );
    assert_says(
        &attempt("guess k in [n for n * _ in [submitted]]"),
        &["its `guess` gives no arguments when `submitted` is `x - 2 + (y + 2)`"],
    );
    assert_says(&attempt("guess k in submitted"), &["is not a list"]);
    assert_says(&attempt(""), &["has no `guess`"]);
}

#[test]
fn what_was_computed_or_built_is_shown() {
    let negated = "fn isLow(n) = {n < 2}\nrule R: [m, n] => m if ~isLow(m / n)";
    assert_says(&never_fires(negated, "[5, 5]"), &["`isLow(1)` is `true`"]);
    assert_says("fn f(a) = decimal(a + 1)\nsample f: 2", &["`2 + 1` is built as written"]);
    let half = messages("rule Half: n => {n / 2}\nsample Half: 0.3 => 0.15");
    assert!(half.contains("`decimal(…)`") && !half.contains("strategy"), "{half}");
}

#[test]
fn a_check_in_the_way_is_named() {
    let source =
        "rule R: a * 1 => a\nstrategy s = repeat(check(isNumber(it)) <*> R)\nsample s: x * 1 => x";
    assert_says(source, &["does not get to it", "`check(isNumber(it))` does not pass on `x * 1`"]);
}
