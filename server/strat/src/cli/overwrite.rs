//! Giving a file another text, and changing nothing else about it.

use std::ffi::c_int;
use std::fs::{self, File, Metadata};
use std::io::{self, Seek, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use signal_hook::consts::signal::*;
use signal_hook::{flag, low_level};
use tempfile::NamedTempFile;

#[cfg(unix)]
const SIGNALS: &[c_int] = &[SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXFSZ];
#[cfg(not(unix))]
const SIGNALS: &[c_int] = &[SIGINT, SIGTERM];

/// A signal that comes during a write ends the process only after it. So it leaves no temporary
/// file, and no half of a text.
pub(super) struct Writer {
    is_idle: Arc<AtomicBool>,
    held_signal: Arc<AtomicUsize>,
}

impl Writer {
    pub(super) fn new() -> io::Result<Self> {
        let writer = Self { is_idle: Arc::new(true.into()), held_signal: Arc::default() };
        for &signal in SIGNALS {
            flag::register_usize(signal, writer.held_signal.clone(), signal as usize)?;
            flag::register_conditional_default(signal, writer.is_idle.clone())?;
        }
        Ok(writer)
    }

    pub(super) fn overwrite(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        self.is_idle.store(false, SeqCst);
        let result = overwrite(&dunce::canonicalize(path).unwrap_or_else(|_| path.into()), bytes);
        self.is_idle.store(true, SeqCst);
        if let signal @ 1.. = self.held_signal.load(SeqCst) {
            low_level::emulate_default_handler(signal as c_int)?;
        }
        result
    }
}

/// In one move where it can, so that a reader sees all of the old text or all of the new.
fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path)?;
    if old.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    // A file that may not be written may not be replaced either.
    let file = File::options().write(true).open(path)?;
    let Some(mut new) = stand_in(path, &old) else { return write_in_place(file, old.len(), bytes) };
    drop(file);
    new.write_all(bytes)?;
    new.as_file().sync_all()?;
    new.persist(path).map(drop).map_err(|failed| failed.error)
}

/// An empty file that can take the place of `path`. There is none for a file with a second name, or
/// with an owner that this user cannot give a file.
fn stand_in(path: &Path, old: &Metadata) -> Option<NamedTempFile> {
    let new = NamedTempFile::new_in(path.parent()?).ok()?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        (old.nlink() == 1).then_some(())?;
        fchown(new.as_file(), Some(old.uid()), Some(old.gid())).ok()?;
    }
    new.as_file().set_permissions(old.permissions()).ok()?;
    Some(new)
}

fn write_in_place(mut file: File, old_length: u64, bytes: &[u8]) -> io::Result<()> {
    // The room is claimed first, so that a full disk leaves the old text whole.
    let more = bytes.get(old_length as usize..).unwrap_or_default();
    file.seek(io::SeekFrom::End(0))?;
    file.write_all(more).inspect_err(|_| drop(file.set_len(old_length)))?;
    file.rewind()?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}
