//! Samples, attempts and exercises as tests, for an editor's list of those.

use serde_json::{Value, json};
use strat_analysis::{Outcome, Trial};
use strat_engine::Cancel;
use strat_syntax::ast::Item;
use strat_syntax::excerpt;
use tower_lsp::jsonrpc::Result;

use super::commands::Argument;
use super::session::{Session, files_in};
use super::{Server, failure};

impl Session {
    /// The errors of an outcome, each with its `message` and its `location`.
    pub(super) fn failures(&self, outcome: &Outcome) -> Vec<Value> {
        let errors = outcome.findings().filter(|(_, found)| found.is_error());
        errors.map(|(site, found)| json!({"message": found.full_message(), "location": self.location_of(&site)})).collect()
    }
}

impl Server {
    /// Each entry is also the argument that runs it.
    pub(super) async fn list_tests(&self) -> Result<Value> {
        // Editors ask after every edit, so a walk through a large folder must not hold up typing.
        let folders = self.lock().folders.clone();
        let paths = self.in_background(Cancel::default(), move |_| files_in(&folders)).await?;
        self.change(|session| session.load(&paths));
        self.ask(|session| {
            let mut tests = Vec::new();
            for file in session.workspace.checked_files() {
                let document = session.workspace.document(file);
                for (index, declaration) in document.declarations().iter().enumerate() {
                    let (kind, name, term) = match &declaration.item {
                        Item::Sample(sample) => ("sample", &sample.name, Some(&sample.term)),
                        Item::Attempt(attempt) => ("attempt", &attempt.name, Some(&attempt.term)),
                        Item::Exercise(exercise) => ("exercise", &exercise.name, None),
                        _ => continue,
                    };
                    let term = term.map(|term| format!(": {}", excerpt(&declaration.plain(term.span)))).unwrap_or_default();
                    let range = session.range(file, declaration.code().shifted(document.offset(index)));
                    tests.push(json!({"uri": session.uri(file), "range": range, "exercise": name.text, "label": format!("{kind} {}{term}", name.text)}));
                }
            }
            Ok(tests.into())
        })
    }

    pub(super) async fn run_test(&self, argument: Argument) -> Result<Value> {
        let (trial, budget) = self.ask(|session| {
            let file = session.file(&argument.uri)?;
            let site = session
                .workspace
                .site_at(file, session.span(file, argument.range).start)
                .ok_or_else(|| failure("the file is empty"))?;
            if matches!(site.declaration.item, Item::Exercise(_)) {
                return Ok((None, session.settings.budget()));
            }
            session
                .workspace
                .compile(file, &argument.request.exercise, None)
                .map_err(|error| failure(error.message))?;
            let trial = Trial::new(&session.workspace, site)
                .ok_or_else(|| failure("this is no sample or attempt, or has a syntax error"))?;
            Ok((Some(trial), session.settings.budget()))
        })?;
        let Some(trial) = trial else { return self.test_exercise(&argument).await };
        let outcome =
            self.in_background(trial.cancel.clone(), move |_: &Cancel| trial.run(budget)).await?;
        let summary: Vec<_> = outcome.hints.iter().map(|(_, text)| text.as_str()).collect();
        Ok(json!({"summary": summary.join("\n"), "failures": self.lock().failures(&outcome)}))
    }
}
