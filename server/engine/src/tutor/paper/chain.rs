//! Chains: `x = 15/3 = 5` is the lines `x = 15/3` and `x = 5`, and after a value `a = b` is `a` and `b`.

use strat_notation::Part;
use strat_syntax::ast::Verdict;
use strat_syntax::{Family, Operator};
use strat_term::{Run, Terms};

use super::Judged;
use crate::tutor::diagnose::{Assessment, Diagnosis, Standing};
use crate::{Builtin, Callee, Head, State, Term, Tutor};

/// `a < b = c = d`: the sign, `a`, and the forms `b`, `c` and `d` of the other side.
struct Chain {
    whole: Term,
    sign: Head,
    subject: Term,
    forms: Vec<Term>,
}

fn is_comparison(terms: &Terms, term: Term) -> bool {
    matches!(terms.family(term), Some(Family::Comparison(_)))
}

impl Chain {
    fn at(terms: &Terms, whole: Term) -> Option<Self> {
        let (mut first, mut forms) = (whole, Vec::new());
        loop {
            let &[left, right] = terms.children(first) else { return None };
            is_comparison(terms, first).then(|| forms.push(right))?;
            if terms.head(first) != Operator::Equal.into() || !is_comparison(terms, left) {
                forms.reverse();
                return Some(Self { whole, sign: terms.head(first), subject: left, forms });
            }
            first = left;
        }
    }

    /// The outermost chains in `term` that have more than one link.
    fn all_in(terms: &Terms, term: Term) -> Vec<Self> {
        let (mut chains, mut pending) = (Vec::new(), vec![term]);
        while let Some(part) = pending.pop() {
            match Self::at(terms, part) {
                Some(chain) => chains.extend((chain.forms.len() > 1).then_some(chain)),
                None => pending.extend(terms.children(part)),
            }
        }
        chains
    }

    fn form(&self, stage: usize) -> Term {
        self.forms[stage.min(self.forms.len() - 1)]
    }
}

