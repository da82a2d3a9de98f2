//! What the server knows: the workspace, the open documents, and what it has published.

mod actions;
mod buffers;
mod convert;
mod features;
mod files;
mod follow;
mod moves;
mod publish;
mod structure;

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use strat_analysis::{FileId, LIBRARY, Source, Workspace};
use strat_engine::Cancel;
use tokio::sync::mpsc::UnboundedSender;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::abilities::Abilities;
use super::failure;
use super::manual::Manual;
use super::nearby::Nearby;
use super::routes::Routes;
use super::scratch::{self, Scratch};
use super::settings::Settings;
use crate::watch::{Follower, Interest};
use buffers::{Buffer, Buffers};
pub(super) use follow::Changed;
use follow::Followed;
use publish::Publisher;

pub(super) enum Outgoing {
    Diagnostics(PublishDiagnosticsParams),
    Changed(serde_json::Value),
    Warning(String),
    RefreshHints,
    RefreshTokens,
    RefreshLenses,
    /// No message yet, but a call to publish after this long.
    Later(Duration),
}

pub(super) struct Session {
    pub workspace: Workspace,
    pub settings: Settings,
    pub abilities: Abilities,
    /// The client shows results itself.
    pub has_views: bool,
    /// The tests that are running, by the token of their progress.
    pub tests: HashMap<ProgressToken, Cancel>,
    buffers: Buffers,
    /// The open files, with the one that the client last edited or asked about at the end.
    recent: Vec<FileId>,
    routes: Routes,
    nearby: Nearby,
    /// The files that are in use because a search found them.
    found: BTreeSet<PathBuf>,
    publisher: Publisher,
    /// What the client shows a live result of.
    followed: Option<Followed>,
    scratch: Arc<Scratch>,
    manual: Manual,
    outbox: UnboundedSender<Outgoing>,
    follower: Follower,
    /// What the follower was last told.
    interest: Interest,
}

fn path_of(uri: &Url) -> Option<PathBuf> {
    uri.to_file_path().ok().filter(|_| uri.scheme() == "file")
}

impl Session {
    pub(super) fn new(
        outbox: UnboundedSender<Outgoing>,
        follower: Follower,
        scratch: Arc<Scratch>,
    ) -> Self {
        Self {
            workspace: crate::host::workspace(),
            settings: Settings::default(),
            abilities: Abilities::default(),
            has_views: false,
            tests: HashMap::new(),
            buffers: Buffers::default(),
            recent: Vec::new(),
            routes: Routes::default(),
            nearby: Nearby::default(),
            found: BTreeSet::new(),
            publisher: Publisher::default(),
            followed: None,
            scratch,
            manual: Manual::default(),
            outbox,
            follower,
            interest: Interest::default(),
        }
    }

    fn source(&self, uri: &Url) -> Source {
        // For a buffer without a name, Neovim sends the URI of the root folder.
        let Some(path) = path_of(uri).filter(|path| !path.is_dir()) else {
            return Source::Untitled(uri.to_string());
        };
        let path = self.workspace.system().canonical(&path);
        let module = scratch::name_of(&path).and_then(|name| Source::builtin(&name));
        module.unwrap_or(Source::Path(path))
    }

    pub(super) fn uri(&self, file: FileId) -> Option<Url> {
        let path = match (self.buffers.front(file), self.workspace.source(file)) {
            (Some(buffer), _) => return Some(buffer.uri.clone()),
            (None, Source::Untitled(name)) => return name.parse().ok(),
            (None, Source::Path(path)) => self.routes.client_path(path),
            (None, Source::Builtin(name)) => {
                let (_, text) = LIBRARY.iter().find(|module| module.0 == *name)?;
                self.scratch.write(&format!("{name}.strat"), text)?
            }
        };
        Url::from_file_path(path).ok()
    }

