//! A way: the minor rules and checks on one path from the start of a part. It is that path's
//! condition, as in symbolic execution.

use std::rc::Rc;

use smallvec::SmallVec;
use strat_engine::{NodeId, RuleId};

use super::path::{Condition, Path};

const MOST_CONDITIONS: usize = 16;
const MOST_MINORS: usize = 8;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Way {
    pub path: Path,
    /// Shared, since ways are copied far more often than made. `None` for nothing.
    passed: Option<Rc<Passed>>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
struct Passed {
    conditions: SmallVec<[Condition; 2]>,
    minors: SmallVec<[RuleId; 2]>,
}

impl Way {
    fn new(path: Path, passed: Passed) -> Self {
        let is_something = !passed.conditions.is_empty() || !passed.minors.is_empty();
        Self { path, passed: is_something.then(|| passed.into()) }
    }

    pub(super) fn along(path: Path) -> Self {
        Self { path, passed: None }
    }

    pub(super) fn given(node: NodeId, holds: bool) -> Self {
        let mut passed = Passed::default();
        passed.conditions.push(Condition { node, holds, path: Path::HERE });
        Self::new(Path::HERE, passed)
    }

    pub(super) fn through(minor: RuleId) -> Self {
        Self::new(
            Path::HERE,
            Passed { minors: SmallVec::from_slice(&[minor]), ..Passed::default() },
        )
    }

    /// Where several ways lead to one place, only what holds on all of them.
    pub(super) fn conditions(&self) -> &[Condition] {
        self.passed.as_ref().map_or(&[], |passed| &passed.conditions)
    }

    /// The author's minor rules on one of those ways, to show.
    pub(super) fn minors(&self) -> &[RuleId] {
        self.passed.as_ref().map_or(&[], |passed| &passed.minors)
    }

    pub(super) fn then(&self, next: &Self) -> Option<Self> {
        let path = self.path.then(next.path)?;
        match (self, &next.passed) {
            (Self { passed, .. }, None) | (Self { path: Path::HERE, passed: None }, passed) => {
                return Some(Self { path, passed: passed.clone() });
            }
            _ => {}
        }
        let mut passed = Passed {
            conditions: SmallVec::from_slice(self.conditions()),
            minors: SmallVec::from_slice(self.minors()),
        };
        for &condition in next.conditions() {
            if let Some(path) = self.path.then(condition.path) {
                passed.conditions.push(Condition { path, ..condition });
            }
        }
        next.minors().iter().for_each(|&minor| passed.minors.push(minor));
        passed.conditions.truncate(MOST_CONDITIONS);
        passed.minors.truncate(MOST_MINORS);
        Some(Self::new(path, passed))
    }

    /// Keeps the conditions that `other` has too.
    pub(super) fn keep_common(&mut self, other: &Self) {
        let is_common = |condition: &Condition| other.conditions().contains(condition);
        if !self.conditions().iter().all(is_common) {
            let conditions = self.conditions().iter().copied().filter(is_common).collect();
            *self = Self::new(self.path, Passed { conditions, minors: self.minors().into() });
        }
    }
}
