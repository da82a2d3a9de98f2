//! Continuations, or what remains of a strategy, as hash-consed stacks: equal stacks are one
//! [`Stack`].

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use strat_term::{Halt, MAX_PENDING, Run};

use super::zipper::Location;
use crate::NodeId;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Stack(u32);

impl Stack {
    pub(crate) const EMPTY: Self = Self(0);
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Task {
    Run(NodeId),
    /// `Run` for an `Up`, which a check can often see past.
    Up(NodeId),
    /// The end of this label.
    Leave(NodeId),
    EndAtomic,
    /// The end of one side of a `<%>`; an index in `Stacks::joins`.
    Join(u32),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Join {
    /// Where the focus was when the `<%>` began, and goes when it ends.
    pub origin: Location,
    /// The focus and the tasks of the other side, unless that has ended.
    pub waiting: Option<(Location, Stack)>,
}

#[derive(Clone, Copy)]
struct Cell {
    task: Task,
    below: Stack,
    height: u32,
    /// How many `Up`s there are, if nothing else in the stack can fail; else `u32::MAX`.
    only_ups: u32,
    has_join: bool,
    /// The first stack that was made on top of this one. Most have no second.
    first_above: Stack,
}

pub(crate) struct Stacks {
    cells: Vec<Cell>,
    others: FxHashMap<(Task, Stack), Stack>,
    joins: IndexSet<Join, FxBuildHasher>,
}

impl Stacks {
    pub(crate) fn new() -> Self {
        let mut cells = Vec::with_capacity(32);
        let (task, none) = (Task::EndAtomic, Stack::EMPTY);
        cells.push(Cell {
            task,
            below: none,
            height: 0,
            only_ups: 0,
            has_join: false,
            first_above: none,
        });
        Self { cells, others: FxHashMap::default(), joins: IndexSet::default() }
    }

    fn cell(&self, stack: Stack) -> &Cell {
        &self.cells[stack.0 as usize]
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, task: Task, below: Stack) -> Run<Stack> {
        let first = self.cell(below).first_above;
        if first != Stack::EMPTY && self.cell(first).task == task {
            Ok(first)
        } else {
            self.push_rare(task, below)
        }
    }

    #[inline(never)]
    fn push_rare(&mut self, task: Task, below: Stack) -> Run<Stack> {
        let (base, next) = (*self.cell(below), Stack(self.cells.len() as u32));
        if base.height >= MAX_PENDING {
            return Err(Halt::Pending);
        }
        if base.first_above == Stack::EMPTY {
            self.cells[below.0 as usize].first_above = next;
        } else if let known = *self.others.entry((task, below)).or_insert(next)
            && known != next
        {
            return Ok(known);
        }
        let only_ups = match task {
            Task::Up(_) => base.only_ups.saturating_add(1),
            Task::Leave(_) | Task::EndAtomic => base.only_ups,
            Task::Run(_) | Task::Join(_) => u32::MAX,
        };
        let has_join = base.has_join || matches!(task, Task::Join(_));
        self.cells.push(Cell {
            task,
            below,
            height: base.height + 1,
            only_ups,
            has_join,
            first_above: Stack::EMPTY,
        });
        Ok(next)
    }

    #[inline]
    pub(crate) fn pop(&self, stack: Stack) -> Option<(Task, Stack)> {
        (stack != Stack::EMPTY).then(|| (self.cell(stack).task, self.cell(stack).below))
    }

    /// Each task from the top down, with the stack below it.
    pub(crate) fn tasks(&self, stack: Stack) -> impl Iterator<Item = (Task, Stack)> {
        std::iter::successors(self.pop(stack), |&(_, below)| self.pop(below))
    }

    pub(crate) fn height(&self, stack: Stack) -> u32 {
        self.cell(stack).height
    }

    pub(crate) fn has_join(&self, stack: Stack) -> bool {
        self.cell(stack).has_join
    }

    /// Whether the stack only leads back up, and can do so from a focus at this depth.
    pub(crate) fn only_climbs(&self, stack: Stack, depth: u32) -> bool {
        (1..=depth).contains(&self.cell(stack).only_ups)
    }

    /// The top `count` tasks of `stack`, on top of `base`.
    pub(crate) fn moved(&mut self, stack: Stack, count: u32, base: Stack) -> Run<Stack> {
        let tasks: Vec<_> = self.tasks(stack).take(count as usize).map(|(task, _)| task).collect();
        tasks.into_iter().rev().try_fold(base, |below, task| self.push(task, below))
    }

    pub(crate) fn join(&self, index: u32) -> &Join {
        &self.joins[index as usize]
    }

    pub(crate) fn join_task(&mut self, join: Join) -> Task {
        Task::Join(self.joins.insert_full(join).0 as u32)
    }
}
