//! The names that one more import would bring in.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use strat_analysis::{
    Entry, Export, Index, Kind, Namespace, STANDARD, Site, Source, Workspace, exports,
};
use strat_engine::Builtin;
use strat_syntax::{Document, quoted};

use crate::edit::{TextEdit, text_at_top};
use crate::paths::import_path;

/// The files near the one that is edited, by their real paths. The workspace need not have them.
pub type Shelf = BTreeMap<PathBuf, Document>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Import {
    pub path: String,
    pub edit: TextEdit,
}

/// Those that begin as `typed` does, each with its import. An entry stands as if in the cursor's file.
pub(super) fn importable(
    workspace: &Workspace,
    shelf: &Shelf,
    cursor: &Site,
    typed: &str,
) -> Vec<(Entry, Import)> {
    let initial = |name: &str| name.chars().flat_map(char::to_lowercase).next();
    let (file, wanted) = (cursor.file, initial(typed));
    let mut found = Vec::new();
    for (source, document) in modules(workspace, shelf).filter(|_| wanted.is_some()) {
        let is_new = |export: &Export| {
            initial(&export.name.text) == wanted
                && matches!(export.kind.namespace(), Namespace::Strategy | Namespace::Term)
                && workspace.resolve(file, &export.key()).is_empty()
        };
        let new: Vec<_> = exports(document).filter(is_new).collect();
        let path = match (&source, workspace.source(file)) {
            _ if new.is_empty() => None,
            (Source::Builtin(name), _) => Some((*name).to_owned()),
            (Source::Path(path), Source::Path(own)) if !leads_to(workspace, shelf, path, own) => {
                import_path(own, path)
            }
            _ => None,
        };
        let Some(path) =
            path.filter(|_| keeps_meanings(workspace, cursor, typed, &source, document))
        else {
            continue;
        };
        let import = Import {
            edit: text_at_top(workspace, file, &format!("import {}", quoted(&path))),
            path,
        };
        found.extend(new.into_iter().map(|Export { declaration, name, kind, parameters }| {
            let site = Site { file, declaration: declaration.clone(), span: name.span };
            (Entry { site, kind, parameters }, import.clone())
        }));
    }
    found
}

/// The author's files come first. Where the workspace has one, its text goes before the disk's.
fn modules<'a>(
    workspace: &'a Workspace,
    shelf: &'a Shelf,
) -> impl Iterator<Item = (Source, &'a Document)> {
    let in_use =
        workspace.files().map(|file| (workspace.source(file).clone(), workspace.document(file)));
    let on_disk = shelf.iter().map(|(path, document)| (Source::Path(path.clone()), document));
    let library = STANDARD.iter().map(|(name, document)| (Source::Builtin(name), document));
    in_use
        .filter(|(source, _)| matches!(source, Source::Path(_)))
        .chain(on_disk.filter(|(source, _)| workspace.find(source).is_none()))
        .chain(library)
}

/// Whether `from` is `to` or imports it, so that importing `from` there would make a cycle.
fn leads_to(workspace: &Workspace, shelf: &Shelf, from: &Path, to: &Path) -> bool {
    let (mut pending, mut seen) = (vec![from.to_owned()], BTreeSet::new());
    while let Some(path) = pending.pop() {
        let in_use =
            workspace.find(&Source::Path(path.clone())).map(|file| workspace.document(file));
        if let Some(document) = in_use.or(shelf.get(&path)).filter(|_| !seen.contains(&path)) {
            pending.extend(Index::imports_in(workspace.system(), &path, document));
        }
        seen.insert(path);
    }
    seen.contains(to)
}

