//! Holding rules to the equivalence, and the exercise's own functions to their laws.

use strat_syntax::ast::RuleKind;
use strat_term::Run;

use super::Fault;
use super::probe::Probe;
use super::reach::Reach;
use crate::tutor::{Arguments, Rewrite};
use crate::{Builtin, Callee, Case, Expr, RuleId, State, Step, Term};

/// What a student may choose for a parameter. Zero is left to the strategy and to `guess`.
const CHOICES: [i32; 4] = [2, 3, -2, 1];

impl Probe<'_> {
    fn has_value(&mut self, function: Callee, arguments: &[Term]) -> Run<bool> {
        Ok(self.tutor.value_of(function, arguments)?.is_some())
    }

    /// `None` if the exercise has no equivalence, or it cannot decide, or is not meant for one of the two.
    pub(super) fn equivalent(&mut self, left: Term, right: Term) -> Run<Option<bool>> {
        let Some(equivalence) = self.tutor.exercise.fields.equivalence else { return Ok(None) };
        let key = [left, right, self.tutor.machine.rewriter.problem];
        if let Some(&known) = self.compared.get(&key) {
            return Ok(known);
        }
        let holds = self.tutor.relates(equivalence, [left, right])?;
        let is_meant = holds != Some(false)
            || self.has_value(equivalence, &[right, right])?
                && self.has_value(equivalence, &[left, left])?;
        Ok(*self.compared.entry(key).or_insert(holds.filter(|_| is_meant)))
    }

    /// Applies `rules` anywhere in the term, and gives how often the equivalence had an answer.
    pub(super) fn try_rules(&mut self, state: &State, rules: &[RuleId]) -> Run<usize> {
        self.tutor.machine.pose(state.problem);
        let (term, mut decided) = (self.tutor.term(state), 0);
        // An equivalence that rejects the term itself is not meant for it.
        let Some(equivalence) = self.tutor.exercise.fields.equivalence else { return Ok(0) };
        if self.equivalent(term, term)? != Some(true) {
            return Ok(0);
        }
        let open = Vec::from_iter(rules.iter().copied().filter(|&rule| !self.is_harmful(rule)));
        for rewrite in self.rewrites(state, &open)?.into_iter().take(60) {
            let Rewrite { rule, cursor, term: result, .. } = rewrite;
            if self.is_harmful(rule) {
                continue;
            }
            let is_buggy = self.tutor.exercise.program.rule(rule).kind == RuleKind::Buggy;
            // A mistake may well leave the domain, and is then refused too.
            let is_kept = if is_buggy {
                self.tutor.relates(equivalence, [term, result])?
            } else {
                self.equivalent(term, result)?
            };
            let Some(is_kept) = is_kept else { continue };
            if !is_kept && !is_buggy && self.is_out_of_place(&rewrite)? {
                continue;
            }
            decided += 1;
            self.report.verdicts.entry(rule).or_default()[usize::from(!is_kept)] += 1;
            if is_buggy == is_kept && !self.tutor.exercise.program.rule(rule).is_always {
                let fault = if is_buggy {
                    Fault::HarmlessBuggyRule(rule)
                } else {
                    Fault::UnsoundRule(rule)
                };
                self.found(
                    fault,
                    term,
                    vec![(rule, self.tutor.machine.zipper.location(cursor), result)],
                    None,
                );
            }
        }
        Ok(decided)
    }

    pub(super) fn is_harmful(&self, rule: RuleId) -> bool {
        self.report.is_harmful(&self.tutor.exercise.program, rule)
    }

    /// Whether a rule for whole lines was put to a subterm. No run takes it there, and a `Detour` is
    /// accepted only if it keeps the equivalence.
    fn is_out_of_place(
        &mut self,
        Rewrite { rule, cursor, application, .. }: &Rewrite,
    ) -> Run<bool> {
        let exercise = self.tutor.exercise;
        if self.tutor.machine.zipper.depth(*cursor) == 0 {
            return Ok(false);
        }
        Ok(match Reach::of(exercise, *rule) {
            Reach::Subterms => false,
            Reach::WholeLine if !exercise.fields.rules.contains(rule) => true,
            _ => self.equivalent(application.focus, application.result)? == Some(true),
        })
    }

    /// What `rules` give anywhere, with the strategy's arguments and with some that a `guess` would recognise.
    pub(super) fn rewrites(&mut self, state: &State, rules: &[RuleId]) -> Run<Vec<Rewrite>> {
        let (term, mut all) =
            (self.tutor.term(state), self.tutor.anywhere(state, rules, Arguments::Usual)?);
        let zero = self.tutor.terms_mut().number(0.into());
        for &rule in rules {
            let count = self.tutor.exercise.program.rule(rule).parameters.len();
            if count == 0 {
                continue;
            }
            for found in self.tutor.anywhere(state, &[rule], Arguments::OnlyGuessed(term))? {
                let has_zero =
                    self.tutor.machine.rewriter.arguments_of(found.application)?.contains(&zero);
                all.extend((!has_zero && found.term != term).then_some(found));
            }
            for first in 0..CHOICES.len() {
                let terms = self.tutor.terms_mut();
                let chosen: Vec<_> = CHOICES
                    .iter()
                    .cycle()
                    .skip(first)
                    .take(count)
                    .map(|&choice| terms.number(choice.into()))
                    .collect();
                for found in self
                    .tutor
                    .anywhere(state, &[rule], Arguments::Given(&chosen))?
                    .into_iter()
                    .take(4)
                {
                    let guessed =
                        self.tutor.anywhere(state, &[rule], Arguments::OnlyGuessed(found.term))?;
                    all.extend(
                        (found.term != term && guessed.iter().any(|each| each.term == found.term))
                            .then_some(found),
                    );
                }
            }
        }
        Ok(all)
    }

    /// Tries the exercise's functions on the term at the end of `path`.
    pub(super) fn try_values(&mut self, start: Term, path: &[Step]) -> Run<()> {
        let fields = &self.tutor.exercise.fields;
        let term = path.last().map_or(start, |last| self.tutor.term(&last.state));
        let cleanup = fields.cleanup.filter(|_| !path.is_empty());
        for (name, function, count) in [
            ("equivalence", fields.equivalence, 2),
            ("similarity", fields.similarity, 2),
            ("cleanup", cleanup, 1),
        ] {
            if let Some(function) = function
                && !self.report.faults.contains_key(&Fault::NoValue(name))
                && !self.has_value(function, &[term; 2][..count])?
            {
                self.found_after(Fault::NoValue(name), start, path);
            }
        }
        Ok(())
    }

    pub(super) fn try_relations(&mut self, earlier: Term, term: Term) -> Run<()> {
        // An equivalence that compares with the problem is no relation between two lines.
        let clauses =
            self.tutor.exercise.program.functions.iter().flat_map(|function| &function.clauses);
        let uses_problem = clauses
            .flat_map(Case::expressions)
            .any(|expr| matches!(expr, Expr::Call(Callee::Builtin(Builtin::Problem), _)));
        let fields = &self.tutor.exercise.fields;
        for (name, relation) in
            [("equivalence", fields.equivalence), ("similarity", fields.similarity)]
        {
            let Some(relation) = relation else { continue };
            if uses_problem && name == "equivalence" || !self.has_value(relation, &[term, term])? {
                continue;
            }
            if self.tutor.relates(relation, [term, term])? == Some(false) {
                self.found(Fault::NotReflexive(name), term, Vec::new(), None);
            }
            match (
                self.tutor.relates(relation, [earlier, term])?,
                self.tutor.relates(relation, [term, earlier])?,
            ) {
                (Some(true), Some(false)) => {
                    self.found(Fault::NotSymmetric(name), earlier, Vec::new(), Some(term))
                }
                (Some(false), Some(true)) => {
                    self.found(Fault::NotSymmetric(name), term, Vec::new(), Some(earlier))
                }
                _ => {}
            }
        }
        Ok(())
    }
}
