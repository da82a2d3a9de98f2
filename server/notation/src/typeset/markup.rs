//! What stands before, between and after the parts of each form.

use strat_syntax::Operator;

use super::name::{Name, escaped};

pub(super) struct Markup {
    pub mark: [&'static str; 2],
    pub round: [&'static str; 2],
    pub square: [&'static str; 2],
    pub bars: [&'static str; 2],
    pub fraction: [&'static str; 3],
    /// On each side of a fraction in a fraction, so that the main bar is the longer one.
    pub gap: &'static str,
    pub power: [&'static str; 3],
    pub square_root: [&'static str; 2],
    pub logarithm: [&'static str; 2],
    pub root: [&'static str; 3],
    /// The arguments of `root`, in the order in which they are written.
    pub root_order: [usize; 2],
    pub derivative: [&'static str; 2],
    /// The start and the end of a matrix with this many columns.
    pub matrix: fn(usize) -> (String, &'static str),
    pub next_cell: &'static str,
    pub next_row: &'static str,
    pub comma: &'static str,
    pub silent_times: &'static str,
    /// Where a line may break if there is no better place.
    pub last_resort: &'static str,
    pub number: fn(&str) -> String,
    pub name: fn(&str) -> String,
    pub function: fn(&str) -> String,
    pub sign: fn(Operator) -> &'static str,
}

/// Only what KaTeX, MathJax and LaTeX with `amsmath` all know.
pub(super) const LATEX: Markup = Markup {
    mark: [r"\boxed{", "}"],
    round: [r"\left(", r"\right)"],
    square: [r"\left[", r"\right]"],
    bars: [r"\left|", r"\right|"],
    fraction: [r"\frac{", "}{", "}"],
    gap: r"\;",
    power: ["{", "}^{", "}"],
    square_root: [r"\sqrt{", "}"],
    logarithm: [r"\log_{", "}"],
    root: [r"\sqrt[{", "}]{", "}"],
    root_order: [1, 0],
    derivative: [r"\frac{d}{d", "}"],
    matrix: |columns| match columns {
        // The limit of `amsmath`.
        ..=10 => (r"\begin{bmatrix}".into(), r"\end{bmatrix}"),
        _ => (format!(r"\left[\begin{{array}}{{{}}}", "c".repeat(columns)), r"\end{array}\right]"),
    },
    next_cell: " & ",
    next_row: r" \\ ",
    comma: ", ",
    silent_times: " ",
    last_resort: "",
    number: str::to_owned,
    name: |name| Name::of(name).latex(),
    function: |name| Name::of(name).latex_function(),
    sign: Operator::latex,
};

/// For a part that is too large for a page. It opens no group, since TeX breaks no line in one.
pub(super) const BREAKABLE_LATEX: Markup = Markup {
    round: [r"\penalty5000 \bigl(\penalty9000 ", r"\penalty9000 \bigr)"],
    square: [r"\bigl[\penalty9000 ", r"\penalty9000 \bigr]"],
    power: ["", "^{", "}"],
    // As nested lists, with each row on a new line.
    matrix: |_| (r"\bigl[\bigl[\penalty9000 ".into(), r"\penalty9000 \bigr]\bigr]"),
    next_cell: r",\allowbreak ",
    next_row: r"\bigr],\break \bigl[",
    comma: r",\allowbreak ",
    last_resort: r"\penalty9000 ",
    number: |digits| in_pieces(digits, str::to_owned),
    name: breakable_name,
    function: breakable_name,
    sign: |operator| match operator {
        Operator::Divide => r" \mathbin{\big/} ",
        Operator::Power => r" \mathbin{\text{\textasciicircum}} ",
        _ => operator.latex(),
    },
    ..LATEX
};

pub(super) const MATHML: Markup = Markup {
    mark: ["<mrow class=\"mark\">", "</mrow>"],
    round: ["<mrow><mo>(</mo>", "<mo>)</mo></mrow>"],
    square: ["<mrow><mo>[</mo>", "<mo>]</mo></mrow>"],
    bars: ["<mrow><mo>|</mo>", "<mo>|</mo></mrow>"],
    fraction: ["<mfrac><mrow>", "</mrow><mrow>", "</mrow></mfrac>"],
    gap: "<mspace width=\"0.3em\"></mspace>",
    power: ["<msup><mrow>", "</mrow><mrow>", "</mrow></msup>"],
    square_root: ["<msqrt>", "</msqrt>"],
    logarithm: ["<msub><mi>log</mi><mrow>", "</mrow></msub>"],
    root: ["<mroot><mrow>", "</mrow><mrow>", "</mrow></mroot>"],
    root_order: [0, 1],
    derivative: ["<mfrac><mi>d</mi><mrow><mi>d</mi>", "</mrow></mfrac>"],
    matrix: |_| {
        (
            "<mrow><mo>[</mo><mtable class=\"matrix\"><mtr><mtd>".into(),
            "</mtd></mtr></mtable><mo>]</mo></mrow>",
        )
    },
    next_cell: "</mtd><mtd>",
    next_row: "</mtd></mtr><mtr><mtd>",
    comma: "<mo>,</mo>",
    // The two invisible operators tell a screen reader a product from a call.
    silent_times: "<mo>\u{2062}</mo>",
    function: |name| Name::of(name).mathml() + "<mo>\u{2061}</mo>",
    last_resort: "",
    number: |digits| format!("<mn>{digits}</mn>"),
    name: |name| Name::of(name).mathml(),
    sign: Operator::mathml,
};

/// So many characters fit on a line, however wide they are.
const PIECE: usize = 5;

fn breakable_name(name: &str) -> String {
    if name.chars().count() <= PIECE {
        return Name::of(name).latex();
    }
    // Without `\/` primes would merge into quotation marks.
    in_pieces(name, |piece| format!(r"\textrm{{{}}}", escaped(piece).replace('\'', r"'\/")))
}

fn in_pieces(text: &str, set: impl Fn(&str) -> String) -> String {
    let characters: Vec<_> = text.chars().collect();
    let pieces = characters.chunks(PIECE).map(|piece| set(&String::from_iter(piece)));
    pieces.collect::<Vec<_>>().join(r"\penalty9000 ")
}
