//! The keys and values that rules keep between steps.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use strat_term::Term;

use crate::NameId;

/// Shared like a term. The default is the empty one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Environment(u32);

/// All environments but the empty one, each sorted by key.
#[derive(Default)]
pub(crate) struct Environments(IndexSet<Box<[(NameId, Term)]>, FxBuildHasher>);

impl Environments {
    pub(crate) fn entries(&self, environment: Environment) -> &[(NameId, Term)] {
        environment.0.checked_sub(1).map_or(&[], |index| &self.0[index as usize])
    }

    pub(crate) fn get(&self, environment: Environment, key: NameId) -> Option<Term> {
        self.entries(environment).iter().find(|entry| entry.0 == key).map(|entry| entry.1)
    }

    /// `environment` with `key` set to `value`, or unset.
    pub(crate) fn with(
        &mut self,
        environment: Environment,
        key: NameId,
        value: Option<Term>,
    ) -> Environment {
        let others = self.entries(environment).iter().copied().filter(|entry| entry.0 != key);
        let mut entries: Vec<_> = others.chain(value.map(|value| (key, value))).collect();
        if entries.is_empty() {
            return Environment::default();
        }
        entries.sort_unstable();
        Environment(self.0.insert_full(entries.into()).0 as u32 + 1)
    }
}
