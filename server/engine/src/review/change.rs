//! The part of a line that a step changed.

use strat_syntax::Operator;
use strat_term::Terms;

use crate::{Head, Term};

/// A change with more parts than this is no single mistake.
const LARGEST: u32 = 80;
/// A mistake may lie this many levels above what it changed.
const LEVELS: usize = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Change {
    pub before: Term,
    pub after: Term,
}

/// The smallest change that makes the step, and a few around it.
pub(super) fn changes(terms: &mut Terms, step: Change) -> Vec<Change> {
    let mut all: Vec<_> =
        std::iter::successors(Some(step), |&change| narrowed(terms, change)).collect();
    all.extend(all.last().and_then(|&last| trimmed(terms, last)));
    let is_fit = |change: &Change| {
        !terms.children(change.before).is_empty()
            && terms.size(change.before) + terms.size(change.after) <= LARGEST
    };
    all.into_iter().rev().take(LEVELS + 1).filter(is_fit).collect()
}

/// The change in the one child that differs.
fn narrowed(terms: &Terms, Change { before, after }: Change) -> Option<Change> {
    let [old, new] = [before, after].map(|term| terms.children(term));
    let mut different = old.iter().zip(new).filter(|(old, new)| old != new);
    let (&old_part, &new_part) = different
        .next()
        .filter(|_| terms.head(before) == terms.head(after) && old.len() == new.len())?;
    different.next().is_none().then_some(Change { before: old_part, after: new_part })
}

const PLUS: Head = Head::Operator(Operator::Add);
const MINUS: Head = Head::Operator(Operator::Subtract);

/// The operands along a chain of `link`, each with the sign before it. A sum may have minus signs.
fn row(terms: &Terms, link: Head, mut term: Term) -> Vec<(Head, Term)> {
    let mut operands = Vec::new();
    while let (head, &[front, last]) = (terms.head(term), terms.children(term))
        && (head == link || [link, head] == [PLUS, MINUS])
    {
        operands.push((head, last));
        term = front;
    }
    operands.push((link, term));
    operands.reverse();
    operands
}

/// The change without the operands that both chains have at their ends.
fn trimmed(terms: &mut Terms, change: Change) -> Option<Change> {
    let link_of = |term| Some(terms.head(term)).map(|head| if head == MINUS { PLUS } else { head });
    let link = link_of(change.before).filter(|&link| terms.signature.law(link).is_some())?;
    let [old, new] = [change.before, change.after].map(|term| row(terms, link, term));
    let most = old.len().min(new.len()) - 1;
    let front = old.iter().zip(&new).take(most).take_while(|(old, new)| old == new).count();
    let back = old
        .iter()
        .rev()
        .zip(new.iter().rev())
        .take(most - front)
        .take_while(|(old, new)| old == new)
        .count();
    // A minus sign needs what stands before it.
    let front = if [old[front].0, new[front].0].contains(&MINUS) { 0 } else { front };
    let [before, after] = [old, new].map(|row| {
        let kept = &row[front..row.len() - back];
        kept[1..]
            .iter()
            .fold(kept[0].1, |chain, &(sign, operand)| terms.make(sign, &[chain, operand]))
    });
    (front + back > 0).then_some(Change { before, after })
}
