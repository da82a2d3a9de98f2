//! What the library takes as an answer, and that a student who has none yet gets a hint.

use serde_json::json;

use crate::support::Call;

type Terms = &'static [&'static str];

/// The module, the exercise, a problem, answers, and right steps that are no answer yet.
const CASES: &[(&str, &str, &str, Terms, Terms)] = &[
    (
        "equations",
        "linear",
        "2x = 5",
        &["x = 2.5", "x = 5/2", "5/2 = x"],
        &[
            "x = 10/4",
            "x = 2 + 1/2",
            "x = sqrt(25/4)",
            "x = 6.25^(1/2)",
            "x = 2.5 || x = 5/2",
            "abs(x - 2.5) = 0",
            "x >= 2.5 && x <= 2.5",
            "(2x - 5)^2 = 0",
            "5/x = 2",
            "x = 2.5 || false",
            "x = 1.25/0.5",
            "x = -5/-2",
        ],
    ),
    (
        "equations",
        "linear",
        "2x = -5",
        &["x = -2.5", "x = -5/2", "x = -(5/2)"],
        &["x = 5/-2", "-x = 2.5"],
    ),
    (
        "equations",
        "inequality",
        "2x < 6",
        &["x < 3", "3 > x"],
        &["x < 3 || x < 2", "~(x >= 3)", "x^3 < 27", "x <= 3 && x != 3"],
    ),
    (
        "equations",
        "quadratic",
        "3x^2 = 5",
        &["x = 1/3 * sqrt(15) || x = -1/3 * sqrt(15)", "x = sqrt(15)/3 || x = -sqrt(15)/3"],
        &["abs(x) = sqrt(15)/3", "x = sqrt(60)/6 || x = -sqrt(60)/6", "9x^4 = 25", "3x = 5/x"],
    ),
    (
        "equations",
        "quadratic",
        "x^2 + x = 1",
        &[
            "x = (-1 + sqrt(5))/2 || x = -(1 + sqrt(5))/2",
            "x = -0.5 + sqrt(5)/2 || x = -1/2 - sqrt(5)/2",
        ],
        &[
            "x = (-2 + 2 * sqrt(5))/4 || x = (-1 - sqrt(5))/2",
            "(x + 1/2)^2 = 5/4",
            "x * (x + 1) = 1",
        ],
    ),
    (
        "polynomials",
        "expand",
        "(x + 35)/5",
        &["x/5 + 7", "7 + 0.2x", "1/5 * x + 7"],
        &[
            "2x/10 + 7",
            "x/5 + 35/5",
            "x^2/(5x) + 7",
            "x/5 + 7 + 0",
            "(x^2 + 35x)/(5x)",
            "x/5 + sqrt(49)",
        ],
    ),
    (
        "polynomials",
        "factor",
        "x^2 - 8x + 15",
        &["(5 - x) * (3 - x)", "-(x - 5) * (3 - x)"],
        &[
            "(2x^2 - 16x + 30)/2",
            "x * (x - 8 + 15/x)",
            "(x - 4)^2 - 1",
            "(2x - 10) * (x/2 - 3/2)",
            "2 * (x - 5) * (x - 3)/2",
            "(2x - 10) * (x - 3)/2",
            "(x - 2 - 3) * (x - 3)",
            "(x - 5)^2 * (x - 3)/(x - 5)",
        ],
    ),
    (
        "polynomials",
        "factor",
        "x^4 - 625",
        &["(x - 5) * (x + 5) * (x^2 + 25)"],
        &["(x - 5) * (x^3 + 5x^2 + 25x + 125)"],
    ),
    (
        "polynomials",
        "factor",
        "a * x + a * y + b * x + b * y",
        &["(a + b) * (x + y)"],
        &["a * (x + y) + b * (x + y)"],
    ),
    (
        "polynomials",
        "factor",
        "x^2 + x + 1/4",
        &["(x + 0.5)^2", "(2x + 1)^2/4"],
        &["(4x^2 + 4x + 1)/4"],
    ),
    (
        "powers",
        "simplify",
        "(x/y)^5 * x^-10",
        &["1/(x^5 * y^5)", "x^-5/y^5"],
        &["(x * y)^-5", "x^5/(x^10 * y^5)", "1/(x * y)^5", "abs(x)^-4/(x * y^5)"],
    ),
    (
        "powers",
        "powerOf",
        "sqrt(x) * x",
        &["x^1.5", "x^(3/2)"],
        &["x^(6/4)", "sqrt(x^3)", "x^(1 + 1/2)", "2 * x^1.5/2"],
    ),
    ("powers", "calculate", "2^-2", &["1/4", "0.25"], &["2/8", "1/2^2", "sqrt(2)^2/8", "x/(4x)"]),
    ("fractions", "add", "1/4 + 1/4", &["1/2"], &["0.5", "2/4", "1/2 * 1", "-1/-2", "1 - 1/2"]),
    ("fractions", "add", "1/2 - 3/2", &["-1"], &["-1/1", "-2/2", "-(2/2)"]),
    (
        "derivatives",
        "differentiate",
        "d(x, e^(4x))",
        &["4e^(4x)", "4 * exp(4x)"],
        &["e^(4x) * d(x, 4x)", "d(x, (e^x)^4)"],
    ),
    ("derivatives", "differentiate", "d(x, x^x)", &["x^x * (ln(x) + 1)"], &["d(x, e^(x * ln(x)))"]),
    ("derivatives", "differentiate", "d(e, e^3)", &["3e^2"], &["d(e, e * e^2)"]),
    (
        "matrices",
        "gauss",
        "[[2, 1], [4, 2]]",
        &["[[1, 0.5], [0, 0]]"],
        &["[[2, 1], [4 - 2 * 2, 2 - 2]]"],
    ),
    (
        "logic",
        "dnf",
        "p -> q",
        &["q || ~p", "~p || p && q"],
        &["~(p && ~q)", "(~p || q) && true", "~p || q || false"],
    ),
    (
        "exponents",
        "exponentialEquation",
        "2^x = 8",
        &["x = 3"],
        &["x = ln(8)/ln(2)", "x = log(2, 8)", "x * ln(2) = ln(8)"],
    ),
    ("logic", "cnf", "p -> q", &["q || ~p"], &["~p || p && q", "~~(~p || q)"]),
];

#[test]
fn an_answer_is_ready_and_any_other_right_step_has_hints_that_lead_to_one() {
    let mut faults = Vec::new();
    for &(module, exercise, problem, answers, others) in CASES {
        let mut call = Call::file(&format!("std/{module}"));
        for step in answers.iter().chain(others) {
            let reply = call.ask(json!({"service": "diagnose", "exercise": exercise, "term": problem, "submitted": step}));
            let rest = call.ask(
                json!({"service": "derivation", "exercise": exercise, "state": reply["state"]}),
            );
            let is_accepted =
                ["Expected", "Detour", "Correct"].iter().any(|&each| reply["diagnosis"] == each);
            let hint = call
                .ask(json!({"service": "onefirst", "exercise": exercise, "state": reply["state"]}));
            let is_explained = reply["unmet"][0]["text"].is_string()
                && (hint["step"]["text"].is_string() || hint["tidied"]["term"].is_string());
            let is_fit = if answers.contains(step) { reply["ready"] == true } else { is_explained };
            if !is_accepted || !is_fit || rest["ready"] != true {
                faults.push(format!(
                    "{problem} to {step}: {} {}, then {} {}",
                    reply["diagnosis"], reply["ready"], rest["term"], rest["error"]
                ));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
