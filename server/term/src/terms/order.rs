//! An order of all terms that does not depend on when they were made.

use std::cmp::Ordering;

use strat_syntax::ast::Modulo;

use super::{Term, Terms};
use crate::Head;

impl Terms<'_> {
    pub fn compare(&self, mut left: Term, mut right: Term) -> Ordering {
        // Equal terms are identical, so only the first pair of children that differ matters.
        loop {
            let (lefts, rights) = (self.children(left), self.children(right));
            let order = self.compare_heads(left, right).then(lefts.len().cmp(&rights.len()));
            match lefts.iter().zip(rights).find(|(left, right)| left != right) {
                Some((&first, &second)) if order.is_eq() => (left, right) = (first, second),
                _ => return order,
            }
        }
    }

    fn compare_heads(&self, left: Term, right: Term) -> Ordering {
        let key = |term| match self.head(term) {
            Head::Number(_) => (0, self.literal(term), "", 0),
            Head::Bool(truth) => (1, None, "", u32::from(truth)),
            Head::Variable(name) => (2, None, self.text(name), 0),
            Head::Symbol(name) => (3, None, self.text(name), 0),
            Head::Operator(operator) => (4, None, "", operator.number()),
            Head::List => (5, None, "", 0),
        };
        key(left).cmp(&key(right))
    }

    /// The same term for all that differ only in brackets and order within chains.
    pub fn sorted(&mut self, root: Term) -> Term {
        if self.children(root).is_empty() {
            return root;
        }
        if let Some(&known) = self.sorted.get(&root) {
            return known;
        }
        let head = self.head(root);
        let sorted = strat_syntax::with_stack(|| match self.signature.law(head) {
            Some(law) if self.children(root).len() == 2 => {
                let mut operands = self.operands(head, root);
                operands.iter_mut().for_each(|operand| *operand = self.sorted(*operand));
                if law == Modulo::Ac {
                    operands.sort_unstable();
                }
                self.chain(head, operands)
            }
            _ => {
                let mut parts = super::Children::from_slice(self.children(root));
                parts.iter_mut().for_each(|part| *part = self.sorted(*part));
                self.make(head, &parts)
            }
        });
        self.sorted.insert(root, sorted);
        sorted
    }
}
