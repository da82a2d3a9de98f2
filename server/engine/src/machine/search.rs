//! The small-step semantics: one depth-first search, left to right, that every service uses.

use rustc_hash::FxHashSet;
use strat_syntax::ast::Move;

use super::preference::{Side, Trail};
use super::{Action, Flow, Goal, Machine, Position, Task, Walker};
use crate::budget::{Halt, MAX_PENDING, Run, STORAGE};
use crate::term::Term;
use crate::{Node, NodeId, RuleId};

/// Searches hand this on to each other, to save allocations.
#[derive(Default)]
pub(super) struct Frontier {
    /// Each with the node to run before its stack.
    pub waiting: Vec<(Option<NodeId>, Walker)>,
    /// Those that have taken a major step wait until no other is left.
    pub stepped: Vec<Walker>,
    /// Where walkers have been since the last major step.
    seen: FxHashSet<(NodeId, Position, Trail, bool)>,
    /// The positions that major steps have led to.
    pub reached: FxHashSet<Position>,
    number: u32,
}

/// Clearing takes time for the whole capacity, which a small use after a large one should not pay.
fn empty<T>(set: &mut FxHashSet<T>) {
    if set.capacity() > 8 * set.len() + 256 {
        *set = FxHashSet::default();
    } else if !set.is_empty() {
        set.clear();
    }
}

/// How a walker goes on.
pub(super) enum Next {
    Node(NodeId),
    Pop,
    Halt(Flow),
}

pub(super) const DEAD_END: Next = Next::Halt(Flow::Continue);

