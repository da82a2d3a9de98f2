//! Samples, attempts and exercises as tests, for an editor's list of those.

use serde_json::{Value, json};
use strat_analysis::{Because, Tested, Trial, compile, compile_function, names_function};
use strat_engine::audit::Options;
use strat_engine::{Budget, Cancel};
use strat_service::Reason;
use strat_syntax::ast::{Item, Sample};
use strat_syntax::{Span, excerpt};
use tower_lsp::jsonrpc::{Error, Result};

use super::command::Argument;
use super::search::Reach;
use super::session::Session;
use super::{Server, failure};

const NO_TRIAL: &str = "this is no sample or attempt, or has a syntax error";

/// A test without a failure that has not passed has a warning, or has left something undecided.
fn result(summary: &str, failures: Vec<Value>, has_passed: bool) -> Value {
    json!({"summary": summary, "passed": has_passed && failures.is_empty(), "failures": failures})
}

impl Server {
    /// Each entry is also the argument that runs it.
    pub(super) async fn list_tests(&self) -> Result<Value> {
        self.load_in_background(Reach::Everything).await?;
        self.ask(|session| {
            let mut tests = Vec::new();
            for file in session.workspace.checked_files().filter(|&file| !session.is_library(file)) {
                let document = session.workspace.document(file);
                for (index, declaration) in document.declarations().iter().enumerate() {
                    let (kind, name, terms): (_, _, &[_]) = match &declaration.item {
                        Item::Sample(sample) => ("sample", &sample.name, &sample.terms),
                        Item::Attempt(attempt) => ("attempt", &attempt.name, std::slice::from_ref(&attempt.term)),
                        Item::Exercise(exercise) => ("exercise", &exercise.name, &[]),
                        _ => continue,
                    };
                    let term = terms.iter().map(|term| term.span).reduce(Span::to).map(|span| format!(": {}", excerpt(&declaration.plain(span)))).unwrap_or_default();
                    let term = match &declaration.item {
                        Item::Sample(Sample { property: Some((property, _)), .. }) => format!("{term} is {}", property.name()),
                        _ => term,
                    };
                    let range = session.range(file, declaration.code().shifted(document.offset(index)));
                    tests.push(json!({"uri": session.uri(file), "range": range, "exercise": name.text, "label": format!("{kind} {}{term}", name.text)}));
                }
            }
            Ok(tests.into())
        })
    }

    /// The sample or attempt that `argument` is at. `None` for an exercise.
    fn trial(&self, argument: &Argument) -> Result<(Option<Trial>, Budget)> {
        self.in_file(&argument.uri, |session, file| {
            let Session { workspace, settings, .. } = &*session;
            let site = workspace
                .site_at(file, session.span(file, argument.range).start)
                .ok_or_else(|| failure("the file is empty"))?;
            if matches!(site.declaration.item, Item::Exercise(_)) {
                return Ok((None, settings.budget()));
            }
            let name = &argument.request.exercise;
            let compiled = if names_function(workspace, file, name) {
                compile_function(workspace, file, name).map(drop)
            } else {
                compile(workspace, file, name, None).map(drop)
            };
            compiled.map_err(|error| failure(error.to_string()))?;
            let trial = Trial::new(workspace, site).ok_or_else(|| failure(NO_TRIAL))?;
            Ok((Some(trial), settings.budget()))
        })
    }

    pub(super) async fn explain_trial(&self, argument: &Argument) -> Result<Vec<Reason>> {
        let (Some(trial), budget) = self.trial(argument)? else { return Err(failure(NO_TRIAL)) };
        let lines = self
            .in_background(trial.cancel.clone(), move |_: &Cancel| trial.explain(budget))
            .await?;
        let session = self.lock();
        let reason = |Because { message, site, level }| Reason {
            message,
            level,
            source: session.location_of(&site).map(|location| json!(location)),
        };
        Ok(lines.map_err(|error| failure(error.to_string()))?.into_iter().map(reason).collect())
    }

    pub(super) async fn run_test(&self, argument: Argument) -> Result<Value> {
        let (trial, budget) = self.trial(&argument)?;
        let Some(trial) = trial else { return self.test_exercise(&argument).await };
        let outcome =
            self.in_background(trial.cancel.clone(), move |_: &Cancel| trial.run(budget)).await?;
        let summary: Vec<_> = outcome.hints().map(|(_, text)| text).collect();
        Ok(result(&summary.join("\n"), self.lock().failures(&outcome), true))
    }

    pub(super) async fn test_exercise(&self, argument: &Argument) -> Result<Value> {
        let name = &argument.request.exercise;
        let (audit, budget) = self.in_file(&argument.uri, |session, file| {
            let audit =
                session.workspace.audit(file, name).map_err(|error| failure(error.to_string()))?;
            Ok((audit, session.settings.budget()))
        })?;
        let workers = self.workers(format!("Testing {name}"), &audit.cancel);
        let options = Options {
            seed: argument.request.seed.unwrap_or_default(),
            budget,
            ..Options::default()
        };
        let cancel = audit.cancel.clone();
        let run = move |_: &Cancel| audit.run(options, &workers);
        let Tested { outcome, failed_trials, has_passed, summary } =
            self.in_background(cancel, run).await?.map_err(|_| Error::request_cancelled())?;
        let session = self.lock();
        let failures =
            [&outcome].into_iter().chain(&failed_trials).flat_map(|it| session.failures(it));
        let result = result(&summary, failures.collect(), has_passed);
        drop(session);
        self.change(|session| session.record(outcome));
        Ok(result)
    }
}
