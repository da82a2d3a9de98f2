//! Files that no longer change, with their exercises compiled on first use.

use std::collections::HashMap;
use std::sync::{Arc, PoisonError, RwLock};

use smol_str::SmolStr;
use strat_analysis::{Compiled, FileId, Workspace, compile};
use strat_syntax::normalised;

use crate::{Answer, Context, Failure, Reply, Request, Service};

/// A file, an exercise, and a rule for `apply` or `explain` that the exercise does not have.
type Key = (FileId, SmolStr, Option<SmolStr>);

pub struct Catalogue {
    pub(crate) workspace: Workspace,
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
        service: Service,
        request: &Request,
        context: &Context,
    ) -> Result<Answer<Reply>, Failure> {
        let mut compiled = self.compiled(file, &request.exercise, None)?;
        if let (Service::Apply | Service::Explain, Some(rule)) = (service, &request.rule)
            && compiled.exercise.rule_named(&normalised(rule)).is_none()
        {
            compiled = self.compiled(file, &request.exercise, Some(rule))?;
        }
        service.answer(&compiled, request, context)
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
        let compiled = Arc::new(compile(&self.workspace, file, name, rule)?);
        if key.2.as_ref().is_none_or(|rule| compiled.exercise.rule_named(rule).is_some()) {
            self.compiled
                .write()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(key, compiled.clone());
        }
        Ok(compiled)
    }
}
