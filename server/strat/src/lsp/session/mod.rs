//! What the server knows: the workspace, the open documents, and what it has published.

mod convert;
mod features;

use std::collections::HashMap;
use std::path::PathBuf;

use serde::Deserialize;
use strat_analysis::{Diagnostic, FileId, LIBRARY, Outcome, Source, Workspace};
use strat_engine::{Budget, Cancel};
use tempfile::TempDir;
use tokio::sync::mpsc::UnboundedSender;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::failure;
use crate::disk::{Disk, strat_files};
use crate::watch::{Follower, Interest};

pub(super) enum Outgoing {
    Diagnostics(PublishDiagnosticsParams),
    RefreshHints,
}

/// From `initializationOptions`, and from the `strat` section of the settings.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default)]
pub(super) struct Settings {
    budget: BudgetSettings,
    pub language: Option<String>,
}

#[derive(Debug, Clone, Default, Deserialize)]
struct BudgetSettings {
    work: Option<u64>,
    steps: Option<usize>,
}

impl Settings {
    pub(super) fn budget(&self) -> Budget {
        let default = Budget::default();
        Budget {
            work: self.budget.work.unwrap_or(default.work),
            steps: self.budget.steps.unwrap_or(default.steps),
        }
    }
}

pub(super) struct Session {
    pub workspace: Workspace,
    pub settings: Settings,
    pub capabilities: ClientCapabilities,
    /// The client shows results itself.
    pub has_views: bool,
    pub folders: Vec<PathBuf>,
    /// The tests that are running, by the token of their progress.
    pub tests: HashMap<ProgressToken, Cancel>,
    /// Each with its URI as the client spells it, and its version.
    open: HashMap<FileId, (Url, i32)>,
    published: HashMap<FileId, (Url, Option<i32>, Vec<Diagnostic>)>,
    /// Holds the files that exist only to be shown, such as the prelude.
    scratch: Option<TempDir>,
    outbox: UnboundedSender<Outgoing>,
    follower: Follower,
    /// What the follower was last told.
    interest: Interest,
}

impl Session {
    pub(super) fn new(outbox: UnboundedSender<Outgoing>, follower: Follower) -> Self {
        Self {
            workspace: Workspace::new(Disk),
            settings: Settings::default(),
            capabilities: ClientCapabilities::default(),
            has_views: false,
            folders: Vec::new(),
            tests: HashMap::new(),
            open: HashMap::new(),
            published: HashMap::new(),
            scratch: tempfile::Builder::new().prefix("strat-").tempdir().ok(),
            outbox,
            follower,
            interest: Interest::default(),
        }
    }

    pub(super) fn remove_scratch(&mut self) {
        self.scratch = None;
    }

    /// Writes a file for the client to show.
    pub(super) fn scratch_file(&self, name: &str, text: &str) -> Option<Url> {
        let path = self.scratch.as_ref()?.path().join(name);
        if std::fs::read(&path).ok().is_none_or(|old| old != text.as_bytes()) {
            std::fs::create_dir_all(path.parent()?)
                .and_then(|()| std::fs::write(&path, text))
                .ok()?;
        }
        Url::from_file_path(path).ok()
    }

    fn source(&self, uri: &Url) -> Source {
        let Some(path) = uri.to_file_path().ok().filter(|_| uri.scheme() == "file") else {
            return Source::Untitled(uri.to_string());
        };
        let system = self.workspace.system();
        let path = system.canonical(&path);
        let module = self
            .scratch
            .as_ref()
            .and_then(|scratch| path.strip_prefix(system.canonical(scratch.path())).ok()?.to_str());
        module
            .and_then(|name| Source::builtin(&name.replace('\\', "/")))
            .unwrap_or(Source::Path(path))
    }

    pub(super) fn file(&self, uri: &Url) -> Result<FileId> {
        let open = self.open.iter().find(|(_, (known, _))| known == uri).map(|(&file, _)| file);
        open.or_else(|| self.workspace.find(&self.source(uri)))
            .ok_or_else(|| failure(format!("{uri} is not open")))
    }

