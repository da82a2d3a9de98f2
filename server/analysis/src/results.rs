//! What is known about each declaration, and what that knowledge depends on.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use strat_engine::Cancel;
use strat_syntax::ast::Item;
use strat_syntax::{Change, Declaration};

use crate::backlog::{Backlog, CheckedBatch};
use crate::check::{Checked, check_all, check_quickly, stray_byte, unused_rule};
use crate::index::{Event, File};
use crate::lints::FunctionKey;
use crate::lower::resolve;
use crate::names::{Dependency, has_cleanup, keys};
use crate::site::Id;
use crate::{Diagnostic, FileId, Index, Key, Kind, Namespace, Outcome, Site};

/// The most declarations that a keystroke waits for.
const MOST_AT_ONCE: usize = 200;
/// A binary file would otherwise have a warning for most of its bytes.
const MOST_STRAY_BYTES: usize = 20;

#[derive(Default)]
pub(crate) struct Results {
    checked: FxHashMap<Id, Box<Checked>>,
    readers: FxHashMap<Dependency, FxHashSet<Id>>,
    stale: FxHashSet<Id>,
    pub backlog: Backlog,
    /// The declarations that have something to report, so that publishing need not visit all.
    noisy: BTreeSet<Id>,
    /// How often each rule is used.
    uses: FxHashMap<(FileId, SmolStr), usize>,
    /// The rules that may have no use. Most have, and leave this set when it is next read.
    maybe_unused: FxHashSet<(FileId, SmolStr)>,
    /// For each function, the declarations that use it as a condition, or would if they were one.
    askers: FxHashMap<FunctionKey, FxHashSet<Id>>,
    /// The clauses that lack braces if their function is a condition.
    builders: BTreeSet<Id>,
    /// The samples and attempts that have yet to run.
    waiting: BTreeSet<Id>,
    /// Work in the background, which stops when its declaration goes stale.
    running: BTreeMap<Id, Cancel>,
    outcomes: BTreeMap<Id, Outcome>,
}

impl Results {
    fn forget(&mut self, id: Id) {
        self.backlog.remove(id);
        self.noisy.remove(&id);
        self.waiting.remove(&id);
        self.outcomes.remove(&id);
        self.running.remove(&id).inspect(Cancel::cancel);
        let Some(checked) = self.checked.remove(&id) else { return };
        self.builders.remove(&id);
        for function in checked.conditions.used.iter().chain(&checked.conditions.passed_on) {
            if self
                .askers
                .get_mut(function)
                .is_some_and(|askers| askers.remove(&id) && askers.is_empty())
            {
                self.askers.remove(function);
            }
        }
        for dependency in checked.dependencies {
            if self
                .readers
                .get_mut(&dependency)
                .is_some_and(|readers| readers.remove(&id) && readers.is_empty())
            {
                self.readers.remove(&dependency);
            }
        }
        for rule in checked.used_rules {
            let count = self.uses.remove(&rule).unwrap_or(1) - 1;
            if count > 0 {
                self.uses.insert(rule, count);
            } else {
                self.maybe_unused.insert(rule);
            }
        }
    }

    fn remember(&mut self, Site { file, declaration, .. }: &Site, checked: Box<Checked>) {
        let id = (*file, declaration.id);
        for dependency in &checked.dependencies {
            self.readers.entry(dependency.clone()).or_default().insert(id);
        }
        for function in checked.conditions.used.iter().chain(&checked.conditions.passed_on) {
            self.askers.entry(function.clone()).or_default().insert(id);
        }
        self.builders.extend(checked.conditions.fault.as_ref().map(|_| id));
        for rule in &checked.used_rules {
            *self.uses.entry(rule.clone()).or_default() += 1;
        }
        match &declaration.item {
            Item::Rule(rule) => drop(self.maybe_unused.insert((id.0, rule.name.text.clone()))),
            Item::Sample(_) | Item::Attempt(_) => drop(self.waiting.insert(id)),
            _ => {}
        }
        if !checked.diagnostics.is_empty() {
            self.noisy.insert(id);
        }
        self.checked.insert(id, checked);
    }

