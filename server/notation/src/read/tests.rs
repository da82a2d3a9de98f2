//! Each row is a text, and how it is read or what the refusal says.

use strat_syntax::ast::Letters;
use strat_syntax::ast::{FormPart, Item};
use strat_syntax::{Document, MAX_NESTING, parse_term};
use strat_term::{Terms, build};

use crate::testing::{signature, term};
use crate::{
    Context, Declared, Input, Language, Notation, Notations, Piece, Vocabulary, Writing, print,
};

const ALGEBRA: &str = "symbol pi, e, sqrt(x), root(x, n), abs(x), sin(x), cos(x), arcsin(x), ln(x), log(b, x), d(x, f), f(x)";

fn notations(source: &str) -> Vec<Declared> {
    let declared = |item: &Item| {
        let Item::Notation(notation) = item else { return None };
        let piece = |part: &FormPart| match part {
            FormPart::Sign(sign) => Piece::Sign(sign.value.clone()),
            FormPart::Parameter(name) => {
                Piece::Slot(notation.parameters.iter().position(|it| it.text == name.text).unwrap())
            }
        };
        Some(Declared {
            symbol: notation.name.text.clone(),
            forms: notation
                .forms
                .iter()
                .map(|form| form.parts.iter().map(piece).collect())
                .collect(),
            latex: notation.latex.as_ref().map(|form| form.parts.iter().map(piece).collect()),
            level: None,
            grouping: notation.groups.unwrap_or(strat_syntax::Grouping::Left),
            keeps_brackets: notation.keeps_brackets,
        })
    };
    Document::new(source).declarations().iter().filter_map(|each| declared(&each.item)).collect()
}

/// `text` as a step after `current`. The tags are `latex`, and `exact` or a language.
fn step(source: &str, tags: &str, current: &str, text: &str) -> String {
    let signature = signature(source);
    let vocabulary = Vocabulary::new(signature.symbols.clone(), notations(source));
    assert_eq!(vocabulary.clashes, []);
    let mut terms = Terms::new(&signature);
    let current = term(&mut terms, current);
    let writing = Writing {
        is_latex: tags.contains("latex"),
        language: &Language::new(tags.trim_start_matches("latex").trim(), &[]),
        letters: if tags.contains("exact") { Letters::Exact } else { Letters::Usual },
    };
    let context = Context::of(&terms, current, current);
    match (Input { text, table: &vocabulary.notations, writing }).step(&mut terms, &context).meant {
        Ok(read) => print(&terms, &Notations::plain(), read, Notation::Text).unwrap(),
        Err(refusal) => format!("! {}", refusal.fault.message),
    }
}

