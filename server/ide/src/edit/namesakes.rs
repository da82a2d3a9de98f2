//! Names that act at a distance. When an exercise runs, symbols are known by their names alone, and
//! so are rules and labels in its replies, whether or not their files see each other.

use std::collections::BTreeSet;

use strat_analysis::{FileId, Index, Kind};

/// The files that one exercise can reach together with `file`.
pub(crate) fn linked_files(index: &Index, file: FileId) -> BTreeSet<FileId> {
    let closures = index.files().map(|viewer| index.import_order(viewer));
    closures.filter(|closure| closure.contains(&file)).flatten().collect()
}

/// Whether a reply has its bare name.
pub(crate) fn is_named_in_replies(kind: Kind) -> bool {
    matches!(kind, Kind::Rule(_) | Kind::Label | Kind::Exercise)
}
