//! The small-step semantics: one depth-first search, left to right, that every service uses.
//!
//! It holds to three things.
//!
//! - **Order.** A goal hears of steps and ends from left to right in the strategy, which decides
//!   between steps that the sorting leaves equal. So alternatives go on the frontier in reverse, and
//!   walkers that took a major step wait until no other is left.
//! - **It ends, or the budget does.** Every cycle in the graph passes a junction: a part that is
//!   shared, or that comes off the stack. A walker that arrives at one as another did is dropped.
//!   That ends a loop of minor rules that comes round, and keeps choices that meet again from
//!   taking exponential time.
//! - **A short cut changes no answer.** A walk is cut only where the outlook is certain that the
//!   goal would hear nothing of interest. `short_cuts` says which a search takes.
//!
//! A check and a collapsed part are searches inside a search, and the only recursions here.

mod check;
mod collapse;
mod steps;

use strat_syntax::ast::Move;
use strat_term::{Halt, MAX_PENDING, Run, STORAGE, Term};

pub(super) use check::Question;

use super::frontier::{DEAD_END, Frontier, Next, empty};
use super::preference::Side;
use super::short_cuts::ShortCut;
use super::{Action, Flow, FoundStep, Goal, Machine, Position, Purpose, Task, Walker};
use crate::rewrite::Application;
use crate::{Node, NodeId, RuleId};

