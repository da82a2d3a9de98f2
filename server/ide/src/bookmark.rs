//! Finding a declaration again after edits, as an open panel has to.

use std::mem::discriminant;
use std::sync::Arc;

use strat_syntax::{Declaration, DeclarationId, Document};

pub struct Bookmark {
    /// As it was last seen.
    declaration: Arc<Declaration>,
    /// Its place among the others, and how many they all were.
    index: usize,
    count: usize,
    /// Of the one above it, which takes in its text when its keyword is damaged.
    previous: Option<DeclarationId>,
    /// The highest id in the file at that time. `None` once it has been missed.
    newest: Option<DeclarationId>,
}

impl Bookmark {
    pub fn new(document: &Document, index: usize) -> Option<Self> {
        let all = document.declarations();
        let newest = all.iter().map(|each| each.id).max();
        let (declaration, count) = (all.get(index)?.clone(), all.len());
        let previous = index.checked_sub(1).map(|above| all[above].id);
        Some(Self { declaration, index, count, previous, newest })
    }

    fn says_the_same(&self, other: &Declaration) -> bool {
        let own = &self.declaration;
        discriminant(&own.item) == discriminant(&other.item)
            && own.plain(own.code()) == other.plain(other.code())
    }

    /// Whether `document` may be this file under another name.
    pub fn fits(&self, document: &Document) -> bool {
        let all = document.declarations();
        all.len() == self.count && self.says_the_same(&all[self.index])
    }

    /// The index of the declaration: the same one, or one that says the same, or else a new one of
    /// its kind in its place. It is never an older one, which is a neighbour.
    pub fn find(&mut self, document: &Document) -> Option<usize> {
        let all = document.declarations();
        let nearest = |fits: &dyn Fn(&Declaration) -> bool| {
            (0..all.len())
                .filter(|&index| fits(&all[index]))
                .min_by_key(|index| index.abs_diff(self.index))
        };
        let has_merged = all.len() < self.count
            && self.previous.is_some_and(|id| all.iter().all(|it| it.id != id));
        let is_successor = |other: &Declaration| {
            !has_merged
                && self.newest.is_some_and(|newest| other.id > newest)
                && discriminant(&other.item) == discriminant(&self.declaration.item)
        };
        let is_near = |index: &usize| index.abs_diff(self.index) <= all.len().abs_diff(self.count);
        let found = nearest(&|other| other.id == self.declaration.id)
            .or_else(|| nearest(&|other| self.says_the_same(other)))
            .or_else(|| nearest(&is_successor).filter(is_near));
        match found.and_then(|index| Self::new(document, index)) {
            Some(moved) => *self = moved,
            None => self.newest = None,
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use strat_syntax::Span;

    use super::*;

    #[test]
    fn it_follows_its_declaration_and_never_takes_a_neighbour() {
        let mut document = Document::new("sample s: 1\nsample s: 2\nsample s: 3\n");
        let mut bookmark = Bookmark::new(&document, 1).unwrap();
        for (old, new, expected) in [
            ("", "sample s: 0\n", Some("sample s: 2")),
            ("sample s: 2", "/sample s: 2", None),
            ("/", "", Some("sample s: 2")),
            ("s: 2", "s: 2 +", Some("sample s: 2 +")),
            ("+", "+ x\nsample s: 9", Some("sample s: 2 + x")),
            ("sample s: 2 + x\n", "", None),
            ("9", "8", None),
            ("", "sample s: 2 + x\n", Some("sample s: 2 + x")),
        ] {
            let start = document.rope().to_string().find(old).unwrap();
            document.edit(Span::new(start, start + old.len()), new);
            let found =
                bookmark.find(&document).map(|index| document.declarations()[index].text.trim());
            assert_eq!(found, expected, "{old} to {new}");
        }
    }
}
