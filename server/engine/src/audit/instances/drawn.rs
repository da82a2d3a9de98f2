//! Instances of a pattern of arithmetic or logic, with numbers and variables that no run need have.

use dashu_ratio::RBig;
use strat_syntax::{Family, Operator, with_stack};
use strat_term::{Children, Dice, Terms};

use crate::audit::places::{Places, class};
use crate::{Case, Expr, Head, Pattern, Term};

/// What may stand in a place. A later one asks more.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sort {
    Any,
    List,
    Formula,
    Number,
    /// A divisor.
    NonZero,
    /// A base or a radicand: the laws of powers are for those, as is `sameValue`.
    Positive,
}

pub(super) fn sort_of(terms: &Terms, term: Term) -> Sort {
    match terms.head(term) {
        Head::List => Sort::List,
        Head::Bool(_) => Sort::Formula,
        Head::Operator(operator) if !matches!(operator.family(), Family::Arithmetic(_)) => {
            Sort::Formula
        }
        Head::Variable(_) => Sort::Any,
        _ => Sort::Number,
    }
}

fn sort_below(head: Head, index: usize, own: Sort) -> Sort {
    match (head, index) {
        (Head::Operator(operator), _) if matches!(operator.family(), Family::Connective(_)) => {
            Sort::Formula
        }
        (Head::Operator(Operator::Power), 0) | (Head::Symbol(_), _) => Sort::Positive,
        (Head::Operator(Operator::Power), _) => Sort::Number,
        (Head::Operator(Operator::Divide), 1) => own.max(Sort::NonZero),
        (Head::Operator(_), _) => own.max(Sort::Number),
        _ => Sort::Any,
    }
}

/// Notes for each variable the most that one of its places asks.
fn note_sorts(pattern: &Pattern, sort: Sort, sorts: &mut [Sort]) {
    with_stack(|| match pattern {
        Pattern::Bind(slot) => sorts[slot.index()] = sorts[slot.index()].max(sort),
        Pattern::Node(head, parts) => {
            parts
                .iter()
                .enumerate()
                .for_each(|(index, part)| note_sorts(part, sort_below(*head, index, sort), sorts));
        }
        Pattern::Any | Pattern::Number(_) | Pattern::Front(..) => {}
    });
}

/// What the instances of one case are drawn from.
pub(super) struct Urn<'a> {
    pattern: &'a Pattern,
    sorts: Vec<Sort>,
    /// A condition such as `n > 100` is met only near the number that it names.
    borders: Vec<RBig>,
    parts: Vec<Term>,
    /// A `domain` says nothing about other variables than its own.
    may_add_variables: bool,
}

impl<'a> Urn<'a> {
    pub(super) fn new(
        case: &'a Case,
        places: &Places,
        terms: &Terms,
        may_add_variables: bool,
    ) -> Self {
        let mut sorts = vec![Sort::Any; case.names.len()];
        note_sorts(&case.patterns[0], Sort::Any, &mut sorts);
        let named = case
            .expressions()
            .filter_map(|expr| if let Expr::Number(number) = expr { Some(number) } else { None });
        let borders = named
            .flat_map(|number| {
                [number - RBig::ONE, number.clone(), number + RBig::ONE, -number - RBig::ONE]
            })
            .collect();
        let is_fit = |&part: &Term| terms.size(part) <= 25 && class(terms, part).is_plain();
        Self {
            pattern: &case.patterns[0],
            sorts,
            borders,
            parts: places.parts.iter().copied().filter(is_fit).collect(),
            may_add_variables,
        }
    }

    pub(super) fn draw(&self, dice: &mut Dice, terms: &mut Terms) -> Term {
        let numbers_in_eight = [2, 4, 7][dice.below(3) as usize];
        let mut values: Vec<_> = self
            .sorts
            .iter()
            .map(|&sort| self.filler(sort, numbers_in_eight, dice, terms))
            .collect();
        if let Some(number) =
            dice.pick(&self.borders).filter(|_| !values.is_empty() && dice.below(3) == 0)
        {
            let slot = dice.below(values.len() as u64) as usize;
            if matches!(self.sorts[slot], Sort::Any | Sort::Number)
                || self.sorts[slot] > Sort::Number && number > RBig::ZERO
            {
                values[slot] = terms.number(number);
            }
        }
        let instance = self.instance(self.pattern, &values, Sort::Any, dice, terms);
        if matches!(self.pattern, Pattern::Node(..)) {
            instance
        } else {
            self.varied(instance, dice, terms)
        }
    }

