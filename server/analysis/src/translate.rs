//! The texts that a language lacks.

use indexmap::{IndexMap, IndexSet};
use smol_str::SmolStr;
use strat_engine::LANGUAGES;
use strat_syntax::ast::{Item, Text, language_tag};

use crate::compile::given;
use crate::lower::Lowerer;
use crate::texts::original;
use crate::{FileId, Index, Site, Texts};

/// A text to translate.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Missing {
    /// The file that has it; `None` for one of Strat's own phrases.
    pub file: Option<FileId>,
    pub name: SmolStr,
    /// Each wording of the original, as it is written.
    pub original: Vec<String>,
}

/// What has no text in the language `tag`: of Strat's own phrases, of the texts in `files`, and of the
/// imported texts that their exercises show.
pub fn missing_texts(index: &Index, files: &[FileId], tag: &str) -> Vec<Missing> {
    let (tag, mut missing) = (language_tag(tag), Vec::new());
    let main = tag.split('-').next().unwrap_or_default();
    let serves = |own: &str| own == tag || own == main || own.is_empty() && main == "en";
    let Some(all) = files.first().map(|&first| Texts::new(index, first)) else { return missing };

    let built_in = LANGUAGES.iter().map(|language| language.phrases().clone());
    let phrases =
        Vec::from_iter(all.phrases().into_iter().chain(built_in).filter(|it| serves(&it.tag)));
    for declaration in LANGUAGES[0].document.declarations() {
        let is_missing =
            |text: &&Text| phrases.iter().all(|it| !it.texts.contains_key(&text.name.text));
        missing.extend(declaration.item.texts().iter().filter(is_missing).map(|text| Missing {
            file: None,
            name: text.name.text.clone(),
            original: written(&declaration.text, text),
        }));
    }

    for (file, names) in wanted(index, files) {
        for name in names {
            if let Some((site, text)) = original(index, file, &name)
                && !all.given_in(file, &name).iter().any(|given| serves(&given.text().tag()))
            {
                missing.push(Missing {
                    file: Some(file),
                    name,
                    original: written(&site.declaration.text, text),
                });
            }
        }
    }
    missing
}

/// With their guards, which tell a translator when each is shown.
fn written(source: &str, text: &Text) -> Vec<String> {
    let wording = |wording: &strat_syntax::ast::Wording| {
        let span = wording.guards.iter().fold(wording.words.span, |all, guard| all.to(guard.span));
        Vec::from_iter(source[span.range()].split(['\n', '\r']).map(str::trim)).join(" ")
    };
    text.wordings.iter().map(wording).collect()
}

/// The names of the texts to translate in each file, in the order in which they stand there.
fn wanted(index: &Index, files: &[FileId]) -> IndexMap<FileId, IndexSet<SmolStr>> {
    let mut shown = IndexSet::new();
    for &file in files {
        let texts = Texts::new(index, file);
        for site in
            index.sites_of(index.document(file).declarations().iter().map(|it| (file, it.id)))
        {
            let Some(exercise) = site.exercise() else { continue };
            let site = Site { span: exercise.name.span, ..site.clone() };
            let mut lowerer = Lowerer::new(index, &site);
            let fields = lowerer.exercise(exercise).1;
            lowerer.finish(|_| true);
            let all = given(&lowerer, &texts, &site, &fields).into_values().flatten();
            shown.extend(all.map(|given| (given.home, given.text().name.text.clone())));
        }
    }
    let homes: IndexSet<_> = files.iter().copied().chain(shown.iter().map(|it| it.0)).collect();
    let names = |home: FileId| {
        let declarations = index.document(home).declarations().iter();
        let names = declarations.filter_map(|it| {
            if let Item::Text(text) = &it.item { Some(text.name.text.clone()) } else { None }
        });
        names
            .filter(|name| files.contains(&home) || shown.contains(&(home, name.clone())))
            .collect()
    };
    homes.into_iter().map(|home| (home, names(home))).collect()
}
