//! The feedback services as requests and replies. The command line, HTTP and the editor all come
//! through [`answer`].

mod catalogue;
mod reply;
mod request;

use std::hash::{BuildHasher, RandomState};

use strat_analysis::{Compiled, Site};
use strat_engine::{Action, Budget, Cancel, Notation, State, Term, Tutor};
use strat_syntax::ast::RuleKind;
use strat_syntax::{excerpt, normalised};

pub use catalogue::Catalogue;
pub use reply::*;
pub use request::{Difficulty, Request, Service};

/// Says where a site is, in whatever form the caller's protocol has for that.
pub type Locate<'a> = &'a dyn Fn(&Site) -> Option<serde_json::Value>;

/// With `locate`, steps and obstacles say where in the source they come from.
pub fn answer(
    compiled: &Compiled,
    request: &Request,
    budget: Budget,
    cancel: &Cancel,
    locate: Option<Locate>,
) -> Result<Reply, Failure> {
    let tutor = Tutor::new(&compiled.exercise, budget, cancel.clone());
    Answerer { compiled, request, tutor, locate }.reply()
}

struct Answerer<'a> {
    compiled: &'a Compiled,
    request: &'a Request,
    tutor: Tutor<'a>,
    locate: Option<Locate<'a>>,
}

fn required<'a, T>(value: &'a Option<T>, field: &str) -> Result<&'a T, Failure> {
    value
        .as_ref()
        .ok_or_else(|| Failure::bad_request(format!("this request needs the field `{field}`")))
}

