use strat_notation::{Notation, Notations, print};

use super::*;
use crate::testing::{meter, signature, term};

const SYMBOLS: &str = "symbol pi, e, sqrt(x), root(x, n), abs(x), exp(x), ln(x), log(b, x), f(x)
    symbol sin(x), cos(x), tan(x), cot(x), sec(x), arcsin(x), arccos(x), arctan(x)
    symbol sinh(x), cosh(x), tanh(x), arsinh(x), artanh(x)";

type Question = fn(&mut Judge, [Term; 2]) -> Run<Decision>;
const VALUE: Question = |judge, pair| judge.same_value(pair);
const SOLUTIONS: Question = |judge, pair| judge.same_solutions(pair);
const WITHIN: Question = |judge, pair| judge.solutions_within(pair);

/// `same`, `unknown`, or `differ` with the witness.
fn decide(question: Question, domain: &str, pair: [&str; 2]) -> String {
    let signature = signature(SYMBOLS);
    let (mut terms, mut meter) = (Terms::new(&signature), meter());
    let pair = pair.map(|text| term(&mut terms, text));
    let domain = match domain {
        "" => Domain::Conventional,
        "real" => Domain::Real,
        "positive" => Domain::Positive,
        condition => Domain::Where(term(&mut terms, condition)),
    };
    let mut judge = Judge { terms: &mut terms, meter: &mut meter, domain };
    let decision = question(&mut judge, pair).unwrap();
    let text = |term| print(&terms, &Notations::plain(), term, Notation::Text).unwrap();
    match decision {
        Decision::Holds => "same".into(),
        Decision::Undecided => "unknown".into(),
        Decision::Fails(None) => "differ".into(),
        Decision::Fails(Some(Witness { at, values })) => {
            let at: Vec<_> = at
                .iter()
                .map(|&(name, value)| format!(" {} = {}", text(name), text(value)))
                .collect();
            let [before, after] = values.map(|value| value.map_or("none".into(), text));
            format!("differ{}: {before}, {after}", at.concat())
        }
    }
}

