//! The standard library, on generated terms and against judges of the tests' own.

use serde_json::{Value, json};
use strat_syntax::ast::{Expr, ExprKind};
use strat_syntax::{Operator, parse_term};

use crate::support::{Call, column, strat};

const EXERCISES: [(&str, &str); 34] = [
    ("logic", "dnf"),
    ("logic", "cnf"),
    ("fractions", "add"),
    ("powers", "simplify"),
    ("powers", "powerOf"),
    ("powers", "calculate"),
    ("polynomials", "expand"),
    ("polynomials", "factor"),
    ("equations", "linear"),
    ("equations", "inequality"),
    ("equations", "quadratic"),
    ("derivatives", "differentiate"),
    ("matrices", "gauss"),
    ("higher", "polynomialEquation"),
    ("higher", "polynomialInequality"),
    ("rationals", "simplifyFraction"),
    ("rationals", "rationalEquation"),
    ("exponents", "positiveExponents"),
    ("exponents", "exponentialEquation"),
    ("exponents", "logarithmicEquation"),
    ("radicals", "radicalEquation"),
    ("radicals", "simplifyRoot"),
    ("equations", "rearrange"),
    ("polynomials", "dividePolynomial"),
    ("integrals", "integrate"),
    ("absolute", "absoluteValue"),
    ("logarithms", "expandLogarithm"),
    ("logarithms", "condenseLogarithm"),
    ("systems", "substitution"),
    ("systems", "elimination"),
    ("proofs", "prove"),
    ("sets", "simplifySet"),
    ("lambda", "normalOrder"),
    ("lambda", "applicativeOrder"),
];

/// Generated terms, each with the terms of its derivation.
fn derivations(module: &str, exercise: &str) -> Vec<Vec<String>> {
    let mut call = Call::file(&format!("std/{module}"));
    let derive = |seed: usize| {
        let difficulty = ["easy", "medium", "difficult"][seed % 3];
        let generate = json!({"service": "generate", "exercise": exercise, "difficulty": difficulty, "seed": seed});
        let start = call.ask(generate.clone());
        assert_eq!(start, call.ask(generate));
        let reply = call
            .ask(json!({"service": "derivation", "exercise": exercise, "state": start["state"]}));
        assert_eq!(reply["outcome"], "finished", "{reply}");
        [start["term"].as_str().unwrap()]
            .into_iter()
            .chain(column(&reply["steps"], "term"))
            .map(Into::into)
            .collect()
    };
    (0..45).map(derive).collect()
}

#[test]
fn it_passes_its_checks_and_its_tests() {
    let ran = strat(&["test", "std", "examples", "--format", "json"]);
    assert_eq!((ran.status, ran.codes()), (0, Vec::new()), "{}", ran.out);
    assert!(
        EXERCISES.iter().all(|(_, name)| ran.err.contains(&format!("{name}: passed"))),
        "{}",
        ran.err
    );
}

#[test]
fn steps_read_as_a_person_writes_them() {
    for (module, exercise) in EXERCISES {
        for term in derivations(module, exercise).iter().flat_map(|terms| &terms[1..]) {
            let padded = format!(" {} ", term.replace('(', "( ").replace(')', " )"));
            assert!(
                [" 1 * ", " -1 * ", " + -", " - -", "^1 ", " 0 * "]
                    .iter()
                    .all(|ugly| !padded.replace("/ 1", "/").contains(ugly)),
                "{exercise}: {term}"
            );
        }
    }
}

#[test]
fn hints_and_diagnoses_speak_the_language_asked_for() {
    let mut call = Call::file("std/equations");
    for (language, hint, mistake) in [
        (Value::Null, "Bring 2 to", "changes its sign"),
        (json!("nl-BE"), "Breng 2 naar", "verandert van teken"),
    ] {
        let mut ask = |service| {
            call.ask(json!({"service": service, "exercise": "linear", "term": "x + 2 = 9", "submitted": "x = 11", "language": language}))
        };
        assert!(ask("onefirst")["step"]["text"].as_str().unwrap().contains(hint));
        assert!(ask("diagnose")["text"].as_str().unwrap().contains(mistake));
    }
}

