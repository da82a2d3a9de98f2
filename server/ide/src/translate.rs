//! Writing a language file, and bringing it up to date. Entries are only ever added.

use std::path::Path;

use strat_analysis::{FileId, Index, Missing, Source, Target, references};
use strat_syntax::ast::{Item, language_tag};
use strat_syntax::quoted;

use crate::edit::after_declaration;
use crate::paths::import_path;
use crate::{EVERYTHING, declarations};

/// The text of the language file at `path`, with a blank entry for each of `missing` that it lacks.
/// `file` is that file, if it exists.
pub fn translated(
    index: &Index,
    (path, file): (&Path, Option<FileId>),
    tag: &str,
    missing: &[Missing],
) -> String {
    let mut text = file.map(|file| index.document(file).rope().to_string()).unwrap_or_default();
    let line_end = file.map_or("\n", |file| index.document(file).line_end());
    let (mut insertions, mut added) = (Vec::new(), String::new());
    for group in missing.chunk_by(|one, other| one.file == other.file) {
        let blocks = file.map(|file| blocks(index, file, tag, group[0].file)).unwrap_or_default();
        let is_new = |missing: &&Missing| {
            blocks.iter().all(|(_, names)| !names.contains(&missing.name.to_string()))
        };
        let entries: String = group.iter().filter(is_new).map(entry).collect();
        match (blocks.last(), group[0].file.map(|target| index.source(target))) {
            (Some(&(end, _)), _) => insertions.push((end, entries)),
            (None, None) => added += &format!("\ntranslation {tag}{entries}\n"),
            (None, Some(source)) => {
                let way = if let Source::Path(target) = source {
                    import_path(path, target)
                } else {
                    None
                };
                added += &format!(
                    "\ntranslation {tag} {}{entries}\n",
                    quoted(&way.unwrap_or(source.to_string()))
                );
            }
        }
    }
    insertions.sort_by_key(|&(offset, _)| std::cmp::Reverse(offset));
    for (offset, entries) in insertions {
        text.insert_str(offset, &entries.replace('\n', line_end));
    }
    if text.is_empty() {
        text = "// Fill in each \"\". An entry that stays empty is shown as the comment above it has it.\n".into();
    } else if !added.is_empty() && !text.ends_with(['\n', '\r']) {
        text += line_end;
    }
    text + &added.replace('\n', line_end)
}

fn entry(Missing { name, original, .. }: &Missing) -> String {
    let comments = String::from_iter(original.iter().map(|wording| format!("\n  // {wording}")));
    format!("{comments}\n  {name}: {}", vec!["\"\""; original.len()].join(" | "))
}

/// Where each translation of `target` into this language ends, and the names in it.
fn blocks(
    index: &Index,
    file: FileId,
    tag: &str,
    target: Option<FileId>,
) -> Vec<(usize, Vec<String>)> {
    let block = |(site, offset): (strat_analysis::Site, usize)| {
        let Item::Translation(translation) = &site.declaration.item else { return None };
        let is_for_it = match target {
            Some(target) => {
                references(index, &site).iter().any(|it| it.target == Target::Import(target))
            }
            None => translation.path.is_none(),
        };
        let names = translation.texts.iter().map(|text| text.name.text.to_string());
        (is_for_it && language_tag(&translation.language.text) == language_tag(tag)).then(|| {
            (
                after_declaration(index, file, offset + site.declaration.code().start),
                names.collect(),
            )
        })
    };
    declarations(index, file, EVERYTHING).filter_map(block).collect()
}
