//! Looking on disk for the files that a question is about. It needs no session, so it can run on
//! another thread.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use ropey::Rope;
use strat_analysis::{FileSystem, Index};
use strat_engine::Cancel;

use crate::disk::{self, Disk, is_strat_file, walk_through_links};

/// Nobody asked for a search outside the editor's folders, and it may begin in a home folder.
const MOST_ENTRIES_OUTSIDE: usize = 20_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// The files that imports connect to those in use, in either direction.
    Connected,
    /// Those, and all in the editor's folders.
    Everything,
}

/// All paths are canonical.
pub(super) struct Search {
    pub reach: Reach,
    pub folders: Vec<PathBuf>,
    /// The files in use, each with its text unless an editor holds it.
    pub known: BTreeMap<PathBuf, Option<Rope>>,
    pub missing: Vec<PathBuf>,
}

#[derive(Default)]
pub(super) struct Found {
    pub files: BTreeSet<PathBuf>,
    pub links: Vec<PathBuf>,
    /// The disk differs from what the workspace has read.
    pub has_changes: bool,
}

impl Search {
    pub(super) fn run(self, cancel: &Cancel) -> Found {
        let mut found = Found { has_changes: self.has_changes(), ..Found::default() };
        let mut files_in = |folder: &Path, depth, most_entries| {
            let entries = walk_through_links(folder, depth).take(most_entries);
            let mut files = Vec::new();
            for entry in entries.take_while(|_| !cancel.is_cancelled()) {
                if entry.path_is_symlink() && self.is_inside(folder) {
                    found.links.push(entry.path().into());
                }
                if entry.file_type().is_file() && is_strat_file(entry.path()) {
                    files.push(Disk.canonical(entry.path()));
                }
            }
            files
        };
        let mut candidates = BTreeSet::new();
        for folder in &self.folders {
            candidates.extend(files_in(folder, usize::MAX, usize::MAX));
        }
        if self.reach == Reach::Everything {
            found.files.append(&mut candidates);
        }
        for (folder, depth) in self.surroundings() {
            candidates.extend(files_in(folder, depth, MOST_ENTRIES_OUTSIDE));
        }
        let in_use: BTreeSet<_> = self.known.keys().chain(&found.files).cloned().collect();
        let others = candidates.difference(&in_use).take_while(|_| !cancel.is_cancelled());
        let imports =
            others.map(|path| (path.clone(), Index::peek_at_imports(&Disk, path))).collect();
        found.files.extend(connected(in_use, imports));
        found
    }

    fn is_inside(&self, path: &Path) -> bool {
        self.folders.iter().any(|folder| path.starts_with(folder))
    }

    fn has_changes(&self) -> bool {
        let differs = |(path, text): (&PathBuf, &Option<Rope>)| {
            text.as_ref().is_some_and(|text| !disk::read(path).is_ok_and(|now| *text == now.text))
        };
        self.known.iter().any(differs) || self.missing.iter().any(|path| path.is_file())
    }

    /// Where, and how deep, to look for the importers of files outside the editor's folders: all
    /// below a file's own folder, in the folders beside that, and in those above.
    fn surroundings(&self) -> BTreeSet<(&Path, usize)> {
        let depths = || [usize::MAX, 2].into_iter().chain(std::iter::repeat(1));
        let outside = self.known.keys().filter(|path| !self.is_inside(path));
        outside.flat_map(|path| path.ancestors().skip(1).zip(depths())).collect()
    }
}

/// Those of `others`, each given with its imports, that a chain of imports ties to `reached`.
fn connected(
    mut reached: BTreeSet<PathBuf>,
    mut others: Vec<(PathBuf, Vec<PathBuf>)>,
) -> Vec<PathBuf> {
    let mut joined = Vec::new();
    while let Some(index) = others.iter().position(|(path, imports)| {
        reached.contains(path) || imports.iter().any(|import| reached.contains(import))
    }) {
        let (path, imports) = others.swap_remove(index);
        reached.extend(imports.into_iter().chain([path.clone()]));
        joined.push(path);
    }
    joined
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn importers_count_however_far_away_and_strangers_do_not() {
        let file = |name: &str, imports: &[&str]| {
            (name.into(), imports.iter().map(PathBuf::from).collect())
        };
        let others = vec![
            file("top", &["middle"]),
            file("stranger", &["elsewhere"]),
            file("cousin", &["second"]),
            file("middle", &["open", "second"]),
        ];
        let found = BTreeSet::from_iter(connected(["open".into()].into(), others));
        assert_eq!(found, ["cousin", "middle", "top"].map(PathBuf::from).into());
    }
}
