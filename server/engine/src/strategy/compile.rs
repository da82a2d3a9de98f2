//! From forms to a graph. A form is compiled once for each binding of the variables that it uses.

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use strat_syntax::ast::Combinator;
use strat_syntax::with_stack;

use super::{Form, Graph, Node, Strategies};
use crate::{FormId, NodeId};

const MAX_NODES: usize = 250_000;

/// A strategy that unfolds to too many parts, mostly because an argument grows with each call.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("this strategy unfolds to more than the limit of {MAX_NODES} parts")]
pub struct TooLarge {
    /// The forms being unfolded at that moment, innermost first and each once.
    pub unfolding: Vec<FormId>,
}

type Nodes = SmallVec<[NodeId; 2]>;
type Variables = SmallVec<[u32; 2]>;

impl Graph {
    /// Compiles `root`, which must use no variable that it does not bind.
    pub fn compile(strategies: &Strategies, root: FormId) -> Result<Self, TooLarge> {
        let count = 2 * strategies.forms.len();
        let mut compiler = Compiler {
            strategies,
            used: used_variables(&strategies.forms),
            compiled: FxHashMap::with_capacity_and_hasher(count, FxBuildHasher),
            graph: Self {
                nodes: Vec::with_capacity(count),
                origins: Vec::with_capacity(count),
                callers: Vec::with_capacity(count),
                ..Self::default()
            },
        };
        let root = compiler.form(root, &Scope::default())?;
        compiler.graph.hide_rules(strategies);
        Ok(compiler.graph.renumbered(root))
    }

    /// Another strategy from the parts of this one. `build` adds nodes, and gives the new root.
    pub fn extended(&self, build: impl FnOnce(&mut dyn FnMut(Node) -> NodeId) -> NodeId) -> Self {
        let mut graph = self.clone();
        let root = build(&mut |node| {
            graph.nodes.push(node);
            graph.origins.push(self.origin(Self::ROOT));
            graph.callers.push(None);
            NodeId(graph.nodes.len() as u32 - 1)
        });
        graph.renumbered(root)
    }

    /// Drops what `root` does not reach, such as an unused argument.
    fn renumbered(self, root: NodeId) -> Self {
        let mut numbers = vec![None; self.nodes.len()];
        let (mut order, mut pending) = (Vec::with_capacity(numbers.len()), vec![root]);
        while let Some(node) = pending.pop() {
            if numbers[node.index()].is_none() {
                numbers[node.index()] = Some(NodeId(order.len() as u32));
                order.push(node);
                pending.extend(self[node].parts().iter().rev());
            }
        }
        let renumber = |&old: &NodeId| {
            let mut node = self[old].clone();
            for part in node.parts_mut() {
                *part = numbers[part.index()].expect("the parts of a reached node are reached");
            }
            node
        };
        Self {
            nodes: order.iter().map(renumber).collect(),
            origins: order.iter().map(|&old| self.origin(old)).collect(),
            callers: order.iter().map(|&old| numbers[self.caller(old)?.index()]).collect(),
            ..Self::default()
        }
    }
}

/// For each form, the variables that occur in it.
fn used_variables(forms: &[Form]) -> Vec<Variables> {
    let mut used: Vec<Variables> = Vec::with_capacity(forms.len());
    for form in forms {
        let mut variables: Variables =
            form.parts().iter().flat_map(|part| &used[part.index()]).copied().collect();
        if let Form::Variable(variable) = form {
            variables.push(*variable);
        }
        variables.sort_unstable();
        variables.dedup();
        used.push(variables);
    }
    used
}

#[derive(Clone, Default)]
struct Scope {
    /// The arguments, then the enclosing fixed points.
    variables: Nodes,
    parameters: usize,
    caller: Option<NodeId>,
}

struct Compiler<'a> {
    strategies: &'a Strategies,
    used: Vec<Variables>,
    compiled: FxHashMap<(FormId, Nodes), NodeId>,
    graph: Graph,
}

