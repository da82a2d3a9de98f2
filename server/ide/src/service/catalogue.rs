//! Files that no longer change, with their exercises compiled on first use.

use std::collections::HashMap;
use std::sync::{Arc, PoisonError, RwLock};

use smol_str::SmolStr;
use strat_analysis::{Compiled, FileId, Workspace};
use strat_engine::{Budget, Cancel};
use strat_syntax::normalised;

use super::{Failure, Reply, Request, Service, answer};

/// A file, an exercise, and a rule for `apply` that the exercise does not have.
type Key = (FileId, SmolStr, Option<SmolStr>);

pub struct Catalogue {
    pub workspace: Workspace,
    /// Holds only names that are declared, so requests cannot make it grow without end.
    compiled: RwLock<HashMap<Key, Arc<Compiled>>>,
}

impl Catalogue {
    pub fn new(workspace: Workspace) -> Self {
        Self { workspace, compiled: RwLock::default() }
    }

    pub fn answer(
        &self,
        file: FileId,
        request: &Request,
        budget: Budget,
        cancel: &Cancel,
    ) -> Result<Reply, Failure> {
        let mut compiled = self.compiled(file, &request.exercise, None)?;
        if let (Some(Service::Apply), Some(rule)) = (request.service, &request.rule)
            && compiled.exercise.rule_named(&normalised(rule)).is_none()
        {
            compiled = self.compiled(file, &request.exercise, Some(rule))?;
        }
        answer(&compiled, request, budget, cancel, None)
    }

    pub fn compiled(
        &self,
        file: FileId,
        name: &str,
        rule: Option<&str>,
    ) -> Result<Arc<Compiled>, Failure> {
        let key = (file, normalised(name), rule.map(normalised));
        if let Some(known) = self.compiled.read().unwrap_or_else(PoisonError::into_inner).get(&key)
        {
            return Ok(known.clone());
        }
        let compiled = Arc::new(self.workspace.compile(file, name, rule)?);
        if key.2.as_ref().is_none_or(|rule| compiled.exercise.rule_named(rule).is_some()) {
            self.compiled
                .write()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(key, compiled.clone());
        }
        Ok(compiled)
    }
}
