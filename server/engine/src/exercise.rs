//! An exercise, ready to run.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use crate::machine::Plan;
use crate::strategy::Fingerprint;
use crate::{Fields, Graph, Node, Notations, Program, RuleId};

/// It holds nothing of any request, so threads can share one.
#[derive(Debug)]
pub struct Exercise {
    pub name: SmolStr,
    pub program: Program,
    pub graph: Graph,
    pub fields: Fields,
    pub notations: Arc<Notations>,
    pub(crate) plan: Plan,
    pub(crate) fingerprint: Fingerprint,
}

impl Exercise {
    pub fn new(name: SmolStr, program: Program, graph: Graph, fields: Fields) -> Self {
        let plan = Plan::new(&program, &graph, &fields);
        let fingerprint = Fingerprint::of(&program, &graph);
        Self { name, program, graph, fields, notations: Notations::plain(), plan, fingerprint }
    }

    pub fn with_notations(self, notations: Arc<Notations>) -> Self {
        Self { notations, ..self }
    }

    /// The major, non-buggy rules of the strategy and of `rules`, in rule order.
    pub(crate) fn major_rules(&self) -> &[RuleId] {
        &self.plan.major_rules
    }

    /// The rules of the strategy, of `rules` and of `buggy`, and the forbidden ones, in rule order.
    pub fn all_rules(&self) -> Vec<RuleId> {
        let Self { graph, fields, .. } = self;
        let of_strategy = graph.ids().filter_map(|id| match graph[id] {
            Node::Rule(rule) | Node::Collapsed(rule, _) => Some(self.program.origin(rule)),
            _ => None,
        });
        let listed = [&fields.rules, &fields.buggy, &fields.forbidden].into_iter().flatten();
        let all: FxHashSet<_> = of_strategy.chain(listed.copied()).collect();
        fields.order.iter().copied().filter(|rule| all.contains(rule)).collect()
    }

    pub fn rule_named(&self, name: &str) -> Option<RuleId> {
        self.fields.order.iter().copied().rfind(|&rule| self.program.rule(rule).name == name)
    }
}
