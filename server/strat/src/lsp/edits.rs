//! The commands that change the text, by asking the client to.

use serde_json::{Value, json};
use strat_analysis::compile;
use strat_service::{Difficulty, ErrorCode, Reply, Service};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::command::{Argument, ChosenAction};
use super::search::Reach;
use super::{Server, failure};

impl Server {
    pub(super) fn apply_action(&self, chosen: &ChosenAction) -> Result<Value> {
        if !self.lock().abilities.apply_edit {
            return Err(failure("this editor takes no edits from a server"));
        }
        self.load(Reach::Connected);
        let edit = self.in_file(&chosen.uri, |session, file| session.edit_for(file, chosen))?;
        self.apply(edit, String::new());
        Ok(Value::Null)
    }

    pub(super) async fn add_samples(&self, argument: &Argument) -> Result<Value> {
        let name = &argument.request.exercise;
        let compiled = self.in_file(&argument.uri, |session, file| {
            compile(&session.workspace, file, name, None)
                .map_err(|error| failure(error.to_string()))
        })?;
        let mut lines = Vec::new();
        for difficulty in [Difficulty::Easy, Difficulty::Medium, Difficulty::Difficult] {
            let mut generate = argument.clone();
            generate.request.difficulty = Some(difficulty);
            match self.request(Service::Generate, generate).await?.map(|answer| answer.reply) {
                Ok(Reply::Generate(generated)) => {
                    let term = compiled.in_file(&generated.at.shown.term);
                    lines.extend(term.map(|term| format!("sample {name}: {term}")));
                }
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

    pub(super) fn add_after(&self, argument: &Argument, text: &str) -> Result<Value> {
        let edit = self.in_file(&argument.uri, |session, file| {
            Ok(session.abilities.apply_edit.then(|| session.addition(file, argument, text)))
        })?;
        let advice = format!(" Add this yourself:\n{text}");
        match edit {
            Some(edit) => self.apply(edit, advice),
            None => self.tell(
                MessageType::WARNING,
                format!("This editor takes no edits from a server.{advice}"),
            ),
        }
        Ok(json!({"added": text}))
    }

    /// The command does not wait for the outcome, since some clients wait for the command first.
    pub(super) fn apply(&self, edit: WorkspaceEdit, advice: String) {
        let client = self.client.clone();
        tokio::spawn(async move {
            let reason = match client.apply_edit(edit).await {
                Ok(answer) if answer.applied => return,
                Ok(answer) => answer.failure_reason,
                Err(error) => Some(error.message.into()),
            };
            let reason = reason.map(|reason| format!(" ({reason})")).unwrap_or_default();
            let message = format!("The editor refused the edit{reason}.{advice}");
            client.show_message(MessageType::WARNING, message).await;
        });
    }
}
