//! Trying an edit on a copy. Each check gives the reason for a refusal.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use strat_analysis::{
    Code, FileId, Given, Index, Namespace, Preview, Site, Source, Target, Texts, Workspace,
    can_have_text, references,
};
use strat_syntax::{Kind, Span, excerpt, is_name, normalised, tokens};

use super::draft::{Draft, Origin, Origins, TextEdit};

type FileSpan = (FileId, Span);
type Refusal = Result<(), String>;

/// The edits of `draft`, if every name keeps its meaning and its text, and no comment is lost and
/// no error added. `mended` is the code of an error that it is to take away.
pub(crate) fn verified(
    workspace: &Workspace,
    draft: &Draft,
    mended: Option<Code>,
) -> Result<Vec<TextEdit>, String> {
    let (edits, origins) = draft.spelled_out(workspace);
    let preview =
        workspace.preview(edits.iter().map(|edit| (edit.file, edit.span, edit.text.as_str())));
    let trial = Trial { old: workspace, preview: &preview, draft, origins };
    trial.keeps_comments()?;
    trial.keeps_names()?;
    trial.adds_no_error(mended)?;
    trial.keeps_texts(&edits)?;
    Ok(edits)
}

/// `line 3 of main.strat`
pub(crate) fn place(index: &Index, (file, span): FileSpan) -> String {
    let source = index.source(file).to_string();
    let name = if index.is_builtin(file) {
        &source
    } else {
        source.rsplit(['/', '\\']).next().unwrap_or_default()
    };
    format!("line {} of {name}", index.document(file).rope().byte_to_line(span.start) + 1)
}

fn located(index: &Index, site: &Site) -> Option<FileSpan> {
    Some((site.file, index.locate(site)?))
}

/// What a name stands for, in terms of the text before the edit.
#[derive(Debug, Clone, PartialEq, Eq)]
enum Meaning {
    /// Where it is declared or bound; `None` for a place that is new.
    Declared(Vec<Option<FileSpan>>),
    Other(Target),
}

struct Trial<'a> {
    old: &'a Index,
    preview: &'a Preview,
    draft: &'a Draft,
    origins: Origins,
}

