//! Trying a rule on instances of its own patterns, so that it is tested even if no run uses it.

use dashu_ratio::RBig;
use indexmap::IndexSet;
use strat_syntax::{Family, Operator, with_stack};

use super::probe::Probe;
use crate::budget::Run;
use crate::term::{Children, Terms};
use crate::{Case, Expr, Head, Pattern, RuleId, Term};

const TRIES: usize = 600;
const ENOUGH: usize = 60;

/// What may stand in a place. A later one asks more.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sort {
    Any,
    List,
    Formula,
    Number,
    /// A divisor.
    NonZero,
    /// A base or a radicand: the laws of powers are for those, as is `sameValue`.
    Positive,
}

fn sort_of(terms: &Terms, term: Term) -> Sort {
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
        Pattern::Front(front, rest) => {
            front.iter().for_each(|part| note_sorts(part, Sort::Any, sorts));
            note_sorts(rest, Sort::List, sorts);
        }
        Pattern::Any | Pattern::Number(_) => {}
    });
}

/// Terms from the exercise's derivations, and their parts.
struct Pool {
    wholes: Vec<Term>,
    parts: Vec<Term>,
}

impl Probe<'_> {
    pub(super) fn test_rule(&mut self, rule: RuleId, seen: &[String]) {
        let texts: IndexSet<_> = (0..80).filter_map(|_| self.dice.pick(seen)).collect();
        let wholes: Vec<_> = texts.iter().filter_map(|text| self.tutor.parse(text).ok()).collect();
        let terms = &self.tutor.machine.rewriter.terms;
        let parts =
            terms.subterms(&wholes).into_iter().filter(|&part| terms.size(part) <= 25).collect();
        let pool = Pool { wholes, parts };
        // Without the environment of a real run, a rule that reads one may rightly do anything.
        let reads_environment =
            |case: &Case| case.expressions().any(|expr| matches!(expr, Expr::Get(..)));
        for case in self
            .tutor
            .exercise
            .program
            .rule(rule)
            .cases
            .iter()
            .filter(|case| !reads_environment(case))
        {
            self.afresh(|probe| probe.test_case(rule, case, &pool));
        }
    }

    fn test_case(&mut self, rule: RuleId, case: &Case, pool: &Pool) -> Run<()> {
        let mut sorts = vec![Sort::Any; case.names.len()];
        note_sorts(&case.patterns[0], Sort::Any, &mut sorts);
        // A condition such as `n > 100` is met only near the number that it names.
        let named = case
            .expressions()
            .filter_map(|expr| if let Expr::Number(number) = expr { Some(number) } else { None });
        let borders: Vec<_> = named
            .flat_map(|number| {
                [number - RBig::ONE, number.clone(), number + RBig::ONE, -number - RBig::ONE]
            })
            .collect();
        let (mut tried, mut decided) = (IndexSet::new(), 0);
        for _ in 0..TRIES {
            let numbers_in_eight = [2, 4, 7][self.dice.below(3) as usize];
            let mut values: Vec<_> =
                sorts.iter().map(|&sort| self.filler(sort, numbers_in_eight, pool)).collect();
            if let Some(number) =
                self.dice.pick(&borders).filter(|_| !sorts.is_empty() && self.dice.below(3) == 0)
            {
                let slot = self.dice.below(sorts.len() as u64) as usize;
                if sorts[slot] == Sort::Any
                    || sorts[slot] == Sort::Number
                    || sorts[slot] > Sort::Number && number > RBig::ZERO
                {
                    values[slot] = self.tutor.machine.rewriter.terms.number(number);
                }
            }
            let instance = self.instance(&case.patterns[0], &values, Sort::Any, pool);
            let mut applies = false;
            for each in self.tutor.exercise.program.uses(rule) {
                applies |= !self
                    .tutor
                    .machine
                    .rewriter
                    .apply(each, instance, Default::default())?
                    .is_empty();
            }
            if applies && tried.insert(instance) {
                let mut answers = self.try_rule_on(rule, instance)?;
                // The equivalence may be one of equations, and the rule one for their sides.
                if answers == 0
                    && let Some(whole) = self.embedded(instance, pool)?
                {
                    answers = self.try_rule_on(rule, whole)?;
                }
                decided += answers.min(1);
            }
            if decided == ENOUGH {
                break;
            }
        }
        Ok(())
    }

    pub(super) fn try_rule_on(&mut self, rule: RuleId, term: Term) -> Run<usize> {
        let state = self.tutor.machine.start(term)?;
        self.try_rules(&state, &[rule])
    }

    fn instance(&mut self, pattern: &Pattern, values: &[Term], sort: Sort, pool: &Pool) -> Term {
        let (head, patterns, rest) = match pattern {
            Pattern::Bind(slot) => return values[slot.index()],
            Pattern::Any => return self.filler(sort, 4, pool),
            Pattern::Number(value) => {
                return self.tutor.machine.rewriter.terms.number(value.clone());
            }
            Pattern::Node(head, parts) => (*head, parts, None),
            Pattern::Front(front, rest) => (Head::List, front, Some(rest)),
        };
        let part = |(index, part)| {
            with_stack(|| self.instance(part, values, sort_below(head, index, sort), pool))
        };
        let mut parts: Children = patterns.iter().enumerate().map(part).collect();
        if let Some(rest) = rest {
            let rest = with_stack(|| self.instance(rest, values, Sort::List, pool));
            parts.extend_from_slice(self.tutor.machine.rewriter.terms.children(rest));
        }
        self.tutor.machine.rewriter.terms.make(head, &parts)
    }

    fn filler(&mut self, sort: Sort, numbers_in_eight: u64, pool: &Pool) -> Term {
        let (dice, terms) = (&mut self.dice, &mut self.tutor.machine.rewriter.terms);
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
        let wants_part = sort < Sort::Formula || dice.below(2) == 0;
        let part =
            (0..if wants_part { 20 } else { 0 }).filter_map(|_| dice.pick(&pool.parts)).find(fits);
        let own_variable = (0..10)
            .filter_map(|_| dice.pick(&pool.parts))
            .find(|&part| sort_of(terms, part) == Sort::Any);
        part.or(own_variable.filter(|_| dice.below(2) == 0)).unwrap_or_else(|| match sort {
            Sort::List => terms.make(Head::List, &[]),
            Sort::Formula => terms.variable(["p", "q", "r"][dice.below(3) as usize]),
            _ => terms.variable(["x", "a", "b"][dice.below(3) as usize]),
        })
    }

    /// A term of a derivation, with `instance` in place of a part of the same sort.
    fn embedded(&mut self, instance: Term, pool: &Pool) -> Run<Option<Term>> {
        let Some(whole) = self.dice.pick(&pool.wholes) else { return Ok(None) };
        let mut places = self.tutor.cursors(whole)?;
        let (machine, terms) = (&self.tutor.machine, &self.tutor.machine.rewriter.terms);
        places.retain(|&place| {
            sort_of(terms, place.focus) == sort_of(terms, instance)
                && (1..=2).contains(&machine.zipper.depth(place))
        });
        Ok(self.dice.pick(&places).map(|place| self.tutor.machine.term(place.with_focus(instance))))
    }
}
