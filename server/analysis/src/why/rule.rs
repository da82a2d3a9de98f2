//! Why a rule does not fire, and why a derivation ends.

use strat_engine::{Derivation, Finding, Location, Node, NodeId, Offer, RuleId, State, Term, Try};
use strat_syntax::ast::Item;

use super::{Said, Why, quoted};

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
}

impl Why<'_, '_> {
    pub(super) fn sight(
        &mut self,
        now: &State,
        earlier: &[&State],
    ) -> Result<Sight, strat_engine::Error> {
        Ok(Sight {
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
                .map(|case| quoted(&site, case.pattern.span))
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
                Finding::NoArguments => {
                    self.say(site.clone(), format!("`{name}` fits {place}, but has no arguments: the strategy passes none, and no `guess` gives any"));
                }
            }
        }
        Ok(())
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
            0 => "but the strategy does not get to it from here".into(),
            1..=MOST_PLACES => format!(
                "but the strategy does not look there: it tries it only at {}; `somewhere(…)` looks everywhere",
                tried.join(" and ")
            ),
            _ => "but the strategy does not look there now".into(),
        };
        self.say(self.compiled.node_site(node).clone(), format!("{opening}, {ending}"));
    }
}
