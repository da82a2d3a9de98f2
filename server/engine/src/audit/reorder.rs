//! A line as another student might write it.

use indexmap::IndexSet;
use strat_syntax::ast::Modulo;
use strat_term::Run;

use super::probe::Probe;
use crate::Term;

impl Probe<'_> {
    /// `term` with the operands of one chain in another order, where the equivalence allows that.
    pub(super) fn reordered(&mut self, term: Term, most: usize) -> Run<Vec<Term>> {
        let mut all = IndexSet::new();
        for cursor in self.tutor.cursors(term)? {
            let terms = self.tutor.terms_mut();
            let link = terms.head(cursor.focus);
            if terms.signature.law(link) != Some(Modulo::Ac)
                || terms.children(cursor.focus).len() != 2
            {
                continue;
            }
            let mut operands = terms.operands(link, cursor.focus);
            operands.rotate_right(1);
            let chain = terms.chain(link, operands);
            all.insert(self.tutor.machine.term(cursor.with_focus(chain)));
        }
        all.shift_remove(&term);
        let mut allowed = Vec::new();
        for other in self.some_of(all.into_iter().collect(), most) {
            allowed.extend((self.equivalent(term, other)? == Some(true)).then_some(other));
        }
        Ok(allowed)
    }
}