#[test]
fn a_state_stays_small_however_long_a_student_goes_on() {
    for (module, exercise) in EXERCISES {
        let mut call = Call::file(&format!("std/{module}"));
        let mut dice = fastrand::Rng::with_seed(1);
        for seed in 0..6 {
            let mut state = call.ask(json!({"service": "generate", "exercise": exercise, "difficulty": "difficult", "seed": seed}))["state"].take();
            for _ in 0..100 {
                let steps =
                    call.ask(json!({"service": "allfirsts", "exercise": exercise, "state": state}))
                        ["steps"]
                        .take();
                let Some(step) = dice.choice(steps.as_array().unwrap()) else { break };
                state = step["state"].clone();
                assert!(state.as_str().unwrap().len() < 2000, "{step}");
            }
        }
    }
}

fn truth(formula: &Expr, row: u32) -> bool {
    match &formula.kind {
        ExprKind::Bool(truth) => *truth,
        ExprKind::Name(name) => row >> (name.as_bytes()[0] - b'p') & 1 == 1,
        ExprKind::Group(inner) => truth(inner, row),
        ExprKind::Prefix(Operator::Not, inner) => !truth(inner, row),
        ExprKind::Infix(operator, parts) => {
            match (operator, parts.each_ref().map(|part| truth(part, row))) {
                (Operator::And, [left, right]) => left && right,
                (Operator::Or, [left, right]) => left || right,
                (Operator::Implies, [left, right]) => !left || right,
                (_, [left, right]) => left == right,
            }
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn normal_forms_keep_the_truth_table() {
    for (exercise, outer, inner) in [("dnf", " || ", " && "), ("cnf", " && ", " || ")] {
        for terms in derivations("logic", exercise) {
            let table = |term: &String| {
                (0..16).map(|row| truth(&parse_term(term).unwrap(), row)).collect::<Vec<_>>()
            };
            assert!(terms.iter().all(|term| table(term) == table(&terms[0])), "{terms:?}");
            let answer = terms.last().unwrap();
            let groups = answer.split(outer).map(|group| {
                group.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(group)
            });
            let mut literals = groups.flat_map(|group| group.split(inner));
            assert!(
                ["true", "false"].contains(&answer.as_str())
                    || literals
                        .all(|literal| literal.strip_prefix('~').unwrap_or(literal).len() == 1),
                "{answer}"
            );
        }
    }
}

fn matrix(term: &str) -> Vec<Vec<f64>> {
    let number = |text: &str| {
        text.split(" / ")
            .map(|part| part.parse::<f64>().unwrap())
            .reduce(|above, below| above / below)
            .unwrap()
    };
    term.trim_matches(['[', ']'])
        .split("], [")
        .map(|row| row.split(", ").map(number).collect())
        .collect()
}

/// Gauss-Jordan with partial pivoting, in floating point.
fn eliminated(mut rows: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    let mut done = 0;
    for column in 0..rows[0].len() {
        let best = (done..rows.len())
            .max_by(|&one, &other| rows[one][column].abs().total_cmp(&rows[other][column].abs()));
        let Some(best) = best.filter(|&best| rows[best][column].abs() > 1e-9) else { continue };
        rows.swap(done, best);
        let pivot: Vec<_> = rows[done].iter().map(|entry| entry / rows[done][column]).collect();
        for row in &mut rows {
            let factor = row[column];
            row.iter_mut().zip(&pivot).for_each(|(entry, part)| *entry -= factor * part);
        }
        rows[done] = pivot;
        done += 1;
    }
    rows
}

#[test]
fn gauss_agrees_with_another_elimination_and_changes_one_row_a_step() {
    for terms in derivations("matrices", "gauss") {
        let matrices: Vec<_> = terms.iter().map(|term| matrix(term)).collect();
        let (expected, answer) =
            (eliminated(matrices[0].clone()).concat(), matrices.last().unwrap().concat());
        assert!(
            expected.iter().zip(answer).all(|(wanted, got)| (wanted - got).abs() < 1e-6),
            "{terms:?}"
        );
        for pair in matrices.windows(2) {
            let changed: Vec<_> =
                pair[0].iter().zip(&pair[1]).filter(|(before, after)| before != after).collect();
            assert!(
                matches!(changed[..], [_])
                    || matches!(changed[..], [one, other] if one == (other.1, other.0)),
                "{terms:?}"
            );
        }
    }
}

#[test]
fn the_manual_works_each_exercise() {
    let manual = crate::support::read("docs/library.md");
    for (module, exercise) in EXERCISES {
        assert!(manual.contains(&format!("$ strat run std/{module} {exercise} ")), "{exercise}");
    }
}

#[test]
fn what_is_outside_an_exercise_is_not_suitable() {
    for (module, exercise, term) in [
        ("equations", "linear", "a * x = 3"),
        ("equations", "quadratic", "x^2 = a"),
        ("higher", "polynomialEquation", "x^3 + x + 1 = 0"),
        ("higher", "polynomialEquation", "x^3 < 8"),
        ("higher", "polynomialInequality", "x^3 + x > 1"),
        ("rationals", "simplifyFraction", "1 / (x - x)"),
        ("equations", "rearrange", "solveFor(x, y = x^2 + x)"),
        ("polynomials", "dividePolynomial", "(x^2 + y) / (x + y)"),
        ("radicals", "simplifyRoot", "sqrt(x + 1)"),
        ("absolute", "absoluteValue", "|x^2 - 1| = 3"),
        ("logarithms", "condenseLogarithm", "ln(x) + log(2, x)"),
        ("integrals", "integrate", "∫ e^(x^2) dx"),
        ("rationals", "rationalEquation", "x / x = 1"),
        ("exponents", "positiveExponents", "a^n"),
        ("exponents", "exponentialEquation", "2^x = x + 3"),
        ("exponents", "logarithmicEquation", "log(2, x) = x - 1"),
        ("radicals", "radicalEquation", "sqrt(x^2) = x"),
        ("systems", "substitution", "x * y = 1; x = 2"),
        ("proofs", "prove", "p ≡ q"),
        ("sets", "simplifySet", "A + 1"),
        ("lambda", "normalOrder", "(λx.xx) a"),
        ("lambda", "applicativeOrder", "(λx.y) ((λx.x x) (λx.x x))"),
    ] {
        let mut call = Call::file(&format!("std/{module}"));
        let reply = call.ask(json!({"service": "derivation", "exercise": exercise, "term": term}));
        assert!(
            reply["suitable"] == false || reply["error"]["code"] == "limit" && module == "lambda",
            "{term}: {reply}"
        );
    }
}

#[test]
fn a_problem_is_read_as_a_textbook_prints_it() {
    for (module, exercise, term, answer) in [
        ("polynomials", "expand", "5[x - 2(x + 1)]", "-5 * x - 10"),
        ("equations", "linear", "3 - [2 - x] = 9", "x = 8"),
        ("equations", "linear", "2*age = 10", "age = 5"),
        ("rationals", "simplifyFraction", "(6ab) / (9a)", "2 * b / 3"),
        ("polynomials", "expand", "theta * (xy + 1) - theta", "theta * x * y"),
        ("exponents", "logarithmicEquation", "log(x) = lg 2", "x = 2"),
    ] {
        let mut call = Call::file(&format!("std/{module}"));
        let reply = call.ask(json!({"service": "derivation", "exercise": exercise, "term": term}));
        assert!(reply["suitable"] == true && reply["term"] == answer, "{term}: {reply}");
    }
}

#[test]
fn sets_and_integrals_are_printed_as_in_a_textbook() {
    for (module, exercise, term, printed) in [
        ("sets", "simplifySet", "A ∪ B ∩ C ∩ Dᶜ", "A ∪ (B ∩ C ∩ Dᶜ)"),
        ("sets", "simplifySet", "A u (B n C')", "A ∪ (B ∩ Cᶜ)"),
        ("sets", "simplifySet", "A - n", "A ∖ n"),
        ("sets", "simplifySet", "A ∩ B ∖ C", "(A ∩ B) ∖ C"),
        ("integrals", "integrate", "∫ x^2 d x", "∫ x^2 dx"),
        ("integrals", "integrate", "int(x, sin(x))", "∫ x d sin(x)"),
    ] {
        let mut call = Call::file(&format!("std/{module}"));
        let reply = call.ask(json!({"service": "ready", "exercise": exercise, "term": term}));
        assert_eq!(reply["term"], printed);
    }
}
