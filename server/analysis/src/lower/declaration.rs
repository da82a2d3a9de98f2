//! One declaration by itself: what it declares, and the names in it.

use strat_engine::FormId;
use strat_syntax::ast::{Item, Quoted};
use strat_syntax::{Role, Span, excerpt};

use super::Lowerer;
use super::samples::{check_assignment, check_attempt, check_sample};
use super::texts::{check_text, check_translation};
use crate::names::Dependency;
use crate::{Code, Diagnostic, Entry, Index, Kind, Namespace, Reference, Site, Target, declared};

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
        Item::Translation(translation) => check_translation(&mut lowerer, site, translation),
        Item::Rule(rule) => lowerer.report.cases = lowerer.rule(rule).cases,
        Item::Function(clause) => lowerer.report.cases = vec![lowerer.clause(clause)],
        Item::Generator(generator) => {
            lowerer.report.cases = lowerer
                .generator(generator)
                .productions
                .into_iter()
                .map(|each| each.case)
                .collect();
        }
        Item::Strategy(definition) => root = Some(lowerer.definition(definition)),
        Item::Exercise(exercise) => {
            let (strategy, fields) = lowerer.exercise(exercise);
            (root, lowerer.report.fields) = (Some(strategy), fields);
        }
        Item::Text(text) => check_text(&mut lowerer, site.file, text, None),
        Item::Sample(sample) => check_sample(&mut lowerer, sample),
        Item::Attempt(attempt) => check_attempt(&mut lowerer, attempt),
        Item::Assignment(assignment) => check_assignment(&mut lowerer, assignment),
        Item::Symbols(symbols) => lowerer.check_laws(symbols),
        Item::Notation(notation) => lowerer.check_notation(site, notation),
        Item::Nothing => {}
    }
    (lowerer, root)
}

fn check_declared(lowerer: &mut Lowerer, site: &Site) {
    let language = |site: &Site| match &site.declaration.item {
        Item::Text(text) => Some(text.tag()),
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
        let namesakes = lowerer.peek(kind.namespace(), name);
        // The signature of a name does not tell which of its declarations comes first.
        if kind == Kind::Function || namesakes.len() > 1 {
            lowerer.depend(Dependency::Body((kind.namespace(), name.text.clone())));
        }
        let first = namesakes.iter().find(|entry| language(&entry.site) == language(site));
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
    let Some(target) = lowerer.followed(path, "import") else { return };
    lowerer.check_imported_notations(target, path.span);
    if lowerer.index.import_order(target).contains(&site.file) {
        let message = format!("importing `{}` leads back to this file", excerpt(&path.value));
        let diagnostic = Diagnostic::new(Code::CyclicImport, path.span, message);
        lowerer
            .complain(diagnostic.help("move what the files share into a new one that both import"));
    }
}
