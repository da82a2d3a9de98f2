//! One declaration by itself: what it declares, and the names in it.

use strat_engine::FormId;
use strat_syntax::ast::{Expr, Item, Name, Quoted, Text};
use strat_syntax::{Role, Span, excerpt};

use super::{Lowerer, Place, Variables};
use crate::names::{Dependency, nearest};
use crate::{
    Code, Diagnostic, Edit, Entry, Index, Kind, LIBRARY, Namespace, Reference, Site, Target,
    declared,
};

/// The names in a declaration, from left to right, with what each refers to.
pub fn references(index: &Index, site: &Site) -> Vec<Reference> {
    let mut references = resolve(index, site).0.report.references;
    references.sort_by_key(|reference| reference.span);
    references.dedup_by_key(|reference| reference.span);
    references
}

/// The backticks of a declaration that have no reading, and so no references.
pub fn unread_backticks(index: &Index, site: &Site) -> Vec<Span> {
    resolve(index, site).0.report.unread
}

/// Lowers the declaration alone. Also gives its strategy, if it has one.
pub(crate) fn resolve<'w>(index: &'w Index, site: &Site) -> (Lowerer<'w>, Option<FormId>) {
    let mut lowerer = Lowerer::new(index, site);
    check_declared(&mut lowerer, site);
    let mut root = None;
    match &site.declaration.item {
        Item::Import(path) => check_import(&mut lowerer, site, path),
        Item::Rule(rule) => drop(lowerer.rule(rule)),
        Item::Function(clause) => drop(lowerer.clause(clause)),
        Item::Generator(generator) => drop(lowerer.generator(generator)),
        Item::Strategy(definition) => root = Some(lowerer.definition(definition)),
        Item::Exercise(exercise) => root = Some(lowerer.exercise(exercise).0),
        Item::Text(text) => check_text(&mut lowerer, site, text),
        Item::Sample(sample) => {
            let is_closed = |entry: &Entry| entry.parameters == 0;
            lowerer.require(
                Namespace::Strategy,
                &sample.name,
                "an exercise or a strategy without parameters",
                is_closed,
            );
            check_terms(&mut lowerer, [&sample.term].into_iter().chain(&sample.expected));
        }
        Item::Attempt(attempt) => {
            lowerer.require(Namespace::Strategy, &attempt.name, "an exercise", |entry| {
                entry.kind == Kind::Exercise
            });
            check_terms(
                &mut lowerer,
                [&attempt.term]
                    .into_iter()
                    .chain(attempt.submissions.iter().map(|line| &line.term)),
            );
            for rule in attempt.submissions.iter().flat_map(|line| &line.rule) {
                check_diagnosed_rule(&mut lowerer, &attempt.name, rule);
            }
        }
        Item::Symbols(symbols) => lowerer.check_laws(symbols),
        Item::Notation(notation) => lowerer.check_notation(site, notation),
        Item::Nothing => {}
    }
    (lowerer, root)
}

fn check_terms<'a>(lowerer: &mut Lowerer, terms: impl Iterator<Item = &'a Expr>) {
    lowerer.depend(Dependency::Symbols);
    terms.for_each(|term| drop(lowerer.term(term, &Variables::new(Place::Sample), false)));
}

/// An imported exercise may use rules that this file does not see. Running the attempt tells.
fn check_diagnosed_rule(lowerer: &mut Lowerer, exercise: &Name, rule: &Name) {
    let is_imported = lowerer
        .peek(Namespace::Strategy, exercise)
        .first()
        .is_some_and(|entry| entry.site.file != lowerer.file());
    if !is_imported || !lowerer.peek(Namespace::Strategy, rule).is_empty() {
        lowerer.require(Namespace::Strategy, rule, "a rule", |entry| {
            matches!(entry.kind, Kind::Rule(_))
        });
        return;
    }
    lowerer.depend(Dependency::Imports);
    let (index, key) = (lowerer.index, (Namespace::Strategy, rule.text.clone()));
    let mut entries = index
        .import_order(lowerer.file())
        .into_iter()
        .rev()
        .flat_map(|file| index.entries(file, &key));
    if let Some(entry) = entries.find(|entry| matches!(entry.kind, Kind::Rule(_))) {
        lowerer.refer(rule.span, Target::Global(entry.site.file, key.clone()));
    }
}

