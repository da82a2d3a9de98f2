//! Following imports. This runs when an import or the set of files changes, not on other edits.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};
use strat_syntax::Document;
use strat_syntax::ast::Item;

use super::file::Import;
use super::{Depth, Event, Index, PRELUDE};
use crate::names::Dependency;
use crate::{Code, FileId, FileSystem, Source};

const MAX_DEPTH: usize = 64;

impl Index {
    /// Loads what the roots import, and drops the files that nothing needs.
    pub(super) fn link(&mut self) {
        let roots = self.files().filter(|&id| id == PRELUDE || self.file(id).is_root);
        let mut pending: VecDeque<_> = roots.map(|id| (id, 0)).collect();
        let mut needed = FxHashSet::default();
        while let Some((id, depth)) = pending.pop_front() {
            if needed.insert(id) {
                self.relink(id, depth);
                pending.extend(self.file(id).needed().map(|target| (target, depth + 1)));
            }
        }
        for id in self.files().filter(|id| !needed.contains(id)).collect::<Vec<_>>() {
            self.remove(id);
        }
        let mut importers = FxHashMap::<_, Vec<_>>::default();
        for (&id, file) in &self.files {
            file.needed().for_each(|target| importers.entry(target).or_default().push(id));
        }
        self.importers = importers.into();
    }

    fn relink(&mut self, id: FileId, depth: usize) {
        let file = self.file(id);
        let is_there = |import: &Import| import.target.as_ref().is_ok_and(|&it| self.has(it));
        if file.is_linked && depth < MAX_DEPTH && file.imports.iter().all(is_there) {
            return;
        }
        let imports = self.read_imports(id, depth);
        let file = self.file_mut(id);
        let (before, targets) = (file.imports.clone(), Vec::from_iter(file.imported()));
        (file.imports, file.is_linked) = (imports, true);
        let file = self.file(id);
        let (is_same, has_same_scope) = (file.imports == before, file.imported().eq(targets));
        let misses_one = file.imports.iter().any(|import| import.target.is_err());
        let mut event = if has_same_scope { Event::new(id) } else { self.all_new(id) };
        if !has_same_scope {
            self.touch_symbols(&mut event);
        }
        event.touched.extend((!is_same).then_some((Dependency::Imports, Depth::Meaning)));
        event.touched.extend(misses_one.then_some((Dependency::Disk, Depth::Meaning)));
        if !event.touched.is_empty() {
            self.events.push(event);
        }
    }

    /// `id` and all that import it, directly or not. Every file sees the prelude.
    pub fn viewers(&self, id: FileId) -> FxHashSet<FileId> {
        if id == PRELUDE {
            return self.files().collect();
        }
        let (mut viewers, mut pending) = (FxHashSet::default(), vec![id]);
        while let Some(file) = pending.pop() {
            if viewers.insert(file) {
                pending.extend(self.importers.get(&file).into_iter().flatten());
            }
        }
        viewers
    }

    /// `files` and all that they import, directly or not, as far as they are still in use.
    pub(crate) fn seen_from(&self, files: impl IntoIterator<Item = FileId>) -> FxHashSet<FileId> {
        let (mut seen, mut pending) = (FxHashSet::default(), Vec::from_iter(files));
        while let Some(id) = pending.pop() {
            if let Some(file) = self.get(id).filter(|_| seen.insert(id)) {
                pending.extend(file.needed());
            }
        }
        seen
    }

    fn read_imports(&mut self, id: FileId, depth: usize) -> Vec<Import> {
        let declarations = self.document(id).declarations().iter();
        let paths = declarations.filter_map(|it| {
            Some((it.id, it.item.path()?.value.clone(), matches!(it.item, Item::Translation(_))))
        });
        let paths: Vec<_> = paths.collect();
        let import = |(declaration, path, is_translated): (_, String, _)| {
            let target = if depth < MAX_DEPTH {
                let found =
                    self.import_source(id, &path).and_then(|source| self.find_or_read(&source));
                found.map_err(|reason| (Code::MissingImport, reason))
            } else {
                Err((
                    Code::Limit,
                    format!("it is past the import depth limit of {MAX_DEPTH} files"),
                ))
            };
            Import { declaration, target, is_translated }
        };
        paths.into_iter().map(import).collect()
    }

