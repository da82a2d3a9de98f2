//! What the services share: reading where a request starts, and putting the engine's results into
//! words.

mod wording;

use smol_str::SmolStr;
use strat_analysis::{Because, Compiled, Site};
use strat_engine::{Action, Budget, Cancel, Error, Notation, RuleId, State, Term, Tutor};
use strat_syntax::ast::{Move, RuleKind};

use crate::error::{ErrorCode, Failure};
use crate::reply::{
    Derivation, Obstacle, Outcome, Point, Reason, Shown, Slip, SmallStep, Step, Witness,
};
use crate::request::{Input, Location, Request};

/// Says where a site is, in whatever form the caller's protocol has for that.
type Locate<'a> = &'a dyn Fn(&Site) -> Option<serde_json::Value>;

/// What the caller adds to a request.
pub struct Context<'a> {
    pub budget: Budget,
    pub cancel: Cancel,
    /// The caller will ask again with a larger budget, so a `limit` is better than a poorer reply.
    pub can_retry: bool,
    /// For a request without a seed. A small one survives JavaScript's numbers.
    pub fresh_seed: fn() -> u32,
    /// With this, steps and obstacles say where in the source they come from.
    pub locate: Option<Locate<'a>>,
}

impl Context<'_> {
    pub fn new(budget: Budget, fresh_seed: fn() -> u32) -> Self {
        Self { budget, cancel: Cancel::default(), can_retry: false, fresh_seed, locate: None }
    }
}

/// What a service starts from.
pub(crate) trait Start: Sized {
    /// The fields of a request that it is read from.
    const FIELDS: &[&str];

    fn read(answerer: &mut Answerer) -> Result<Self, Failure>;
}

impl Start for () {
    const FIELDS: &[&str] = &[];

    fn read(_: &mut Answerer) -> Result<Self, Failure> {
        Ok(())
    }
}

impl Start for State {
    const FIELDS: &[&str] = &["term", "problem", "state", "input"];

    fn read(
        Answerer { request, tutor, has_restarted, .. }: &mut Answerer,
    ) -> Result<Self, Failure> {
        match (&request.term, &request.state) {
            (Some(term), None) => {
                let problem = request.problem.as_ref().map(|text| tutor.parse(text)).transpose()?;
                let term = tutor.parse(term)?;
                Ok(match problem {
                    Some(problem) => tutor.restart(term, problem)?,
                    None => tutor.start(term)?,
                })
            }
            (None, Some(state)) => {
                let resumed = tutor.resume(state)?;
                *has_restarted = resumed.is_restarted;
                Ok(resumed.state)
            }
            _ => Err(ErrorCode::BadRequest
                .because("a request needs either `term` or `state`, and not both")),
        }
    }
}

impl Start for Option<State> {
    const FIELDS: &[&str] = State::FIELDS;

    fn read(answerer: &mut Answerer) -> Result<Self, Failure> {
        let Request { term, state, .. } = answerer.request;
        (term.is_some() || state.is_some()).then(|| State::read(answerer)).transpose()
    }
}

pub(crate) struct Answerer<'a> {
    pub compiled: &'a Compiled,
    pub request: &'a Request,
    pub context: &'a Context<'a>,
    pub tutor: Tutor<'a>,
    pub has_restarted: bool,
}

impl<'a> Answerer<'a> {
    pub(crate) fn new(compiled: &'a Compiled, request: &'a Request, context: &'a Context) -> Self {
        let mut tutor = Tutor::new(&compiled.exercise, context.budget, context.cancel.clone());
        if context.can_retry {
            tutor.expect_retry();
        }
        tutor.is_latex = request.input == Some(Input::Latex);
        if request.language.is_some() || !compiled.glossary.phrases().is_empty() {
            tutor.language = compiled.glossary.language(request.language.as_deref()).into();
        }
        Self { compiled, request, context, tutor, has_restarted: false }
    }

    /// Also gives the term that it ends in.
    pub(crate) fn derivation(
        &mut self,
        start: &State,
        minor: bool,
    ) -> Result<(Derivation, Term), Failure> {
        if minor {
            self.tutor.record_minor_steps();
        }
        let derivation = self.tutor.derivation(start)?;
        let steps =
            derivation.steps.iter().map(|step| self.step(step, false)).collect::<Result<_, _>>()?;
        let mut obstacles = Vec::new();
        if !derivation.is_finished() {
            // The derivation stands, even if explaining it takes too much work.
            for obstacle in
                self.compiled.obstacles(&mut self.tutor, &derivation.state).unwrap_or_default()
            {
                obstacles.push(Obstacle {
                    source: self.source(&obstacle.site),
                    message: obstacle.message,
                });
            }
        }
        let small_steps = if minor { self.tutor.small_steps(&derivation)? } else { Vec::new() };
        let (suitable, ready) = (self.tutor.suitable(start)?, self.tutor.ready(&derivation.state)?);
        let [start, end] = [start, &derivation.state].map(|state| self.tutor.term(state));
        let mut unmet = self.unmet(&suitable.unmet, start)?;
        unmet.extend(self.unmet(&ready.unmet, end)?);
        let reply = Derivation {
            start: self.shown(start, None)?,
            steps,
            end: self.point(&derivation.state)?,
            outcome: if derivation.is_finished() { Outcome::Finished } else { Outcome::Stuck },
            ready: ready.hold,
            suitable: suitable.hold,
            unmet,
            obstacles,
            small_steps: small_steps
                .into_iter()
                .map(|step| self.small_step(step))
                .collect::<Result<_, _>>()?,
        };
        Ok((reply, end))
    }

