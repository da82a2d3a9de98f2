//! `S <%> T`, run as two coroutines. One side runs above a `Join` task, which holds the other
//! side's continuation. They may switch after each major step.

use strat_term::{Run, STORAGE};

use super::frontier::Frontier;
use super::{Join, Location, Machine, Stack, Task, Walker};
use crate::NodeId;

impl Machine<'_> {
    pub(super) fn begin_sides(
        &mut self,
        [left, right]: [NodeId; 2],
        walker: Walker,
        frontier: &mut Frontier,
    ) -> Run<()> {
        let origin = self.zipper.location(walker.position.cursor);
        self.charge((4 + origin.len() as u64) * STORAGE)?;
        for (first, second) in [(right, left), (left, right)] {
            let waiting =
                Some((origin.clone(), self.stacks.push(Task::Run(second), Stack::EMPTY)?));
            let join = self.stacks.join_task(Join { origin: origin.clone(), waiting });
            let mut side = walker;
            side.position.stack = self.stacks.push(join, walker.position.stack)?;
            frontier.waiting.push((Some(first), side));
        }
        Ok(())
    }

    /// One side has ended: the other goes on, or else what follows both.
    pub(super) fn end_side(
        &mut self,
        join: u32,
        mut walker: Walker,
        frontier: &mut Frontier,
    ) -> Run<()> {
        let Join { origin, waiting } = self.stacks.join(join).clone();
        if let Some(waiting) = waiting {
            let below = walker.position.stack;
            let resumed = self.resume(walker, waiting, Join { origin, waiting: None }, below)?;
            return self.offer_switches(resumed, self.stacks.height(below) + 1, frontier);
        }
        let term = self.term(walker.position.cursor);
        walker.position.cursor = self.cursor_at(term, &origin);
        frontier.waiting.push((None, walker));
        Ok(())
    }

    /// Adds `walker`, and each side that may take over from it. The lowest `floor` tasks stay.
    pub(super) fn offer_switches(
        &mut self,
        walker: Walker,
        floor: u32,
        frontier: &mut Frontier,
    ) -> Run<()> {
        if !self.stacks.has_join(walker.position.stack) {
            frontier.waiting.push((None, walker));
            return Ok(());
        }
        let first = frontier.waiting.len();
        let mut pending = vec![(walker, floor)];
        while let Some((walker, floor)) = pending.pop() {
            frontier.waiting.insert(first, (None, walker));
            let stack = walker.position.stack;
            let height = self.stacks.height(stack);
            self.charge(u64::from(height) + frontier.waiting.len() as u64)?;
            let open = self.stacks.tasks(stack).take(height.saturating_sub(floor) as usize);
            let open: Vec<_> = open.take_while(|&(task, _)| task != Task::EndAtomic).collect();
            for (above, &(task, below)) in open.iter().enumerate() {
                let Task::Join(join) = task else { continue };
                let Join { origin, waiting: Some(other) } = self.stacks.join(join).clone() else {
                    continue;
                };
                let own = (
                    self.zipper.location(walker.position.cursor),
                    self.stacks.moved(stack, above as u32, Stack::EMPTY)?,
                );
                self.charge(above as u64 * STORAGE)?;
                let resumed =
                    self.resume(walker, other, Join { origin, waiting: Some(own) }, below)?;
                pending.push((resumed, self.stacks.height(below) + 1));
            }
        }
        Ok(())
    }

    fn resume(
        &mut self,
        mut walker: Walker,
        (location, tasks): (Location, Stack),
        join: Join,
        below: Stack,
    ) -> Run<Walker> {
        let count = self.stacks.height(tasks);
        self.charge((4 + u64::from(count) + join.origin.len() as u64) * STORAGE)?;
        let join = self.stacks.join_task(join);
        let base = self.stacks.push(join, below)?;
        let term = self.term(walker.position.cursor);
        walker.position.cursor = self.cursor_at(term, &location);
        walker.position.stack = self.stacks.moved(tasks, count, base)?;
        Ok(walker)
    }
}
