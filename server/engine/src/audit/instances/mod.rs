//! Trying a rule on instances of its own patterns, so that it is tested even if no run uses it.

mod drawn;
mod modelled;

use indexmap::IndexSet;
use strat_syntax::with_stack;
use strat_term::{Run, Terms};

use super::places::{Places, class, is_own};
use super::probe::Probe;
use crate::{Case, Domain, Expr, Pattern, RuleId, Term};
use drawn::{Urn, sort_of};
use modelled::Modeller;

const TRIES: usize = 600;
const ENOUGH: usize = 60;

/// Whether what fills each variable of `pattern` in `instance` could stand there in a run.
fn is_plausible(places: &Places, terms: &Terms, pattern: &Pattern, instance: Term) -> bool {
    let Pattern::Node(_, parts) = pattern else {
        return !matches!(pattern, Pattern::Bind(_) | Pattern::Any)
            || places.strays(terms, instance) == 0;
    };
    parts.iter().zip(terms.children(instance)).enumerate().all(|(index, (part, &child))| match part
    {
        Pattern::Bind(_) | Pattern::Any => places.admits(terms, instance, index),
        _ => with_stack(|| is_plausible(places, terms, part, child)),
    })
}

impl Probe<'_> {
    pub(super) fn test_rule(&mut self, rule: RuleId, places: &Places) {
        // Without the environment of a real run, a rule that reads one may rightly do anything.
        let reads_environment =
            |case: &Case| case.expressions().any(|expr| matches!(expr, Expr::Get(..)));
        let cases = &self.tutor.exercise.program.rule(rule).cases;
        for case in cases.iter().filter(|case| !reads_environment(case)) {
            self.afresh(|probe| probe.test_case(rule, case, places));
        }
    }

    fn test_case(&mut self, rule: RuleId, case: &Case, places: &Places) -> Run<()> {
        let has_own_domain = matches!(self.tutor.exercise.fields.domain, Domain::Where(_));
        let urn = Urn::new(case, places, self.tutor.terms(), !has_own_domain);
        let (pattern, mut tried, mut decided) = (&case.patterns[0], IndexSet::new(), 0);
        for _ in 0..TRIES {
            if self.is_harmful(rule) {
                break;
            }
            let (dice, terms) = (&mut self.dice, self.tutor.terms_mut());
            let drawn = (dice.below(4) > 0).then(|| urn.draw(dice, terms));
            let drawn = drawn.filter(|&term| {
                terms.subterms(&[term]).into_iter().all(|part| !is_own(terms, part))
            });
            let values = vec![Term::NONE; case.names.len()];
            let instance =
                drawn.or_else(|| Modeller { places, terms, dice, values }.instance(pattern));
            let Some(instance) =
                instance.filter(|&term| is_plausible(places, terms, pattern, term))
            else {
                continue;
            };
            if !tried.insert(instance) || !self.applies(rule, instance)? {
                continue;
            }
            let mut answers = self.try_rule_on(rule, instance)?;
            // The equivalence may be one of equations, and the rule one for their sides.
            if answers == 0
                && let Some(whole) = self.embedded(instance, places)?
            {
                answers = self.try_rule_on(rule, whole)?;
            }
            decided += answers.min(1);
            if decided == ENOUGH {
                break;
            }
        }
        Ok(())
    }

    /// Whether it applies at the root. A rule with parameters may, if its pattern fits.
    fn applies(&mut self, rule: RuleId, term: Term) -> Run<bool> {
        self.tutor.machine.pose(term);
        let has_parameters = !self.tutor.exercise.program.rule(rule).parameters.is_empty();
        Ok(has_parameters
            || !self.tutor.machine.rewriter.apply(rule, term, Default::default())?.is_empty())
    }

    pub(super) fn try_rule_on(&mut self, rule: RuleId, term: Term) -> Run<usize> {
        let state = self.tutor.machine.start(term)?;
        self.try_rules(&state, &[rule])
    }

    /// A term of a derivation, with `instance` in place of a like part.
    fn embedded(&mut self, instance: Term, places: &Places) -> Run<Option<Term>> {
        let Some(whole) = self.dice.pick(&places.wholes) else { return Ok(None) };
        let mut cursors = self.tutor.cursors(whole)?;
        let (machine, terms) = (&self.tutor.machine, self.tutor.terms());
        let kind = |term| {
            (sort_of(terms, term), Some(class(terms, term)).filter(|class| !class.is_plain()))
        };
        cursors.retain(|&place| {
            kind(place.focus) == kind(instance) && (1..=2).contains(&machine.zipper.depth(place))
        });
        let Some(place) = self.dice.pick(&cursors) else { return Ok(None) };
        let (term, terms) =
            (self.tutor.machine.term(place.with_focus(instance)), self.tutor.terms());
        Ok((places.strays(terms, term) <= places.strays(terms, instance)).then_some(term))
    }
}
