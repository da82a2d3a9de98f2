//! The files that no editor holds: finding them, and keeping them as they are on disk.

use std::collections::BTreeSet;

use strat_analysis::{FileId, Source};
use tower_lsp::lsp_types::{Url, WorkspaceFoldersChangeEvent};

use super::{Session, path_of};
use crate::disk::links_to;
use crate::lsp::search::{Found, Reach, Search};
use crate::watch::Interest;

impl Session {
    pub(crate) fn add_folder(&mut self, uri: &Url) {
        if let Some(folder) = path_of(uri) {
            self.routes.add_folder(folder);
        }
    }

    pub(crate) fn change_folders(&mut self, change: WorkspaceFoldersChangeEvent) {
        self.publisher.note_other_files();
        for folder in change.removed.iter().filter_map(|folder| path_of(&folder.uri)) {
            self.routes.remove_folder(&folder);
        }
        change.added.iter().for_each(|folder| self.add_folder(&folder.uri));
        if !change.removed.is_empty() {
            self.forget_files_outside_folders();
        }
    }

    /// Those that are open or imported stay. A search finds again any other that still matters.
    fn forget_files_outside_folders(&mut self) {
        let folders = self.routes.folders();
        let (inside, outside) = std::mem::take(&mut self.found)
            .into_iter()
            .partition(|path| folders.iter().any(|folder| path.starts_with(folder)));
        self.found = inside;
        for path in outside {
            let file = self.workspace.find(&Source::Path(path));
            if let Some(file) = file.filter(|&file| self.buffers.front(file).is_none()) {
                self.workspace.close(file);
            }
        }
    }

    pub(crate) fn sync_with_disk(&mut self) {
        self.publisher.note_other_files();
        self.routes.refresh();
        self.workspace.sync_with_disk();
    }

    /// In the editor's folders or, for a file outside those, beside it and just below.
    pub(super) fn look_for_imports(&mut self, file: FileId) {
        let (Source::Path(path), folders) = (self.workspace.source(file), self.routes.folders())
        else {
            return;
        };
        let places: Vec<_> = match folders.iter().any(|folder| path.starts_with(folder)) {
            true => folders.into_iter().map(|folder| (folder, usize::MAX)).collect(),
            false => path.parent().into_iter().map(|folder| (folder.into(), 2)).collect(),
        };
        self.nearby.refresh(&places);
    }

    pub(crate) fn search(&self, reach: Reach) -> Search {
        let known = self.workspace.files().filter_map(|file| {
            let Source::Path(path) = self.workspace.source(file) else { return None };
            let is_closed = self.buffers.front(file).is_none();
            Some((path.clone(), is_closed.then(|| self.workspace.document(file).rope().clone())))
        });
        let (folders, missing) = (self.routes.folders(), self.workspace.missing_imports());
        Search { reach, folders, known: known.collect(), missing }
    }

    pub(crate) fn take_in(&mut self, mut found: Found) {
        if found.has_changes {
            self.sync_with_disk();
        }
        self.publisher.note_other_files();
        self.routes.note_links(found.links);
        let sources: Vec<_> = found.files.iter().cloned().map(Source::Path).collect();
        self.workspace.load_all(&sources);
        self.found.append(&mut found.files);
    }

    /// Has the files that no editor holds watched. Not every editor reports changes on disk, and
    /// none does outside its folders.
    pub(super) fn follow_disk(&mut self) {
        let mut interest = Interest::in_files_of(&self.workspace);
        for file in self.buffers.files() {
            if let Source::Path(path) = self.workspace.source(file) {
                interest.files.remove(path);
            }
        }
        if interest != self.interest {
            self.interest = interest.clone();
            let imports = BTreeSet::from_iter(self.workspace.import_paths());
            let links: BTreeSet<_> = imports.iter().flat_map(|path| links_to(path)).collect();
            // An import means another file once a link on its way is changed.
            interest.files.extend(links.iter().cloned());
            self.routes.note_links(links);
            self.follower.follow(interest);
        }
    }
}
