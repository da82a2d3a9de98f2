//! The documents that the client has open.
//!
//! Links let it open one file under several URIs, each with a text and edits of its own. The
//! workspace has the text of the one in front: the last that the client edited or asked about.

use std::collections::HashMap;

use ropey::Rope;
use strat_analysis::{FileId, Source, Workspace};
use strat_ide::EVERYTHING;
use tower_lsp::lsp_types::Url;

pub(super) struct Buffer {
    /// As the client spells it.
    pub uri: Url,
    pub version: i32,
}

struct Behind {
    file: FileId,
    buffer: Buffer,
    text: Rope,
}

#[derive(Default)]
pub(super) struct Buffers {
    front: HashMap<FileId, Buffer>,
    behind: Vec<Behind>,
}

impl Buffers {
    pub(super) fn files(&self) -> impl Iterator<Item = FileId> {
        self.front.keys().copied()
    }

    pub(super) fn front(&self, file: FileId) -> Option<&Buffer> {
        self.front.get(&file)
    }

    pub(super) fn set_version(&mut self, file: FileId, version: i32) {
        self.front.entry(file).and_modify(|buffer| buffer.version = version);
    }

    fn all(&self) -> impl Iterator<Item = (FileId, &Buffer)> {
        let front = self.front.iter().map(|(&file, buffer)| (file, buffer));
        front.chain(self.behind.iter().map(|each| (each.file, &each.buffer)))
    }

    /// A client need not escape a path in the same way each time.
    pub(super) fn find(&self, uri: &Url) -> Option<(FileId, &Buffer)> {
        self.all().find(|(_, buffer)| buffer.uri == *uri).or_else(|| {
            let path = uri.to_file_path().ok();
            self.all().find(|(_, Buffer { uri: known, .. })| {
                path.is_some()
                    && known.scheme() == uri.scheme()
                    && known.to_file_path().ok() == path
            })
        })
    }

    pub(super) fn is_behind(&self, uri: &Url) -> bool {
        self.behind.iter().any(|each| each.buffer.uri == *uri)
    }

    /// The buffers of a file in which the workspace's positions hold.
    pub(super) fn in_step(
        &self,
        workspace: &Workspace,
        file: FileId,
    ) -> impl Iterator<Item = &Buffer> {
        let text = workspace.document(file).rope();
        let alike = self.behind.iter().filter(move |each| each.file == file && each.text == *text);
        self.front(file).into_iter().chain(alike.map(|each| &each.buffer))
    }

    pub(super) fn has_two_texts(&self, workspace: &Workspace, file: FileId) -> bool {
        let text = workspace.document(file).rope();
        self.behind.iter().any(|each| each.file == file && each.text != *text)
    }

    pub(super) fn open(
        &mut self,
        workspace: &mut Workspace,
        source: Source,
        buffer: Buffer,
        text: &str,
    ) -> FileId {
        if self.all().any(|(_, known)| known.uri == buffer.uri) {
            self.close(workspace, &buffer.uri);
        }
        if let Some(file) = workspace.find(&source) {
            self.move_behind(workspace, file);
        }
        let file = workspace.open(source, text);
        self.front.insert(file, buffer);
        file
    }

    pub(super) fn close(&mut self, workspace: &mut Workspace, uri: &Url) {
        let Some(file) = self.bring_forward(workspace, uri) else { return };
        self.front.remove(&file);
        match self.behind.iter().rposition(|each| each.file == file) {
            Some(index) => self.promote(workspace, index),
            None => workspace.close(file),
        }
    }

    /// `None` if the document is not open.
    pub(super) fn bring_forward(&mut self, workspace: &mut Workspace, uri: &Url) -> Option<FileId> {
        let (file, buffer) = self.find(uri)?;
        if let Some(index) = self.behind.iter().position(|each| each.buffer.uri == buffer.uri) {
            self.move_behind(workspace, file);
            self.promote(workspace, index);
        }
        Some(file)
    }

    fn move_behind(&mut self, workspace: &Workspace, file: FileId) {
        if let Some(buffer) = self.front.remove(&file) {
            self.behind.push(Behind {
                file,
                buffer,
                text: workspace.document(file).rope().clone(),
            });
        }
    }

    fn promote(&mut self, workspace: &mut Workspace, index: usize) {
        let Behind { file, buffer, text } = self.behind.remove(index);
        if text != *workspace.document(file).rope() {
            workspace.edit(file, EVERYTHING, &text.to_string());
        }
        self.front.insert(file, buffer);
    }
}
