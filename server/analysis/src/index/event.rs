//! What an edit has done, in the terms of those who keep results.

use strat_syntax::ast::Item;
use strat_syntax::{Declaration, DeclarationId};

use crate::FileId;
use crate::names::{Dependency, keys};

/// How far the effect of a change goes. Each has those of the ones before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Depth {
    /// Spaces came or went between tokens, so a message that quotes them is out of date.
    Spacing,
    /// A function or a generator may give other values.
    Value,
    /// A rule or a strategy may take other steps.
    Steps,
    /// The text that reads it may mean something else.
    Meaning,
}

impl Depth {
    /// What a change inside a declaration is to those that only name it.
    pub(crate) fn inside(declaration: &Declaration) -> Self {
        match declaration.item {
            Item::Function(_) | Item::Generator(_) => Self::Value,
            // Their laws and forms decide how a pattern is read.
            Item::Symbols(_) | Item::Notation(_) => Self::Meaning,
            _ => Self::Steps,
        }
    }

    /// Each name of a declaration, touched this deeply.
    pub(crate) fn names_of(self, declaration: &Declaration) -> impl Iterator<Item = Touch> {
        keys(declaration).map(move |key| (Dependency::Name(key), self))
    }
}

pub(crate) type Touch = (Dependency, Depth);

/// A change to one file. It bears only on the files that see that one.
pub(crate) struct Event {
    pub file: FileId,
    pub removed: Vec<DeclarationId>,
    pub added: Vec<DeclarationId>,
    /// Those that only have another layout.
    pub moved: Vec<DeclarationId>,
    pub touched: Vec<Touch>,
}

impl Event {
    pub(super) fn new(file: FileId) -> Self {
        let [removed, added, moved] = Default::default();
        Self { file, removed, added, moved, touched: Vec::new() }
    }

    pub(super) fn touch(&mut self, dependency: Dependency) {
        self.touched.push((dependency, Depth::Meaning));
    }

    pub(crate) fn touches(&self, dependency: &Dependency) -> bool {
        self.touched.iter().any(|(touched, _)| touched == dependency)
    }

    /// Notes that what a declaration says has come or gone.
    pub(super) fn touch_body(&mut self, declaration: &Declaration) {
        for key in keys(declaration) {
            self.touched.push((Dependency::Name(key.clone()), Depth::inside(declaration)));
            self.touch(Dependency::Body(key));
        }
    }
}
