//! What a contained part of a strategy can do on a subterm, found by a memoised abstract
//! interpretation and not by running it.
//!
//! It is remembered for each subterm, so after a step only the ancestors of the change are looked
//! at again. It may overestimate what is possible and underestimate what is sure, and it assumes
//! nothing about the environment. So it only ever saves work, and never changes an answer.
//!
//! That is why the search can ask "is there anything to do in this subterm?" in constant time, and
//! why a step costs time in the depth of the term and not in its size. For that to be right:
//!
//! - `rank` and `exits` may only err towards more. [`Outlook::UNKNOWN`] is the most, and so is the
//!   answer wherever a question is too hard: a minor rule has changed the term, the focus has left
//!   the subterm, a recursion has come round, or the fuel is spent.
//! - `sure` may only err towards less. It lets a check say yes without a search.
//! - A rule is really applied here, but a limit that it hits is not raised: the run may never get
//!   to that rule.

use strat_syntax::ast::Move;
use strat_syntax::with_stack;
use strat_term::{Halt, Run, Term};

use super::Machine;
use super::plan::alternatives;
use crate::rewrite::Environment;
use crate::{Node, NodeId};

/// Where a run ends, as a set of bits.
type Ends = u8;
const HERE: Ends = 1;
/// At a neighbour.
const BESIDE: Ends = 2;
/// At the parent.
const ABOVE: Ends = 4;
/// Anywhere; for a run without a major step, also on a term that has changed.
const ELSEWHERE: Ends = 8;
/// Here, with the term unchanged.
const STILL: Ends = 16;

const NO_STEP: u16 = u16::MAX;

/// Aligned so that it is copied as one word.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(align(4))]
pub(super) struct Outlook {
    /// No first step has a rule of a lower rank.
    rank: u16,
    /// Where runs without a major step may end.
    exits: Ends,
    /// Where complete runs are sure to end.
    sure: Ends,
}

impl Outlook {
    const DEAD: Self = Self { rank: NO_STEP, exits: 0, sure: 0 };
    const UNKNOWN: Self = Self { rank: 0, exits: ELSEWHERE, sure: 0 };
    const PASSES: Self = Self { rank: NO_STEP, exits: HERE, sure: HERE | STILL };
    const MAY_PASS: Self = Self { sure: 0, ..Self::PASSES };
    const NOT_COMPUTED: Self = Self { rank: 0, exits: Ends::MAX, sure: 0 };

    pub(super) fn is_dead(self) -> bool {
        self.rank == NO_STEP && self.exits == 0
    }

    pub(super) fn may_end(self) -> bool {
        self.exits != 0
    }

    pub(super) fn first_rank(self) -> Option<u32> {
        (self.rank != NO_STEP).then_some(self.rank.into())
    }

    pub(super) fn has_run(self) -> Option<bool> {
        if self.sure != 0 { Some(true) } else { self.is_dead().then_some(false) }
    }

    fn or(self, other: Self) -> Self {
        Self {
            rank: self.rank.min(other.rank),
            exits: self.exits | other.exits,
            sure: self.sure | other.sure,
        }
    }

    fn unsure(self) -> Self {
        Self { sure: 0, ..self }
    }

    /// The same outlook, seen from where the focus was before it moved.
    fn before(self, direction: Move) -> Self {
        let shift = |ends: Ends| {
            let rename = |from: Ends, to: Ends| if ends & from != 0 { to } else { 0 };
            match direction {
                Move::Down | Move::Downs => rename(ABOVE, HERE) | rename(!ABOVE, ELSEWHERE),
                Move::Up => rename(HERE, ABOVE) | rename(!(HERE | STILL), ELSEWHERE),
                Move::Left | Move::Right => {
                    rename(HERE | BESIDE, BESIDE) | ends & (ABOVE | ELSEWHERE)
                }
            }
        };
        Self { rank: self.rank, exits: shift(self.exits), sure: shift(self.sure) }
    }
}

const PAGE: usize = 256;
type Page = Option<Box<[Outlook; PAGE]>>;

#[derive(Default)]
pub(super) struct Outlooks {
    /// By node, then by term. Terms are numbered as they are made, so the pages fill up well.
    tables: Vec<Vec<Page>>,
    /// How many more loops that are not remembered may be followed, such as one along neighbours.
    fuel: usize,
}

#[inline(always)]
fn known(table: &[Page], term: Term) -> Option<Outlook> {
    let page = table.get(term.index() / PAGE)?.as_ref()?;
    Some(page[term.index() % PAGE]).filter(|known| known.exits != Outlook::NOT_COMPUTED.exits)
}

impl Outlooks {
    #[inline]
    fn get(&self, node: NodeId, term: Term) -> Option<Outlook> {
        known(self.tables.get(node.index())?, term)
    }

