//! The files that are in use, and what each declares and sees. It knows no result of any check: it
//! only notes what has changed, for whoever keeps those.

mod event;
mod file;
mod imports;
mod lineage;
mod neighbours;
mod scope;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use strat_engine::{OneCore, Vocabulary, Workers, gathered};
use strat_syntax::ast::Item;
use strat_syntax::{Declaration, Decoded, Document, Parsed, Span, StrayByte, carried};

pub(crate) use event::{Depth, Event, Touch};
pub(crate) use file::File;
pub(crate) use lineage::MOST_GENERATIONS;

use crate::names::Dependency;
use crate::site::Id;
use crate::{FileId, FileSystem, Key, LIBRARY, Namespace, Site, Source};

pub(crate) const PRELUDE: FileId = FileId(0);
/// Fewer declarations are parsed before threads would have started.
const MANY: usize = 500;
const EVERYTHING: Span = Span { start: 0, end: usize::MAX };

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
    by_source: Arc<BTreeMap<Source, FileId>>,
    /// The files that import each file themselves.
    importers: Arc<FxHashMap<FileId, Vec<FileId>>>,
    next_id: u32,
    events: Vec<Event>,
    /// Made when first needed, and dropped by any change that could bear on one.
    in_scope: Mutex<BTreeMap<FileId, Arc<InScope>>>,
}

impl Index {
    pub(crate) fn new(system: Arc<dyn FileSystem>) -> Self {
        let mut index = Self {
            system,
            workers: Arc::new(OneCore),
            files: BTreeMap::new(),
            by_source: Arc::default(),
            importers: Arc::default(),
            next_id: 0,
            events: Vec::new(),
            in_scope: Mutex::default(),
        };
        let (name, text) = LIBRARY[0];
        index.add(Source::Builtin(name), text.to_owned().into());
        index
    }

    /// A copy to try an edit on.
    pub(crate) fn fork(&self) -> Self {
        Self {
            system: self.system.clone(),
            workers: self.workers.clone(),
            files: self.files.clone(),
            by_source: self.by_source.clone(),
            importers: self.importers.clone(),
            next_id: self.next_id,
            events: Vec::new(),
            in_scope: self.known_scopes().clone().into(),
        }
    }

    fn known_scopes(&self) -> MutexGuard<'_, BTreeMap<FileId, Arc<InScope>>> {
        self.in_scope.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn remembered(&self, file: FileId, make: impl FnOnce() -> InScope) -> Arc<InScope> {
        self.known_scopes().entry(file).or_insert_with(|| Arc::new(make())).clone()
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
        self.apply(id, span, text);
        if !self.file(id).is_linked {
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
        // A link on the way to an import may lead elsewhere now.
        for id in self.files().collect::<Vec<_>>() {
            self.file_mut(id).is_linked = false;
        }
        self.link();
    }

    pub fn find(&self, source: &Source) -> Option<FileId> {
        self.by_source.get(source).copied()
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

    /// The built-in modules in use, but for `own`.
    pub(crate) fn library_without(&self, own: FileId) -> Vec<FileId> {
        let modules = LIBRARY.iter().filter_map(|module| self.find(&Source::Builtin(module.0)));
        modules.filter(|&module| module != own).collect()
    }

    pub fn document(&self, id: FileId) -> &Document {
        &self.file(id).document
    }

    pub(crate) fn stray_bytes(&self, id: FileId) -> &[StrayByte] {
        &self.file(id).strays
    }

    /// Where a site is in its file, unless what its declaration says has been edited since.
    pub fn locate(&self, site: &Site) -> Option<Span> {
        let file = self.files.get(&site.file)?;
        let index = *file.indices.get(&site.declaration.id)?;
        let span = carried(site.span, &site.declaration, &file.document.declarations()[index]);
        Some(span.shifted(file.document.offset(index)))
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

    /// Those of `ids` that still stand.
    pub(crate) fn sites_of(&self, ids: impl IntoIterator<Item = Id>) -> Vec<Site> {
        ids.into_iter().filter_map(|id| self.site_of(id)).collect()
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
            self.events.push(self.all_new(id));
        }
    }

    /// An event by which all of a file counts as changed, though it declares what it did.
    fn all_new(&self, id: FileId) -> Event {
        let mut event = Event::new(id);
        for declaration in self.document(id).declarations() {
            event.removed.push(declaration.id);
            event.added.push(declaration.id);
            event.touch_body(declaration);
        }
        event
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
        Arc::make_mut(&mut self.by_source).insert(source.clone(), id);
        self.files.insert(id, File::new(source).into());
        self.fill(id, decoded);
        id
    }

    fn remove(&mut self, id: FileId) {
        self.apply(id, EVERYTHING, "");
        if let Some(file) = self.files.remove(&id) {
            Arc::make_mut(&mut self.by_source).remove(&file.source);
        }
    }

    fn apply(&mut self, id: FileId, span: Span, text: &str) {
        let workers = self.workers.clone();
        let file = self.file_mut(id);
        let change = file.document.edit_with(span, text, |texts| {
            let workers: &dyn Workers = if texts.len() < MANY { &OneCore } else { &*workers };
            gathered(workers, texts, |_, text| Parsed::new(text))
        });
        file.strays.clear();
        let had_cleanup = file.cleanups > 0;
        let redeclared = file.reindex(id, &change);

        let mut event = Event::new(id);
        let mut removed: FxHashMap<_, _> = change.removed.iter().map(|it| (it.id, it)).collect();
        let mut changed: Vec<&Declaration> = Vec::new();
        for added in &change.added {
            if let Some(earlier) = removed.remove(&added.id) {
                event.moved.push(added.id);
                if earlier.plain(earlier.code()) != added.plain(added.code()) {
                    event.touched.extend(Depth::Spacing.names_of(added));
                }
            } else {
                event.added.push(added.id);
                changed.push(added);
            }
        }
        event.removed.extend(removed.keys());
        changed.extend(removed.into_values().map(Arc::as_ref));
        changed.iter().for_each(|declaration| event.touch_body(declaration));

        file.is_linked &= !changed.iter().any(|each| each.item.path().is_some());
        if had_cleanup != (file.cleanups > 0) {
            event.touch(Dependency::Cleanups);
        }
        if changed.iter().any(|each| matches!(each.item, Item::Symbols(_) | Item::Notation(_)))
            || redeclared.iter().any(|key| self.may_hide_a_symbol(key))
        {
            self.touch_symbols(&mut event);
        }
        if !redeclared.is_empty() {
            event.touch(Dependency::AllNames);
        }
        redeclared.into_iter().for_each(|key| event.touch(Dependency::Name(key)));
        self.events.push(event);
    }

    fn may_hide_a_symbol(&self, (namespace, name): &Key) -> bool {
        *namespace == Namespace::Term && self.files.values().any(|file| file.symbols.contains(name))
    }

    fn touch_symbols(&mut self, event: &mut Event) {
        self.in_scope = Mutex::default();
        event.touch(Dependency::Symbols);
    }
}
