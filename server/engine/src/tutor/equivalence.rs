//! Asking the exercise's equivalence. It is a function, or else `sameOutcome`, which runs the strategy.

use strat_term::Run;

use super::Tutor;
use crate::rewrite::Environment;
use crate::{Builtin, Callee, Term};

/// The work that one derivation may take for `sameOutcome`.
const DERIVING: u64 = 50_000_000;

impl Tutor<'_> {
    /// What a function of the exercise gives. It leaves `undecided` set if it gave up.
    pub(crate) fn value_of(&mut self, function: Callee, arguments: &[Term]) -> Run<Option<Term>> {
        let (Callee::Builtin(Builtin::SameOutcome), &[left, right]) = (function, arguments) else {
            return self.machine.rewriter.call(function, arguments, Environment::default());
        };
        let is_same = match (self.outcome(left)?, self.outcome(right)?) {
            (Some(left), Some(right)) => Some(self.is_similar(left, right)?),
            _ => None,
        };
        let rewriter = &mut self.machine.rewriter;
        (rewriter.undecided, rewriter.witness) = (is_same.is_none(), None);
        Ok(is_same.map(Term::of))
    }

    /// Whether an equivalence or a similarity holds; `None` if it does not because it gave up.
    pub(crate) fn relates(&mut self, relation: Callee, pair: [Term; 2]) -> Run<Option<bool>> {
        self.machine.rewriter.undecided = false;
        let holds = self.value_of(relation, &pair)? == Some(Term::TRUE);
        let is_undecided = std::mem::take(&mut self.machine.rewriter.undecided);
        Ok((holds || !is_undecided).then_some(holds))
    }

    /// The answer that the hints lead to from `term`, if they lead to one.
    fn outcome(&mut self, term: Term) -> Run<Option<Term>> {
        let problem = self.machine.rewriter.problem;
        let answer = self.optional(DERIVING, |tutor| {
            let start = tutor
                .machine
                .start_with(term, if problem == Term::NONE { term } else { problem })?;
            let end = tutor.derive(&start)?.state;
            Ok(tutor.readiness(&end)?.hold.then(|| tutor.term(&end)))
        });
        self.machine.pose(problem);
        Ok(answer?.flatten())
    }
}
