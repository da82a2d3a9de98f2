//! The questions that can be asked about terms, each under a budget of its own.

mod textbook;

use strat_syntax::{Operator, with_stack};
use strat_term::{Dice, Elementary, Head, Meter, Run, Term, Terms, decimal};
use xxhash_rust::xxh3::xxh3_64;

use super::algebra::{Exprs, Formula, Kind, Operation, Point, Signs, kind};
use super::effort::{Effort, Stop, Try, attempt, require};
use super::space::Comparison;
use super::truth::same_truth_table;
use super::{Decision, Domain, Witness};
use crate::Algebra;

/// The work that the search for a value of one part may take.
const EXISTENCE: u64 = 500_000;

pub struct Judge<'a, 'p> {
    pub terms: &'a mut Terms<'p>,
    pub meter: &'a mut Meter,
    pub domain: Domain,
}

impl Judge<'_, '_> {
    pub fn same_truth_table(&mut self, pair: [Term; 2]) -> Run<Decision> {
        same_truth_table(self.terms, self.meter, pair)
    }

    pub fn same_value(&mut self, pair: [Term; 2]) -> Run<Decision> {
        match pair.map(|term| kind(self.terms, term)) {
            _ if pair[0] == pair[1] => Ok(Decision::Holds),
            [Some(Kind::List), Some(Kind::List)] => self.same_elements(pair),
            [Some(left), Some(right)] if left != right => Ok(self.unlike(pair)),
            _ => self.symmetric(pair, compare_values),
        }
    }

    pub fn same_solutions(&mut self, pair: [Term; 2]) -> Run<Decision> {
        if matches!(self.domain, Domain::Conventional | Domain::Real)
            && let Some(decision) = textbook::same_solutions(self.terms, pair)
        {
            return Ok(decision);
        }
        match pair.map(|term| kind(self.terms, term)) {
            [Some(left), Some(right)] if left != right => Ok(self.unlike(pair)),
            _ => self.symmetric(pair, |algebra, terms, pair, domain| {
                compare_solutions(algebra, terms, pair, domain, true)
            }),
        }
    }

    pub fn solutions_within(&mut self, pair: [Term; 2]) -> Run<Decision> {
        let domain = self.domain;
        let decision = self
            .ask(&pair, |algebra, terms| compare_solutions(algebra, terms, pair, domain, false))?;
        Ok(decision.unwrap_or(Decision::Undecided))
    }

    /// Whether some part is shown to have no value anywhere.
    pub fn has_void_part(&mut self, term: Term) -> Run<bool> {
        if self.terms.subterms(&[term]).into_iter().all(|part| is_total(self.terms, part)) {
            return Ok(false);
        }
        let is_void = self.ask(&[term], |algebra, terms| {
            for part in terms.subterms(&[term]) {
                let may_fail =
                    matches!(terms.head(part), Head::Operator(Operator::Divide | Operator::Power))
                        || terms.elementary(part).is_some();
                let solutions = |algebra: &mut Algebra| {
                    let expr = algebra.expression(terms, part)?;
                    algebra.satisfy(&Formula::Atom(expr, Signs::DEFINED))
                };
                if may_fail && algebra.within(EXISTENCE, solutions)? == Some(None) {
                    return Ok(true);
                }
            }
            Ok(false)
        })?;
        Ok(is_void == Some(true))
    }

    /// The list of two factors, or of `term` alone. `None` for what is no polynomial.
    pub fn split_polynomial(&mut self, term: Term) -> Run<Option<Term>> {
        self.ask(&[term], |algebra, terms| {
            let expr = algebra.expression(terms, term)?;
            let factors = match algebra.split(expr)? {
                Some([first, second]) => {
                    vec![algebra.term(terms, first)?, algebra.term(terms, second)?]
                }
                None => vec![term],
            };
            Ok(terms.make(Head::List, &factors))
        })
    }

    /// For terms of two kinds. Arithmetic on lists is an author's own, and may well give a list.
    fn unlike(&self, pair: [Term; 2]) -> Decision {
        let is_of = |term, wanted| kind(self.terms, term) == Some(wanted);
        let has_list =
            |term| self.terms.subterms(&[term]).into_iter().any(|part| is_of(part, Kind::List));
        let is_unknown = pair.iter().any(|&term| is_of(term, Kind::Number) && has_list(term));
        if is_unknown { Decision::Undecided } else { Decision::Fails(None) }
    }

