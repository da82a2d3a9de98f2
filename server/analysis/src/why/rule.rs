//! Why a rule does not fire, and why a derivation ends.

use strat_engine::{
    Derivation, Error, Finding, Location, NoValue, Node, NodeId, Offer, RuleId, State, Term, Try,
};
use strat_syntax::ast::Item;

use super::{Because, Said, Why};
use crate::{Obstacle, Site, counted};

/// The most places that are named for one rule.
const MOST_PLACES: usize = 3;
/// Of a long derivation, only so many last lines show where the strategy looked.
const MOST_LINES: usize = 30;
/// Of more rules than a few, only the nearest lead the explanation.
const FEW_RULES: usize = 6;
const LEADING_RULES: usize = 3;

/// A rule, and the places where it came nearest to applying.
type Tried = (RuleId, Vec<Try>);

fn is_near(tries: &[Try]) -> bool {
    tries.first().is_some_and(|first| first.finding.nearness() > (0, 0))
}

/// How many of the ranked rules stand on lines of their own.
fn worth_leading(rules: &[Tried]) -> usize {
    match rules.len() {
        all @ ..=FEW_RULES => all,
        _ => rules.iter().take(LEADING_RULES).filter(|(_, tries)| is_near(tries)).count(),
    }
}

fn at(location: &Location) -> String {
    if location.is_empty() { String::new() } else { format!(" at {location:?}") }
}

/// Where the strategy tries its rules now, and where it did on the way here.
pub(super) struct Sight {
    now: Offer,
    ever: Offer,
    /// The first few that do not pass now.
    checks: Vec<Obstacle>,
}

impl Why<'_, '_> {
    pub(super) fn sight(&mut self, now: &State, earlier: &[&State]) -> Result<Sight, Error> {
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
        let (sight, term) = (self.sight(state, &[])?, self.tutor.term(state));
        let mut rules = self.ranked(state, only, &[])?;
        let others = rules.split_off(worth_leading(&rules));
        self.each_rule(&rules, term, &sight)?;
        self.other_rules(&others, term, &sight)
    }

    /// How a derivation ended, and then why there is no further step.
    pub fn derivation(
        &mut self,
        start: &State,
        derivation: &Derivation,
        only: Option<RuleId>,
    ) -> Said {
        if only.is_some() || matches!(self.compiled.site.declaration.item, Item::Rule(_)) {
            return self.ending(start, derivation, only);
        }
        let (end, ready) =
            (self.tutor.term(&derivation.state), self.tutor.ready(&derivation.state)?);
        let (end, steps) = (self.shown(end)?, counted(derivation.steps.len(), "step"));
        let is_answer = derivation.is_finished()
            && ready.hold
            && !self.compiled.exercise.fields.ready.is_empty();
        let message = match derivation.is_finished() {
            false => format!("the derivation is stuck at `{end}` after {steps}"),
            true if is_answer => format!(
                "nothing went wrong: the derivation finished in {steps}, and `{end}` is ready"
            ),
            true if ready.unmet.is_empty() => {
                format!("the derivation finished in {steps}, at `{end}`")
            }
            true => format!("the derivation finished in {steps}, at `{end}`, which is no answer"),
        };
        self.say(self.compiled.site.clone(), message);
        self.ending(start, derivation, None)
    }

    /// Why there is no step after the last of a derivation, and why that is no answer.
    pub(crate) fn ending(
        &mut self,
        start: &State,
        derivation: &Derivation,
        only: Option<RuleId>,
    ) -> Said {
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
        let end = self.tutor.term(&derivation.state);
        let mut rules = self.ranked(&derivation.state, only, &used)?;
        let others = rules.split_off(worth_leading(&rules));
        self.each_rule(&rules, end, &sight)?;
        for predicate in
            self.tutor.ready(&derivation.state)?.unmet.into_iter().filter(|_| only.is_none())
        {
            let message = format!("`{}` is not ready", self.shown(end)?);
            self.say(self.compiled.site.clone(), message);
            self.further(|why| why.call(predicate, &[end]))?;
        }
        self.other_rules(&others, end, &sight)
    }

    /// The rules that fit somewhere go first. Of those the author's own lead, then the ones that
    /// were not `used`, then the nearest.
    fn ranked(
        &mut self,
        state: &State,
        only: Option<RuleId>,
        used: &[RuleId],
    ) -> Result<Vec<Tried>, Error> {
        let mut rules = self.compiled.exercise.all_rules();
        rules.retain(|&rule| self.node_of(rule).is_some());
        let mut all = Vec::new();
        for rule in only.map_or(rules, |rule| vec![rule]) {
            all.push((rule, self.tutor.nearest(state, rule, None)?));
        }
        all.sort_by_key(|(rule, tries)| {
            let nearness = tries.first().map(|first| first.finding.nearness());
            let is_librarys = self.compiled.library.contains(&self.compiled.rule_site(*rule).file);
            (!is_near(tries), is_librarys, used.contains(rule), std::cmp::Reverse(nearness))
        });
        if all.is_empty() {
            self.say(self.compiled.site.clone(), "the strategy has no rule".into());
        }
        Ok(all)
    }

    fn each_rule(&mut self, rules: &[Tried], term: Term, sight: &Sight) -> Said {
        rules.iter().try_for_each(|(rule, tries)| self.tries(*rule, term, tries, sight))
    }

    /// Under one line, which an editor can fold.
    fn other_rules(&mut self, rules: &[Tried], term: Term, sight: &Sight) -> Said {
        if rules.is_empty() {
            return Ok(());
        }
        self.say(
            self.compiled.site.clone(),
            format!("{} came less near", counted(rules.len(), "rule")),
        );
        self.further(|why| why.each_rule(rules, term, sight))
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
                Finding::VoidArgument(no_value) => {
                    let call = self
                        .node_of(rule)
                        .map_or(&site, |node| self.compiled.node_site(node))
                        .clone();
                    self.say(
                        call.clone(),
                        format!("an argument of `{name}` has no value on {place}"),
                    );
                    self.further(|why| why.no_value(&call, no_value))?;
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
        cause: Option<&NoValue>,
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
        cause.map_or(Ok(()), |cause| self.further(|why| why.no_value(&site, cause)))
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
        for Obstacle { site, message, .. } in sight.checks.iter().filter(|_| tried.is_empty()) {
            self.lines.push(Because {
                message: message.clone(),
                site: site.clone(),
                level: self.level + 1,
            });
        }
    }
}
