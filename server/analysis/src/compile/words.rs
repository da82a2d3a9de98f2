//! The texts of a compiled exercise: its own, and those of its rules, labels and conditions.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use strat_engine::{
    Callee, Error, Fields, Form, FunctionId, Language, NameId, Phrases, RuleId, Term, Tutor,
};
use strat_syntax::Span;
use strat_syntax::ast::{Caption, Wording, language_tag};

use crate::lower::{Lowerer, text_parameters};
use crate::texts::{Given, original};
use crate::{Entry, FileId, Namespace, Site, Texts};

/// What can have a text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    Exercise,
    Caption(Caption),
    Rule(RuleId),
    /// The labels of one name in one file.
    Label(FileId, NameId),
    /// A function of `ready` or `suitable`.
    Condition(FunctionId),
}

/// A text in one language.
#[derive(Debug, Clone)]
pub struct Words {
    /// Empty if none is given.
    pub language: String,
    /// What the guards of its wordings are given.
    parameters: Vec<SmolStr>,
    wordings: Vec<Choice>,
}

#[derive(Debug, Clone)]
struct Choice {
    /// With the bare name for each `\(name)`.
    text: String,
    holes: Vec<Range<usize>>,
    /// Its guards, as a function that gives the values of these names.
    chooser: Option<(FunctionId, Vec<SmolStr>)>,
}

/// A piece of a text that has been filled in.
#[derive(Debug, Clone, Copy)]
pub enum Said<'w> {
    Words(&'w str),
    Value(Term),
}

impl Words {
    /// The last wording, with the bare name for each value.
    pub fn general(&self) -> &str {
        self.wordings.last().map_or("", |last| &last.text)
    }

    pub fn needs_values(&self) -> bool {
        self.wordings.iter().any(|it| it.chooser.is_some() || !it.holes.is_empty())
    }

    /// The first wording whose guards pass with these values. Empty if none does.
    pub fn said(
        &self,
        tutor: &mut Tutor,
        values: &[(SmolStr, Term)],
    ) -> Result<Vec<Said<'_>>, Error> {
        let value = |name: &SmolStr| values.iter().find(|(own, _)| own == name).map(|it| it.1);
        let arguments = self.parameters.iter().map(value).collect::<Option<Vec<_>>>();
        for choice in &self.wordings {
            match (&choice.chooser, &arguments) {
                (None, _) => return Ok(choice.filled(values)),
                (Some((function, names)), Some(arguments)) => {
                    if let Some(bound) = tutor.list_of(Callee::Function(*function), arguments)? {
                        return Ok(choice.filled(&Vec::from_iter(names.iter().cloned().zip(bound))));
                    }
                }
                (Some(_), None) => {}
            }
        }
        Ok(Vec::new())
    }
}

impl Choice {
    fn filled(&self, values: &[(SmolStr, Term)]) -> Vec<Said<'_>> {
        let (mut pieces, mut end) = (Vec::new(), 0);
        for hole in &self.holes {
            if let Some(&(_, value)) =
                values.iter().find(|(name, _)| *name == self.text[hole.clone()])
            {
                pieces.extend([Said::Words(&self.text[end..hole.start]), Said::Value(value)]);
                end = hole.end;
            }
        }
        pieces.push(Said::Words(&self.text[end..]));
        pieces
    }
}

#[derive(Debug, Default)]
pub struct Glossary {
    texts: FxHashMap<Subject, Vec<Words>>,
    phrases: Vec<Arc<Phrases>>,
}

impl Glossary {
    /// For a request in `file`. All that the exercise at `site` uses must have been lowered.
    pub(super) fn new(lowerer: &mut Lowerer, file: FileId, site: &Site, fields: &Fields) -> Self {
        let texts = Texts::new(lowerer.index, file);
        let mut glossary = Self { texts: FxHashMap::default(), phrases: texts.phrases() };
        for (subject, given) in given(lowerer, &texts, site, fields) {
            let parameters = match subject {
                Subject::Rule(rule) => text_parameters(&lowerer.program.rule(rule).cases),
                _ => text_parameters(&[]),
            };
            let words = given.iter().map(|given| lowered(lowerer, given, &parameters)).collect();
            glossary.texts.insert(subject, words);
        }
        lowerer.finish(|_| true);
        // A mistake in a guard is reported there, and costs only the wordings that have guards.
        if lowerer.broken.take().is_some() {
            let all = glossary.texts.values_mut().flatten();
            all.for_each(|words| words.wordings.retain(|choice| choice.chooser.is_none()));
        }
        glossary
    }

