//! The workspace knows a file by its real path. The client may know it by way of a link.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use strat_analysis::FileSystem;

use crate::disk::{Disk, links_to};

/// Each map leads from a real path to another way there.
#[derive(Default)]
pub(super) struct Routes {
    /// The editor's folders, as it names them.
    folders: Vec<(PathBuf, PathBuf)>,
    /// The folders of the documents that it has opened.
    visited: BTreeMap<PathBuf, PathBuf>,
    links: BTreeMap<PathBuf, PathBuf>,
}

impl Routes {
    /// By their real paths.
    pub(super) fn folders(&self) -> Vec<PathBuf> {
        self.folders.iter().map(|(real, _)| real.clone()).collect()
    }

    pub(super) fn add_folder(&mut self, folder: PathBuf) {
        if self.folders.iter().all(|(_, known)| *known != folder) {
            self.note_links(links_to(&folder));
            self.folders.push((Disk.canonical(&folder), folder));
        }
    }

    pub(super) fn remove_folder(&mut self, folder: &Path) {
        self.folders.retain(|(_, known)| known != folder);
    }

    pub(super) fn note_document(&mut self, path: &Path) {
        self.visited.extend(path.parent().map(|folder| (Disk.canonical(folder), folder.into())));
        self.note_links(links_to(path));
    }

    pub(super) fn note_links(&mut self, links: impl IntoIterator<Item = PathBuf>) {
        for link in links {
            self.links.entry(Disk.canonical(&link)).or_insert(link);
        }
    }

    /// Finds out where the links lead now.
    pub(super) fn refresh(&mut self) {
        for (real, folder) in &mut self.folders {
            *real = Disk.canonical(folder);
        }
        for routes in [&mut self.visited, &mut self.links] {
            let known = std::mem::take(routes).into_values();
            *routes = known.map(|path| (Disk.canonical(&path), path)).collect();
        }
    }

    /// The path that the client would open a file by. It does not touch the disk.
    pub(super) fn client_path(&self, real: &Path) -> PathBuf {
        let mut path = real.to_owned();
        let mut links: Vec<_> = self.links.iter().collect();
        loop {
            let folders = self.folders.iter().map(|(real, folder)| (real, folder));
            if let Some(known) = rerouted(&path, folders).or_else(|| rerouted(&path, &self.visited))
            {
                return known;
            }
            // The link may itself lie behind another. Each is taken once, so that a loop ends.
            let Some(linked) = rerouted(&path, links.iter().copied()) else { return path };
            links.retain(|(target, _)| !path.starts_with(target));
            path = linked;
        }
    }
}

/// `path` by the route that covers most of it.
fn rerouted<'a>(
    path: &Path,
    routes: impl IntoIterator<Item = (&'a PathBuf, &'a PathBuf)>,
) -> Option<PathBuf> {
    let fitting =
        routes.into_iter().filter_map(|(real, way)| Some((way, path.strip_prefix(real).ok()?)));
    let (way, rest) = fitting.min_by_key(|(_, rest)| rest.as_os_str().len())?;
    Some(way.components().chain(rest.components()).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_named_from_the_clients_folder_where_a_way_leads_there() {
        let route = |real: &str, way: &str| (real.into(), way.into());
        let routes = Routes {
            folders: vec![route("/real", "/root")],
            visited: BTreeMap::new(),
            links: [route("/far", "/real/lib"), route("/real/a", "/real/b"), route("/x", "/x/up")]
                .into(),
        };
        for (real, expected) in [
            ("/far/f", "/root/lib/f"),
            ("/real/a/f", "/root/a/f"),
            ("/x/f", "/x/up/f"),
            ("/other/f", "/other/f"),
        ] {
            assert_eq!(routes.client_path(Path::new(real)), Path::new(expected));
        }
    }
}
