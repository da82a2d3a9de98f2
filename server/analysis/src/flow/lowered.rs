//! The input of the analyses: strategies lowered together with all the declarations that they use.

use strat_engine::{DefinitionId, Form, FormId, Pattern, Program, Strategies};
use strat_syntax::ast::{Item, RuleKind};

use super::effects::Effects;
use crate::lower::Lowerer;
use crate::{FileId, Kind, Namespace, Site};

pub(super) struct Lowered {
    pub program: Program,
    pub effects: Effects,
    pub strategies: Strategies,
    pub forms: Vec<Site>,
    pub rules: Vec<Site>,
    /// How many of the forms stand in some text. The rest belong to the probes.
    pub written: usize,
    /// For each named strategy, a call with arguments about which nothing is known.
    pub probes: Vec<FormId>,
    pub library: Vec<FileId>,
    /// Whether an exercise in the subject's file has a `cleanup`.
    pub has_cleanup: bool,
    /// Whether the functions have their clauses.
    pub has_functions: bool,
}

impl Lowered {
    /// Lowers what is left for `lowerer`, which began in `file`. Also says whether that has an error.
    pub(super) fn new(mut lowerer: Lowerer, file: FileId) -> (Self, bool) {
        lowerer.finish(|kind| matches!(kind, Kind::Rule(_) | Kind::Strategy));
        // Functions are most of a library, and matter only with a check, a minor rule or a rule for any term.
        let Program { rules, queries, .. } = &lowerer.program;
        let mut patterns =
            rules.iter().flat_map(|rule| &rule.cases).flat_map(|case| &case.patterns);
        let has_functions = !queries.is_empty()
            || patterns.any(|pattern| matches!(pattern, Pattern::Any | Pattern::Bind(_)))
            || rules.iter().any(|rule| rule.kind == RuleKind::Minor);
        if has_functions {
            lowerer.finish(|kind| kind == Kind::Function);
        }
        let written = lowerer.forms.len();
        let mut probes = Vec::new();
        for (index, entry) in lowerer.definitions.clone().into_iter().enumerate() {
            let Item::Strategy(definition) = &entry.site.declaration.item else { continue };
            let arguments = definition
                .parameters
                .iter()
                .map(|name| lowerer.opaque_rule(entry.site.at(name.span)))
                .collect();
            lowerer.forms.push(entry.site.clone());
            probes.push(lowerer.strategies.add(Form::Call(DefinitionId(index as u32), arguments)));
        }
        let Lowerer { index, program, strategies, forms, rules, broken, .. } = lowerer;
        let library = index.library_without(file);
        let (effects, has_cleanup) = (Effects::of(&program), index.file(file).cleanups > 0);
        (
            Self {
                program,
                effects,
                strategies,
                forms,
                rules,
                written,
                probes,
                library,
                has_cleanup,
                has_functions,
            },
            broken.is_some(),
        )
    }
}

/// The strategy of a declaration, by its form or else by its place among the named ones.
#[derive(Clone, Copy)]
pub(super) enum Root {
    Written(FormId),
    Named(usize),
}

impl Root {
    /// `None` for a second declaration of a name.
    pub(super) fn of(lowerer: &mut Lowerer, site: &Site, body: FormId) -> Option<Self> {
        let Item::Strategy(definition) = &site.declaration.item else {
            return Some(Self::Written(body));
        };
        let entries = lowerer.peek(Namespace::Strategy, &definition.name);
        entries.first().filter(|entry| entry.site.declaration.id == site.declaration.id)?;
        lowerer.define(entries, body);
        Some(Self::Named(lowerer.id(entries) as usize))
    }

    pub(super) fn form(self, lowered: &Lowered) -> FormId {
        match self {
            Self::Written(form) => form,
            Self::Named(index) => lowered.probes[index],
        }
    }
}
