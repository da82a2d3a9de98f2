//! Why a rule does not apply, and why an expression has no value. It evaluates things again, and so
//! costs a run nothing.

use smol_str::SmolStr;
use strat_syntax::ast::Modulo;
use strat_syntax::{Operator, with_stack};
use strat_term::{Children, Run, Term};

use super::{Bindings, Environment, Rewriter, unbound};
use crate::{Builtin, Callee, Case, Expr, Guard, Head, Pattern, Rule};

/// How near a case of a rule, or a clause of a function, came to giving a result.
#[derive(Debug, Clone)]
pub struct NearMiss {
    /// Its index.
    pub case: usize,
    pub fault: Mismatch,
    /// The later stage, and then the more parts of the pattern that fit, the nearer.
    pub nearness: (usize, u32),
}

#[derive(Debug, Clone)]
pub enum Mismatch {
    /// A part of the pattern, as a term, and what stands there.
    Shape {
        wanted: Term,
        found: Term,
    },
    /// A variable that would have to be two things.
    Repeated {
        variable: SmolStr,
        first: Term,
        second: Term,
    },
    /// No operands of the chain fit this pattern.
    Chain {
        wanted: Term,
    },
    /// With the values of the variables in it.
    Guard {
        index: usize,
        values: Vec<(SmolStr, Term)>,
        cause: Option<Box<NoValue>>,
    },
    Result(Box<NoValue>),
}

/// Why an expression has no value, or not the one that is needed.
#[derive(Debug, Clone)]
pub enum NoValue {
    /// A call that has no value, with the clause that came nearest to giving one.
    Call {
        callee: Callee,
        arguments: Vec<Term>,
        nearest: Option<NearMiss>,
    },
    /// A built-in equivalence that gave up, and a part that it does not know.
    Undecided {
        callee: Callee,
        arguments: Vec<Term>,
        unknown: Option<Term>,
    },
    /// A call whose value made a condition fail.
    Untrue {
        callee: Callee,
        arguments: Vec<Term>,
        value: Term,
    },
    /// Such as a division by zero.
    Operation(Term),
    NoTruth(Term),
    NoList(Term),
    /// The value of a `let`, which its pattern does not match.
    Unmatched(Term),
}

/// A chain of calls is followed no deeper.
const DEEPEST: u32 = 40;

