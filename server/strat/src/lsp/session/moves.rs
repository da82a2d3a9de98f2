//! Files and folders that the editor moves.

use std::path::PathBuf;

use strat_analysis::{FileSystem, Source};
use strat_ide::Move;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{FileRename, WorkspaceEdit};

use super::{Session, path_of};
use crate::disk::{Disk, is_strat_file, strat_files};

/// The last part stays as it is: moving a link does not move what it leads to.
fn place(uri: &str) -> Option<PathBuf> {
    let path = path_of(&uri.parse().ok()?)?;
    Some(Disk.canonical(path.parent()?).join(path.file_name()?))
}

pub(super) fn moves(renames: &[FileRename]) -> Vec<Move> {
    let one = |it: &FileRename| Some(Move { from: place(&it.old_uri)?, to: place(&it.new_uri)? });
    renames.iter().filter_map(one).collect()
}

impl Session {
    /// A search for importers starts from the files in use, and may pass over those that move.
    pub(crate) fn load_moving(&mut self, renames: &[FileRename]) {
        let files = moves(renames).into_iter().flat_map(|Move { from, .. }| match from.is_dir() {
            true => strat_files(&from),
            false => Vec::from_iter(Some(from).filter(|file| is_strat_file(file))),
        });
        let sources: Vec<Source> = files.map(|path| self.workspace.source_for(&path)).collect();
        self.workspace.load_all(&sources);
    }

    pub(crate) fn follow_moves(&self, renames: &[FileRename]) -> Result<Option<WorkspaceEdit>> {
        let edits = strat_ide::follow_moves(&self.workspace, &moves(renames));
        self.refuse_two_texts(edits.iter().map(|edit| edit.file))?;
        Ok((!edits.is_empty()).then(|| self.workspace_edit(edits)))
    }
}