    /// A pattern that is one variable says nothing, so a part of a run lends its top.
    fn varied(&self, term: Term, dice: &mut Dice, terms: &mut Terms) -> Term {
        let (head, mut parts) = (terms.head(term), Children::from_slice(terms.children(term)));
        for (index, part) in parts.iter_mut().enumerate() {
            if dice.below(3) > 0 {
                *part = self.filler(sort_below(head, index, Sort::Any), 4, dice, terms);
            }
        }
        terms.make(head, &parts)
    }

    fn instance(
        &self,
        pattern: &Pattern,
        values: &[Term],
        sort: Sort,
        dice: &mut Dice,
        terms: &mut Terms,
    ) -> Term {
        match pattern {
            Pattern::Bind(slot) => values[slot.index()],
            Pattern::Any | Pattern::Front(..) => self.filler(sort, 4, dice, terms),
            Pattern::Number(value) => terms.number(value.clone()),
            Pattern::Node(head, patterns) => {
                let part = |(index, part)| {
                    with_stack(|| {
                        self.instance(part, values, sort_below(*head, index, sort), dice, terms)
                    })
                };
                let parts: Children = patterns.iter().enumerate().map(part).collect();
                terms.make(*head, &parts)
            }
        }
    }

    fn filler(
        &self,
        sort: Sort,
        numbers_in_eight: u64,
        dice: &mut Dice,
        terms: &mut Terms,
    ) -> Term {
        let is_arithmetic = sort >= Sort::Number || sort == Sort::Any && dice.below(3) == 0;
        if is_arithmetic && dice.below(8) < numbers_in_eight {
            let numbers = [2, 3, 4, 5, 6, 8, 9, 12, 1, 2, 3, 7, -1, -2, -3, -4, -6, 0];
            let count = [(Sort::Positive, 12), (Sort::NonZero, 17)]
                .iter()
                .find(|each| each.0 == sort)
                .map_or(18, |each| each.1);
            return terms.number(numbers[dice.below(count) as usize].into());
        }
        let is_signed = |&part: &Term| {
            matches!(terms.head(part), Head::Operator(Operator::Subtract | Operator::Negate))
                || terms.literal(part).is_some_and(|number| *number <= RBig::ZERO)
        };
        let fits = |&part: &Term| match sort {
            Sort::Any => true,
            Sort::List | Sort::Formula | Sort::Number => sort_of(terms, part) == sort,
            Sort::NonZero | Sort::Positive => {
                sort_of(terms, part) == Sort::Number
                    && !terms.subterms(&[part]).iter().any(is_signed)
            }
        };
        let is_comparison =
            |&part: &Term| matches!(terms.family(part), Some(Family::Comparison(_)));
        // Where formulas compare numbers, a variable is no formula.
        if sort == Sort::Formula
            && let Some(comparison) =
                dice.pick(&Vec::from_iter(self.parts.iter().copied().filter(is_comparison)))
        {
            return comparison;
        }
        let wants_part = sort < Sort::Formula || dice.below(2) == 0;
        let part =
            (0..if wants_part { 20 } else { 0 }).filter_map(|_| dice.pick(&self.parts)).find(fits);
        let variables: Vec<_> =
            self.parts.iter().copied().filter(|&part| sort_of(terms, part) == Sort::Any).collect();
        let own_variable = dice.pick(&variables);
        part.or(own_variable.filter(|_| !self.may_add_variables || dice.below(2) == 0))
            .unwrap_or_else(|| match sort {
                Sort::Formula => terms.variable(["p", "q", "r"][dice.below(3) as usize]),
                _ => terms.variable(["x", "a", "b"][dice.below(3) as usize]),
            })
    }
}
