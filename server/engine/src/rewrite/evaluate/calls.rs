//! Calls of the author's functions, and their remembered results.

use strat_term::{Run, STORAGE, Term};

use super::{Demand, FailedPart};
use crate::rewrite::{Bindings, Environment, Rewriter, unbound};
use crate::{Case, FunctionId, Head};

/// A call that took less work than this is cheaper to make again than to remember.
const WORTH_REMEMBERING: u64 = 2 * STORAGE;

/// The first argument, and the second or the list of all others.
pub(crate) type Call = (FunctionId, Environment, Term, Term);

impl Rewriter<'_> {
    #[inline(always)]
    pub(super) fn call_function(
        &mut self,
        function: FunctionId,
        arguments: &[Term],
        environment: Environment,
    ) -> Run<Option<Term>> {
        let (first, others) = match *arguments {
            [] => (Term::NONE, Term::NONE),
            [only] => (only, Term::NONE),
            [first, second] => (first, second),
            [first, ..] => (first, self.listed(&arguments[1..])),
        };
        let call = (function, environment, first, others);
        match self.calls.get(&call) {
            Some(&known) => Ok(known),
            None => self.new_call(call, arguments),
        }
    }

    #[inline(never)]
    fn listed(&mut self, terms: &[Term]) -> Term {
        self.terms.make(Head::List, terms)
    }

    #[inline(never)]
    fn new_call(&mut self, call: Call, arguments: &[Term]) -> Run<Option<Term>> {
        self.meter.descend()?;
        let pair = |this: &Self| this.witness.as_ref().map(|&(pair, _)| pair);
        let (earlier, spent) = (pair(self), self.meter.spent());
        let result = self.first_clause(call.0, arguments, call.1);
        let result = result.inspect_err(|_| self.unwound.push(call))?;
        self.meter.ascend();
        // A remembered result would hide that an equivalence could not decide, or found a witness.
        if self.meter.spent() - spent >= WORTH_REMEMBERING
            && !self.undecided
            && pair(self) == earlier
        {
            self.meter.charge(6 * STORAGE)?;
            self.calls.insert(call, result);
        }
        Ok(result)
    }

    #[inline(always)]
    fn first_clause(
        &mut self,
        function: FunctionId,
        arguments: &[Term],
        environment: Environment,
    ) -> Run<Option<Term>> {
        for clause in &self.program.functions[function.index()].clauses {
            self.meter.charge(1)?;
            if let ([pattern, ..], &[argument, ..]) = (&clause.patterns[..], arguments)
                && !self.head_fits(pattern, argument)
            {
                continue;
            }
            let mut bindings = unbound(clause, &[]);
            if !self.match_all(clause, arguments, &mut bindings) {
                continue;
            }
            let outcome = if clause.has_one_way() {
                Some(self.only_outcome(clause, &mut bindings, environment)?)
            } else {
                self.conclude(clause, bindings, environment, Demand::First)?.pop()
            };
            match outcome {
                Some(Err(FailedPart::Guard(_))) | None => {}
                Some(outcome) => return Ok(outcome.ok().map(|(result, _)| result)),
            }
        }
        Ok(None)
    }

    #[inline(always)]
    fn match_all(&mut self, case: &Case, arguments: &[Term], bindings: &mut [Term]) -> bool {
        for (pattern, &argument) in case.patterns.iter().zip(arguments) {
            if !self.matches(pattern, argument, bindings) {
                return false;
            }
        }
        true
    }

    pub(in crate::rewrite) fn bind(&mut self, case: &Case, arguments: &[Term]) -> Option<Bindings> {
        let mut bindings = unbound(case, &[]);
        self.match_all(case, arguments, &mut bindings).then_some(bindings)
    }
}
