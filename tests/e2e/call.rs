//! The services, through `strat call`.

use serde_json::{Value, json};

use crate::support::{Call, column, read};

/// Whether `got` has all that `want` has. Lists of terms and of labels are sets.
fn agrees(want: &Value, got: &Value, key: &str) -> bool {
    match (want, got) {
        (Value::Object(want), _) => want.iter().all(|(key, want)| agrees(want, &got[key], key)),
        (Value::Array(want), Value::Array(got)) if want.len() != got.len() => false,
        (Value::Array(want), Value::Array(got)) if ["terms", "labels"].contains(&key) => {
            want.iter().all(|one| got.iter().any(|other| agrees(one, other, "")))
        }
        (Value::Array(want), Value::Array(got)) => {
            want.iter().zip(got).all(|(want, got)| agrees(want, got, ""))
        }
        _ => want == got,
    }
}

#[test]
fn the_recorded_cases_get_their_replies() {
    for name in ["paper", "random"] {
        let mut call = Call::file(&format!("tests/cases/{name}.strat"));
        for line in read(&format!("tests/cases/{name}.jsonl")).lines() {
            let case: Value = serde_json::from_str(line).unwrap();
            let mut request = case["request"].clone();
            for taken in case["after"].as_array().into_iter().flatten() {
                request["service"] = "allfirsts".into();
                let steps = call.ask(request.clone())["steps"].take();
                request["state"] =
                    steps.as_array().unwrap().iter().find(|step| agrees(taken, step, "")).unwrap()
                        ["state"]
                        .clone();
                request["term"].take();
            }
            request["service"] = case["request"]["service"].clone();
            let reply = call.ask(request);
            assert!(agrees(&case["reply"], &reply, ""), "{line}\n{reply}");
        }
    }
}

/// The terms of the steps that the rule `R` gives.
fn results(rule: &str, term: &str) -> Vec<String> {
    let reply = Call::source(&format!("symbol sqrt(x), f(x)\n{rule}"))
        .ask(json!({"service": "allfirsts", "exercise": "R", "term": term}));
    column(&reply["steps"], "term").into_iter().map(Into::into).collect()
}

#[test]
fn rules_match_and_compute_as_documented() {
    for (rule, term, expected) in [
        ("rule R: -x => [x, -x, - -x]", "-3", &["[3, -3, --3]"][..]),
        (
            "rule R: [a, b] => [{a + b}, a / b, {a / b}, {b^-2}, {a = 1/2}]",
            "[0.50, 4]",
            &["[9 / 2, 0.5 / 4, 1 / 8, 1 / 16, true]"],
        ),
        ("rule R: n => [{n + 1}, {isNumber(n) && 1 / 0}]", "k", &["[k + 1, false]"]),
        ("rule R: n => {1 / n}", "0", &[]),
        (
            "rule R: t => t",
            "(-3)^2 - (-(3^2)) * a^(-b) / (c * d) = (¬(p → q))",
            &["(-3)^2 - -3^2 * a^-b / (c * d) = (~(p -> q))"],
        ),
        ("rule R: [x, ..rest] => y let y in rest if y > x", "[2, 1, 3, 4]", &["3", "4"]),
        ("rule R modulo assoc: a * a => a^2", "x * (y * (y * z)) * x", &["x * y^2 * z * x"]),
        (
            "rule R modulo ac: a * a => a^2",
            "x * (y * (y * z)) * x",
            &["x^2 * y * y * z", "x * y^2 * z * x"],
        ),
        ("rule R modulo ac: p || p && _ => p", "c && b && a || d || a && b", &["a && b || d"]),
        ("rule R modulo assoc: f(a + 0 + b) => [a, b]", "f(x + (0 + y) + z)", &["[x, y + z]"]),
    ] {
        assert_eq!(results(rule, term), expected, "{rule}");
    }
    let long: Vec<_> = (0..300).map(|index| format!("x{index}")).collect();
    assert_eq!(
        results("rule R modulo ac: a + -a => 0", &format!("{} + -x7", long.join(" + "))).len(),
        1
    );
}

