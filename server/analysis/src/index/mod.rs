//! The files that are in use, and what each declares and sees. It knows no result of any check: it
//! only notes what has changed, for whoever keeps those.

mod file;
mod imports;
mod scope;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use strat_engine::{OneCore, Vocabulary, Workers, gathered};
use strat_syntax::ast::Item;
use strat_syntax::{Change, Decoded, Document, Parsed, Span, StrayByte};

pub(crate) use file::File;

use crate::names::keys;
use crate::site::Id;
use crate::{FileId, FileSystem, LIBRARY, Namespace, Site, Source};

const PRELUDE: FileId = FileId(0);
/// Fewer declarations are parsed before threads would have started.
const MANY: usize = 500;
const EVERYTHING: Span = Span { start: 0, end: usize::MAX };

/// Something that may have made a result stale.
pub(crate) enum Event {
    Changed(FileId, Change),
    /// The imports have been followed again.
    Linked,
}

/// The symbols and the notations that a file sees.
#[derive(Debug)]
pub struct InScope {
    pub vocabulary: Vocabulary,
    /// The first notation that had to be left out, and why.
    pub(crate) broken: Option<(Site, String)>,
}

pub struct Index {
    system: Arc<dyn FileSystem>,
    pub(crate) workers: Arc<dyn Workers + Send>,
    files: BTreeMap<FileId, Arc<File>>,
    next_id: u32,
    events: Vec<Event>,
    /// Made when first needed, and dropped by any change that could bear on one.
    in_scope: Mutex<BTreeMap<FileId, Arc<InScope>>>,
}

impl Index {
    pub(crate) fn new(system: Arc<dyn FileSystem>) -> Self {
        let (files, events) = (BTreeMap::new(), Vec::new());
        let workers = Arc::new(OneCore);
        let mut index =
            Self { system, workers, files, next_id: 0, events, in_scope: Mutex::default() };
        let (name, text) = LIBRARY[0];
        index.add(Source::Builtin(name), text.to_owned().into());
        index
    }

    /// A copy to try an edit on.
    pub(crate) fn fork(&self) -> Self {
        let (system, files) = (self.system.clone(), self.files.clone());
        Self {
            system,
            workers: self.workers.clone(),
            files,
            next_id: self.next_id,
            events: Vec::new(),
            in_scope: Mutex::default(),
        }
    }

    pub(crate) fn remembered(&self, file: FileId, make: impl FnOnce() -> InScope) -> Arc<InScope> {
        let mut known = self.in_scope.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(file).or_insert_with(|| Arc::new(make())).clone()
    }