    /// Gives the work that the memory for it is worth.
    #[inline]
    fn set(&mut self, node: NodeId, term: Term, outlook: Outlook) -> u64 {
        let table = self.tables.get_mut(node.index());
        let Some(Some(page)) = table.and_then(|table| table.get_mut(term.index() / PAGE)) else {
            return self.set_on_new_page(node, term, outlook);
        };
        page[term.index() % PAGE] = outlook;
        0
    }

    #[cold]
    fn set_on_new_page(&mut self, node: NodeId, term: Term, outlook: Outlook) -> u64 {
        self.tables.resize_with(self.tables.len().max(node.index() + 1), Vec::new);
        let table = &mut self.tables[node.index()];
        let missing = (term.index() / PAGE + 1).saturating_sub(table.len());
        table.resize_with(table.len() + missing, || None);
        let page = table[term.index() / PAGE].insert(Box::new([Outlook::NOT_COMPUTED; PAGE]));
        page[term.index() % PAGE] = outlook;
        (2 * missing + PAGE) as u64
    }
}

/// A focus below the subterm that the question is about.
#[derive(Clone, Copy)]
struct Spot<'a> {
    term: Term,
    index: usize,
    parent: Option<&'a Spot<'a>>,
}

impl Machine<'_> {
    /// `node` must be contained.
    #[inline(always)]
    pub(super) fn outlook(&mut self, node: NodeId, term: Term) -> Run<Outlook> {
        match self.plan[node].descent {
            Some(descent) => self.below(descent.body, term),
            None => self.remembered(node, term),
        }
    }

    #[inline(always)]
    fn remembered(&mut self, node: NodeId, term: Term) -> Run<Outlook> {
        match self.outlooks.get(node, term) {
            Some(known) => Ok(known),
            None => self.remember(node, term),
        }
    }

    fn remember(&mut self, node: NodeId, term: Term) -> Run<Outlook> {
        let Some((outlook, _)) = self.only_below(node, term) else {
            return with_stack(|| self.new_outlook(node, term));
        };
        let cost = self.outlooks.set(node, term, outlook);
        self.charge(cost + 4)?;
        Ok(outlook)
    }

    /// The outlook of a sweep, if what is remembered of the children shows that it can only go down.
    /// Also gives the child to go to, if just one is worth it.
    #[inline(always)]
    pub(super) fn only_below(&self, node: NodeId, term: Term) -> Option<(Outlook, Option<u32>)> {
        let (sweep, table) = (self.plan[node].sweep?, self.outlooks.tables.get(node.index())?);
        let (mut below, mut way) = (Outlook::DEAD, None);
        for (index, &child) in (0..).zip(self.rewriter.terms.children(term)) {
            let outlook = known(table, child)?;
            if !outlook.is_dead() {
                way = below.is_dead().then_some(index);
                below = below.or(outlook);
            }
        }
        let is_all = sweep.is_bottom_up() && below.sure != 0 || self.is_hopeless(sweep.here, term);
        (is_all && below.exits & !HERE == 0).then_some((below, way))
    }

    /// Whether `node` is a rule or a choice of rules, and the top of `term` suits none.
    #[inline]
    fn is_hopeless(&self, node: NodeId, term: Term) -> bool {
        let head = self.rewriter.terms.head(term);
        let cannot_apply = |&node: &NodeId| {
            !self.plan[node].may_suit(head)
                || matches!(self.plan[node].node, Node::Rule(rule) if !self.rewriter.may_apply(rule, term))
        };
        alternatives(&self.plan.parts, &node).iter().all(cannot_apply)
    }

    /// `body` at any child, and back up.
    #[inline]
    fn below(&mut self, body: NodeId, term: Term) -> Run<Outlook> {
        let mut any = Outlook::DEAD;
        let count = self.rewriter.terms.children(term).len();
        self.rewriter.meter.owe(count as u64);
        for index in 0..count {
            any = any.or(self.remembered(body, self.rewriter.terms.children(term)[index])?);
        }
        Ok(if any.exits & !HERE == 0 { any } else { any.or(Outlook::UNKNOWN) })
    }

    fn new_outlook(&mut self, node: NodeId, term: Term) -> Run<Outlook> {
        let is_remembered = self.plan[node].is_shared;
        if is_remembered {
            // What a recursion finds when it comes round to the same subterm.
            let cost = self.outlooks.set(node, term, Outlook::UNKNOWN);
            self.charge(cost + 4)?;
        }
        // Enough for a loop along the children to visit each a few times.
        let fuel = 64 + 4 * self.rewriter.terms.children(term).len();
        let outer_fuel = std::mem::replace(&mut self.outlooks.fuel, fuel);
        let outlook = self.survey(node, &Spot { term, index: 0, parent: None })?;
        self.outlooks.fuel = outer_fuel;
        if is_remembered {
            self.outlooks.set(node, term, outlook);
        }
        Ok(outlook)
    }

    #[inline(always)]
    fn look(&mut self, node: NodeId, spot: &Spot) -> Run<Outlook> {
        let part = &self.plan[node];
        if !part.may_suit(self.rewriter.terms.head(spot.term)) {
            return Ok(Outlook::DEAD);
        }
        if let Some(descent) = part.descent {
            return self.below(descent.body, spot.term);
        }
        if part.is_shared {
            if part.is_contained {
                return self.remembered(node, spot.term);
            }
            let Some(fuel) = self.outlooks.fuel.checked_sub(1) else { return Ok(Outlook::UNKNOWN) };
            self.outlooks.fuel = fuel;
        }
        with_stack(|| self.survey(node, spot))
    }

    fn survey(&mut self, node: NodeId, spot: &Spot) -> Run<Outlook> {
        self.charge(1)?;
        Ok(match self.plan[node].node {
            Node::Succeed => Outlook::PASSES,
            Node::Fail => Outlook::DEAD,
            Node::Rule(_) | Node::Check(_) => self.try_out(node, spot.term)?,
            Node::Move(direction) => self.after_move(direction, None, spot)?,
            Node::DownTo(_) => self.after_move(Move::Downs, None, spot)?.unsure(),
            Node::Call(part) | Node::Label(_, part) | Node::Atomic(part) => {
                self.look(part, spot)?
            }
            Node::Collapsed(_, part) => match self.look(part, spot)? {
                stepless @ Outlook { rank: NO_STEP, .. } => stepless,
                inner => {
                    Outlook { rank: self.plan[node].rank.min(inner.rank.into()) as u16, ..inner }
                }
            },
            Node::Sequence([first, rest]) => match self.plan[first].node {
                Node::Move(direction) => self.after_move(direction, Some(rest), spot)?,
                Node::DownTo(_) => self.after_move(Move::Downs, Some(rest), spot)?.unsure(),
                _ => self.sequence(first, rest, spot)?,
            },
            Node::Not(part) => match self.look(part, spot)?.has_run() {
                Some(true) => Outlook::DEAD,
                Some(false) => Outlook::PASSES,
                None => Outlook::MAY_PASS,
            },
            Node::OrElse([first, second]) => {
                let outlook = self.look(first, spot)?;
                match outlook.has_run() {
                    Some(true) => outlook,
                    Some(false) => self.look(second, spot)?,
                    None => outlook.or(self.look(second, spot)?.unsure()),
                }
            }
            Node::Interleave([left, right]) => {
                match self.look(left, spot)?.or(self.look(right, spot)?) {
                    both if both.exits & !HERE == 0 => both.unsure(),
                    _ => Outlook::UNKNOWN,
                }
            }
            ref choice @ (Node::Choice(_) | Node::Prefer(_)) => {
                self.charge(choice.parts().len() as u64)?;
                let mut any = Outlook::DEAD;
                for &alternative in choice.parts() {
                    any = any.or(self.look(alternative, spot)?);
                }
                any
            }
        })
    }

    /// A rule or a `check`.
    fn try_out(&mut self, node: NodeId, term: Term) -> Run<Outlook> {
        let (part, depth) = (&self.plan[node], self.rewriter.meter.depth);
        let possible = match part.node {
            Node::Rule(_) if part.is_minor => Outlook { exits: ELSEWHERE, ..Outlook::DEAD },
            Node::Rule(_) => {
                Outlook { rank: part.rank.min((NO_STEP - 1).into()) as u16, ..Outlook::DEAD }
            }
            _ => Outlook::MAY_PASS,
        };
        let outcome = match part.node {
            Node::Rule(rule) if !self.rewriter.may_apply(rule, term) => return Ok(Outlook::DEAD),
            _ if part.reads_environment => return Ok(possible),
            Node::Rule(rule) => {
                self.rewriter.apply(rule, term, Environment::default()).map(|results| match results
                    [..]
                {
                    [] => Outlook::DEAD,
                    [(only, _)] if only == term && part.is_minor => Outlook::PASSES,
                    _ => Outlook { sure: HERE, ..possible },
                })
            }
            Node::Check(query) => {
                (self.rewriter.query(query, term, Environment::default())).map(|value| {
                    if value == Some(Term::TRUE) { Outlook::PASSES } else { Outlook::DEAD }
                })
            }
            _ => return Ok(Outlook::UNKNOWN),
        };
        // The run itself may never get here, so it is for the run to hit the limit.
        if let Err(Halt::Digits | Halt::TermSize | Halt::CallDepth) = outcome {
            self.rewriter.meter.depth = depth;
            self.rewriter.unwound.clear();
            return Ok(possible);
        }
        outcome
    }

    fn sequence(&mut self, first: NodeId, rest: NodeId, spot: &Spot) -> Run<Outlook> {
        let head = self.look(first, spot)?;
        let mut outlook = Outlook { rank: head.rank, ..Outlook::DEAD };
        // Steps may have changed the term, so of all that can follow them only `Up` is sure to pass.
        if head.sure & (HERE | BESIDE) != 0
            && spot.parent.is_some()
            && self.plan[rest].node == Node::Move(Move::Up)
        {
            outlook.sure = ABOVE;
        }
        if head.exits & HERE != 0 {
            let tail = self.look(rest, spot)?;
            outlook = outlook.or(if head.sure & STILL != 0 { tail } else { tail.unsure() });
        }
        if head.exits & ABOVE != 0 {
            outlook = outlook.or(self.after_move(Move::Up, Some(rest), spot)?.unsure());
        }
        if head.exits & BESIDE != 0 {
            let Some(parent) = spot.parent else { return Ok(Outlook::UNKNOWN) };
            outlook = outlook
                .or(self.among(parent, 0..usize::MAX, Some(rest))?.before(Move::Right).unsure());
        }
        Ok(if head.exits & ELSEWHERE != 0 { outlook.or(Outlook::UNKNOWN) } else { outlook })
    }

    /// A move, and then `rest` if there is one.
    fn after_move(&mut self, direction: Move, rest: Option<NodeId>, spot: &Spot) -> Run<Outlook> {
        let there = match (direction, spot.parent) {
            (Move::Down, _) => self.among(spot, 0..1, rest)?,
            (Move::Downs, _) => self.among(spot, 0..usize::MAX, rest)?,
            (_, None) => return Ok(Outlook::UNKNOWN),
            (Move::Up, Some(parent)) => {
                rest.map_or(Ok(Outlook::PASSES), |rest| self.look(rest, parent))?
            }
            (Move::Left, Some(parent)) => {
                self.among(parent, spot.index.saturating_sub(1)..spot.index, rest)?
            }
            (Move::Right, Some(parent)) => {
                self.among(parent, spot.index + 1..spot.index + 2, rest)?
            }
        };
        Ok(there.before(direction))
    }

    /// `rest` at any of these children of `parent`.
    #[inline]
    fn among(
        &mut self,
        parent: &Spot,
        indices: std::ops::Range<usize>,
        rest: Option<NodeId>,
    ) -> Run<Outlook> {
        let mut any = Outlook::DEAD;
        for index in indices {
            let Some(&term) = self.rewriter.terms.children(parent.term).get(index) else { break };
            let spot = Spot { term, index, parent: Some(parent) };
            self.rewriter.meter.owe(1);
            any = any.or(rest.map_or(Ok(Outlook::PASSES), |rest| self.look(rest, &spot))?);
        }
        Ok(any)
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{exercise, machine, term};

    const RULES: &str = "rule A: 1 => 2\nrule B: 2 => 3\nrule G: 1 => 2 if get(k, false)
        minor rule Drop: [a] => a\nrule Huge: a => {a^100000000}\n";
    const SOMEWHERE: &str = "fix x. A <|> B <|> Downs <*> x <*> Up";

    /// The lowest rank of a first step, whether it may end without one, and whether it has a run.
    fn outlook(strategy: &str, text: &str) -> (Option<u32>, bool, Option<bool>) {
        let exercise = exercise(&format!("{RULES}strategy s = {strategy}"));
        let mut machine = machine(&exercise);
        let focus = term(&mut machine.rewriter.terms, text);
        let outlook = machine.outlook(exercise.plan.root, focus).unwrap();
        (outlook.first_rank(), outlook.may_end(), outlook.has_run())
    }

    #[test]
    fn a_traversal_is_summed_up_exactly() {
        assert_eq!(outlook(SOMEWHERE, "[3, [3, 2]]"), (Some(1), false, Some(true)));
        assert_eq!(outlook(SOMEWHERE, "[2, [3, 1]]"), (Some(0), false, Some(true)));
        assert_eq!(outlook(SOMEWHERE, "[3, [3, 3]]"), (None, false, Some(false)));
        assert_eq!(outlook(&format!("~({SOMEWHERE})"), "[3]"), (None, true, Some(true)));
        let along = "Down <*> (fix x. B |> Right <*> x) <*> Up";
        assert_eq!(outlook(along, "[3, 3, 2]").0, Some(1));
        assert_eq!(outlook(along, "[3, 3, 3]"), (None, false, Some(false)));
    }

    #[test]
    fn what_it_cannot_know_is_possible_and_not_sure() {
        for (strategy, text) in [("A <*> B", "1"), ("G", "1"), ("Drop <*> A", "[3]"), ("Huge", "7")]
        {
            let (rank, _, has_run) = outlook(strategy, text);
            assert!(rank.is_some() && has_run.is_none(), "{strategy}");
        }
    }
}