impl Rewriter<'_> {
    /// The case that comes nearest, under `modulo`. `None` if one applies.
    pub(crate) fn miss(
        &mut self,
        rule: &Rule,
        modulo: Option<Modulo>,
        arguments: &[Term],
        term: Term,
        environment: Environment,
    ) -> Run<Option<NearMiss>> {
        let mut nearest: Option<NearMiss> = None;
        for (index, case) in rule.cases.iter().enumerate() {
            let ways = self.matchings(modulo, case, arguments, term)?;
            let miss = if ways.is_empty() {
                let readings = if modulo == Some(Modulo::Sides) {
                    self.readings(&case.patterns[0], term)
                } else {
                    Vec::new()
                };
                let terms = if readings.is_empty() {
                    vec![term]
                } else {
                    readings.into_iter().rev().map(|reading| reading.1).collect()
                };
                let misses = terms.into_iter().map(|term| {
                    self.mismatch(
                        index,
                        case,
                        modulo > Some(Modulo::Sides),
                        unbound(case, arguments),
                        &[term],
                    )
                });
                misses.max_by_key(|miss| miss.nearness)
            } else {
                self.stop(index, case, ways, environment, DEEPEST)?
            };
            let Some(miss) = miss else { return Ok(None) };
            nearest = nearest.filter(|old| old.nearness >= miss.nearness).or(Some(miss));
        }
        Ok(nearest)
    }

    /// Whether a pattern of the rule matches, for some arguments.
    pub(crate) fn fits(&mut self, rule: &Rule, term: Term) -> Run<bool> {
        for case in &rule.cases {
            if !self.matchings(rule.modulo, case, &[], term)?.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Why the arguments that the strategy passes have no value.
    pub(crate) fn void_argument(
        &mut self,
        rule: &Rule,
        term: Term,
        environment: Environment,
    ) -> Run<Option<NoValue>> {
        for argument in rule.call.iter().flat_map(|call| &call.arguments) {
            if let found @ Some(_) = self.void(argument, &[term], environment, DEEPEST)? {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// The first case that matches, and why its first `guess` is no list, if it is not.
    pub(crate) fn void_guess(
        &mut self,
        rule: &Rule,
        focus: Term,
        submitted: Term,
        environment: Environment,
    ) -> Run<(usize, Option<NoValue>)> {
        for (index, case) in rule.cases.iter().enumerate() {
            let Some(way) = self.matchings(rule.modulo, case, &[], focus)?.into_iter().next()
            else {
                continue;
            };
            let Some(guess) = case.guesses.first() else { return Ok((index, None)) };
            let scope = [&way[..guess.it.index()], &[focus, submitted]].concat();
            if guess.candidates.walk().any(|expr| matches!(expr, Expr::Slot(slot) if scope.get(slot.index()) == Some(&Term::NONE))) {
                return Ok((index, None));
            }
            return Ok(match self.evaluate(&guess.candidates, &scope, environment)? {
                Some(value) => (
                    index,
                    (self.terms.head(value) != Head::List).then_some(NoValue::NoList(value)),
                ),
                None => (index, self.void(&guess.candidates, &scope, environment, DEEPEST)?),
            });
        }
        Ok((0, None))
    }

    /// Why a call has no value. `None` if it has one.
    pub(crate) fn void_call(
        &mut self,
        callee: Callee,
        arguments: &[Term],
        environment: Environment,
    ) -> Run<Option<NoValue>> {
        self.call_fault(callee, arguments, environment, DEEPEST)
    }

    fn call_fault(
        &mut self,
        callee: Callee,
        given: &[Term],
        environment: Environment,
        depth: u32,
    ) -> Run<Option<NoValue>> {
        self.undecided = false;
        if self.call(callee, given, environment)?.is_some() {
            return Ok(None);
        }
        let (arguments, is_undecided) = (given.to_vec(), std::mem::take(&mut self.undecided));
        let function = match callee {
            Callee::Builtin(_) if is_undecided => {
                let is_unknown = |&part: &Term| {
                    matches!(self.terms.head(part), Head::Symbol(_))
                        && self.terms.elementary(part).is_none()
                };
                let unknown = self.terms.subterms(given).into_iter().find(is_unknown);
                return Ok(Some(NoValue::Undecided { callee, arguments, unknown }));
            }
            Callee::Function(function) if depth > 0 => &self.program.functions[function.index()],
            _ => return Ok(Some(NoValue::Call { callee, arguments, nearest: None })),
        };
        let mut nearest: Option<NearMiss> = None;
        for (index, clause) in function.clauses.iter().enumerate() {
            let miss = match self.bind(clause, given) {
                Some(bindings) => {
                    with_stack(|| self.stop(index, clause, vec![bindings], environment, depth - 1))?
                }
                None => Some(self.mismatch(index, clause, false, unbound(clause, &[]), given)),
            };
            // A clause whose guards pass is the one that is taken.
            if let Some(NearMiss { fault: Mismatch::Result(_), .. }) = miss {
                nearest = miss;
                break;
            }
            nearest = [miss, nearest].into_iter().flatten().max_by_key(|miss| miss.nearness);
        }
        Ok(Some(NoValue::Call { callee, arguments, nearest }))
    }

    /// The first part of the patterns that does not fit, and how many parts do.
    fn mismatch(
        &mut self,
        index: usize,
        case: &Case,
        has_chains: bool,
        mut bindings: Bindings,
        terms: &[Term],
    ) -> NearMiss {
        let mut pending: Vec<_> = case.patterns.iter().zip(terms.iter().copied()).rev().collect();
        let (mut first, mut fitting) = (None, 0);
        while let Some((pattern, found)) = pending.pop() {
            let is_chain = |head: Head| {
                has_chains && head == self.terms.head(found) && self.program.law(head).is_some()
            };
            let fault = match pattern {
                Pattern::Node(head, _) if is_chain(*head) => {
                    fitting += 1;
                    let fits_alone = self
                        .matches_modulo(Modulo::Ac, pattern, found, bindings.clone())
                        .is_ok_and(|ways| !ways.is_empty());
                    (!fits_alone || pending.is_empty() && first.is_none())
                        .then(|| Mismatch::Chain { wanted: self.as_term(pattern, case) })
                }
                Pattern::Bind(slot) if !self.matches(pattern, found, &mut bindings) => {
                    Some(Mismatch::Repeated {
                        variable: case.names[slot.index()].clone(),
                        first: bindings[slot.index()],
                        second: found,
                    })
                }
                Pattern::Any | Pattern::Bind(_) => None,
                _ => match self
                    .take_apart(pattern, found)
                    .or_else(|| self.matches(pattern, found, &mut bindings).then(Children::new))
                {
                    Some(pieces) => {
                        fitting += 1;
                        pending.extend(
                            pattern.parts().zip(pieces).collect::<Vec<_>>().into_iter().rev(),
                        );
                        None
                    }
                    None => Some(Mismatch::Shape { wanted: self.as_term(pattern, case), found }),
                },
            };
            first = first.or(fault);
        }
        let fault = first
            .unwrap_or_else(|| Mismatch::Chain { wanted: self.as_term(&case.patterns[0], case) });
        NearMiss { case: index, fault, nearness: (0, fitting) }
    }

    /// A pattern with its variables' names, to be printed. The rest of a list is its last element.
    fn as_term(&mut self, pattern: &Pattern, case: &Case) -> Term {
        let mut pieces: Children =
            with_stack(|| pattern.parts().map(|part| self.as_term(part, case)).collect());
        match pattern {
            Pattern::Any => self.terms.variable("_"),
            Pattern::Bind(slot) => self.terms.variable(&case.names[slot.index()]),
            Pattern::Number(value) => self.terms.number(value.clone()),
            Pattern::Node(head, _) => self.terms.make(*head, &pieces),
            Pattern::Front(..) => {
                pieces.pop();
                pieces.push(self.terms.variable("…"));
                self.terms.make(Head::List, &pieces)
            }
        }
    }

    /// Where the way that gets furthest stops. `None` if one gives a result.
    fn stop(
        &mut self,
        index: usize,
        case: &Case,
        starts: Vec<Bindings>,
        before: Environment,
        depth: u32,
    ) -> Run<Option<NearMiss>> {
        let miss = |fault, stage: usize| {
            Ok(Some(NearMiss { case: index, fault, nearness: (stage + 1, 0) }))
        };
        let mut ways: Vec<_> = starts.iter().map(|start| (start.clone(), before)).collect();
        for (index, guard) in case.guards.iter().enumerate() {
            let mut further = Vec::new();
            for start in &starts {
                further.extend(self.past_guards(case, index + 1, start.clone(), before)?);
            }
            if further.is_empty() {
                let (bindings, environment) = ways.swap_remove(0);
                return miss(
                    self.failed_guard(index, guard, case, &bindings, environment, depth)?,
                    index,
                );
            }
            ways = further;
        }
        let mut first = None;
        for (bindings, _) in ways {
            let Some(void) = self.void(&case.result, &bindings, before, depth)? else {
                return Ok(None);
            };
            first = first.or(Some(void));
        }
        first.map_or(Ok(None), |void| miss(Mismatch::Result(Box::new(void)), case.guards.len()))
    }

    fn failed_guard(
        &mut self,
        index: usize,
        guard: &Guard,
        case: &Case,
        bindings: &[Term],
        environment: Environment,
        depth: u32,
    ) -> Run<Mismatch> {
        let (Guard::If(expr) | Guard::Let(_, expr) | Guard::Each(_, expr) | Guard::Set(_, expr)) =
            guard
        else {
            return Ok(Mismatch::Guard { index, values: Vec::new(), cause: None });
        };
        let is_read = |slot: &usize| {
            expr.walk().any(|part| matches!(part, Expr::Slot(read) if read.index() == *slot))
        };
        let read = (0..bindings.len()).filter(|&slot| bindings[slot] != Term::NONE).filter(is_read);
        let values = read.map(|slot| (case.names[slot].clone(), bindings[slot])).collect();
        let cause = match (self.evaluate(expr, bindings, environment)?, guard) {
            (None, _) => self.void(expr, bindings, environment, depth)?,
            (Some(_), Guard::If(_)) => self.untruth(expr, bindings, environment)?,
            (Some(value), Guard::Each(..)) if self.terms.head(value) != Head::List => {
                Some(NoValue::NoList(value))
            }
            (Some(value), _) => Some(NoValue::Unmatched(value)),
        };
        Ok(Mismatch::Guard { index, values, cause: cause.map(Box::new) })
    }

    /// The part of a condition that is not `true`, where the values alone would not show it.
    fn untruth(
        &mut self,
        condition: &Expr,
        bindings: &[Term],
        environment: Environment,
    ) -> Run<Option<NoValue>> {
        let Some(value) =
            self.evaluate(condition, bindings, environment)?.filter(|&value| value != Term::TRUE)
        else {
            return Ok(None);
        };
        Ok(match condition {
            Expr::Compute(Operator::And, parts) => {
                let holds = self.evaluate(&parts[0], bindings, environment)? == Some(Term::TRUE);
                with_stack(|| self.untruth(&parts[usize::from(holds)], bindings, environment))?
            }
            Expr::Compute(Operator::Not, parts) if value == Term::FALSE => match &parts[0] {
                call @ Expr::Call(callee, _) => {
                    let arguments = self.operands(call, bindings, environment)?;
                    Some(NoValue::Untrue { callee: *callee, arguments, value: Term::TRUE })
                }
                _ => None,
            },
            Expr::Call(Callee::Builtin(Builtin::Defined), parts) => {
                self.void(&parts[0], bindings, environment, DEEPEST)?
            }
            Expr::Call(callee, _) => {
                let arguments = self.operands(condition, bindings, environment)?;
                Some(NoValue::Untrue { callee: *callee, arguments, value })
            }
            _ => (value != Term::FALSE).then_some(NoValue::NoTruth(value)),
        })
    }

    fn operands(
        &mut self,
        expr: &Expr,
        bindings: &[Term],
        environment: Environment,
    ) -> Run<Vec<Term>> {
        expr.parts()
            .filter_map(|part| self.evaluate(part, bindings, environment).transpose())
            .collect()
    }

    /// The innermost reason why `expr` has no value. `None` if it has one.
    fn void(
        &mut self,
        expr: &Expr,
        bindings: &[Term],
        environment: Environment,
        depth: u32,
    ) -> Run<Option<NoValue>> {
        if self.evaluate(expr, bindings, environment)?.is_some() {
            return Ok(None);
        }
        let mut inner =
            |part, bindings: &[Term]| with_stack(|| self.void(part, bindings, environment, depth));
        let eager = if matches!(expr, Expr::If(_) | Expr::For(_)) { 1 } else { usize::MAX };
        for part in expr.parts().take(eager) {
            if let found @ Some(_) = inner(part, bindings)? {
                return Ok(found);
            }
        }
        match expr {
            Expr::If(parts) => match self.branch(parts, bindings, environment)? {
                Some(branch) => with_stack(|| self.void(branch, bindings, environment, depth)),
                None => Ok(self.evaluate(&parts[0], bindings, environment)?.map(NoValue::NoTruth)),
            },
            Expr::For(each) => {
                let Some(elements) = self.elements(&each.parts[0], bindings, environment)? else {
                    return Ok(self
                        .evaluate(&each.parts[0], bindings, environment)?
                        .map(NoValue::NoList));
                };
                for element in elements {
                    if let Some(inner) = self.inside(each, element, bindings)
                        && let found @ Some(_) =
                            with_stack(|| self.void(&each.parts[1], &inner, environment, depth))?
                    {
                        return Ok(found);
                    }
                }
                Ok(None)
            }
            _ => {
                let values = self.operands(expr, bindings, environment)?;
                self.fault_of(expr, &values, environment, depth)
            }
        }
    }

    /// Why `expr` has no value though its parts have these.
    fn fault_of(
        &mut self,
        expr: &Expr,
        values: &[Term],
        environment: Environment,
        depth: u32,
    ) -> Run<Option<NoValue>> {
        Ok(match (expr, values) {
            (Expr::Call(Callee::Builtin(Builtin::Every | Builtin::Any), _), &[list])
                if self.terms.head(list) == Head::List =>
            {
                let mut elements = self.terms.children(list).iter().copied();
                elements
                    .find(|element| ![Term::TRUE, Term::FALSE].contains(element))
                    .map(NoValue::NoTruth)
            }
            (Expr::Call(callee, _), _) => self.call_fault(*callee, values, environment, depth)?,
            (Expr::Compute(operator, _), _) => {
                Some(NoValue::Operation(self.terms.operate(*operator, values)))
            }
            _ => values.last().copied().map(NoValue::NoList),
        })
    }
}
