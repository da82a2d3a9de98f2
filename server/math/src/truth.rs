//! `sameTruthTable`, 64 rows to a machine word.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use strat_syntax::{Connective, Family};
use strat_term::{Dice, Head, Meter, Run, Term, Terms};

use super::logic::connect;
use super::{Decision, Witness};

/// With more variables, random rows can still show a difference.
const MOST_VARIABLES: usize = 24;
const RANDOM_WORDS: u64 = 4096;
/// The columns of the first six variables within one word.
const COLUMNS: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

enum Gate {
    Constant(bool),
    Atom(usize),
    Connective(Connective, usize, usize),
}

pub(super) fn same_truth_table(terms: &Terms, meter: &mut Meter, pair: [Term; 2]) -> Run<Decision> {
    let (formulas, gates, atoms) = circuit(terms, pair);
    let [left, right] = pair.map(|formula| formulas.get_index_of(&formula).unwrap_or(0));
    let is_complete = atoms.len() <= MOST_VARIABLES;
    let words = if is_complete { 1 << atoms.len().saturating_sub(6) } else { RANDOM_WORDS };
    let (mut dice, mut rows) = (Dice::new(0), vec![0u64; gates.len()]);
    for word in 0..words {
        meter.charge(gates.len() as u64 / 4 + 1)?;
        for (index, gate) in gates.iter().enumerate() {
            rows[index] = match *gate {
                Gate::Constant(truth) => u64::from(truth).wrapping_neg(),
                Gate::Atom(_) if !is_complete => dice.roll(),
                Gate::Atom(atom @ 0..6) => COLUMNS[atom],
                Gate::Atom(atom) => (word >> (atom - 6) & 1).wrapping_neg(),
                Gate::Connective(connective, left, right) => {
                    connect(connective, rows[left], rows[right])
                }
            };
        }
        if rows[left] != rows[right] {
            // Comparisons such as `x < 1` and `x >= 1` depend on each other, so the row may not exist.
            let is_comparison =
                |&atom: &Term| matches!(terms.family(atom), Some(Family::Comparison(_)));
            if atoms.iter().any(is_comparison) {
                return Ok(Decision::Undecided);
            }
            let row = (rows[left] ^ rows[right]).trailing_zeros();
            let truth =
                |formula| Some(Term::of(rows[formulas.get_index_of(&formula)?] >> row & 1 == 1));
            let mut at: Vec<_> =
                atoms.iter().filter_map(|&atom| Some((atom, truth(atom)?))).collect();
            at.sort_by(|left, right| terms.compare(left.0, right.0));
            return Ok(Decision::Fails(Some(Witness { at, values: pair.map(truth) })));
        }
    }
    Ok(if is_complete { Decision::Holds } else { Decision::Undecided })
}

/// The subformulas, each after its parts; a gate for each; and those that are atoms.
fn circuit(
    terms: &Terms,
    pair: [Term; 2],
) -> (IndexSet<Term, FxBuildHasher>, Vec<Gate>, Vec<Term>) {
    let (mut formulas, mut gates, mut atoms) = (IndexSet::default(), Vec::new(), Vec::new());
    let mut pending = pair.to_vec();
    while let Some(&formula) = pending.last() {
        let gate = match (terms.head(formula), terms.family(formula)) {
            _ if formulas.contains(&formula) => None,
            (Head::Bool(truth), _) => Some(Gate::Constant(truth)),
            (_, Some(Family::Connective(connective))) => {
                let parts = terms.children(formula);
                let [left, right] =
                    [parts[0], parts[parts.len() - 1]].map(|part| formulas.get_index_of(&part));
                let Some((left, right)) = left.zip(right) else {
                    pending.extend(parts);
                    continue;
                };
                Some(Gate::Connective(connective, left, right))
            }
            _ => {
                atoms.push(formula);
                Some(Gate::Atom(atoms.len() - 1))
            }
        };
        pending.pop();
        formulas.insert(formula);
        gates.extend(gate);
    }
    (formulas, gates, atoms)
}
