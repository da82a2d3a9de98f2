//! Why a rule does not fire, and why a derivation ends.

use strat_engine::{
    Derivation, Finding, Location, Node, NodeId, Offer, RuleId, State, Term, Try, Void,
};
use strat_syntax::ast::Item;

use super::{Because, Said, Why};
use crate::{Hindrance, Site};

/// The most places that are named for one rule.
const MOST_PLACES: usize = 3;
/// Of a long derivation, only so many last lines show where the strategy looked.
const MOST_LINES: usize = 30;

fn at(location: &Location) -> String {
    if location.is_empty() { String::new() } else { format!(" at {location:?}") }
}

/// Where the strategy tries its rules now, and where it did on the way here.
pub(super) struct Sight {
    now: Offer,
    ever: Offer,
    /// The first few that do not pass now.
    checks: Vec<Hindrance>,
}

impl Why<'_, '_> {
    pub(super) fn sight(
        &mut self,
        now: &State,
        earlier: &[&State],
    ) -> Result<Sight, strat_engine::Error> {
        let mut checks = self.compiled.obstacles(self.tutor, now)?;
        checks.retain(|each| each.is_check && !self.compiled.library.contains(&each.site.file));
        checks.truncate(MOST_PLACES);
        Ok(Sight {
            checks,
            now: self.tutor.offer(&[now])?,
            ever: self.tutor.offer(&[earlier, &[now]].concat())?,
        })
    }

    /// What one rule does with the term of `state`, or else each rule of the strategy.
    pub fn rules(&mut self, state: &State, only: Option<RuleId>) -> Said {
        let sight = self.sight(state, &[])?;
        self.each_rule(state, only, &sight, &[])
    }

    /// Why there is no step after the last of a derivation, and why that is no answer.
    pub fn ending(&mut self, start: &State, derivation: &Derivation, only: Option<RuleId>) -> Said {
        if let (Item::Rule(_), [step]) =
            (&self.compiled.site.declaration.item, &derivation.steps[..])
        {
            let (site, result) = (self.compiled.site.clone(), self.tutor.term(&step.state));
            let message = format!(
                "`{}` gives `{}`; a rule by itself takes one step",
                site.text(),
                self.shown(result)?
            );
            self.say(site, message);
            return Ok(());
        }
        let states: Vec<_> =
            [start].into_iter().chain(derivation.steps.iter().map(|step| &step.state)).collect();
        let sight =
            self.sight(&derivation.state, &states[states.len().saturating_sub(MOST_LINES)..])?;
        let used: Vec<_> = derivation.steps.iter().map(|step| step.rule).collect();
        self.each_rule(&derivation.state, only, &sight, &used)?;
        let end = self.tutor.term(&derivation.state);
        for predicate in
            self.tutor.ready(&derivation.state)?.unmet.into_iter().filter(|_| only.is_none())
        {
            let message = format!("`{}` is not ready", self.shown(end)?);
            self.say(self.compiled.site.clone(), message);
            self.further(|why| why.call(predicate, &[end]))?;
        }
        Ok(())
    }

    /// The rules that come nearest go first, and of those the ones that were not `used`.
    fn each_rule(
        &mut self,
        state: &State,
        only: Option<RuleId>,
        sight: &Sight,
        used: &[RuleId],
    ) -> Said {
        let mut rules = self.compiled.exercise.all_rules();
        rules.retain(|&rule| self.node_of(rule).is_some());
        let mut all = Vec::new();
        for rule in only.map_or(rules, |rule| vec![rule]) {
            all.push((rule, self.tutor.nearest(state, rule, None)?));
        }
        all.sort_by_key(|(rule, tries)| {
            let nearness = tries.first().map(|first| first.finding.nearness());
            (nearness <= Some((0, 0)), used.contains(rule), std::cmp::Reverse(nearness))
        });
        if all.is_empty() {
            self.say(self.compiled.site.clone(), "the strategy has no rule".into());
        }
        let term = self.tutor.term(state);
        all.iter().try_for_each(|(rule, tries)| self.tries(*rule, term, tries, sight))
    }

    pub(super) fn node_of(&self, rule: RuleId) -> Option<NodeId> {
        let strat_engine::Exercise { graph, program, .. } = &self.compiled.exercise;
        graph
            .ids()
            .find(|&node| matches!(graph[node], Node::Rule(used) if program.origin(used) == rule))
    }