impl Answerer<'_> {
    fn reply(mut self) -> Result<Reply, Failure> {
        let request = self.request;
        let service = *required(&request.service, "service")?;
        let state =
            if service == Service::Generate { return self.generate() } else { self.start()? };
        Ok(match service {
            Service::AllFirsts => {
                let steps = self.tutor.all_firsts(&state)?;
                Reply::Steps {
                    steps: steps
                        .iter()
                        .map(|step| self.step(step, true))
                        .collect::<Result<_, _>>()?,
                }
            }
            Service::OneFirst => {
                let step = self.tutor.one_first(&state)?;
                Reply::Step { step: step.map(|step| self.step(&step, true)).transpose()? }
            }
            Service::Derivation => Reply::Derivation(self.derivation(&state)?.into()),
            Service::StepsRemaining => {
                Reply::Count { count: self.tutor.derivation(&state)?.steps.len() }
            }
            Service::Finals => {
                let terms = self
                    .tutor
                    .finals(&state)?
                    .into_iter()
                    .map(|term| self.tutor.print(term, Notation::Text));
                Reply::Terms { terms: terms.collect::<Result<_, _>>()? }
            }
            Service::Ready | Service::Generate => {
                Reply::Ready { ready: self.tutor.ready(&state)?, at: self.point(&state)? }
            }
            Service::Apply => {
                let name = required(&request.rule, "rule")?;
                let unknown = || {
                    Failure::new("unknown-rule", format!("there is no rule `{}`", excerpt(name)))
                };
                let rule =
                    self.compiled.exercise.rule_named(&normalised(name)).ok_or_else(unknown)?;
                let step =
                    self.tutor.apply(&state, rule, required(&request.location, "location")?)?;
                Reply::Step { step: Some(self.step(&step, true)?) }
            }
            Service::Applicable => {
                let rules =
                    self.tutor.applicable(&state, required(&request.location, "location")?)?;
                Reply::Rules {
                    rules: rules
                        .into_iter()
                        .map(|rule| self.compiled.exercise.program.rule(rule).name.clone())
                        .collect(),
                }
            }
            Service::Diagnose => Reply::Diagnosis(self.diagnose(&state)?.into()),
        })
    }

    fn start(&mut self) -> Result<State, Failure> {
        if self.request.minor {
            self.tutor.record_minor_steps();
        }
        Ok(match (&self.request.term, &self.request.state) {
            (Some(term), None) => self.tutor.parse(term).and_then(|term| self.tutor.start(term))?,
            (None, Some(state)) => self.tutor.decode(state)?,
            _ => {
                return Err(Failure::bad_request(
                    "a request needs either `term` or `state`, and not both",
                ));
            }
        })
    }

    fn generate(&mut self) -> Result<Reply, Failure> {
        let difficulty = self.request.difficulty.unwrap_or(Difficulty::Medium).into();
        // A small seed survives JavaScript's numbers.
        let seed = self.request.seed.unwrap_or_else(|| RandomState::new().hash_one(()) >> 32);
        let state =
            self.tutor.generate(difficulty, seed).and_then(|term| self.tutor.start(term))?;
        Ok(Reply::Generated { at: self.point(&state)?, seed })
    }

    fn derivation(&mut self, start: &State) -> Result<Derivation, Failure> {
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
        let small_steps =
            if self.request.minor { self.tutor.small_steps(&derivation)? } else { Vec::new() };
        let start = self.tutor.term(start);
        Ok(Derivation {
            start: self.shown(start, None)?,
            steps,
            end: self.point(&derivation.state)?,
            outcome: if derivation.is_finished() { Outcome::Finished } else { Outcome::Stuck },
            obstacles,
            small_steps: small_steps
                .into_iter()
                .map(|step| self.small_step(step))
                .collect::<Result<_, _>>()?,
        })
    }

    fn diagnose(&mut self, state: &State) -> Result<Diagnosis, Failure> {
        let submitted = self.tutor.parse(required(&self.request.submitted, "submitted")?)?;
        let diagnosis = self.tutor.diagnose(state, submitted)?;
        let (rule, location) = diagnosis.rule.unzip();
        let name = rule.map(|rule| self.compiled.exercise.program.rule(rule).name.clone());
        Ok(Diagnosis {
            diagnosis: diagnosis.verdict.name(),
            text: name.as_ref().and_then(|name| self.text(name)),
            rule: name,
            location,
            ready: self.tutor.ready(&diagnosis.state)?,
            submitted: self.shown(submitted, None)?,
            at: self.point(&diagnosis.state)?,
        })
    }

    fn step(&mut self, step: &strat_engine::Step, with_state: bool) -> Result<Step, Failure> {
        let rule = self.compiled.exercise.program.rule(step.rule).name.clone();
        let (location, labels, term) =
            (self.tutor.location(step), self.tutor.labels(step), self.tutor.term(&step.state));
        Ok(Step {
            text: self.text(&rule),
            label_text: labels
                .first()
                .and_then(|open| open.iter().rev().find_map(|label| self.text(label))),
            rule,
            after: Point {
                shown: self.shown(term, Some(&location))?,
                state: if with_state { self.state(&step.state)? } else { None },
            },
            location,
            labels,
            source: self.source(self.compiled.rule_site(step.rule)),
            places: step
                .nodes()
                .filter_map(|node| self.locate?(self.compiled.node_site(node)))
                .collect(),
        })
    }

    fn small_step(&mut self, step: strat_engine::SmallStep) -> Result<SmallStep, Failure> {
        let program = &self.compiled.exercise.program;
        let (action, is_major) = match step.action {
            Action::Enter(label) => (format!("Enter {}", program.text(label)), false),
            Action::Leave(label) => (format!("Leave {}", program.text(label)), false),
            Action::Move(strat_syntax::ast::Move::Downs) => ("Down".into(), false),
            Action::Move(direction) => (format!("{direction:?}"), false),
            Action::Check => ("check".into(), false),
            Action::Rule(rule) => {
                (program.rule(rule).name.to_string(), program.rule(rule).kind != RuleKind::Minor)
            }
        };
        Ok(SmallStep {
            action,
            major: is_major,
            shown: self.shown(step.term, Some(&step.location))?,
            location: step.location,
        })
    }

    fn point(&mut self, state: &State) -> Result<Point, Failure> {
        let term = self.tutor.term(state);
        Ok(Point { shown: self.shown(term, None)?, state: self.state(state)? })
    }

    fn state(&mut self, state: &State) -> Result<Option<String>, Failure> {
        Ok((self.request.states != Some(false)).then(|| self.tutor.encode(state)).transpose()?)
    }

    fn shown(&mut self, term: Term, mark: Option<&[u32]>) -> Result<Shown, Failure> {
        let Request { latex, mathml, .. } = *self.request;
        let mut print = |is_wanted: bool, notation| {
            is_wanted.then(|| self.tutor.print(term, notation)).transpose()
        };
        Ok(Shown {
            latex: print(latex, Notation::Latex(None))?,
            marked: print(latex && mark.is_some(), Notation::Latex(mark))?,
            mathml: print(mathml, Notation::MathMl(mark))?,
            term: self.tutor.print(term, Notation::Text)?,
        })
    }

    fn text(&self, name: &str) -> Option<String> {
        self.compiled.text(name, self.request.language.as_deref()).map(Into::into)
    }

    fn source(&self, site: &Site) -> Option<serde_json::Value> {
        self.locate?(site)
    }
}