/// A refusal starts with `!`, and need only be a part of the message.
#[track_caller]
fn assert_rows(source: &str, tags: &str, current: &str, rows: &[(&str, &str)]) {
    let wrong = rows.iter().filter_map(|&(text, expected)| {
        let found = step(source, tags, current, text);
        let is_right = expected
            .strip_prefix("! ")
            .map_or(found == expected, |part| found.starts_with('!') && found.contains(part));
        (!is_right).then(|| format!("{text}\n  gives {found}\n  not   {expected}\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn numbers() {
    assert_rows(
        ALGEBRA,
        "",
        "x",
        &[
            ("-2 1/2 + 1 2/12", "-(5 / 2) + 14 / 12"),
            ("2½x + .5", "5 / 2 * x + 0.5"),
            ("1/2 ÷ 3/4 * 2", "1 / 2 / (3 / 4) * 2"),
            ("6 : 2 : ３", "6 / 2 / 3"),
            ("1 7/6", "! `(1 + 7/6)` or `(1 * 7/6)`"),
            ("2 1/2x", "! two ways"),
            ("x^2 1/2", "! `2 1` is two numbers"),
            ("2,5", "! `2.5`"),
            ("2e3", "! `2 * 10^3`"),
        ],
    );
    assert_rows(
        ALGEBRA,
        "nl",
        "[x]",
        &[("sqrt(2,5) + root(2,5) + [1,2, (3,4)]", "sqrt(2.5) + root(2, 5) + [1, 2, 3.4]")],
    );
    assert_rows(
        ALGEBRA,
        "latex",
        "x",
        &[
            (r"3{,}25-1\frac16", "3.25 - 7 / 6"),
            ("1{,}000", "! `1000` or `1.000`"),
            (r"2\frac{x}3", "2 * (x / 3)"),
        ],
    );
}

#[test]
fn products() {
    assert_rows(
        ALGEBRA,
        "",
        "x + y",
        &[
            ("x^2y + 2^7 (x + 2) + x y", "x^2 * y + 2^7 * (x + 2) + x * y"),
            ("2xy^2 + X(x + 1) + πx²", "2 * x * y^2 + x * (x + 1) + pi * x^2"),
            ("1/2 x + 1/2 sin(x)", "1 / 2 * x + 1 / 2 * sin(x)"),
            ("e^x(x + 1) + e^(2x)x + xⁿ⁺¹", "e^x * (x + 1) + e^(2 * x) * x + x^(n + 1)"),
            ("2[x - (y + 1)]", "2 * (x - (y + 1))"),
            ("xz + x2", "xz + x2"),
            ("1/2x", "! `(1/2)x` or `1/(2x)`"),
            ("1/xy", "! `(1/x)y` or `1/(xy)`"),
            ("x/2 y", "! two ways"),
            ("6 ÷ 2(1 + 2)", "! two ways"),
            ("e^2x", "! `(e^2)x` or `e^(2x)`"),
            ("2^3x", "! two ways"),
            ("e^-2x", "! two ways"),
            ("2^xy", "! two ways"),
            ("(x + 1)2", "! `(x + 1) * 2` or `(x + 1)^2`"),
            ("g(x)", "! no function `g`"),
            ("tan x", "! no function `tan`"),
            ("the same", "! the word `the`"),
        ],
    );
    assert_rows(
        ALGEBRA,
        "",
        "ab + a + b",
        &[("abb", "! two ways"), ("2ba", "2 * b * a"), ("bâ", "b^a")],
    );
}

#[test]
fn functions() {
    assert_rows(
        ALGEBRA,
        "",
        "x + y",
        &[
            ("sin 2x cos x", "sin(2 * x) * cos(x)"),
            ("sin2xcosx + ln ln x", "sin(2 * x) * cos(x) + ln(ln(x))"),
            ("sin^2 x + cos²x + sin^2(x)", "sin(x)^2 + cos(x)^2 + sin(x)^2"),
            ("sin x / cos x + sin x^2", "sin(x) / cos(x) + sin(x^2)"),
            (
                "ln|x|/2 + 2|x||y| + ||x| - 1|",
                "ln(abs(x)) / 2 + 2 * abs(x) * abs(y) + abs(abs(x) - 1)",
            ),
            (
                "x√x + ∛8 + √2√3 + √2/2",
                "x * sqrt(x) + root(8, 3) + sqrt(2) * sqrt(3) + sqrt(2) / 2",
            ),
            ("log_2 x + log₃(9)", "log(2, x) + log(3, 9)"),
            ("d/dx (x + 1)^2", "d(x, (x + 1)^2)"),
            ("√2x", "! `√(2)x` or `√(2x)`"),
            ("√x^2", "! two ways"),
            ("sin x/2", "! `sin(x)/2` or `sin(x/2)`"),
            ("cos x e^x", "! two ways"),
            ("sin x (x + 1)", "! two ways"),
            ("sin^-1 x", "! `arcsin(x)` or `sin(x)^(-1)`"),
            ("f^2(x)", "! `f(f(x))`"),
            ("|2|x| - 1|", "! two ways"),
            ("log(x)", "! no base"),
            ("lg x + lg(2)", "log(10, x) + log(10, 2)"),
            ("sin", "! write `sin(…)`"),
        ],
    );
    assert_rows("", "", "x", &[("|x|", "! no function `abs`")]);
}

#[test]
fn statements() {
    assert_rows(
        ALGEBRA,
        "",
        "x^2 = a",
        &[
            ("x = 3, x = -3", "x = 3 || x = -3"),
            ("x = 1; a = 2", "x = 1 && a = 2"),
            ("x = a, x = -a", "x = a || x = -a"),
            ("x = (1 ± √2)/2", "x = (1 + sqrt(2)) / 2 || x = (1 - sqrt(2)) / 2"),
            ("x = +-3 AND a = 1 +- 2", "(x = 3 || x = -3) && (a = 1 + 2 || a = 1 - 2)"),
            ("x+-3 = 0", "x + -3 = 0"),
            ("0 < x <= a < 3", "0 < x && x <= a && a < 3"),
            ("x = 3 or -3", "! `x = 3 or x = -3`"),
            ("x > 1, x < 3", "! `x > 1 and x < 3` or `x > 1 or x < 3`"),
            ("x != ±3", "! `x != +3 and x != -3`"),
            ("x = 1, a = 2, x = 3, a = 4", "! two ways"),
            ("x = ±1 ± 2", "! more than one choice"),
            ("±3", "! belongs in an equation"),
            ("1 < x > 0", "! compares more than two"),
            ("x = 6/2 = 3", "! compares more than two"),
        ],
    );
    assert_rows(ALGEBRA, "", "y = x && x + y = 2", &[("y = x, y = 2 - x", "y = x && y = 2 - x")]);
    assert_rows(
        "",
        "",
        "p -> q",
        &[
            ("!p | q & T", "~p || q && true"),
            ("NOT P v (q ^ F) => ⊥", "~p || q && false -> false"),
            ("p q", "! no sign between"),
        ],
    );
}

#[test]
fn latex() {
    assert_rows(
        ALGEBRA,
        "latex",
        "x + y",
        &[
            (r"xy^23+\frac52", "x * y^2 * 3 + 5 / 2"),
            (r"\left|x\right|\lvert y\rvert+|\sin|x||", "abs(x) * abs(y) + abs(sin(abs(x)))"),
            (r"\frac{d}{dx}3x^2-\log_2x", "d(x, 3 * x^2) - log(2, x)"),
            (r"\sin\frac{\pi}{2}x\cos{y}", "sin(pi / 2 * x) * cos(y)"),
            (r"\begin{pmatrix}1&2\\3&4\\\end{pmatrix}", "[[1, 2], [3, 4]]"),
            (r"\frac{dy}{dx}", "! write `d(…, …)`"),
            (r"\frac{1}{}", "! missing after"),
            (r"\left(x", r"! `\left(` is not finished"),
            (r"x\foo", r"! `\foo` has no meaning"),
        ],
    );
    assert_rows(
        ALGEBRA,
        "",
        "ab + x_1",
        &[
            (r"\frac{ab}2+sinx_1+ab^-1", "ab / 2 + sin(x_1) + ab^-1"),
            (r"\sqrt2+ab^10", "! `ab^{10}`"),
        ],
    );
}

#[test]
fn declared_notations() {
    let lambda = "symbol lam(x, b), app(f, a)
notation lam(x, b): \"λ\" x \".\" b | \"\\\" x \"->\" b
notation app(f, a): f a";
    assert_rows(
        lambda,
        "",
        "app(f, app(x, y))",
        &[
            ("(λx.λy.f x y) (f x)", "app(lam(x, lam(y, app(app(f, x), y))), app(f, x))"),
            (r"f \x -> xy", "app(f, lam(x, app(x, y)))"),
            ("app(f, 1 / 2 3)", "app(f, 1 / app(2, 3))"),
        ],
    );
    assert_rows(lambda, "latex", "app(f, x)", &[(r"\lambda x.\,fx", "lam(x, app(f, x))")]);
    let sets = "symbol union(a, b), compl(a), pair(a, b), range(a, b), size(a), times(a, b)
notation union(a, b): a \"∪\" b | a \"u\" b
  groups: none
notation compl(a): a \"ᶜ\" | a \"'\"
notation pair(a, b): \"(\" a \",\" b \")\"
notation range(a, b): \"[\" a \",\" b \")\"
notation size(a): \"|\" a \"|\"
notation times(a, b): a \"×\" b";
    assert_rows(
        sets,
        "nl",
        "[A, u]",
        &[
            ("||A'| u uᶜ|", "size(union(size(compl(A)), compl(u)))"),
            ("(1, 2) × [[3, 4), (A)]", "times(pair(1, 2), [range(3, 4), A])"),
            ("A ∪ A ∪ A", "! `(A ∪ A) ∪ A` of `A ∪ (A ∪ A)`"),
        ],
    );
    assert_rows(
        sets,
        "latex",
        "A",
        &[(r"\left|A^c\cup A'\right|", "size(union(compl(A), compl(A)))")],
    );
}

#[test]
fn a_fraction_before_a_unit_has_two_readings() {
    let units = "symbol qty(n, u), km\nnotation qty(n, u): n u";
    assert_rows(
        units,
        "en",
        "qty(1, km)",
        &[("1/2 km", "! `(1/2) km` or `1/(2 km)`"), ("(1/2) km", "qty(1 / 2, km)")],
    );
}

#[test]
fn declared_signs_beside_the_usual_ones() {
    let calculus = r#"symbol fac(n), pair(a, b), int(f, x), lim(x, a, f), lam(x, b)
notation fac(n): n "!"
notation pair(a, b): "(" a "," b ")"
notation int(f, x): "∫" f "d" x
notation lam(x, b): "λ" x "." b | "\" x "." b
notation lim(x, a, f): "lim" x "→" a ":" f
  latex: "\lim_{" x "\to" a "}" f"#;
    assert_rows(
        calculus,
        "nl",
        "x",
        &[
            ("∫ x! dx", "int(fac(x), x)"),
            (r"\lambda x.x", "lam(x, x)"),
            (r"\lim_{x\to0}x^2", "lim(x, 0, x^2)"),
            ("5!=120", "! `5! = …` of `5 != …`"),
            ("(1,5) * 2", "! `1.5` of `1, 5`"),
        ],
    );
}

const INTEGRALS: &str = "symbol pi, cos(x), int(f, x)\nnotation int(f, x): \"∫\" f \"d\" x";

/// `text` as a problem, and between backticks.
fn as_a_term(source: &str, text: &str) -> [String; 2] {
    let signature = signature(source);
    let vocabulary = Vocabulary::new(signature.symbols.clone(), notations(source));
    let mut terms = Terms::new(&signature);
    let input = Input { text, table: &vocabulary.notations, writing: Writing::default() };
    let backticked = vocabulary.read(text, &|_| false).and_then(|tree| build(&mut terms, &tree));
    [input.term(&mut terms), backticked].map(|read| match read {
        Ok(term) => print(&terms, &Notations::plain(), term, Notation::Text).unwrap(),
        Err(fault) => fault.message,
    })
}

#[test]
fn a_sign_may_stand_against_its_variable_where_a_form_needs_it() {
    for (text, expected) in [
        ("∫ x^2 dx", "int(x^2, x)"),
        ("∫ dx", "int(1, x)"),
        ("∫ dt/(t + 1)^2", "int(1 / (t + 1)^2, t)"),
        ("(∫ cos(u) du) + ∫ 2θdθ", "int(cos(u), u) + int(2 * θ, θ)"),
        ("∫ ∫ x y dx dy", "int(int(x * y, x), y)"),
        ("∫ 2 dx d y", "int(2 * dx, y)"),
        ("∫ dy dx", "int(dy, x)"),
        ("2 dx", "2 * dx"),
    ] {
        assert_eq!(as_a_term(INTEGRALS, text), [expected; 2], "{text}");
    }
    let rows = [("∫ u^2 du", "int(u^2, u)"), ("∫ 2xcosxdx", "int(2 * x * cos(x), x)")];
    assert_rows(INTEGRALS, "", "int(x, x)", &rows);
}

#[test]
fn pi_is_no_part_of_a_name() {
    assert_eq!(as_a_term(ALGEBRA, "2kπ + π/2"), ["2 * k * pi + pi / 2"; 2]);
    assert_eq!(as_a_term(ALGEBRA, "π₁ + πλάτος"), ["π₁ + πλάτος"; 2]);
    assert_eq!(as_a_term("", "kπ"), ["kπ"; 2]);
    assert_rows(ALGEBRA, "", "x + y", &[("2kπ + nπxy", "2 * k * pi + n * pi * x * y")]);
}

#[test]
fn a_logarithm_without_a_base_has_base_ten_outside_calculus() {
    let rows = [("log x + log(2) - \\lg 3", "log(10, x) + log(10, 2) - log(10, 3)")];
    assert_rows("symbol log(b, x)", "", "x", &rows);
    assert_rows("symbol log(b, x)", "", "x", &[("logx + log(2, x)", "log(10, x) + log(2, x)")]);
}

#[test]
fn habits_of_school_books_are_read() {
    let rows = [
        ("(x^3 + 2)' x + sin(x)''", "d(x, x^3 + 2) * x + d(x, d(x, sin(x)))"),
        ("²log(10) + x²log_2(x)", "log(2, 10) + x^2 * log(2, x)"),
        ("log_1.05(2)", "log(1.05, 2)"),
        ("1 200 000 + 2 100/300", "1200000 + 700 / 300"),
        ("2 15/12", "! two ways"),
    ];
    assert_rows(ALGEBRA, "", "x", &rows);
    assert_rows("", "", "13/4 - 5/3", &[("2 15/12", "39 / 12")]);
}

#[test]
fn exact_letters_stand_for_themselves() {
    let compounds = "symbol C, O, Co, CO2, H2O";
    assert_rows(compounds, "", "CO2 + a", &[("Co2 + A", "CO2 + a")]);
    assert_rows(
        compounds,
        "exact",
        "CO2 + a + b",
        &[("Co2 + A + 2ab + CO", "Co2 + A + 2 * ab + CO")],
    );
    assert_rows(
        compounds,
        "latex exact",
        "CO2",
        &[("2H_2O+CO2+Co+CO_{2}", "2 * H2O + CO2 + Co + CO2")],
    );
}

#[test]
fn a_missing_closer_is_each_that_would_end_the_form() {
    let brackets = r#"symbol pair(a, b), range(a, b)
notation pair(a, b): "(" a "," b ")"
notation range(a, b): "[" a "," b ")""#;
    let rows = [("(x + 1", "! write `)` after"), ("[1, 2", "! write `)` or `]` after")];
    assert_rows(brackets, "", "[x]", &rows);
}

#[test]
fn a_message_speaks_of_the_subject_at_hand() {
    let rows = [("H2 + O2 -> H2O2", "H2 + O2 -> H2O2"), ("H2 + O2, H2O", "! `,` has no meaning")];
    assert_rows("", "exact", "H2 + O2 -> H2O", &rows);
    assert_rows("", "", "t^2 = 9", &[("3, -3", "! as in `t = 1 or t = 2`")]);
    assert_rows("", "", "p && q", &[("p q", "! such as `∧` or `∨`")]);
}

#[test]
fn a_language_brings_its_own_words_and_keeps_the_english_ones() {
    let rows = [
        (
            "x = 1,5 ODER x = -wurzel(2), oder x = 3 or x = 4",
            "x = 1.5 || x = -sqrt(2) || x = 3 || x = 4",
        ),
        ("nicht x = 1 und x > 0", "~x = 1 && x > 0"),
        ("Keine reelle Lösung.", "false"),
        ("x > 1, x < 3", "! `x > 1 und x < 3` oder `x > 1 oder x < 3`"),
    ];
    assert_rows(ALGEBRA, "de", "x^2 = 2", &rows);
    assert_rows(ALGEBRA, "latex de", "x^2 = 1", &[("x=1oderx=-1", "x = 1 || x = -1")]);
    assert_rows(
        ALGEBRA,
        "",
        "x^2 = 1",
        &[("x = 1 oder x = -1", "! the word `oder`"), ("x = 1 of x = -1", "x = 1 || x = -1")],
    );
}

#[test]
fn only_the_step_tells_what_follows_a_truth_value() {
    let rows = [("T v p <=> 1", "true || p <-> true"), (r"x \le 1", "x <= 1"), ("∅", "false")];
    assert_rows("", "", "false", &rows);
}

#[test]
fn the_reader_agrees_with_the_grammar_of_files() {
    let signature = signature(ALGEBRA);
    let vocabulary = Vocabulary::new(signature.symbols.clone(), Vec::new());
    for text in [
        "-a^-b^c / 2 * -x³",
        "~a = b \\/ c /\\ d -> e <-> f",
        "2(x)(y)sin(z)^2 - -3",
        "[[], [a', true]] ≠ x⁻¹",
        "a<-1 == 2ab",
    ] {
        let [read, parsed] = [vocabulary.read(text, &|_| false).ok(), parse_term(text).ok()];
        assert_eq!(
            read.map(|tree| vocabulary.print(&tree)),
            parsed.map(|tree| vocabulary.print(&tree)),
            "{text}"
        );
    }
}

#[test]
fn the_limits_hold_for_every_form() {
    for (open, close) in [
        ("|", "|"),
        ("√", ""),
        ("sin ", ""),
        (r"\frac1{", "}"),
        ("not ", ""),
        ("log_(", ")x"),
        (r"\frac{d}{dx}", ""),
        ("±", ""),
    ] {
        let text = format!("{}x{}", open.repeat(MAX_NESTING + 2), close.repeat(MAX_NESTING + 2));
        assert!(step(ALGEBRA, "", "x", &text).contains("past the limit"), "{open}");
    }
    for (open, close) in [("(", " = ±1)"), ("(0 < ", " < 1)")] {
        let text = format!("{}x{}", open.repeat(60), close.repeat(60));
        assert!(step(ALGEBRA, "", "x", &text).starts_with('!'), "{open}");
    }
    assert!(step(ALGEBRA, "latex", "x", &"x".repeat(1_000_001)).contains("past the limit"));
    assert!(
        step(ALGEBRA, "", "x", &format!("{0} 1/{0}", "9".repeat(9000))).contains("past the limit")
    );
}

#[test]
fn what_stands_in_the_margins_is_passed_over() {
    let rows = [
        ("so x = 3", "x = 3"),
        ("Thus, ∴ x = 3 ✓", "x = 3"),
        ("7x = 63 | :7", "7 * x = 63"),
        ("2x - 6 = 8 /+6", "2 * x - 6 = 8"),
        ("x = 8 / -2", "x = 8 / -2"),
        ("|x| = 4 | - 1", "abs(x) = 4"),
        ("x = 2|x", "! `|` is not finished"),
        ("x = 1 | x = 2", "! `|`"),
        ("so = 3", "so = 3"),
        ("x = 3 (u = x^2)", "x = 3 && u = x^2"),
    ];
    assert_rows(ALGEBRA, "", "7 * x = 63", &rows);
}

#[test]
fn stacked_lines_are_a_row_and_an_empty_box_is_named() {
    let rows = [
        (r"\begin{cases}x=1\\ y=2\\ \end{cases}", "x = 1 && y = 2"),
        (
            r"\displaylines{\left\lbrace\begin{array}{l}x&=1,\\ y&=2\end{array}\right.}",
            "x = 1 && y = 2",
        ),
        (r"x=\frac{1}{\placeholder{}}", "! a box is still empty"),
    ];
    assert_rows(ALGEBRA, "latex", "x + y = 3 && x - y = -1", &rows);
}

#[test]
fn a_loose_reading_has_parts_that_are_printed_as_they_were_written() {
    let signature = signature(
        "symbol inParentheses(a), inBraces(a), openAtLeft(a), elementOf(a, b), unionOf(a, b), Infinity",
    );
    let (mut terms, table) = (Terms::new(&signature), Notations::plain());
    let current = term(&mut terms, "x > 1");
    let context = Context::of(&terms, current, current);
    for (language, text, expected) in [
        ("en", "x in (-inf,2] U ]3; ∞[", "x ∈ (-∞, 2] ∪ (3, ∞)*"),
        ("en", "x = 1, -7, x != ±2", "x = 1 || -7* ¦ x != 2 && x != -2"),
        ("en", "x = (4 ± 2)/2 = 2 ± 1", "(x = (4 + 2) / 2) = 2 + 1 || (x = (4 - 2) / 2) = 2 - 1"),
        ("en", "{±3,4}", "{3, -3, 4}*"),
        ("en", "{1,000}", "none"),
        ("en", "(±1, 2)", "none"),
        ("de", "{2,5}", "{2.5}*"),
        ("de", "(2,5)", "(2, 5)*"),
        ("de", "(2,5|3)", "(2.5, 3)*"),
    ] {
        let writing = Writing { language: &Language::new(language, &[]), ..Writing::default() };
        let parts = Input { text, table: &table, writing }.parts(&mut terms, &context);
        let shown = |part: &crate::Part| {
            let text =
                print(&terms, table.for_written(&terms, part.term), part.term, Notation::Text);
            text.unwrap() + if part.needs_shorthand { "*" } else { "" }
        };
        let shown =
            parts.map_or("none".into(), |it| Vec::from_iter(it.iter().map(shown)).join(" ¦ "));
        assert_eq!(shown, expected, "{text}");
    }
}
