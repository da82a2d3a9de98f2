//! What some changes have in common: their anti-unification, with arithmetic between the numbers.

use indexmap::IndexSet;
use strat_syntax::Operator;
use strat_term::Terms;

use super::change::Change;
use super::formula::{Formula, is_near};
use crate::{Head, Term};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Hole(usize),
    /// A number or a constant.
    Exact(Term),
    Node(Head, Vec<Shape>),
    /// Only in a result.
    Computed(Formula),
}

/// A rule that students seem to follow.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Habit {
    pub pattern: Shape,
    pub result: Shape,
    /// For each hole, whether it was a number in all examples.
    pub numbers: Vec<bool>,
}

/// How much of a change a habit accounts for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Nothing,
    /// It could have applied.
    Pattern,
    /// The result has other numbers.
    Outline,
    Whole,
}

fn number(terms: &Terms, term: Term) -> Option<f64> {
    terms.value(term).map(|value| value.to_f64().value())
}

/// The terms that the examples have at one place.
type Column = Vec<Term>;

struct Generaliser<'a, 'p> {
    terms: &'a Terms<'p>,
    holes: IndexSet<Column>,
}

impl Generaliser<'_, '_> {
    /// The shape of a column whose terms agree at the top, given that of the columns below.
    fn shared(
        &mut self,
        column: &[Term],
        below: fn(&mut Self, Column) -> Option<Shape>,
    ) -> Option<Shape> {
        let terms = self.terms;
        let top = |term| (terms.head(term), terms.children(term).len());
        let (head, count) =
            Some(top(column[0])).filter(|&first| column.iter().all(|&term| top(term) == first))?;
        match head {
            Head::Variable(_) => None,
            _ if count == 0 => Some(Shape::Exact(column[0])),
            _ => {
                let part = |index| {
                    below(self, column.iter().map(|&term| terms.children(term)[index]).collect())
                };
                (0..count).map(part).collect::<Option<_>>().map(|parts| Shape::Node(head, parts))
            }
        }
    }

    fn pattern(&mut self, column: Column) -> Option<Shape> {
        self.shared(&column, Self::pattern)
            .or_else(|| Some(Shape::Hole(self.holes.insert_full(column).0)))
    }

    fn result(&mut self, column: Column) -> Option<Shape> {
        let copied = self.holes.get_index_of(&column).map(Shape::Hole);
        copied.or_else(|| self.shared(&column, Self::result)).or_else(|| {
            let wanted = self.values(&column)?;
            let numbers: Vec<_> = self
                .holes
                .iter()
                .enumerate()
                .filter_map(|(hole, column)| Some((hole, self.values(column)?)))
                .collect();
            Formula::fitting(&numbers, &wanted).map(Shape::Computed)
        })
    }

    fn values(&self, column: &[Term]) -> Option<Vec<f64>> {
        column.iter().map(|&term| number(self.terms, term)).collect()
    }
}

impl Shape {
    pub(super) fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            if let Self::Node(_, parts) = next {
                pending.extend(parts.iter().rev());
            }
            Some(next)
        })
    }

    fn binds(&self, terms: &Terms, term: Term, values: &mut [Term]) -> bool {
        match self {
            Self::Hole(hole) => {
                [Term::NONE, term].contains(&std::mem::replace(&mut values[*hole], term))
            }
            Self::Node(head, parts) => {
                let children = terms.children(term);
                *head == terms.head(term)
                    && parts.len() == children.len()
                    && parts
                        .iter()
                        .zip(children)
                        .all(|(part, &child)| part.binds(terms, child, values))
            }
            _ => *self == Self::Exact(term),
        }
    }

    fn fit(&self, terms: &Terms, term: Term, values: &[Term]) -> Fit {
        let (own, children) = match self {
            Self::Hole(hole) if values[*hole] == term => return Fit::Whole,
            Self::Exact(exact) if *exact == term => return Fit::Whole,
            Self::Hole(hole) => (number(terms, values[*hole]), None),
            Self::Exact(exact) => (number(terms, *exact), None),
            Self::Computed(formula) => {
                (Some(formula.value(|hole| number(terms, values[hole]).unwrap_or(f64::NAN))), None)
            }
            Self::Node(head, parts) => (
                None,
                Some(parts).filter(|parts| {
                    *head == terms.head(term) && parts.len() == terms.children(term).len()
                }),
            ),
        };
        match (own.zip(number(terms, term)), children) {
            (Some((own, found)), _) => {
                if is_near(own, found) {
                    Fit::Whole
                } else {
                    Fit::Outline
                }
            }
            (_, Some(parts)) => parts
                .iter()
                .zip(terms.children(term))
                .map(|(part, &child)| part.fit(terms, child, values))
                .min()
                .unwrap_or(Fit::Whole),
            _ => Fit::Pattern,
        }
    }
}

