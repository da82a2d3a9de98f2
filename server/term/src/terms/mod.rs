//! Hash-consed terms: equal terms are one [`Term`], so comparing, hashing and copying are free.

mod letters;
mod literals;
mod order;
mod values;

use std::hash::{Hash, Hasher};

use dashu_ratio::RBig;
use hashbrown::HashTable;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHasher};
use smallvec::SmallVec;
use smol_str::SmolStr;
use strat_syntax::{Family, Operator};

use crate::{Elementary, Head, NameId, Signature};
use literals::Literals;

/// A handle on a term in one [`Terms`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

impl Term {
    /// No term: an unbound variable, or a focus that an interleaved step has removed.
    pub const NONE: Self = Self(0);
    pub const FALSE: Self = Self(1);
    pub const TRUE: Self = Self(2);

    pub fn of(truth: bool) -> Self {
        if truth { Self::TRUE } else { Self::FALSE }
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub type Children = SmallVec<[Term; 4]>;

/// Up to this size, visiting a shared part twice costs less than remembering it.
const WALKED_AS_A_TREE: u32 = 200;

struct Cell {
    head: Head,
    arity: u32,
    /// The children, or for more than two their place in `Terms::overflow`.
    inline: [Term; 2],
    size: u32,
    /// The first term that has this one as its youngest child.
    first_parent: Term,
}

pub struct Terms<'p> {
    pub signature: &'p Signature,
    cells: Vec<Cell>,
    overflow: Vec<Term>,
    /// All terms that are no `first_parent`.
    table: HashTable<Term>,
    literals: Literals,
    /// What [`sorted`](Self::sorted) gave.
    sorted: FxHashMap<Term, Term>,
    /// Names that the program does not have; their ids follow its own.
    names: IndexSet<SmolStr, FxBuildHasher>,
}

impl<'p> Terms<'p> {
    pub fn new(signature: &'p Signature) -> Self {
        let mut terms = Self {
            signature,
            cells: Vec::with_capacity(512),
            overflow: Vec::new(),
            table: HashTable::with_capacity(400),
            literals: Literals::new(),
            sorted: FxHashMap::default(),
            names: IndexSet::default(),
        };
        terms.add(Head::Variable(NameId(u32::MAX)), &[]);
        terms.make(Head::Bool(false), &[]);
        terms.make(Head::Bool(true), &[]);
        terms
    }

    #[inline]
    pub fn head(&self, term: Term) -> Head {
        self.cells[term.index()].head
    }

    #[inline]
    pub fn children(&self, term: Term) -> &[Term] {
        children(&self.cells, &self.overflow, term)
    }

    /// The family of the operator at the top of `term`, if there is one.
    pub fn family(&self, term: Term) -> Option<Family> {
        if let Head::Operator(operator) = self.head(term) { Some(operator.family()) } else { None }
    }

    /// Whether a comparison, a connective or a truth value is at the top.
    pub fn is_statement(&self, term: Term) -> bool {
        matches!(self.family(term), Some(Family::Comparison(_) | Family::Connective(_)))
            || matches!(self.head(term), Head::Bool(_))
    }

    /// The number of operators and atoms, as if nothing were shared. It saturates.
    pub fn size(&self, term: Term) -> u32 {
        self.cells[term.index()].size
    }

    #[inline(always)]
    pub fn make(&mut self, head: Head, parts: &[Term]) -> Term {
        if let (Head::Operator(Operator::Negate), &[operand]) = (head, parts)
            && let Some(number) = self.literal(operand).filter(|&number| *number > RBig::ZERO)
        {
            return self.number(-number.clone());
        }
        // A rewrite gives each ancestor a child that is new. Such a parent must be new too, which
        // the child can tell without any hashing.
        if let Some(&youngest) = parts.iter().max() {
            let parent = self.cells[youngest.index()].first_parent;
            if parent == Term::NONE {
                let term = self.add(head, parts);
                self.cells[youngest.index()].first_parent = term;
                return term;
            }
            if self.is(parent, head, parts) {
                return parent;
            }
        }
        self.intern(head, parts)
    }

    #[inline(always)]
    fn is(&self, term: Term, head: Head, parts: &[Term]) -> bool {
        // Comparing slices would call `memcmp`, which costs more than these few terms do.
        self.head(term) == head && self.children(term).iter().eq(parts)
    }