    /// Whether it is a module of the library, or a draft that began as one.
    pub(super) fn is_library(&self, file: FileId) -> bool {
        let is_module = |buffer: &Buffer| matches!(self.source(&buffer.uri), Source::Builtin(_));
        self.workspace.is_builtin(file) || self.buffers.front(file).is_some_and(is_module)
    }

    /// `None` for a document that is not open.
    pub(super) fn version(&self, uri: &Url) -> Option<i32> {
        Some(self.buffers.find(uri)?.1.version)
    }

    /// The document that the author is most likely looking at.
    pub(super) fn current(&self) -> Option<Url> {
        self.uri(*self.recent.last()?)
    }

    /// Whether turning to this document changes the workspace.
    pub(super) fn is_behind(&self, uri: &Url) -> bool {
        self.buffers.is_behind(uri)
    }

    /// The file of a document, with that document's text.
    pub(super) fn turn_to(&mut self, uri: &Url) -> Result<FileId> {
        let file = self.turn_to_open(uri).or_else(|| self.workspace.find(&self.source(uri)));
        file.ok_or_else(|| failure(format!("{uri} is not open")))
    }

    fn turn_to_open(&mut self, uri: &Url) -> Option<FileId> {
        if self.is_behind(uri) {
            self.publisher.note_other_files();
        }
        let file = self.buffers.bring_forward(&mut self.workspace, uri)?;
        self.make_current(file);
        Some(file)
    }

    fn make_current(&mut self, file: FileId) {
        self.recent.retain(|&other| other != file);
        self.recent.push(file);
    }

    pub(super) fn open(&mut self, document: TextDocumentItem) {
        let TextDocumentItem { uri, version, text, .. } = document;
        let source = match self.source(&uri) {
            Source::Builtin(name) if !LIBRARY.contains(&(name, &text)) => {
                self.send(Outgoing::Warning(format!(
                    "`{name}` is part of Strat, and is read-only. Your changes have no effect on the files that import it, and are not kept: copy what you need to a file of your own."
                )));
                Source::Untitled(uri.to_string())
            }
            source => source,
        };
        if let (Source::Path(_), Some(path)) = (&source, path_of(&uri)) {
            self.routes.note_document(&path);
        }
        self.publisher.note_opening(&uri);
        let file = self.buffers.open(&mut self.workspace, source, Buffer { uri, version }, &text);
        self.publisher.note_edit(file);
        self.forget_closed();
        self.make_current(file);
    }

    pub(super) fn edit(&mut self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        let Some(file) = self.turn_to_open(&uri) else { return };
        // An edited module of the library goes on as a draft of its own.
        if self.workspace.is_builtin(file) {
            let mut rope = self.workspace.document(file).rope().clone();
            params.content_changes.iter().for_each(|change| convert::apply(&mut rope, change));
            return self.open(TextDocumentItem::new(uri, "strat".into(), version, rope.into()));
        }
        for change in params.content_changes {
            let span = change.range.map_or(strat_ide::EVERYTHING, |range| self.span(file, range));
            self.workspace.edit(file, span, &change.text);
        }
        self.buffers.set_version(file, version);
        self.publisher.note_edit(file);
    }

    pub(super) fn close(&mut self, uri: &Url) {
        self.buffers.close(&mut self.workspace, uri);
        self.forget_closed();
    }

    /// An edit of such a file would fit only one of its texts.
    fn refuse_two_texts(&self, mut files: impl Iterator<Item = FileId>) -> Result<()> {
        match files.find(|&file| self.buffers.has_two_texts(&self.workspace, file)) {
            Some(file) => Err(failure(format!(
                "{} is open under two names, with different texts; close one of them first",
                self.workspace.source(file)
            ))),
            None => Ok(()),
        }
    }

    fn forget_closed(&mut self) {
        self.publisher.note_other_files();
        self.recent.retain(|&file| self.buffers.front(file).is_some());
    }

    fn send(&self, message: Outgoing) {
        // It fails only once the server is ending.
        self.outbox.send(message).ok();
    }
}
