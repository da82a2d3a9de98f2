//! What stands where in the runs of an exercise. A domain has no declared types, so this is all that
//! says which terms belong to it.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use strat_term::Terms;

use crate::{Head, Term};

/// What a term is made of, seen through the operators and functions that Strat knows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Class {
    Closed,
    /// It has a variable.
    Open,
    /// It has a list, or a symbol of the author's: the first of those.
    Own(Head),
}

impl Class {
    pub(super) fn is_plain(self) -> bool {
        !matches!(self, Self::Own(_))
    }
}

/// Whether Strat cannot tell what belongs inside `term`.
pub(super) fn is_own(terms: &Terms, term: Term) -> bool {
    match terms.head(term) {
        Head::Symbol(_) => terms.elementary(term).is_none(),
        head => head == Head::List,
    }
}

/// `term`, and the parts of it that are inside no list and no symbol of the author's.
pub(super) fn surface(terms: &Terms, term: Term) -> Vec<Term> {
    let (mut found, mut pending) = (Vec::new(), vec![term]);
    while let Some(next) = pending.pop() {
        pending.extend(terms.children(next).iter().rev().filter(|_| !is_own(terms, next)));
        found.push(next);
    }
    found
}

pub(super) fn class(terms: &Terms, term: Term) -> Class {
    let parts = surface(terms, term);
    match parts.iter().find(|&&part| is_own(terms, part)) {
        Some(&own) => Class::Own(terms.head(own)),
        None if parts.iter().any(|&part| matches!(terms.head(part), Head::Variable(_))) => {
            Class::Open
        }
        None => Class::Closed,
    }
}

/// A head, and the index of a child. The elements of lists share one place.
type ChildSlot = (Head, usize);

fn place(head: Head, index: usize) -> ChildSlot {
    (head, if head == Head::List { 0 } else { index })
}

/// Terms with the same role can be exchanged. Only under a symbol does the place alone decide.
type Role = (Head, usize, Option<(Class, usize)>);

fn role(terms: &Terms, parent: Term, index: usize) -> Role {
    let (head, child) = (terms.head(parent), terms.children(parent)[index]);
    let length = if terms.head(child) == Head::List { terms.children(child).len() } else { 0 };
    let is_typed = head != Head::List && is_own(terms, parent) && length == 0;
    (head, index, (!is_typed).then(|| (class(terms, child), length)))
}

pub(super) struct Places {
    pub wholes: Vec<Term>,
    pub parts: Vec<Term>,
    by_head: FxHashMap<Head, Vec<Term>>,
    peers: IndexMap<Role, IndexSet<Term, FxBuildHasher>, FxBuildHasher>,
    classes: FxHashSet<(ChildSlot, Class)>,
    known: FxHashSet<ChildSlot>,
    /// Whether the equivalence is built in, and so meant for all numbers and variables.
    is_general: bool,
}

impl Places {
    pub(super) fn new(terms: &Terms, wholes: Vec<Term>, is_general: bool) -> Self {
        let parts = Vec::from_iter(terms.subterms(&wholes));
        let (by_head, peers, classes, known) = Default::default();
        let mut places =
            Self { wholes, parts: Vec::new(), by_head, peers, classes, known, is_general };
        for &part in &parts {
            let head = terms.head(part);
            places.by_head.entry(head).or_default().push(part);
            for (index, &child) in terms.children(part).iter().enumerate() {
                places.peers.entry(role(terms, part, index)).or_default().insert(child);
                places.classes.insert((place(head, index), class(terms, child)));
                places.known.insert(place(head, index));
            }
        }
        Self { parts, ..places }
    }

    /// The indices of a few of `wholes` that show as much as all of them.
    pub(super) fn covering(terms: &Terms, wholes: &[Term]) -> Vec<usize> {
        let mut shown = FxHashSet::default();
        let mut shows_more =
            |whole: Term| {
                let before = shown.len();
                for part in terms.subterms(&[whole]) {
                    let children = terms.children(part).iter().enumerate();
                    shown.extend(children.map(|(index, &child)| {
                        (place(terms.head(part), index), class(terms, child))
                    }));
                }
                shown.len() > before
            };
        (0..wholes.len()).filter(|&index| shows_more(wholes[index])).collect()
    }

    pub(super) fn with_head(&self, head: Head) -> &[Term] {
        self.by_head.get(&head).map_or(&[], Vec::as_slice)
    }

    /// What could stand for that child of `parent`.
    pub(super) fn peers(&self, terms: &Terms, parent: Term, index: usize) -> Vec<Term> {
        self.peers.get(&role(terms, parent, index)).into_iter().flatten().copied().collect()
    }

    /// Whether that child of `parent` could stand there in a run.
    pub(super) fn admits(&self, terms: &Terms, parent: Term, index: usize) -> bool {
        let (place, class) =
            (place(terms.head(parent), index), class(terms, terms.children(parent)[index]));
        let has = |class| self.classes.contains(&(place, class));
        match class {
            _ if has(class) => true,
            _ if is_own(terms, parent) || !class.is_plain() => false,
            // A variable stands for any number.
            _ if self.known.contains(&place) => self.is_general && has(Class::Open),
            _ => self.is_general || self.classes.iter().any(|each| each.1 == class),
        }
    }

    /// How many parts of `term` could not stand where they do.
    pub(super) fn strays(&self, terms: &Terms, term: Term) -> usize {
        let in_part = |part| {
            (0..terms.children(part).len())
                .filter(|&index| !self.admits(terms, part, index))
                .count()
        };
        terms.subterms(&[term]).into_iter().map(in_part).sum()
    }
}