    fn intern(&mut self, head: Head, parts: &[Term]) -> Term {
        if let Head::Number(id) = head {
            return self.literals.term(id);
        }
        let hash = hash_of(head, parts);
        if let Some(&term) = self.table.find(hash, |&term| self.is(term, head, parts)) {
            return term;
        }
        let term = self.add(head, parts);
        let Self { cells, overflow, table, .. } = self;
        table.insert_unique(hash, term, |&old| {
            hash_of(cells[old.index()].head, children(cells, overflow, old))
        });
        term
    }

    #[inline(always)]
    fn add(&mut self, head: Head, parts: &[Term]) -> Term {
        let inline = match *parts {
            [] => [Term::NONE; 2],
            [only] => [only, Term::NONE],
            [left, right] => [left, right],
            _ => {
                self.overflow.extend_from_slice(parts);
                [Term((self.overflow.len() - parts.len()) as u32), Term::NONE]
            }
        };
        let size = parts.iter().fold(1u32, |size, &part| size.saturating_add(self.size(part)));
        self.cells.push(Cell {
            head,
            arity: parts.len() as u32,
            inline,
            size,
            first_parent: Term::NONE,
        });
        Term(self.cells.len() as u32 - 1)
    }

    pub fn operate(&mut self, operator: Operator, operands: &[Term]) -> Term {
        self.make(Head::Operator(operator), operands)
    }

    /// `parent` with `child` as its child number `index`, if it has one.
    #[inline(always)]
    pub fn with_child(&mut self, parent: Term, index: usize, child: Term) -> Term {
        let head = self.head(parent);
        match (self.children(parent), index) {
            (parts, _) if parts.get(index).is_none_or(|&old| old == child) => parent,
            (&[_, right], 0) => self.make(head, &[child, right]),
            (&[left, _], _) => self.make(head, &[left, child]),
            _ => self.with_any_child(parent, index, child),
        }
    }

    #[inline(never)]
    fn with_any_child(&mut self, parent: Term, index: usize, child: Term) -> Term {
        let mut parts = Children::from_slice(self.children(parent));
        parts[index] = child;
        self.make(self.head(parent), &parts)
    }

    pub fn name(&mut self, text: &str) -> NameId {
        let own = self.signature.names.get_index_of(text);
        let extra = || self.signature.names.len() + self.names.insert_full(text.into()).0;
        NameId(own.unwrap_or_else(extra) as u32)
    }

    pub fn text(&self, name: NameId) -> &str {
        match name.index().checked_sub(self.signature.names.len()) {
            Some(extra) => &self.names[extra],
            None => self.signature.text(name),
        }
    }

    pub fn variable(&mut self, text: &str) -> Term {
        let name = self.name(text);
        self.make(Head::Variable(name), &[])
    }

    /// What a lone name stands for: a constant if the program declares one, and else a variable.
    pub fn atom(&mut self, text: &str) -> Term {
        let is_constant = self.signature.symbols.get(text) == Some(&0);
        let name = self.name(text);
        self.make(if is_constant { Head::Symbol(name) } else { Head::Variable(name) }, &[])
    }

    /// The known function or constant at the top of `term`.
    pub fn elementary(&self, term: Term) -> Option<Elementary> {
        let Head::Symbol(name) = self.head(term) else { return None };
        Elementary::of(self.text(name), self.children(term).len())
    }

    /// The different subterms of `roots`, each after its children.
    pub fn subterms(&self, roots: &[Term]) -> IndexSet<Term, FxBuildHasher> {
        let mut found = IndexSet::default();
        let mut pending: Vec<_> = roots.iter().rev().map(|&root| (root, false)).collect();
        while let Some((term, children_done)) = pending.pop() {
            if children_done {
                found.insert(term);
            } else if !found.contains(&term) {
                pending.push((term, true));
                pending.extend(self.children(term).iter().rev().map(|&child| (child, false)));
            }
        }
        found
    }

    /// The variables in `roots`, in alphabetical order.
    pub fn variables(&self, roots: &[Term]) -> Vec<Term> {
        let is_variable = |term: &Term| matches!(self.head(*term), Head::Variable(_));
        let mut variables = Vec::new();
        if roots.iter().all(|&root| self.size(root) <= WALKED_AS_A_TREE) {
            let mut pending = SmallVec::<[Term; 16]>::from_slice(roots);
            while let Some(next) = pending.pop() {
                variables.extend(Some(next).filter(is_variable));
                self.children(next).iter().for_each(|&child| pending.push(child));
            }
        } else {
            variables.extend(self.subterms(roots).into_iter().filter(is_variable));
        }
        variables.sort_by(|&left, &right| self.compare(left, right));
        variables.dedup();
        variables
    }