    pub(super) fn import_source(&self, importer: FileId, path: &str) -> Result<Source, String> {
        Ok(match target(self.source(importer), path)? {
            Source::Path(path) => self.source_for(&path),
            other => other,
        })
    }

    /// Where `import "path"` leads from `id`, with the links on the way still in it. `None` for a module.
    pub fn import_target(&self, id: FileId, path: &str) -> Option<PathBuf> {
        if let Ok(Source::Path(path)) = target(self.source(id), path) { Some(path) } else { None }
    }

    /// The path of every import of a file, with the links on the way still in it.
    pub fn import_paths(&self) -> Vec<PathBuf> {
        let of_file = |id| {
            let file = self.file(id);
            let declarations =
                file.imports.iter().filter_map(|it| file.declaration(it.declaration));
            declarations.filter_map(|declaration| imported_path(&file.source, &declaration.item))
        };
        self.files().flat_map(of_file).collect()
    }

    /// The files that the one at `path` imports, without taking any of them into use.
    pub fn peek_at_imports(system: &dyn FileSystem, path: &Path) -> Vec<PathBuf> {
        let Ok(decoded) = system.read(path) else { return Vec::new() };
        Self::imports_in(system, path, &Document::new(&decoded.text))
    }

    /// The same, for a file that has been read.
    pub fn imports_in(system: &dyn FileSystem, path: &Path, document: &Document) -> Vec<PathBuf> {
        let (importer, declarations) = (Source::Path(path.into()), document.declarations().iter());
        let paths = declarations.filter_map(|each| imported_path(&importer, &each.item));
        paths.map(|path| system.canonical(&path)).collect()
    }

    /// The files that are imported and cannot be read, wherever they may yet turn up.
    pub fn missing_imports(&self) -> Vec<PathBuf> {
        let path = |(id, import): (FileId, &Import)| {
            let item = &self.file(id).declaration(import.declaration)?.item;
            Some(self.system.canonical(&imported_path(self.source(id), item)?))
        };
        let imports =
            self.files().flat_map(|id| self.file(id).imports.iter().map(move |each| (id, each)));
        imports.filter(|(_, import)| import.target.is_err()).filter_map(path).collect()
    }

    /// `id` and all that it imports, directly or not, each after its own imports.
    pub fn import_order(&self, id: FileId) -> IndexSet<FileId> {
        let (mut order, mut seen, mut pending) =
            (IndexSet::new(), FxHashSet::default(), vec![(id, false)]);
        while let Some((file, imports_done)) = pending.pop() {
            if imports_done {
                order.insert(file);
            } else if seen.insert(file) {
                pending.push((file, true));
                pending.extend(self.file(file).imported().rev().map(|target| (target, false)));
            }
        }
        order
    }
}

/// What `import "path"` means in `importer`. A path is not canonical yet.
fn target(importer: &Source, path: &str) -> Result<Source, String> {
    match (Source::builtin(path).filter(|_| !path.ends_with(".strat")), importer) {
        (Some(builtin), _) => Ok(builtin),
        (None, _) if path.starts_with("std/") && !path.ends_with(".strat") => {
            Err("there is no such built-in module".into())
        }
        (None, Source::Path(own)) => {
            Ok(Source::Path(own.parent().unwrap_or(Path::new("")).join(path)))
        }
        (None, _) if Path::new(path).is_absolute() => Ok(Source::Path(path.into())),
        (None, _) => Err("this file must be saved before it can import by a relative path".into()),
    }
}

fn imported_path(importer: &Source, item: &Item) -> Option<PathBuf> {
    match target(importer, &item.path()?.value) {
        Ok(Source::Path(path)) => Some(path),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Memory;

    #[test]
    fn a_peek_finds_imported_files_and_no_modules() {
        let text = "import \"std/logic\"\n// import \"no.strat\"\nimport \"../b.strat\"\nrule (";
        let system = Memory([("/in/a.strat".into(), text.into())].into());
        let imports = Index::peek_at_imports(&system, Path::new("/in/a.strat"));
        assert_eq!(imports, [Path::new("/b.strat")]);
    }
}
