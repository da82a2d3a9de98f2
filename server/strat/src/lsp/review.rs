//! Reviewing a log, and adding the rules that it proposes.

use std::path::PathBuf;

use serde::Deserialize;
use serde_json::{Value, json};
use strat_analysis::counted;
use strat_engine::Cancel;
use strat_service::{Proposal, Reviewer};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{MessageActionItem, MessageType, Url};

use super::{Server, failure};
use crate::lines::read_log;

#[derive(Deserialize)]
pub(super) struct ReviewOrder {
    uri: Url,
    /// A URI, or a path from the folder of `uri`.
    log: String,
    exercise: Option<String>,
}

#[derive(Deserialize)]
pub(super) struct ChosenProposals {
    uri: Url,
    proposals: Vec<Proposal>,
}

impl Server {
    pub(super) async fn review(
        &self,
        ReviewOrder { uri, log, exercise }: ReviewOrder,
    ) -> Result<Value> {
        let beside = || {
            uri.to_file_path()
                .map_or_else(|()| PathBuf::from(&log), |file| file.with_file_name("").join(&log))
        };
        let path =
            Url::parse(&log).ok().and_then(|log| log.to_file_path().ok()).unwrap_or_else(beside);
        let log = self
            .in_background(Cancel::default(), move |_: &Cancel| read_log(&path, exercise))
            .await?
            .map_err(failure)?;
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
        self.tell(MessageType::INFO, format!("Reviewed {}.", counts.join(", ")));
        if !self.lock().has_views {
            self.offer(uri, &review.proposals).await?;
        }
        Ok(json!(review))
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
