//! The files that are in use, and the edits to them.

mod file;
mod imports;
mod results;
mod scope;

use std::collections::BTreeMap;
use std::path::Path;

use strat_syntax::ast::Item;
use strat_syntax::{Change, Document, Span};

pub(crate) use file::File;
pub(crate) use results::Dependency;

use crate::{FileSystem, LIBRARY, Site, Source};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(u32);

const PRELUDE: FileId = FileId(0);

pub struct Workspace {
    system: Box<dyn FileSystem>,
    files: BTreeMap<FileId, File>,
    next_id: u32,
    results: results::Results,
}

impl Workspace {
    pub fn new(system: impl FileSystem + 'static) -> Self {
        let mut workspace = Self {
            system: Box::new(system),
            files: BTreeMap::new(),
            next_id: 0,
            results: Default::default(),
        };
        let (name, text) = LIBRARY[0];
        workspace.add(Source::Builtin(name), text);
        workspace
    }

    pub fn system(&self) -> &dyn FileSystem {
        self.system.as_ref()
    }

    pub fn source_for(&self, path: &Path) -> Source {
        Source::Path(self.system.canonical(path))
    }

    /// Reads a file and what it imports. The error says why it cannot be read.
    pub fn load(&mut self, source: &Source) -> Result<FileId, String> {
        let id = self.find_or_read(source)?;
        self.make_root(id);
        self.link();
        Ok(id)
    }

    /// Like `load` for each, but it passes over a file that cannot be read.
    pub fn load_all(&mut self, sources: &[Source]) {
        let mut is_news = false;
        for source in sources {
            if let Some(id) = self.find_or_read(source).ok().filter(|&id| !self.file(id).is_root) {
                self.make_root(id);
                is_news = true;
            }
        }
        if is_news {
            self.link();
        }
    }

    /// Takes the text of a file from an editor, until [`close`](Self::close).
    pub fn open(&mut self, source: Source, text: &str) -> FileId {
        let id = self.find(&source).unwrap_or_else(|| self.add(source, ""));
        self.file_mut(id).is_open = true;
        self.make_root(id);
        self.replace(id, text);
        self.link();
        id
    }

    pub fn close(&mut self, id: FileId) {
        let file = self.file_mut(id);
        (file.is_open, file.is_root) = (false, false);
        self.reread(id);
        self.link();
    }

    pub fn edit(&mut self, id: FileId, span: Span, text: &str) {
        let change = self.apply(id, span, text);
        if change
            .added
            .iter()
            .chain(&change.removed)
            .any(|each| matches!(each.item, Item::Import(_)))
        {
            self.link();
        }
    }

    pub fn replace(&mut self, id: FileId, text: &str) {
        self.edit(id, Span::new(0, usize::MAX), text);
    }

    /// Reads again the files that no editor holds, and looks again for those that were missing.
    pub fn sync_with_disk(&mut self) {
        let on_disk = |(&id, file): (&FileId, &File)| {
            (!file.is_open && matches!(file.source, Source::Path(_))).then_some(id)
        };
        for id in self.files.iter().filter_map(on_disk).collect::<Vec<_>>() {
            self.reread(id);
        }
        self.link();
    }

    pub fn find(&self, source: &Source) -> Option<FileId> {
        self.files.iter().find(|(_, file)| file.source == *source).map(|(&id, _)| id)
    }

    pub fn has(&self, id: FileId) -> bool {
        self.files.contains_key(&id)
    }

    pub fn files(&self) -> impl Iterator<Item = FileId> {
        self.files.keys().copied()
    }

    /// The files that get diagnostics: all but the built-in modules that were only imported.
    pub fn checked_files(&self) -> impl Iterator<Item = FileId> {
        self.files().filter(|&id| self.file(id).is_checked())
    }

    pub fn source(&self, id: FileId) -> &Source {
        &self.file(id).source
    }

    pub fn is_builtin(&self, id: FileId) -> bool {
        matches!(self.source(id), Source::Builtin(_))
    }

    pub fn document(&self, id: FileId) -> &Document {
        &self.file(id).document
    }

    /// Where a site is in its file, unless its declaration has been edited since.
    pub fn locate(&self, site: &Site) -> Option<Span> {
        let file = self.files.get(&site.file)?;
        Some(site.span.shifted(file.document.offset(*file.indices.get(&site.declaration.id)?)))
    }

    /// The empty site at an offset in a file, unless the file is empty.
    pub fn site_at(&self, file: FileId, offset: usize) -> Option<Site> {
        let document = self.document(file);
        let index = document.index_at(offset);
        let declaration = document.declarations().get(index)?.clone();
        let offset = (offset - document.offset(index)).min(declaration.text.len());
        Some(Site { file, declaration, span: Span::new(offset, offset) })
    }

    pub(crate) fn file(&self, id: FileId) -> &File {
        &self.files[&id]
    }

    fn file_mut(&mut self, id: FileId) -> &mut File {
        self.files.get_mut(&id).expect("a file's id is used only while it is in the workspace")
    }

    fn make_root(&mut self, id: FileId) {
        let was_checked = self.file(id).is_checked();
        self.file_mut(id).is_root = true;
        if !was_checked {
            self.invalidate_file(id);
        }
    }

    fn read(&self, source: &Source) -> Result<String, String> {
        match source {
            Source::Path(path) => self.system.read(path),
            Source::Builtin(name) => Ok(LIBRARY
                .iter()
                .filter(|module| module.0 == *name)
                .map(|module| module.1)
                .collect()),
            Source::Untitled(_) => Err("it has not been saved".into()),
        }
    }

    fn find_or_read(&mut self, source: &Source) -> Result<FileId, String> {
        match self.find(source) {
            Some(id) => Ok(id),
            None => Ok(self.add(source.clone(), &self.read(source)?)),
        }
    }

    fn reread(&mut self, id: FileId) {
        match self.read(self.source(id)) {
            Ok(text) if *self.document(id).rope() == text => {}
            Ok(text) => drop(self.apply(id, Span::new(0, usize::MAX), &text)),
            Err(_) => self.remove(id),
        }
    }

    fn add(&mut self, source: Source, text: &str) -> FileId {
        let id = FileId(self.next_id);
        self.next_id += 1;
        self.files.insert(id, File::new(source));
        self.apply(id, Span::default(), text);
        id
    }

    fn remove(&mut self, id: FileId) {
        self.apply(id, Span::new(0, usize::MAX), "");
        self.files.remove(&id);
    }

    fn apply(&mut self, id: FileId, span: Span, text: &str) -> Change {
        let file = self.file_mut(id);
        let change = file.document.edit(span, text);
        file.reindex(id, &change);
        self.invalidate_change(id, &change);
        change
    }
}