    pub(crate) fn step(
        &mut self,
        step: &strat_engine::Step,
        with_state: bool,
    ) -> Result<Step, Failure> {
        let rule = self.rule_name(step.rule);
        let (location, labels, term) =
            (self.tutor.location(step), self.tutor.labels(step), self.tutor.term(&step.state));
        Ok(Step {
            wording: self.wording(step.rule, step.application)?,
            label_text: self
                .tutor
                .label_nodes(step)
                .into_iter()
                .find_map(|node| Some(self.words(self.compiled.label(node)?.1)?.general().into())),
            rule,
            after: Point {
                shown: self.shown(term, Some(&location))?,
                state: if with_state { self.state(&step.state)? } else { None },
            },
            location: Location(location),
            labels,
            source: self.source(self.compiled.rule_site(step.rule)),
            places: step
                .nodes()
                .filter_map(|node| self.source(self.compiled.node_site(node)))
                .collect(),
        })
    }

    fn small_step(&mut self, step: strat_engine::SmallStep) -> Result<SmallStep, Failure> {
        let program = &self.compiled.exercise.program;
        let (action, is_major) = match step.action {
            Action::Enter(label) => (format!("Enter {}", program.text(label)), false),
            Action::Leave(label) => (format!("Leave {}", program.text(label)), false),
            Action::Move(Move::Downs) => (Move::Down.name().into(), false),
            Action::Move(direction) => (direction.name().into(), false),
            Action::Check => ("check".into(), false),
            Action::Rule(rule) => {
                (program.rule(rule).name.to_string(), program.rule(rule).kind != RuleKind::Minor)
            }
        };
        Ok(SmallStep {
            action,
            major: is_major,
            shown: self.shown(step.term, Some(&step.location))?,
            location: Location(step.location),
        })
    }

    pub(crate) fn point(&mut self, state: &State) -> Result<Point, Failure> {
        let term = self.tutor.term(state);
        Ok(Point { shown: self.shown(term, None)?, state: self.state(state)? })
    }

    fn state(&mut self, state: &State) -> Result<Option<String>, Failure> {
        Ok((self.request.states != Some(false)).then(|| self.tutor.encode(state)).transpose()?)
    }

    pub(crate) fn shown(&mut self, term: Term, mark: Option<&[u32]>) -> Result<Shown, Failure> {
        self.printed(Tutor::print, term, mark)
    }

    /// A student's step, which need not be a term of the exercise.
    pub(crate) fn written(&mut self, term: Term, mark: Option<&[u32]>) -> Result<Shown, Failure> {
        self.printed(Tutor::print_written, term, mark)
    }

    fn printed(
        &mut self,
        printer: fn(&mut Tutor<'a>, Term, Notation) -> Result<String, Error>,
        term: Term,
        mark: Option<&[u32]>,
    ) -> Result<Shown, Failure> {
        let Request { latex, paged, mathml, .. } = *self.request;
        let mut print = |is_wanted: bool, notation| {
            is_wanted.then(|| printer(&mut self.tutor, term, notation)).transpose()
        };
        Ok(Shown {
            latex: print(latex, if paged { Notation::PagedLatex } else { Notation::Latex(None) })?,
            marked: print(latex && mark.is_some(), Notation::Latex(mark))?,
            mathml: print(mathml, Notation::MathMl(mark))?,
            term: printer(&mut self.tutor, term, Notation::Text)?,
        })
    }

    pub(crate) fn slip(&mut self, slip: strat_engine::Slip) -> Result<Slip, Failure> {
        Ok(Slip {
            kind: slip.kind.into(),
            mended: self.tutor.print_written(slip.mended, Notation::Text)?,
            location: Location(slip.location),
        })
    }

    pub(crate) fn rule_name(&self, rule: RuleId) -> SmolStr {
        self.compiled.exercise.program.rule(rule).name.clone()
    }

    pub(crate) fn witness(&mut self, witness: strat_engine::Witness) -> Result<Witness, Failure> {
        let mut text = |term| self.tutor.print(term, Notation::Text);
        let [before, after] = witness.values.map(|value| value.map(&mut text).transpose());
        let at =
            witness.at.into_iter().map(|(variable, value)| Ok((text(variable)?, text(value)?)));
        Ok(Witness { at: at.collect::<Result<_, Failure>>()?, before: before?, after: after? })
    }

    pub(crate) fn reason(&self, Because { message, site, level }: Because) -> Reason {
        Reason { message, level, source: self.source(&site) }
    }

    fn source(&self, site: &Site) -> Option<serde_json::Value> {
        self.context.locate?(site)
    }
}
