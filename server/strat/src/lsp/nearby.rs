//! The files that completion may offer to import. They are only read: taking them into the workspace
//! would check them, run their samples, and show their diagnostics.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, Instant, SystemTime};

use strat_analysis::FileSystem;
use strat_ide::Shelf;
use strat_syntax::Document;

use crate::disk::{self, Disk, is_strat_file, walk_through_links};

/// A key waits for the search, so it is bounded.
const MOST_ENTRIES: usize = 10_000;
const MOST_BYTES: u64 = 2 << 20;
/// A search that could be felt is not repeated until this many times as long has passed.
const REST: u32 = 50;
const UNFELT: Duration = Duration::from_millis(20);

#[derive(Default)]
pub(super) struct Nearby {
    pub shelf: Shelf,
    stamps: BTreeMap<PathBuf, (Option<SystemTime>, u64)>,
    rests_until: Option<Instant>,
}

impl Nearby {
    /// Looks so deep in each folder, and reads the files that are new or have changed.
    pub(super) fn refresh(&mut self, folders: &[(PathBuf, usize)]) {
        let began = Instant::now();
        if self.rests_until.is_some_and(|time| began < time) {
            return;
        }
        let (mut old, mut room) = (std::mem::take(self), MOST_BYTES);
        let entries = folders.iter().flat_map(|(folder, depth)| walk_through_links(folder, *depth));
        for entry in entries.take(MOST_ENTRIES).filter(|entry| is_strat_file(entry.path())) {
            let Some(facts) = entry.metadata().ok().filter(|facts| facts.len() <= room) else {
                continue;
            };
            room -= facts.len();
            let (path, stamp) =
                (Disk.canonical(entry.path()), (facts.modified().ok(), facts.len()));
            let known = old.shelf.remove(&path).filter(|_| old.stamps.get(&path) == Some(&stamp));
            if let Some(document) =
                known.or_else(|| Some(Document::new(&disk::read(&path).ok()?.text)))
            {
                self.stamps.insert(path.clone(), stamp);
                self.shelf.insert(path, document);
            }
        }
        let took = began.elapsed();
        self.rests_until = (took > UNFELT).then(|| began + took * REST);
    }
}
