//! The signature of a domain: the names that its terms may have, and the laws of its symbols.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smol_str::SmolStr;
use strat_syntax::Operator;
use strat_syntax::ast::Modulo;

/// The interned name of a variable, a symbol, a label or a key, from [`Signature::name`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NameId(pub u32);

impl NameId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A number among the terms of one request.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NumberId(pub u32);

impl NumberId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What stands at the top of a term.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Head {
    /// An integer or a decimal. A program holds the value itself instead.
    Number(NumberId),
    Bool(bool),
    Variable(NameId),
    /// A declared constant or function symbol.
    Symbol(NameId),
    Operator(Operator),
    List,
}

impl From<Operator> for Head {
    fn from(operator: Operator) -> Self {
        Self::Operator(operator)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Signature {
    pub(crate) names: IndexSet<SmolStr, FxBuildHasher>,
    /// The symbols that a term may use, each with its number of arguments.
    pub symbols: FxHashMap<SmolStr, usize>,
    /// The symbols that are declared `is assoc` or `is ac`.
    pub laws: FxHashMap<NameId, Modulo>,
}

impl Signature {
    pub fn new(symbols: FxHashMap<SmolStr, usize>) -> Self {
        Self { symbols, ..Self::default() }
    }

    /// The id for `text`; the same text always gets the same id.
    pub fn name(&mut self, text: &str) -> NameId {
        NameId(self.names.insert_full(text.into()).0 as u32)
    }

    pub fn text(&self, name: NameId) -> &str {
        &self.names[name.index()]
    }

    /// How a chain of `head` may be rearranged, if it forms chains.
    #[inline]
    pub fn law(&self, head: Head) -> Option<Modulo> {
        match head {
            Head::Operator(operator) => operator.forms_chains().then_some(Modulo::Ac),
            Head::Symbol(name) => self.laws.get(&name).copied(),
            _ => None,
        }
    }
}

/// Where the equivalences look.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Domain<Condition> {
    /// Positive numbers for values with roots, logarithms or symbolic exponents; else all.
    #[default]
    Conventional,
    Real,
    Positive,
    Where(Condition),
}