impl Compiler<'_> {
    fn form(&mut self, form: FormId, scope: &Scope) -> Result<NodeId, TooLarge> {
        if let Form::Variable(variable) = self.strategies.forms[form.index()]
            && (variable as usize) < scope.parameters
        {
            return Ok(scope.variables[variable as usize]);
        }
        let bound = |&variable: &u32| scope.variables.get(variable as usize).copied();
        let key = (form, self.used[form.index()].iter().filter_map(bound).collect());
        if let Some(&node) = self.compiled.get(&key) {
            return Ok(node);
        }
        // The node exists before its parts do, which is what ties a recursion.
        let id = self.add(Node::Fail, form, scope)?;
        self.compiled.insert(key, id);
        self.graph.nodes[id.index()] =
            with_stack(|| self.node(id, form, scope)).map_err(|mut error| {
                if error.unfolding.len() < 256 && !error.unfolding.contains(&form) {
                    error.unfolding.push(form);
                }
                error
            })?;
        Ok(id)
    }

    fn node(&mut self, id: NodeId, form: FormId, scope: &Scope) -> Result<Node, TooLarge> {
        Ok(match &self.strategies.forms[form.index()] {
            Form::Succeed => Node::Succeed,
            Form::Fail => Node::Fail,
            Form::Rule(rule) => Node::Rule(*rule),
            Form::Move(direction) => Node::Move(*direction),
            Form::DownTo(query) => Node::DownTo(*query),
            Form::Check(query) => Node::Check(*query),
            Form::Not(part) => Node::Not(self.form(*part, scope)?),
            Form::Label(name, part) => Node::Label(*name, self.form(*part, scope)?),
            Form::Atomic(part) => Node::Atomic(self.form(*part, scope)?),
            Form::Collapsed(rule, part) => Node::Collapsed(*rule, self.form(*part, scope)?),
            Form::Hidden(part) => Node::Call(self.form(*part, scope)?),
            Form::Variable(variable) => Node::Call(scope.variables[*variable as usize]),
            Form::Fix(body) => {
                let mut inner = scope.clone();
                inner.variables.push(id);
                Node::Call(self.form(*body, &inner)?)
            }
            Form::Call(definition, arguments) => {
                let variables = self.forms(arguments, scope)?;
                let inner = Scope { parameters: variables.len(), variables, caller: Some(id) };
                Node::Call(self.form(self.strategies.definitions[definition.index()], &inner)?)
            }
            Form::Chain(combinator, parts) => {
                let parts = self.forms(parts, scope)?;
                let pair = match combinator {
                    Combinator::Choice => return Ok(Node::Choice(parts.as_slice().into())),
                    Combinator::Sequence => Node::Sequence,
                    Combinator::OrElse => Node::OrElse,
                    Combinator::Prefer => Node::Prefer,
                    Combinator::Interleave => Node::Interleave,
                };
                self.nest(pair, parts.into_iter(), form, scope)?
            }
            Form::Replicate(count, part) => {
                let copies = std::iter::repeat_n(self.form(*part, scope)?, *count as usize);
                self.nest(Node::Sequence, copies, form, scope)?
            }
            Form::Permute(parts) => {
                let parts = self.forms(parts, scope)?;
                Node::Call(self.permute(parts, &mut FxHashMap::default(), form, scope)?)
            }
        })
    }

    fn forms(&mut self, forms: &[FormId], scope: &Scope) -> Result<Nodes, TooLarge> {
        forms.iter().map(|&form| self.form(form, scope)).collect()
    }

    fn add(&mut self, node: Node, origin: FormId, scope: &Scope) -> Result<NodeId, TooLarge> {
        if self.graph.nodes.len() >= MAX_NODES {
            return Err(TooLarge { unfolding: Vec::new() });
        }
        self.graph.nodes.push(node);
        self.graph.origins.push(origin);
        self.graph.callers.push(scope.caller);
        Ok(NodeId(self.graph.nodes.len() as u32 - 1))
    }

    /// Joins `parts` in pairs, to the right.
    fn nest(
        &mut self,
        pair: fn([NodeId; 2]) -> Node,
        mut parts: impl DoubleEndedIterator<Item = NodeId>,
        origin: FormId,
        scope: &Scope,
    ) -> Result<Node, TooLarge> {
        let Some(first) = parts.next() else { return Ok(Node::Succeed) };
        let Some(last) = parts.next_back() else { return Ok(Node::Call(first)) };
        let rest =
            parts.try_rfold(last, |rest, part| self.add(pair([part, rest]), origin, scope))?;
        Ok(pair([first, rest]))
    }

    /// Any one of `parts`, then the others in any order. Orders share the node for what is left.
    fn permute(
        &mut self,
        parts: Nodes,
        shared: &mut FxHashMap<Nodes, NodeId>,
        origin: FormId,
        scope: &Scope,
    ) -> Result<NodeId, TooLarge> {
        match (parts.as_slice(), shared.get(&parts)) {
            ([], _) => return self.add(Node::Succeed, origin, scope),
            ([node], _) | (_, Some(node)) => return Ok(*node),
            // One node for each subset is sure to be too many.
            _ if parts.len() > MAX_NODES.ilog2() as usize => {
                return Err(TooLarge { unfolding: Vec::new() });
            }
            _ => {}
        }
        let mut orders = Vec::new();
        for index in 0..parts.len() {
            let mut others = parts.clone();
            let first = others.remove(index);
            let rest = self.permute(others, shared, origin, scope)?;
            orders.push(self.add(Node::Sequence([first, rest]), origin, scope)?);
        }
        let node = self.add(Node::Choice(orders.into()), origin, scope)?;
        shared.insert(parts, node);
        Ok(node)
    }
}