    /// What has happened since the last call, in order.
    pub(crate) fn take_events(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.events)
    }

    pub fn system(&self) -> &dyn FileSystem {
        self.system.as_ref()
    }

    pub fn source_for(&self, path: &Path) -> Source {
        Source::Path(self.system.canonical(path))
    }

    pub(crate) fn load(&mut self, source: &Source) -> Result<FileId, String> {
        let id = self.find_or_read(source)?;
        self.make_root(id);
        self.link();
        Ok(id)
    }

    pub(crate) fn load_all(&mut self, sources: &[Source]) {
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

    pub(crate) fn open(&mut self, source: Source, text: &str) -> FileId {
        let id = self.find(&source).unwrap_or_else(|| self.add(source, String::new().into()));
        self.file_mut(id).is_open = true;
        self.make_root(id);
        self.apply(id, EVERYTHING, text);
        self.link();
        id
    }

    pub(crate) fn close(&mut self, id: FileId) {
        let file = self.file_mut(id);
        (file.is_open, file.is_root) = (false, false);
        self.reread(id);
        self.link();
    }

    pub(crate) fn edit(&mut self, id: FileId, span: Span, text: &str) {
        if self.apply(id, span, text) {
            self.link();
        }
    }

    pub(crate) fn sync_with_disk(&mut self) {
        let on_disk = |(&id, file): (&FileId, &Arc<File>)| {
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

    pub(crate) fn stray_bytes(&self, id: FileId) -> &[StrayByte] {
        &self.file(id).strays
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

    pub(crate) fn site_of(&self, (file, id): Id) -> Option<Site> {
        let declaration = self.get(file)?.declaration(id)?.clone();
        Some(Site { file, declaration, span: Span::default() })
    }

    pub(crate) fn file(&self, id: FileId) -> &File {
        &self.files[&id]
    }

    pub(crate) fn get(&self, id: FileId) -> Option<&File> {
        self.files.get(&id).map(Arc::as_ref)
    }

    fn file_mut(&mut self, id: FileId) -> &mut File {
        let file = self.files.get_mut(&id);
        // A fork shares the files that it does not change.
        Arc::make_mut(file.expect("a file's id is used only while it is in the workspace"))
    }

    fn make_root(&mut self, id: FileId) {
        let was_checked = self.file(id).is_checked();
        self.file_mut(id).is_root = true;
        if !was_checked {
            self.touch(id);
        }
    }

    /// Has all of a file count as changed.
    fn touch(&mut self, id: FileId) {
        let added = self.document(id).declarations().to_vec();
        self.events.push(Event::Changed(id, Change { index: 0, removed: added.clone(), added }));
    }

    fn read(&self, source: &Source) -> Result<Decoded, String> {
        match source {
            Source::Path(path) => self.system.read(path),
            Source::Builtin(name) => {
                let module = LIBRARY.iter().find(|module| module.0 == *name);
                Ok(module.ok_or("there is no such built-in module")?.1.to_owned().into())
            }
            Source::Untitled(_) => Err("it has not been saved".into()),
        }
    }

    fn find_or_read(&mut self, source: &Source) -> Result<FileId, String> {
        match self.find(source) {
            Some(id) => Ok(id),
            None => Ok(self.add(source.clone(), self.read(source)?)),
        }
    }

    fn reread(&mut self, id: FileId) {
        match self.read(self.source(id)) {
            Ok(decoded) => self.fill(id, decoded),
            Err(_) => self.remove(id),
        }
    }

    fn fill(&mut self, id: FileId, decoded: Decoded) {
        if *self.document(id).rope() != decoded.text {
            self.apply(id, EVERYTHING, &decoded.text);
        }
        self.file_mut(id).strays = decoded.strays;
    }

    fn add(&mut self, source: Source, decoded: Decoded) -> FileId {
        let id = FileId(self.next_id);
        self.next_id += 1;
        self.files.insert(id, File::new(source).into());
        self.fill(id, decoded);
        id
    }

    fn remove(&mut self, id: FileId) {
        self.apply(id, EVERYTHING, "");
        self.files.remove(&id);
    }

    /// Says whether an import has changed.
    fn apply(&mut self, id: FileId, span: Span, text: &str) -> bool {
        let workers = self.workers.clone();
        let file = self.file_mut(id);
        let change = file.document.edit_with(span, text, |texts| {
            let workers: &dyn Workers = if texts.len() < MANY { &OneCore } else { &*workers };
            gathered(workers, texts, |_, text| Parsed::new(text))
        });
        file.strays.clear();
        file.reindex(id, &change);
        let declarations = || change.added.iter().chain(&change.removed);
        let has_import = declarations().any(|each| matches!(each.item, Item::Import(_)));
        // A function hides an imported symbol of its name.
        let bears_on_terms = |(namespace, name): crate::Key| {
            namespace == Namespace::Notation
                || namespace == Namespace::Term
                    && self.files.values().any(|file| file.symbols.contains(&name))
        };
        if declarations()
            .any(|each| matches!(each.item, Item::Symbols(_)) || keys(each).any(bears_on_terms))
        {
            self.in_scope = Mutex::default();
        }
        self.events.push(Event::Changed(id, change));
        has_import
    }
}
