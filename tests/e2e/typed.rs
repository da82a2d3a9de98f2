//! Steps as students type them, through the library's exercises.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::support::{Call, read};

fn outcome(reply: &Value) -> &str {
    match reply["diagnosis"].as_str() {
        None if reply["error"]["code"] == "bad-term" => "unread",
        Some("Similar" | "Expected" | "Detour" | "Correct") if reply["ready"] == true => "answer",
        Some("Similar" | "Expected" | "Detour" | "Correct") => "unfinished",
        Some("NotEq" | "Buggy") => "wrong",
        _ => "no verdict",
    }
}

#[test]
fn each_step_gets_its_verdict_and_read_agrees() {
    let (cases, mut calls, mut faults) =
        (read("tests/cases/typed.txt"), HashMap::new(), Vec::new());
    for line in cases.lines().filter(|line| !line.is_empty() && !line.starts_with("//")) {
        let [heading, term, submitted, wanted] = line.split("  ¦  ").collect::<Vec<_>>()[..]
        else {
            panic!("{line}");
        };
        let words: Vec<_> = heading.split(' ').collect();
        let call =
            calls.entry(words[0]).or_insert_with(|| Call::file(&format!("std/{}", words[0])));
        let [diagnosed, read] = ["diagnose", "read"].map(|service| {
            call.ask(json!({
                "service": service, "exercise": words[1], "term": term, "submitted": submitted,
                "language": words.contains(&"nl").then_some("nl"),
                "input": words.contains(&"latex").then_some("latex"),
            }))
        });
        assert_eq!(
            [&read["submitted"], &read["error"]],
            [&diagnosed["submitted"], &diagnosed["error"]]
        );
        let got = outcome(&diagnosed);
        if got != wanted && !(wanted == "right" && ["answer", "unfinished"].contains(&got)) {
            faults.push(format!("{line}\n    is {got}: {read}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn each_line_of_a_whole_solution_gets_its_verdict() {
    let (cases, mut calls, mut faults) =
        (read("tests/cases/solutions.txt"), HashMap::new(), Vec::new());
    for solution in cases.split("\n# ").skip(1) {
        let (heading, problem) = solution.lines().next().unwrap().split_once(": ").unwrap();
        let words: Vec<_> = heading.split(' ').collect();
        let call =
            calls.entry(words[0]).or_insert_with(|| Call::file(&format!("std/{}", words[0])));
        let mut request = json!({"service": "diagnose", "exercise": words[1], "term": problem, "mathml": true, "latex": true});
        for (field, value) in words.iter().filter_map(|word| word.split_once('=')) {
            request[field] = value.into();
        }
        for (mark, text) in solution.lines().skip(1).filter_map(|line| line.split_once(' ')) {
            request["submitted"] = text.into();
            let reply = call.ask(request.clone());
            let marks = match outcome(&reply) {
                "answer" => "+!",
                "unfinished" => "+~",
                "wrong" => "-",
                "unread" => "x",
                _ => "",
            };
            faults.extend(
                (!marks.contains(mark)).then(|| format!("{problem}: {mark} {text}\n    {reply}")),
            );
            if let Some(state) = reply.get("state") {
                (request["state"], request["term"]) = (state.clone(), Value::Null);
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn an_error_has_its_place_in_characters_and_a_wrong_step_its_new_names() {
    let mut call = Call::file("std/equations");
    let mut ask = |submitted: &str| {
        call.ask(json!({
            "service": "diagnose", "exercise": "linear", "term": "2x = 6", "submitted": submitted,
            "language": "nl-BE",
        }))
    };
    let message = "`1/2x` is op twee manieren te lezen; schrijf `(1/2)x` of `1/(2x)` (bij teken 5)";
    assert_eq!(
        ask("𝑥 = 1/2x")["error"],
        json!({"code": "bad-term", "message": message, "from": 4, "to": 8})
    );
    assert_eq!(ask("y = 3 + xz")["newNames"], json!(["xz", "y"]));
}
