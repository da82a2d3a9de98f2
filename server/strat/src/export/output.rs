//! Writing an export as a folder or as a zip file. It replaces an earlier export, and nothing else.

use std::fs;
use std::io::{self, Cursor, Write};
use std::path::Path;

use strat_page::File;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::EXERCISES;

/// Gives the number of bytes.
pub(crate) fn write(files: &[File], path: &Path) -> Result<usize, String> {
    let is_zip = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip"));
    if !may_replace(path, is_zip) {
        return Err(format!("{} exists, and is no export; choose another name", path.display()));
    }
    let written = if is_zip { write_zip(files, path) } else { write_folder(files, path) };
    written.map_err(|error| format!("cannot write {}: {error}", path.display()))
}

fn may_replace(path: &Path, is_zip: bool) -> bool {
    let archive = || ZipArchive::new(fs::File::open(path).ok()?).ok();
    // Such as `.git`, in a folder that is published.
    let is_hidden = |entry: fs::DirEntry| entry.file_name().to_string_lossy().starts_with('.');
    match is_zip {
        _ if !path.exists() => true,
        true => archive().is_some_and(|zip| zip.index_for_name(EXERCISES).is_some()),
        false => {
            path.join(EXERCISES).is_file()
                || fs::read_dir(path).is_ok_and(|entries| entries.flatten().all(is_hidden))
        }
    }
}

fn write_file(path: &Path, contents: &[u8]) -> io::Result<usize> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(path, contents).map(|()| contents.len())
}

fn write_folder(files: &[File], folder: &Path) -> io::Result<usize> {
    files.iter().map(|file| write_file(&folder.join(&file.path), &file.contents)).sum()
}

fn write_zip(files: &[File], path: &Path) -> io::Result<usize> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for file in files {
        zip.start_file(&file.path, SimpleFileOptions::default())?;
        zip.write_all(&file.contents)?;
    }
    write_file(path, zip.finish()?.get_ref())
}