impl Tutor<'_> {
    /// Judges a part that may have chains in it. With `is_value`, the current term is no statement.
    pub(super) fn judge_chain(
        &mut self,
        state: &State,
        part: Part,
        is_value: bool,
    ) -> Run<Option<Judged>> {
        if is_value && !self.begins_side_work(state, part.term)? {
            let chain =
                Chain::at(self.terms(), part.term).filter(|it| it.sign == Operator::Equal.into());
            let stages =
                chain.map_or(vec![part.term], |it| [&[it.subject][..], &it.forms].concat());
            return self.judge_stages(state, part, &stages);
        }
        let mut chains = Chain::all_in(self.terms(), part.term);
        for chain in chains.iter_mut().filter(|it| !is_value && it.sign == Operator::Equal.into()) {
            // In `2x + 3x = 5x = 20` the first link works on the left side.
            while chain.forms.len() > 1
                && self.has_same_value(chain.subject, chain.forms[0])? == Some(true)
            {
                chain.subject = chain.forms.remove(0);
            }
        }
        let count = chains.iter().map(|chain| chain.forms.len()).max().unwrap_or(1);
        let terms = self.terms_mut();
        let stage = |stage| {
            let link = |it: &Chain| (it.whole, terms.make(it.sign, &[it.subject, it.form(stage)]));
            let links = Vec::from_iter(chains.iter().map(link));
            terms.substituted(part.term, &links)
        };
        let stages = Vec::from_iter((0..count).map(stage));
        let judged = self.judge_stages(state, part, &stages)?;
        if judged.as_ref().is_some_and(|judged| judged.state().is_some())
            && let Some(link) = self.false_link(&chains, count)?
        {
            return Ok(Some(Judged::note(state, [link; 2], Some(false))));
        }
        Ok(judged)
    }

    /// Whether the first link of a chain is side work, as in `5/6 = (5 * 2)/(6 * 2) = 10/12`.
    fn begins_side_work(&mut self, state: &State, term: Term) -> Run<bool> {
        let Some(chain) = Chain::at(self.terms(), term) else { return Ok(false) };
        let link = self.terms_mut().make(chain.sign, &[chain.subject, chain.forms[0]]);
        Ok(self.judge_note(state, link)?.is_some())
    }

    /// Each stage is a step from the one before. The diagnosis is that of the last as one step.
    fn judge_stages(&mut self, state: &State, part: Part, stages: &[Term]) -> Run<Option<Judged>> {
        let Some((&last, earlier)) = stages.split_last() else { return Ok(None) };
        if earlier.is_empty() {
            return self.judge_written(state, Part { term: last, ..part });
        }
        let claim = self.claim.take();
        let linked = self.judge_in_turn(state, part, stages);
        self.claim = claim;
        let Some(linked) = linked? else { return Ok(None) };
        let Some(end) = linked.state().cloned() else { return Ok(Some(linked.within(state))) };
        let mut direct = self.judge_written(state, Part { term: last, ..part })?;
        // The links have shown the steps in between.
        if let Some(direct) =
            direct.as_mut().filter(|it| claim.is_none() && it.standing() < Standing::Accepted)
        {
            direct.assessment = Assessment::Settled(Diagnosis::new(Verdict::Correct, None, end));
        }
        Ok(direct)
    }

    /// The first stage that is not accepted, or else the last.
    fn judge_in_turn(&mut self, state: &State, part: Part, stages: &[Term]) -> Run<Option<Judged>> {
        let mut last: Option<Judged> = None;
        for &term in stages {
            let from = match last.as_ref().map(Judged::state) {
                None => state.clone(),
                Some(Some(after)) => State { letters: state.letters, ..after.clone() },
                Some(None) => break,
            };
            last = self.judge_written(&from, Part { term, ..part })?;
            if last.is_none() {
                break;
            }
        }
        Ok(last)
    }

    /// Two numbers that are said to be equal and are not. Their lines may still be equivalent, as
    /// in `0x = 5 = 7`. The chains are taken together, since `±` may change their order.
    fn false_link(&mut self, chains: &[Chain], count: usize) -> Run<Option<Term>> {
        for (stage, chain) in (1..count).flat_map(|stage| chains.iter().map(move |it| (stage, it)))
        {
            let [before, after] = [stage - 1, stage].map(|stage| chain.form(stage));
            let mut is_false = self.terms().variables(&[before, after]).is_empty();
            for other in chains {
                is_false =
                    is_false && self.has_same_value(other.form(stage - 1), after)? == Some(false);
            }
            if is_false {
                return Ok(Some(self.terms_mut().operate(Operator::Equal, &[before, after])));
            }
        }
        Ok(None)
    }

    fn has_same_value(&mut self, left: Term, right: Term) -> Run<Option<bool>> {
        self.holds(Callee::Builtin(Builtin::SameValue), &[left, right])
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{judged_by, tutor};
    use crate::{Builtin, Notation};

    /// The verdict, what it is about, and the line to go on from.
    fn judged(problem: &str, text: &str) -> String {
        let exercise = judged_by(Builtin::SameSolutions, "strategy s = succeed");
        let (mut tutor, state) = tutor(&exercise, Default::default(), problem);
        let (step, diagnosis) = tutor.diagnose_text(&state, text).unwrap();
        let terms = [step.written, tutor.term(&diagnosis.state)];
        let [written, line] = terms.map(|term| tutor.print(term, Notation::Text).unwrap());
        format!("{} {written} ¦ {line}", diagnosis.verdict.name())
    }

    #[test]
    fn every_link_must_be_right() {
        assert_eq!(judged("3x = 15", "x = 15/3 = 5"), "Correct x = 5 ¦ x = 5");
        assert_eq!(judged("3x = 15", "x = 15/5 = 5"), "NotEq x = 15 / 5 ¦ 3 * x = 15");
        assert_eq!(judged("3x = 15", "x = 15/3 = 4"), "NotEq x = 4 ¦ 3 * x = 15");
        assert_eq!(judged("0x = 5", "0x = 5 = 7"), "NotEq 5 = 7 ¦ 0 * x = 5");
    }

    #[test]
    fn a_link_may_work_on_the_left_side_or_follow_an_inequality() {
        assert_eq!(judged("2x + 3x = 20", "2x + 3x = 5x = 20"), "Correct 5 * x = 20 ¦ 5 * x = 20");
        assert_eq!(judged("2x > 8", "x > 8/2 = 4"), "Correct x > 4 ¦ x > 4");
    }

    #[test]
    fn two_solutions_may_change_places() {
        let both = "x = 3 + 1 || x = 3 - 1";
        assert_eq!(
            judged("(x - 3)^2 = 1", "x = (-6 ± 2)/-2 = 3 ± 1"),
            format!("Correct {both} ¦ {both}")
        );
    }
}