impl Machine<'_> {
    pub(crate) fn search<G: Goal>(&mut self, starts: &[Walker], goal: &mut G) -> Run<Flow> {
        let mut frontier = self.spare.pop().unwrap_or_default();
        frontier.stepped.extend(starts.iter().rev());
        let mut flow = Flow::Continue;
        while flow == Flow::Continue {
            if let Some((node, walker)) = frontier.waiting.pop() {
                flow = self.walk(node, walker, &mut frontier, goal)?;
            } else if let Some(walker) = frontier.stepped.pop() {
                if G::PASSES_STEPS || frontier.number == 0 {
                    empty(&mut frontier.seen);
                    self.searches = self.searches.saturating_add(1);
                    frontier.number = self.searches;
                }
                self.offer_switches(walker, 0, &mut frontier)?;
            } else {
                break;
            }
        }
        frontier.waiting.clear();
        frontier.stepped.clear();
        empty(&mut frontier.reached);
        self.spare.push(Frontier { number: 0, ..frontier });
        Ok(flow)
    }

    /// Follows one walker until it takes a step, ends or fails. Alternatives go to the frontier.
    fn walk<G: Goal>(
        &mut self,
        node: Option<NodeId>,
        mut walker: Walker,
        frontier: &mut Frontier,
        goal: &mut G,
    ) -> Run<Flow> {
        let mut next = node.map_or(Next::Pop, Next::Node);
        loop {
            self.charge(2)?;
            let (node, is_junction) = match next {
                Next::Halt(flow) => return Ok(flow),
                Next::Node(node) => (node, self.plan[node].is_shared),
                Next::Pop => {
                    let Some((task, below)) = self.stacks.pop(walker.position.stack) else {
                        return goal.end(self, walker);
                    };
                    walker.position.stack = below;
                    match task {
                        Task::Run(node) => (node, true),
                        Task::Up(node) => {
                            next = self.climb(node, &mut walker, goal)?;
                            continue;
                        }
                        _ => {
                            next = self.close(task, &mut walker, frontier)?;
                            continue;
                        }
                    }
                }
            };
            if is_junction && let Some(flow) = self.cut_short(node, walker, frontier, goal)? {
                return Ok(flow);
            }
            next = self.run(node, &mut walker, frontier, goal)?;
        }
    }

    /// Ends a walk that is known to lead nowhere, or that another has already made.
    #[inline]
    fn cut_short<G: Goal>(
        &mut self,
        node: NodeId,
        walker: Walker,
        frontier: &mut Frontier,
        goal: &mut G,
    ) -> Run<Option<Flow>> {
        let (part, position) = (&self.plan[node], walker.position);
        if part.is_shared && part.is_contained && !G::VISITS_ALL {
            let outlook = self.outlook(node, position.cursor.focus)?;
            if !outlook.may_end()
                && outlook.first_rank().is_none_or(|rank| goal.ignores(self, rank, position.cursor))
            {
                return Ok(Some(Flow::Continue));
            }
            if G::IS_CHECK
                && self.stacks.only_climbs(position.stack, self.zipper.depth(position.cursor))
                && let Some(has_run) = outlook
                    .has_run()
                    .map_or_else(|| self.search_for_run(node, position), |known| Ok(Some(known)))?
            {
                return Ok(Some(if has_run { Flow::Stop } else { Flow::Continue }));
            }
        }
        // A first visit goes unrecorded, so the second is not known for one. The third is.
        if self.zipper.is_first_visit(position.cursor, frontier.number) {
            return Ok(None);
        }
        self.charge(2 * STORAGE)?;
        if frontier.waiting.len().max(frontier.seen.len() / 32) > MAX_PENDING as usize {
            return Err(Halt::Pending);
        }
        let is_new = frontier.seen.insert((node, position, walker.trail, walker.fresh_atomics > 0));
        Ok((!is_new).then_some(Flow::Continue))
    }

    fn close(&mut self, task: Task, walker: &mut Walker, frontier: &mut Frontier) -> Run<Next> {
        match task {
            Task::Leave(label) => {
                if let Node::Label(name, _) = self.plan[label].node {
                    self.note(walker, Action::Leave(name));
                }
                return Ok(Next::Pop);
            }
            Task::EndAtomic if walker.fresh_atomics > 0 => {
                walker.fresh_atomics -= 1;
                return Ok(Next::Pop);
            }
            Task::Join(join) => self.end_side(join, *walker, frontier)?,
            _ => self.offer_switches(*walker, 0, frontier)?,
        }
        Ok(DEAD_END)
    }

    #[inline]
    fn run<G: Goal>(
        &mut self,
        id: NodeId,
        walker: &mut Walker,
        frontier: &mut Frontier,
        goal: &mut G,
    ) -> Run<Next> {
        let Position { cursor, environment, stack } = walker.position;
        let (passes, action) = match self.plan[id].node {
            Node::Succeed => return Ok(Next::Pop),
            Node::Call(part) => return Ok(Next::Node(part)),
            Node::Rule(rule) => return self.apply(id, rule, *walker, frontier, goal),
            Node::Sequence([first, rest]) => {
                if let Some(descent) = self.plan[id].descent.filter(|_| !G::VISITS_ALL) {
                    return self.descend(descent, walker, frontier);
                }
                let is_up = self.plan[rest].node == Node::Move(Move::Up);
                walker.position.stack = self
                    .stacks
                    .push(if is_up { Task::Up(rest) } else { Task::Run(rest) }, stack)?;
                return Ok(Next::Node(first));
            }
            Node::Label(name, body) => {
                walker.position.stack = self.stacks.push(Task::Leave(id), stack)?;
                self.note(walker, Action::Enter(name));
                return Ok(Next::Node(body));
            }
            Node::Atomic(body) => {
                walker.position.stack = self.stacks.push(Task::EndAtomic, stack)?;
                walker.fresh_atomics += 1;
                return Ok(Next::Node(body));
            }
            Node::Choice(ref alternatives) => {
                self.charge(alternatives.len() as u64)?;
                let head = self.rewriter.terms.head(cursor.focus);
                let hopeful = alternatives
                    .iter()
                    .rev()
                    .filter(|&&each| G::VISITS_ALL || self.plan[each].may_suit(head));
                frontier.waiting.extend(hopeful.map(|&each| (Some(each), *walker)));
                return Ok(DEAD_END);
            }
            Node::OrElse([first, second]) => {
                // `first` may offer steps even if it has no complete run.
                if !self.has_run(first, walker.position)? {
                    let mut other = *walker;
                    self.note(&mut other, Action::Check);
                    frontier.waiting.push((Some(second), other));
                }
                return Ok(Next::Node(first));
            }
            Node::Prefer([first, second]) => {
                let mut other = *walker;
                if !G::PASSES_STEPS {
                    other.trail = self.trails.extended(other.trail, id, Side::Other);
                    walker.trail = self.trails.extended(walker.trail, id, Side::Preferred);
                }
                frontier.waiting.push((Some(second), other));
                return Ok(Next::Node(first));
            }
            Node::Interleave(sides) => {
                self.begin_sides(sides, *walker, frontier)?;
                return Ok(DEAD_END);
            }
            Node::Fail => (None, Action::Check),
            Node::Not(part) => {
                ((!self.has_run(part, walker.position)?).then_some(cursor), Action::Check)
            }
            Node::Check(query) => {
                let holds =
                    self.rewriter.query(query, cursor.focus, environment)? == Some(Term::TRUE);
                (holds.then_some(cursor), Action::Check)
            }
            Node::DownTo(query) => {
                let index = self.rewriter.query(query, cursor.focus, environment)?;
                let index =
                    index.and_then(|index| u32::try_from(self.rewriter.terms.integer(index)?).ok());
                (index.and_then(|index| self.child(cursor, index)), Action::Move(Move::Down))
            }
            Node::Move(direction) => {
                self.charge(STORAGE)?;
                (self.go(direction, *walker, frontier), Action::Move(direction))
            }
        };
        let Some(cursor) = passes else {
            goal.blocked(id, walker.position);
            return Ok(DEAD_END);
        };
        walker.position.cursor = cursor;
        self.note(walker, action);
        Ok(Next::Pop)
    }

    fn apply<G: Goal>(
        &mut self,
        id: NodeId,
        rule: RuleId,
        walker: Walker,
        frontier: &mut Frontier,
        goal: &mut G,
    ) -> Run<Next> {
        let (part, Position { cursor, environment, stack }) = (&self.plan[id], walker.position);
        if !part.is_minor && goal.ignores(self, part.rank, cursor) {
            return Ok(DEAD_END);
        }
        let results = self.rewriter.apply(rule, cursor.focus, environment)?;
        if results.is_empty() {
            goal.blocked(id, walker.position);
            return Ok(DEAD_END);
        }
        let waiting = frontier.waiting.len();
        for (focus, environment) in results {
            let mut after = Walker {
                position: Position { cursor: cursor.with_focus(focus), environment, stack },
                ..walker
            };
            self.charge(STORAGE)?;
            if !part.is_minor && !G::IS_CHECK {
                after.position.cursor = self.cleaned(after.position.cursor)?;
            }
            self.note(&mut after, Action::Rule(rule));
            if part.is_minor {
                frontier.waiting.insert(waiting, (None, after));
            } else if G::PASSES_STEPS {
                self.go_on_later(after.position, frontier)?;
            } else {
                goal.step(self, id, rule, after)?;
            }
        }
        Ok(DEAD_END)
    }

    #[inline]
    pub(super) fn note(&mut self, walker: &mut Walker, action: Action) {
        self.traces.add(&mut walker.trace, action, walker.position.cursor);
    }
}
