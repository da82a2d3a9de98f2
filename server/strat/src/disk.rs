//! The real file system.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use strat_analysis::{FileSystem, Memory};
use strat_syntax::{Decoded, MAX_BYTES};
use walkdir::{DirEntry, WalkDir};

pub(crate) struct Disk;

impl FileSystem for Disk {
    fn read(&self, path: &Path) -> Result<Decoded, String> {
        read(path)
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        let name = |entry: fs::DirEntry| {
            Some(
                entry.file_name().into_string().ok()?
                    + if entry.path().is_dir() { "/" } else { "" },
            )
        };
        fs::read_dir(folder).into_iter().flatten().flatten().filter_map(name).collect()
    }

    fn canonical(&self, path: &Path) -> PathBuf {
        // A file that does not exist yet must keep its path once it and its folders are made.
        let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
        let from = |above: &Path| {
            Some(dunce::canonicalize(above).ok()?.join(path.strip_prefix(above).ok()?))
        };
        Memory::default().canonical(path.ancestors().find_map(from).as_ref().unwrap_or(&path))
    }
}

/// The error says why the file cannot be read.
pub(crate) fn read(path: &Path) -> Result<Decoded, String> {
    if fs::metadata(path).map_err(reason)?.is_dir() {
        return Err("it is a folder".into());
    }
    // Opening a pipe or a device could wait for ever.
    if !path.is_file() {
        return Err("it is not an ordinary file".into());
    }
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(reason)?;
    if bytes.len() > MAX_BYTES {
        return Err(format!("it is past the file size limit of {} MiB", MAX_BYTES >> 20));
    }
    Decoded::new(&bytes)
        .ok_or_else(|| "it is not valid in the encoding that it starts in; save it as UTF-8".into())
}

pub(crate) fn reason(error: io::Error) -> String {
    if error.kind() == io::ErrorKind::NotFound {
        "there is no such file".into()
    } else {
        error.to_string()
    }
}

/// The links on the way to `path`, each by the real path of its folder.
pub(crate) fn links_to(path: &Path) -> Vec<PathBuf> {
    let path = std::path::absolute(path).unwrap_or_default();
    let in_real_folder = |link: &Path| Some(Disk.canonical(link.parent()?).join(link.file_name()?));
    path.ancestors().filter(|step| step.is_symlink()).filter_map(in_real_folder).collect()
}

pub(crate) fn is_strat_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "strat")
}

/// A folder and all below it, in order. Hidden and generated folders are passed over.
pub(crate) fn walk(folder: &Path) -> impl Iterator<Item = PathBuf> {
    entries(WalkDir::new(folder)).map(DirEntry::into_path)
}

/// Like [`walk`], but also into linked folders, and at most `depth` deep.
pub(crate) fn walk_through_links(folder: &Path, depth: usize) -> impl Iterator<Item = DirEntry> {
    entries(WalkDir::new(folder).follow_links(true).max_depth(depth))
}

fn entries(walk: WalkDir) -> impl Iterator<Item = DirEntry> {
    let is_wanted = |entry: &DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0 || !(name.starts_with('.') || name == "node_modules" || name == "target")
    };
    walk.sort_by_file_name().into_iter().filter_entry(is_wanted).flatten()
}

pub(crate) fn strat_files(folder: &Path) -> Vec<PathBuf> {
    walk(folder).filter(|path| is_strat_file(path) && path.is_file()).collect()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_path_behind_a_link_is_the_same_before_and_after_its_folders_are_made() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        fs::create_dir(path("real")).unwrap();
        std::os::unix::fs::symlink(path("real"), path("link")).unwrap();
        let before = Disk.canonical(&path("link/new/a.strat"));
        fs::create_dir(path("real/new")).unwrap();
        fs::write(path("real/new/a.strat"), "").unwrap();
        assert_eq!(before, Disk.canonical(&path("real/new/a.strat")));
    }
}