impl Machine<'_> {
    pub(crate) fn search<G: Goal>(&mut self, starts: &[Walker], goal: &mut G) -> Run<Flow> {
        let mut frontier = self.spare.pop().unwrap_or_default();
        frontier.stepped.extend(starts.iter().rev());
        let mut flow = Flow::Continue;
        while flow == Flow::Continue {
            if let Some((node, walker)) = frontier.waiting.pop() {
                flow = self.walk(node, walker, &mut frontier, goal)?;
            } else if let Some(walker) = frontier.stepped.pop() {
                if G::PURPOSE.passes_steps() || frontier.number == 0 {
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
        if part.is_shared && part.is_contained && self.takes::<G>(ShortCut::Prune) {
            let outlook = self.outlook(node, position.cursor.focus)?;
            if !outlook.may_end()
                && outlook.first_rank().is_none_or(|rank| goal.ignores(self, rank, position.cursor))
            {
                return Ok(Some(Flow::Continue));
            }
            // If all that follows is sure to pass, the check's answer is that for this subterm,
            // which is remembered. So `bottomUp` does not search a subterm again for each ancestor.
            if self.takes::<G>(ShortCut::ReuseCheck)
                && self.stacks.only_climbs(position.stack, self.zipper.depth(position.cursor))
                && let Some(has_run) = outlook
                    .has_run()
                    .map_or_else(|| self.search_for_run(node, position), |known| Ok(Some(known)))?
            {
                return Ok(Some(if has_run { Flow::Stop } else { Flow::Continue }));
            }
        }
        // Most places are visited once, and hashing them would be most of the work. So a first visit
        // goes unrecorded, and a repeat is caught one round later.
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
        if self.takes::<G>(ShortCut::ReuseSuccessors)
            && let Some(sweep) = self.plan[id].sweep.filter(|sweep| sweep.is_one_step)
        {
            for index in self.successors(id, sweep, cursor.focus)? {
                let cursor = cursor.with_focus(self.sweeps.terms[index]);
                self.go_on_later(Position { cursor, environment, stack }, frontier)?;
            }
            return Ok(DEAD_END);
        }
        let (passes, action) = match self.plan[id].node {
            Node::Succeed => return Ok(Next::Pop),
            Node::Call(part) => return Ok(Next::Node(part)),
            Node::Rule(rule) => return self.apply(id, rule, *walker, frontier, goal),
            Node::Sequence([first, rest]) => {
                if let Some(descent) =
                    self.plan[id].descent.filter(|_| self.takes::<G>(ShortCut::Prune))
                {
                    return self.descend::<G>(descent, walker, frontier);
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
            Node::Collapsed(rule, body) if !G::PURPOSE.passes_steps() => {
                self.collapse(id, (rule, body), *walker, frontier, goal)?;
                return Ok(DEAD_END);
            }
            Node::Atomic(body) | Node::Collapsed(_, body) => {
                walker.position.stack = self.stacks.push(Task::EndAtomic, stack)?;
                walker.fresh_atomics += 1;
                return Ok(Next::Node(body));
            }
            Node::Choice(ref alternatives) => {
                self.charge(alternatives.len() as u64)?;
                let head = self.rewriter.terms.head(cursor.focus);
                let hopeful = alternatives.iter().rev().filter(|&&each| {
                    !self.takes::<G>(ShortCut::Prune) || self.plan[each].may_suit(head)
                });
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
                if !G::PURPOSE.passes_steps() {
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
        for (focus, next) in results {
            let mut after = Walker {
                position: Position { cursor: cursor.with_focus(focus), environment: next, stack },
                ..walker
            };
            self.charge(STORAGE)?;
            if !part.is_minor && G::PURPOSE != Purpose::Check {
                after.position.cursor = self.cleaned(after.position.cursor)?;
            }
            self.note(&mut after, Action::Rule(rule));
            if part.is_minor {
                frontier.waiting.insert(waiting, (None, after));
            } else if G::PURPOSE.passes_steps() {
                self.go_on_later(after.position, frontier)?;
            } else {
                let application = Application {
                    rule,
                    arguments: Term::NONE,
                    focus: cursor.focus,
                    environment,
                    result: focus,
                };
                let at = after.position.cursor;
                goal.step(self, FoundStep { node: id, application, at, after })?;
            }
        }
        Ok(DEAD_END)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{exercise, hints, machine, start};

    const RULES: &str = "rule A: 1 => 2\nrule B: 2 => 3\nminor rule Flip: a + b => b + a\n";

    /// Notes each step's place and each end, with the short cuts or without.
    struct Log<const PLAIN: bool>(Vec<String>);

    impl<const PLAIN: bool> Goal for Log<PLAIN> {
        const PURPOSE: Purpose = if PLAIN { Purpose::Explanation } else { Purpose::NextSteps };

        fn step(&mut self, machine: &mut Machine, step: FoundStep) -> Run<()> {
            self.0.push(format!("{}@{:?}", step.node.0, machine.zipper.location(step.at)));
            Ok(())
        }

        fn end(&mut self, _: &mut Machine, _: Walker) -> Run<Flow> {
            self.0.push("end".into());
            Ok(Flow::Continue)
        }
    }

    fn log<const PLAIN: bool>(strategy: &str, term: &str) -> Vec<String> {
        let exercise = exercise(&format!("{RULES}strategy s = {strategy}"));
        let (mut machine, mut log) = (machine(&exercise), Log::<PLAIN>(Vec::new()));
        let state = start(&mut machine, term);
        machine.search(&state.walkers, &mut log).unwrap();
        log.0
    }

    #[test]
    fn a_goal_hears_from_left_to_right() {
        let found = log::<false>("Downs <*> A <|> succeed <|> Down <*> A", "[1, 1]");
        assert_eq!(found, ["3@[0]", "3@[1]", "end", "7@[0]"]);
    }

    #[test]
    fn the_short_cuts_change_nothing() {
        for strategy in [
            "fix x. A <|> B <|> Downs <*> x <*> Up",
            "fix x. Downs <*> x <*> Up |> A",
            "fix x. (Flip <|> succeed) <*> Down <*> B <*> Up |> Downs <*> x <*> Up",
            "fix x. B |> Down <*> (fix y. x |> Right <*> y) <*> Up",
        ] {
            let term = "[3 + 3, (1 + 2) * [2, 1], 1]";
            let plain = log::<true>(strategy, term);
            assert!(!plain.is_empty() && log::<false>(strategy, term) == plain, "{strategy}");
        }
    }

    #[test]
    fn a_loop_of_minor_rules_that_comes_round_ends() {
        let exercise = exercise(&format!("{RULES}strategy s = fix x. Flip <*> x <|> Down <*> A"));
        let mut machine = machine(&exercise);
        let state = start(&mut machine, "2 + 1");
        assert_eq!(hints(&exercise, &mut machine, &state), ["A"]);
    }

    #[test]
    fn choices_that_meet_again_are_not_multiplied() {
        let strategy = "(succeed <|> check(true)) <*> ".repeat(60) + "A";
        assert!((1..=2).contains(&log::<false>(&strategy, "1").len()));
    }
}
