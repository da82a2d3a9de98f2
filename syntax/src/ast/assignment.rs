use super::{Difficulty, Expr, Name};
use crate::{Keyword, Span};

/// `assignment NAME` and its lines.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Assignment {
    pub name: Name,
    pub tasks: Vec<Task>,
    /// What a student may ask for.
    pub help: Vec<Help>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Task {
    pub exercise: Name,
    pub problems: Problems,
    pub span: Span,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Problems {
    /// `task EXERCISE: TERM`
    Given(Expr),
    /// `draw COUNT [DIFFICULTY] EXERCISE`
    Drawn(u32, Difficulty),
}

worded! {
    Help {
        Hint = Hint,
        Step = Step,
        Solution = Solution,
    }
}

impl Task {
    pub fn term(&self) -> Option<&Expr> {
        if let Problems::Given(term) = &self.problems { Some(term) } else { None }
    }
}
