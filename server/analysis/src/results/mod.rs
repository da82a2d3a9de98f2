//! What is known about each declaration, and what that knowledge depends on.

mod report;
mod spread;
mod trials;

use std::collections::BTreeSet;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use strat_engine::Cancel;
use strat_syntax::ast::Item;

use crate::backlog::{Backlog, Batch, CheckedBatch};
use crate::check::{Checked, check_all, check_up_to};
use crate::flow::Size;
use crate::lints::FunctionKey;
use crate::lower::resolve;
use crate::names::Dependency;
use crate::site::{Id, within};
use crate::{Diagnostic, FileId, Index, Key, Outcome, Site};
use trials::Trials;

/// The most declarations of the edited file that a keystroke waits for.
const MOST_CHECKED: usize = 200;
/// The most of the other files whose names it looks up, which is much quicker than an analysis.
const MOST_RESOLVED: usize = 1000;

/// The files about which there may be something new to say.
#[derive(Default)]
pub struct News {
    /// Their text has changed, or that of a file that they see.
    pub edited: FxHashSet<FileId>,
    /// An edit elsewhere has changed what a name in them is.
    pub reread: FxHashSet<FileId>,
    /// Their diagnostics may be others, or elsewhere. Some may be in use no more.
    pub diagnosed: FxHashSet<FileId>,
    /// Whether an import leads to another file.
    pub has_other_imports: bool,
}

#[derive(Default)]
pub(crate) struct Results {
    checked: FxHashMap<Id, Box<Checked>>,
    readers: FxHashMap<Dependency, FxHashSet<Id>>,
    backlog: Backlog,
    trials: Trials,
    /// The file that was last edited. Its work goes first.
    front: Option<FileId>,
    news: News,
    /// The declarations that have something to report, so that publishing need not visit all.
    noisy: BTreeSet<Id>,
    /// How often each rule is used.
    uses: FxHashMap<(FileId, SmolStr), usize>,
    /// The rules that nothing is known to use.
    unused: BTreeSet<(FileId, SmolStr)>,
    /// For each function, the declarations that use it as a condition, or would if they were one.
    askers: FxHashMap<FunctionKey, FxHashSet<Id>>,
    /// The clauses that lack braces if their function is a condition.
    builders: BTreeSet<Id>,
    /// The declarations that hide an imported one.
    shadows: BTreeSet<Id>,
}

/// Takes `id` from the set under `key`, and the set too once it is empty.
fn withdraw<K: Hash + Eq>(sets: &mut FxHashMap<K, FxHashSet<Id>>, key: &K, id: Id) {
    if sets.get_mut(key).is_some_and(|set| set.remove(&id) && set.is_empty()) {
        sets.remove(key);
    }
}

impl Results {
    /// Drops what checking a declaration has found, with all that it read.
    fn forget(&mut self, id: Id) {
        self.news.diagnosed.insert(id.0);
        let Some(checked) = self.checked.remove(&id) else { return };
        self.noisy.remove(&id);
        self.builders.remove(&id);
        self.shadows.remove(&id);
        for function in checked.conditions.used.iter().chain(&checked.conditions.passed_on) {
            self.news.diagnosed.insert(function.0);
            withdraw(&mut self.askers, function, id);
        }
        checked.dependencies.iter().for_each(|read| withdraw(&mut self.readers, read, id));
        for rule in checked.used_rules {
            let count = self.uses.remove(&rule).unwrap_or(1) - 1;
            if count > 0 {
                self.uses.insert(rule, count);
            } else {
                self.news.diagnosed.insert(rule.0);
                self.unused.insert(rule);
            }
        }
    }

    fn remember(&mut self, site: &Site, checked: Box<Checked>) {
        let id = site.id();
        self.forget(id);
        for dependency in &checked.dependencies {
            self.readers.entry(dependency.clone()).or_default().insert(id);
        }
        for function in checked.conditions.used.iter().chain(&checked.conditions.passed_on) {
            self.askers.entry(function.clone()).or_default().insert(id);
        }
        self.builders.extend(checked.conditions.fault.as_ref().map(|_| id));
        self.shadows.extend(checked.is_shadow.then_some(id));
        for rule in &checked.used_rules {
            self.unused.remove(rule);
            *self.uses.entry(rule.clone()).or_default() += 1;
        }
        match &site.declaration.item {
            Item::Rule(rule) => {
                let rule = (site.file, rule.name.text.clone());
                self.unused.extend(Some(rule).filter(|rule| !self.uses.contains_key(rule)));
            }
            item if item.is_trial() => self.trials.queue(id),
            _ => {}
        }
        self.noisy.extend((!checked.diagnostics.is_empty()).then_some(id));
        self.backlog.remove(id);
        if checked.is_partial {
            self.backlog.add_outdated(id);
        }
        self.checked.insert(id, checked);
    }

    /// What checking a declaration by itself found, if that still holds.
    pub(crate) fn checked(&self, id: Id) -> Option<&[Diagnostic]> {
        Some(&self.checked.get(&id).filter(|_| !self.backlog.has(id))?.diagnostics)
    }

    pub(crate) fn put_first(&mut self, file: FileId) {
        self.front = Some(file);
    }

