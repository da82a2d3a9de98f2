//! Where text comes from.

use std::collections::HashMap;
use std::fmt;
use std::path::{Component, Path, PathBuf};

use strat_syntax::Decoded;

macro_rules! library {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../library/", $name, ".strat")))),*]
    };
}

/// The built-in modules, each with its text. The prelude is the first.
pub const LIBRARY: &[(&str, &str)] = library![
    "prelude",
    "std/logic",
    "std/fractions",
    "std/powers",
    "std/polynomials",
    "std/equations",
    "std/derivatives",
    "std/matrices",
    "std/higher",
    "std/rationals",
    "std/exponents",
    "std/systems",
    "std/radicals",
    "std/absolute",
    "std/logarithms",
    "std/integrals",
    "std/proofs",
    "std/sets",
    "std/lambda",
    "std/algebra",
    "std/answers",
    "std/formulas",
    "std/lists",
    "std/paper",
    "std/sidework",
    "std/surds"
];

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Source {
    /// As [`FileSystem::canonical`] gives it.
    Path(PathBuf),
    Builtin(&'static str),
    /// A buffer with no file, by the name that its editor has for it.
    Untitled(String),
}

impl Source {
    /// The last part of its path, for a message.
    pub fn file_name(&self) -> String {
        self.to_string().rsplit(['/', '\\']).next().unwrap_or_default().into()
    }

    pub fn builtin(name: &str) -> Option<Self> {
        let name = name.strip_suffix(".strat").unwrap_or(name);
        LIBRARY.iter().find(|(known, _)| *known == name).map(|(known, _)| Self::Builtin(known))
    }
}

impl fmt::Display for Source {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Path(path) => path.display().fmt(formatter),
            Self::Builtin(name) => name.fmt(formatter),
            Self::Untitled(name) => name.fmt(formatter),
        }
    }
}

pub trait FileSystem: Send + Sync {
    /// The error says why the file cannot be read.
    fn read(&self, path: &Path) -> Result<Decoded, String>;

    /// The names in a folder; a folder's ends in `/`.
    fn list(&self, folder: &Path) -> Vec<String>;

    /// One path for all the ways to name a file, whether or not it exists.
    fn canonical(&self, path: &Path) -> PathBuf {
        let mut plain = PathBuf::new();
        for component in path.components() {
            match component {
                Component::ParentDir if plain.pop() => {}
                Component::CurDir => {}
                _ => plain.push(component),
            }
        }
        plain
    }
}

/// Files that are on no disk.
#[derive(Debug, Clone, Default)]
pub struct Memory(pub HashMap<PathBuf, String>);

impl FileSystem for Memory {
    fn read(&self, path: &Path) -> Result<Decoded, String> {
        self.0
            .get(path)
            .map(|text| text.clone().into())
            .ok_or_else(|| "there is no such file".into())
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        let inside = self.0.keys().filter(|path| path.parent() == Some(folder));
        inside.filter_map(|path| Some(path.file_name()?.to_str()?.into())).collect()
    }
}
