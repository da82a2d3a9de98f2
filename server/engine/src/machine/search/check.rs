//! Whether a strategy has a complete run: the memoised lookahead behind `~S` and `S |> T`.

use strat_syntax::with_stack;
use strat_term::{Halt, Run, STORAGE};

use crate::NodeId;
use crate::machine::{Cursor, Flow, Goal, Machine, Position, Purpose, Stack, Task, Trace, Walker};
use crate::rewrite::Environment;

/// Holds only what the answer can depend on, so that it is remembered for a subterm.
pub(crate) type Question = (NodeId, Cursor, Environment);

struct AnyRun;

impl Goal for AnyRun {
    const PURPOSE: Purpose = Purpose::Check;

    fn end(&mut self, _: &mut Machine, _: Walker) -> Run<Flow> {
        Ok(Flow::Stop)
    }
}

impl Machine<'_> {
    #[inline]
    pub(super) fn has_run(&mut self, node: NodeId, position: Position) -> Run<bool> {
        if self.plan[node].is_contained
            && let Some(answer) = self.outlook(node, position.cursor.focus)?.has_run()
        {
            return Ok(answer);
        }
        // A check that needs its own answer would never end.
        self.search_for_run(node, position)?.ok_or(Halt::CallDepth)
    }

    /// `None` if this very question is being answered further out.
    pub(super) fn search_for_run(&mut self, node: NodeId, position: Position) -> Run<Option<bool>> {
        let (part, Position { mut cursor, environment, .. }) = (&self.plan[node], position);
        if part.is_contained {
            cursor = Cursor::root(cursor.focus);
        }
        let environment = if part.reads_environment { environment } else { Environment::default() };
        let question = (node, cursor, environment);
        if let Some(&known) = self.checks.get(&question) {
            return Ok(known);
        }
        self.charge(4 * STORAGE)?;
        self.checks.insert(question, None);
        let stack = self.stacks.push(Task::Run(node), Stack::EMPTY)?;
        let start = Walker::new(Position { cursor, environment, stack }, Trace::default());
        self.rewriter.meter.descend()?;
        let answer = Some(with_stack(|| self.search(&[start], &mut AnyRun))? == Flow::Stop);
        self.rewriter.meter.ascend();
        self.checks.insert(question, answer);
        Ok(answer)
    }
}