impl Habit {
    /// `None` if the results have anything that does not follow from the lines before.
    pub(super) fn of(terms: &Terms, examples: &[Change]) -> Option<Self> {
        let mut generaliser = Generaliser { terms, holes: IndexSet::new() };
        let pattern = generaliser.pattern(examples.iter().map(|each| each.before).collect())?;
        let result = generaliser.result(examples.iter().map(|each| each.after).collect())?;
        let numbers =
            generaliser.holes.iter().map(|column| generaliser.values(column).is_some()).collect();
        Some(Self { pattern, result, numbers })
            .filter(|habit| matches!(habit.pattern, Shape::Node(..)))
    }

    pub(super) fn fit(&self, terms: &Terms, change: Change) -> Fit {
        let mut values = vec![Term::NONE; self.numbers.len()];
        if self.pattern.binds(terms, change.before, &mut values) {
            self.result.fit(terms, change.after, &values)
        } else {
            Fit::Nothing
        }
    }

    pub(super) fn formulas(&self) -> impl Iterator<Item = Formula> {
        self.result.walk().filter_map(|part| {
            if let Shape::Computed(formula) = part { Some(*formula) } else { None }
        })
    }

    /// Whether `part` of the result is a number that the pattern does not have.
    fn is_new_number(&self, terms: &Terms, part: &Shape) -> bool {
        matches!(part, Shape::Exact(term) if terms.literal(*term).is_some())
            && self.pattern.walk().all(|old| old != part)
    }

    fn is_number(&self, part: &Shape) -> bool {
        matches!(part, Shape::Computed(_))
            || matches!(part, Shape::Hole(hole) if self.numbers[*hole])
    }

    /// Whether it rests on numbers, which can agree by chance.
    pub(super) fn guesses_numbers(&self, terms: &Terms) -> bool {
        self.formulas().next().is_some()
            || self.result.walk().any(|part| self.is_new_number(terms, part))
    }

    /// Whether it keeps the shape of the line, and changes a single leaf.
    fn changes_one_leaf(&self) -> bool {
        let top = |part: &Shape| {
            if let Shape::Node(head, parts) = part { Some((*head, parts.len())) } else { None }
        };
        let leaves = self
            .pattern
            .walk()
            .zip(self.result.walk())
            .filter(|(old, new)| top(old).is_none() && old != new);
        self.pattern.walk().map(top).eq(self.result.walk().map(top)) && leaves.count() == 1
    }

    /// Whether an operand at the top can be anything. In a chain it would match one operand, and not several.
    pub(super) fn has_open_operand(&self) -> bool {
        matches!(&self.pattern, Shape::Node(_, parts) if parts.iter().any(|part| matches!(part, Shape::Hole(hole) if !self.numbers[*hole])))
    }

    /// Whether it says so little that chance would often give it.
    pub(super) fn is_slight(&self) -> bool {
        !matches!(self.result, Shape::Node(..)) || self.changes_one_leaf()
    }

    /// Miscounting, and numbers out of nowhere, are no rule that anybody follows.
    pub(super) fn is_slip(&self, terms: &Terms) -> bool {
        let is_odd = |part: &Shape| match part {
            Shape::Node(Head::Operator(Operator::Add | Operator::Subtract), parts) => {
                parts.iter().any(|part| self.is_new_number(terms, part))
            }
            Shape::Exact(term) => {
                self.is_new_number(terms, part)
                    && number(terms, *term).is_some_and(|value| value.abs() > 2.0)
            }
            _ => false,
        };
        let adds_a_number = matches!(&self.result, Shape::Node(Head::Operator(Operator::Add | Operator::Subtract), parts) if parts[0] == self.pattern && self.is_number(&parts[1]));
        adds_a_number
            || self.result.walk().any(is_odd)
            || self.changes_one_leaf() && self.formulas().any(Formula::is_off_by_one)
    }
}
