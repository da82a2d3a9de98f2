//! The files near one, which it might import.

use super::Index;
use crate::spelling::nearest;
use crate::{FileId, LIBRARY, Source};

/// So many of the folders beside a file are searched for one that has moved.
const MOST_FOLDERS: usize = 50;

impl Index {
    /// The Strat files and the folders in `folder`, which is relative to the file `id`.
    pub fn import_candidates(&self, id: FileId, folder: &str) -> Vec<String> {
        let Source::Path(own) = self.source(id) else { return Vec::new() };
        let mut names =
            self.system.list(&self.system.canonical(&own.with_file_name(".").join(folder)));
        let is_other =
            |name: &str| !folder.is_empty() || own.file_name().is_none_or(|own| own != name);
        names.retain(|name| {
            name.ends_with(".strat") && is_other(name)
                || name.ends_with('/') && !name.starts_with('.')
        });
        names.sort();
        names
    }

    /// What `id` probably means by a `path` that leads nowhere.
    pub(crate) fn likely_import(&self, id: FileId, path: &str) -> Option<String> {
        let (folder, name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
        let stem = name.strip_suffix(".strat").unwrap_or(name);
        let (name, beside) = (format!("{stem}.strat"), self.import_candidates(id, folder));
        if beside.contains(&name) {
            return Some(format!("{folder}{name}")).filter(|whole| whole != path);
        }
        let below = self.import_candidates(id, "").into_iter().filter(|it| it.ends_with('/'));
        let mut folders: Vec<_> = below.take(MOST_FOLDERS).collect();
        folders.extend(["".into(), "../".into(), format!("../{folder}")]);
        folders.extend(folder.strip_prefix("../").map(String::from));
        folders.retain(|other| self.import_candidates(id, other).contains(&name));
        folders.sort();
        folders.dedup();
        if !folders.is_empty() {
            return (folders.len() == 1).then(|| format!("{}{name}", folders[0]));
        }
        if !path.ends_with(".strat")
            && let Some(module) = nearest(path, LIBRARY[1..].iter().map(|module| module.0))
        {
            return Some(module.into());
        }
        // `part2` is no slip for `part1`, and a file that is in use already is no stand-in.
        let letters = |text: &str| text.replace(|next: char| next.is_ascii_digit(), "");
        let is_tied = |other: FileId| {
            self.file(id).imported().any(|target| target == other)
                || self.viewers(id).contains(&other)
        };
        let is_free = |other: &&str| {
            let source = self.import_source(id, &format!("{folder}{other}.strat")).ok();
            letters(other) != letters(stem)
                && !source.and_then(|it| self.find(&it)).is_some_and(is_tied)
        };
        let near = nearest(stem, beside.iter().filter_map(|other| other.strip_suffix(".strat")));
        near.filter(is_free).map(|near| format!("{folder}{near}.strat"))
    }
}

#[cfg(test)]
mod tests {
    use crate::{Memory, Source, Workspace};

    #[test]
    fn a_missing_import_is_matched_to_the_same_file_and_to_no_other() {
        let files = [
            "/up.strat",
            "/in/laws.strat",
            "/in/part1.strat",
            "/in/rules.strat",
            "/in/steps.strat",
        ];
        let mut workspace =
            Workspace::new(Memory(files.map(|path| (path.into(), "".into())).into()));
        let main = workspace.open(Source::Path("/in/main.strat".into()), "import \"steps.strat\"");
        for (path, expected) in [
            ("rules", Some("rules.strat")),
            ("rulse.strat", Some("rules.strat")),
            ("up.strat", Some("../up.strat")),
            ("old/laws.strat", Some("laws.strat")),
            ("std/logik", Some("std/logic")),
            ("ways.strat", None),
            ("part2.strat", None),
            ("step.strat", None),
        ] {
            assert_eq!(workspace.likely_import(main, path).as_deref(), expected, "{path}");
        }
    }
}
