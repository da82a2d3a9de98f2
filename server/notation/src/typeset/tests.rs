use strat_syntax::Operator;
use strat_term::Terms;

use super::reader::{ink_of_latex, ink_of_mathml, read};
use crate::testing::{signature, term};
use crate::{Notation, Notations, print};

const SYMBOLS: &str = "symbol d(x, e), sqrt(x), root(x, n), sin(x), f(x), g'(x, y), area(x)";

#[rustfmt::skip]
const ATOMS: &[&str] = &[
    "2", "0", "-3", "0.5", "-1.25", "x", "y", "d", "f", "e", "x'", "x''", "x₁", "x₁'", "x1", "x_1",
    "xy", "dx", "sin", "α", "β", "π", "αβ", "true", "[]",
];

/// Each form, with `#` for its parts.
fn forms() -> Vec<String> {
    let operators = Operator::ALL.iter().map(|operator| match operator.arity() {
        1 => format!("{}(#)", operator.symbol()),
        _ => format!("(#) {} (#)", operator.symbol()),
    });
    #[rustfmt::skip]
    let others = [
        "sqrt(#)", "root(#, #)", "d(#, #)", "sin(#)", "f(#)", "g'(#, #)", "area(#)", "[#]", "[#, #]",
        "[[#, #]]", "[[#], [#]]", "[[#, 1], [2, #]]", "[[#, 1], [#]]",
    ];
    operators.chain(others.map(String::from)).collect()
}

/// Each form with each of `parts` at each of its positions, and `other` at the rest.
fn around(parts: &[String], other: &str) -> Vec<String> {
    let mut all = Vec::new();
    for form in forms() {
        for (hole, _) in form.match_indices('#') {
            let [before, after] =
                [&form[..hole], &form[hole + 1..]].map(|side| side.replace('#', other));
            all.extend(parts.iter().map(|part| format!("{before}{part}{after}")));
        }
    }
    all
}

fn atoms() -> Vec<String> {
    ATOMS.iter().map(ToString::to_string).collect()
}

/// No two terms that pass can look the same, as each is read back from its look alone.
fn assert_read_back(texts: impl IntoIterator<Item = String>) {
    let signature = signature(SYMBOLS);
    let mut terms = Terms::new(&signature);
    for text in texts {
        let whole = term(&mut terms, &text);
        let [latex, mathml] = [Notation::Latex(None), Notation::MathMl(None)]
            .map(|notation| print(&terms, &Notations::plain(), whole, notation).unwrap());
        let ink = ink_of_latex(&latex);
        assert_eq!(ink_of_mathml(&mathml), ink, "{text}");
        let reading =
            read(&ink).unwrap_or_else(|fault| panic!("{text} is set as {latex}: {fault}"));
        assert_eq!(
            term(&mut terms, &reading),
            whole,
            "{text} is set as {latex}, and read as {reading}"
        );
    }
}

#[test]
fn each_form_in_each_form_reads_as_it_is_meant() {
    assert_read_back(
        ["x", "2"].into_iter().flat_map(|other| around(&around(&atoms(), other), other)),
    );
}

#[test]
fn three_forms_deep_reads_as_it_is_meant() {
    assert_read_back(around(&around(&around(&["y".into()], "x"), "x"), "x"));
}

#[test]
fn neighbours_in_a_product_stay_apart() {
    let mut factors = atoms();
    factors.extend(around(&["2".into(), "y".into()], "x"));
    factors.extend(ATOMS.iter().map(|atom| format!("({atom})^2")));
    for context in ["L * R", "2 * L * R", "-L * R", "d / (L * R) * (x + 1)"] {
        assert_read_back(factors.iter().flat_map(|left| {
            let with_left = context.replace('L', &format!("({left})"));
            factors.iter().map(move |right| with_left.replace('R', &format!("({right})")))
        }));
    }
}

#[test]
fn the_reader_is_misled_where_a_person_is() {
    let reading = |latex| read(&ink_of_latex(latex));
    assert_eq!(reading(r"\frac{d}{dx}\left(x\right) \cdot y").unwrap(), "d(x, (x * y))");
    assert_eq!(reading(r"2 f \left(x + 1\right)").unwrap(), "(2 * f((x + 1)))");
    for latex in [
        r"{\frac{d}{dx}\left(x\right)}^{2}",
        r"2 \frac{1}{2}",
        r"\lnot x = y",
        r"x - -2 y",
        r"{x}^{3} \sqrt{y}",
    ] {
        assert!(reading(latex).is_err(), "{latex}");
    }
}