    fn same_elements(&mut self, lists: [Term; 2]) -> Run<Decision> {
        let [left, right] = lists.map(|list| self.terms.children(list).to_vec());
        if left.len() != right.len() {
            return Ok(Decision::Fails(None));
        }
        let mut decision = Decision::Holds;
        for pair in left.into_iter().zip(right) {
            match with_stack(|| self.same_value(pair.into()))? {
                Decision::Holds => {}
                Decision::Undecided => decision = Decision::Undecided,
                // Two numbers without a point would not say which elements they are.
                Decision::Fails(witness) => {
                    return Ok(Decision::Fails(witness.filter(|found| !found.at.is_empty())));
                }
            }
        }
        Ok(decision)
    }

    /// Asks about the two in a fixed order, so that a question and its mirror take the same course.
    fn symmetric(
        &mut self,
        [left, right]: [Term; 2],
        question: fn(&mut Algebra, &mut Terms, [Term; 2], Domain) -> Try<Decision>,
    ) -> Run<Decision> {
        let is_swapped = self.terms.compare(left, right).is_gt();
        let (pair, domain) = (if is_swapped { [right, left] } else { [left, right] }, self.domain);
        let mut decision =
            self.ask(&pair, |algebra, terms| question(algebra, terms, pair, domain))?;
        if is_swapped && let Some(Decision::Fails(Some(witness))) = &mut decision {
            witness.values.reverse();
        }
        Ok(decision.unwrap_or(Decision::Undecided))
    }

    fn ask<T>(
        &mut self,
        about: &[Term],
        question: impl FnOnce(&mut Algebra, &mut Terms) -> Try<T>,
    ) -> Run<Option<T>> {
        // The random points depend on the terms, so nobody can write a term that fits them.
        let subterms = self.terms.subterms(about);
        let literals = subterms.iter().filter_map(|&term| self.terms.literal(term));
        let seed = literals.fold(subterms.len() as u64, |seed, number| {
            seed.rotate_left(7) ^ xxh3_64(decimal(number).as_bytes())
        });
        let mut algebra =
            Algebra::new(Effort::new(self.meter, subterms.len() as u64), Dice::new(seed));
        match question(&mut algebra, self.terms) {
            Ok(answer) => Ok(Some(answer)),
            Err(Stop::GaveUp) => Ok(None),
            Err(Stop::Halt(halt)) => Err(halt),
        }
    }
}

/// Whether the top of `term` is sure to have a value wherever its parts have.
fn is_total(terms: &Terms, term: Term) -> bool {
    let second = terms.children(term).get(1).and_then(|&second| terms.small(second));
    match terms.head(term) {
        Head::Operator(Operator::Divide) => second.is_some_and(|divisor| divisor != 0),
        Head::Operator(Operator::Power) => second.is_some_and(|exponent| exponent > 0),
        _ => terms.elementary(term).is_none(),
    }
}

fn compare_values(
    algebra: &mut Algebra,
    terms: &mut Terms,
    pair: [Term; 2],
    domain: Domain,
) -> Try<Decision> {
    let sides = [algebra.expression(terms, pair[0])?, algebra.expression(terms, pair[1])?];
    let variables: Exprs =
        sides.iter().flat_map(|&side| algebra.variables(side)).copied().collect();
    let mut domain = domain;
    if domain == Domain::Conventional && needs_positive(terms, pair) && !variables.is_empty() {
        let positive = region(algebra, terms, Domain::Positive, &variables)?;
        let exists = Formula::all(sides.map(|side| Formula::Atom(side, Signs::DEFINED)));
        if algebra.may_hold_on_interval(&Formula::all([positive, exists]))? {
            domain = Domain::Positive;
        }
    }
    let region = region(algebra, terms, domain, &variables)?;
    Ok(match algebra.compare(sides, &region)? {
        Comparison::Same => Decision::Holds,
        Comparison::Void => Decision::Undecided,
        Comparison::Different(point) => {
            let mut witness = || {
                Ok(Witness {
                    at: algebra.coordinates(terms, &point)?,
                    values: algebra.values(terms, sides, &point)?,
                })
            };
            Decision::Fails(attempt(witness())?)
        }
    })
}

fn needs_positive(terms: &Terms, pair: [Term; 2]) -> bool {
    terms.subterms(&pair).into_iter().any(|term| match (terms.head(term), terms.children(term)) {
        (Head::Operator(Operator::Power), &[_, exponent]) => terms.integer(exponent).is_none(),
        _ => terms.elementary(term).is_some_and(Elementary::needs_positive),
    })
}

