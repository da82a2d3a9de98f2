//! One file, and the index of what it declares.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use smol_str::SmolStr;
use strat_syntax::ast::Item;
use strat_syntax::{Change, Declaration, DeclarationId, Document, StrayByte};

use crate::names::{keys, may_have_cleanup};
use crate::spelling::Dictionary;
use crate::{Code, Entry, FileId, Key, Kind, Namespace, Site, Source, declared};

#[derive(Clone, PartialEq)]
pub(crate) struct Import {
    pub declaration: DeclarationId,
    pub target: Result<FileId, (Code, String)>,
    /// It is the path of a translation, which loads a file but does not bring its names in.
    pub is_translated: bool,
}

#[derive(Clone)]
pub(crate) struct File {
    pub source: Source,
    pub document: Document,
    /// Of the text as it was read from the disk; none once that has been edited.
    pub strays: Vec<StrayByte>,
    /// Its text is an editor's, whatever is on disk.
    pub is_open: bool,
    /// Someone asked for it. Other files stay only while they are imported.
    pub is_root: bool,
    pub indices: FxHashMap<DeclarationId, usize>,
    /// The entries of one name are in the order of the file.
    pub names: FxHashMap<Key, SmallVec<[Entry; 1]>>,
    pub symbols: FxHashSet<SmolStr>,
    /// One for each namespace, from the first time that a name is misspelt.
    pub(super) dictionaries: [OnceLock<Dictionary>; Namespace::COUNT],
    /// How many strategies and exercises it has. With none it is a library of rules.
    pub strategies: usize,
    /// How many of its exercises may have a `cleanup`.
    pub cleanups: usize,
    pub translations: BTreeSet<DeclarationId>,
    pub imports: Vec<Import>,
    /// `imports` follows from the present text and disk.
    pub(super) is_linked: bool,
}

impl File {
    pub(super) fn new(source: Source) -> Self {
        Self {
            source,
            document: Document::default(),
            strays: Vec::new(),
            is_open: false,
            is_root: false,
            indices: FxHashMap::default(),
            names: FxHashMap::default(),
            symbols: FxHashSet::default(),
            dictionaries: Default::default(),
            strategies: 0,
            cleanups: 0,
            translations: BTreeSet::new(),
            imports: Vec::new(),
            is_linked: false,
        }
    }

    /// Nobody needs to hear about the library, unless they asked.
    pub(crate) fn is_checked(&self) -> bool {
        self.is_root || !matches!(self.source, Source::Builtin(_))
    }

    pub(crate) fn imported(&self) -> impl DoubleEndedIterator<Item = FileId> + Clone {
        let own = self.imports.iter().filter(|import| !import.is_translated);
        own.filter_map(|import| import.target.as_ref().ok().copied())
    }

    /// The files that it imports or translates.
    pub(crate) fn needed(&self) -> impl Iterator<Item = FileId> {
        self.imports.iter().filter_map(|import| import.target.as_ref().ok().copied())
    }

    /// Where the path in one of its declarations leads.
    pub(crate) fn import(&self, declaration: DeclarationId) -> Option<&Import> {
        self.imports.iter().find(|import| import.declaration == declaration)
    }

    pub(crate) fn declaration(&self, id: DeclarationId) -> Option<&Arc<Declaration>> {
        self.document.declarations().get(*self.indices.get(&id)?)
    }

    /// What a declaration that only uses a name can tell about it.
    fn signature(&self, key: &Key) -> SmallVec<[(Kind, usize, bool); 1]> {
        let entries = self.names.get(key).into_iter().flatten();
        let mut signature: SmallVec<[_; 1]> = entries
            .map(|entry| (entry.kind, entry.parameters, entry.site.declaration.is_private))
            .collect();
        signature
            .dedup_by(|next, kept| next == kept && matches!(next.0, Kind::Function | Kind::Label));
        signature
    }

    /// Brings the index up to date with a change that the document has made. Gives the names whose
    /// signature is now another.
    pub(super) fn reindex(&mut self, id: FileId, change: &Change) -> Vec<Key> {
        let mut before = FxHashMap::default();
        for key in change.removed.iter().chain(&change.added).flat_map(|each| keys(each)) {
            before.entry(key).or_insert_with_key(|key| self.signature(key));
        }
        for removed in &change.removed {
            self.indices.remove(&removed.id);
            self.translations.remove(&removed.id);
            self.strategies -= usize::from(has_strategy(removed));
            self.cleanups -= usize::from(may_have_cleanup(removed));
        }
        for key in before.keys() {
            if let Some(entries) = self.names.get_mut(key) {
                entries.retain(|entry| self.indices.contains_key(&entry.site.declaration.id));
            }
        }
        let have_moved = change.added.len() != change.removed.len();
        let count = if have_moved { usize::MAX } else { change.added.len() };
        let placed = self.document.declarations().iter().enumerate().skip(change.index).take(count);
        self.indices.extend(placed.map(|(index, declaration)| (declaration.id, index)));
        for added in &change.added {
            self.translations
                .extend(matches!(added.item, Item::Translation(_)).then_some(added.id));
            self.strategies += usize::from(has_strategy(added));
            self.cleanups += usize::from(may_have_cleanup(added));
            for (name, kind, parameters) in declared(&added.item) {
                let key = (kind.namespace(), name.text.clone());
                let site = Site { file: id, declaration: added.clone(), span: name.span };
                self.names.entry(key).or_default().push(Entry { site, kind, parameters });
            }
        }
        before.keys().for_each(|key| self.put_in_order(key));
        before.retain(|key, old| *old != self.signature(key));
        before.into_keys().collect()
    }

    fn put_in_order(&mut self, key: &Key) {
        let Some(entries) = self.names.get_mut(key) else { return };
        entries.sort_by_key(|entry| self.indices.get(&entry.site.declaration.id));
        let kind = entries.first().map(|first| first.kind);
        if kind.is_none() {
            self.names.remove(key);
        }
        if let Some(dictionary) = self.dictionaries[key.0 as usize].get_mut() {
            dictionary.set(&key.1, kind.is_some());
        }
        if kind == Some(Kind::Symbol) {
            self.symbols.insert(key.1.clone());
        } else if key.0 == Kind::Symbol.namespace() {
            self.symbols.remove(&key.1);
        }
    }
}

fn has_strategy(declaration: &Declaration) -> bool {
    matches!(declaration.item, Item::Strategy(_) | Item::Exercise(_))
}
