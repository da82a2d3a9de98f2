//! The names and terms in samples, attempts and assignments.

use strat_engine::Builtin;
use strat_syntax::ast::{Assignment, Attempt, Expr, Name, Sample, Task};

use super::{Lowerer, Usage, Variables};
use crate::names::Dependency;
use crate::{Code, Diagnostic, Entry, FileId, Index, Kind, Namespace, Site, Target};

/// Whether `name`, as the subject of a sample in `file`, is a function. A rule or strategy goes first.
pub fn names_function(index: &Index, file: FileId, name: &str) -> bool {
    let [strategies, terms] = [Namespace::Strategy, Namespace::Term]
        .map(|space| index.resolve(file, &(space, name.into())));
    strategies.is_empty()
        && terms
            .first()
            .map_or(Builtin::named(name).is_some(), |entry| entry.kind == Kind::Function)
}

pub(super) fn check_sample(lowerer: &mut Lowerer, sample: &Sample) {
    let Sample { name, terms, expected, property } = sample;
    lowerer.peek(Namespace::Strategy, name);
    lowerer.peek(Namespace::Term, name);
    if property.is_none() && names_function(lowerer.index, lowerer.file(), &name.text) {
        lowerer.callee(name, name.span, terms.len());
    } else {
        let wanted = match property {
            Some(_) => "an exercise",
            None => "an exercise, a function, or a rule or strategy without parameters",
        };
        let fits = |entry: &Entry| {
            entry.parameters == 0 && (property.is_none() || entry.kind == Kind::Exercise)
        };
        if lowerer.require(Namespace::Strategy, name, wanted, fits).is_some() && terms.len() != 1 {
            let message = format!("`{}` runs on one term, but has {} here", name.text, terms.len());
            let diagnostic = Diagnostic::new(
                Code::SyntaxError,
                terms.get(1).map_or(name.span, |second| second.span),
                message,
            );
            lowerer
                .complain(diagnostic.help("write a decimal with a point, and a list as `[a, b]`"));
        }
    }
    check_terms(lowerer, terms.iter().chain(expected));
}

pub(super) fn check_attempt(lowerer: &mut Lowerer, Attempt { name, term, submissions }: &Attempt) {
    lowerer.require(Namespace::Strategy, name, "an exercise", |entry: &Entry| {
        entry.kind == Kind::Exercise
    });
    check_terms(
        lowerer,
        [term].into_iter().chain(submissions.iter().filter_map(|line| line.step.term())),
    );
    for rule in submissions.iter().flat_map(|line| line.rule.iter().chain(&line.claim)) {
        check_diagnosed_rule(lowerer, name, rule);
    }
}

pub(super) fn check_assignment(lowerer: &mut Lowerer, Assignment { tasks, .. }: &Assignment) {
    for Task { exercise, .. } in tasks {
        lowerer.require(Namespace::Strategy, exercise, "an exercise", |entry: &Entry| {
            entry.kind == Kind::Exercise
        });
    }
    check_terms(lowerer, tasks.iter().filter_map(Task::term));
}

fn check_terms<'a>(lowerer: &mut Lowerer, terms: impl Iterator<Item = &'a Expr>) {
    lowerer.depend(Dependency::Symbols);
    // A run takes the order of its rules from that of the imports.
    lowerer.depend(Dependency::Imports);
    terms.for_each(|term| drop(lowerer.term(term, &Variables::new(Usage::Sample), false)));
}

/// An exercise may use rules that this file does not see, and a collapsed label is a rule of its own.
/// Running the attempt tells.
fn check_diagnosed_rule(lowerer: &mut Lowerer, exercise: &Name, rule: &Name) {
    let (index, file) = (lowerer.index, lowerer.file());
    lowerer.depend(Dependency::Body((Namespace::Strategy, exercise.text.clone())));
    let exercise = lowerer.peek(Namespace::Strategy, exercise).first().map(|entry| &entry.site);
    let is_adapted = exercise.and_then(Site::exercise).is_some_and(|it| it.is_adapted());
    let seen = lowerer.peek(Namespace::Strategy, rule).first();
    lowerer.peek(Namespace::Label, rule);
    let is_rule = |entry: &Entry| matches!(entry.kind, Kind::Rule(_));
    if seen.is_some_and(is_rule)
        || !is_adapted && (seen.is_some() || exercise.is_none_or(|it| it.file == file))
    {
        lowerer.require(Namespace::Strategy, rule, "a rule", is_rule);
        return;
    }
    let keys = [Namespace::Strategy, Namespace::Label].map(|space| (space, rule.text.clone()));
    let mut entries = keys.iter().flat_map(|key| index.declared_anywhere(file, key));
    if let Some(entry) = entries.find(|entry| is_rule(entry) || entry.kind == Kind::Label) {
        lowerer.refer(
            rule.span,
            Target::Global(entry.site.file, (entry.kind.namespace(), rule.text.clone())),
        );
    }
}
