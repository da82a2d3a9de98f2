//! The small steps that move the focus.

use strat_syntax::ast::Move;
use strat_term::{Run, STORAGE, Term};

use super::frontier::{DEAD_END, Frontier, Next};
use super::plan::{Descent, Sweep};
use super::short_cuts::ShortCut;
use super::{Action, Cursor, Goal, Machine, Position, Task, Trace, Walker};
use crate::NodeId;

impl Machine<'_> {
    /// `Up`, and those that follow it: after a deep step there is one for each level.
    #[inline(never)]
    pub(super) fn climb<G: Goal>(
        &mut self,
        mut node: NodeId,
        walker: &mut Walker,
        goal: &mut G,
    ) -> Run<Next> {
        let sweep = self.last_descent.and_then(|body| self.plan[body].sweep);
        let may_stay = self.takes::<G>(ShortCut::Stay) && sweep.is_some_and(Sweep::is_bottom_up);
        loop {
            let cursor = walker.position.cursor;
            // The next descent will ask for these. From below they come without a deep recursion.
            if let Some(body) = self.last_descent.filter(|_| cursor.focus != Term::NONE) {
                let outlook = self.outlook(body, cursor.focus)?;
                if may_stay && outlook.has_run() == Some(true) && !outlook.may_end() {
                    let stack = self.stacks.push(Task::Up(node), walker.position.stack)?;
                    if self.would_come_back(body, cursor, stack)? {
                        walker.position.stack = stack;
                        return Ok(Next::Node(body));
                    }
                }
            }
            let Some(parent) = self.zipper.up(&mut self.rewriter.terms, cursor) else {
                goal.blocked(node, walker.position);
                return Ok(DEAD_END);
            };
            self.rewriter.meter.owe(STORAGE + 2);
            walker.position.cursor = parent;
            self.note(walker, Action::Move(Move::Up));
            let Some((Task::Up(next), below)) = self.stacks.pop(walker.position.stack) else {
                return Ok(Next::Pop);
            };
            (node, walker.position.stack) = (next, below);
        }
    }

    /// Climbs first, since steps in different places often meet once the focus is back up.
    pub(super) fn go_on_later(
        &mut self,
        mut position: Position,
        frontier: &mut Frontier,
    ) -> Run<()> {
        while let Some((Task::Up(_), below)) = self.stacks.pop(position.stack) {
            let Some(cursor) = self.zipper.up(&mut self.rewriter.terms, position.cursor) else {
                return Ok(());
            };
            position = Position { cursor, stack: below, ..position };
            self.charge(STORAGE)?;
        }
        if frontier.reached.insert(position) {
            self.charge(4 * STORAGE)?;
            frontier.stepped.push(Walker::new(position, Trace::default()));
        }
        Ok(())
    }

    /// Enters the children that are worth it: the first now, and the others from the frontier.
    #[inline]
    pub(super) fn descend<G: Goal>(
        &mut self,
        Descent { body, up }: Descent,
        walker: &mut Walker,
        frontier: &mut Frontier,
    ) -> Run<Next> {
        let (cursor, mut next) = (walker.position.cursor, DEAD_END);
        let outside = Walker {
            position: Position {
                stack: self.stacks.push(Task::Up(up), walker.position.stack)?,
                ..walker.position
            },
            ..*walker
        };
        let count = self.rewriter.terms.children(cursor.focus).len();
        self.charge(STORAGE + count as u64)?;
        self.last_descent = self.plan[body].is_shared.then_some(body);
        let waiting = frontier.waiting.len();
        for index in (0..count).rev() {
            if self.plan[body].is_shared
                && self.outlook(body, self.rewriter.terms.children(cursor.focus)[index])?.is_dead()
            {
                continue;
            }
            if let Next::Node(_) = std::mem::replace(&mut next, Next::Node(body)) {
                frontier.waiting.push((Some(body), *walker));
            }
            *walker = outside;
            walker.position.cursor = self.zipper.child(&self.rewriter.terms, cursor, index as u32);
            self.note(walker, Action::Move(Move::Downs));
        }
        let may_dive = self.takes::<G>(ShortCut::Dive);
        if may_dive && matches!(next, Next::Node(_)) && frontier.waiting.len() == waiting {
            self.dive(body, &mut walker.position)?;
        }
        Ok(next)
    }

    /// Where a move leads first. The other children of `Downs` go to the frontier.
    #[inline]
    pub(super) fn go(
        &mut self,
        direction: Move,
        walker: Walker,
        frontier: &mut Frontier,
    ) -> Option<Cursor> {
        let cursor = walker.position.cursor;
        let index = match direction {
            Move::Up => return self.zipper.up(&mut self.rewriter.terms, cursor),
            Move::Down => return self.child(cursor, 0),
            Move::Downs => {
                let count = self.rewriter.terms.children(cursor.focus).len() as u32;
                self.rewriter.meter.owe(count.into());
                for index in (1..count).rev() {
                    let mut other = walker;
                    other.position.cursor = self.child(cursor, index)?;
                    self.note(&mut other, Action::Move(direction));
                    frontier.waiting.push((None, other));
                }
                return self.child(cursor, 0);
            }
            Move::Left => cursor.index.checked_sub(1)?,
            Move::Right => cursor.index.checked_add(1)?,
        };
        let parent = self.zipper.up(&mut self.rewriter.terms, cursor)?;
        self.child(parent, index)
    }

    #[inline]
    pub(super) fn child(&mut self, cursor: Cursor, index: u32) -> Option<Cursor> {
        let terms = &self.rewriter.terms;
        ((index as usize) < terms.children(cursor.focus).len())
            .then(|| self.zipper.child(terms, cursor, index))
    }
}
