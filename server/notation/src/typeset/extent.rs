//! How much room TeX needs for a term, in ems. Each figure errs on the large side.

use rustc_hash::{FxHashMap, FxHashSet};
use strat_syntax::Operator;
use strat_term::{Term, decimal};

use super::layout::{Form, Layout, Surroundings};
use crate::characters::greek_in_latex;
use crate::declared::signs;

/// LaTeX's standard classes have lines of at least 32.8 em. That leaves room for a margin, and for
/// brackets and a sign beside the part.
const PAGE: Extent = Extent { width: 27.0, height: 30.0 };

const LINE: f32 = 1.2;
const SCRIPT_SCALE: f32 = 0.85;

#[derive(Debug, Clone, Copy)]
struct Extent {
    width: f32,
    height: f32,
}

impl Extent {
    fn line(width: f32) -> Self {
        Self { width, height: LINE }
    }

    fn beside(self, other: Self) -> Self {
        Self { width: self.width + other.width, height: self.height.max(other.height) }
    }

    fn above(self, other: Self) -> Self {
        Self { width: self.width.max(other.width), height: self.height + other.height }
    }

    fn grown(self, width: f32, height: f32) -> Self {
        Self { width: self.width + width, height: self.height + height }
    }

    /// Taller brackets are wider too.
    fn bracketed(self) -> Self {
        self.grown(if self.height > LINE { 2.0 } else { 1.1 }, 0.0)
    }

    fn fits(self) -> bool {
        self.width <= PAGE.width && self.height <= PAGE.height
    }
}

/// The subterms of `whole` that are too wide or too tall for a page, and all that hold one.
pub(super) fn oversize_parts(layout: &Layout, whole: Term) -> FxHashSet<Term> {
    let terms = layout.terms;
    let mut ruler = Ruler { layout, known: FxHashMap::default() };
    let mut oversize = FxHashSet::default();
    let mut pending = vec![(whole, false)];
    while let Some((term, has_measured_parts)) = pending.pop() {
        let parts = terms.children(term);
        if has_measured_parts {
            let extent = ruler.measure(term);
            if !extent.fits() || parts.iter().any(|part| oversize.contains(part)) {
                oversize.insert(term);
            }
            ruler.known.insert(term, extent);
        } else if !ruler.known.contains_key(&term) {
            pending.push((term, true));
            pending.extend(parts.iter().map(|&part| (part, false)));
        }
    }
    oversize
}

struct Ruler<'t> {
    layout: &'t Layout<'t>,
    known: FxHashMap<Term, Extent>,
}

impl Ruler<'_> {
    fn measure(&self, term: Term) -> Extent {
        let (layout, parts) = (self.layout, self.layout.terms.children(term));
        let part = |index: usize| {
            let extent = self.known[&parts[index]];
            let is_bracketed = layout.place(term, Surroundings::default(), index).is_bracketed;
            if is_bracketed { extent.bracketed() } else { extent }
        };
        let name = || Extent::line(layout.name(term).chars().map(letter_width).sum());
        match layout.form(term) {
            Form::Number | Form::Negative => {
                let digits = layout.terms.literal(term).map_or(0, |value| decimal(value).len());
                Extent::line(
                    0.5 * digits as f32
                        + if layout.form(term) == Form::Negative { 0.3 } else { 0.0 },
                )
            }
            Form::Letter | Form::Word => name(),
            Form::Prefix(_) => part(0).grown(0.8, 0.0),
            Form::Infix(operator) => {
                let sign = match operator {
                    Operator::Multiply if layout.needs_no_dot(term) => 0.1,
                    Operator::Multiply => 0.8,
                    Operator::Iff | Operator::Implies => 1.6,
                    _ => 1.3,
                };
                part(0).beside(part(1)).grown(sign, 0.0)
            }
            Form::Chain(_) => part(0).beside(part(1)),
            Form::Bars => part(0).bracketed(),
            Form::Fenced(_) => part(0),
            Form::Declared => {
                // A command is far longer than what it sets, and may stack its arguments.
                let signs = layout
                    .written(term)
                    .map_or(0, |form| signs(&form.pieces).map(|sign| sign.len().min(8)).sum());
                let row = (0..parts.len())
                    .map(part)
                    .fold(Extent::line(0.3 * signs as f32), Extent::beside);
                row.grown(0.0, 0.3)
            }
            Form::Fraction => part(0).above(part(1)).grown(0.8, 0.2),
            Form::Power => part(0).grown(part(1).width * SCRIPT_SCALE + 0.1, part(1).height * 0.5),
            Form::SquareRoot => part(0).grown(1.1, 0.3),
            Form::Root => part(0).beside(part(1)).grown(1.1, 0.3),
            // With the brackets that it gets before a factor.
            Form::Derivative => part(0).beside(part(1).bracketed()).grown(2.8, 1.0),
            Form::Call | Form::Logarithm => name().beside(self.list(parts)),
            Form::List => self.list(parts),
            Form::Matrix => self.matrix(parts),
        }
    }

    fn list(&self, parts: &[Term]) -> Extent {
        let with_comma = parts.iter().map(|part| self.known[part].grown(0.5, 0.0));
        with_comma.fold(Extent::line(0.0), Extent::beside).bracketed()
    }

    fn matrix(&self, rows: &[Term]) -> Extent {
        let cells = |row: &Term| self.layout.terms.children(*row);
        let column = |index: usize| {
            rows.iter()
                .map(|row| self.known[&cells(row)[index]].width)
                .fold(1.0, |widest, width| (width + 1.0).max(widest))
        };
        let width = (0..cells(&rows[0]).len()).map(column).sum();
        let height = rows.iter().map(|row| self.known[row].height * 1.3).sum();
        Extent { width, height }.bracketed()
    }
}

fn letter_width(letter: char) -> f32 {
    match letter {
        'A'..='Z' | 'm' | 'w' => 1.1,
        '\'' | '₀'..='₉' => 0.5,
        _ if letter.is_ascii() => 0.6,
        _ if greek_in_latex(letter).is_some() || letter <= 'ÿ' => 1.1,
        // A worksheet may have to give its code point.
        _ => 5.0,
    }
}