#[test]
fn the_equivalences_decide_or_say_that_they_cannot() {
    let many = |operator: &str, prefix: &str| {
        (0..20).map(|index| format!("{prefix}p{index}")).collect::<Vec<_>>().join(operator)
    };
    let (all, none) = (format!("~({})", many(" && ", "")), many(" || ", "~"));
    let exercises = ["sameTruthTable", "sameValue", "sameSolutions"]
        .map(|name| format!("exercise {name}\n strategy: fail\n equivalence: {name}\n"));
    let mut call =
        Call::source(&format!("symbol sqrt(x), root(x, n), f(x)\n{}", exercises.concat()));
    for (exercise, term, submitted, expected) in [
        ("sameTruthTable", all.as_str(), none.as_str(), "Correct"),
        ("sameTruthTable", &all, "true", "NotEq"),
        ("sameTruthTable", "x < 1", "~(x >= 1)", "Unknown"),
        ("sameValue", "(x^2 - 1) / (x - 1)", "x + 1", "Correct"),
        ("sameValue", "x", "x + 10^-400", "NotEq"),
        ("sameValue", "sqrt(8 * x^2) * x^n", "2 * sqrt(2) * x^(n + 1)", "Correct"),
        ("sameValue", "sqrt((x - 5)^2)", "x - 5", "NotEq"),
        ("sameValue", "root(-8, 3)", "-2", "Correct"),
        ("sameValue", "(x^5^5)^a^5", "x^(a^5 * 5^5)", "Correct|Unknown"),
        ("sameValue", "(8 * a^5)^-384", "8^-384 * (a^5)^-384", "Correct|Unknown"),
        ("sameValue", "f(2 * x)", "2 * f(x)", "Unknown"),
        ("sameSolutions", "x^2 - x = 1", "x = (1 + sqrt(5)) / 2 || 2x = 1 - sqrt(5)", "Correct"),
        ("sameSolutions", "x^2 = 2", "x = sqrt(2)", "NotEq"),
        ("sameSolutions", "x^2 = 2", "x = 1.41421356 || x = -1.41421356", "NotEq"),
        ("sameSolutions", "x^2 + 1 = 0", "false", "Correct"),
        ("sameSolutions", "3 - x < 1", "x > 2", "Correct"),
        ("sameSolutions", "3 - x < 1", "x >= 2", "NotEq"),
        ("sameSolutions", "x = 1", "y = 1", "NotEq"),
        ("sameSolutions", "x^3 = 2", "x = root(2, 3)", "Correct"),
        ("sameSolutions", "x = 4", "sqrt(x) = 2", "Correct"),
        ("sameSolutions", "x = 0", "f(x) = 2", "Unknown"),
    ] {
        let reply = call.ask(json!({"service": "diagnose", "exercise": exercise, "term": term, "submitted": submitted}));
        assert!(
            expected.split('|').any(|each| reply["diagnosis"] == each),
            "{term} and {submitted}: {reply}"
        );
    }
}

#[test]
fn hints_follow_preference_and_each_side_keeps_its_focus() {
    let mut call = Call::source(
        "rule A: 1 => 2\nrule B: 1 => 3\nrule Cut: [a, _] => [a]\n\
         strategy preferred = B </> A\n\
         strategy sides = Down(0) <*> A <*> Up <%> Down(1) <*> B <*> Up\n\
         strategy vanishing = (Down(1) <*> A <*> Up <%> Cut) <*> once(B)",
    );
    let mut ask = |service, exercise, term| {
        call.ask(json!({"service": service, "exercise": exercise, "term": term}))
    };
    assert_eq!(column(&ask("allfirsts", "preferred", "1")["steps"], "rule"), ["B", "A"]);
    assert_eq!(column(&ask("allfirsts", "sides", "[1, 1]")["steps"], "term"), ["[2, 1]", "[1, 3]"]);
    assert_eq!(ask("finals", "sides", "[1, 1]")["terms"], json!(["[2, 3]"]));
    assert_eq!(ask("finals", "vanishing", "[1, 1]")["terms"], json!(["[3]"]));
}

