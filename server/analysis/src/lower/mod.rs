//! From declarations to the engine's program. The one walk also finds what each name refers to and
//! what is wrong with it, so the editor and the engine cannot disagree.

mod changes;
mod declaration;
mod exercise;
mod lookup;
mod notations;
mod rules;
mod samples;
mod strategies;
mod terms;
mod texts;

use rustc_hash::{FxHashMap, FxHashSet};
use strat_engine::{Case, Fields, FormId, Function, Generator, Program, Rule, RuleId, Strategies};
use strat_syntax::ast::{Item, RuleKind};
use strat_syntax::{DeclarationId, Span};

pub use changes::{Adaptation, Applied, adaptation};
pub(crate) use declaration::resolve;
pub use declaration::{references, unread_backticks};
pub use samples::names_function;
use terms::{Usage, Variables};
pub(crate) use texts::parameters as text_parameters;

use self::rules::{is_predicate, otherwise_false};
use crate::names::Dependency;
use crate::{Code, Diagnostic, Entry, Index, Kind, Reference, Site, Target};

/// What was found in the declaration that lowering began with.
#[derive(Default)]
pub(crate) struct Report {
    pub diagnostics: Vec<Diagnostic>,
    pub references: Vec<Reference>,
    pub dependencies: Vec<Dependency>,
    /// Its cases, if it is a rule, a clause or a generator.
    pub cases: Vec<Case>,
    /// Its fields, if it is an exercise.
    pub fields: Fields,
    /// The backticks that have no reading.
    pub unread: Vec<Span>,
    pub adaptation: Adaptation,
}

pub(crate) struct Lowerer<'w> {
    pub index: &'w Index,
    pub program: Program,
    pub strategies: Strategies,
    /// Where each form, rule and named strategy is written.
    pub forms: Vec<Site>,
    pub rules: Vec<Site>,
    pub definitions: Vec<&'w Entry>,
    /// The clauses of each function.
    pub functions: Vec<&'w [Entry]>,
    pub generators: Vec<Site>,
    pub report: Report,
    /// How many of an exercise's changes are made, for those who ask what each one does.
    pub most_changes: usize,
    /// The first declaration with an error, and that error.
    pub broken: Option<(Site, String)>,
    /// The declaration that is being lowered.
    here: Site,
    is_reporting: bool,
    /// What is read counts for the subject. Later it is reached through what the subject names.
    is_recording: bool,
    /// Past a syntax error the tree is a guess, and more messages about it would only mislead.
    is_guessing: bool,
    /// Where backticks have a symbol that is not written by its name.
    signs: FxHashSet<Span>,
    ids: FxHashMap<DeclarationId, u32>,
    /// The uses of rules with arguments. Those that one file writes alike are one.
    calls: FxHashMap<(RuleId, crate::FileId, String), RuleId>,
    /// What has an id and no body yet.
    pending: Vec<(&'w [Entry], u32)>,
}

impl<'w> Lowerer<'w> {
    /// Reports on `subject` until it goes on to what that uses.
    pub(crate) fn new(index: &'w Index, subject: &Site) -> Self {
        let mut lowerer = Self {
            index,
            program: Program::default(),
            strategies: Strategies::default(),
            forms: Vec::new(),
            rules: Vec::new(),
            definitions: Vec::new(),
            functions: Vec::new(),
            generators: Vec::new(),
            most_changes: usize::MAX,
            calls: FxHashMap::default(),
            report: Report::default(),
            broken: None,
            here: subject.clone(),
            is_reporting: true,
            is_recording: true,
            is_guessing: false,
            signs: FxHashSet::default(),
            ids: FxHashMap::default(),
            pending: Vec::new(),
        };
        lowerer.enter(subject);
        lowerer
    }

    pub(crate) fn file(&self) -> crate::FileId {
        self.here.file
    }

    pub(crate) fn enter(&mut self, site: &Site) {
        self.here = site.clone();
        self.is_guessing = !site.declaration.errors.is_empty();
        for error in &site.declaration.errors {
            let code = if error.is_limit { Code::Limit } else { Code::SyntaxError };
            self.complain(Diagnostic {
                help: error.help.clone(),
                ..Diagnostic::new(code, error.span, &error.message)
            });
        }
    }

    /// The id of a rule, strategy, function or generator. Its body is lowered by `finish`.
    pub(crate) fn id(&mut self, entries: &'w [Entry]) -> u32 {
        let entry = &entries[0];
        if let Some(&id) = self.ids.get(&entry.site.declaration.id) {
            return id;
        }
        let Program { rules, functions, generators, .. } = &mut self.program;
        let name = strat_syntax::normalised(entry.site.text());
        let count = match entry.kind {
            Kind::Rule(kind) => {
                self.rules.push(entry.site.clone());
                push(rules, Rule::new(name, kind, Vec::new()))
            }
            Kind::Function => {
                self.functions.push(entries);
                push(functions, Function { name, clauses: Vec::new() })
            }
            Kind::Generator => {
                self.generators.push(entry.site.clone());
                push(generators, Generator { name, productions: Vec::new() })
            }
            _ => {
                self.definitions.push(entry);
                push(&mut self.strategies.definitions, FormId(0))
            }
        };
        self.ids.insert(entry.site.declaration.id, count);
        self.pending.push((entries, count));
        count
    }

