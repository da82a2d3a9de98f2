//! What is known about each declaration, and what that knowledge depends on.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use strat_engine::Cancel;
use strat_syntax::ast::Item;
use strat_syntax::{Change, Declaration, DeclarationId, Span};

use super::file::keys;
use super::{FileId, Workspace};
use crate::check::{Checked, check, unused_rule};
use crate::{Diagnostic, Edit, Key, Kind, Namespace, Outcome, Site, Trial};

type Id = (FileId, DeclarationId);

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Dependency {
    /// Whatever is declared under this key, in any file.
    Name(Key),
    /// Which names there are, as for "did you mean".
    AllNames,
    /// Which symbols there are, as for reading a term.
    Symbols,
    Imports,
}

#[derive(Default)]
pub(super) struct Results {
    checked: FxHashMap<Id, Checked>,
    readers: FxHashMap<Dependency, FxHashSet<Id>>,
    stale: FxHashSet<Id>,
    /// The declarations that have something to report, so that publishing need not visit all.
    noisy: BTreeSet<Id>,
    /// How often each rule is used.
    uses: FxHashMap<(FileId, SmolStr), usize>,
    /// The rules that may have no use. Most have, and leave this set when it is next read.
    maybe_unused: FxHashSet<(FileId, SmolStr)>,
    /// The samples and attempts that have yet to run.
    waiting: BTreeSet<Id>,
    /// Work in the background, which stops when its declaration goes stale.
    running: BTreeMap<Id, Cancel>,
    outcomes: BTreeMap<Id, Outcome>,
}

