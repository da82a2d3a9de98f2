//! States that outlive a process, an edit and a release.

use serde_json::{Value, json};

use crate::support::{Call, column, read};

const EXERCISE: &str = "powerExercise";
/// After the first hint on `(a^3 * a^4)^2`, as the release of format 1 wrote it.
const FORMAT_ONE: &str = "s1.ipKk0wEFAwFhAgE3FgABAgEyFgIDAwABAQEABAIADgEEAQADAJjaxdU9VQ";

fn after_first_hint(source: &str) -> String {
    let request = json!({"service": "onefirst", "exercise": EXERCISE, "term": "(a^3 * a^4)^2"});
    Call::source(source).ask(request)["step"]["state"].as_str().unwrap().into()
}

fn go_on(call: &mut Call, exercise: &str, state: &str) -> Value {
    call.ask(json!({"service": "derivation", "exercise": exercise, "state": state}))
}

#[test]
fn a_state_goes_on_elsewhere_and_is_never_misread() {
    let source = read("examples/powers.strat");
    let mut other = Call::source(&format!("rule Unrelated: a => a\n{source}"));
    for state in [&after_first_hint(&source), FORMAT_ONE] {
        let reply = go_on(&mut other, EXERCISE, state);
        assert_eq!((&reply["term"], reply.get("restarted")), (&json!("a^14"), None));
        for index in 0..state.len() {
            let swapped = if &state[index..=index] == "A" { "B" } else { "A" };
            let changed = format!("{}{swapped}{}", &state[..index], &state[index + 1..]);
            for damaged in [&changed, &state[..index]] {
                assert_eq!(go_on(&mut other, EXERCISE, damaged)["error"]["code"], "bad-state");
            }
        }
    }
}

#[test]
fn every_service_says_when_an_edit_has_restarted_the_strategy() {
    let source = read("examples/powers.strat");
    let mut edited = Call::source(&source.replace("label l ", "label phase "));
    for state in [&after_first_hint(&source), FORMAT_ONE] {
        let services =
            "allfirsts onefirst derivation stepsremaining finals ready apply applicable diagnose";
        for service in services.split(' ') {
            let reply = edited.ask(json!({
                "service": service, "exercise": EXERCISE, "state": state, "rule": "MulExp",
                "location": [], "submitted": "a^9",
            }));
            assert_eq!(reply["restarted"], true, "{service}: {reply}");
            // The state in the reply is one of the new strategy.
            if let Some(next) = reply["state"].as_str() {
                assert!(
                    next.starts_with("s2.")
                        && go_on(&mut edited, EXERCISE, next)["restarted"].is_null()
                );
            }
        }
        let steps = go_on(&mut edited, EXERCISE, state)["steps"].take();
        assert_eq!(
            (column(&steps, "term"), &steps[0]["labels"]),
            (vec!["a^14"], &json!([["phase"]]))
        );
    }
}

#[test]
fn a_state_of_another_exercise_is_refused_unless_that_was_only_renamed() {
    let source = read("examples/powers.strat");
    let state = after_first_hint(&source);
    let renamed = source.replace(EXERCISE, "powers");
    let mut call = Call::source(&format!("{renamed}\nexercise other\n  strategy: MulExp"));
    let reply = go_on(&mut call, "powers", &state);
    assert_eq!((&reply["term"], reply.get("restarted")), (&json!("a^14"), None));
    assert_eq!(go_on(&mut call, "other", &state)["error"]["code"], "bad-state");
    // Format 1 has no name to tell by.
    assert_eq!(go_on(&mut call, "other", FORMAT_ONE)["restarted"], true);
}

#[test]
fn the_problem_outlives_steps_detours_and_edits() {
    let source = read("examples/powers.strat");
    let edited = source.replace("bottomUp", "topDown");
    // A state is all in its string, so two that differ in nothing else differ in their problem.
    let state_at_the_answer = |problem: &str| {
        let mut from = json!({"term": problem});
        for (file, submitted) in
            [(&source, "a^6 * a^8"), (&source, "1 / a^-6 * a^8"), (&edited, "a^14")]
        {
            let mut request =
                json!({"service": "diagnose", "exercise": EXERCISE, "submitted": submitted});
            request.as_object_mut().unwrap().append(from.as_object_mut().unwrap());
            from = json!({"state": Call::source(file).ask(request)["state"]});
        }
        from["state"].as_str().unwrap().to_owned()
    };
    let [one, same, other] = ["(a^3 * a^4)^2", "(a³ * a⁴)²", "(a^7)^2"].map(state_at_the_answer);
    assert!(one == same && one != other);
}

/// These were stored by a release. They must open in every later one: add lines, and change none.
#[test]
fn stored_states_still_open() {
    let stored = read("tests/cases/stored-states.jsonl");
    assert!(stored.lines().count() >= 20);
    for line in stored.lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let [file, exercise, state] =
            ["file", "exercise", "state"].map(|key| case[key].as_str().unwrap());
        let reply = go_on(&mut Call::file(file), exercise, state);
        assert_eq!(
            [&reply["start"]["term"], &reply["outcome"]],
            [&case["term"], &json!("finished")],
            "{line}"
        );
        // The library may change. A strategy that has not must not lose its students' places.
        assert!(file.starts_with("std/") || reply["restarted"].is_null(), "{line}");
    }
}
