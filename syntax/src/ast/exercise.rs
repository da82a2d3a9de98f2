//! The tree of an exercise.

use super::{Expr, Name, Strategy};
use crate::{Keyword, Span};

/// `exercise NAME [extends PARENT]` and its fields.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Exercise {
    pub name: Name,
    pub parent: Option<Name>,
    pub fields: Vec<Field>,
}

impl Exercise {
    /// Whether it extends another exercise, or changes its own strategy.
    pub fn is_adapted(&self) -> bool {
        self.parent.is_some() || self.changes().next().is_some()
    }

    /// From the top down.
    pub fn changes(&self) -> impl Iterator<Item = &Change> {
        self.fields.iter().flat_map(|field| match &field.value {
            FieldValue::Changes(changes) => &changes[..],
            _ => &[],
        })
    }

    /// Whether an exercise that it extends has no say in the field with this key.
    pub fn overrides(&self, key: Keyword) -> bool {
        self.fields.iter().filter(|field| field.keyword == key).any(|field| match &field.value {
            FieldValue::Changes(_) => false,
            value => value.list().is_none_or(|list| list.inherited.is_none()),
        })
    }
}

/// `KEY: VALUE` in an exercise.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Field {
    pub keyword: Keyword,
    pub key: Span,
    /// From the key to the end of the value.
    pub span: Span,
    pub value: FieldValue,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum FieldValue {
    Strategy(Strategy),
    Rules(NameList),
    Buggy(NameList),
    Order(Vec<Name>),
    Equivalence(Name),
    Similarity(Name),
    Suitable(NameList),
    Ready(NameList),
    Domain(Domain),
    Stride(Stride),
    Shorthand(Name),
    Notes(Name),
    Witness(Name),
    Cleanup(Name),
    Letters(Letters),
    Generator(Name),
    Changes(Vec<Change>),
}

/// The most rules that a student may take at once.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stride {
    pub rules: u32,
    /// It holds for every step, and not only for those that skip ahead.
    pub is_strict: bool,
}

impl FieldValue {
    pub fn list(&self) -> Option<&NameList> {
        match self {
            Self::Rules(list) | Self::Buggy(list) | Self::Suitable(list) | Self::Ready(list) => {
                Some(list)
            }
            _ => None,
        }
    }
}

/// Names with commas between them, among which `..` stands for the inherited list.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct NameList {
    pub names: Vec<Name>,
    /// How many of the names stand before the `..`, and where that is.
    pub inherited: Option<(usize, Span)>,
}

impl NameList {
    /// The whole list, from the one that is inherited and what each name gives.
    pub fn spliced<T>(&self, inherited: Vec<T>, mut of: impl FnMut(&Name) -> Option<T>) -> Vec<T> {
        let (before, after) = self.names.split_at(self.inherited.map_or(0, |(count, _)| count));
        let mut all: Vec<_> = before.iter().filter_map(&mut of).collect();
        all.extend(inherited.into_iter().filter(|_| self.inherited.is_some()));
        all.extend(after.iter().filter_map(of));
        all
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Domain {
    Real,
    Positive,
    Where(Expr),
}

/// What a row of letters in a request stands for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Letters {
    /// One name in a problem, and in a step a product of the problem's names.
    #[default]
    Usual,
    /// One name everywhere, in which the case counts.
    Exact,
    /// A product in a problem too.
    Single,
}

/// One element of a field such as `forbid:`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Change {
    pub kind: ChangeKind,
    pub subject: Name,
    /// What follows the `with` of a `replace`.
    pub replacement: Option<Name>,
}

worded! {
    ChangeKind {
        Replace = Replace,
        Without = Without,
        Forbid = Forbid,
        Hide = Hide,
        Collapse = Collapse,
    }
}

impl ChangeKind {
    /// What it can change, with its article.
    pub fn wanted(self) -> &'static str {
        match self {
            Self::Replace => "a rule or a strategy",
            Self::Without => "a rule or a label",
            Self::Forbid => "a major rule",
            Self::Hide => "a major rule or a label",
            Self::Collapse => "a label",
        }
    }
}
