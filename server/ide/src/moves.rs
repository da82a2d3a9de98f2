//! Keeping the imports right when files or folders move.

use std::path::{Path, PathBuf};

use strat_analysis::{FileId, FileSystem, Memory, Source, Workspace};
use strat_syntax::ast::Quoted;
use strat_syntax::quoted;

use crate::paths::import_path;
use crate::{EVERYTHING, TextEdit, declarations};

/// Of a file or a folder. Both paths are real ones, but for their last part, which may be a link.
#[derive(Debug, Clone)]
pub struct Move {
    pub from: PathBuf,
    pub to: PathBuf,
}

/// Where `path` will be, if it moves.
pub fn moved(moves: &[Move], path: &Path) -> Option<PathBuf> {
    let inside =
        moves.iter().filter_map(|each| Some((&each.to, path.strip_prefix(&each.from).ok()?)));
    let (to, rest) = inside.min_by_key(|(_, rest)| rest.as_os_str().len())?;
    Some(to.components().chain(rest.components()).collect())
}

/// The edits, to be made before the moves, after which each import leads to the file that it did.
pub fn follow_moves(workspace: &Workspace, moves: &[Move]) -> Vec<TextEdit> {
    let in_file = |file: FileId| {
        declarations(workspace, file, EVERYTHING).filter_map(move |(site, offset)| {
            let (Some(path), []) = (site.declaration.item.path(), &site.declaration.errors[..])
            else {
                return None;
            };
            let text = quoted(&new_path(workspace, moves, file, path)?);
            Some(TextEdit { file, span: path.span.shifted(offset), text })
        })
    };
    workspace.files().flat_map(in_file).collect()
}

fn new_path(
    workspace: &Workspace,
    moves: &[Move],
    file: FileId,
    written: &Quoted,
) -> Option<String> {
    let own = if let Source::Path(own) = workspace.source(file) { own } else { Path::new("") };
    let way = workspace.import_target(file, &written.value)?;
    let plain = |path: &Path| Memory::default().canonical(path);
    let (real, by_links) = (workspace.system().canonical(&way), plain(&way));
    // A link on the way stays in the path, unless what it leads to moves from under it.
    let by_links = Some(by_links).filter(|path| workspace.system().canonical(path) == real);
    let target =
        by_links.as_deref().and_then(|path| moved(moves, path)).or_else(|| moved(moves, &real));
    let importer = moved(moves, own);
    if target.is_none() && importer.is_none() {
        return None;
    }
    let (target, importer) = (target.or(by_links).unwrap_or(real), importer.unwrap_or(own.into()));
    match plain(&importer.with_file_name("").join(&written.value)) {
        still if still == target => None,
        _ if Path::new(&written.value).is_absolute() => target.to_str().map(Into::into),
        _ => import_path(&importer, &target),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn imports_follow_what_moves_and_no_others_change() {
        let files = [
            (
                "/p/main.strat",
                "import \"std/logic\"\nimport \"./lib/ways.strat\"\nimport \"/p/rules.strat\"",
            ),
            ("/p/lib/ways.strat", "import \"more.strat\"\nimport \"../rules.strat\""),
            ("/p/lib/more.strat", ""),
            ("/p/rules.strat", ""),
        ];
        let mut workspace =
            Workspace::new(Memory(files.map(|(path, text)| (path.into(), text.into())).into()));
        workspace.load(&Source::Path("/p/main.strat".into())).unwrap();
        for (from, to, expected) in [
            (
                "/p/rules.strat",
                "/p/a \"b\".strat",
                &[r#""/p/a \"b\".strat""#, r#""../a \"b\".strat""#][..],
            ),
            ("/p/lib", "/p/a/b", &[r#""a/b/ways.strat""#, r#""../../rules.strat""#]),
            ("/p/lib", "/p/other", &[r#""other/ways.strat""#]),
            (
                "/p/lib/ways.strat",
                "/p/ways.strat",
                &[r#""ways.strat""#, r#""lib/more.strat""#, r#""rules.strat""#],
            ),
            ("/p/main.strat", "/p/top.strat", &[]),
            ("/p/li", "/p/x", &[]),
        ] {
            let edits = follow_moves(&workspace, &[Move { from: from.into(), to: to.into() }]);
            assert_eq!(
                Vec::from_iter(edits.iter().map(|edit| &edit.text)),
                expected,
                "{from} to {to}"
            );
        }
    }
}