    pub(crate) fn has_used(&self, site: &Site) -> bool {
        self.ids.contains_key(&site.declaration.id)
    }

    /// Gives the subject's own strategy its body, so that a recursion leads back to the same forms.
    pub(crate) fn define(&mut self, entries: &'w [Entry], body: FormId) {
        let id = self.id(entries);
        if let Some(place) =
            self.pending.iter().rposition(|&(pending, _)| std::ptr::eq(pending, entries))
        {
            self.pending.remove(place);
        }
        self.strategies.definitions[id as usize] = body;
    }

    pub(crate) fn fall_silent(&mut self) {
        (self.is_reporting, self.is_recording) = (false, false);
    }

    /// Lowers all that is used so far, and what that uses, as far as it is of a wanted kind.
    pub(crate) fn finish(&mut self, mut is_wanted: impl FnMut(Kind) -> bool) {
        self.fall_silent();
        let mut unwanted = Vec::new();
        while let Some((entries, id)) = self.pending.pop() {
            if !is_wanted(entries[0].kind) {
                unwanted.push((entries, id));
                continue;
            }
            let (id, kind) = (id as usize, entries[0].kind);
            let clauses = if kind == Kind::Function { entries } else { &entries[..1] };
            for entry in clauses.iter().filter(|entry| entry.kind == kind) {
                self.enter(&entry.site);
                match &entry.site.declaration.item {
                    Item::Rule(rule) => self.program.rules[id] = self.rule(rule),
                    Item::Function(clause) => {
                        let clause = self.clause(clause);
                        self.program.functions[id].clauses.push(clause);
                    }
                    Item::Generator(generator) => {
                        self.program.generators[id] = self.generator(generator)
                    }
                    Item::Strategy(definition) => {
                        self.strategies.definitions[id] = self.definition(definition)
                    }
                    _ => {}
                }
            }
            if clauses.iter().any(is_predicate) && kind == Kind::Function {
                self.program.functions[id].clauses.push(otherwise_false(entries[0].parameters));
            }
        }
        self.pending = unwanted;
        for (&(origin, ..), id) in &self.calls {
            let call = self.program.rules[id.index()].call.take();
            self.program.rules[id.index()] = Rule { call, ..self.program.rule(origin).clone() };
        }
    }

    /// Lowers the named strategies that are used, unless they are more than `most`.
    pub(crate) fn uses_at_most(&mut self, most: usize) -> bool {
        let mut turns = 0..most;
        self.finish(|kind| kind == Kind::Strategy && turns.next().is_some());
        self.definitions.len() <= most
    }

    /// A major rule that stands for a parameter, about which nothing is known.
    pub(crate) fn opaque_rule(&mut self, site: Site) -> FormId {
        let rule = Rule::new(site.text().into(), RuleKind::Major, Vec::new());
        let rule = RuleId(push(&mut self.program.rules, rule));
        self.rules.push(site.clone());
        self.forms.push(site);
        self.strategies.add(strat_engine::Form::Rule(rule))
    }

    pub(crate) fn complain(&mut self, diagnostic: Diagnostic) {
        if diagnostic.is_error() && self.broken.is_none() {
            self.broken = Some((self.here.at(diagnostic.span), diagnostic.message.clone()));
        }
        let is_guess =
            self.is_guessing && !matches!(diagnostic.code, Code::SyntaxError | Code::Limit);
        if self.has_room() && !is_guess {
            self.report.diagnostics.push(diagnostic);
        }
    }

    /// Does `work` inside another declaration, without a word about that.
    fn elsewhere<T>(&mut self, site: &Site, work: impl FnOnce(&mut Self) -> T) -> T {
        let own = (self.here.clone(), self.is_reporting, self.is_recording, self.is_guessing);
        self.fall_silent();
        self.enter(site);
        let result = work(self);
        (self.here, self.is_reporting, self.is_recording, self.is_guessing) = own;
        result
    }

    /// Lowers a clause of another declaration, without a word about it.
    pub(crate) fn other_clause(&mut self, site: &Site) -> Option<Case> {
        let Item::Function(clause) = &site.declaration.item else { return None };
        let own = (self.here.clone(), self.is_reporting, self.is_guessing, self.broken.take());
        self.is_reporting = false;
        self.enter(site);
        let lowered = Some(self.clause(clause)).filter(|_| self.broken.is_none());
        (self.here, self.is_reporting, self.is_guessing, self.broken) = own;
        lowered
    }

    /// Whether a diagnostic would be kept, and so is worth the search for a suggestion.
    fn has_room(&self) -> bool {
        self.is_reporting && self.report.diagnostics.len() < 50
    }

    pub(crate) fn refer(&mut self, span: Span, target: Target) {
        if self.is_reporting {
            self.report.references.push(Reference {
                span,
                target,
                is_sign: self.signs.contains(&span),
            });
        }
    }

    pub(crate) fn depend(&mut self, dependency: Dependency) {
        if self.is_recording {
            self.report.dependencies.push(dependency);
        }
    }
}

/// Gives the index of the new item.
fn push<T>(items: &mut Vec<T>, item: T) -> u32 {
    items.push(item);
    items.len() as u32 - 1
}
