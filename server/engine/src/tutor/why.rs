//! Why a rule did not fire: what it did at each place, and whether the strategy looked there.

use indexmap::IndexSet;
use strat_syntax::Family;
use strat_syntax::ast::Modulo;
use strat_term::Run;

use super::Tutor;
use super::rules::Arguments;
use crate::machine::{Cursor, FoundStep, Goal, Machine, Position, Purpose};
use crate::rewrite::{Application, Environment, NearMiss, NoValue};
use crate::{Builtin, Callee, Error, Location, Node, NodeId, RuleId, State, Term};

/// What a rule does at one place.
#[derive(Debug, Clone)]
pub struct Try {
    pub location: Location,
    pub focus: Term,
    pub arguments: Vec<Term>,
    pub finding: Finding,
}

#[derive(Debug, Clone)]
pub enum Finding {
    /// The whole term that it gives.
    Applies(Term),
    WouldApply(Modulo),
    Misses(NearMiss),
    /// What the strategy passes has no value.
    VoidArgument(NoValue),
    /// No strategy passes it arguments, and no `guess` gives any.
    NoArguments,
    /// Its `guess` gives nothing for what the student has at this place, if they have that place.
    NoGuess {
        submitted: Option<Term>,
        case: usize,
        cause: Option<NoValue>,
    },
}

impl Finding {
    /// The greater, the nearer to applying.
    pub fn nearness(&self) -> (usize, u32) {
        match self {
            Self::Applies(_) => (usize::MAX, 1),
            Self::WouldApply(_) => (usize::MAX, 0),
            Self::Misses(miss) => miss.nearness,
            Self::VoidArgument(_) | Self::NoArguments => (1, 0),
            Self::NoGuess { submitted, .. } => (0, u32::MAX - u32::from(submitted.is_none())),
        }
    }

    /// Whether not even the top of a pattern fits.
    pub fn is_remote(&self) -> bool {
        self.nearness() == (0, 0)
    }
}

/// Where the strategy tries each rule next, whether or not it applies there.
#[derive(Debug, Clone, Default)]
pub struct Offer(IndexSet<(RuleId, Location)>);

impl Offer {
    pub fn places(&self, rule: RuleId) -> impl Iterator<Item = &Location> + Clone {
        self.0.iter().filter(move |each| each.0 == rule).map(|each| &each.1)
    }
}

struct Visits(Vec<(NodeId, Cursor)>);

impl Goal for Visits {
    const PURPOSE: Purpose = Purpose::Explanation;

    fn step(&mut self, _: &mut Machine, step: FoundStep) -> Run<()> {
        self.0.push((step.node, step.at));
        Ok(())
    }

    fn blocked(&mut self, node: NodeId, position: Position) {
        self.0.push((node, position.cursor));
    }
}