    /// One for each language.
    pub fn all(&self, subject: Subject) -> &[Words] {
        self.texts.get(&subject).map_or(&[], Vec::as_slice)
    }

    /// The words in `language`, or in its main language, or in none, or in English, or else the first.
    pub fn words(&self, subject: Subject, language: Option<&str>) -> Option<&Words> {
        let (texts, language) = (self.all(subject), language_tag(language.unwrap_or_default()));
        let main = language.split('-').next().unwrap_or_default();
        let found = [&language, main, "", "en"]
            .into_iter()
            .find_map(|wanted| texts.iter().find(|text| text.language == wanted));
        found.or(texts.first())
    }

    pub fn language(&self, tag: Option<&str>) -> Language {
        Language::new(tag.unwrap_or("en"), &self.phrases)
    }

    /// The author's translations of Strat's own phrases.
    pub fn phrases(&self) -> &[Arc<Phrases>] {
        &self.phrases
    }
}

/// The texts of all that a student of the exercise can meet.
pub(crate) fn given(
    lowerer: &Lowerer,
    texts: &Texts,
    site: &Site,
    fields: &Fields,
) -> IndexMap<Subject, Vec<Given>> {
    let (index, program, mut all) = (lowerer.index, &lowerer.program, IndexMap::new());
    let lineage = index.lineage(site);
    let mut own = lineage.iter().rev().map(|site| texts.of(site, Namespace::Strategy));
    all.extend(own.find(|given| !given.is_empty()).map(|given| (Subject::Exercise, given)));
    for caption in Caption::ALL {
        let mut own = lineage.iter().rev().map(|site| texts.caption(site, caption));
        all.extend(own.find(|given| !given.is_empty()).map(|it| (Subject::Caption(caption), it)));
    }
    for (rule, site) in
        (0..).map(RuleId).zip(&lowerer.rules).filter(|it| program.origin(it.0) == it.0)
    {
        let is_label = program.rule(rule).cases.is_empty();
        let namespace = if is_label { Namespace::Label } else { Namespace::Strategy };
        all.insert(Subject::Rule(rule), texts.of(site, namespace));
    }
    for (form, site) in lowerer.strategies.forms.iter().zip(&lowerer.forms) {
        if let Form::Label(name, _) = *form
            && let [Entry { site, .. }, ..] =
                index.entries(site.file, &(Namespace::Label, program.text(name).into()))
        {
            all.entry(Subject::Label(site.file, name))
                .or_insert_with(|| texts.of(site, Namespace::Label));
        }
    }
    for condition in fields.ready.iter().chain(&fields.suitable) {
        if let Callee::Function(function) = *condition {
            let site = &lowerer.functions[function.index()][0].site;
            all.insert(Subject::Condition(function), texts.of(site, Namespace::Term));
        }
    }
    all.retain(|_, given| !given.is_empty());
    all
}

/// A translation with as many wordings as its original has the guards of that.
fn lowered(lowerer: &mut Lowerer, given: &Given, parameters: &[SmolStr]) -> Words {
    let (text, own) = (
        given.text(),
        Site { file: given.home, declaration: given.declaration.clone(), span: Span::default() },
    );
    let original = given
        .is_translation()
        .then(|| original(lowerer.index, given.home, &text.name.text))
        .flatten();
    let (site, guarded) =
        original.filter(|it| it.1.wordings.len() == text.wordings.len()).unwrap_or((&own, text));
    let choice = |(wording, guarded): (&Wording, &Wording)| Choice {
        text: wording.words.value.clone(),
        holes: wording.holes.iter().map(|(start, name)| *start..start + name.text.len()).collect(),
        chooser: (!guarded.guards.is_empty()).then(|| lowerer.chooser(site, parameters, guarded)),
    };
    let wordings = text.wordings.iter().zip(&guarded.wordings).map(choice).collect();
    Words { language: text.tag(), parameters: parameters.into(), wordings }
}