/// Each line is `ANSWER; TERM; TERM`, and is asked both ways round.
fn check(question: Question, domain: &str, table: &str) {
    let mut faults = Vec::new();
    for line in table.lines() {
        let [wanted, left, right] = line.split(';').map(str::trim).collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let answers = [[left, right], [right, left]].map(|pair| decide(question, domain, pair));
        if !answers.iter().all(|answer| answer.starts_with(wanted)) {
            faults.push(format!("{}: {answers:?}", line.trim()));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn numbers_differ_however_little() {
    check(
        VALUE,
        "real",
        "differ; 1/3; 0.333333333333
        differ; pi; 3.14159265358979323846264338327950288419716939937510582097494459230781640628
        differ; 10^3000 + sqrt(2); 10^3000 + sqrt(3)
        differ; x + e^(-5000); x
        differ; sin(10^-30); 10^-30
        differ; e^(pi * sqrt(163)); 262537412640768744
        differ; tanh(200); 1
        differ; sqrt(10^40 + 1); 10^20
        same; sqrt(5 + 2 * sqrt(6)); sqrt(2) + sqrt(3)
        same; root(2 + sqrt(5), 3) + root(2 - sqrt(5), 3); 1
        same; 4 * arctan(1/5) - arctan(1/239); pi/4
        same; log(2, 8); 3
        same; cos(pi/5); (1 + sqrt(5))/4
        same; (-8)^(1/3); -2
        differ; 1; 1/0
        differ; 1; tan(pi/2)
        differ; x; x + 0/(sqrt(2)^2 - 2)
        unknown; 1/0; 2/0
        unknown; 9^9^9^9; 9^9^9^8",
    );
}

#[test]
fn values_are_compared_in_every_piece() {
    check(
        VALUE,
        "real",
        "differ; abs(x + 1000004); x + 1000004
        differ; abs((x - 5) * (x - 5.000001)); (x - 5) * (x - 5.000001)
        differ; abs(x^2 + y^2 - 0.000001); x^2 + y^2 - 0.000001
        differ; abs((x - 900)^2 + (y + 700)^2 - 1); (x - 900)^2 + (y + 700)^2 - 1
        differ; abs(ln(x) - 40); 40 - ln(x)
        differ; abs(e^x - 1000x - 10^9); 1000x + 10^9 - e^x
        differ; abs(sin(x) + 0.9999); sin(x) + 0.9999
        differ; arcsin(sin(x)); x
        differ; arctan(x) + arctan(1/x); pi/2
        differ; arctan(tan(x/1000)); x/1000
        differ; ln(x); ln(-x)
        differ; sqrt(x); sqrt(-x)
        differ; sqrt(x^2); x
        differ; (x - a)^5999; (x - a)^6000
        same; sqrt(x * y); sqrt(x) * sqrt(y)
        same; sqrt(16x - 16000064); 4 * sqrt(x - 1000004)
        same; ln(x^2); 2 * ln(x)
        same; ln(x^2); 2 * ln(abs(x))
        same; sqrt(1 - cos(x)^2); abs(sin(x))
        same; abs(x * y * z); abs(x) * abs(y) * abs(z)
        same; arcsin(x) + arccos(x); pi/2
        same; cosh(x)^2 - sinh(x)^2; 1
        same; arsinh(sinh(x)); x
        same; tanh(artanh(x)); x
        same; sec(x)^2; 1 + tan(x)^2
        same; cot(2x); (cot(x) - tan(x))/2
        same; log(a, x * y); log(a, x) + log(a, y)
        same; (x^2 - 1)/(x - 1); x + 1
        same; x^ln(y); y^ln(x)
        same; 2^(x + 3); 8 * 2^x
        same; (x + 1)^400 * (x - 1)^400; (x^2 - 1)^400",
    );
}

#[test]
fn powers_of_negative_numbers_are_compared_at_whole_numbers() {
    check(
        VALUE,
        "real",
        "same; (-1)^(2n); 1
        same; (-1)^n; cos(pi * n)
        same; (-2)^(n + 1); -2 * (-2)^n
        differ; (-1)^n; 1
        differ; (-1)^n; (-1)^(n + 1)
        differ; (-1)^n * sin(pi * x); 0",
    );
}

#[test]
fn an_unknown_symbol_can_only_show_terms_the_same() {
    check(
        VALUE,
        "real",
        "same; f(x + x) + f(2x); 2 * f(2x)\nunknown; f(x); f(y)\nunknown; f(x) + 1; f(x)",
    );
    check(SOLUTIONS, "", "same; 2 * f(x) = 4; f(x) = 2\nunknown; f(x) = 2; f(x) = 3");
    check(VALUE, "", "differ; [1, 2]; [1]\ndiffer; [1]; 1\ndiffer; x = 1; x\nsame; [x + x]; [2x]");
}

#[test]
fn the_domain_says_where_to_look() {
    check(
        VALUE,
        "",
        "same; sqrt(x^2); x\ndiffer; abs(x); x\nsame; sqrt(-4x); 2 * sqrt(-x)\ndiffer; sqrt(-x^3); x * sqrt(-x)",
    );
    check(VALUE, "x > 1 && n != 0", "same; abs(x - 1); x - 1\ndiffer; abs(x - 2); x - 2");
    check(VALUE, "n = 2", "same; x^2 * n; 2x^2\ndiffer; n * x; 3x");
    check(
        SOLUTIONS,
        "positive",
        "same; x^x > 0; true\nsame; x^2 = 4; x = 2\nsame; x/y < 1; x < y\ndiffer; x^2 = 4; x = 3",
    );
    check(
        SOLUTIONS,
        "0 <= x && x < 2 * pi",
        "same; sin(x) = 1/2; x = pi/6 || x = 5 * pi/6
        differ; sin(x) = 1/2; x = pi/6
        same; sin(x) = cos(x); x = pi/4 || x = 5 * pi/4",
    );
}

#[test]
fn solutions_in_one_variable_are_found_wherever_they_are() {
    check(SOLUTIONS, "", "same; x^5 - x - 1 = 0; (x^5 - x - 1) * (x^2 + 1) = 0
        same; x^5 - x - 1 < 0; x^7 + x^5 - x^3 - x^2 - x - 1 < 0
        differ; x^5 - x - 1 = 0; x = 1.1673039782614187
        same; x^40 - 3x^20 + 2 = 0; abs(x) = 1 || x^20 = 2
        same; x^3 - 3x + 1 = 0; x = 2 * cos(2 * pi/9) || x = 2 * cos(4 * pi/9) || x = 2 * cos(8 * pi/9)
        same; x^3 - pi * x^2 + x - pi = 0; x = pi
        same; x^3 - 3 * sqrt(2) * x^2 + 6x - 2 * sqrt(2) = 0; x = sqrt(2)
        differ; (x^2 - 4)/(x - 2) = 0; x^2 = 4
        differ; x/x = 1; true
        unknown; sin(x) = 0; x = k * pi
        unknown; x^x > 0; x > 0
        unknown; (-1)^n > 0; true
        differ; x * (7x + 2) >= 0; true
        same; -x^3 - 9x^2 + 1 < 0; -64x^9 - 576x^8 + 96x^6 + 288x^5 - 37x^3 - 45x^2 + 5 < 0
        same; sqrt(x^2) = x; x >= 0
        same; sqrt(x + 5) + sqrt(x) = 5; x = 4
        same; x * sqrt(4x) + 2x * sqrt(x) = 3 * sqrt(4x) + 6 * sqrt(x); x = 0 || x = 3
        same; abs(x - 1) + abs(x + 1) = 2; -1 <= x && x <= 1
        same; 4^x - 3 * 2^x + 2 = 0; x = 0 || x = 1
        same; 2^(x + 1) = 3^x; x = ln(2)/(ln(3) - ln(2))
        same; e^x = x + 1; x = 0
        differ; 2^x = x^2; x = 2 || x = 4
        same; x * e^x = e; x = 1
        same; ln(x) + ln(x - 3) = ln(10); x = 5
        differ; ln(x) + ln(x - 3) = ln(10); ln(x * (x - 3)) = ln(10)
        same; log(2, x) + log(4, x) = 3; x = 4
        same; log(x, 8) = 3; x = 2
        same; ln(x) < 1; 0 < x && x < e
        differ; ln(x) = x/10^9; x < 2 && ln(x) = x/10^9
        same; x^pi = 2; x = 2^(1/pi)
        same; sin(2x) = 0; sin(x) = 0 || cos(x) = 0
        same; tan(x) = 1; sin(x) = cos(x)
        same; cos(2x) = cos(x); cos(x) = 1 || cos(x) = -1/2
        differ; sin(x) = 0; x = 0
        differ; sin(x) = 0 && x > 10^6; false
        same; x + sin(x) = 1; 2 * sin(x) = 2 - 2x
        differ; x = cos(x); x = 0.739
        unknown; x = sin(x); x = 0");
}

#[test]
fn solutions_in_several_variables_are_compared_on_curves_and_points() {
    check(SOLUTIONS, "", "differ; x + y = 3 && x - y = 1; x = 7 && y = 9
        same; x + y = 3 && 2x + 2y = 6; y = 3 - x
        same; a + b + c + u + v = 5 && a = b && b = c && c = u && u = v; a = 1 && b = 1 && c = 1 && u = 1 && v = 1
        same; x > 0 && y > 0 && z > 0 && x + y + z < 1 && x < 1; x > 0 && y > 0 && z > 0 && 1 - x > y + z
        differ; x >= 0 && y >= 0 && x + y <= 0; false
        differ; x^2 + y^2 = 1/5; x^2 + y^2 = 1/2
        differ; (x - 1000)^2 + (y - sqrt(2))^2 = 0; false
        same; x^2 + y^2 = 0; x = 0 && y = 0
        same; x^2 + y^2 = 25 && x * y = 12; abs(x + y) = 7 && abs(x - y) = 1
        same; x^2 + y^2 + z^2 = x * y + y * z + z * x; x = y && y = z
        unknown; 1/x + 1/y = 2; y = x/(2x - 1)
        differ; x * y = 2x; x * y/x = 2
        differ; x * y = 1; x^2 * y = x
        same; a * x = b && a != 0; x = b/a
        same; y = sqrt(x); y^2 = x && y >= 0
        same; y = sin(x + 2 * pi); y = sin(x)
        same; y = sin(x + z); y = sin(x) * cos(z) + cos(x) * sin(z)
        same; y = e^x; x = ln(y)
        same; ln(x) + ln(y) = 0; x * y = 1 && x > 0
        same; y > e^x; 2y - 2 * e^x > 0
        differ; y = sin(x); x = arcsin(y)");
}

#[test]
fn candidates_may_be_added_and_not_lost() {
    assert_eq!(decide(WITHIN, "", ["sqrt(x + 2) = x", "x + 2 = x^2"]), "same");
    assert_eq!(
        decide(WITHIN, "", ["x + 2 = x^2", "sqrt(x + 2) = x"]),
        "differ x = -1: true, false"
    );
}

#[test]
fn a_witness_is_exact_and_short() {
    assert_eq!(
        decide(SOLUTIONS, "", ["x^2 = 2", "x = sqrt(2)"]),
        "differ x = -sqrt(2): true, false"
    );
    assert_eq!(
        decide(SOLUTIONS, "", ["x^2 = pi", "x = sqrt(pi)"]),
        "differ x = -sqrt(pi): true, false"
    );
    assert_eq!(decide(SOLUTIONS, "", ["2^x = 8", "false"]), "differ x = 3: true, false");
    assert_eq!(decide(VALUE, "x < -2 && x > -4", ["abs(x)", "x"]), "differ x = -3: 3, -3");
    assert_eq!(decide(VALUE, "", ["1/0", "1"]), "differ: none, 1");
    let truth_table: Question = |judge, pair| judge.same_truth_table(pair);
    assert_eq!(
        decide(truth_table, "", ["p -> q", "q -> p"]),
        "differ p = true q = false: false, true"
    );
}

#[test]
fn a_polynomial_splits_unless_it_is_irreducible() {
    let signature = signature(SYMBOLS);
    let (mut terms, mut meter) = (Terms::new(&signature), meter());
    let reducible = [
        "x^4 + 4",
        "x^3 - y^3",
        "x^2 + 2x + 1",
        "a * c + a * u + b * c + b * u",
        "x^5 + x + 1",
        "x^2/4 - 10^20",
    ];
    let irreducible = [
        "x^4 + 1",
        "x^2 - 2",
        "x^2 + x * y + y^2",
        "x^4 - 10x^2 + 1",
        "x * y - 1",
        "x^4 + y^4",
        "2x + 4",
    ];
    for text in reducible.into_iter().chain(irreducible) {
        let whole = term(&mut terms, text);
        let mut judge = Judge { terms: &mut terms, meter: &mut meter, domain: Domain::Real };
        let factors = judge.split_polynomial(whole).unwrap().unwrap();
        let factors = judge.terms.children(factors).to_vec();
        assert_eq!(factors.len() == 2, reducible.contains(&text), "{text}");
        let product = judge.terms.chain(Operator::Multiply, factors);
        assert!(matches!(judge.same_value([whole, product]), Ok(Decision::Holds)), "{text}");
    }
}

#[test]
fn a_part_is_void_if_its_own_parts_never_have_a_value_together() {
    let signature = signature(SYMBOLS);
    let (mut terms, mut meter) = (Terms::new(&signature), meter());
    for (text, expected) in
        [("(sqrt(x - 1) + sqrt(-x))/2", true), ("x = 6/0", true), ("x^2/2 + sqrt(-x)", false)]
    {
        let asked = term(&mut terms, text);
        let mut judge = Judge { terms: &mut terms, meter: &mut meter, domain: Domain::Real };
        assert_eq!(judge.has_void_part(asked), Ok(expected), "{text}");
    }
}
