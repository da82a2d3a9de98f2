//! Short cuts through a traversal such as `somewhere` (a [`Sweep`]), by memoising for each subterm
//! what a walk level by level would find. Each leaves the search where that walk would have.

use std::ops::Range;

use rustc_hash::FxHashMap;
use strat_syntax::with_stack;
use strat_term::{Run, STORAGE, Term};

use super::plan::{Sweep, alternatives};
use super::{Cursor, Machine, Position, Stack, Task};
use crate::rewrite::Environment;
use crate::{Head, Node, NodeId};

/// Fewer levels down than this, climbing costs less than asking whether it is needed.
const SHALLOW: u32 = 24;

#[derive(Default)]
pub(super) struct Sweeps {
    /// What `would_come_back` found, by place: the focus is left out.
    returns: FxHashMap<(NodeId, Cursor, Stack), bool>,
    /// What `successors` found, as ranges of `terms`.
    successors: FxHashMap<(NodeId, Term), Range<usize>>,
    pub terms: Vec<Term>,
}

impl Machine<'_> {
    /// Goes down for as long as that is all that `body` would do, and there is just one way.
    #[inline(never)]
    pub(super) fn dive(
        &mut self,
        body: NodeId,
        Position { cursor, stack, .. }: &mut Position,
    ) -> Run<()> {
        let Some(sweep) = self.plan[body].sweep else { return Ok(()) };
        while let Some((_, Some(index))) = self.only_below(body, cursor.focus) {
            let count = self.rewriter.terms.children(cursor.focus).len() as u64;
            self.rewriter.meter.owe(2 * STORAGE + count);
            *stack = self.stacks.push(Task::Up(sweep.up), *stack)?;
            *cursor = self.zipper.child(&self.rewriter.terms, *cursor, index);
        }
        Ok(())
    }

    /// Whether `stack` only climbs to a `repeat(body)` whose next round would come straight back to
    /// `cursor`. The caller knows that `body` is bottom-up, and sure to take a step there. Then no
    /// ancestor gets a turn, so a step in a long chain need not cost the length of the chain.
    pub(super) fn would_come_back(
        &mut self,
        body: NodeId,
        mut cursor: Cursor,
        mut stack: Stack,
    ) -> Run<bool> {
        // Going up would join a number with a minus sign above it.
        let is_number = matches!(self.rewriter.terms.head(cursor.focus), Head::Number(_));
        if is_number || self.zipper.depth(cursor) < SHALLOW {
            return Ok(false);
        }
        let (own_up, mut passed) = (self.plan[body].sweep.map(|sweep| sweep.up), Vec::new());
        let answer = loop {
            let place = (body, cursor.with_focus(Term::NONE), stack);
            if let Some(&known) = self.sweeps.returns.get(&place) {
                break known;
            }
            self.charge(4 * STORAGE)?;
            passed.push(place);
            match (self.stacks.pop(stack), self.zipper.stale_parent(cursor)) {
                (Some((Task::Run(rest), _)), _) => break self.plan.repeats(rest, body),
                (Some((Task::Up(up), below)), Some(parent))
                    if Some(up) == own_up
                        && self.is_only_way(body, parent.focus, cursor.index)? =>
                {
                    (cursor, stack) = (parent, below);
                }
                _ => break false,
            }
        };
        self.sweeps.returns.extend(passed.into_iter().map(|place| (place, answer)));
        Ok(answer)
    }

    /// Whether `body` can do nothing at the other children of `parent`.
    fn is_only_way(&mut self, body: NodeId, parent: Term, way: u32) -> Run<bool> {
        let count = self.rewriter.terms.children(parent).len();
        self.charge(count as u64)?;
        for index in (0..count).filter(|&index| index != way as usize) {
            if !self.outlook(body, self.rewriter.terms.children(parent)[index])?.is_dead() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// What a sweep of one step can make of `term`, from left to right, as a range of
    /// `Sweeps::terms`. The terms that a search passes share most subterms, and so most of this work.
    pub(super) fn successors(
        &mut self,
        node: NodeId,
        sweep: Sweep,
        term: Term,
    ) -> Run<Range<usize>> {
        if let Some(known) = self.sweeps.successors.get(&(node, term)) {
            return Ok(known.clone());
        }
        let mut found = Vec::new();
        for is_below in [sweep.is_below_first, !sweep.is_below_first] {
            if sweep.is_biased && !found.is_empty() {
                break;
            } else if is_below {
                for index in 0..self.rewriter.terms.children(term).len() {
                    let child = self.rewriter.terms.children(term)[index];
                    let below = with_stack(|| self.successors(node, sweep, child))?;
                    let Self { sweeps, rewriter, .. } = self;
                    rewriter.meter.charge(2 * STORAGE * (1 + below.len() as u64))?;
                    let lifted = |&new: &Term| rewriter.terms.with_child(term, index, new);
                    found.extend(sweeps.terms[below].iter().map(lifted));
                }
            } else {
                for &rule in alternatives(&self.plan.parts, &sweep.here) {
                    if let Node::Rule(rule) = self.plan[rule].node {
                        let results = self.rewriter.apply(rule, term, Environment::default())?;
                        found.extend(results.iter().map(|&(result, _)| result));
                    }
                }
            }
        }
        self.charge(4 * STORAGE)?;
        let start = self.sweeps.terms.len();
        self.sweeps.terms.append(&mut found);
        self.sweeps.successors.insert((node, term), start..self.sweeps.terms.len());
        Ok(start..self.sweeps.terms.len())
    }
}

#[cfg(test)]
mod tests {
    use strat_term::Dice;

    use super::super::Step;
    use crate::testing::{exercise, machine, shown, start};

    const RULES: &str =
        "rule Add: 1 + 1 => 1\nrule Drop: [a] => a\nrule Sign: 2 => 1\nrule Wrap: 3 => [2]\n";
    const STEP: &str = "(Add <|> Drop <|> Sign <|> Wrap)";

    fn repeated(sweep: &str) -> String {
        let sweep = sweep.replace("STEP", STEP);
        format!("{RULES}strategy body = fix y. {sweep}\nstrategy s = fix x. body <*> x <|> ~body")
    }

    /// Each step of the derivation with its rivals, and the work that it all took.
    fn derive(source: &str, text: &str, is_plain: bool) -> (Vec<String>, u64) {
        let exercise = exercise(source);
        let mut machine = machine(&exercise);
        // A trace shows every move, and so takes no short cut.
        machine.traces.is_on = is_plain;
        let (mut state, mut log) = (start(&mut machine, text), Vec::new());
        while let Some(step) = machine.one_first(&state).unwrap() {
            for Step { rule, cursor, .. } in
                if text.len() < 400 { machine.all_firsts(&state).unwrap() } else { Vec::new() }
            {
                let term = machine.term(cursor);
                log.push(format!(
                    "{rule:?} {:?} {}",
                    machine.zipper.location(cursor),
                    shown(&machine, term)
                ));
            }
            log.push(format!("{:?}", step.rule));
            state = step.state;
        }
        (log, machine.rewriter.meter.spent())
    }

    #[test]
    fn the_steps_are_those_of_a_walk_level_by_level() {
        let mut dice = Dice::new(1);
        for sweep in [
            "Downs <*> y <*> Up |> STEP",
            "STEP |> Downs <*> y <*> Up",
            "STEP <|> Downs <*> y <*> Up",
        ] {
            for _ in 0..30 {
                let shapes = [
                    "(T) + 1", "(T) + 1", "(T) + 1", "1 + (T)", "[T]", "-(T)", "(T) + 4", "(T) + 3",
                ];
                let shapes = &shapes[..4 + dice.below(5) as usize];
                let text = (0..40).fold("3".to_owned(), |inner, _| {
                    dice.pick(shapes).unwrap().replace('T', &inner)
                });
                let [short, plain] =
                    [false, true].map(|is_plain| derive(&repeated(sweep), &text, is_plain).0);
                assert!(!plain.is_empty() && short == plain, "{sweep} on {text}");
            }
        }
    }

    #[test]
    fn a_step_in_a_chain_does_not_cost_the_length_of_the_chain() {
        let source = repeated("Downs <*> y <*> Up |> STEP");
        let work = |length| derive(&source, &vec!["1"; length].join(" + "), false).1;
        assert!(work(2000) < 12 * work(200));
    }
}