fn check_declared(lowerer: &mut Lowerer, site: &Site) {
    let language = |site: &Site| match &site.declaration.item {
        Item::Text(text) => text.language.as_ref().map(|language| language.text.to_lowercase()),
        _ => None,
    };
    for (name, kind, _) in declared(&site.declaration.item) {
        if !matches!(kind, Kind::Text | Kind::Notation) {
            lowerer
                .refer(name.span, Target::Global(site.file, (kind.namespace(), name.text.clone())));
        }
        // Labels may share a name, and so need not hear of each other.
        if kind == Kind::Label {
            continue;
        }
        let first = lowerer
            .peek(kind.namespace(), name)
            .iter()
            .find(|entry| language(&entry.site) == language(site));
        let is_other = |first: &&Entry| {
            first.site.declaration.id != site.declaration.id || first.site.span != name.span
        };
        if let Some(first) =
            first.filter(is_other).filter(|first| [first.kind, kind] != [Kind::Function; 2])
        {
            let message = match kind {
                Kind::Text => format!("`{}` already has a text in this language", name.text),
                Kind::Notation => format!("`{}` already has a notation", name.text),
                _ => format!("`{}` is already {}", name.text, first.kind.noun()),
            };
            let diagnostic = Diagnostic::new(Code::DuplicateName, name.span, message)
                .related(&first.site, "first declared here");
            lowerer.complain(match kind {
                Kind::Rule(_) => {
                    diagnostic.help("rename one, or join the cases of one rule with `|`")
                }
                Kind::Notation => diagnostic.help("join the forms of one notation with `|`"),
                _ => diagnostic.help("rename or remove one"),
            });
        } else if kind.namespace() == Namespace::Strategy && Role::Strategy.includes(&name.text) {
            let message = format!("`{}` already has a meaning in strategies", name.text);
            lowerer.complain(
                Diagnostic::new(Code::DuplicateName, name.span, message)
                    .help("choose another name"),
            );
        }
    }
}

fn check_import(lowerer: &mut Lowerer, site: &Site, path: &Quoted) {
    let index = lowerer.index;
    lowerer.depend(Dependency::Imports);
    let Some(import) = index
        .file(site.file)
        .imports
        .iter()
        .find(|import| import.declaration == site.declaration.id)
    else {
        return;
    };
    let shown = excerpt(&path.value);
    match &import.target {
        Ok(target) => {
            lowerer.refer(path.span, Target::Import(*target));
            lowerer.check_imported_notations(*target, path.span);
            if index.import_order(*target).contains(&site.file) {
                let diagnostic = Diagnostic::new(
                    Code::CyclicImport,
                    path.span,
                    format!("importing `{shown}` leads back to this file"),
                );
                lowerer.complain(
                    diagnostic.help("move what the files share into a new one that both import"),
                );
            }
        }
        Err((code, reason)) => {
            let mut diagnostic =
                Diagnostic::new(*code, path.span, format!("cannot import `{shown}`: {reason}"));
            let neighbours = index.import_candidates(site.file, "");
            let candidates = LIBRARY[1..]
                .iter()
                .map(|module| module.0)
                .chain(neighbours.iter().map(String::as_str));
            let with_extension = neighbours
                .iter()
                .map(String::as_str)
                .find(|name| name.strip_suffix(".strat") == Some(&path.value));
            if let Some(near) = with_extension.or_else(|| nearest(&path.value, candidates)) {
                let edit = Edit::Replace(path.span, format!("\"{near}\""));
                diagnostic = diagnostic
                    .help(format!("did you mean `{near}`?"))
                    .fix(format!("Change to `{near}`"), edit);
            }
            lowerer.complain(diagnostic);
        }
    }
}

/// A text may be for anything that an exercise of this file can show, however it is imported.
fn check_text(lowerer: &mut Lowerer, site: &Site, text: &Text) {
    let index = lowerer.index;
    lowerer.depend(Dependency::Imports);
    for namespace in [Namespace::Strategy, Namespace::Label, Namespace::Term] {
        let key = (namespace, text.name.text.clone());
        let can_have_text =
            |entry: &&Entry| !matches!(entry.kind, Kind::Strategy | Kind::Symbol | Kind::Generator);
        let seen = lowerer.peek(namespace, &text.name).iter().find(can_have_text);
        let further = || {
            index
                .import_order(site.file)
                .into_iter()
                .flat_map(|file| index.entries(file, &key))
                .find(can_have_text)
        };
        if let Some(entry) = seen.or_else(further) {
            return lowerer.refer(text.name.span, Target::Global(entry.site.file, key));
        }
    }
    let labels: Vec<_> = index.visible(site.file, Namespace::Label).map(|(name, _)| name).collect();
    let diagnostic = match lowerer.peek(Namespace::Strategy, &text.name) {
        [] => lowerer.unknown(Namespace::Strategy, &text.name, "a rule or a label", &labels),
        _ => Diagnostic::new(
            Code::WrongKind,
            text.name.span,
            format!("`{}` is a strategy, which has no text", text.name.text),
        )
        .help("wrap its body in a label, and give the label the text"),
    };
    lowerer.complain(diagnostic);
}
