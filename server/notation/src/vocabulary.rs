//! The symbols and the notations in one scope, for reading and printing without an exercise.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use strat_syntax::ast::Expr;
use strat_term::{BadTerm, Signature, Terms, build};

use super::clash::{Clash, without_clashes};
use super::declared::Declared;
use super::input::Input;
use super::output::{Notation, print};
use super::read::Writing;
use super::read::{Role, Setting};
use super::table::Notations;

#[derive(Debug)]
pub struct Vocabulary {
    signature: Signature,
    pub notations: Arc<Notations>,
    /// The notations that were left out.
    pub clashes: Vec<Clash>,
}

impl Vocabulary {
    /// Of two notations that clash, the later one is left out.
    pub fn new(symbols: FxHashMap<SmolStr, usize>, declared: Vec<Declared>) -> Self {
        let signature = Signature::new(symbols);
        let (notations, clashes) = without_clashes(&signature, declared);
        Self { signature, notations, clashes }
    }

    pub fn symbols(&self) -> &FxHashMap<SmolStr, usize> {
        &self.signature.symbols
    }

    /// Its notations, and those of `others` that are for further symbols and do not clash.
    pub fn joined_with<'o>(
        &self,
        others: impl IntoIterator<Item = &'o Self>,
        symbols: &FxHashMap<SmolStr, usize>,
    ) -> Arc<Notations> {
        let own = self.notations.declared();
        let mut further = Vec::<Declared>::new();
        for notation in others.into_iter().flat_map(|other| other.notations.declared()) {
            if own.iter().chain(&further).all(|old| old.symbol != notation.symbol)
                && symbols.get(&notation.symbol) == Some(&notation.arity())
            {
                further.push(notation.clone());
            }
        }
        if further.is_empty() {
            self.notations.clone()
        } else {
            Self::new(symbols.clone(), [own, &further].concat()).notations
        }
    }

    /// Reads the text between backticks.
    pub fn read(&self, text: &str, is_function: &dyn Fn(&str) -> bool) -> Result<Expr, BadTerm> {
        let input = Input { text, table: &self.notations, writing: Writing::default() };
        let (role, writing) = (Role::Backticks(is_function), input.writing);
        let setting = Setting { table: &self.notations, symbols: self.symbols(), role, writing };
        input.tree(setting).map_err(|complaint| input.worded(&complaint))
    }

    /// The text of a tree in which every name stands for itself, unless it is no term.
    pub fn print(&self, tree: &Expr) -> Option<String> {
        let mut terms = Terms::new(&self.signature);
        let term = build(&mut terms, tree).ok()?;
        print(&terms, &self.notations, term, Notation::Text)
    }
}
