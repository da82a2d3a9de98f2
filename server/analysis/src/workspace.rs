//! The files together with what is known about them, kept up to date through edits.

use std::collections::BTreeSet;
use std::ops::Deref;
use std::sync::Arc;

use strat_engine::{Budget, Cancel, Workers, gathered};
use strat_syntax::Span;
use strat_syntax::ast::Item;

use crate::backlog::{Batch, CheckedBatch};
use crate::check::check_all;
use crate::index::Depth;
use crate::preview::{Affected, Preview};
use crate::results::{News, Results};
use crate::{
    Audit, CompileError, Compiled, Diagnostic, FileId, FileSystem, Index, Key, Namespace, Outcome,
    Site, Source, Trial, compile, flow, request_text,
};

/// It reads as its [`Index`]. All changes go through here, so that no result outlives its text.
pub struct Workspace {
    index: Index,
    results: Results,
}

impl Deref for Workspace {
    type Target = Index;

    fn deref(&self) -> &Index {
        &self.index
    }
}

impl Workspace {
    pub fn new(system: impl FileSystem + 'static) -> Self {
        let index = Index::new(Arc::new(system));
        let mut workspace = Self { index, results: Results::default() };
        workspace.change(|_| ());
        workspace
    }

    /// Has many declarations parsed, checked and run side by side.
    pub fn with_workers(mut self, workers: impl Workers + Send + 'static) -> Self {
        self.index.workers = Arc::new(workers);
        self
    }

    fn change<T>(&mut self, change: impl FnOnce(&mut Index) -> T) -> T {
        let result = change(&mut self.index);
        for event in self.index.take_events() {
            self.results.absorb(&self.index, event);
        }
        result
    }

    /// Reads a file and what it imports. The error says why it cannot be read.
    pub fn load(&mut self, source: &Source) -> Result<FileId, String> {
        self.change(|index| index.load(source))
    }

    /// Like `load` for each, but it passes over a file that cannot be read.
    pub fn load_all(&mut self, sources: &[Source]) {
        self.change(|index| index.load_all(sources));
    }

    /// Takes the text of a file from an editor, until [`close`](Self::close).
    pub fn open(&mut self, source: Source, text: &str) -> FileId {
        let file = self.change(|index| index.open(source, text));
        self.results.put_first(file);
        file
    }

    pub fn close(&mut self, file: FileId) {
        self.change(|index| index.close(file));
    }

    /// Puts `text` in place of `span`, which is clamped to the file.
    pub fn edit(&mut self, file: FileId, span: Span, text: &str) {
        self.change(|index| index.edit(file, span, text));
        self.results.put_first(file);
    }

    /// Reads again the files that no editor holds, and looks again for those that were missing.
    pub fn sync_with_disk(&mut self) {
        self.change(Index::sync_with_disk);
    }

    /// Checks the declarations that have gone stale, and gives their number.
    pub fn refresh(&mut self) -> usize {
        self.results.refresh(&self.index)
    }

    /// Checks the file that was last edited, as far as that is quick. The rest is left for batches.
    pub fn refresh_quickly(&mut self) {
        self.results.refresh_quickly(&self.index);
    }

    /// What was left. Its result must come back before the next is asked for.
    pub fn next_batch(&mut self) -> Option<Batch> {
        self.results.next_batch(&self.index)
    }

    /// Keeps what no edit has overtaken. The rest is stale again.
    pub fn receive(&mut self, batch: CheckedBatch) {
        self.results.receive(&self.index, batch);
    }

    /// Whether the diagnostics of a file wait for no batch.
    pub fn is_settled(&self, file: FileId) -> bool {
        self.results.is_settled(&self.index, file)
    }

    /// What has happened since the last call.
    pub fn take_news(&mut self) -> News {
        self.results.take_news(&self.index)
    }

    /// Checks all that is stale, and runs the samples and attempts.
    pub fn settle(&mut self, budget: Budget) {
        self.refresh();
        let Self { index, results } = self;
        let sites: Vec<_> = std::iter::from_fn(|| results.next_waiting(index)).collect();
        let run = |_, site: &Site| Some(Trial::new(index, site.clone())?.run(budget));
        gathered(&*index.workers, &sites, run)
            .into_iter()
            .flatten()
            .for_each(|outcome| results.record(outcome));
    }

    /// All that is known to be wrong with a file as of the last refresh, from the top down.
    pub fn diagnostics(&self, file: FileId) -> Vec<Diagnostic> {
        self.results.diagnostics(&self.index, file)
    }

    /// The declarations that mention a name or declare it.
    pub fn mentions(&self, key: &Key) -> Vec<Site> {
        self.results.mentions(&self.index, key)
    }

