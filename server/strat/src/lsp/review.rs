//! Reviewing a log, and adding the rules that it proposes.

use std::path::PathBuf;

use serde::Deserialize;
use serde_json::{Value, json};
use strat_analysis::{FileId, Kind, Namespace, compile, counted};
use strat_engine::Cancel;
use strat_service::{Log, Proposal, Review, Reviewer};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{MessageActionItem, MessageType, Url};

use super::search::Reach;
use super::session::Session;
use super::{Server, failure};
use crate::lines::read_log;

#[derive(Deserialize)]
pub(super) struct ReviewOrder {
    /// Without it, the file that has the log's exercises.
    uri: Option<Url>,
    /// A URI, or a path from the folder of `uri`.
    log: String,
    exercise: Option<String>,
}

#[derive(Deserialize)]
pub(super) struct ChosenProposals {
    uri: Url,
    proposals: Vec<Proposal>,
}

/// The file that declares most of the exercises in a log, or else that imports most.
fn home_of(session: &Session, log: &Log) -> Result<Url> {
    let (workspace, names) = (&session.workspace, log.exercises());
    let score = |file| {
        let entries = names.iter().filter_map(|&name| {
            workspace.resolve(file, &(Namespace::Strategy, name.into())).first()
        });
        let homes: Vec<_> =
            entries.filter(|it| it.kind == Kind::Exercise).map(|it| it.site.file).collect();
        match names.is_empty() {
            true => (usize::from(workspace.exercises(file).len() == 1), 0),
            false => (homes.len(), homes.iter().filter(|&&home| home == file).count()),
        }
    };
    let mut files: Vec<_> =
        workspace.checked_files().filter(|&file| !session.is_library(file)).collect();
    let best = files.iter().map(|&file| score(file)).max().filter(|best| best.0 > 0);
    files.retain(|&file| Some(score(file)) == best);
    let how_many = match files[..] {
        [only] => return session.uri(only).ok_or_else(|| failure("the file has no URI")),
        [] => "no file here has",
        _ => "several files have",
    };
    Err(failure(format!(
        "{how_many} the exercises of this log; start the review from the file that you mean"
    )))
}

/// A sentence, for a client that shows nothing else.
fn worst_stumble(review: &Review) -> Option<String> {
    let stumbles = review.exercises.iter().flat_map(|exercise| &exercise.stumbles);
    let worst = stumbles.max_by_key(|stumble| stumble.wrong)?;
    Some(format!(
        " Most goes wrong where {} is due: {} of {} steps.",
        worst.rule, worst.wrong, worst.steps
    ))
}

/// Gives each rule that the reply counts its `source`.
fn add_sources(session: &Session, file: FileId, reply: &mut Value) {
    for exercise in reply["exercises"].as_array_mut().into_iter().flatten() {
        let name = exercise["name"].as_str().unwrap_or_default();
        let Ok(compiled) = compile(&session.workspace, file, name, None) else { continue };
        for list in ["stumbles", "fired"] {
            for count in exercise[list].as_array_mut().into_iter().flatten() {
                let rule =
                    count["rule"].as_str().and_then(|name| compiled.exercise.rule_named(name));
                count["source"] =
                    json!(rule.and_then(|rule| session.location_of(compiled.rule_site(rule))));
            }
        }
    }
}

impl Server {
    pub(super) async fn review(
        &self,
        ReviewOrder { uri, log, exercise }: ReviewOrder,
    ) -> Result<Value> {
        let file = uri.as_ref().and_then(|uri| uri.to_file_path().ok());
        let beside =
            || file.map_or_else(|| PathBuf::from(&log), |it| it.with_file_name("").join(&log));
        let path =
            Url::parse(&log).ok().and_then(|log| log.to_file_path().ok()).unwrap_or_else(beside);
        let log = self
            .in_background(Cancel::default(), move |_: &Cancel| read_log(&path, exercise))
            .await?
            .map_err(failure)?;
        let uri = match uri {
            Some(uri) => uri,
            None => {
                self.load_in_background(Reach::Everything).await?;
                self.ask(|session| home_of(session, &log))?
            }
        };
        let (reviewer, budget) = self.in_file(&uri, |session, file| {
            let reviewer = Reviewer::new(&session.workspace, file, log)
                .map_err(|error| failure(error.to_string()))?;
            Ok((reviewer, session.settings.budget()))
        })?;
        let (cancel, workers) =
            (reviewer.cancel.clone(), self.workers("Reviewing the log".into(), &reviewer.cancel));
        let review =
            self.in_background(cancel, move |_: &Cancel| reviewer.run(budget, &workers)).await?;
        let skipped: u64 = review.skipped.values().sum();
        let counts = [
            counted(review.lines as usize, "line"),
            format!("{skipped} skipped"),
            counted(review.proposals.len(), "proposal"),
        ];
        let summary = format!(
            "Reviewed {}.{}",
            counts.join(", "),
            worst_stumble(&review).unwrap_or_default()
        );
        self.tell(MessageType::INFO, summary);
        if !self.lock().has_views {
            self.offer(uri.clone(), &review.proposals).await?;
        }
        let mut reply = json!(review);
        // The file may have been closed in the meantime, and then there are no links.
        self.in_file(&uri, |session, file| {
            add_sources(session, file, &mut reply);
            Ok(())
        })
        .ok();
        reply["uri"] = json!(uri);
        Ok(reply)
    }

    /// Asks about each in turn, until the user dismisses the question, and adds those that they want.
    async fn offer(&self, uri: Url, all: &[Proposal]) -> Result<()> {
        const ANSWERS: [&str; 2] = ["Add", "Skip"];
        let mut proposals = Vec::new();
        for proposal in all {
            let question = format!(
                "This explains {}: {}",
                counted(proposal.count as usize, "line"),
                proposal.rule
            );
            let answers = ANSWERS.map(|title| MessageActionItem {
                title: title.into(),
                properties: Default::default(),
            });
            let Ok(Some(answer)) = self.choose(question, answers.into()).await else { break };
            proposals.extend((answer.title == ANSWERS[0]).then(|| proposal.clone()));
        }
        self.add_proposals(ChosenProposals { uri, proposals }).map(drop)
    }

    pub(super) fn add_proposals(
        &self,
        ChosenProposals { uri, proposals }: ChosenProposals,
    ) -> Result<Value> {
        if proposals.is_empty() {
            return Ok(Value::Null);
        } else if !self.lock().abilities.apply_edit {
            return Err(failure(
                "this editor takes no edits from a server; `strat review` prints the rules",
            ));
        }
        let edit = self.in_file(&uri, |session, file| {
            let edits =
                strat_ide::add_proposals(&session.workspace, file, &proposals).map_err(failure)?;
            Ok(session.workspace_edit(edits))
        })?;
        self.apply(edit, String::new());
        Ok(Value::Null)
    }
}