    pub(super) fn tries(&mut self, rule: RuleId, term: Term, tries: &[Try], sight: &Sight) -> Said {
        let site = self.compiled.rule_site(rule).clone();
        if let (Item::Rule(written), true) =
            (&site.declaration.item, tries.iter().all(|each| each.finding.is_remote()))
        {
            let patterns: Vec<_> = written
                .cases
                .iter()
                .take(MOST_PLACES)
                .map(|case| site.at(case.pattern.span).quoted())
                .collect();
            let message = format!(
                "`{}` fits no part of `{}`: it needs `{}`",
                site.text(),
                self.shown(term)?,
                patterns.join("` or `")
            );
            self.say(site, message);
            return Ok(());
        }
        for Try { location, focus, arguments, finding } in tries.iter().take(MOST_PLACES) {
            let (name, place) = (
                self.applied(site.text(), arguments)?,
                format!("`{}`{}", self.shown(*focus)?, at(location)),
            );
            match finding {
                Finding::Applies(_) => {
                    self.applies(rule, &format!("`{name}` applies to {place}"), location, sight)
                }
                Finding::WouldApply(law) => self.say(
                    site.clone(),
                    format!("`{name}` would apply to {place} with `modulo {}`", law.name()),
                ),
                Finding::Misses(miss) => {
                    self.miss(&format!("`{name}` does not apply to {place}"), &site, miss)?
                }
                Finding::VoidArgument(void) => {
                    let call = self
                        .node_of(rule)
                        .map_or(&site, |node| self.compiled.node_site(node))
                        .clone();
                    self.say(
                        call.clone(),
                        format!("an argument of `{name}` has no value on {place}"),
                    );
                    self.further(|why| why.void(&call, void))?;
                }
                Finding::NoGuess { submitted, case, cause } => {
                    self.no_guess(
                        &format!("`{name}` fits {place}"),
                        &site,
                        *case,
                        *submitted,
                        cause.as_ref(),
                    )?;
                }
                Finding::NoArguments => {
                    self.say(site.clone(), format!("`{name}` fits {place}, but has no arguments: the strategy passes none, and no `guess` gives any"));
                }
            }
        }
        Ok(())
    }

    fn no_guess(
        &mut self,
        opening: &str,
        site: &Site,
        case: usize,
        submitted: Option<Term>,
        cause: Option<&Void>,
    ) -> Said {
        let Item::Rule(rule) = &site.declaration.item else { return Ok(()) };
        let own = rule.cases[case].guesses.first();
        let Some(guess) = own.or_else(|| rule.cases.last()?.guesses.first()) else {
            self.say(
                site.clone(),
                format!(
                    "{opening}, but has no `guess`, so a student's own choice is not recognised"
                ),
            );
            return Ok(());
        };
        let when = match submitted {
            Some(term) => format!("when `submitted` is `{}`", self.shown(term)?),
            None => "as the student's term has no such place".into(),
        };
        let site = site.at(guess.candidates.span);
        self.say(site.clone(), format!("{opening}, but its `guess` gives no arguments {when}"));
        cause.map_or(Ok(()), |cause| self.further(|why| why.void(&site, cause)))
    }

    /// Finishes `opening` with what the strategy does about a rule that applies at `location`.
    pub(super) fn applies(
        &mut self,
        rule: RuleId,
        opening: &str,
        location: &Location,
        sight: &Sight,
    ) {
        let Some(node) = self.node_of(rule) else {
            return self.say(
                self.compiled.rule_site(rule).clone(),
                format!("{opening}, but is not in the strategy"),
            );
        };
        if matches!(self.compiled.site.declaration.item, Item::Rule(_)) {
            let ending = if location.is_empty() {
                ""
            } else {
                ", but a rule by itself runs only on the whole term"
            };
            return self.say(self.compiled.site.clone(), format!("{opening}{ending}"));
        }
        let has_looked = |offer: &Offer| offer.places(rule).any(|place| place == location);
        let tried: Vec<_> = sight
            .ever
            .places(rule)
            .map(|place| format!("{place:?}"))
            .take(MOST_PLACES + 1)
            .collect();
        let ending = match tried.len() {
            _ if has_looked(&sight.now) => "and the strategy tries it there".into(),
            _ if has_looked(&sight.ever) => {
                "but the strategy is past it; a loop around it would come back".into()
            }
            0 if !sight.checks.is_empty() => {
                "but the strategy does not get to it from here; these checks fail".into()
            }
            0 => "but the strategy does not get to it from here".into(),
            1..=MOST_PLACES => format!(
                "but the strategy does not look there: it tries it only at {}; `somewhere(…)` looks everywhere",
                tried.join(" and ")
            ),
            _ => "but the strategy does not look there now".into(),
        };
        self.say(self.compiled.node_site(node).clone(), format!("{opening}, {ending}"));
        for Hindrance { site, message, .. } in sight.checks.iter().filter(|_| tried.is_empty()) {
            self.lines.push(Because {
                message: message.clone(),
                site: site.clone(),
                level: self.level + 1,
            });
        }
    }
}