    /// Whether the meaning of `file`, but for one declaration, may depend on what a name is.
    pub fn reads(&self, file: FileId, key: Key, except: Option<&Site>) -> bool {
        self.results.is_read(key, file, except.map(Site::id))
    }

    /// The start terms of the samples and attempts for an exercise, as of the last refresh.
    pub fn samples(&self, compiled: &Compiled) -> Vec<String> {
        let (own, key) = (&compiled.site, (Namespace::Strategy, compiled.exercise.name.clone()));
        let start = |site: Site| {
            let name = match &site.declaration.item {
                // One with a property may be a mere instance of a rule, and no problem to set.
                Item::Sample(sample) if sample.property.is_none() => &sample.name,
                Item::Attempt(attempt) => &attempt.name,
                _ => return None,
            };
            let is_own =
                name.text == key.1 && self.resolve(site.file, &key).first()?.site.file == own.file;
            is_own.then(|| Some((site.file, self.locate(&site), request_text(self, &site)?)))?
        };
        let mut samples: Vec<_> = self.mentions(&key).into_iter().filter_map(start).collect();
        samples.sort();
        let distinct: indexmap::IndexSet<_> = samples.into_iter().map(|sample| sample.2).collect();
        distinct.into_iter().collect()
    }

    /// Makes edits on a copy. Their spans count in the present text, in order.
    pub fn preview<'e>(
        &self,
        edits: impl DoubleEndedIterator<Item = (FileId, Span, &'e str)>,
    ) -> Preview {
        let mut index = self.index.fork();
        let (mut ids, mut files, mut touched) = (BTreeSet::new(), Vec::new(), Vec::new());
        for (file, span, text) in edits.rev() {
            // Added text that repeats a declaration can take over its id, and so hide it from the change.
            ids.extend(self.site_at(file, span.start).map(|site| (file, site.declaration.id)));
            index.edit(file, span, text);
            files.push(file);
        }
        for event in index.take_events().into_iter().filter(|event| self.has(event.file)) {
            let changed = [event.removed, event.added, event.moved].concat();
            ids.extend(changed.into_iter().map(|id| (event.file, id)));
            touched.extend(event.touched);
        }
        files.dedup();
        ids.extend(self.results.dependents(self, &files, touched));
        let sites = |index: &Index| index.sites_of(ids.iter().copied());
        let checked = |index, sites: Vec<_>| {
            let all = check_all(index, &sites, &Cancel::default());
            Affected::new(sites, all.iter().map(|checked| &checked.diagnostics[..]))
        };
        let old = sites(&self.index);
        let before = match old
            .iter()
            .map(|site| self.results.checked(site.id()))
            .collect::<Option<Vec<_>>>()
        {
            Some(known) => Affected::new(old, known),
            None => checked(&self.index, old),
        };
        let after = checked(&index, sites(&index));
        Preview { index, before, after }
    }

    /// A rule that is minor or changes the environment, in the strategy at `offset` or in one that
    /// uses it.
    pub fn rule_with_side_effects(&self, file: FileId, offset: usize) -> Option<Site> {
        let own = self.site_at(file, offset)?;
        let names = Depth::Steps.names_of(&own.declaration).collect();
        let users = self.results.dependents(self, &[file], names);
        let mut sites =
            [own].into_iter().chain(users.into_iter().filter_map(|id| self.site_of(id)));
        sites.find_map(|site| flow::rule_with_side_effects(self, &site))
    }

    /// A sample or attempt that has yet to run. It needs no workspace to do so.
    pub fn next_trial(&mut self) -> Option<Trial> {
        loop {
            let site = self.results.next_waiting(&self.index)?;
            if let Some(mut trial) = Trial::new(&self.index, site.clone()) {
                trial.cancel = self.results.begin_work(&site);
                return Some(trial);
            }
        }
    }

    pub fn has_trials_waiting(&self, file: FileId) -> bool {
        self.results.has_trials_waiting(file)
    }

    /// Has every sample and attempt run again, as when the budget has changed.
    pub fn rerun_trials(&mut self) {
        self.results.run_again(&self.index);
    }

    /// The test of an exercise. An edit that bears on the exercise cancels it.
    pub fn audit(&mut self, file: FileId, exercise: &str) -> Result<Audit, CompileError> {
        self.refresh();
        let compiled = compile(self, file, exercise, None)?;
        let (samples, cancel) = (self.samples(&compiled), self.results.begin_work(&compiled.site));
        Ok(Audit::new(self, compiled, samples, cancel))
    }

    /// Keeps an outcome until an edit bears on it. One that has been overtaken is dropped.
    pub fn record(&mut self, outcome: Outcome) {
        self.results.record(outcome);
    }

    pub fn outcome(&self, subject: &Site) -> Option<&Outcome> {
        self.results.outcome(subject)
    }
}
