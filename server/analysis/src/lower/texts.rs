//! Texts and translations: what each is for, its guards, and the values in it.

use smol_str::SmolStr;
use strat_engine::{Case, Expr, Function, FunctionId, Head, LANGUAGES, Pattern, Slot};
use strat_syntax::ast::{self, Item, Name, Text, Translation, Wording};
use strat_syntax::{Deep, Keyword};

use super::lookup::suggest;
use super::{Lowerer, Usage, Variables, push};
use crate::names::Dependency;
use crate::spelling::nearest;
use crate::texts::{original, subjects};
use crate::{Code, Diagnostic, Entry, FileId, Kind, Namespace, Site, Target, counted};

/// The names that have a value in a text, whichever case of its rule applies.
pub(crate) fn parameters(cases: &[Case]) -> Vec<SmolStr> {
    let names = cases.first().into_iter().flat_map(|first| &first.names);
    let common = names.filter(|name| cases.iter().all(|case| case.names.contains(name)));
    let it = SmolStr::from(Keyword::It.text());
    common.filter(|&name| *name != it).cloned().chain([it.clone()]).collect()
}

/// For a text that counts as standing in `home`. An entry of a translation comes with the text that
/// it follows.
pub(super) fn check_text(
    lowerer: &mut Lowerer,
    home: FileId,
    text: &Text,
    original: Option<(&Site, &Text)>,
) {
    let owner = text.owner();
    let Some(subject) = subject(lowerer, home, &owner) else { return };
    if owner != text.name && subject.kind != Kind::Exercise {
        let message =
            format!("`{}` is {}, which stands in no list", owner.text, subject.kind.noun());
        let diagnostic = Diagnostic::new(Code::WrongKind, text.name.span, message);
        return lowerer.complain(diagnostic.help("give a title or a subject to an exercise"));
    }
    let has_guards = |text: &Text| text.wordings.iter().any(|wording| !wording.guards.is_empty());
    if text.holes().next().is_none() && !has_guards(text) {
        return;
    }
    let Some(cases) = cases_of(lowerer, subject) else { return };
    let has_values = matches!(subject.kind, Kind::Rule(_) | Kind::Function);
    let names = if has_values { parameters(&cases) } else { Vec::new() };
    let original = original.filter(|(_, it)| it.wordings.len() == text.wordings.len());
    for (index, wording) in text.wordings.iter().enumerate() {
        if let Some(guard) = wording.guards.first().filter(|_| !has_values) {
            let message = format!("the text of {} has no values to choose by", subject.kind.noun());
            lowerer.misplaced(guard.span, &message, "remove the guard");
            continue;
        }
        let variables = match original {
            Some((site, it)) => {
                let broken = lowerer.broken.take();
                let bound = lowerer
                    .elsewhere(site, |other| other.text_guards(&names, &it.wordings[index]).1);
                lowerer.broken = broken;
                Variables {
                    bound: bound.bound.into_keys().map(|name| (name, None)).collect(),
                    ..bound
                }
            }
            None => lowerer.text_guards(&names, wording).1,
        };
        for (_, hole) in &wording.holes {
            match variables.bound.get(&hole.text) {
                Some(&Some(binding)) => lowerer.refer(hole.span, Target::Local(binding)),
                Some(None) => {}
                None => lowerer.complain(unbound(subject, &cases, &variables, hole)),
            }
        }
    }
}

/// A text may be for anything that an exercise of `home` can show, however that is imported.
fn subject<'w>(lowerer: &mut Lowerer<'w>, home: FileId, name: &Name) -> Option<&'w Entry> {
    let index = lowerer.index;
    lowerer.depend(Dependency::Imports);
    for namespace in Namespace::WITH_TEXTS {
        lowerer.depend(Dependency::Name((namespace, name.text.clone())));
    }
    if let Some(&entry) = subjects(index, home, &name.text).first() {
        lowerer.refer(
            name.span,
            Target::Global(entry.site.file, (entry.kind.namespace(), name.text.clone())),
        );
        return Some(entry);
    }
    let diagnostic = if !index.resolve(home, &(Namespace::Strategy, name.text.clone())).is_empty() {
        Diagnostic::new(
            Code::WrongKind,
            name.span,
            format!("`{}` is a strategy, which has no text", name.text),
        )
        .help("wrap its body in a label, and give the label the text")
    } else if home == lowerer.file() {
        let labels = index.alike(home, Namespace::Label, &name.text);
        lowerer.unknown(Namespace::Strategy, name, "a rule or a label", &labels)
    } else {
        lowerer.depend(Dependency::AllNames);
        let message =
            format!("the translated file has no rule, label, exercise or function `{}`", name.text);
        stray(name, message, index.names(home, Namespace::Text))
    };
    lowerer.complain(diagnostic);
    None
}

fn stray<'n>(name: &Name, message: String, known: impl Iterator<Item = &'n str>) -> Diagnostic {
    let diagnostic = Diagnostic::new(Code::UnknownName, name.span, message);
    match nearest(&name.text, known) {
        Some(near) => suggest(diagnostic, near),
        None => diagnostic.help("give it the name that it has now, or remove it"),
    }
}

/// None for what is no rule; `None` for a rule with an error.
fn cases_of(lowerer: &mut Lowerer, subject: &Entry) -> Option<Vec<Case>> {
    let Item::Rule(rule) = &subject.site.declaration.item else { return Some(Vec::new()) };
    let mut other = Lowerer::new(lowerer.index, &subject.site);
    let cases = other.rule(rule).cases;
    lowerer.depend(Dependency::Body((Namespace::Strategy, rule.name.text.clone())));
    other.report.dependencies.into_iter().for_each(|each| lowerer.depend(each));
    other.broken.is_none().then_some(cases)
}

