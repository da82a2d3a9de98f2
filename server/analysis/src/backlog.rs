//! The checks that take too long for a keystroke to wait for. They run on a copy of the index,
//! while edits go on.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use strat_engine::Cancel;
use strat_syntax::DeclarationId;

use crate::check::{Checked, check_all};
use crate::names::Dependency;
use crate::site::Id;
use crate::{FileId, Index, Site};

#[derive(Default)]
pub(crate) struct Backlog {
    waiting: BTreeSet<Id>,
    /// Those of the batch that is out, as far as they still stand.
    out: BTreeSet<Id>,
    /// What has changed since that batch left.
    touched: FxHashSet<Dependency>,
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
    pub(crate) fn add(&mut self, id: Id) {
        self.waiting.insert(id);
    }

    pub(crate) fn remove(&mut self, id: Id) {
        self.waiting.remove(&id);
        self.out.remove(&id);
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = Id> {
        self.waiting.iter().chain(&self.out).copied()
    }

    /// The files that have some.
    pub(crate) fn files(&self) -> impl Iterator<Item = FileId> {
        [&self.waiting, &self.out].into_iter().flat_map(|ids| {
            let next = |&(file, _): &Id| ids.range((file, DeclarationId::MAX)..).next().copied();
            std::iter::successors(ids.first().copied(), next).map(|(file, _)| file)
        })
    }

    pub(crate) fn touch(&mut self, dependency: &Dependency) {
        if !self.out.is_empty() {
            self.touched.insert(dependency.clone());
        }
    }

    /// Gives up all, for a caller who cannot wait.
    pub(crate) fn take_back(&mut self) -> Vec<Id> {
        self.cancel.cancel();
        std::mem::take(self).ids().collect()
    }

    pub(crate) fn send_out(&mut self, index: &Index) -> Option<Batch> {
        if self.waiting.is_empty() || !self.out.is_empty() {
            return None;
        }
        *self = Self { out: std::mem::take(&mut self.waiting), ..Self::default() };
        let sites = self.out.iter().filter_map(|&id| index.site_of(id)).collect();
        Some(Batch { index: index.fork(), sites, cancel: self.cancel.clone() })
    }

    /// The results that are still wanted, and what may have made some of them stale.
    pub(crate) fn receive(
        &mut self,
        CheckedBatch(mut results): CheckedBatch,
    ) -> (Vec<(Site, Box<Checked>)>, Vec<Dependency>) {
        let out = std::mem::take(&mut self.out);
        results.retain(|(site, _)| out.contains(&(site.file, site.declaration.id)));
        (results, self.touched.drain().collect())
    }
}
