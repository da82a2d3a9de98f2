//! The files that a command is given.

use std::path::{Component, Path, PathBuf};

use strat_analysis::{FileId, LIBRARY, Source, Workspace};

use super::stop::Stop;
use crate::disk::strat_files;
use crate::host;

pub(super) struct Inputs {
    pub workspace: Workspace,
    /// Each with its name as the user gave it.
    pub files: Vec<(FileId, String)>,
}

impl Inputs {
    /// Takes files, folders, built-in modules, and `std` for all of those.
    pub(super) fn load(paths: &[PathBuf]) -> Result<Self, Stop> {
        let mut inputs = Self { workspace: host::workspace(), files: Vec::new() };
        for path in paths {
            if path == Path::new("std") && !path.exists() {
                LIBRARY[1..].iter().try_for_each(|(module, _)| inputs.add(Path::new(module)))?;
            } else {
                files_at(path)?.iter().try_for_each(|file| inputs.add(file))?;
            }
        }
        Ok(inputs)
    }

    pub(super) fn one(path: &Path) -> Result<(Self, FileId), Stop> {
        let mut inputs = Self::load(&[])?;
        inputs.add(path)?;
        let file = inputs.files[0].0;
        Ok((inputs, file))
    }

    fn add(&mut self, path: &Path) -> Result<(), Stop> {
        let name = path.display().to_string();
        let builtin =
            Source::builtin(&name).filter(|_| path.extension().is_none() && !path.is_file());
        let source = builtin.unwrap_or_else(|| self.workspace.source_for(path));
        let file = self.workspace.load(&source).map_err(|mut reason| {
            if name.starts_with("std/") {
                let modules: Vec<_> = LIBRARY[1..].iter().map(|module| module.0).collect();
                reason += &format!("; the built-in modules are {}", modules.join(", "));
            }
            Stop::WrongCall(format!("cannot read {name}: {reason}"))
        })?;
        if self.files.iter().all(|given| given.0 != file) {
            self.files.push((file, name));
        }
        Ok(())
    }

    /// A file's name as the user gave it, or else from the working folder.
    pub(super) fn name(&self, file: FileId) -> String {
        let given = self.files.iter().find(|given| given.0 == file);
        given.map_or_else(|| self.name_from_here(file), |given| given.1.clone())
    }

    fn name_from_here(&self, file: FileId) -> String {
        match (self.workspace.source(file), dunce::canonicalize(".")) {
            (Source::Path(path), Ok(here)) => {
                path.strip_prefix(here).unwrap_or(path).display().to_string()
            }
            (source, _) => source.to_string(),
        }
    }

    /// The name as a repository has it, with no detour in it. A built-in module has none.
    pub(super) fn path(&self, file: FileId) -> Option<PathBuf> {
        let name = PathBuf::from(self.name(file));
        let parts = name.components().filter(|&part| part != Component::CurDir);
        let goes_up = |part: &Component| *part == Component::ParentDir;
        let has_detour =
            name.is_relative() && parts.clone().skip_while(goes_up).any(|part| goes_up(&part));
        let path = if has_detour { self.name_from_here(file).into() } else { parts.collect() };
        (!self.workspace.is_builtin(file)).then_some(path)
    }
}

/// The path itself, or the Strat files in it if it is a folder.
pub(super) fn files_at(path: &Path) -> Result<Vec<PathBuf>, Stop> {
    let files = if path.is_dir() { strat_files(path) } else { vec![path.into()] };
    if files.is_empty() {
        Err(Stop::WrongCall(format!("there is no .strat file in {}", path.display())))
    } else {
        Ok(files)
    }
}
