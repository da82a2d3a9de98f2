//! Telling the client what is wrong, and what else it should ask again, when that is news.

use std::collections::{BTreeSet, HashMap};
use std::time::{Duration, Instant};

use strat_analysis::{FileId, News, Outcome};
use tower_lsp::lsp_types::{PublishDiagnosticsParams, Url};

use super::{Outgoing, Session};

/// The bounds on how long a finding of a sample waits for those of the next.
const SHORTEST_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

#[derive(Default)]
pub(super) struct Publisher {
    /// What the client has for each file.
    sent: HashMap<FileId, Vec<PublishDiagnosticsParams>>,
    /// The files of which that may be out of date.
    due: BTreeSet<FileId>,
    /// Files have come or gone, or go by other URIs.
    has_other_files: bool,
    /// An open document has results that the client has yet to ask for.
    has_hints: bool,
    last_edit: Option<Instant>,
    /// An `Outgoing::Later` is under way.
    is_pausing: bool,
}

impl Publisher {
    pub(super) fn note_other_files(&mut self) {
        self.has_other_files = true;
    }

    pub(super) fn note_edit(&mut self, file: FileId) {
        self.due.insert(file);
        self.last_edit = Some(Instant::now());
    }

    /// A client forgets the diagnostics of a document that it opens anew.
    pub(super) fn note_opening(&mut self, uri: &Url) {
        for sent in self.sent.values_mut().flatten().filter(|sent| sent.uri == *uri) {
            sent.version = Some(i32::MIN);
        }
    }
}

impl Session {
    /// Each message repeats all the diagnostics of its file. So findings are gathered until the last
    /// sample of the file has run, or for as long again as the samples have been running.
    pub(crate) fn record(&mut self, outcome: Outcome) {
        let (file, has_findings) = (outcome.file(), outcome.diagnostics().next().is_some());
        self.workspace.record(outcome);
        self.publisher.has_hints |= self.buffers.front(file).is_some();
        if !self.workspace.has_trials_waiting(file) {
            self.rest();
        } else if has_findings && !std::mem::replace(&mut self.publisher.is_pausing, true) {
            let so_far = self.publisher.last_edit.map_or(Duration::ZERO, |time| time.elapsed());
            self.send(Outgoing::Later(so_far.clamp(SHORTEST_PAUSE, LONGEST_PAUSE)));
        }
    }

    /// Shows all that the samples have found so far.
    pub(crate) fn rest(&mut self) {
        self.publish();
        if std::mem::take(&mut self.publisher.has_hints) && self.abilities.refresh_hints {
            self.send(Outgoing::RefreshHints);
        }
    }

    pub(crate) fn end_pause(&mut self) {
        self.publisher.is_pausing = false;
    }

    /// Sends all that follows from the changes since the last call.
    pub(crate) fn publish(&mut self) {
        let has_other_files = std::mem::take(&mut self.publisher.has_other_files);
        self.find_followed_file();
        self.workspace.refresh_quickly();
        let News { edited, reread, diagnosed, has_other_imports } = self.workspace.take_news();
        let mut due = std::mem::take(&mut self.publisher.due);
        due.extend(diagnosed);
        if has_other_files || has_other_imports {
            self.follow_disk();
            due.extend(self.workspace.files().chain(self.publisher.sent.keys().copied()));
        }
        self.publish_diagnostics(due);
        if reread.into_iter().any(|file| self.buffers.front(file).is_some()) {
            self.refresh_names();
        }
        self.tell_follower(|file| edited.contains(&file), has_other_files);
    }

    /// Of each document whose version or findings have changed.
    fn publish_diagnostics(&mut self, due: BTreeSet<FileId>) {
        let (mut clearing, mut news) = (Vec::new(), Vec::new());
        for file in due {
            // Half of the findings could be false ones, so the client keeps what it has until all are in.
            if self.workspace.has(file) && !self.workspace.is_settled(file) {
                self.publisher.due.insert(file);
                continue;
            }
            let mut now = self.messages(file);
            let mut before = self.publisher.sent.remove(&file).unwrap_or_default();
            let is_left =
                |old: &mut PublishDiagnosticsParams| now.iter().all(|new| new.uri != old.uri);
            // A buffer with another text than the workspace's keeps what was found in its own.
            let (behind, left): (Vec<_>, Vec<_>) =
                before.extract_if(.., is_left).partition(|old| self.buffers.is_behind(&old.uri));
            news.extend(
                now.iter().filter(|new| !left.is_empty() || !before.contains(new)).cloned(),
            );
            clearing.extend(left.into_iter().map(|old| old.uri));
            now.extend(behind);
            if !now.is_empty() {
                self.publisher.sent.insert(file, now);
            }
        }
        // To a client, a URI that is cleared may be another spelling of one that has news.
        let clearing =
            clearing.into_iter().map(|uri| PublishDiagnosticsParams::new(uri, vec![], None));
        clearing.chain(news).for_each(|params| self.send(Outgoing::Diagnostics(params)));
    }

    /// The diagnostics of a file, for each URI that they go to.
    fn messages(&self, file: FileId) -> Vec<PublishDiagnosticsParams> {
        if !self.workspace.has(file) {
            return Vec::new();
        }
        let found = self.workspace.diagnostics(file);
        let diagnostics: Vec<_> = found.iter().map(|each| self.diagnostic(file, each)).collect();
        let message =
            |uri, version| PublishDiagnosticsParams::new(uri, diagnostics.clone(), version);
        if !found.is_empty() && self.buffers.front(file).is_none() {
            return Vec::from_iter(self.uri(file).map(|uri| message(uri, None)));
        }
        let buffers = self.buffers.in_step(&self.workspace, file);
        buffers.map(|buffer| message(buffer.uri.clone(), Some(buffer.version))).collect()
    }

    /// Colours and lenses follow from what each name is.
    fn refresh_names(&self) {
        if self.abilities.refresh_tokens {
            self.send(Outgoing::RefreshTokens);
        }
        if self.abilities.refresh_lenses {
            self.send(Outgoing::RefreshLenses);
        }
    }
}
