//! `e` and `pi` as the names of variables, in a program that knows them as constants.

use super::{Term, Terms};
use crate::{Head, NameId};

impl Terms<'_> {
    /// `term`, in which the letter that a derivative is taken by is a variable: `d(e, e^2)`.
    pub fn with_bound_variables(&mut self, term: Term) -> Term {
        if !self.signature.symbols.contains_key("d") {
            return term;
        }
        let bound = |part| match (self.head(part), self.children(part)) {
            (Head::Symbol(name), &[letter, _]) if self.text(name) == "d" => match self.head(letter)
            {
                Head::Symbol(name) if self.is_known_constant(name) => Some(name),
                _ => None,
            },
            _ => None,
        };
        let names: Vec<_> = self.subterms(&[term]).into_iter().filter_map(bound).collect();
        self.with_variables(term, &names)
    }

    /// `term`, in which a letter that is a variable in `model` is one too.
    pub fn with_variables_of(&mut self, term: Term, model: Term) -> Term {
        let name = |part| match self.head(part) {
            Head::Variable(name) if self.is_known_constant(name) => Some(name),
            _ => None,
        };
        let names: Vec<_> = self.subterms(&[model]).into_iter().filter_map(name).collect();
        self.with_variables(term, &names)
    }

    fn is_known_constant(&self, name: NameId) -> bool {
        crate::knows_symbol(self.text(name), 0)
            && self.signature.symbols.get(self.text(name)) == Some(&0)
    }

    fn with_variables(&mut self, term: Term, names: &[NameId]) -> Term {
        if names.is_empty() {
            return term;
        }
        self.transform(term, |terms, old, parts| match terms.head(old) {
            Head::Symbol(name) if names.contains(&name) => terms.make(Head::Variable(name), parts),
            head => terms.make(head, parts),
        })
    }
}
