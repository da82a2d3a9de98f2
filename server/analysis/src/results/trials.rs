//! The samples, attempts and tests: those to run, those running, and what they found.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use strat_engine::Cancel;

use crate::site::{Id, files_of, within};
use crate::{Diagnostic, FileId, Outcome, Site};

struct Running {
    cancel: Cancel,
    /// It is a test, which runs only when it is asked for.
    is_test: bool,
}

#[derive(Default)]
pub(super) struct Trials {
    waiting: BTreeSet<Id>,
    running: BTreeMap<Id, Running>,
    outcomes: FxHashMap<Id, Outcome>,
    /// Each file with a finding, and the subject of the outcome that has it.
    findings: BTreeSet<(FileId, Id)>,
}

impl Trials {
    pub(super) fn queue(&mut self, id: Id) {
        self.waiting.insert(id);
    }

    pub(super) fn are_waiting_in(&self, file: FileId) -> bool {
        self.waiting.range(within(file)).next().is_some()
    }

    /// Takes one of `front`, or else of another file that is ready.
    pub(super) fn next(
        &mut self,
        front: Option<FileId>,
        is_ready: impl Fn(FileId) -> bool,
    ) -> Option<Id> {
        let front = front.filter(|&front| self.are_waiting_in(front));
        let file = front.into_iter().chain(files_of(&self.waiting)).find(|&file| is_ready(file))?;
        let id = *self.waiting.range(within(file)).next()?;
        self.waiting.take(&id)
    }

    /// A runaway sample elsewhere must not hold up those of `front`. It starts again after them.
    pub(super) fn make_way_for(&mut self, front: FileId) {
        if self.are_waiting_in(front) {
            self.running.retain(|&id, running| {
                let goes_on = id.0 == front || running.is_test;
                if !goes_on {
                    running.cancel.cancel();
                    self.waiting.insert(id);
                }
                goes_on
            });
        }
    }

    pub(super) fn begin(&mut self, subject: &Site) -> Cancel {
        let is_test = !subject.declaration.item.is_trial();
        let cancel = Cancel::default();
        let earlier =
            self.running.insert(subject.id(), Running { cancel: cancel.clone(), is_test });
        earlier.inspect(|earlier| earlier.cancel.cancel());
        cancel
    }

    /// `diagnosed` gets the files whose findings change.
    pub(super) fn record(&mut self, outcome: Outcome, diagnosed: &mut FxHashSet<FileId>) {
        let id = outcome.subject.id();
        if !outcome.cancel.is_cancelled() {
            self.running.remove(&id);
            self.drop_outcome(id, diagnosed);
            for (site, _) in &outcome.diagnostics {
                self.findings.insert((site.file, id));
                diagnosed.insert(site.file);
            }
            self.outcomes.insert(id, outcome);
        }
    }

    /// Gives up all about a declaration. `diagnosed` gets the files whose findings change.
    pub(super) fn abandon(&mut self, id: Id, diagnosed: &mut FxHashSet<FileId>) {
        self.waiting.remove(&id);
        self.running.remove(&id).inspect(|running| running.cancel.cancel());
        self.drop_outcome(id, diagnosed);
    }

    fn drop_outcome(&mut self, id: Id, diagnosed: &mut FxHashSet<FileId>) {
        for (site, _) in self.outcomes.remove(&id).into_iter().flat_map(|it| it.diagnostics) {
            self.findings.remove(&(site.file, id));
            diagnosed.insert(site.file);
        }
    }

    /// Has it run again if its findings may quote some text. They stand until then.
    pub(super) fn quote_again(&mut self, id: Id) {
        let has_findings = self.outcome(id).is_some_and(|it| !it.diagnostics.is_empty());
        if has_findings || self.running.contains_key(&id) {
            self.queue(id);
        }
    }

    pub(super) fn outcome(&self, id: Id) -> Option<&Outcome> {
        self.outcomes.get(&id)
    }

    pub(super) fn findings_in(&self, file: FileId) -> impl Iterator<Item = &(Site, Diagnostic)> {
        let first = (file, *within(FileId(0)).start());
        let subjects = self.findings.range(first..).take_while(move |each| each.0 == file);
        let all = subjects.filter_map(|&(_, id)| self.outcome(id)).flat_map(|it| &it.diagnostics);
        all.filter(move |(site, _)| site.file == file)
    }
}