impl Tutor<'_> {
    pub fn offer(&mut self, states: &[&State]) -> Result<Offer, Error> {
        self.guarded(|Self { machine, exercise, .. }| {
            let mut visits = Visits(Vec::new());
            for state in states {
                machine.pose(state.problem);
                machine.search(&state.walkers, &mut visits)?;
            }
            let place = |(node, cursor): (NodeId, Cursor)| match exercise.graph[node] {
                Node::Rule(rule) | Node::Collapsed(rule, _) => {
                    Some((exercise.program.origin(rule), machine.zipper.location(cursor)))
                }
                _ => None,
            };
            Ok(Offer(visits.0.into_iter().filter_map(place).collect()))
        })
    }

    /// The places where `rule` comes nearest to applying. Its parameters are guessed from `submitted`,
    /// or without that passed by the strategy.
    pub fn nearest(
        &mut self,
        state: &State,
        rule: RuleId,
        submitted: Option<Term>,
    ) -> Result<Vec<Try>, Error> {
        self.guarded(|tutor| {
            let (term, mut nearest) = (tutor.term(state), Vec::<Try>::new());
            let arguments = submitted.map_or(Arguments::Usual, Arguments::OnlyGuessed);
            for cursor in tutor.cursors(term)? {
                for (arguments, finding) in tutor.findings(state, rule, arguments, cursor)? {
                    let best = nearest.first().map(|best| best.finding.nearness());
                    if best < Some(finding.nearness()) {
                        nearest.clear();
                    }
                    if best <= Some(finding.nearness())
                        && (nearest.is_empty() || !finding.is_remote())
                    {
                        nearest.push(Try {
                            location: tutor.machine.zipper.location(cursor),
                            focus: cursor.focus,
                            arguments,
                            finding,
                        });
                    }
                }
            }
            Ok(nearest)
        })
    }

    fn findings(
        &mut self,
        state: &State,
        id: RuleId,
        arguments: Arguments,
        cursor: Cursor,
    ) -> Run<Vec<(Vec<Term>, Finding)>> {
        let (program, focus, environment) =
            (&self.exercise.program, cursor.focus, state.first().environment);
        let (rule, mut findings) = (program.rule(id), Vec::new());
        for rewrite in self.rewrites(state, id, arguments, cursor)? {
            findings.push((
                self.machine.rewriter.arguments_of(rewrite.application)?.to_vec(),
                Finding::Applies(rewrite.term),
            ));
        }
        if !findings.is_empty() {
            return Ok(findings);
        }
        let candidates = self.candidates(id, arguments, cursor, environment)?;
        let submitted = match arguments {
            Arguments::OnlyGuessed(whole) => {
                Some(self.machine.cursor_at(whole, &self.machine.zipper.location(cursor)).focus)
            }
            _ => None,
        };
        let rewriter = &mut self.machine.rewriter;
        // A pattern that does not fit is the first thing to know, and needs no arguments.
        let open = vec![Term::NONE; rule.parameters.len()];
        if !rule.parameters.is_empty() && !rewriter.fits(rule, focus)? {
            return Ok(Vec::from_iter(
                rewriter
                    .miss(rule, rule.modulo, &open, focus, environment)?
                    .map(|miss| (Vec::new(), Finding::Misses(miss))),
            ));
        }
        if let (Some(there), true) = (submitted, candidates.is_empty()) {
            let (case, cause) = rewriter.void_guess(rule, focus, there, environment)?;
            let submitted = Some(there).filter(|&there| there != Term::NONE);
            return Ok(vec![(Vec::new(), Finding::NoGuess { submitted, case, cause })]);
        }
        findings.extend(candidates.is_empty().then_some((Vec::new(), Finding::NoArguments)));
        for (used, list) in candidates {
            if let Some(void) = rewriter.void_argument(program.rule(used), focus, environment)? {
                findings.push((Vec::new(), Finding::VoidArgument(void)));
                continue;
            }
            let given = rewriter.arguments_of(Application {
                rule: used,
                arguments: list,
                focus,
                environment,
                result: focus,
            })?;
            let mut finding =
                rewriter.miss(rule, rule.modulo, &given, focus, environment)?.map(Finding::Misses);
            for law in [Modulo::Sides, Modulo::Ac, Modulo::Assoc]
                .into_iter()
                .filter(|&law| Some(law) > rule.modulo)
            {
                if rewriter.miss(rule, Some(law), &given, focus, environment)?.is_none() {
                    finding = Some(Finding::WouldApply(law));
                }
            }
            findings.extend(finding.map(|finding| (given.to_vec(), finding)));
        }
        Ok(findings)
    }

    pub fn is_true(&mut self, builtin: Builtin, arguments: &[Term]) -> Result<bool, Error> {
        Ok(self.guarded(|tutor| tutor.holds(Callee::Builtin(builtin), arguments))? == Some(true))
    }

    /// Whether `term` is no number, but arithmetic on numbers.
    pub fn is_uncomputed(&self, term: Term) -> bool {
        let terms = self.terms();
        let is_arithmetic = |part| {
            terms.literal(part).is_some()
                || matches!(terms.family(part), Some(Family::Arithmetic(_)))
        };
        terms.value(term).is_none() && terms.subterms(&[term]).into_iter().all(is_arithmetic)
    }

    /// The value of a function, or why it has none.
    pub fn call(
        &mut self,
        callee: Callee,
        arguments: &[Term],
    ) -> Result<Result<Term, Option<NoValue>>, Error> {
        self.guarded(|tutor| {
            Ok(match tutor.value_of(callee, arguments)? {
                Some(value) => Ok(value),
                None => Err(tutor.machine.rewriter.void_call(
                    callee,
                    arguments,
                    Environment::default(),
                )?),
            })
        })
    }
}