    /// Forgets all that `event` has made stale.
    pub(crate) fn absorb(&mut self, index: &Index, event: Event) {
        match event {
            Event::Changed(file, change) => self.invalidate_change(index, file, &change),
            Event::Linked => self.invalidate(index, vec![Dependency::Imports]),
        }
    }

    fn invalidate_change(&mut self, index: &Index, file: FileId, change: &Change) {
        for removed in &change.removed {
            self.forget((file, removed.id));
            self.stale.remove(&(file, removed.id));
        }
        if index.get(file).is_some_and(File::is_checked) {
            self.stale.extend(change.added.iter().map(|added| (file, added.id)));
        }
        self.invalidate(index, touched_by(change));
    }

    /// All that depends on what `changed` in these files, directly or not. What is in the backlog
    /// counts if it can see one of them.
    pub(crate) fn dependents(
        &self,
        index: &Index,
        files: &[FileId],
        mut changed: Vec<Dependency>,
    ) -> BTreeSet<Id> {
        let sees =
            |&busy: &FileId| index.import_order(busy).iter().any(|seen| files.contains(seen));
        let concerned: Vec<_> = self.backlog.files().filter(sees).collect();
        let mut dependents: BTreeSet<_> =
            self.backlog.ids().filter(|id| concerned.contains(&id.0)).collect();
        let mut seen = FxHashSet::default();
        let names = |id| {
            index
                .site_of(id)
                .map(|site| keys(&site.declaration).map(Dependency::Name).collect::<Vec<_>>())
        };
        changed.extend(dependents.iter().copied().filter_map(names).flatten());
        while let Some(dependency) = changed.pop() {
            let readers = self.readers.get(&dependency).filter(|_| seen.insert(dependency));
            for &id in readers.into_iter().flatten().filter(|&&id| dependents.insert(id)) {
                changed.extend(names(id).into_iter().flatten());
            }
        }
        dependents
    }

    /// What checking a declaration by itself found.
    pub(crate) fn checked(&self, site: &Site) -> Option<&[Diagnostic]> {
        Some(&self.checked.get(&(site.file, site.declaration.id))?.diagnostics)
    }

    /// Marks as stale all that depends on `changed`, directly or not.
    pub(crate) fn invalidate(&mut self, index: &Index, mut changed: Vec<Dependency>) {
        while let Some(dependency) = changed.pop() {
            self.backlog.touch(&dependency);
            for id in self.readers.remove(&dependency).unwrap_or_default() {
                self.forget(id);
                if let Some(declaration) = index.get(id.0).and_then(|file| file.declaration(id.1)) {
                    changed.extend(keys(declaration).map(Dependency::Name));
                    self.stale.insert(id);
                }
            }
        }
    }

    pub(crate) fn refresh(&mut self, index: &Index) -> usize {
        let mut stale = self.backlog.take_back();
        stale.extend(std::mem::take(&mut self.stale));
        let sites: Vec<_> = stale.iter().filter_map(|&id| index.site_of(id)).collect();
        let checked = check_all(index, &sites, &Cancel::default());
        sites.iter().zip(checked).for_each(|(site, checked)| self.remember(site, checked));
        self.sift_unused(index);
        stale.len()
    }

    /// Checks what takes no time to speak of, and leaves the rest to the backlog.
    pub(crate) fn refresh_quickly(&mut self, index: &Index) {
        let stale = std::mem::take(&mut self.stale);
        let mut done = Vec::new();
        for site in stale.iter().filter_map(|&id| index.site_of(id)) {
            match (stale.len() <= MOST_AT_ONCE).then(|| check_quickly(index, &site)).flatten() {
                Some(checked) => done.push((site, checked)),
                None => self.backlog.add((site.file, site.declaration.id)),
            }
        }
        // What depends on an unchecked declaration would not hear of an edit behind that one.
        for (site, checked) in done {
            if self.sees_backlog(index, site.file) {
                self.backlog.add((site.file, site.declaration.id));
            } else {
                self.remember(&site, checked);
            }
        }
        self.sift_unused(index);
    }

