//! One row of the table: a way to write something, as the reader follows it.

use smallvec::SmallVec;
use smol_str::SmolStr;
use strat_syntax::{Grouping, Operator};

use crate::tokens::{Dialect, Kind, Token};

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Meaning {
    Operator(Operator),
    Symbol(SmolStr),
    Truth(bool),
    /// Its operand, as with brackets.
    Same,
    List,
    Matrix,
    PlusOrMinus,
    /// A division that leaves the fractions beside it whole.
    Obelus,
    /// A root sign without a bar over its operand, and its degree.
    Radical(u8),
}

impl Meaning {
    pub(crate) fn operator(&self) -> Option<Operator> {
        if let Self::Operator(operator) = self { Some(*operator) } else { None }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    /// The printer needs it, so no notation may take its place.
    Printed,
    Declared,
    /// Only read, and it gives way to a declared form that begins alike.
    Student(When),
}

/// Where a student's form holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum When {
    Always,
    /// The current term is a formula of propositions.
    InFormula,
    OutsideFormula,
    /// In a formula, or where there is no current term.
    OutsideAlgebra,
    /// As an infix, only before a space or inside a solution: `x+-3` is a sum.
    BeforeSpace,
    /// In the loose reading of a step.
    Loose,
}

/// The tokens of a sign, each with whether it is punctuation that must touch the one before.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Spelling {
    pub tokens: SmallVec<[(SmolStr, bool); 2]>,
    pub ignores_case: bool,
}

impl Spelling {
    pub(crate) fn mark(text: &str) -> Self {
        Self { tokens: [(text.into(), false)].into_iter().collect(), ignores_case: false }
    }

    pub(super) fn of(tokens: &[Token], dialect: Dialect, ignores_case: bool) -> Self {
        let mut spelling = Self { tokens: SmallVec::new(), ignores_case };
        for (index, token) in tokens.iter().enumerate() {
            if token.kind == Kind::Letters {
                let letters = token.text.chars().map(|letter| (String::from(letter).into(), false));
                spelling.tokens.extend(letters);
            } else {
                let touches =
                    dialect == Dialect::Text && index > 0 && is_joined(&tokens[index - 1..=index]);
                spelling.tokens.push((token.text.clone(), touches));
            }
        }
        spelling
    }

    pub(crate) fn first(&self) -> &SmolStr {
        &self.tokens[0].0
    }

    pub(crate) fn len(&self) -> usize {
        self.tokens.len()
    }

    pub(crate) fn text(&self) -> String {
        let mut text = String::new();
        for (token, touches) in &self.tokens {
            let is_alike =
                text.ends_with(char::is_alphanumeric) == token.starts_with(char::is_alphanumeric);
            text.extend((!text.is_empty() && !touches && is_alike).then_some(' '));
            text += token;
        }
        text
    }

    pub(super) fn is_like(&self, other: &Self) -> bool {
        self.tokens.iter().map(|token| &token.0).eq(other.tokens.iter().map(|token| &token.0))
    }

    /// Whether `tokens` start with it.
    pub(crate) fn starts(&self, tokens: &[Token]) -> bool {
        let fits = |(index, (text, touches)): (usize, &(SmolStr, bool))| {
            tokens.get(index).is_some_and(|token| {
                (token.text == *text || self.ignores_case && token.text.eq_ignore_ascii_case(text))
                    && (!touches || is_joined(&tokens[index - 1..=index]))
            })
        };
        self.tokens.iter().enumerate().all(fits)
    }
}

fn is_joined(pair: &[Token]) -> bool {
    pair.iter().all(|token| token.kind == Kind::Mark) && pair[0].span.end >= pair[1].span.start
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Part {
    Sign(Spelling),
    /// The argument with this index.
    Slot(usize),
    /// A sign that may stand here, and leads back to the slot before it.
    More(Spelling),
}

/// How a form holds the operands at its ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Binding {
    /// The higher, the tighter. Ranks are even, so that one more is between two.
    pub rank: u32,
    pub grouping: Grouping,
    pub is_prefix: bool,
    /// A printer brackets it inside a looser notation.
    pub keeps_brackets: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Right,
}

impl Binding {
    /// Of what never needs brackets.
    pub(crate) const CLOSED: Self = Self {
        rank: u32::MAX - 1,
        grouping: Grouping::Left,
        is_prefix: false,
        keeps_brackets: false,
    };

    /// Whether `inner` can be the operand at that side without brackets.
    #[inline]
    pub(crate) fn holds(self, side: Side, inner: Self) -> bool {
        let both = |grouping| self.grouping == grouping && inner.grouping == grouping;
        inner.rank > self.rank
            || inner.rank == self.rank
                && match side {
                    Side::Left => both(Grouping::Left),
                    Side::Right => both(Grouping::Right) || self.is_prefix && inner.is_prefix,
                }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Form {
    pub meaning: Meaning,
    pub parts: Vec<Part>,
    pub binding: Binding,
    pub origin: Origin,
}

impl Form {
    /// Whether it begins with an operand.
    pub(crate) fn follows_operand(&self) -> bool {
        matches!(self.parts[0], Part::Slot(_))
    }

    pub(crate) fn ends_in_operand(&self) -> bool {
        matches!(self.parts.last(), Some(Part::Slot(_)))
    }

    /// Whether it is declared in the shape of `λx.b`.
    pub(crate) fn is_binder(&self) -> bool {
        self.origin == Origin::Declared
            && matches!(
                self.parts[..],
                [Part::Sign(_), Part::Slot(_), Part::Sign(_), Part::Slot(_)]
            )
    }

    /// Its first sign. Two terms side by side have none.
    pub(crate) fn lead(&self) -> Option<&Spelling> {
        match self.parts.get(usize::from(self.follows_operand()))? {
            Part::Sign(sign) => Some(sign),
            _ => None,
        }
    }

    pub(crate) fn begins_like(&self, other: &Self) -> bool {
        self.follows_operand() == other.follows_operand()
            && self.lead().zip(other.lead()).is_some_and(|(own, other)| own.is_like(other))
    }

    /// Whether its parts are the first of those of `other`, whichever arguments stand where.
    pub(crate) fn is_start_of(&self, other: &Self) -> bool {
        let is_like = |pair: (&Part, &Part)| match pair {
            (Part::Sign(own), Part::Sign(other) | Part::More(other)) => own.is_like(other),
            (Part::Slot(_), Part::Slot(_)) => true,
            _ => false,
        };
        self.parts.len() <= other.parts.len() && self.parts.iter().zip(&other.parts).all(is_like)
    }
}
