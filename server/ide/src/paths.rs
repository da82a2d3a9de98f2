//! Paths as an import writes them.

use std::path::{MAIN_SEPARATOR, Path};

/// The way from the file `importer` to `target`. `None` if it cannot be written as text.
pub fn import_path(importer: &Path, target: &Path) -> Option<String> {
    let way = pathdiff::diff_paths(target, importer.parent()?)?;
    let way = way.to_str()?.replace(MAIN_SEPARATOR, "/");
    // Without its extension it could be taken for a built-in module.
    let is_like_module = !way.ends_with(".strat") && (way.starts_with("std/") || way == "prelude");
    Some(if is_like_module { format!("./{way}") } else { way })
}
