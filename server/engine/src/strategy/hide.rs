//! Making the rules under a hidden label minor. This works on the graph, where the arguments and
//! recursions that lead out of the label's own text can be followed too.

use indexmap::IndexSet;

use super::{Form, Graph, Node, Strategies};
use crate::NodeId;

impl Graph {
    /// Has each `Form::Hidden` lead to a copy of what it reaches, with the minor twins of the rules.
    pub(super) fn hide_rules(&mut self, strategies: &Strategies) {
        if strategies.minor_twins.is_empty() {
            return;
        }
        let is_hidden =
            |&id: &NodeId| matches!(strategies.forms[self.origin(id).index()], Form::Hidden(_));
        let hidden: Vec<_> = self.ids().filter(is_hidden).collect();
        let mut inside: IndexSet<_> =
            hidden.iter().flat_map(|&id| self[id].parts()).copied().collect();
        let mut next = 0;
        while let Some(&id) = inside.get_index(next) {
            inside.extend(self[id].parts());
            next += 1;
        }
        let count = self.nodes.len();
        let copy_of = |id: NodeId| {
            inside.get_index_of(&id).map_or(id, |index| NodeId((count + index) as u32))
        };
        for &id in &inside {
            let mut node = match self[id].clone() {
                Node::Rule(rule) => Node::Rule(*strategies.minor_twins.get(&rule).unwrap_or(&rule)),
                Node::Collapsed(_, body) => Node::Call(body),
                other => other,
            };
            node.parts_mut().iter_mut().for_each(|part| *part = copy_of(*part));
            self.nodes.push(node);
            self.origins.push(self.origin(id));
            self.callers.push(self.caller(id).map(copy_of));
        }
        for id in hidden {
            self.nodes[id.index()].parts_mut().iter_mut().for_each(|part| *part = copy_of(*part));
        }
    }
}
