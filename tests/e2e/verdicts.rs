//! What a diagnosis says beside its verdict, and the fields of an exercise that shape it.

use serde_json::{Value, json};

use crate::support::{Call, Folder, strat};

const COUNTING: &str = "symbol sqrt(x)
rule Add: n + m => {n + m} if isNumber(n) && isNumber(m)
buggy rule Times: n + m => {n * m} if isNumber(n) && isNumber(m)
buggy rule Void: n + m => n / 0 if isNumber(m)
fn isSmall(t) = {size(t) < 8}
fn isBare(t) = isNumber(t)
text isBare = \"Give one number.\"
exercise free
  strategy: repeat(somewhere(Add))
  buggy: Times, Void
  equivalence: sameValue
  domain: x > -4 && x < -2
  suitable: isSmall
  ready: isSmall, isBare
exercise slow
  strategy: repeat(somewhere(Add))
  equivalence: sameValue
  stride: 2
fn sameCount([s], [t]) = {s = t}
exercise own
  strategy: succeed
  equivalence: sameCount
rule Recall: 0 => problem()
exercise recall
  strategy: check(problem() != 5) <*> Recall
  equivalence: sameValue";

fn diagnose(exercise: &str, term: &str, submitted: &str) -> Value {
    let folder = Folder::new();
    let request =
        json!({"service": "diagnose", "exercise": exercise, "term": term, "submitted": submitted});
    Call::file(&folder.write("a.strat", COUNTING)).ask(request)
}

#[test]
fn a_wrong_step_has_a_witness_and_perhaps_a_suspect() {
    let reply = diagnose("free", "sqrt(x^2)", "x");
    assert_eq!(reply["witness"], json!({"at": {"x": "-3"}, "before": "3", "after": "-3"}));
    let reply = diagnose("free", "1 + 2 + 4", "12");
    assert_eq!([&reply["diagnosis"], &reply["suspect"]], ["NotEq", "Times"]);
    let reply = diagnose("free", "1 + 2", "1 / 0");
    assert_eq!((&reply["diagnosis"], &reply["witness"]["after"]), (&json!("NotEq"), &Value::Null));
}

#[test]
fn a_step_of_several_rules_names_them_and_what_is_unmet() {
    let reply = diagnose("free", "1 + 2 + 3 + 4", "6 + 4");
    assert_eq!(reply["rules"], json!(["Add", "Add"]));
    assert_eq!(reply["unmet"], json!([{"name": "isBare", "text": "Give one number."}]));
}

#[test]
fn a_stride_limits_only_steps_that_skip_ahead() {
    let steps = ["6 + 4 + 5", "10 + 5", "15", "5 + 4 + 3 + 2 + 1"];
    let replies = steps.map(|step| diagnose("slow", "1 + 2 + 3 + 4 + 5", step));
    assert_eq!(
        replies.each_ref().map(|reply| &reply["diagnosis"]),
        ["Correct", "TooBig", "TooBig", "Correct"]
    );
    assert_eq!(replies[2]["term"], "1 + 2 + 3 + 4 + 5");
}

#[test]
fn an_equivalence_that_is_not_meant_for_the_term_gives_no_verdict() {
    assert_eq!(diagnose("own", "[1]", "2")["diagnosis"], "NotEq");
    assert_eq!(diagnose("own", "1", "2")["diagnosis"], "Unknown");
}

#[test]
fn the_problem_outlives_a_step_of_the_students_own() {
    let folder = Folder::new();
    let mut call = Call::file(&folder.write("a.strat", COUNTING));
    for problem in ["1 - 1", "2 - 2"] {
        let reply = call.ask(
            json!({"service": "diagnose", "exercise": "recall", "term": problem, "submitted": "0"}),
        );
        let hint =
            call.ask(json!({"service": "onefirst", "exercise": "recall", "state": reply["state"]}));
        assert_eq!(hint["step"]["term"], problem);
    }
}

#[test]
fn an_unsolved_problem_is_not_shown_as_solved() {
    let folder = Folder::new();
    let ran = strat(&["run", &folder.write("a.strat", COUNTING), "free", "a + b + c + u + v"]);
    assert!(
        ran.out.contains("not ready after 0 steps, from a term that is not suitable"),
        "{}",
        ran.out
    );
    assert!(ran.out.contains("isBare: Give one number."), "{}", ran.out);
}

#[test]
fn a_failed_attempt_shows_the_witness() {
    let folder = Folder::new();
    let source = format!("{COUNTING}\nattempt free: sqrt(x^2)\n  then x is Correct");
    let ran = strat(&["check", &folder.write("a.strat", &source)]);
    let shown = ran.out + &ran.err;
    assert!(shown.contains("at `x = -3` the line before is `3`, and this one is `-3`"), "{shown}");
}

#[test]
fn private_names_serve_their_own_file_alone() {
    let folder = Folder::new();
    folder.write(
        "base.strat",
        "private symbol e, ln(x)
private fn one(_) = 1
rule Log: ln(e) => one(0)
exercise inner
  strategy: Log
  equivalence: sameValue",
    );
    let outer = "import \"base.strat\"\nrule Double: e => 2 * e\nexercise outer\n  strategy: Double <|> Log\n  equivalence: sameValue";
    let mut call = Call::file(&folder.write("a.strat", outer));
    let mut verdict = |exercise, term, step| {
        call.ask(
            json!({"service": "diagnose", "exercise": exercise, "term": term, "submitted": step}),
        )["diagnosis"]
            .clone()
    };
    assert_eq!(
        [verdict("inner", "ln(e)", "1"), verdict("outer", "0", "2 * 0")],
        ["Expected", "Expected"]
    );
    let ran = strat(&[
        "check",
        &folder.write("b.strat", "import \"base.strat\"\nrule R: t => one(t)"),
        "--format",
        "json",
    ]);
    assert!(ran.codes() == ["unknown-name"] && ran.out.contains("private"), "{}", ran.out);
}
