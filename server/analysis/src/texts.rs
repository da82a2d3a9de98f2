//! Which declaration a text is for, and which texts a declaration has.
//!
//! A text is for what its name means in the file where it stands. An entry of a translation counts as
//! standing in the file that is translated.

use std::sync::{Arc, LazyLock};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use strat_engine::{LANGUAGES, Phrases};
use strat_syntax::ast::{Caption, Item, Text};
use strat_syntax::{Declaration, normalised};

use crate::{Entry, FileId, Index, Kind, Namespace, Site, Source};

/// A text, and the file that it counts as standing in.
#[derive(Debug, Clone)]
pub struct Given {
    pub home: FileId,
    pub declaration: Arc<Declaration>,
    index: usize,
}

impl Given {
    pub fn text(&self) -> &Text {
        &self.declaration.item.texts()[self.index]
    }

    pub fn is_translation(&self) -> bool {
        matches!(self.declaration.item, Item::Translation(_))
    }
}

/// A declaration, and the index of one of its texts.
type Placed = (Arc<Declaration>, usize);

/// The entries of the built-in languages, by module and name.
static TRANSLATED: LazyLock<FxHashMap<&str, FxHashMap<SmolStr, Vec<Placed>>>> =
    LazyLock::new(|| {
        let mut modules = FxHashMap::<_, FxHashMap<_, Vec<_>>>::default();
        for declaration in LANGUAGES.iter().flat_map(|language| language.document.declarations()) {
            let Some(path) = declaration.item.path() else { continue };
            let names = modules.entry(path.value.as_str()).or_default();
            for (index, text) in declaration.item.texts().iter().enumerate() {
                names.entry(text.name.text.clone()).or_default().push((declaration.clone(), index));
            }
        }
        modules
    });

pub fn can_have_text(kind: Kind) -> bool {
    matches!(kind, Kind::Rule(_) | Kind::Exercise | Kind::Label | Kind::Function | Kind::Assignment)
}

/// What a text for `name` in `file` is for: the file's own declarations of that name, or else those that
/// it sees, or else those further off. One name may be that of a rule, a label and a function.
pub(crate) fn subjects<'i>(index: &'i Index, file: FileId, name: &SmolStr) -> Vec<&'i Entry> {
    let keys = Namespace::WITH_TEXTS.map(|it| (it, name.clone()));
    let among = |files: &[FileId], must_see: bool| {
        let mut found = Vec::new();
        for key in &keys {
            let entry = |&home: &FileId| match must_see {
                true => index.entries_for(file, home, key).first(),
                false => index.entries(home, key).first(),
            };
            // Labels are no names that hide each other.
            let most = if key.0 == Namespace::Label { usize::MAX } else { 1 };
            found.extend(
                files.iter().filter_map(entry).filter(|it| can_have_text(it.kind)).take(most),
            );
        }
        Some(found).filter(|found| !found.is_empty())
    };
    among(&[file], true)
        .or_else(|| among(&Vec::from_iter(index.scope(file)), true))
        .or_else(|| among(&Vec::from_iter(index.import_order(file)), false))
        .unwrap_or_default()
}

/// The text for `name` in `file` that a translation follows: the one without a language, or in English.
pub(crate) fn original<'i>(
    index: &'i Index,
    file: FileId,
    name: &SmolStr,
) -> Option<(&'i Site, &'i Text)> {
    let entries = index.entries(file, &(Namespace::Text, name.clone())).iter();
    let texts = entries
        .filter_map(|entry| Some((&entry.site, entry.site.declaration.item.texts().first()?)));
    texts.filter(|(_, text)| ["", "en"].contains(&&*text.tag())).min_by_key(|(_, text)| text.tag())
}

/// The texts that count for a request in one file.
pub struct Texts<'i> {
    index: &'i Index,
    /// That file and all that it imports, in import order.
    files: IndexSet<FileId>,
    /// Those of every file in use, each with the file that it translates. The imported ones go first.
    translations: Vec<(Option<FileId>, &'i Arc<Declaration>)>,
}

impl<'i> Texts<'i> {
    pub fn new(index: &'i Index, viewer: FileId) -> Self {
        let files = index.import_order(viewer);
        let others = index.files().filter(|file| !files.contains(file));
        let of_file = |id| {
            let file = index.file(id);
            file.translations.iter().filter_map(|&id| {
                let target =
                    file.import(id).map(|import| import.target.clone()).transpose().ok()?;
                Some((target, file.declaration(id)?))
            })
        };
        let translations = files.iter().rev().copied().chain(others).flat_map(of_file).collect();
        Self { index, files, translations }
    }

    /// One text for each language. A file's text goes before those of the files that it imports.
    pub fn of(&self, subject: &Site, namespace: Namespace) -> Vec<Given> {
        self.under(&normalised(subject.text()), subject, namespace)
    }

    /// The same for the title or the subject of an exercise.
    pub fn caption(&self, exercise: &Site, caption: Caption) -> Vec<Given> {
        let key = format!("{}.{}", normalised(exercise.text()), caption.name());
        self.under(&key.into(), exercise, Namespace::Strategy)
    }

    fn under(&self, key: &SmolStr, subject: &Site, namespace: Namespace) -> Vec<Given> {
        let (name, mut texts) = (normalised(subject.text()), IndexMap::new());
        for &home in self.files.iter().rev() {
            let given = self.given_in(home, key);
            let is_it = |entry: &&Entry| {
                entry.site.file == subject.file && entry.kind.namespace() == namespace
            };
            if !given.is_empty() && subjects(self.index, home, &name).iter().any(is_it) {
                given.into_iter().for_each(|it| _ = texts.entry(it.text().tag()).or_insert(it));
            }
        }
        texts.into_values().collect()
    }

    /// The texts for `name` that count as standing in `home`: the author's translations, those that
    /// are written there, and the built-in translations.
    pub fn given_in(&self, home: FileId, name: &SmolStr) -> Vec<Given> {
        let own = self.translations.iter().filter(|(target, _)| *target == Some(home));
        let translated = own.filter_map(|&(_, declaration)| {
            let index = declaration
                .item
                .texts()
                .iter()
                .position(|it| it.name.text == *name && !it.is_blank())?;
            Some((declaration.clone(), index))
        });
        let written = self.index.entries(home, &(Namespace::Text, name.clone())).iter();
        let built_in = match self.index.source(home) {
            Source::Builtin(module) if written.len() > 0 => {
                TRANSLATED.get(module).and_then(|names| names.get(name))
            }
            _ => None,
        };
        let written = written.map(|entry| (entry.site.declaration.clone(), 0));
        let all = translated.chain(written).chain(built_in.into_iter().flatten().cloned());
        all.map(|(declaration, index)| Given { home, declaration, index }).collect()
    }

    /// The author's translations of Strat's own phrases.
    pub fn phrases(&self) -> Vec<Arc<Phrases>> {
        self.translations.iter().filter_map(|(_, it)| Phrases::of(&it.item)).map(Arc::new).collect()
    }
}