    /// The first of `x`, `y`, `z`, `x₁`, `x₂`, … that is no symbol and not in `term`.
    pub fn fresh_variable(&mut self, term: Term) -> Term {
        let taken = self.subterms(&[term]);
        let subscript = |digit: char| char::from_u32('₀' as u32 + digit as u32 - '0' as u32);
        let numbered = (1u32..).map(|number| {
            format!("x{}", String::from_iter(number.to_string().chars().filter_map(subscript)))
        });
        let names = ["x", "y", "z"].map(String::from).into_iter().chain(numbered);
        let signature = self.signature;
        let mut variables = names
            .filter(|name| !signature.symbols.contains_key(name.as_str()))
            .map(|name| self.variable(&name));
        variables.find(|variable| !taken.contains(variable)).unwrap_or(Term::NONE)
    }

    /// The operands of a chain of `link`, however it is bracketed.
    pub fn operands(&self, link: impl Into<Head>, term: Term) -> Vec<Term> {
        let (link, mut operands, mut pending) = (link.into(), Vec::new(), vec![term]);
        while let Some(next) = pending.pop() {
            if self.head(next) == link && self.children(next).len() == 2 {
                pending.extend(self.children(next).iter().rev());
            } else {
                operands.push(next);
            }
        }
        operands
    }

    /// Joins `operands` to the left.
    pub fn chain(
        &mut self,
        link: impl Into<Head>,
        operands: impl IntoIterator<Item = Term>,
    ) -> Term {
        let link = link.into();
        let joined = operands.into_iter().reduce(|left, right| self.make(link, &[left, right]));
        joined.unwrap_or(Term::NONE)
    }

    /// `root` with the second of each pair wherever it has the first.
    pub fn substituted(&mut self, root: Term, pairs: &[(Term, Term)]) -> Term {
        self.transform(root, |terms, old, parts| match pairs.iter().find(|pair| pair.0 == old) {
            Some(&(_, new)) => new,
            None => terms.make(terms.head(old), parts),
        })
    }

    /// Rebuilds `root` from the leaves up. `change` gets each subterm, and its changed children.
    pub fn transform(
        &mut self,
        root: Term,
        mut change: impl FnMut(&mut Self, Term, &[Term]) -> Term,
    ) -> Term {
        let subterms = self.subterms(&[root]);
        let mut changed: Vec<Term> = Vec::with_capacity(subterms.len());
        for &term in &subterms {
            let new = |child: &Term| Some(changed[subterms.get_index_of(child)?]);
            let parts: Children = self.children(term).iter().filter_map(new).collect();
            changed.push(change(self, term, &parts));
        }
        changed.pop().unwrap_or(root)
    }
}

#[inline]
fn hash_of(head: Head, parts: &[Term]) -> u64 {
    let mut hasher = FxHasher::default();
    head.hash(&mut hasher);
    parts.iter().for_each(|part| part.hash(&mut hasher));
    hasher.finish()
}

#[inline]
fn children<'a>(cells: &'a [Cell], overflow: &'a [Term], term: Term) -> &'a [Term] {
    let cell = &cells[term.index()];
    let arity = cell.arity as usize;
    cell.inline.get(..arity).unwrap_or_else(|| &overflow[cell.inline[0].index()..][..arity])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn term(terms: &mut Terms, text: &str) -> Term {
        crate::build(terms, &strat_syntax::parse_term(text).unwrap()).unwrap()
    }

    #[test]
    fn equal_terms_are_one_term_however_they_are_made() {
        let signature = Signature::default();
        let mut terms = Terms::new(&signature);
        // The first parent of `b` is remembered in its cell, and the others in the table.
        let texts = ["a + b", "a * b", "b + a", "[a, b, b]", "[a, b]", "-b", "0.5", "1/2"];
        let first = texts.map(|text| term(&mut terms, text));
        assert_eq!(texts.map(|text| term(&mut terms, text)), first);
        assert_eq!(first.iter().collect::<IndexSet<_>>().len(), texts.len());
        assert_eq!(
            terms.with_child(first[2], 0, terms.children(first[0])[0]),
            term(&mut terms, "a + a")
        );
    }

    #[test]
    fn a_minus_before_a_number_makes_one_number() {
        let signature = Signature::default();
        let mut terms = Terms::new(&signature);
        let sizes = ["-3", "--3", "-0", "-3^2"].map(|text| {
            let read = term(&mut terms, text);
            terms.size(read)
        });
        assert_eq!(sizes, [1, 2, 2, 4]);
    }
}
