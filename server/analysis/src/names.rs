//! What declarations declare, and what a name can refer to.

use smol_str::SmolStr;
use strat_engine::Builtin;
use strat_syntax::ast::{FieldValue, Item, Name, RuleKind, Strategy, StrategyKind};
use strat_syntax::{Declaration, Span};

use crate::{FileId, Site};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Namespace {
    /// Rules, strategies and exercises.
    Strategy,
    /// Functions, symbols and generators.
    Term,
    Label,
    Assignment,
    /// Texts, by the rule or label that they are for.
    Text,
    /// Notations, by their symbol.
    Notation,
}

impl Namespace {
    pub(crate) const COUNT: usize = Self::Notation as usize + 1;
    /// Those of the things that can have a text.
    pub const WITH_TEXTS: [Self; 4] = [Self::Strategy, Self::Label, Self::Term, Self::Assignment];
}

pub type Key = (Namespace, SmolStr);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Rule(RuleKind),
    Strategy,
    Exercise,
    Function,
    Symbol,
    Generator,
    Label,
    Assignment,
    Text,
    Notation,
}

impl Kind {
    pub fn namespace(self) -> Namespace {
        match self {
            Self::Rule(_) | Self::Strategy | Self::Exercise => Namespace::Strategy,
            Self::Function | Self::Symbol | Self::Generator => Namespace::Term,
            Self::Label => Namespace::Label,
            Self::Assignment => Namespace::Assignment,
            Self::Text => Namespace::Text,
            Self::Notation => Namespace::Notation,
        }
    }

    /// With its article.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Rule(RuleKind::Major) => "a major rule",
            Self::Rule(RuleKind::Minor) => "a minor rule",
            Self::Rule(RuleKind::Buggy) => "a buggy rule",
            Self::Strategy => "a strategy",
            Self::Exercise => "an exercise",
            Self::Function => "a function",
            Self::Symbol => "a symbol",
            Self::Generator => "a generator",
            Self::Label => "a label",
            Self::Assignment => "an assignment",
            Self::Text => "a text",
            Self::Notation => "a notation",
        }
    }
}

/// A declared name. Its site is the name itself.
#[derive(Debug, Clone)]
pub struct Entry {
    pub site: Site,
    pub kind: Kind,
    pub parameters: usize,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Target {
    /// Declared in this file.
    Global(FileId, Key),
    /// A variable or a parameter, by where in its declaration it is bound.
    Local(Span),
    Builtin(Builtin),
    Import(FileId),
}

/// A name in a declaration, where it is declared as well as where it is used.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reference {
    pub span: Span,
    pub target: Target,
    /// The symbol is written in a notation there, and not by its name.
    pub is_sign: bool,
}

/// What the result of checking a declaration was read from.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Dependency {
    /// What kind of thing is declared under this key, and with how many parameters.
    Name(Key),
    /// All that the declarations of this key say.
    Body(Key),
    /// Which names there are, as for "did you mean".
    AllNames,
    /// Which symbols and notations there are, as for reading a term.
    Symbols,
    /// Which files are imported, directly or not.
    Imports,
    /// Which files there are beside one that is missing.
    Disk,
    /// Whether an exercise has a `cleanup`, which the trial run of a check skips.
    Cleanups,
}

/// One that it inherits is not looked up, so it may.
pub(crate) fn may_have_cleanup(declaration: &Declaration) -> bool {
    let Item::Exercise(exercise) = &declaration.item else { return false };
    exercise.parent.is_some()
        || exercise.fields.iter().any(|field| matches!(field.value, FieldValue::Cleanup(_)))
}

/// The keys that a declaration declares.
pub(crate) fn keys(declaration: &Declaration) -> impl Iterator<Item = Key> {
    let names = declared(&declaration.item).into_iter();
    names.map(|(name, kind, _)| (kind.namespace(), name.text.clone()))
}

/// The names that an item declares, each with its kind and its number of parameters.
pub fn declared(item: &Item) -> Vec<(&Name, Kind, usize)> {
    let mut names = match item {
        Item::Symbols(all) => {
            all.iter().map(|one| (&one.name, Kind::Symbol, one.parameters.len())).collect()
        }
        Item::Notation(it) => vec![(&it.name, Kind::Notation, it.parameters.len())],
        Item::Rule(rule) => vec![(&rule.name, Kind::Rule(rule.kind), rule.parameters.len())],
        Item::Function(clause) => vec![(&clause.name, Kind::Function, clause.patterns.len())],
        Item::Strategy(strategy) => {
            vec![(&strategy.name, Kind::Strategy, strategy.parameters.len())]
        }
        Item::Exercise(exercise) => vec![(&exercise.name, Kind::Exercise, 0)],
        Item::Generator(generator) => {
            vec![(&generator.name, Kind::Generator, generator.parameters.len())]
        }
        Item::Assignment(it) => vec![(&it.name, Kind::Assignment, 0)],
        Item::Text(text) => vec![(&text.name, Kind::Text, 0)],
        Item::Import(_) | Item::Translation(_) | Item::Nothing => Vec::new(),
        Item::Sample(_) | Item::Attempt(_) => Vec::new(),
    };
    for part in item.strategy().into_iter().flat_map(Strategy::walk) {
        if let StrategyKind::Label(name, _) = &part.kind {
            names.push((name, Kind::Label, 0));
        }
    }
    names.retain(|(name, ..)| !name.text.is_empty());
    names
}
