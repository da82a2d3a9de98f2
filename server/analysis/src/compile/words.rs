//! The texts of rules, labels and exercises.

use std::ops::Range;

use indexmap::{IndexMap, IndexSet};
use strat_syntax::ast::Item;

use crate::{FileId, Index, Namespace};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Words {
    /// Empty if none is given.
    pub language: String,
    /// With the bare name for each `\(name)`.
    pub text: String,
    /// Where those names are.
    pub holes: Vec<Range<usize>>,
}

/// The words for a name in each language. Of `files`, which are in import order, the last counts.
pub fn texts_for(index: &Index, name: &str, files: &IndexSet<FileId>) -> Vec<Words> {
    let key = (Namespace::Text, name.into());
    let mut texts = IndexMap::new();
    for entry in files.iter().rev().flat_map(|&file| index.entries(file, &key)) {
        if let Item::Text(text) = &entry.site.declaration.item {
            let language = text
                .language
                .as_ref()
                .map(|tag| tag.text.to_lowercase().replace('_', "-"))
                .unwrap_or_default();
            let holes =
                text.holes.iter().map(|(start, name)| *start..start + name.text.len()).collect();
            texts.entry(language.clone()).or_insert(Words {
                language,
                text: text.words.value.clone(),
                holes,
            });
        }
    }
    texts.into_values().collect()
}
