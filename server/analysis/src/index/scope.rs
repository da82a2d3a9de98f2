//! Which names a file can see.

use super::{Index, PRELUDE};
use strat_syntax::ast::Item;

use crate::{Entry, FileId, Key, Kind, Namespace, Site, declared};

impl Index {
    /// The files whose names `id` sees. An earlier one shadows a later, and the author's files come
    /// before the library's, so that the library can grow.
    pub fn scope(&self, id: FileId) -> impl Iterator<Item = FileId> {
        let imported = self.file(id).imported().filter(|&target| self.has(target));
        let (own, library) = (
            imported.clone().filter(|&file| !self.is_builtin(file)),
            imported.filter(|&file| self.is_builtin(file)),
        );
        [id].into_iter().chain(own).chain(library).chain([PRELUDE])
    }

    /// What `file` itself declares under a key, in its order.
    pub fn entries(&self, file: FileId, key: &Key) -> &[Entry] {
        self.file(file).names.get(key).map_or(&[], |entries| entries)
    }

    /// Those of the entries of `home` that `viewer` may see.
    pub(crate) fn entries_for(&self, viewer: FileId, home: FileId, key: &Key) -> &[Entry] {
        let entries = self.entries(home, key);
        if is_hidden(entries, viewer) { &[] } else { entries }
    }

    /// What a name means in `file`. A function has an entry for each clause.
    pub fn resolve(&self, file: FileId, key: &Key) -> &[Entry] {
        let mut candidates = self.scope(file).map(|home| self.entries_for(file, home, key));
        candidates.find(|entries| !entries.is_empty()).unwrap_or_default()
    }

    /// What `file` and all that it imports, directly or not, declare under a key. The nearest go first.
    pub(crate) fn declared_anywhere(
        &self,
        file: FileId,
        key: &Key,
    ) -> impl Iterator<Item = &Entry> {
        let files = self.scope(file).chain(self.import_order(file).into_iter().rev());
        files.filter_map(|home| self.entries(home, key).first())
    }

    /// The assignments that a file declares, each at its name.
    pub fn assignments(&self, file: FileId) -> Vec<Site> {
        let sites =
            self.sites_of(self.document(file).declarations().iter().map(|it| (file, it.id)));
        let named = |site: Site| match &site.declaration.item {
            Item::Assignment(assignment) => Some(site.at(assignment.name.span)),
            _ => None,
        };
        sites.into_iter().filter_map(named).collect()
    }

    /// The names of the exercises that a file declares.
    pub fn exercises(&self, file: FileId) -> Vec<String> {
        let declarations = self.document(file).declarations().iter();
        let names = declarations.flat_map(|declaration| declared(&declaration.item));
        names
            .filter(|name| name.1 == Kind::Exercise)
            .map(|(name, ..)| name.text.to_string())
            .collect()
    }

    /// The names of one namespace that `file` itself declares, in no order.
    pub fn names(&self, file: FileId, namespace: Namespace) -> impl Iterator<Item = &str> {
        let keys = self.file(file).names.keys();
        keys.filter(move |key| key.0 == namespace).map(|key| key.1.as_str())
    }

    /// Of each file that `viewer` sees, the names that are spelled most like `name`.
    pub(crate) fn alike(&self, viewer: FileId, namespace: Namespace, name: &str) -> Vec<&str> {
        let closest_in = |home| {
            let dictionary = &self.file(home).dictionaries[namespace as usize];
            let is_seen = |other: &str| {
                !self.entries_for(viewer, home, &(namespace, other.into())).is_empty()
            };
            dictionary.get_or_init(|| self.names(home, namespace).collect()).closest(name, is_seen)
        };
        self.scope(viewer).flat_map(closest_in).collect()
    }

    /// The names of one namespace that `file` sees, shadowed ones too, in no order.
    pub fn visible(
        &self,
        file: FileId,
        namespace: Namespace,
    ) -> impl Iterator<Item = (&str, &Entry)> {
        let names = self
            .scope(file)
            .flat_map(|file| &self.file(file).names)
            .filter(move |(key, entries)| key.0 == namespace && !is_hidden(entries, file));
        names.filter_map(|(key, entries)| Some((key.1.as_str(), entries.first()?)))
    }
}

/// The first clause of a function speaks for all.
fn is_hidden(entries: &[Entry], viewer: FileId) -> bool {
    entries
        .first()
        .is_some_and(|first| first.site.declaration.is_private && first.site.file != viewer)
}