impl Results {
    fn forget(&mut self, id: Id) {
        self.noisy.remove(&id);
        self.waiting.remove(&id);
        self.outcomes.remove(&id);
        self.running.remove(&id).inspect(Cancel::cancel);
        let Some(checked) = self.checked.remove(&id) else { return };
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

    fn remember(&mut self, id: Id, declaration: &Declaration, checked: Checked) {
        for dependency in &checked.dependencies {
            self.readers.entry(dependency.clone()).or_default().insert(id);
        }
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
}

impl Workspace {
    pub(super) fn invalidate_change(&mut self, file: FileId, change: &Change) {
        for removed in &change.removed {
            self.results.forget((file, removed.id));
            self.results.stale.remove(&(file, removed.id));
        }
        if self.file(file).is_checked() {
            self.results.stale.extend(change.added.iter().map(|added| (file, added.id)));
        }
        let signatures = |declarations: &[std::sync::Arc<Declaration>]| -> Vec<_> {
            let names =
                declarations.iter().flat_map(|declaration| crate::declared(&declaration.item));
            names.map(|(name, kind, parameters)| (name.text.clone(), kind, parameters)).collect()
        };
        let (before, after) = (signatures(&change.removed), signatures(&change.added));
        let mut changed = Vec::new();
        changed.extend((before != after).then_some(Dependency::AllNames));
        for (name, kind, _) in before.into_iter().chain(after) {
            changed.extend((kind == Kind::Symbol).then_some(Dependency::Symbols));
            changed.push(Dependency::Name((kind.namespace(), name)));
        }
        self.invalidate(changed);
    }

    pub(super) fn invalidate_file(&mut self, file: FileId) {
        let added = self.document(file).declarations().to_vec();
        self.invalidate_change(file, &Change { index: 0, removed: added.clone(), added });
    }

    /// Marks as stale all that depends on `changed`, directly or not.
    pub(super) fn invalidate(&mut self, mut changed: Vec<Dependency>) {
        while let Some(dependency) = changed.pop() {
            for id in self.results.readers.remove(&dependency).unwrap_or_default() {
                self.results.forget(id);
                if let Some(declaration) =
                    self.files.get(&id.0).and_then(|file| file.declaration(id.1))
                {
                    changed.extend(keys(declaration).map(Dependency::Name));
                    self.results.stale.insert(id);
                }
            }
        }
    }

    /// Checks the declarations that have gone stale, and gives their number.
    pub fn refresh(&mut self) -> usize {
        let stale = std::mem::take(&mut self.results.stale);
        for &id in &stale {
            if let Some(site) = self.site_of(id) {
                let checked = check(self, &site);
                self.results.remember(id, &site.declaration, checked);
            }
        }
        let mut rules = std::mem::take(&mut self.results.maybe_unused);
        rules
            .retain(|rule| !self.results.uses.contains_key(rule) && self.rule_site(rule).is_some());
        rules.shrink_to_fit();
        self.results.maybe_unused = rules;
        stale.len()
    }

    fn site_of(&self, (file, id): Id) -> Option<Site> {
        let declaration = self.files.get(&file)?.declaration(id)?.clone();
        Some(Site { file, declaration, span: Span::default() })
    }

    fn rule_site(&self, (file, name): &(FileId, SmolStr)) -> Option<&Site> {
        let entry =
            self.files.get(file)?.names.get(&(Namespace::Strategy, name.clone()))?.first()?;
        matches!(entry.kind, Kind::Rule(_)).then_some(&entry.site)
    }

    /// The declarations that mention a name, or declare it, as of the last refresh.
    pub fn mentions(&self, key: &Key) -> Vec<Site> {
        let readers =
            self.results.readers.get(&Dependency::Name(key.clone())).into_iter().flatten();
        let declarers = self
            .files()
            .flat_map(|file| self.entries(file, key))
            .map(|entry| (entry.site.file, entry.site.declaration.id));
        readers
            .copied()
            .chain(declarers)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .filter_map(|id| self.site_of(id))
            .collect()
    }

    /// All that is known to be wrong with a file as of the last refresh, from the top down.
    pub fn diagnostics(&self, file: FileId) -> Vec<Diagnostic> {
        let results = &self.results;
        let mut all = Vec::new();
        for id in results.noisy.iter().filter(|id| id.0 == file) {
            all.extend(
                results.checked[id]
                    .diagnostics
                    .iter()
                    .filter_map(|each| self.placed(*id, each.clone())),
            );
        }
        for (site, diagnostic) in results.outcomes.values().flat_map(|outcome| &outcome.diagnostics)
        {
            if site.file == file {
                all.extend(self.placed((file, site.declaration.id), diagnostic.clone()));
            }
        }
        let unused = results
            .maybe_unused
            .iter()
            .filter(|rule| rule.0 == file && self.file(file).strategies > 0);
        for site in unused.filter_map(|rule| self.rule_site(rule)) {
            all.extend(self.placed((file, site.declaration.id), unused_rule(site)));
        }
        all.sort_by(|left, right| {
            (left.span, left.code, &left.message).cmp(&(right.span, right.code, &right.message))
        });
        // Several exercises can find the same fault in one rule.
        all.dedup_by_key(|diagnostic| (diagnostic.span, diagnostic.code));
        all
    }

    /// Makes a diagnostic's spans count from the start of their files.
    fn placed(&self, id: Id, mut diagnostic: Diagnostic) -> Option<Diagnostic> {
        let offset_of = |(file, declaration): Id| {
            let file = self.files.get(&file)?;
            Some(file.document.offset(*file.indices.get(&declaration)?))
        };
        let offset = offset_of(id)?;
        diagnostic.span = diagnostic.span.shifted(offset);
        diagnostic.related.retain_mut(|related| {
            let offset = related.within.take().and_then(|within| offset_of((related.file, within)));
            offset.map(|offset| related.span = related.span.shifted(offset)).is_some()
        });
        for fix in &mut diagnostic.fixes {
            if let Edit::Replace(span, _) = &mut fix.edit {
                *span = span.shifted(offset);
            }
        }
        Some(diagnostic)
    }

    /// A sample or attempt that has yet to run. It needs no workspace to do so.
    pub fn next_trial(&mut self) -> Option<Trial> {
        loop {
            let id = self.results.waiting.pop_first()?;
            if let Some(site) = self
                .site_of(id)
                .filter(|_| !self.results.checked[&id].diagnostics.iter().any(Diagnostic::is_error))
                && let Some(trial) = Trial::new(self, site.clone())
            {
                return Some(Trial { cancel: self.begin_work(&site), ..trial });
            }
        }
    }

    /// Registers work about a declaration. An edit that bears on it cancels the result.
    pub fn begin_work(&mut self, subject: &Site) -> Cancel {
        let cancel = Cancel::default();
        self.results
            .running
            .insert((subject.file, subject.declaration.id), cancel.clone())
            .inspect(Cancel::cancel);
        cancel
    }

    /// Keeps an outcome until an edit bears on it. One that has been overtaken is dropped.
    pub fn record(&mut self, outcome: Outcome) {
        let id = (outcome.subject.file, outcome.subject.declaration.id);
        if !outcome.cancel.is_cancelled() {
            self.results.running.remove(&id);
            self.results.outcomes.insert(id, outcome);
        }
    }

    pub fn outcome(&self, subject: &Site) -> Option<&Outcome> {
        self.results.outcomes.get(&(subject.file, subject.declaration.id))
    }

    /// Has every sample and attempt run again, as when the budget has changed.
    pub fn rerun_trials(&mut self) {
        self.invalidate(vec![Dependency::Symbols]);
    }
}
