//! The small changes at one place of a wrong line that could lead to a given right one.

use indexmap::IndexSet;
use strat_syntax::Family;
use strat_syntax::Operator::{self, *};
use strat_term::{Children, Terms};

use super::SlipKind;
use super::tally::{Tallies, Tally};
use crate::{Head, Term};

/// A larger operand is no small change.
const LARGEST_OPERAND: u32 = 8;

pub(super) struct Change {
    /// What comes in place of the subterm.
    pub new: Term,
    /// The child of that subterm which a student should look at, if not all of it.
    pub operand: Option<u32>,
}

/// What a right line has that a wrong one could take from it.
pub(super) struct Target {
    /// What a change must add to the tally.
    lack: Tally,
    heads: IndexSet<Head>,
    numbers: Vec<Term>,
    /// Those that make up for the lack, each with its link and whether it follows that.
    operands: IndexSet<(Term, Head, bool)>,
}

/// Whether `head` joins the operands of a chain.
fn is_link(terms: &Terms, head: Head) -> bool {
    head == Subtract.into() || terms.signature.law(head).is_some()
}

/// Whether a student may write the one sign for the other.
fn are_confused(terms: &Terms, one: Head, other: Head) -> bool {
    match (one, other) {
        (Head::Operator(one), Head::Operator(other)) => match (one.family(), other.family()) {
            (Family::Arithmetic(_), _) => matches!((one, other), (Add, Subtract) | (Subtract, Add)),
            (Family::Comparison(_), Family::Comparison(_)) => true,
            (Family::Connective(_), Family::Connective(_)) => one.arity() == other.arity(),
            _ => false,
        },
        (Head::Symbol(_), Head::Symbol(_)) => is_link(terms, one) && is_link(terms, other),
        _ => false,
    }
}

fn negated(terms: &mut Terms, term: Term) -> Term {
    match (terms.literal(term).cloned(), terms.head(term), terms.children(term)) {
        (Some(number), ..) => terms.number(-number),
        (_, Head::Operator(Negate), &[operand]) => operand,
        _ => terms.operate(Negate, &[term]),
    }
}

fn whole(new: Term) -> Change {
    Change { new, operand: None }
}

impl Target {
    pub(super) fn new(
        terms: &mut Terms,
        tallies: &mut Tallies,
        line: Term,
        submitted: Term,
    ) -> Self {
        let lack = tallies.of(terms, line) - tallies.of(terms, submitted);
        let (parts, largest) =
            (terms.subterms(&[line]), LARGEST_OPERAND.min(terms.size(submitted)));
        let mut operands = IndexSet::new();
        for &part in &parts {
            let link = terms.head(part);
            let &[first, second] = terms.children(part) else { continue };
            for (operand, follows) in [(second, true), (first, false)] {
                if is_link(terms, link)
                    && terms.size(operand) <= largest
                    && tallies.of(terms, operand) == lack
                {
                    operands.insert((
                        operand,
                        if link == Subtract.into() && !follows { Add.into() } else { link },
                        follows,
                    ));
                }
            }
        }
        let signs = [Add, Subtract].map(Head::from);
        Self {
            lack,
            heads: parts.iter().map(|&part| terms.head(part)).chain(signs).collect(),
            numbers: parts.iter().copied().filter(|&part| terms.is_number(part)).collect(),
            operands,
        }
    }

    pub(super) fn changes(
        &self,
        terms: &mut Terms,
        tallies: &mut Tallies,
        kind: SlipKind,
        old: Term,
    ) -> Vec<Change> {
        match kind {
            SlipKind::Sign if self.lack.0 == 0 => self.signs(terms, old),
            SlipKind::Sign => Vec::new(),
            SlipKind::Number => self.numbers(terms, tallies, old),
            SlipKind::Term => self.terms(terms, tallies, old),
        }
    }

    fn signs(&self, terms: &mut Terms, old: Term) -> Vec<Change> {
        let (head, parts) = (terms.head(old), Children::from_slice(terms.children(old)));
        let is_sum = [Add, Subtract].map(Head::from).contains(&head);
        let mut changes = Vec::new();
        for &other in self.heads.iter().filter(|&&other| other != head && parts.len() == 2) {
            if are_confused(terms, head, other) {
                changes
                    .push(Change { new: terms.make(other, &parts), operand: is_sum.then_some(1) });
            }
        }
        let is = |operator: Operator| head == operator.into();
        // The sign of a product is that of its first factor.
        if !is(Multiply)
            && !is(Divide)
            && matches!(terms.family(old), None | Some(Family::Arithmetic(_)))
        {
            changes.push(whole(negated(terms, old)));
        }
        if is(Not) {
            changes.push(whole(parts[0]));
        } else if self.heads.contains(&Head::from(Not)) {
            changes.push(whole(terms.operate(Not, &[old])));
        }
        changes
    }

    fn numbers(&self, terms: &mut Terms, tallies: &mut Tallies, old: Term) -> Vec<Change> {
        let mut changes = Vec::new();
        let (own, is_letter) =
            (tallies.of(terms, old), matches!(terms.head(old), Head::Variable(_)));
        for &number in &self.numbers {
            let tally = tallies.of(terms, number);
            if terms.is_number(old) && tally - own == self.lack {
                changes.extend([number, negated(terms, number)].map(whole));
            } else if is_letter && tally == self.lack {
                // The exponent 1 is not written.
                changes.push(whole(terms.operate(Power, &[old, number])));
            }
        }
        if let (Head::Operator(Power), &[base, exponent]) = (terms.head(old), terms.children(old))
            && terms.is_number(exponent)
            && -tallies.of(terms, exponent) == self.lack
        {
            changes.push(Change { new: base, operand: Some(1) });
        }
        changes
    }

    fn terms(&self, terms: &mut Terms, tallies: &mut Tallies, old: Term) -> Vec<Change> {
        let (head, mut changes) = (terms.head(old), Vec::new());
        if let (true, &[first, second]) = (is_link(terms, head), terms.children(old)) {
            let rest = if head == Subtract.into() { negated(terms, second) } else { second };
            for (index, extra, new) in [(1, second, first), (0, first, rest)] {
                if terms.size(extra) <= LARGEST_OPERAND && -tallies.of(terms, extra) == self.lack {
                    changes.push(Change { new, operand: Some(index) });
                }
            }
        }
        for &(operand, link, follows) in &self.operands {
            changes.push(whole(
                terms.make(link, &if follows { [old, operand] } else { [operand, old] }),
            ));
        }
        changes
    }
}
