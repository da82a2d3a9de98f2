//! A temporary folder for the files that exist only to be shown, such as the prelude. They are
//! read-only.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempDir;

const PREFIX: &str = "strat-lsp-";

#[derive(Default)]
pub(super) struct Scratch(Mutex<State>);

#[derive(Default)]
enum State {
    /// Most sessions never need the folder.
    #[default]
    Unused,
    Made {
        folder: TempDir,
        _claim: Option<File>,
    },
    Removed,
}

impl Scratch {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn write(&self, name: &str, text: &str) -> Option<PathBuf> {
        let mut state = self.lock();
        if matches!(*state, State::Unused) {
            let place = dunce::canonicalize(std::env::temp_dir()).ok()?;
            let folder = tempfile::Builder::new().prefix(PREFIX).tempdir_in(place).ok()?;
            *state = State::Made { _claim: claim(folder.path()), folder };
        }
        let State::Made { folder, .. } = &*state else { return None };
        let path = folder.path().join(name);
        if fs::read(&path).ok().is_none_or(|old| old != text.as_bytes()) {
            fs::remove_file(&path).ok();
            fs::create_dir_all(path.parent()?).and_then(|()| write_read_only(&path, text)).ok()?;
        }
        Some(path)
    }

    /// For good: work that is still running cannot make another.
    pub(super) fn remove(&self) {
        *self.lock() = State::Removed;
    }
}

fn write_read_only(path: &Path, text: &str) -> io::Result<()> {
    fs::write(path, text)?;
    let mut permissions = fs::metadata(path)?.permissions();
    permissions.set_readonly(true);
    fs::set_permissions(path, permissions)
}

/// The name that a path was written under, by this server or by an earlier one whose tab an editor
/// has restored.
pub(super) fn name_of(path: &Path) -> Option<String> {
    let is_scratch = |folder: &&Path| {
        folder.file_name().is_some_and(|name| name.to_string_lossy().starts_with(PREFIX))
    };
    let folder = path.ancestors().find(is_scratch)?;
    let is_ours = folder.parent()? == dunce::canonicalize(std::env::temp_dir()).ok()?;
    Some(path.strip_prefix(folder).ok().filter(|_| is_ours)?.to_str()?.replace('\\', "/"))
}

/// Removes the folders of servers that were killed outright.
pub(super) fn remove_abandoned() {
    for entry in fs::read_dir(std::env::temp_dir()).into_iter().flatten().flatten() {
        let path = entry.path();
        if entry.file_name().to_string_lossy().starts_with(PREFIX)
            && entry.file_type().is_ok_and(|kind| kind.is_dir())
            // An empty one may be about to be claimed.
            && fs::read_dir(&path).is_ok_and(|mut files| files.next().is_some())
            && let Some(_claim) = claim(&path)
        {
            fs::remove_dir_all(&path).ok();
        }
    }
}

/// A lock on a folder, which the system lifts however its holder ends.
#[cfg(unix)]
fn claim(folder: &Path) -> Option<File> {
    use rustix::fs::{FlockOperation, flock};
    File::open(folder).ok().filter(|it| flock(it, FlockOperation::NonBlockingLockExclusive).is_ok())
}

#[cfg(not(unix))]
fn claim(_folder: &Path) -> Option<File> {
    None
}