#[test]
fn a_mark_shows_wherever_it_is_and_changes_nothing_else() {
    let signature = signature(SYMBOLS);
    let mut terms = Terms::new(&signature);
    for text in around(&around(&["-3".into()], "x"), "x") {
        let whole = term(&mut terms, &text);
        let set =
            |notation: Notation<'_>| print(&terms, &Notations::plain(), whole, notation).unwrap();
        let unbraced = |latex: String| latex.replace(r"\boxed", "").replace(['{', '}'], "");
        let mut pending = vec![(whole, Vec::new())];
        while let Some((part, location)) = pending.pop() {
            let (latex, mathml) =
                (set(Notation::Latex(Some(&location))), set(Notation::MathMl(Some(&location))));
            assert!(
                latex.contains(r"\boxed") && mathml.contains("\"mark\""),
                "{text} at {location:?}"
            );
            assert_eq!(unbraced(latex), unbraced(set(Notation::Latex(None))));
            assert_eq!(ink_of_mathml(&mathml), ink_of_mathml(&set(Notation::MathMl(None))));
            let children = terms.children(part).iter().zip(0..);
            pending.extend(
                children.map(|(&child, index)| (child, [&location[..], &[index]].concat())),
            );
        }
    }
}

fn set(text: &str, notation: Notation) -> String {
    let signature = signature(SYMBOLS);
    let mut terms = Terms::new(&signature);
    let whole = term(&mut terms, text);
    print(&terms, &Notations::plain(), whole, notation).unwrap()
}

#[test]
fn what_is_clear_gets_no_more_signs() {
    for (text, latex) in [
        ("-2 * x^2 * y + 3(x + 1)", r"-2 {x}^{2} y + 3 \left(x + 1\right)"),
        ("1/2 * x * sqrt(2)", r"\frac{1}{2} x \sqrt{2}"),
        ("y * d(x, y) + 1", r"y \cdot \frac{d}{dx}\left(y\right) + 1"),
        ("~~p && q -> x < -1", r"\lnot \lnot p \land q \rightarrow x < -1"),
        ("2 * pi * r", r"2 \pi  r"),
        ("pi - π", r"\mathrm{pi} - \pi "),
    ] {
        assert_eq!(set(text, Notation::Latex(None)), latex);
        assert_eq!(set(text, Notation::PagedLatex), latex);
    }
}

#[test]
fn a_wide_matrix_is_an_array() {
    let row = format!("[{}]", ["1"; 11].join(", "));
    let latex = set(&format!("[{row}, {row}]"), Notation::PagedLatex);
    assert!(latex.starts_with(r"\left[\begin{array}{ccccccccccc}1 & 1"), "{latex}");
}

#[test]
fn what_is_too_large_for_a_page_runs_along_the_line_and_reads_the_same() {
    let signature = signature(SYMBOLS);
    let mut terms = Terms::new(&signature);
    let long = ["y"; 30].join(" + ");
    for text in around(&around(std::slice::from_ref(&long), "x"), "x") {
        let whole = term(&mut terms, &text);
        let latex = print(&terms, &Notations::plain(), whole, Notation::PagedLatex).unwrap();
        let before_long = &latex[..latex.find(&long).unwrap()];
        let count = |sign| before_long.matches(sign).count();
        assert_eq!(
            [count("{"), count(r"\left("), count(r"\begin")],
            [count("}"), count(r"\right)"), count(r"\end")],
            "{latex}"
        );

        // What is left is Strat's own text, but for the derivative.
        #[rustfmt::skip]
        let replacements = [
            (r"\penalty5000", ""), (r"\penalty9000", ""), (r"\allowbreak", ""), (r"\bigl", ""),
            (r"\bigr", ""), (r"\break", ""),
            (r"\mathbin{\big/}", "/"), (r"\mathbin{\text{\textasciicircum}}", "^"),
        ];
        let plain =
            replacements.iter().fold(latex.clone(), |text, (from, to)| text.replace(from, to));
        let plain = ink_of_latex(&plain).replace("÷{d}{dx}(", "d(x,").replace(['«', '{', '}'], "");
        assert_eq!(term(&mut terms, &plain), whole, "{text} is set as {latex}");
    }
}
