//! Samples, attempts and exercises as tests, for an editor's list of those.

use serde_json::{Value, json};
use strat_analysis::{Trial, compile};
use strat_engine::Cancel;
use strat_engine::audit::Options;
use strat_syntax::ast::Item;
use strat_syntax::excerpt;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use super::command::Argument;
use super::search::Reach;
use super::{Server, failure};
use crate::host::AllCores;

impl Server {
    /// Each entry is also the argument that runs it.
    pub(super) async fn list_tests(&self) -> Result<Value> {
        self.load_in_background(Reach::Everything).await?;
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
        let (trial, budget) = self.in_file(&argument.uri, |session, file| {
            let site = session
                .workspace
                .site_at(file, session.span(file, argument.range).start)
                .ok_or_else(|| failure("the file is empty"))?;
            if matches!(site.declaration.item, Item::Exercise(_)) {
                return Ok((None, session.settings.budget()));
            }
            compile(&session.workspace, file, &argument.request.exercise, None)
                .map_err(|error| failure(error.to_string()))?;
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

    pub(super) async fn test_exercise(&self, argument: &Argument) -> Result<Value> {
        let name = &argument.request.exercise;
        let token = ProgressToken::String(format!("strat/test/{:x}", fastrand::u64(..)));
        let (audit, budget, shows_progress) = self.in_file(&argument.uri, |session, file| {
            let audit =
                session.workspace.audit(file, name).map_err(|error| failure(error.to_string()))?;
            Ok((audit, session.settings.budget(), session.abilities.progress))
        })?;
        let (sender, percentages) = tokio::sync::watch::channel(0);
        if shows_progress {
            tokio::spawn(self.clone().report_progress(
                token,
                format!("Testing {name}"),
                audit.cancel.clone(),
                percentages,
            ));
        }
        let options = Options {
            seed: argument.request.seed.unwrap_or_default(),
            budget,
            ..Options::default()
        };
        let cancel = audit.cancel.clone();
        let run = move |_: &Cancel| {
            audit.run(
                options,
                &AllCores(|done, total| {
                    sender.send_modify(|share| *share = (100 * done / total) as u32)
                }),
            )
        };
        let (outcome, summary) =
            self.in_background(cancel, run).await?.map_err(|_| Error::request_cancelled())?;
        let result = json!({"summary": summary, "failures": self.lock().failures(&outcome)});
        self.change(|session| {
            session.record(outcome);
            session.refresh_hints();
        });
        Ok(result)
    }

    async fn report_progress(
        self,
        token: ProgressToken,
        title: String,
        cancel: Cancel,
        mut percentages: tokio::sync::watch::Receiver<u32>,
    ) {
        if self
            .client
            .send_request::<WorkDoneProgressCreate>(WorkDoneProgressCreateParams {
                token: token.clone(),
            })
            .await
            .is_err()
        {
            return;
        }
        self.lock().tests.insert(token.clone(), cancel);
        let send = |value| {
            self.client.send_notification::<Progress>(ProgressParams {
                token: token.clone(),
                value: ProgressParamsValue::WorkDone(value),
            })
        };
        send(WorkDoneProgress::Begin(WorkDoneProgressBegin {
            title,
            cancellable: Some(true),
            percentage: Some(0),
            message: None,
        }))
        .await;
        while percentages.changed().await.is_ok() {
            let percentage = Some(*percentages.borrow_and_update());
            send(WorkDoneProgress::Report(WorkDoneProgressReport {
                percentage,
                ..Default::default()
            }))
            .await;
        }
        send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
        self.lock().tests.remove(&token);
    }

    pub(super) async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        self.lock().tests.get(&params.token).inspect(|cancel| cancel.cancel());
    }
}
