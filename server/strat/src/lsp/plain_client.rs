//! Showing results in a client that has no plugin, by what the protocol itself offers.

use serde_json::{Value, json};
use strat_analysis::counted;
use strat_ide::{Format, export};
use strat_service::{Derivation, Outcome, Reason, Reply, Response, Service, Step};
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::*;

use super::Server;
use super::command::Argument;
use super::runs::Served;

fn line(step: &Step) -> String {
    format!("{} at {:?}: {}", step.rule, step.location.0, step.after.shown.term)
}

fn ending(derivation: &Derivation) -> String {
    let (term, steps) = (&derivation.end.shown.term, counted(derivation.steps.len(), "step"));
    match derivation.outcome {
        Outcome::Finished if !derivation.is_solution() => {
            let names: Vec<_> = derivation.unmet.iter().map(|unmet| unmet.name.as_str()).collect();
            format!("Ended after {steps}: {term}. Not met: {}", names.join(", "))
        }
        Outcome::Finished => format!("Finished in {steps}: {term}"),
        Outcome::Stuck => format!("Stuck after {steps}: {term}"),
    }
}

/// A name of its own for each text, as an editor would go on showing the old one.
fn file_name(stem: &str, text: &str) -> String {
    format!("{stem}-{:08x}.txt", xxhash_rust::xxh3::xxh3_64(text.as_bytes()) as u32)
}

impl Server {
    pub(super) fn show_reply(&self, Argument { uri, request, .. }: &Argument, served: &Served) {
        match served.as_ref().map(|answer| &answer.reply) {
            Ok(Reply::Derivation(derivation)) => {
                let name = &request.exercise;
                let plain =
                    anstream::adapter::strip_str(&export(name, derivation, Format::Terminal))
                        .to_string();
                self.show_document(&file_name("derivation", &plain), &plain, false, |_| {
                    // A status line has room only for the start.
                    format!("{}\n{plain}", ending(derivation))
                });
            }
            Ok(Reply::AllFirsts(firsts)) if firsts.steps.is_empty() => {
                self.tell(MessageType::INFO, "The strategy offers no step here.".into())
            }
            Ok(Reply::AllFirsts(firsts)) => self.tell(
                MessageType::INFO,
                firsts.steps.iter().map(line).collect::<Vec<_>>().join("\n"),
            ),
            Ok(Reply::Explain(explanation)) => self.show_reasons(uri, &explanation.reasons),
            Err(error) => self.tell(MessageType::ERROR, error.message.clone()),
            _ => {}
        }
    }

    /// `home` is the file whose lines need no name.
    pub(super) fn show_reasons(&self, home: &Url, reasons: &[Reason]) {
        let line = |Reason { message, level, source }: &Reason| {
            let place = |Location { uri, range }| {
                let file = uri.path().rsplit('/').next().filter(|_| uri != *home);
                format!(
                    " (line {}{})",
                    range.start.line + 1,
                    file.map(|file| format!(" of {file}")).unwrap_or_default()
                )
            };
            let source = source.clone().and_then(|source| serde_json::from_value(source).ok());
            format!("{}{message}{}\n", "  ".repeat(*level), source.map(place).unwrap_or_default())
        };
        let text: String = reasons.iter().map(line).collect();
        self.show_document(&file_name("why", &text), &text, false, |_| text.trim_end().into());
    }

    pub(super) fn show_picture(&self, name: &str, svg: &str) {
        if !self.lock().has_views {
            let place = |uri: Option<&Url>| {
                uri.map_or("The diagram could not be saved.".into(), |uri| {
                    format!("The diagram of {name} is at {uri}")
                })
            };
            self.show_document(&format!("{name}.svg"), svg, true, place);
        }
    }

    /// `window/showDocument` where the client offers it and it works, and else a message.
    fn show_document(
        &self,
        name: &str,
        text: &str,
        is_external: bool,
        message: impl FnOnce(Option<&Url>) -> String,
    ) {
        let is_offered = self.lock().abilities.show_document;
        let path = (is_offered || is_external).then(|| self.scratch.write(name, text)).flatten();
        let uri = path.and_then(|path| Url::from_file_path(path).ok());
        let message = message(uri.as_ref());
        self.show_uri(uri, is_external, message);
    }

    pub(super) fn show_uri(&self, uri: Option<Url>, is_external: bool, message: String) {
        let (client, is_offered) = (self.client.clone(), self.lock().abilities.show_document);
        tokio::spawn(async move {
            if let Some(uri) = uri.filter(|_| is_offered)
                && client
                    .show_document(ShowDocumentParams {
                        uri,
                        external: Some(is_external),
                        take_focus: Some(true),
                        selection: None,
                    })
                    .await
                    == Ok(true)
            {
                return;
            }
            client.show_message(MessageType::INFO, message).await;
        });
    }

    /// Lets the user choose among the steps, until they dismiss the question.
    pub(super) async fn step_through(&self, start: Argument) -> Result<Value> {
        const BACK: &str = "Back";
        const WHY: &str = "Why not?";
        let mut history = vec![(start.request.term.clone().unwrap_or_default(), start)];
        while let Some((term, argument)) = history.last().cloned() {
            let reply = self.request(Service::AllFirsts, argument.clone()).await?;
            let Ok(Reply::AllFirsts(firsts)) = reply.as_ref().map(|answer| &answer.reply) else {
                self.show_reply(&argument, &reply);
                return Ok(json!(Response::from(reply)));
            };
            let steps = &firsts.steps;
            let titles = steps
                .iter()
                .map(line)
                .chain([WHY.into()])
                .chain((history.len() > 1).then(|| BACK.into()));
            let actions = titles
                .map(|title| MessageActionItem { title, properties: Default::default() })
                .collect();
            let question = if steps.is_empty() {
                format!("{term}: no further step")
            } else {
                format!("{term}: which step?")
            };
            let chosen = match self.choose(question, actions).await {
                Ok(Some(chosen)) => chosen,
                // An editor that cannot ask can still show what there is to choose from.
                Err(error) if error.code == ErrorCode::MethodNotFound => {
                    self.show_reply(&argument, &reply);
                    return Ok(json!(Response::from(reply)));
                }
                Ok(None) | Err(_) => return Ok(json!(Response::from(reply))),
            };
            match steps.iter().find(|step| line(step) == chosen.title) {
                Some(Step { after, .. }) => {
                    let mut next = argument;
                    (next.request.term, next.request.state) = (None, after.state.clone());
                    history.push((after.shown.term.clone(), next));
                }
                None if chosen.title == WHY => {
                    self.show_reply(
                        &argument,
                        &self.request(Service::Explain, argument.clone()).await?,
                    );
                }
                None => drop(history.pop()),
            }
        }
        Ok(Value::Null)
    }

    /// The question has a task of its own, which outlives a command that is cancelled: tower-lsp
    /// panics at an answer that nobody waits for.
    pub(super) async fn choose(
        &self,
        question: String,
        choices: Vec<MessageActionItem>,
    ) -> Result<Option<MessageActionItem>> {
        let client = self.client.clone();
        let asked = async move {
            client.show_message_request(MessageType::INFO, question, Some(choices)).await
        };
        tokio::spawn(asked).await.unwrap_or(Ok(None))
    }
}