impl Trial<'_> {
    fn origin(&self, (file, span): FileSpan) -> Option<FileSpan> {
        let Origin::Old(old) = self.origins.of(file, span) else { return None };
        self.old.has(file).then_some((file, old))
    }

    fn keeps_comments(&self) -> Refusal {
        let comments = |sites: &[Site]| -> Vec<Site> {
            let of = |site: &Site| {
                let all = tokens(&site.declaration.text).into_iter();
                all.filter(|token| token.kind == Kind::Comment)
                    .map(|token| site.at(token.span))
                    .collect::<Vec<_>>()
            };
            sites.iter().flat_map(of).collect()
        };
        let kept: BTreeSet<_> = comments(&self.preview.after.declarations)
            .iter()
            .filter_map(|comment| self.origin(located(&self.preview.index, comment)?))
            .collect();
        let all = comments(&self.preview.before.declarations);
        match all
            .iter()
            .filter_map(|comment| located(self.old, comment))
            .find(|comment| !kept.contains(comment))
        {
            Some(lost) => Err(format!("the comment on {} would be lost", place(self.old, lost))),
            None => Ok(()),
        }
    }

    fn keeps_names(&self) -> Refusal {
        let Preview { index, before, after } = self.preview;
        let old: BTreeMap<_, _> = names(self.old, &before.declarations, Some).into_iter().collect();
        // A name that is an error has no meaning to keep.
        let is_unknown = |code| matches!(code, Code::UnknownName | Code::UnboundVariable);
        let unknown: BTreeSet<_> = before
            .errors
            .iter()
            .filter(|error| is_unknown(error.1.code))
            .filter_map(|error| located(self.old, &error.0))
            .collect();
        let changed = |name: FileSpan| {
            let text = self.old.document(name.0).rope().byte_slice(name.1.range()).to_string();
            Err(format!(
                "`{}` on {} would mean something else",
                excerpt(&text),
                place(self.old, name)
            ))
        };
        let mut seen = BTreeSet::new();
        for ((file, span), meaning) in names(index, &after.declarations, |place| self.origin(place))
        {
            match self.origins.of(file, span) {
                Origin::Old(origin)
                    if unknown.contains(&(file, origin))
                        || old.get(&(file, origin)) == Some(&meaning) =>
                {
                    seen.insert((file, origin));
                }
                Origin::Old(origin) => return changed((file, origin)),
                Origin::Prelude => self.is_of_prelude(&meaning, (file, span))?,
                Origin::New => {}
            }
        }
        let is_gone =
            |name: &&FileSpan| !seen.contains(name) && !self.draft.replaces(name.0, name.1);
        old.keys().find(is_gone).map_or(Ok(()), |&name| changed(name))
    }

    fn is_of_prelude(&self, meaning: &Meaning, (file, span): FileSpan) -> Refusal {
        let Meaning::Declared(places) = meaning else { return Ok(()) };
        let is_other = |place: &FileSpan| *self.old.source(place.0) != Source::Builtin("prelude");
        let Some(other) = places.iter().flatten().copied().find(is_other) else { return Ok(()) };
        let name = self.preview.index.document(file).rope().byte_slice(span.range());
        Err(format!("`{name}` here is not the prelude's, but that of {}", place(self.old, other)))
    }

    fn adds_no_error(&self, mended: Option<Code>) -> Refusal {
        let Preview { index, before, after } = self.preview;
        let mut allowed: Vec<_> =
            before.errors.iter().map(|error| (error.0.file, error.1.code)).collect();
        if let Some(first) = allowed.iter().position(|error| Some(error.1) == mended) {
            allowed.remove(first);
        }
        // Those that stay where they were go first, so that the one to name is left over.
        let stays = |site: &Site| {
            let origin = located(index, site).and_then(|place| self.origin(place));
            before.errors.iter().any(|old| origin.is_some() && located(self.old, &old.0) == origin)
        };
        let (staying, others): (Vec<_>, Vec<_>) =
            after.errors.iter().partition(|error| stays(&error.0));
        for (site, error) in staying.into_iter().chain(others) {
            let Some(known) = allowed.iter().position(|&old| old == (site.file, error.code)) else {
                let at = located(index, site).map(|at| place(index, at)).unwrap_or_default();
                return Err(format!("{at} would have an error: {}", error.message));
            };
            allowed.swap_remove(known);
        }
        Ok(())
    }

    /// Each rule, label, exercise and function keeps its texts, for every file that can show them.
    fn keeps_texts(&self, edits: &[TextEdit]) -> Refusal {
        let new = &self.preview.index;
        let named = |index: &Index, viewer| -> Vec<_> {
            let files = index.import_order(viewer).into_iter();
            files.flat_map(|file| index.names(file, Namespace::Text)).map(normalised).collect()
        };
        for viewer in self.old.checked_files() {
            let (old_files, new_files) = (self.old.import_order(viewer), new.import_order(viewer));
            if !edits.iter().any(|edit| old_files.contains(&edit.file)) {
                continue;
            }
            let texts = [self.old, new].map(|index| Texts::new(index, viewer));
            let renamed =
                edits.iter().filter(|edit| is_name(&edit.text)).map(|edit| normalised(&edit.text));
            let names: BTreeSet<_> = named(self.old, viewer)
                .into_iter()
                .chain(named(new, viewer))
                .chain(renamed)
                .collect();
            let spaces = Namespace::WITH_TEXTS;
            for key in names.into_iter().flat_map(|name| spaces.map(|space| (space, name.clone())))
            {
                let entries = new_files.iter().flat_map(|&file| new.entries(file, &key));
                for entry in entries.filter(|entry| can_have_text(entry.kind)) {
                    let origin = located(new, &entry.site).and_then(|place| self.origin(place));
                    let Some((file, span)) = origin.filter(|origin| old_files.contains(&origin.0))
                    else {
                        continue;
                    };
                    let Some(start) = self.old.site_at(file, span.start) else { continue };
                    let old = start.at(Span::new(0, span.range().len()).shifted(start.span.start));
                    if wordings(texts[0].of(&old, key.0))
                        != wordings(texts[1].of(&entry.site, key.0))
                    {
                        let (name, at) = (old.text(), place(self.old, (file, span)));
                        return Err(format!(
                            "`{name}` on {at} would lose its text, or get another"
                        ));
                    }
                }
            }
        }
        Ok(())
    }
}

/// Each with its language, and without the names in its holes, which may be renamed.
fn wordings(texts: Vec<Given>) -> Vec<(String, String)> {
    let mut all = Vec::new();
    for text in texts.iter().map(Given::text) {
        for wording in &text.wordings {
            let mut words = wording.words.value.clone();
            for (start, hole) in wording.holes.iter().rev() {
                words.replace_range(*start..start + hole.text.len(), "\0");
            }
            all.push((text.tag(), words));
        }
    }
    all
}

/// The names in some declarations that refer to something. One that does not, such as a variable in
/// a sample, shows by its absence. `back` gives a place as it was before the edit.
fn names(
    index: &Index,
    sites: &[Site],
    back: impl Fn(FileSpan) -> Option<FileSpan>,
) -> Vec<(FileSpan, Meaning)> {
    let was = |site: &Site| back(located(index, site)?);
    let (mut globals, mut all) = (HashMap::new(), Vec::new());
    for site in sites {
        for reference in references(index, site) {
            let meaning = match reference.target {
                Target::Global(home, key) => globals
                    .entry((home, key))
                    .or_insert_with_key(|(home, key)| {
                        Meaning::Declared(
                            index
                                .entries(*home, key)
                                .iter()
                                .map(|entry| was(&entry.site))
                                .collect(),
                        )
                    })
                    .clone(),
                Target::Local(binding) => Meaning::Declared(vec![was(&site.at(binding))]),
                other @ (Target::Builtin(_) | Target::Import(_)) => Meaning::Other(other),
            };
            all.extend(located(index, &site.at(reference.span)).map(|place| (place, meaning)));
        }
    }
    all
}
