//! A term with a focus, as Huet's zipper. Moving costs O(1): a parent is rebuilt only when the
//! focus returns to it.

use rustc_hash::FxHashMap;
use strat_term::{Term, Terms};

/// Child indices from the root.
pub type Location = Vec<u32>;

/// A focus, and the way back up from it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Cursor {
    pub focus: Term,
    /// The frame of the parent; 0 at the root.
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

    fn slot(self) -> usize {
        self.index.min(1) as usize
    }

    /// Whether both have left one parent for one child. If not, their locations may still agree.
    pub(crate) fn shares_place(self, other: Self) -> bool {
        (self.parent, self.index) == (other.parent, other.index)
    }
}

/// A cursor that has been left for a child. Its slots are for the first child and for all others.
struct Frame {
    cursor: Cursor,
    /// Of its children.
    depth: u32,
    /// The first frame that was made at a child. Most have no second, which saves hashing.
    below: [u32; 2],
    /// The last search that arrived at a child.
    visitors: [u32; 2],
}

pub(crate) struct Zipper {
    frames: Vec<Frame>,
    others: FxHashMap<Cursor, u32>,
}

impl Zipper {
    pub(crate) fn new() -> Self {
        let mut frames = Vec::with_capacity(128);
        frames.push(Frame {
            cursor: Cursor::root(Term::NONE),
            depth: 0,
            below: [0; 2],
            visitors: [0; 2],
        });
        Self { frames, others: FxHashMap::default() }
    }

    pub(crate) fn depth(&self, cursor: Cursor) -> u32 {
        self.frames[cursor.parent as usize].depth
    }

    /// Whether it is certain that the search with this number has not been at this place before.
    /// Numbers only go up.
    #[inline]
    pub(crate) fn is_first_visit(&mut self, cursor: Cursor, search: u32) -> bool {
        let last = &mut self.frames[cursor.parent as usize].visitors[cursor.slot()];
        let is_first = *last < search;
        *last = search.max(*last);
        is_first
    }

    /// The child with this index. If there is none its focus is `Term::NONE`, and only `up` helps.
    #[inline(always)]
    pub(crate) fn child(&mut self, terms: &Terms, cursor: Cursor, index: u32) -> Cursor {
        let focus = terms.children(cursor.focus).get(index as usize).copied().unwrap_or(Term::NONE);
        Cursor { focus, parent: self.remember(cursor), index }
    }

    #[inline(always)]
    fn remember(&mut self, cursor: Cursor) -> u32 {
        let next = self.frames.len() as u32;
        let id = match self.frames[cursor.parent as usize].below[cursor.slot()] {
            0 => {
                self.frames[cursor.parent as usize].below[cursor.slot()] = next;
                next
            }
            first if self.frames[first as usize].cursor == cursor => first,
            _ => self.other(cursor, next),
        };
        if id == next {
            self.frames.push(Frame {
                cursor,
                depth: self.depth(cursor) + 1,
                below: [0; 2],
                visitors: [0; 2],
            });
        }
        id
    }

    #[inline(never)]
    fn other(&mut self, cursor: Cursor, next: u32) -> u32 {
        *self.others.entry(cursor).or_insert(next)
    }

    /// The parent as it was, which is good for its location and its other children.
    pub(crate) fn stale_parent(&self, cursor: Cursor) -> Option<Cursor> {
        (cursor.parent != 0).then(|| self.frames[cursor.parent as usize].cursor)
    }

    #[inline(always)]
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
