//! `workspace/executeCommand`

use serde_json::{Value, json};
use strat_ide::Purpose;
use strat_service::{Difficulty, ErrorCode, Reply, Response, Service};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use super::command::{Argument, LENS_COMMANDS, LIST_TESTS, RUN_TEST, names};
use super::{Server, failure};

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
            None => {
                let served = match Service::asked_by(&argument.request) {
                    Ok(service) => self.request(service, argument).await?,
                    Err(failure) => Err(failure),
                };
                return Ok(json!(Response::from(served)));
            }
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
        let reply = self.request(service, argument.clone()).await?;
        if !has_views {
            self.show_reply(&argument.request, &reply);
        }
        Ok(json!(Response::from(reply)))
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
            let mut generate = argument.clone();
            generate.request.difficulty = Some(difficulty);
            match self.request(Service::Generate, generate).await?.map(|answer| answer.reply) {
                Ok(Reply::Generate(generated)) => lines.push(format!(
                    "sample {}: {}",
                    argument.request.exercise, generated.at.shown.term
                )),
                Err(error) if lines.is_empty() && error.code != ErrorCode::NothingGenerated => {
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
}