    pub(super) fn uri(&self, file: FileId) -> Option<Url> {
        match (self.open.get(&file), self.workspace.source(file)) {
            (Some((uri, _)), _) => Some(uri.clone()),
            (None, Source::Path(path)) => Url::from_file_path(path).ok(),
            (None, Source::Builtin(name)) => self.scratch_file(
                &format!("{name}.strat"),
                LIBRARY.iter().find(|module| module.0 == *name)?.1,
            ),
            (None, Source::Untitled(name)) => name.parse().ok(),
        }
    }

    pub(super) fn open(&mut self, document: TextDocumentItem) {
        let file = self.workspace.open(self.source(&document.uri), &document.text);
        self.published.remove(&file);
        self.open.insert(file, (document.uri, document.version));
    }

    pub(super) fn edit(&mut self, params: DidChangeTextDocumentParams) {
        let Some(file) =
            self.file(&params.text_document.uri).ok().filter(|file| self.open.contains_key(file))
        else {
            return;
        };
        for change in params.content_changes {
            let span = change.range.map_or(strat_ide::EVERYTHING, |range| self.span(file, range));
            self.workspace.edit(file, span, &change.text);
        }
        self.open.entry(file).and_modify(|(_, version)| *version = params.text_document.version);
    }

    pub(super) fn close(&mut self, uri: &Url) {
        if let Ok(file) = self.file(uri)
            && self.open.remove(&file).is_some()
        {
            self.workspace.close(file);
        }
    }

    /// Reads the files in the editor's folders, for a question about all of them.
    pub(super) fn load_folders(&mut self) {
        self.load(&files_in(&self.folders));
    }

    pub(super) fn load(&mut self, paths: &[PathBuf]) {
        let sources: Vec<_> = paths.iter().map(|path| self.workspace.source_for(path)).collect();
        self.workspace.load_all(&sources);
    }

    /// Has the files that no editor holds watched. Not every editor reports changes on disk, and
    /// none does outside its folders.
    fn follow_disk(&mut self) {
        let mut interest = Interest::in_files_of(&self.workspace);
        for &file in self.open.keys() {
            if let Source::Path(path) = self.workspace.source(file) {
                interest.files.remove(path);
            }
        }
        if interest != self.interest {
            self.follower.follow(interest.clone());
            self.interest = interest;
        }
    }

    pub(super) fn record(&mut self, outcome: Outcome) {
        let has_findings = outcome.diagnostics().next().is_some();
        self.workspace.record(outcome);
        if has_findings {
            self.publish();
        }
    }

    /// Sends the diagnostics of each file whose version or findings have changed.
    pub(super) fn publish(&mut self) {
        self.follow_disk();
        self.workspace.refresh();
        let mut before = std::mem::take(&mut self.published);
        for file in self.workspace.checked_files() {
            let (found, version) =
                (self.workspace.diagnostics(file), self.open.get(&file).map(|open| open.1));
            let old = before.remove(&file);
            let is_news = old.as_ref().map_or(version.is_some() || !found.is_empty(), |old| {
                (old.1, &old.2) != (version, &found)
            });
            let Some(uri) = old.map(|old| old.0).or_else(|| self.uri(file)) else { continue };
            if is_news {
                let diagnostics = found.iter().map(|each| self.diagnostic(file, each)).collect();
                self.send(Outgoing::Diagnostics(PublishDiagnosticsParams {
                    uri: uri.clone(),
                    diagnostics,
                    version,
                }));
            }
            self.published.insert(file, (uri, version, found));
        }
        for (uri, ..) in before.into_values() {
            self.send(Outgoing::Diagnostics(PublishDiagnosticsParams {
                uri,
                diagnostics: Vec::new(),
                version: None,
            }));
        }
    }

    pub(super) fn refresh_hints(&self) {
        let hints = self
            .capabilities
            .workspace
            .as_ref()
            .and_then(|workspace| workspace.inlay_hint.as_ref());
        if hints.is_some_and(|hints| hints.refresh_support == Some(true)) {
            self.send(Outgoing::RefreshHints);
        }
    }

    fn send(&self, message: Outgoing) {
        // It fails only once the server is ending.
        self.outbox.send(message).ok();
    }
}

pub(super) fn files_in(folders: &[PathBuf]) -> Vec<PathBuf> {
    folders.iter().flat_map(|folder| strat_files(folder)).collect()
}
