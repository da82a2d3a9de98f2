//! The small steps that move the focus.

use strat_syntax::ast::Move;

use super::frontier::{DEAD_END, Frontier, Next};
use super::plan::Descent;
use super::{Action, Cursor, Goal, Machine, Position, Task, Trace, Walker};
use crate::NodeId;
use crate::budget::{Run, STORAGE};
use crate::term::Term;

impl Machine<'_> {
    /// `Up`, which after a deep step comes once for each level.
    #[inline]
    pub(super) fn climb(
        &mut self,
        node: NodeId,
        walker: &mut Walker,
        goal: &mut impl Goal,
    ) -> Run<Next> {
        // The next descent will ask for these. From below they come without a deep recursion.
        if let Some(body) = self.last_descent.filter(|_| walker.position.cursor.focus != Term::NONE)
        {
            self.outlook(body, walker.position.cursor.focus)?;
        }
        let Some(cursor) = self.zipper.up(&mut self.rewriter.terms, walker.position.cursor) else {
            goal.blocked(node, walker.position);
            return Ok(DEAD_END);
        };
        self.rewriter.meter.owe(STORAGE);
        walker.position.cursor = cursor;
        self.note(walker, Action::Move(Move::Up));
        Ok(Next::Pop)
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
    pub(super) fn descend(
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
