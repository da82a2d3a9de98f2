//! How a change spreads, from each name that it touches to the declarations that read that name.
//!
//! It is cut off early in three ways. A new layout touches nothing. Only the files that see the
//! edited one hear of it. And beyond the readers of a name whose signature has changed, names still
//! mean what they did: only the results that looked inside the change are made again.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Results;
use crate::index::{Depth, Event, File, Touch};
use crate::names::Dependency;
use crate::site::Id;
use crate::{FileId, Index};

/// All that some touches reach, each with the greatest depth at which they do.
#[derive(Default)]
struct Reach {
    dependencies: FxHashMap<Dependency, Depth>,
    declarations: FxHashMap<Id, Depth>,
}

/// Whether `depth` is more than `key` had.
fn deepen<K: std::hash::Hash + Eq>(known: &mut FxHashMap<K, Depth>, key: K, depth: Depth) -> bool {
    let is_deeper = known.get(&key).is_none_or(|&old| old < depth);
    if is_deeper {
        known.insert(key, depth);
    }
    is_deeper
}

impl Reach {
    /// Adds a declaration, and gives `pending` what that touches in turn.
    fn add(&mut self, index: &Index, id: Id, depth: Depth, pending: &mut Vec<Touch>) {
        let declaration = index.get(id.0).and_then(|file| file.declaration(id.1));
        if let Some(declaration) = declaration.filter(|_| deepen(&mut self.declarations, id, depth))
        {
            let onward = if depth == Depth::Meaning { Depth::inside(declaration) } else { depth };
            pending.extend(onward.names_of(declaration));
        }
    }
}

impl Results {
    /// Follows `touched`, and the names of `struck`, through the declarations of `viewers`.
    fn reach(
        &self,
        index: &Index,
        viewers: &FxHashSet<FileId>,
        mut touched: Vec<Touch>,
        struck: impl IntoIterator<Item = (Id, Depth)>,
    ) -> Reach {
        let mut reach = Reach::default();
        struck.into_iter().for_each(|(id, depth)| reach.add(index, id, depth, &mut touched));
        while let Some((dependency, depth)) = touched.pop() {
            let readers = self.readers.get(&dependency).into_iter().flatten();
            let is_wanted = readers.clone().next().is_some() || self.backlog.is_out();
            if is_wanted && deepen(&mut reach.dependencies, dependency, depth) {
                for &id in readers.filter(|id| viewers.contains(&id.0)) {
                    reach.add(index, id, depth, &mut touched);
                }
            }
        }
        reach
    }

    /// Gives up all that `event` has made stale.
    pub(crate) fn absorb(&mut self, index: &Index, event: Event) {
        let (file, viewers) = (event.file, index.viewers(event.file));
        self.news.has_other_imports |= event.touches(&Dependency::Imports);
        for id in event.removed.into_iter().map(|id| (file, id)) {
            self.forget(id);
            self.backlog.remove(id);
            self.trials.abandon(id, &mut self.news.diagnosed);
        }
        if index.get(file).is_some_and(File::is_checked) {
            event.added.into_iter().for_each(|id| self.backlog.add_unresolved((file, id)));
        }
        event.moved.into_iter().for_each(|id| self.note_move((file, id)));
        let reach = self.reach(index, &viewers, event.touched, []);
        let reread = reach.declarations.iter().filter(|(_, depth)| **depth == Depth::Meaning);
        self.news.reread.extend(reread.map(|(id, _)| id.0).filter(|&other| other != file));
        self.strike(index, reach);
        self.news.diagnosed.extend(&viewers);
        self.news.edited.extend(viewers);
    }

    /// For results that came back after edits had touched what they read.
    pub(super) fn overtake(&mut self, index: &Index, overtaken: Vec<(Id, Depth)>) {
        let files: BTreeSet<_> = overtaken.iter().map(|(id, _)| id.0).collect();
        let viewers = files.into_iter().flat_map(|file| index.viewers(file)).collect();
        self.strike(index, self.reach(index, &viewers, Vec::new(), overtaken));
    }

    /// Has every sample and attempt run again, and drops the findings of tests.
    pub(crate) fn run_again(&mut self, index: &Index) {
        for id in Vec::from_iter(self.checked.keys().copied()) {
            self.restart(index, id);
        }
    }

    fn strike(&mut self, index: &Index, reach: Reach) {
        reach.dependencies.into_iter().for_each(|(read, depth)| self.backlog.touch(read, depth));
        for (id, depth) in reach.declarations {
            match depth {
                Depth::Spacing => self.trials.quote_again(id),
                _ => self.restart(index, id),
            }
            if depth == Depth::Meaning {
                self.forget(id);
                self.backlog.add_unresolved(id);
            } else {
                self.outdate(id, depth);
            }
        }
    }

    /// The spans of its own diagnostics no longer hold, and their fixes may repeat its text.
    pub(super) fn note_move(&mut self, id: Id) {
        self.trials.quote_again(id);
        self.outdate(id, Depth::Spacing);
    }

    fn restart(&mut self, index: &Index, id: Id) {
        self.trials.abandon(id, &mut self.news.diagnosed);
        let declaration = index.get(id.0).and_then(|file| file.declaration(id.1));
        if declaration.is_some_and(|it| it.item.is_trial()) {
            self.trials.queue(id);
        }
    }

    /// Has it checked again if its result goes that deep. What it reads stays known.
    fn outdate(&mut self, id: Id, depth: Depth) {
        let Some(checked) = self.checked.get(&id) else { return };
        if depth >= checked.outdated_by || self.backlog.has(id) {
            self.noisy.remove(&id);
            self.builders.remove(&id);
            self.backlog.add_outdated(id);
            self.news.diagnosed.insert(id.0);
        }
    }

    /// All that depends on what is `touched` in these files, directly or not. A declaration whose
    /// names have yet to be looked up counts if it can see one of them.
    pub(crate) fn dependents(
        &self,
        index: &Index,
        files: &[FileId],
        touched: Vec<Touch>,
    ) -> BTreeSet<Id> {
        let viewers: FxHashSet<_> = files.iter().flat_map(|&file| index.viewers(file)).collect();
        let unresolved = self.backlog.unresolved().iter().filter(|id| viewers.contains(&id.0));
        let reach =
            self.reach(index, &viewers, touched, unresolved.map(|&id| (id, Depth::Meaning)));
        reach.declarations.into_keys().collect()
    }
}
