//! A term with a focus. Moving costs O(1): a parent is rebuilt only when the focus returns to it.

use rustc_hash::FxHashMap;

use crate::term::{Term, Terms};

/// Child indices from the root.
pub type Location = Vec<u32>;

/// A focus, and the way back up from it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Cursor {
    pub focus: Term,
    /// The cursor at the parent, as it was when the focus left it; 0 at the root.
    parent: u32,
    pub index: u32,
}

impl Cursor {
    pub(crate) fn root(focus: Term) -> Self {
        Self { focus, parent: 0, index: 0 }
    }

    pub(crate) fn with_focus(self, focus: Term) -> Self {
        Self { focus, ..self }
    }

    /// Whether both have left one parent for one child. If not, their locations may still agree.
    pub(crate) fn shares_place(self, other: Self) -> bool {
        (self.parent, self.index) == (other.parent, other.index)
    }
}

pub(crate) struct Zipper {
    /// The cursors that have been left for a child, each with the depth of that child.
    parents: Vec<(Cursor, u32)>,
    /// For each term, the first of `parents` with it in focus. Most terms have no second.
    first: Vec<u32>,
    others: FxHashMap<Cursor, u32>,
}

impl Zipper {
    pub(crate) fn new() -> Self {
        let mut parents = Vec::with_capacity(128);
        parents.push((Cursor::root(Term::NONE), 0));
        Self { parents, first: Vec::new(), others: FxHashMap::default() }
    }

    pub(crate) fn depth(&self, cursor: Cursor) -> u32 {
        self.parents[cursor.parent as usize].1
    }

    /// The child with this index. If there is none its focus is `Term::NONE`, and only `up` helps.
    #[inline]
    pub(crate) fn child(&mut self, terms: &Terms, cursor: Cursor, index: u32) -> Cursor {
        let focus = terms.children(cursor.focus).get(index as usize).copied().unwrap_or(Term::NONE);
        Cursor { focus, parent: self.remember(cursor), index }
    }

    #[inline]
    fn remember(&mut self, cursor: Cursor) -> u32 {
        let slot = cursor.focus.index();
        if self.first.len() <= slot {
            self.first.resize(slot + 256, 0);
        }
        let next = self.parents.len() as u32;
        let id = match self.first[slot] {
            0 => {
                self.first[slot] = next;
                next
            }
            first if self.parents[first as usize].0 == cursor => first,
            _ => *self.others.entry(cursor).or_insert(next),
        };
        if id == next {
            self.parents.push((cursor, self.depth(cursor) + 1));
        }
        id
    }

    /// The parent as it was, which is good for its location and its other children.
    pub(crate) fn stale_parent(&self, cursor: Cursor) -> Option<Cursor> {
        (cursor.parent != 0).then(|| self.parents[cursor.parent as usize].0)
    }

    #[inline]
    pub(crate) fn up(&self, terms: &mut Terms, cursor: Cursor) -> Option<Cursor> {
        let parent = self.stale_parent(cursor)?;
        Some(parent.with_focus(terms.with_child(parent.focus, cursor.index as usize, cursor.focus)))
    }

    /// The whole term.
    pub(crate) fn term(&self, terms: &mut Terms, mut cursor: Cursor) -> Term {
        while let Some(parent) = self.up(terms, cursor) {
            cursor = parent;
        }
        cursor.focus
    }

    pub(crate) fn at(&mut self, terms: &Terms, term: Term, location: &[u32]) -> Cursor {
        location.iter().fold(Cursor::root(term), |cursor, &index| self.child(terms, cursor, index))
    }

    /// The cursor and its ancestors, up to but not including the root.
    pub(crate) fn ancestry(&self, cursor: Cursor) -> impl Iterator<Item = Cursor> {
        let all = std::iter::successors(Some(cursor), |&below| self.stale_parent(below));
        all.take(self.depth(cursor) as usize)
    }

    pub(crate) fn location(&self, cursor: Cursor) -> Location {
        let mut location: Location = self.ancestry(cursor).map(|step| step.index).collect();
        location.reverse();
        location
    }
}