    pub(crate) fn receive(&mut self, index: &Index, batch: CheckedBatch) {
        let (results, touched) = self.backlog.receive(batch);
        results.into_iter().for_each(|(site, checked)| self.remember(&site, checked));
        self.invalidate(index, touched);
    }

    fn sift_unused(&mut self, index: &Index) {
        let Self { maybe_unused, uses, .. } = self;
        maybe_unused.retain(|rule| !uses.contains_key(rule) && rule_site(index, rule).is_some());
        maybe_unused.shrink_to_fit();
    }

    /// Whether no declaration in the backlog bears on the diagnostics of `file`.
    pub(crate) fn is_settled(&self, index: &Index, file: FileId) -> bool {
        // An importer may be the only one to use a rule.
        let imports_it =
            |busy| index.get(busy).is_some_and(|busy| busy.imported().any(|each| each == file));
        !self.sees_backlog(index, file) && !self.backlog.files().any(imports_it)
    }

    /// Whether `file` has a declaration in the backlog, or a file does that it imports, directly or not.
    fn sees_backlog(&self, index: &Index, file: FileId) -> bool {
        self.backlog.files().any(|busy| index.import_order(file).contains(&busy))
    }

    pub(crate) fn mentions(&self, index: &Index, key: &Key) -> Vec<Site> {
        let readers = self.readers.get(&Dependency::Name(key.clone())).into_iter().flatten();
        let declarers = index
            .files()
            .flat_map(|file| index.entries(file, key))
            .map(|entry| (entry.site.file, entry.site.declaration.id));
        let is_reader = |site: Site| {
            // A name is written out, but for a sign between backticks or another spelling outside ASCII.
            let text = &site.declaration.text;
            (text.contains(&*key.1) || text.contains('`') || !text.is_ascii())
                && resolve(index, &site)
                    .0
                    .report
                    .dependencies
                    .contains(&Dependency::Name(key.clone()))
        };
        readers
            .copied()
            .chain(declarers)
            .chain(self.backlog.ids().filter(|&id| index.site_of(id).is_some_and(is_reader)))
            .collect::<BTreeSet<_>>()
            .into_iter()
            .filter_map(|id| index.site_of(id))
            .collect()
    }

    pub(crate) fn diagnostics(&self, index: &Index, file: FileId) -> Vec<Diagnostic> {
        let strays = index.stray_bytes(file).iter().take(MOST_STRAY_BYTES);
        let mut all: Vec<_> = strays.copied().map(stray_byte).collect();
        for id in self.noisy.iter().filter(|id| id.0 == file) {
            all.extend(
                self.checked[id]
                    .diagnostics
                    .iter()
                    .filter_map(|each| placed(index, *id, each.clone())),
            );
        }
        for &id in self.builders.iter().filter(|&&id| id.0 == file && self.is_condition(index, id))
        {
            all.extend(
                self.checked[&id]
                    .conditions
                    .fault
                    .clone()
                    .and_then(|fault| placed(index, id, *fault)),
            );
        }
        for (site, diagnostic) in self.outcomes.values().flat_map(|outcome| &outcome.diagnostics) {
            if site.file == file {
                all.extend(placed(index, (file, site.declaration.id), diagnostic.clone()));
            }
        }
        let unused = self
            .maybe_unused
            .iter()
            .filter(|rule| rule.0 == file && index.file(file).strategies > 0);
        for site in unused.filter_map(|rule| rule_site(index, rule)) {
            all.extend(placed(index, (file, site.declaration.id), unused_rule(site)));
        }
        all.sort_by(|left, right| {
            (left.span, left.code, &left.message).cmp(&(right.span, right.code, &right.message))
        });
        // Several exercises can find the same fault in one rule.
        all.dedup_by_key(|diagnostic| (diagnostic.span, diagnostic.code));
        all
    }