fn compare_solutions(
    algebra: &mut Algebra,
    terms: &mut Terms,
    pair: [Term; 2],
    domain: Domain,
    is_both_ways: bool,
) -> Try<Decision> {
    let sides = [algebra.formula(terms, pair[0])?, algebra.formula(terms, pair[1])?];
    let mut variables: Exprs = sides.iter().flat_map(|side| algebra.variables_in(side)).collect();
    let region = region(algebra, terms, domain, &variables)?;
    variables.extend(algebra.variables_in(&region));
    let only = |index: usize| Formula::all([sides[index].clone(), sides[1 - index].negated()]);
    let difference = Formula::any([only(0)].into_iter().chain(is_both_ways.then(|| only(1))));
    let difference = Formula::all([region.clone(), difference]);
    let Some(mut point) = algebra.counterexample(&sides, &difference)? else {
        return Ok(Decision::Holds);
    };
    algebra.fill(&mut point, variables);
    if may_count_turns(algebra, &sides)?
        || differ_in_one_hole(algebra, &sides, &difference, &point)?
    {
        return Ok(Decision::Undecided);
    }
    // However the point was found, the verdict rests on the terms themselves.
    let truths = [algebra.truth(&sides[0], &point)?, algebra.truth(&sides[1], &point)?];
    require(truths[0].is_some() && truths[1] == truths[0].map(|truth| !truth))?;
    require(algebra.truth(&region, &point)? == Some(true))?;
    let at = attempt(algebra.coordinates(terms, &point))?;
    Ok(Decision::Fails(
        at.map(|at| Witness { at, values: truths.map(|truth| truth.map(Term::of)) }),
    ))
}

/// Whether one side is trigonometric, and the other has `pi` and a letter of its own. In
/// `x = pi/6 + 2k * pi` that letter means any whole number, which a formula cannot say.
fn may_count_turns(algebra: &mut Algebra, sides: &[Formula; 2]) -> Try<bool> {
    let mut has = |side: &Formula, operations: &[Operation]| -> Try<bool> {
        let exprs: Vec<_> = side.atoms().into_iter().map(|(expr, _)| expr).collect();
        Ok(algebra
            .inside(&exprs)?
            .iter()
            .any(|&inner| operations.contains(algebra.operation(inner))))
    };
    let waves = [Operation::Sin, Operation::Cos];
    let has_waves = [has(&sides[0], &waves)?, has(&sides[1], &waves)?];
    let has_pi = [has(&sides[0], &[Operation::Pi])?, has(&sides[1], &[Operation::Pi])?];
    let letters = sides.each_ref().map(|side| algebra.variables_in(side));
    Ok([(0, 1), (1, 0)].into_iter().any(|(one, other)| {
        has_waves[one] && has_pi[other] && !letters[other].is_subset(&letters[one])
    }))
}

/// Whether two equations give one curve, but for a single point where one of them has no value.
/// `1/x + 1/y = 2` and `y = x/(2x - 1)` do. Teachers differ on that, so it gets no verdict.
fn differ_in_one_hole(
    algebra: &mut Algebra,
    sides: &[Formula; 2],
    difference: &Formula,
    point: &Point,
) -> Try<bool> {
    let [Formula::Atom(left, Signs::ZERO), Formula::Atom(right, Signs::ZERO)] = *sides else {
        return Ok(false);
    };
    if point.len() != 2
        || algebra.sign(left, point)?.is_some() && algebra.sign(right, point)?.is_some()
    {
        return Ok(false);
    }
    let elsewhere = point.iter().map(|(&variable, &place)| {
        Formula::Atom(algebra.difference(variable, place), !Signs::ZERO)
    });
    let elsewhere = Formula::all([difference.clone(), Formula::any(elsewhere)]);
    let shared = Formula::all(sides.clone());
    Ok(attempt(algebra.satisfy(&elsewhere))? == Some(None)
        && attempt(algebra.satisfy(&shared))?.flatten().is_some())
}

/// The part of the domain that says something about `variables`.
fn region(algebra: &mut Algebra, terms: &Terms, domain: Domain, variables: &Exprs) -> Try<Formula> {
    let condition = match domain {
        Domain::Conventional | Domain::Real => return Ok(Formula::TRUE),
        Domain::Positive => {
            return Ok(Formula::all(
                variables.iter().map(|&each| Formula::Atom(each, Signs::POSITIVE)),
            ));
        }
        Domain::Where(condition) => algebra.formula(terms, condition)?,
    };
    let (mut linked, mut taken, mut others) =
        (variables.clone(), Vec::new(), condition.conjuncts());
    while let Some(place) =
        others.iter().position(|part| !algebra.variables_in(part).is_disjoint(&linked))
    {
        linked.extend(algebra.variables_in(&others[place]));
        taken.push(others.remove(place));
    }
    Ok(Formula::all(taken))
}

#[cfg(test)]
mod tests;
