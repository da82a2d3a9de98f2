//! Telling the client what is wrong, when that is news.

use std::sync::Arc;

use strat_analysis::{Diagnostic, FileId, Outcome};
use tower_lsp::lsp_types::{PublishDiagnosticsParams, Url};

use super::{Outgoing, Session};

/// What the client has for one URI.
#[derive(PartialEq)]
pub(super) struct Published {
    version: Option<i32>,
    /// `None` if it must be sent again in any case.
    found: Option<Arc<Vec<Diagnostic>>>,
}

impl Published {
    pub(super) fn mark_as_outdated(&mut self) {
        self.found = None;
    }
}

impl Session {
    pub(crate) fn record(&mut self, outcome: Outcome) {
        let has_findings = outcome.diagnostics().next().is_some();
        self.workspace.record(outcome);
        if has_findings {
            self.publish();
        }
    }

    /// Sends the diagnostics of each document whose version or findings have changed.
    pub(crate) fn publish(&mut self) {
        self.follow_disk();
        self.workspace.refresh_quickly();
        let mut before = std::mem::take(&mut self.published);
        for file in self.workspace.checked_files() {
            // Half of the findings could be false ones, so the client keeps what it has until all are in.
            if !self.workspace.is_settled(file) {
                let uris = self.addresses(file, true).into_iter();
                self.published.extend(uris.filter_map(|(uri, _)| before.remove_entry(&uri)));
                continue;
            }
            let found = Arc::new(self.workspace.diagnostics(file));
            for (uri, version) in self.addresses(file, !found.is_empty()) {
                let now = Published { version, found: Some(found.clone()) };
                if before.remove(&uri).as_ref() != Some(&now) {
                    let diagnostics =
                        found.iter().map(|each| self.diagnostic(file, each)).collect();
                    let params = PublishDiagnosticsParams::new(uri.clone(), diagnostics, version);
                    self.send(Outgoing::Diagnostics(params));
                }
                self.published.insert(uri, now);
            }
        }
        for (uri, old) in before {
            // A buffer with another text than the workspace's keeps what was found in its own.
            if self.buffers.is_behind(&uri) {
                self.published.insert(uri, old);
            } else {
                self.send(Outgoing::Diagnostics(PublishDiagnosticsParams::new(
                    uri,
                    Vec::new(),
                    None,
                )));
            }
        }
    }

    /// Where the diagnostics of a file go, each with the version that they are for.
    fn addresses(&self, file: FileId, has_findings: bool) -> Vec<(Url, Option<i32>)> {
        if has_findings && self.buffers.front(file).is_none() {
            return Vec::from_iter(self.uri(file).map(|uri| (uri, None)));
        }
        let buffers = self.buffers.in_step(&self.workspace, file);
        buffers.map(|buffer| (buffer.uri.clone(), Some(buffer.version))).collect()
    }

    pub(crate) fn refresh_hints(&self) {
        if self.abilities.refresh_hints {
            self.send(Outgoing::RefreshHints);
        }
    }
}