    /// Whether the function that has this clause serves as a condition, directly or not.
    fn is_condition(&self, index: &Index, clause: Id) -> bool {
        let function = |id: Id| Some((id.0, keys(&index.site_of(id)?.declaration).next()?.1));
        let (mut pending, mut seen) = (Vec::from_iter(function(clause)), FxHashSet::default());
        while let Some(next) = pending.pop() {
            for &asker in self.askers.get(&next).into_iter().flatten() {
                if self.checked[&asker].conditions.used.contains(&next) {
                    return true;
                }
                pending.extend(function(asker).filter(|outer| seen.insert(outer.clone())));
            }
        }
        false
    }

    /// A sample or an attempt without errors, that has yet to run.
    pub(crate) fn next_waiting(&mut self, index: &Index) -> Option<Site> {
        let is_sound = |id: &Id| !self.checked[id].diagnostics.iter().any(Diagnostic::is_error);
        std::iter::from_fn(|| self.waiting.pop_first())
            .filter(is_sound)
            .find_map(|id| index.site_of(id))
    }

    /// Registers work about a declaration. An edit that bears on it cancels the result.
    pub(crate) fn begin_work(&mut self, subject: &Site) -> Cancel {
        let cancel = Cancel::default();
        self.running
            .insert((subject.file, subject.declaration.id), cancel.clone())
            .inspect(Cancel::cancel);
        cancel
    }

    pub(crate) fn record(&mut self, outcome: Outcome) {
        let id = (outcome.subject.file, outcome.subject.declaration.id);
        if !outcome.cancel.is_cancelled() {
            self.running.remove(&id);
            self.outcomes.insert(id, outcome);
        }
    }

    pub(crate) fn outcome(&self, subject: &Site) -> Option<&Outcome> {
        self.outcomes.get(&(subject.file, subject.declaration.id))
    }
}

/// What a change may have made different.
pub(crate) fn touched_by(change: &Change) -> Vec<Dependency> {
    let signatures = |declarations: &[Arc<Declaration>]| -> Vec<_> {
        let names = declarations.iter().flat_map(|declaration| crate::declared(&declaration.item));
        names.map(|(name, kind, parameters)| (name.text.clone(), kind, parameters)).collect()
    };
    let (before, after) = (signatures(&change.removed), signatures(&change.added));
    let mut changed = Vec::new();
    changed.extend((before != after).then_some(Dependency::AllNames));
    let cleanups = |all: &[Arc<Declaration>]| all.iter().filter(|each| has_cleanup(each)).count();
    changed.extend(
        (cleanups(&change.removed) != cleanups(&change.added)).then_some(Dependency::Cleanups),
    );
    for (name, kind, _) in before.into_iter().chain(after) {
        changed
            .extend(matches!(kind, Kind::Symbol | Kind::Notation).then_some(Dependency::Symbols));
        changed.push(Dependency::Name((kind.namespace(), name)));
    }
    changed
}

fn rule_site<'i>(index: &'i Index, (file, name): &(FileId, SmolStr)) -> Option<&'i Site> {
    let entry = index.get(*file)?.names.get(&(Namespace::Strategy, name.clone()))?.first()?;
    matches!(entry.kind, Kind::Rule(_)).then_some(&entry.site)
}

/// Makes a diagnostic's spans count from the start of their files.
fn placed(index: &Index, id: Id, mut diagnostic: Diagnostic) -> Option<Diagnostic> {
    let offset_of = |(file, declaration): Id| {
        let file = index.get(file)?;
        Some(file.document.offset(*file.indices.get(&declaration)?))
    };
    let offset = offset_of(id)?;
    diagnostic.span = diagnostic.span.shifted(offset);
    diagnostic.related.retain_mut(|related| {
        let offset = related.within.take().and_then(|within| offset_of((related.file, within)));
        offset.map(|offset| related.span = related.span.shifted(offset)).is_some()
    });
    diagnostic.fixes.iter_mut().for_each(|fix| fix.edit.shift(offset));
    Some(diagnostic)
}