#[test]
fn requests_may_come_in_any_encoding_of_a_file() {
    let request =
        "{\"service\": \"ready\", \"exercise\": \"powerExercise\", \"term\": \"é² × é\"}\r\n";
    let units =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let marked = format!("\u{feff}{request}");
    let windows_1252: Vec<_> = request.chars().map(|character| character as u8).collect();
    for [first, second] in [
        [marked.clone().into_bytes(), request.into()],
        [units(&marked, u16::to_le_bytes), units(request, u16::to_le_bytes)],
        [units(&marked, u16::to_be_bytes), units(request, u16::to_be_bytes)],
        [units(request, u16::to_le_bytes), units(request, u16::to_le_bytes)],
        [windows_1252.clone(), windows_1252],
    ] {
        // Each reply is awaited before the next request is sent.
        let mut call = Call::file("examples/powers.strat");
        assert_eq!([first, second].map(|line| call.ask_raw(&line)["term"].take()), ["é^2 * é"; 2]);
    }
    let stray = [request.replace("\"}\r\n", " * ").as_bytes(), b"\xe9\"}\n"].concat();
    let refusal = Call::file("examples/powers.strat").ask_raw(&stray);
    assert!(refusal["error"]["message"].as_str().unwrap().contains("0xE9"), "{refusal}");
}

#[test]
fn a_reply_does_not_wait_for_the_next_request() {
    let folder = crate::support::Folder::new();
    let file = folder.write(
        "a.strat",
        "fn f(n, t) = f({n + 1}, t) if sameTruthTable(t, ~~t)\nrule R: t => f(0, t)",
    );
    let (mut process, mut output) =
        crate::support::Process::start(&["call", &file, "--max-work", "999999999999999"]);
    let variables: Vec<_> = (0..24).map(|index| format!("p{index}")).collect();
    process.send(
        format!(
            "{{}}\n{}\n",
            json!({"service": "ready", "exercise": "R", "term": variables.join(" && ")})
        )
        .as_bytes(),
    );
    let mut first = String::new();
    std::io::BufRead::read_line(&mut output, &mut first).unwrap();
    assert!(first.contains("bad-request") && process.0.try_wait().unwrap().is_none());
}

#[test]
fn a_bad_request_gets_an_error_and_the_next_line_an_answer() {
    let mut call = Call::file("examples/powers.strat");
    let about =
        |fields: &str| format!("{{\"exercise\": \"powerExercise\", {fields}}}\n").into_bytes();
    for (line, code) in [
        (b"\xff{\n".to_vec(), "bad-request"),
        (b"[]\n".to_vec(), "bad-request"),
        (about(r#""service": "hint", "term": "a""#), "bad-request"),
        (about(r#""service": "ready""#), "bad-request"),
        (about(r#""service": "ready", "term": "a +""#), "bad-term"),
        (about(r#""service": "apply", "term": "a", "rule": "Nope", "location": []"#), "unknown-rule"),
        (about(r#""service": "apply", "term": "a", "rule": "AddExp", "location": []"#), "not-applicable"),
        (about(r#""service": "applicable", "term": "a", "location": [0]"#), "bad-location"),
        (br#"{"service": "generate", "exercise": "writeAsPowerOf"}"#.iter().chain(b"\n").copied().collect(), "missing-field"),
        (br#"{"service": "ready", "exercise": "nope", "term": "a"}"#.iter().chain(b"\n").copied().collect(), "unknown-exercise"),
    ] {
        assert_eq!(call.ask_raw(&line)["error"]["code"], code, "{}", String::from_utf8_lossy(&line));
    }
    let line = "\u{feff}\r\n \n\u{feff}{\"service\": \"ready\", \"exercise\": \"powerExercise\", \"term\": \"a²\", \"states\": false}\r\n";
    assert_eq!(call.ask_raw(line.as_bytes()), json!({"ready": true, "term": "a^2"}));
}
