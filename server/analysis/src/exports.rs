//! What a file offers to those that import it, read from its text alone.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashSet;
use strat_syntax::ast::Name;
use strat_syntax::{Declaration, Document};

use crate::{Key, Kind, LIBRARY, declared};

/// The modules of `std`, whether or not a workspace has them.
pub static STANDARD: LazyLock<Vec<(&str, Document)>> = LazyLock::new(|| {
    LIBRARY[1..].iter().map(|&(name, text)| (name, Document::new(text))).collect()
});

/// A name that is not `private`, in its first declaration.
pub struct Export<'d> {
    pub declaration: &'d Arc<Declaration>,
    pub name: &'d Name,
    pub kind: Kind,
    pub parameters: usize,
}

impl Export<'_> {
    pub fn key(&self) -> Key {
        (self.kind.namespace(), self.name.text.clone())
    }
}

pub fn exports(document: &Document) -> impl Iterator<Item = Export<'_>> {
    let all = document.declarations().iter().flat_map(|declaration| {
        let names = declared(&declaration.item).into_iter();
        names.map(move |(name, kind, parameters)| Export { declaration, name, kind, parameters })
    });
    let mut seen = FxHashSet::default();
    all.filter(move |export| seen.insert(export.key()) && !export.declaration.is_private)
}