fn unbound(subject: &Entry, cases: &[Case], variables: &Variables, hole: &Name) -> Diagnostic {
    let (name, rule) = (&hole.text, subject.site.text());
    let fault = |message| Diagnostic::new(Code::UnboundVariable, hole.span, message);
    let diagnostic = match subject.kind {
        Kind::Rule(_) if cases.iter().any(|case| case.names.contains(name)) => {
            fault(format!("not every case of `{rule}` binds `{name}`")).help("bind it in each case")
        }
        Kind::Rule(_) => {
            let diagnostic = fault(format!("`{rule}` has no parameter or variable `{name}`"));
            let known = variables.bound.keys().filter(|&known| known != Keyword::It.text());
            match nearest(name, known.map(SmolStr::as_str)) {
                Some(near) => suggest(diagnostic, near),
                None => diagnostic.help("bind it in the rule, with `let` if need be"),
            }
        }
        Kind::Function => fault(format!("`{name}` has no value in the text of `{rule}`")).help(
            format!("write `\\(it)` for the student's line, or `let {name} = …` after the text"),
        ),
        _ => fault(format!("`{rule}` is no rule, so `{name}` has no value"))
            .help("write `\\\\(` for a backslash and a bracket"),
    };
    diagnostic.related(&subject.site, "declared here")
}

pub(super) fn check_translation(lowerer: &mut Lowerer, site: &Site, translation: &Translation) {
    let home = match &translation.path {
        Some(path) => lowerer.followed(path, "translate").map(Some),
        None => Some(None),
    };
    let (Some(home), mut seen) = (home, rustc_hash::FxHashMap::default()) else { return };
    for text @ Text { name, wordings, .. } in &translation.texts {
        if let Some(earlier) = seen.insert(&name.text, name.span) {
            let message = format!("`{}` already has a text in this language", name.text);
            let diagnostic = Diagnostic::new(Code::DuplicateName, name.span, message);
            lowerer.complain(
                diagnostic.related(&site.at(earlier), "the other one").help("remove one"),
            );
        }
        let original = home.and_then(|home| original(lowerer.index, home, &name.text));
        lowerer.depend(Dependency::Body((Namespace::Text, name.text.clone())));
        let count = original.map_or(1, |(_, original)| original.wordings.len());
        if ![1, count].contains(&wordings.len()) {
            let [own, theirs] = [wordings.len(), count].map(|count| counted(count, "wording"));
            let message = format!("this has {own}, and the original has {theirs}");
            let diagnostic = Diagnostic::new(Code::WrongArgumentCount, name.span, message);
            lowerer.complain(diagnostic.help("give one for each of the original, or one for all"));
        }
        match home {
            Some(home) => check_text(lowerer, home, text, original),
            None => check_phrase(lowerer, text),
        }
    }
}

fn check_phrase(lowerer: &mut Lowerer, text: &Text) {
    let (phrases, name) = (&LANGUAGES[0].phrases().texts, &text.name);
    let Some(english) = phrases.get(&name.text) else {
        let message = format!("Strat has no phrase `{}`", name.text);
        return lowerer.complain(stray(name, message, phrases.keys().map(SmolStr::as_str)));
    };
    let known = || english.holes.iter().map(|(_, hole)| hole.text.as_str());
    for hole in text.holes().filter(|hole| known().all(|known| known != hole.text)) {
        let message = format!("the phrase `{}` has no value `{}`", name.text, hole.text);
        let diagnostic = Diagnostic::new(Code::UnboundVariable, hole.span, message);
        lowerer.complain(match nearest(&hole.text, known()) {
            Some(near) => suggest(diagnostic, near),
            None => diagnostic.help("use the values of the English phrase"),
        });
    }
}

impl Lowerer<'_> {
    /// The guards of a wording, and the names that have a value after them.
    fn text_guards(
        &mut self,
        parameters: &[SmolStr],
        wording: &Wording,
    ) -> (Vec<strat_engine::Guard>, Variables) {
        self.refuse_writes(&wording.guards);
        let mut variables = Variables::new(Usage::Rule);
        parameters.iter().for_each(|name| variables.add(name, None));
        let guard = |guard: &ast::Guard| self.guard(guard, &mut variables);
        (wording.guards.iter().map(guard).collect(), variables)
    }

    /// A function of the `parameters` that has a value where the guards pass: the list of the values of
    /// these names.
    pub(crate) fn chooser(
        &mut self,
        site: &Site,
        parameters: &[SmolStr],
        wording: &Wording,
    ) -> (FunctionId, Vec<SmolStr>) {
        let (guards, variables) =
            self.elsewhere(site, |lowerer| lowerer.text_guards(parameters, wording));
        let names: Vec<_> = variables.bound.into_keys().collect();
        let slots = |count: usize| (0..count as u32).map(Slot);
        let clause = Case {
            patterns: slots(parameters.len()).map(Pattern::Bind).collect(),
            guards,
            result: Expr::Node(Head::List, Deep::new(slots(names.len()).map(Expr::Slot).collect())),
            names: names.clone(),
            guesses: Vec::new(),
        };
        self.functions.push(&[]);
        let function = Function { name: Keyword::Text.text().into(), clauses: vec![clause] };
        (FunctionId(push(&mut self.program.functions, function)), names)
    }
}