    pub(crate) fn take_news(&mut self, index: &Index) -> News {
        let mut news = std::mem::take(&mut self.news);
        // A file has a say in the diagnostics of those that it imports, as by using their rules.
        news.diagnosed.extend(index.seen_from(news.diagnosed.iter().copied()));
        news
    }

    pub(crate) fn refresh(&mut self, index: &Index) -> usize {
        let sites = index.sites_of(self.backlog.take_all());
        let checked = check_all(index, &sites, &Cancel::default());
        sites.iter().zip(checked).for_each(|(site, checked)| self.remember(site, checked));
        sites.len()
    }

    /// Checks what takes no time to speak of, and leaves the rest for batches.
    pub(crate) fn refresh_quickly(&mut self, index: &Index) {
        let (own, mut others): (Vec<_>, Vec<_>) =
            self.backlog.take_recent().into_iter().partition(|id| Some(id.0) == self.front);
        others.retain(|&id| self.backlog.is_unresolved(id));
        if others.len() <= MOST_RESOLVED {
            self.check_each(index, others, Size::Nothing);
        }
        if let Some(front) = self.front.filter(|_| own.len() <= MOST_CHECKED) {
            let is_unresolved = |id: &Id| self.backlog.is_unresolved(*id);
            self.check_each(
                index,
                own.iter().copied().filter(is_unresolved).collect(),
                Size::Nothing,
            );
            if !self.backlog.hides_from(index, front) {
                let outdated = own.into_iter().filter(|&id| self.backlog.has(id)).collect();
                self.check_each(index, outdated, Size::Small);
            }
        }
        if let Some(front) = self.front {
            self.backlog.make_way_for(front);
            self.trials.make_way_for(front);
        }
    }

    fn check_each(&mut self, index: &Index, ids: Vec<Id>, size: Size) {
        for site in index.sites_of(ids) {
            self.remember(&site, check_up_to(index, &site, size));
        }
    }

    pub(crate) fn next_batch(&mut self, index: &Index) -> Option<Batch> {
        self.backlog.send_out(index, self.front)
    }

    pub(crate) fn receive(&mut self, index: &Index, batch: CheckedBatch) {
        let (results, touched) = self.backlog.receive(batch);
        let mut overtaken = Vec::new();
        for (site, checked) in results {
            // Without a result it could not hear of the edits while it was out.
            if self.backlog.is_unresolved(site.id()) {
                let depths = checked.dependencies.iter().filter_map(|read| touched.get(read));
                overtaken.extend(depths.max().map(|&depth| (site.id(), depth)));
            }
            self.remember(&site, checked);
            if index.site_of(site.id()).is_some_and(|now| now.declaration != site.declaration) {
                self.note_move(site.id());
            }
        }
        self.overtake(index, overtaken);
    }

    /// The declarations that mention a name or declare it.
    pub(crate) fn mentions(&self, index: &Index, key: &Key) -> Vec<Site> {
        let name = Dependency::Name(key.clone());
        let readers = self.readers.get(&name).into_iter().flatten().copied();
        let declarers = index.files().flat_map(|file| index.entries(file, key));
        let is_reader = |site: Site| {
            // A name is written out, but for a sign between backticks or another spelling outside ASCII.
            let text = &site.declaration.text;
            (text.contains(&*key.1) || text.contains('`') || !text.is_ascii())
                && resolve(index, &site).0.report.dependencies.contains(&name)
        };
        let unresolved = self.backlog.unresolved().iter().copied();
        let all = readers
            .chain(declarers.map(|entry| entry.site.id()))
            .chain(unresolved.filter(|&id| index.site_of(id).is_some_and(is_reader)));
        index.sites_of(BTreeSet::from_iter(all))
    }

    /// Whether a declaration of `file`, other than `except`, may have looked a name up.
    pub(crate) fn is_read(&self, key: Key, file: FileId, except: Option<Id>) -> bool {
        let readers = self.readers.get(&Dependency::Name(key)).into_iter().flatten();
        let unresolved = self.backlog.unresolved().range(within(file));
        unresolved.chain(readers).any(|&id| id.0 == file && Some(id) != except)
    }

    /// A sample or an attempt without errors, that has yet to run.
    pub(crate) fn next_waiting(&mut self, index: &Index) -> Option<Site> {
        loop {
            let is_ready = |file| !self.backlog.hides_from(index, file);
            let id = self.trials.next(self.front, is_ready)?;
            let is_sound =
                self.checked(id).is_some_and(|all| !all.iter().any(Diagnostic::is_error));
            if let Some(site) = index.site_of(id).filter(|_| is_sound) {
                return Some(site);
            }
        }
    }

    pub(crate) fn has_trials_waiting(&self, file: FileId) -> bool {
        self.trials.are_waiting_in(file)
    }

    /// Registers work about a declaration. An edit that bears on it cancels the result.
    pub(crate) fn begin_work(&mut self, subject: &Site) -> Cancel {
        self.trials.begin(subject)
    }

    pub(crate) fn record(&mut self, outcome: Outcome) {
        self.trials.record(outcome, &mut self.news.diagnosed);
    }

    pub(crate) fn outcome(&self, subject: &Site) -> Option<&Outcome> {
        self.trials.outcome(subject.id())
    }
}
