//! A notation as an author declares it.

use smol_str::SmolStr;
use strat_syntax::{Grouping, Operator};

use super::tokens::{Dialect, Lexicon};

/// How tightly a form holds its operands: the higher, the tighter.
///
/// It is a path that ends in 0. Between any two levels there is room for more, and the order of
/// two notations does not depend on which others are in scope.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(Vec<i8>);

impl Level {
    pub fn of(operator: Operator) -> Self {
        Self(vec![2 * operator.tightness() as i8, 0])
    }

    /// Above this level, and below all that were above it.
    pub fn tighter(self) -> Self {
        self.beside(1)
    }

    pub fn looser(self) -> Self {
        self.beside(-1)
    }

    fn beside(mut self, step: i8) -> Self {
        self.0.insert(self.0.len() - 1, step);
        self
    }

    /// That of a form without `binds:`. One that has a sign at both ends needs none.
    pub(super) fn default_for(form: &[Piece]) -> Option<Self> {
        let is_slot = |piece: &&Piece| matches!(piece, Piece::Slot(_));
        let next_above = |operator| Self(vec![Self::of(operator).0[0] + 1, 0]);
        let slots = form.iter().filter(is_slot).count();
        Some(match [form.first(), form.last()].map(|end| end.filter(is_slot).is_some()) {
            [false, false] => return None,
            [true, false] => next_above(Operator::Power),
            [false, true] if slots > 1 => Self(vec![0, 0]),
            [false, true] => Self::of(Operator::Negate),
            [true, true] if slots == form.len() => next_above(Operator::Multiply),
            [true, true] => Self::of(Operator::Multiply),
        })
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Piece {
    Sign(String),
    /// The argument with this index.
    Slot(usize),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Declared {
    pub symbol: SmolStr,
    /// The first is printed. Each has every argument once.
    pub forms: Vec<Vec<Piece>>,
    pub latex: Option<Vec<Piece>>,
    pub level: Option<Level>,
    pub grouping: Grouping,
    /// It is printed in brackets inside a looser notation, though it is read without.
    pub keeps_brackets: bool,
}

impl Declared {
    pub fn arity(&self) -> usize {
        self.forms.first().map_or(0, |form| form.len() - signs(form).count())
    }

    /// The level that `binds: like` this symbol stands for.
    pub fn binding_level(&self) -> Option<Level> {
        let default = self.forms.iter().find_map(|form| Level::default_for(form))?;
        Some(self.level.clone().unwrap_or(default))
    }

    /// Why no reader could take a form of text, whatever the other notations are.
    pub fn flaw_in_text(form: &[Piece]) -> Option<&'static str> {
        let signs = || signs(form);
        if signs().any(|sign| sign.trim().is_empty()) {
            Some("has an empty string")
        } else if signs().any(|sign| sign.contains(|next: char| next == '`' || next.is_control())) {
            Some("has a backtick or a control character")
        } else {
            flaw_in_shape(form)
        }
    }

    /// Why a `latex:` form could not be typeset or read.
    pub fn flaw_in_latex(form: &[Piece]) -> Option<&'static str> {
        let whole = signs(form).collect::<Vec<_>>().join("x").replace(r"\\", "");
        let bare =
            [r"\{", r"\}", r"\$", r"\%", r"\#"].iter().fold(whole, |all, it| all.replace(it, ""));
        let mut depth = 0;
        let stays_open = |next| {
            depth += i32::from(next == '{') - i32::from(next == '}');
            depth >= 0
        };
        let count = |name| super::tokens::commands(&bare).filter(|&each| each == name).count();
        if !bare.chars().all(stays_open) || depth != 0 || count(r"\left") != count(r"\right") {
            Some("has braces, or a `\\left` and a `\\right`, that do not pair up")
        } else if bare.contains(['$', '%', '#', '`'])
            || signs(form).any(|it| it.replace(r"\\", "").ends_with('\\'))
        {
            Some("has a `$`, `%`, `#`, backtick or `\\` that would end or break the formula")
        } else {
            flaw_in_shape(&visible(form))
        }
    }
}

pub(super) fn signs(form: &[Piece]) -> impl Iterator<Item = &str> {
    form.iter().filter_map(|piece| match piece {
        Piece::Sign(sign) => Some(sign.as_str()),
        Piece::Slot(_) => None,
    })
}

/// A form of LaTeX without the strings that only make space.
pub(super) fn visible(form: &[Piece]) -> Vec<Piece> {
    let shows = |piece: &&Piece| match piece {
        Piece::Sign(sign) => !Lexicon::default().tokens(sign, Dialect::Latex).is_empty(),
        Piece::Slot(_) => true,
    };
    form.iter().filter(shows).cloned().collect()
}

fn flaw_in_shape(form: &[Piece]) -> Option<&'static str> {
    match form {
        [Piece::Slot(_), Piece::Slot(_)] => None,
        [] | [Piece::Slot(_)] => Some("has no sign to know it by"),
        _ if form.windows(2).any(|pair| matches!(pair, [Piece::Slot(_), Piece::Slot(_)])) => {
            Some("has two parameters in a row, so that `a -b` could be one of them or both")
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_level_fits_between_its_anchor_and_the_next() {
        let [sum, product] = [Operator::Add, Operator::Multiply].map(Level::of);
        let above = sum.clone().tighter();
        let all = [
            sum,
            above.clone().looser(),
            above.clone(),
            above.tighter(),
            product.clone().looser(),
            product,
        ];
        assert!(all.is_sorted_by(|low, high| low < high));
    }
}
