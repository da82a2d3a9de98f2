//! `workspace/executeCommand`. Each command takes one object: a `uri`, and a request's fields.

use std::hash::{BuildHasher, RandomState};

use serde::Deserialize;
use serde_json::{Value, json};
use strat_engine::Cancel;
use strat_engine::audit::Options;
use strat_ide::Purpose;
use strat_ide::service::{Difficulty, Failure, Reply, Request, Service, answer};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use super::{Server, failure};

const LENS_COMMANDS: [(Purpose, &str); 7] = [
    (Purpose::RunDerivation, "strat.runDerivation"),
    (Purpose::NextSteps, "strat.nextSteps"),
    (Purpose::StepThrough, "strat.stepThrough"),
    (Purpose::RunOnTerm, "strat.runOnTerm"),
    (Purpose::Diagram, "strat.diagram"),
    (Purpose::TestExercise, "strat.testExercise"),
    (Purpose::AddSamples, "strat.addSamples"),
];
const REQUEST: &str = "strat.request";
const LIST_TESTS: &str = "strat.listTests";
const RUN_TEST: &str = "strat.runTest";

pub(super) fn names() -> Vec<String> {
    LENS_COMMANDS
        .iter()
        .map(|command| command.1)
        .chain([REQUEST, LIST_TESTS, RUN_TEST])
        .map(Into::into)
        .collect()
}

pub(super) fn command_for(purpose: Purpose) -> &'static str {
    LENS_COMMANDS[purpose as usize].1
}

#[derive(Clone, Deserialize)]
pub(super) struct Argument {
    pub uri: Url,
    /// Of the declaration that the lens is on.
    #[serde(default)]
    pub range: Range,
    #[serde(default)]
    dark: bool,
    #[serde(flatten)]
    pub request: Request,
}

impl Argument {
    pub(super) fn asking(&self, service: Service) -> Self {
        Self { request: Request { service: Some(service), ..self.request.clone() }, ..self.clone() }
    }
}

impl Server {
    pub(super) async fn execute(&self, params: ExecuteCommandParams) -> Result<Value> {
        let name = params.command.as_str();
        if name == LIST_TESTS {
            return self.list_tests().await;
        }
        let purpose =
            LENS_COMMANDS.iter().find(|command| command.1 == name).map(|command| command.0);
        if !names().iter().any(|known| known == name) {
            return Err(Error::invalid_params(format!("there is no command `{name}`")));
        }
        let argument = serde_json::from_value::<Argument>(
            params.arguments.into_iter().next().unwrap_or_default(),
        );
        let argument = argument.map_err(|error| {
            Error::invalid_params(format!("the argument of `{name}` is not valid: {error}"))
        })?;
        let has_views = self.lock().has_views;
        let service = match purpose {
            None if name == RUN_TEST => return self.run_test(argument).await,
            None => return Ok(json!(self.request(argument).await?)),
            Some(Purpose::Diagram) => return self.diagram(&argument),
            Some(Purpose::TestExercise) => {
                let result = self.test_exercise(&argument).await?;
                self.tell(
                    MessageType::INFO,
                    result["summary"].as_str().unwrap_or_default().replacen('\n', ".\n", 1),
                );
                return Ok(result);
            }
            Some(Purpose::AddSamples) => return self.add_samples(&argument).await,
            Some(Purpose::RunOnTerm) if argument.request.term.is_none() => {
                return self
                    .add_after(&argument, &format!("sample {}: ", argument.request.exercise));
            }
            Some(Purpose::StepThrough) if !has_views => return self.step_through(argument).await,
            Some(Purpose::RunDerivation | Purpose::RunOnTerm) => Service::Derivation,
            Some(Purpose::NextSteps | Purpose::StepThrough) => Service::AllFirsts,
        };
        let reply = self.request(argument.asking(service)).await?;
        if !has_views {
            self.show_reply(&argument.request, &reply);
        }
        Ok(json!(reply))
    }

    pub(super) async fn request(
        &self,
        Argument { uri, mut request, .. }: Argument,
    ) -> Result<Reply> {
        let (compiled, budget) = self.ask(|session| {
            request.language =
                request.language.take().or_else(|| session.settings.language.clone());
            Ok((
                session.workspace.compile(
                    session.file(&uri)?,
                    &request.exercise,
                    request.rule.as_deref(),
                ),
                session.settings.budget(),
            ))
        })?;
        let server = self.clone();
        let work = move |cancel: &Cancel| {
            let locate = |site: &_| server.lock().location_of(site).map(|location| json!(location));
            answer(&compiled.map_err(Failure::from)?, &request, budget, cancel, Some(&locate))
        };
        Ok(self.in_background(Cancel::default(), work).await?.unwrap_or_else(Reply::from))
    }

    fn diagram(&self, argument: &Argument) -> Result<Value> {
        let name = &argument.request.exercise;
        let svg = self.ask(|session| {
            strat_ide::diagram(
                &session.workspace,
                session.file(&argument.uri)?,
                name,
                argument.dark,
            )
            .map_err(failure)
        })?;
        self.show_picture(name, &svg);
        Ok(json!({"svg": svg}))
    }

    async fn add_samples(&self, argument: &Argument) -> Result<Value> {
        let mut lines = Vec::new();
        for difficulty in [Difficulty::Easy, Difficulty::Medium, Difficulty::Difficult] {
            let mut generate = argument.asking(Service::Generate);
            generate.request.difficulty = Some(difficulty);
            match self.request(generate).await? {
                Reply::Generated { at, .. } => {
                    lines.push(format!("sample {}: {}", argument.request.exercise, at.shown.term))
                }
                Reply::Error { error } if lines.is_empty() && error.code != "nothing-generated" => {
                    return Err(failure(error.message));
                }
                _ => {}
            }
        }
        if lines.is_empty() {
            Err(failure("the generator made no term"))
        } else {
            self.add_after(argument, &lines.join("\n"))
        }
    }

    fn add_after(&self, argument: &Argument, text: &str) -> Result<Value> {
        let edit = self.ask(|session| {
            let file = session.file(&argument.uri)?;
            let offset = session.span(file, argument.range).start;
            Ok(session.workspace_edit(vec![strat_ide::add_after(
                &session.workspace,
                file,
                offset,
                text,
            )]))
        })?;
        let client = self.client.clone();
        tokio::spawn(async move { client.apply_edit(edit).await });
        Ok(json!({"added": text}))
    }

    pub(super) async fn test_exercise(&self, argument: &Argument) -> Result<Value> {
        let name = &argument.request.exercise;
        let token =
            ProgressToken::String(format!("strat/test/{:x}", RandomState::new().hash_one(())));
        let (audit, budget, shows_progress) = self.ask(|session| {
            let audit = session
                .workspace
                .audit(session.file(&argument.uri)?, name)
                .map_err(|error| failure(error.message))?;
            let window = session.capabilities.window.as_ref();
            Ok((
                audit,
                session.settings.budget(),
                window.is_some_and(|window| window.work_done_progress == Some(true)),
            ))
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
            audit.run(options, &|done, total| {
                sender.send_modify(|share| *share = (100 * done / total) as u32)
            })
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