/// Whether all that the file says would mean the same with this import. Trying each import on a
/// copy, as a fix does, would take too long, so it refuses wherever there is doubt.
fn keeps_meanings(
    workspace: &Workspace,
    cursor: &Site,
    typed: &str,
    source: &Source,
    module: &Document,
) -> bool {
    let file = cursor.file;
    let has_signs = || {
        workspace.visible(file, Namespace::Notation).next().is_some()
            || workspace.document(file).rope().chunks().any(|chunk| chunk.contains('`'))
    };
    let intrudes = |export: Export| {
        let (key, name) = (export.key(), export.name.text.as_str());
        let takes_over = match (workspace.resolve(file, &key).first(), export.kind) {
            (_, Kind::Notation) => return has_signs(),
            (_, Kind::Text | Kind::Label | Kind::Assignment) => false,
            // A constant or a generator takes the place of a variable.
            (None, Kind::Symbol | Kind::Generator) if export.parameters == 0 => true,
            (None, _) if Builtin::named(name).is_some() => true,
            // A sample or a text takes a rule before a function or a label of its name.
            (None, _) => {
                let is_known =
                    |&other: &_| !workspace.resolve(file, &(other, name.into())).is_empty();
                key.0 == Namespace::Strategy
                    && [Namespace::Term, Namespace::Label].iter().any(is_known)
            }
            (Some(known), _) if known.site.file == file => false,
            // All symbols of one name are one.
            (Some(known), Kind::Symbol)
                if (known.kind, known.parameters) == (Kind::Symbol, export.parameters) =>
            {
                false
            }
            (Some(known), _) => {
                matches!(source, Source::Path(_))
                    || *workspace.source(known.site.file) == Source::Builtin("prelude")
            }
        };
        takes_over && workspace.reads(file, key, Some(cursor).filter(|_| name == typed))
    };
    !exports(module).any(intrudes)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::fixture;

    #[test]
    fn an_import_is_offered_only_if_it_changes_no_other_name() {
        let shelf = [
            ("/lib/ways.strat", "strategy tidy = succeed\nprivate strategy timid = fail"),
            ("/constants.strat", "symbol k\nstrategy tick = succeed"),
            ("/rival.strat", "rule Add: a => a\nstrategy tie = Add"),
            ("/back.strat", "import \"main.strat\"\nstrategy tilt = succeed"),
        ];
        let shelf = shelf.map(|(path, text)| (path.into(), Document::new(text))).into();
        for (source, expected) in [
            (
                "strategy s = ti‸",
                &["tick constants.strat", "tidy lib/ways.strat", "tie rival.strat"][..],
            ),
            ("rule R: k => k\nstrategy s = Add <*> ti‸", &["tidy lib/ways.strat"]),
            ("fn tick(a) = a\nsample tick: 1\nstrategy s = Add <*> ti‸", &["tidy lib/ways.strat"]),
            ("strategy s = ‸", &[]),
            ("text ti‸", &[]),
        ] {
            let fixture = fixture(source);
            let found =
                crate::completions(&fixture.workspace, &shelf, fixture.file, fixture.cursor.start)
                    .1;
            let imports = found
                .iter()
                .filter_map(|it| Some(format!("{} {}", it.label, it.import.as_ref()?.path)));
            let mut imports: Vec<_> = imports.filter(|it| it.ends_with(".strat")).collect();
            imports.sort();
            assert_eq!(imports, expected, "{source}");
        }
    }

    #[test]
    fn a_name_of_the_library_comes_with_its_import() {
        let mut fixture = fixture("strategy s = solveLin‸");
        let (span, found) = crate::completions(
            &fixture.workspace,
            &Shelf::new(),
            fixture.file,
            fixture.cursor.start,
        );
        let chosen = found.into_iter().find(|each| each.label == "solveLinear").unwrap();
        let word = TextEdit { file: fixture.file, span, text: chosen.label };
        let text = fixture.edited(vec![word, chosen.import.unwrap().edit]);
        assert_eq!(text, "import \"std/equations\"\nstrategy s = solveLinear");
        assert_eq!(fixture.workspace.diagnostics(fixture.file), []);
    }
}
