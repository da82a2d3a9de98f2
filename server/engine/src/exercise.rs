//! An exercise, ready to run.

use smol_str::SmolStr;

use crate::machine::Plan;
use crate::{Fields, Graph, Program, RuleId};

/// It holds nothing of any request, so threads can share one.
#[derive(Debug)]
pub struct Exercise {
    pub name: SmolStr,
    pub program: Program,
    pub graph: Graph,
    pub fields: Fields,
    pub(crate) plan: Plan,
    pub(crate) fingerprint: u32,
}

impl Exercise {
    pub fn new(name: SmolStr, program: Program, graph: Graph, fields: Fields) -> Self {
        let plan = Plan::new(&program, &graph, &fields);
        let fingerprint = crate::state_string::fingerprint(&program, &graph);
        Self { name, program, graph, fields, plan, fingerprint }
    }

    /// The major, non-buggy rules of the strategy and of `rules`, in rule order.
    pub fn major_rules(&self) -> &[RuleId] {
        &self.plan.major_rules
    }

    pub fn rule_named(&self, name: &str) -> Option<RuleId> {
        self.fields.order.iter().copied().rfind(|&rule| self.program.rule(rule).name == name)
    }
}
