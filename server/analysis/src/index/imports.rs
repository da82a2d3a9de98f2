//! Following imports. This runs when an import or the set of files changes, not on other edits.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use strat_syntax::Document;
use strat_syntax::ast::Item;

use super::file::Import;
use super::{Event, Index, PRELUDE};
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
                let imports = self.read_imports(id, depth);
                let before: Vec<_> = self.file(id).imported().collect();
                self.file_mut(id).imports = imports;
                pending.extend(self.file(id).imported().map(|target| (target, depth + 1)));
                if !self.file(id).imported().eq(before) {
                    self.touch(id);
                }
            }
        }
        for id in self.files().filter(|id| !needed.contains(id)).collect::<Vec<_>>() {
            self.remove(id);
        }
        self.in_scope = Default::default();
        self.events.push(Event::Linked);
    }

    fn read_imports(&mut self, id: FileId, depth: usize) -> Vec<Import> {
        let declarations = self.document(id).declarations().iter();
        let paths = declarations.filter_map(|declaration| match &declaration.item {
            Item::Import(path) => Some((declaration.id, path.value.clone())),
            _ => None,
        });
        let paths: Vec<_> = paths.collect();
        let import = |(declaration, path): (_, String)| {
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
            Import { declaration, target }
        };
        paths.into_iter().map(import).collect()
    }

    fn import_source(&self, importer: FileId, path: &str) -> Result<Source, String> {
        Ok(match target(self.source(importer), path)? {
            Source::Path(path) => self.source_for(&path),
            other => other,
        })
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
        let (importer, document) = (Source::Path(path.into()), Document::new(&decoded.text));
        let declarations = document.declarations().iter();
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

    /// The Strat files and the folders in `folder`, which is relative to the file `id`.
    pub fn import_candidates(&self, id: FileId, folder: &str) -> Vec<String> {
        let Source::Path(own) = self.source(id) else { return Vec::new() };
        let mut names =
            self.system.list(&self.system.canonical(&own.with_file_name(".").join(folder)));
        let is_other =
            |name: &str| !folder.is_empty() || own.file_name().is_none_or(|own| own != name);
        names.retain(|name| {
            name.ends_with(".strat") && is_other(name)
                || name.ends_with('/') && !name.starts_with('.')
        });
        names.sort();
        names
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
    let Item::Import(path) = item else { return None };
    match target(importer, &path.value) {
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
