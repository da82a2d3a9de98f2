//! The exercises that are on offer, as a client sees them.

use std::collections::BTreeMap;
use std::sync::Arc;

use schemars::JsonSchema;
use serde::Serialize;
use smol_str::SmolStr;
use strat_analysis::{Compiled, Subject};
use strat_engine::{LANGUAGES, Language, Phrases, palette};
use strat_syntax::ast::{Caption, RuleKind};

use crate::reply::Symbol;

#[derive(Debug, Serialize, JsonSchema)]
pub struct Listing {
    pub exercises: Vec<Exercise>,
    /// Strat's own phrases, such as the words of the student's page, by language and by name.
    pub phrases: BTreeMap<String, BTreeMap<SmolStr, String>>,
}

/// In each built-in language, and in each that one of `own` is for.
pub(crate) fn phrases(own: &[Arc<Phrases>]) -> BTreeMap<String, BTreeMap<SmolStr, String>> {
    let tags = LANGUAGES.iter().map(|it| it.tag).chain(own.iter().map(|it| it.tag.as_str()));
    let in_language = |tag: &str| {
        let (language, names) = (Language::new(tag, own), LANGUAGES[0].phrases().texts.keys());
        let mut phrases: BTreeMap<_, _> =
            names.map(|name| (name.clone(), language.say(name, &[]))).collect();
        // A language without the phrase has its mark by its tag.
        let mark = if language.has_decimal_comma { "," } else { "." };
        phrases.insert("decimalMark".into(), mark.into());
        (tag.to_owned(), phrases)
    };
    tags.map(in_language).collect()
}

#[derive(Debug, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Exercise {
    pub name: SmolStr,
    pub module: String,
    doc: String,
    texts: Texts,
    pub titles: Texts,
    /// The heading that it stands under in a list.
    subjects: Texts,
    pub rules: Vec<Rule>,
    labels: Vec<Label>,
    /// The start terms of its samples and attempts.
    pub samples: Vec<String>,
    /// Its symbols and operators, for buttons.
    symbols: Vec<Symbol>,
    /// Whether its terms need backticks in a file.
    has_notation: bool,
    can_generate: bool,
    can_diagnose: bool,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Rule {
    pub name: SmolStr,
    kind: Kind,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    parameters: Vec<SmolStr>,
    texts: Texts,
}

#[derive(Debug, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Major,
    Minor,
    Buggy,
}

#[derive(Debug, Serialize, JsonSchema)]
struct Label {
    name: SmolStr,
    texts: Texts,
}

/// By language; `default` where none is given.
#[derive(Debug, Serialize, JsonSchema)]
pub struct Texts(pub BTreeMap<String, String>);

impl<'t> FromIterator<(&'t str, &'t str)> for Texts {
    fn from_iter<I: IntoIterator<Item = (&'t str, &'t str)>>(texts: I) -> Self {
        let key =
            |language: &str| if language.is_empty() { "default" } else { language }.to_owned();
        Self(texts.into_iter().map(|(language, text)| (key(language), text.into())).collect())
    }
}

impl Exercise {
    pub(crate) fn of(compiled: &Compiled, module: &str, samples: Vec<String>) -> Self {
        let exercise = &compiled.exercise;
        let texts = |subject| {
            let all = compiled.glossary.all(subject).iter();
            Texts::from_iter(all.map(|words| (&*words.language, words.general())))
        };
        let rule = |id| {
            let rule = exercise.program.rule(id);
            let kind = match rule.kind {
                RuleKind::Major => Kind::Major,
                RuleKind::Minor => Kind::Minor,
                RuleKind::Buggy => Kind::Buggy,
            };
            Rule {
                name: rule.name.clone(),
                kind,
                parameters: rule.parameters.clone(),
                texts: texts(Subject::Rule(id)),
            }
        };
        let label = |(name, subject): (&str, _)| Label { name: name.into(), texts: texts(subject) };
        Self {
            name: exercise.name.clone(),
            module: module.into(),
            doc: compiled.site.declaration.doc(),
            texts: texts(Subject::Exercise),
            titles: texts(Subject::Caption(Caption::Title)),
            subjects: texts(Subject::Caption(Caption::Subject)),
            rules: exercise.all_rules().into_iter().map(rule).collect(),
            labels: compiled.labels().into_iter().map(label).collect(),
            samples,
            symbols: palette(
                &exercise.program,
                &exercise.notations,
                &compiled.public_symbols,
                &exercise.program.used_heads(),
            )
            .into_iter()
            .map(Symbol::from)
            .collect(),
            has_notation: !exercise.notations.is_plain(),
            can_generate: exercise.fields.generator.is_some(),
            can_diagnose: exercise.fields.equivalence.is_some(),
        }
    }
}

#[cfg(test)]
mod tests {
    use strat_analysis::{LIBRARY, Memory, Source, Workspace};

    use crate::Offer;

    #[test]
    fn each_exercise_of_the_library_has_a_title_of_its_own_and_a_subject_in_each_language() {
        let mut workspace = Workspace::new(Memory::default());
        let load = |&(name, _): &(&'static str, _)| {
            (workspace.load(&Source::Builtin(name)).unwrap(), name.to_owned())
        };
        let files: Vec<_> = LIBRARY[1..].iter().map(load).collect();
        let offer = Offer::new(workspace, &files);
        let exercises = &offer.listing().exercises;
        for language in ["default", "nl", "de"] {
            let titles = exercises.iter().map(|exercise| &exercise.titles.0[language]);
            assert_eq!(std::collections::BTreeSet::from_iter(titles).len(), exercises.len());
            assert!(exercises.iter().all(|exercise| exercise.subjects.0.contains_key(language)));
        }
    }
}
