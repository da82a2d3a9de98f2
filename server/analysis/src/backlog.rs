//! The declarations that have yet to be checked. Those that a keystroke cannot wait for go out in
//! batches, which run on a copy of the index while edits go on.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use strat_engine::Cancel;

use crate::check::{Checked, check_all};
use crate::index::Depth;
use crate::names::Dependency;
use crate::site::{Id, files_of, within};
use crate::{FileId, Index, Site};

type Touched = FxHashMap<Dependency, Depth>;

#[derive(Default)]
pub(crate) struct Backlog {
    /// What these read is not known, so a change cannot be followed through them.
    unresolved: BTreeSet<Id>,
    /// What these read is known, but not what is wrong with them.
    outdated: BTreeSet<Id>,
    /// Those of either kind that have come since the last keystroke.
    recent: FxHashSet<Id>,
    out: Option<Out>,
}

/// The batch that is out.
struct Out {
    /// Those whose results are still wanted.
    ids: BTreeSet<Id>,
    /// The file that was waiting for it.
    front: Option<FileId>,
    /// What has changed since it left.
    touched: Touched,
    cancel: Cancel,
}

/// Declarations to check. It needs no workspace to do so.
pub struct Batch {
    index: Index,
    sites: Vec<Site>,
    cancel: Cancel,
}

/// What a [`Batch`] found. The default is that of one that failed.
#[derive(Default)]
pub struct CheckedBatch(Vec<(Site, Box<Checked>)>);

impl Batch {
    pub fn run(self) -> CheckedBatch {
        let checked = check_all(&self.index, &self.sites, &self.cancel);
        CheckedBatch(self.sites.into_iter().zip(checked).collect())
    }
}

impl Backlog {
    pub(crate) fn add_unresolved(&mut self, id: Id) {
        self.remove(id);
        self.unresolved.insert(id);
        self.recent.insert(id);
    }

    pub(crate) fn add_outdated(&mut self, id: Id) {
        self.remove(id);
        self.outdated.insert(id);
        self.recent.insert(id);
    }

    pub(crate) fn remove(&mut self, id: Id) {
        if self.unresolved.remove(&id) || self.outdated.remove(&id) {
            self.recent.remove(&id);
            if let Some(out) = &mut self.out
                && out.ids.remove(&id)
                && out.ids.is_empty()
            {
                out.cancel.cancel();
            }
        }
    }

    pub(crate) fn has(&self, id: Id) -> bool {
        self.is_unresolved(id) || self.outdated.contains(&id)
    }

    pub(crate) fn is_unresolved(&self, id: Id) -> bool {
        self.unresolved.contains(&id)
    }

    pub(crate) fn unresolved(&self) -> &BTreeSet<Id> {
        &self.unresolved
    }

    fn of(&self, file: FileId) -> impl Iterator<Item = Id> {
        self.unresolved.range(within(file)).chain(self.outdated.range(within(file))).copied()
    }

    pub(crate) fn has_some_of(&self, file: FileId) -> bool {
        self.of(file).next().is_some()
    }

    /// Whether `file` sees an unresolved declaration. A result that looks through that one would not
    /// hear of an edit behind it, unless both are of one batch.
    pub(crate) fn hides_from(&self, index: &Index, file: FileId) -> bool {
        let has_some = |seen| self.unresolved.range(within(seen)).next().is_some();
        !self.unresolved.is_empty() && index.seen_from([file]).into_iter().any(has_some)
    }

    pub(crate) fn is_out(&self) -> bool {
        self.out.is_some()
    }

    pub(crate) fn touch(&mut self, dependency: Dependency, depth: Depth) {
        if let Some(Out { touched, .. }) = &mut self.out {
            touched.entry(dependency).and_modify(|old| *old = depth.max(*old)).or_insert(depth);
        }
    }

    pub(crate) fn take_recent(&mut self) -> Vec<Id> {
        std::mem::take(&mut self.recent).into_iter().collect()
    }

    /// Gives up all, for a caller who cannot wait.
    pub(crate) fn take_all(&mut self) -> Vec<Id> {
        if let Some(out) = &mut self.out {
            out.ids.clear();
            out.cancel.cancel();
        }
        self.recent.clear();
        let mut all = std::mem::take(&mut self.unresolved);
        all.append(&mut self.outdated);
        all.into_iter().collect()
    }

    /// Calls back a batch of other files if `front` has to wait for it.
    pub(crate) fn make_way_for(&mut self, front: FileId) {
        let others = self.out.as_ref().filter(|out| out.front != Some(front));
        if let Some(out) = others.filter(|out| self.of(front).any(|id| !out.ids.contains(&id))) {
            out.cancel.cancel();
        }
    }

    /// What `front` waits for, or else all.
    pub(crate) fn send_out(&mut self, index: &Index, front: Option<FileId>) -> Option<Batch> {
        if self.is_out() {
            return None;
        }
        let front = front.filter(|&front| self.has_some_of(front) || self.hides_from(index, front));
        let files = match front {
            Some(front) => index.seen_from([front]),
            None => files_of(&self.unresolved).chain(files_of(&self.outdated)).collect(),
        };
        let ids: BTreeSet<_> = files.into_iter().flat_map(|file| self.of(file)).collect();
        if ids.is_empty() {
            return None;
        }
        let (sites, cancel) = (index.sites_of(ids.iter().copied()), Cancel::default());
        self.recent.retain(|id| !ids.contains(id));
        self.out = Some(Out { ids, front, touched: Touched::default(), cancel: cancel.clone() });
        Some(Batch { index: index.fork(), sites, cancel })
    }

    /// The results that are still wanted, and what may have made some of them stale.
    pub(crate) fn receive(
        &mut self,
        CheckedBatch(mut results): CheckedBatch,
    ) -> (Vec<(Site, Box<Checked>)>, Touched) {
        let Some(Out { ids, touched, cancel, .. }) = self.out.take() else {
            return Default::default();
        };
        if results.is_empty() && !cancel.is_cancelled() {
            // It would only fail again.
            ids.iter().for_each(|&id| self.remove(id));
        }
        results.retain(|(site, _)| ids.contains(&site.id()));
        (results, touched)
    }
}
