//! The values of a rule's variables: guessing its parameters, and recovering those of a step.

use indexmap::IndexSet;
use smol_str::SmolStr;
use strat_syntax::Deep;
use strat_syntax::ast::Modulo;
use strat_term::{Children, Run, Term};

use super::evaluate::Demand;
use super::{Bindings, Environment, Rewriter, unbound};
use crate::{Case, Expr, Head, Rule, RuleId, Slot};

/// One use of a rule on a subterm.
#[derive(Debug, Clone, Copy)]
pub struct Application {
    /// With arguments from the strategy, it is that use of the rule.
    pub(crate) rule: RuleId,
    /// The list of other arguments, or else `Term::NONE`.
    pub(crate) arguments: Term,
    pub focus: Term,
    pub(crate) environment: Environment,
    pub(crate) result: Term,
}

impl Rewriter<'_> {
    /// The ways in which the pattern of a rule's case matches.
    pub(super) fn matchings(
        &mut self,
        modulo: Option<Modulo>,
        case: &Case,
        arguments: &[Term],
        term: Term,
    ) -> Run<Vec<Bindings>> {
        let mut bindings = unbound(case, arguments);
        Ok(match modulo {
            None => Vec::from_iter(
                self.matches(&case.patterns[0], term, &mut bindings).then_some(bindings),
            ),
            Some(modulo) => self
                .matches_modulo(modulo, &case.patterns[0], term, bindings)?
                .into_iter()
                .map(|found| found.bindings)
                .collect(),
        })
    }

    /// The bindings and the environment after each way through the first `count` guards.
    pub(super) fn past_guards(
        &mut self,
        case: &Case,
        count: usize,
        bindings: Bindings,
        environment: Environment,
    ) -> Run<Vec<(Bindings, Environment)>> {
        let slots = (0..case.names.len() as u32).map(|slot| Expr::Slot(Slot(slot)));
        let mut front =
            Case { result: Expr::Node(Head::List, Deep::new(slots.collect())), ..case.clone() };
        front.guards.truncate(count);
        let outcomes =
            self.conclude(&front, bindings, environment, Demand::All)?.into_iter().flatten();
        Ok(outcomes.map(|(list, after)| (self.terms.children(list).into(), after)).collect())
    }

    /// The arguments that a student may have chosen. `submitted` is `Term::NONE` if their term has no such place.
    pub(crate) fn guesses(
        &mut self,
        rule: &Rule,
        focus: Term,
        submitted: Term,
        environment: Environment,
    ) -> Run<IndexSet<Children>> {
        let mut found = IndexSet::new();
        for case in &rule.cases {
            let mut ways = self.matchings(rule.modulo, case, &[], focus)?;
            for guess in &case.guesses {
                for way in std::mem::take(&mut ways) {
                    let scope = [&way[..guess.it.index()], &[focus, submitted]].concat();
                    let is_unknown = |expr: &Expr| matches!(expr, Expr::Slot(slot) if scope.get(slot.index()) == Some(&Term::NONE));
                    let candidates = if guess.candidates.walk().any(is_unknown) {
                        None
                    } else {
                        self.elements(&guess.candidates, &scope, environment)?
                    };
                    for candidate in candidates.into_iter().flatten() {
                        ways.push(way.clone());
                        ways.last_mut()
                            .into_iter()
                            .for_each(|way| way[guess.parameter.index()] = candidate);
                    }
                }
            }
            let arguments =
                ways.iter().map(|way| Children::from_slice(&way[..rule.parameters.len()]));
            found.extend(arguments.filter(|all| !all.contains(&Term::NONE)));
        }
        Ok(found)
    }

    pub(crate) fn arguments_of(&mut self, application: Application) -> Run<Children> {
        let Application { rule, arguments, focus, environment, .. } = application;
        if arguments != Term::NONE {
            return Ok(self.terms.children(arguments).into());
        }
        Ok(self.arguments(self.program.rule(rule), focus, environment)?.unwrap_or_default())
    }

    /// Each parameter and variable of the case that gave the result, with its value.
    pub(crate) fn values(&mut self, application: Application) -> Run<Vec<(SmolStr, Term)>> {
        let Application { rule, focus, environment, result, .. } = application;
        let (rule, arguments) = (self.program.rule(rule), self.arguments_of(application)?);
        for case in &rule.cases {
            let matches = match rule.modulo {
                Some(modulo) => self.matches_modulo(
                    modulo,
                    &case.patterns[0],
                    focus,
                    unbound(case, &arguments),
                )?,
                None => self
                    .matchings(None, case, &arguments, focus)?
                    .into_iter()
                    .map(Into::into)
                    .collect(),
            };
            for found in matches {
                for (bindings, _) in
                    self.past_guards(case, case.guards.len(), found.bindings.clone(), environment)?
                {
                    if let Some(part) = self.evaluate(&case.result, &bindings, environment)?
                        && self.put_back(&found, focus, part)? == result
                    {
                        return Ok(case.names.iter().cloned().zip(bindings).collect());
                    }
                }
            }
        }
        Ok(Vec::new())
    }
}
