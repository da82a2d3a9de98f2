//! Telling a client when the result that it shows is out of date, and where its subject is now.

use std::collections::HashSet;

use serde_json::{Value, json};
use strat_analysis::{FileId, Source};
use strat_ide::Bookmark;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{FileRename, Range};

use super::moves::moves;
use super::{Outgoing, Session};
use crate::lsp::failure;

/// It has the `id` that the client gave, and as `subject` the argument of the followed lens, or `null`
/// while there is none.
pub(crate) enum Changed {}

impl Notification for Changed {
    type Params = Value;
    const METHOD: &'static str = "strat/changed";
}

pub(super) struct Followed {
    id: Value,
    source: Source,
    bookmark: Bookmark,
    /// The other documents that were open with it. None of these is its new name.
    companions: HashSet<Source>,
    subject: Value,
}

impl Session {
    pub(crate) fn follow(&mut self, file: FileId, range: Range, id: Value) -> Result<()> {
        let document = self.workspace.document(file);
        let bookmark = Bookmark::new(document, document.index_at(self.span(file, range).start));
        self.followed = Some(Followed {
            id,
            source: self.workspace.source(file).clone(),
            bookmark: bookmark.ok_or_else(|| failure("the file is empty"))?,
            companions: self.open_sources().collect(),
            subject: self.argument_at(file, self.span(file, range).start),
        });
        Ok(())
    }

    pub(crate) fn stop_following(&mut self) {
        self.followed = None;
    }

    fn open_sources(&self) -> impl Iterator<Item = Source> {
        self.recent.iter().map(|&file| self.workspace.source(file).clone())
    }

    pub(crate) fn note_moves(&mut self, renames: &[FileRename]) {
        if let Some(Followed { source: Source::Path(path), .. }) = &mut self.followed
            && let Some(moved) = strat_ide::moved(&moves(renames), path)
        {
            *path = moved;
        }
    }

    /// Saving under another name reaches a server as one document that opens and one that closes.
    /// A file that has merely been closed is read from the disk.
    pub(super) fn find_followed_file(&mut self) {
        let Some(mut followed) = self.followed.take() else { return };
        if !self.open_sources().any(|source| source == followed.source) {
            let is_successor = |source: &Source| {
                let file =
                    self.workspace.find(source).filter(|_| !followed.companions.contains(source));
                file.is_some_and(|file| followed.bookmark.fits(self.workspace.document(file)))
            };
            match self.open_sources().filter(is_successor).last() {
                Some(successor) => followed.source = successor,
                None => self.workspace.load_all(std::slice::from_ref(&followed.source)),
            }
        }
        self.followed = Some(followed);
    }

    /// `is_edited` says whether the text of a file has changed, or that of one that it sees.
    pub(super) fn tell_follower(
        &mut self,
        is_edited: impl Fn(FileId) -> bool,
        has_other_files: bool,
    ) {
        let Some(mut followed) = self.followed.take() else { return };
        let file = self.workspace.find(&followed.source);
        let is_edited = file.is_some_and(is_edited);
        if is_edited || has_other_files {
            let subject = file.and_then(|file| {
                let document = self.workspace.document(file);
                Some(self.argument_at(file, document.offset(followed.bookmark.find(document)?)))
            });
            let subject = subject.unwrap_or_default();
            if subject != followed.subject || is_edited && !subject.is_null() {
                self.send(Outgoing::Changed(json!({"id": followed.id, "subject": subject})));
            }
            followed.subject = subject;
        }
        self.followed = Some(followed);
    }
}
