//! Hearing from the system when Strat files change on disk.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use notify::event::{AccessKind, AccessMode};
use notify::{Config, Event, EventKind, PollWatcher, RecursiveMode, Watcher};
use strat_analysis::{Index, Source};

use crate::disk::is_strat_file;

/// An editor saves in several moves. A change is over when nothing has happened for this long.
const QUIET: Duration = Duration::from_millis(60);
/// But a file that never stops changing must not put off the others.
const LONGEST_WAIT: Duration = Duration::from_secs(1);

/// What to hear about.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Interest {
    /// These, whether or not they exist.
    pub files: BTreeSet<PathBuf>,
    /// The Strat files and the folders directly in these.
    pub folders: BTreeSet<PathBuf>,
}

impl Interest {
    /// The files that are in use, and those that an import misses.
    pub(crate) fn in_files_of(index: &Index) -> Self {
        let path = |file| match index.source(file) {
            Source::Path(path) => Some(path.clone()),
            Source::Builtin(_) | Source::Untitled(_) => None,
        };
        let files = index.files().filter_map(path).chain(index.missing_imports()).collect();
        Self { files, folders: BTreeSet::new() }
    }

    /// Folders are watched and not files, since saving often puts another file in the old one's
    /// place. For a folder that is missing, the nearest above it tells when it comes.
    fn places(&self) -> BTreeSet<PathBuf> {
        let folders = self.files.iter().filter_map(|file| file.parent());
        let folders = folders.chain(self.folders.iter().map(PathBuf::as_path));
        folders
            .filter_map(|folder| Some(folder.ancestors().find(|it| it.is_dir())?.into()))
            .collect()
    }

    fn covers(&self, path: &Path) -> bool {
        let is_listed = path.parent().is_some_and(|folder| self.folders.contains(folder));
        is_listed && (is_strat_file(path) || path.is_dir())
            || self.files.iter().chain(&self.folders).any(|wanted| wanted.starts_with(path))
    }
}

enum Message {
    Happened(notify::Result<Event>),
    Follow(Interest),
}

/// Tells a [`Watch`] on another thread what to hear about.
#[derive(Clone)]
pub(crate) struct Follower(Sender<Message>);

impl Follower {
    pub(crate) fn follow(&self, interest: Interest) {
        // It fails only once the watch is gone, and nobody is waiting.
        self.0.send(Message::Follow(interest)).ok();
    }
}

pub(crate) struct Watch {
    sender: Sender<Message>,
    messages: Receiver<Message>,
    interest: Interest,
    watcher: Option<Box<dyn Watcher + Send>>,
}

impl Watch {
    pub(crate) fn new() -> (Self, Follower) {
        let (sender, messages) = channel();
        let follower = Follower(sender.clone());
        (Self { sender, messages, interest: Interest::default(), watcher: None }, follower)
    }

    /// Returns once something of interest may have changed, and all is quiet again.
    pub(crate) fn wait(&mut self) {
        while let Ok(message) = self.messages.recv() {
            if self.handle(message) {
                break;
            }
        }
        let deadline = Instant::now() + LONGEST_WAIT;
        while let Ok(message) = self.messages.recv_timeout(QUIET) {
            self.handle(message);
            if Instant::now() > deadline {
                break;
            }
        }
        // A folder that was removed and made again has lost its watch.
        self.restart();
    }

    /// Whether the message calls for reading the files again.
    fn handle(&mut self, message: Message) -> bool {
        match message {
            // A file may have changed between being read and being of interest.
            Message::Follow(interest) => {
                let old = std::mem::replace(&mut self.interest, interest);
                !self.interest.files.is_subset(&old.files)
                    || !self.interest.folders.is_subset(&old.folders)
            }
            Message::Happened(Ok(event)) => {
                tracing::trace!(?event);
                // Reading the files is an event too.
                let is_read = matches!(event.kind, EventKind::Access(kind) if kind != AccessKind::Close(AccessMode::Write));
                event.need_rescan()
                    || !is_read && event.paths.iter().any(|path| self.interest.covers(path))
            }
            Message::Happened(Err(error)) => {
                tracing::debug!("while watching: {error}");
                false
            }
        }
    }

    fn restart(&mut self) {
        // A folder that is made while the one above it is not watched yet would never be heard of.
        let mut places = self.interest.places();
        loop {
            self.watch(&places);
            let watched = std::mem::replace(&mut places, self.interest.places());
            if watched == places {
                break;
            }
        }
    }

    fn watch(&mut self, places: &BTreeSet<PathBuf>) {
        let started = self.started::<notify::RecommendedWatcher>(places).or_else(|error| {
            tracing::info!("the system cannot report changes ({error}), so the files are polled");
            self.started::<PollWatcher>(places)
        });
        // The old one goes only now, so that nothing is missed in between.
        self.watcher = started.inspect_err(|error| tracing::warn!("cannot watch: {error}")).ok();
    }

    fn started<W: Watcher + Send + 'static>(
        &self,
        places: &BTreeSet<PathBuf>,
    ) -> notify::Result<Box<dyn Watcher + Send>> {
        let sender = self.sender.clone();
        let config = Config::default().with_poll_interval(LONGEST_WAIT);
        let mut watcher = W::new(move |event| drop(sender.send(Message::Happened(event))), config)?;
        for place in places {
            watcher.watch(place, RecursiveMode::NonRecursive)?;
        }
        Ok(Box::new(watcher))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_watched_from_the_nearest_folder_that_exists() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        let interest = Interest { files: [path("lib/more/a.strat")].into(), ..Interest::default() };
        assert_eq!(interest.places(), [folder.path().into()].into());
        let covered = ["lib", "lib/more/a.strat", "lib/b.strat", "log.txt"];
        assert_eq!(covered.map(|name| interest.covers(&path(name))), [true, true, false, false]);
    }

    #[test]
    fn in_a_listed_folder_only_strat_files_and_folders_count() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        std::fs::create_dir(path("more")).unwrap();
        let interest = Interest { folders: [folder.path().into()].into(), ..Interest::default() };
        let covered = ["a.strat", "more", "log.txt"].map(|name| interest.covers(&path(name)));
        assert_eq!(covered, [true, true, false]);
    }
}
