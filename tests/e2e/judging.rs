//! The hooks for a solution as on paper, as a client and an author meet them.

use serde_json::{Value, json};

use crate::support::{Call, Folder, strat};

const SOLVE: &str = r#"import "std/paper"
rule Join: a * x + b * x = c => {a + b} * x = c
rule Divide: a * x = c => x = {c / a} if isNumber(a)
predicate isSolved(x = n) if isVariable(x) && isNumber(n)
fn bare(_, inBraces([n])) = ['x = n]
fn noted(a * x + b * x = _, 'm = n) = {n = a + b}
fn noted(_, 'g = _) = giveUp()
exercise e
  strategy: try(Join) <*> try(Divide)
  equivalence: sameSolutions
  ready: isSolved
  shorthand: bare
  notes: noted
"#;

/// `from` is a term or a state.
fn diagnose(call: &mut Call, from: &str, submitted: &str) -> Value {
    let field = if from.starts_with("s2.") || from.starts_with("s3.") { "state" } else { "term" };
    call.ask(json!({"service": "diagnose", "exercise": "e", field: from, "submitted": submitted, "latex": true}))
}

fn verdicts(source: &str, term: &str, steps: &[&str]) -> Vec<String> {
    let mut call = Call::source(source);
    let verdict = |step: &&str| {
        let reply = diagnose(&mut call, term, step);
        let words = [&reply["diagnosis"], &reply["rule"], &reply["error"]["code"]];
        Vec::from_iter(words.iter().filter_map(|word| word.as_str())).join(" ")
    };
    steps.iter().map(verdict).collect()
}

#[test]
fn a_noted_letter_outlives_a_hint_a_process_and_an_edit() {
    let mut call = Call::source(SOLVE);
    let wrong = diagnose(&mut call, "2x + 3x = 20", "m = 6");
    assert!(
        wrong["note"] == true && wrong["state"].as_str().unwrap().starts_with("s2."),
        "{wrong}"
    );
    let noted = diagnose(&mut call, "2x + 3x = 20", "m = 5");
    let hint = call.ask(json!({"service": "onefirst", "exercise": "e", "state": noted["state"]}));
    let mut edited = Call::source(&SOLVE.replace("try(Divide)", "repeat(Divide)"));
    let reply = diagnose(&mut edited, hint["step"]["state"].as_str().unwrap(), "x = 20/m");
    assert_eq!(
        [&reply["diagnosis"], &reply["submitted"]["term"], &reply["term"]],
        ["Correct", "x = 20 / m", "x = 20 / 5"]
    );
    assert_eq!(reply["restarted"], true);
}

#[test]
fn a_stored_state_with_letters_keeps_opening() {
    let stored = "s3.EnBvbHlub21pYWxFcXVhdGlvbuxHRvN6P3TjDgMBeAIBNBYAAQIBNQIBMhYABBMDBRICBhEHAQIBMAsICQMBdQsLBQUBDAoBAAABAQoAAQANeY5lhE9K";
    let request = json!({"service": "diagnose", "exercise": "polynomialEquation", "state": stored, "submitted": "u = 1 or u = 4"});
    assert_eq!(Call::file("std/higher").ask(request)["term"], "x^2 = 1 || x^2 = 4");
}

#[test]
fn what_no_hook_takes_is_refused_and_what_one_cannot_decide_is_unknown() {
    let steps = [
        "{4}",
        "{4, 5}",
        "(4, 5)",
        "x = 4 or 5",
        "x = 4, x > 0",
        "g = 1",
        "5x = 20, m = 5",
        "5x = 20, m = 4",
    ];
    let expected = [
        "Correct",
        "bad-term",
        "bad-term",
        "bad-term",
        "bad-term",
        "Unknown",
        "Expected Join",
        "NotEq",
    ];
    assert_eq!(verdicts(SOLVE, "2x + 3x = 20", &steps), expected);
}

#[test]
fn a_slip_in_a_shorthand_is_marked_in_what_was_written() {
    let reply = diagnose(&mut Call::source(SOLVE), "5x = 20", "{-4}");
    assert_eq!(reply["slip"], json!({"kind": "sign", "location": [0, 0], "mended": "{4}"}));
    assert_eq!(reply["submitted"]["marked"], r"\left\{\boxed{-4}\right\}");
}

#[test]
fn a_claim_may_be_used_backwards_and_a_wrong_one_keeps_the_state() {
    let mut call = Call::source(SOLVE);
    let mut claimed = |term, submitted, claim| {
        let reply = call.ask(json!({"service": "diagnose", "exercise": "e", "term": term, "submitted": submitted, "claim": claim}));
        format!(
            "{} {} {} {}",
            reply["diagnosis"], reply["rule"], reply["term"], reply["error"]["code"]
        )
        .replace('"', "")
        .replace(" null", "")
    };
    assert_eq!(claimed("2x + 3x = 20", "5x = 20", "Join"), "Expected Join 5 * x = 20");
    assert_eq!(claimed("5x = 20", "2x + 3x = 20", "Join"), "Detour Join 2 * x + 3 * x = 20");
    assert_eq!(claimed("5x = 20", "2x + 3x = 20", "Divide"), "WrongRule Join 5 * x = 20");
    assert_eq!(claimed("2x + 3x = 20", "x = 4", "Divide"), "WrongRule 2 * x + 3 * x = 20");
    assert_eq!(claimed("5x = 20", "x = 3", "Divide"), "NotEq 5 * x = 20");
    assert_eq!(claimed("5x = 20", "5x = 20", "Divide"), "Similar 5 * x = 20");
    assert_eq!(claimed("5x = 20", "x = 4", "Nothing"), "null unknown-rule");
}

const SUMS: &str = "rule Sum: m + n => {m + n} if isNumber(m) && isNumber(n)
rule Product: m * n => {m * n} if isNumber(m) && isNumber(n)
exercise e
  strategy: innermost(Sum <|> Product)
  ready: isNumber
";

#[test]
fn a_strict_stride_holds_for_each_link_and_in_both_directions() {
    let source = format!("{SUMS}  equivalence: sameValue\n  stride: 1 strict\n");
    let steps = [
        "6 + 4",
        "(2 + 1) + 3 + 4",
        "0 + 1 + 2 + 3 + 4",
        "10",
        "3 + 3 + 4 = 6 + 4 = 10",
        "3 + 3 + 4 = 10",
    ];
    assert_eq!(
        verdicts(&source, "1 + 2 + 3 + 4", &steps),
        ["TooBig", "TooBig", "Correct", "TooBig", "Correct", "TooBig"]
    );
    let wide = format!(
        "{SUMS}  rules: Pad\n  equivalence: sameValue\n  stride: 30 strict\nrule Pad: a => a + 0 | a => 1 * a"
    );
    assert_eq!(verdicts(&wide, "x", &["x / 1"]), ["Unknown"]);
}

#[test]
fn the_same_outcome_needs_two_answers() {
    let source = format!("{SUMS}  equivalence: sameOutcome\n");
    assert_eq!(
        verdicts(&source, "2 * 3 + 1", &["3 + 4", "4 + 4", "x"]),
        ["Correct", "NotEq", "Unknown"]
    );
    let folder = Folder::new();
    let misplaced = folder
        .write("a.strat", "fn same(s, t) = sameOutcome(s, t)\nrule R always: 1 => 1\nsample R: 1");
    assert_eq!(strat(&["check", &misplaced, "--format", "json"]).codes(), ["misplaced-syntax"; 2]);
}

#[test]
fn a_lucky_mistake_is_named_unless_sound_rules_lead_there_too() {
    let rule = "  equivalence: sameValue\n  buggy: Adds\nbuggy rule Adds always: m * n => m + n | _ * _ + n => {n + 4}";
    assert_eq!(
        verdicts(&format!("{SUMS}{rule}"), "2 * 2 + 1", &["2 + 2 + 1", "5"]),
        ["Buggy Adds", "Correct"]
    );
    assert_eq!(
        verdicts(&format!("{SUMS}{rule}").replace(" always", ""), "2 * 2 + 1", &["2 + 2 + 1"]),
        ["Correct"]
    );
}

#[test]
fn a_cleanup_hides_no_mistake() {
    let source = "rule Open: -(-a) => a
buggy rule KeepsOne: -(-a) => -a
fn unsigned(-a) = a
fn unsigned(a) = a
exercise e
  strategy: try(Open)
  buggy: KeepsOne
  equivalence: sameValue
  cleanup: unsigned";
    assert_eq!(verdicts(source, "-(-x)", &["-x"]), ["Buggy KeepsOne"]);
}

#[test]
fn a_witness_shows_no_translation_unless_the_author_names_it() {
    let source = "symbol area(f)
fn slope(area(f)) = f
fn slope(x^n) = n * x^{n - 1}
fn same(s, t) = sameValue(slope(s), slope(t))
exercise e
  strategy: succeed
  equivalence: same
";
    let witness =
        |source: &str| diagnose(&mut Call::source(source), "area(2x)", "x^3")["witness"].take();
    assert_eq!(witness(source), Value::Null);
    assert!(witness(&format!("{source}  witness: slope"))["at"]["x"].is_string());
    let request = json!({"service": "diagnose", "exercise": "rationalEquation", "term": "x + 6/x = 5", "submitted": "x = 2"});
    assert_eq!(
        Call::file("std/rationals").ask(request)["witness"],
        json!({"at": {"x": "3"}, "before": "true", "after": "false"})
    );
}

#[test]
fn an_explanation_and_a_review_know_side_work_shorthand_and_claims() {
    let mut call = Call::source(SOLVE);
    let mut explained = |submitted| {
        call.ask(json!({"service": "explain", "exercise": "e", "term": "2x + 3x = 20", "submitted": submitted}))["reasons"].to_string()
    };
    assert!(explained("m = 6").contains("side work") && explained("m = 6").contains("noted("));
    assert!(explained("{4}").contains("`bare` takes it for the whole line `x = 4`"));
    assert!(explained("6x = 20").contains("one small change makes it right: `5 * x = 20`"));

    let line = |(submitted, claim): (&str, Option<&str>)| {
        format!(
            "{}\n",
            json!({"exercise": "e", "term": "2x + 3x = 20", "submitted": submitted, "claim": claim})
        )
    };
    let log = [("m = 5", None), ("m = 6", None), ("5x = 20", Some("Divide")), ("{4}", None)]
        .map(line)
        .concat();
    let folder = Folder::new();
    let ran = strat(&[
        "review",
        &folder.write("a.strat", SOLVE),
        &folder.write("log", log),
        "--format",
        "json",
    ]);
    let review: Value = serde_json::from_str(&ran.out).unwrap();
    let expected =
        json!({"right side work": 1, "wrong side work": 1, "WrongRule": 1, "Correct": 1});
    assert_eq!(review["exercises"][0]["diagnoses"], expected);
}

#[test]
fn hidden_rules_that_are_left_give_a_hint_and_a_forbidden_rule_gives_none() {
    let mut call = Call::source(
        "import \"std/logic\"\nexercise e extends dnf\n  hide: DoubleNegation\n  forbid: DeMorgan",
    );
    let folder = Folder::new();
    let file = folder
        .write("a.strat", "import \"std/logic\"\nexercise e extends dnf\n  hide: DoubleNegation");
    assert_eq!(strat(&["check", &file, "--format", "json"]).codes(), [""; 0]);
    let hint = call.ask(json!({"service": "onefirst", "exercise": "e", "term": "~~p"}));
    assert_eq!([&hint["step"], &hint["tidied"]["term"]], [&Value::Null, &json!("p")]);
    let reply = diagnose(&mut call, "~(p || q)", "~p && ~q");
    assert_eq!([&reply["diagnosis"], &reply["text"]], [&json!("Forbidden"), &Value::Null]);
}
