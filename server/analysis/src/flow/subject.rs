//! The strategy under analysis: its graph, whose text each node is, and facts that all three need.

use std::cell::OnceCell;

use rustc_hash::{FxBuildHasher, FxHashSet};
use strat_engine::{Expr, Form, FormId, Graph, Head, Node, NodeId, Rule};
use strat_syntax::ast::{Move, RuleKind};
use strat_syntax::{DeclarationId, Kind, Span, tokens, with_stack};

use super::effects::Cells;
use super::lowered::Lowered;
use super::path::Path;
use crate::{Diagnostic, FileId, Site};

/// A strategy is large if it uses more named ones than this, or has more nodes.
pub(super) const MOST_STRATEGIES: usize = 64;
pub(super) const MOST_NODES: usize = 1000;

pub(super) struct Subject<'a> {
    pub lowered: &'a Lowered,
    pub graph: Graph,
    declaration: DeclarationId,
    /// The forms that count as its own text, if not those of that declaration.
    owned: Option<FxHashSet<FormId>>,
    /// For each node, whether there may be a term on which it has no complete run.
    can_fail: Vec<bool>,
    // These are worked out when first asked for.
    reads: OnceCell<Vec<Cells>>,
    contained: OnceCell<Vec<bool>>,
    is_undisturbed: OnceCell<bool>,
}

impl<'a> Subject<'a> {
    pub(super) fn new(lowered: &'a Lowered, graph: Graph, declaration: DeclarationId) -> Self {
        let mut subject = Self {
            lowered,
            graph,
            declaration,
            owned: None,
            can_fail: Vec::new(),
            reads: OnceCell::new(),
            contained: OnceCell::new(),
            is_undisturbed: OnceCell::new(),
        };
        // A loop is taken to end, which is for `strat test` to doubt, unless it has no way out.
        subject.can_fail =
            subject.graph.solve(false, |id, known| subject.may_have_no_run(id, known));
        let can_end = subject.graph.solve(false, |id, known| subject.may_end(id, known));
        if can_end.iter().zip(&subject.can_fail).any(|(ends, fails)| !ends && !fails) {
            let fails = |id: NodeId, known: &[bool]| {
                !can_end[id.index()] || subject.may_have_no_run(id, known)
            };
            subject.can_fail = subject.graph.solve(false, fails);
        }
        subject
    }

    /// Takes steps to be [undisturbed](Self::is_undisturbed), which can only lead to more findings.
    pub(super) fn taken_as_undisturbed(self) -> Self {
        Self { is_undisturbed: true.into(), ..self }
    }

    pub(super) fn owning(self, forms: FxHashSet<FormId>) -> Self {
        Self { owned: Some(forms), ..self }
    }

    pub(super) fn site(&self, node: NodeId) -> &'a Site {
        &self.lowered.forms[self.graph.origin(node).index()]
    }

    pub(super) fn form(&self, node: NodeId) -> &'a Form {
        self.written(self.graph.origin(node))
    }

    pub(super) fn written(&self, form: FormId) -> &'a Form {
        &self.lowered.strategies.forms[form.index()]
    }

    /// `label NAME`, without its body.
    pub(super) fn heading(&self, label: FormId) -> Span {
        let site = &self.lowered.forms[label.index()];
        let words = tokens(site.text()).into_iter().filter(|token| token.kind == Kind::Name);
        words
            .take(2)
            .map(|word| word.span.shifted(site.span.start))
            .reduce(Span::to)
            .unwrap_or(site.span)
    }

    /// Whether two forms in one scope are the same tree, with names that mean the same.
    pub(super) fn written_alike(&self, left: FormId, right: FormId) -> bool {
        let all = |lefts: &[FormId], rights: &[FormId]| {
            lefts.len() == rights.len()
                && lefts
                    .iter()
                    .zip(rights)
                    .all(|(&left, &right)| with_stack(|| self.written_alike(left, right)))
        };
        match (self.written(left), self.written(right)) {
            (Form::Check(_), Form::Check(_)) | (Form::DownTo(_), Form::DownTo(_)) => {
                self.wording(left) == self.wording(right)
            }
            (Form::Not(left), Form::Not(right))
            | (Form::Atomic(left), Form::Atomic(right))
            | (Form::Fix(left), Form::Fix(right)) => all(&[*left], &[*right]),
            (Form::Label(one, left), Form::Label(other, right)) => {
                one == other && all(&[*left], &[*right])
            }
            (Form::Replicate(one, left), Form::Replicate(other, right)) => {
                one == other && all(&[*left], &[*right])
            }
            (Form::Chain(one, lefts), Form::Chain(other, rights)) => {
                one == other && all(lefts, rights)
            }
            (Form::Call(one, lefts), Form::Call(other, rights)) => {
                one == other && all(lefts, rights)
            }
            (Form::Permute(lefts), Form::Permute(rights)) => all(lefts, rights),
            (left, right) => left == right,
        }
    }

    pub(super) fn is_own_form(&self, form: FormId) -> bool {
        let is_declared = || {
            form.index() < self.lowered.written
                && self.lowered.forms[form.index()].declaration.id == self.declaration
        };
        self.owned.as_ref().map_or_else(is_declared, |owned| owned.contains(&form))
    }

    pub(super) fn is_own(&self, node: NodeId) -> bool {
        self.is_own_form(self.graph.origin(node))
    }

    fn callers(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| self.graph.caller(node))
    }

    /// The node's own text or, if that is in the library, the call that leads there.
    pub(super) fn shown(&self, node: NodeId) -> &'a Site {
        let mut sites = self.callers(node).map(|node| self.site(node));
        sites
            .find(|site| !self.lowered.library.contains(&site.file))
            .unwrap_or(self.site(Graph::ROOT))
    }

    pub(super) fn quote(&self, node: NodeId) -> String {
        self.shown(node).quoted()
    }

    pub(super) fn relate(
        &self,
        diagnostic: Diagnostic,
        node: NodeId,
        message: impl Into<String>,
    ) -> Diagnostic {
        let site = self.shown(node);
        let is_same = |related: &crate::Related| related.site.as_ref() == Some(site);
        let is_primary = self.owned.is_none()
            && site.declaration.id == self.declaration
            && site.span == diagnostic.span;
        if is_primary || diagnostic.related.iter().any(is_same) {
            diagnostic
        } else {
            diagnostic.related(site, message)
        }
    }

    /// The subject's own node that is to blame for a fault at `node`: that node, or a call whose
    /// arguments bring the fault about. `faults` finds the same kind of fault in another strategy.
    pub(super) fn culprit(
        &self,
        node: NodeId,
        faults: impl Fn(&Subject) -> Vec<NodeId>,
    ) -> Option<NodeId> {
        let culprit = self.callers(node).find(|&caller| self.is_own(caller))?;
        let (Form::Call(definition, arguments), true) = (self.form(culprit), culprit != node)
        else {
            return Some(culprit);
        };
        let probe = self.lowered.probes[definition.index()];
        let callee = &self.lowered.forms[probe.index()];
        if arguments.is_empty() || self.lowered.library.contains(&callee.file) {
            return (!arguments.is_empty()).then_some(culprit);
        }
        let alone = Subject::new(
            self.lowered,
            Graph::compile(&self.lowered.strategies, probe).ok()?,
            callee.declaration.id,
        );
        let is_its_own = faults(&alone)
            .into_iter()
            .any(|fault| alone.graph.origin(fault) == self.graph.origin(node));
        (!is_its_own).then_some(culprit)
    }

    /// The nodes that a run can be at; the others are only inside checks.
    pub(super) fn outside_checks(&self) -> FxHashSet<NodeId> {
        self.reached([Graph::ROOT], |node| !matches!(node, Node::Not(_)))
    }

    pub(super) fn reached(
        &self,
        starts: impl IntoIterator<Item = NodeId>,
        enters: impl Fn(&Node) -> bool,
    ) -> FxHashSet<NodeId> {
        let mut reached =
            FxHashSet::with_capacity_and_hasher(self.graph.ids().len(), FxBuildHasher);
        let mut pending = Vec::from_iter(starts);
        while let Some(node) = pending.pop() {
            if reached.insert(node) && enters(&self.graph[node]) {
                pending.extend(self.graph[node].parts());
            }
        }
        reached
    }

    /// Where a move leads, or `None` if the node is no move.
    pub(super) fn movement(&self, node: NodeId) -> Option<Path> {
        match self.graph[node] {
            Node::Move(direction) => Some(Path::of(direction)),
            Node::DownTo(query) => {
                Some(Path::child(match &self.lowered.program.queries[query.index()] {
                    Expr::Number(index) => u8::try_from(index.numerator()).ok(),
                    _ => None,
                }))
            }
            _ => None,
        }
    }

    pub(super) fn rule(&self, node: NodeId) -> Option<&'a Rule> {
        if let Node::Rule(rule) = self.graph[node] {
            Some(self.lowered.program.rule(rule))
        } else {
            None
        }
    }

    /// The node past the calls and labels around it.
    pub(super) fn target(&self, node: NodeId) -> NodeId {
        let inner = |&node: &NodeId| match self.graph[node] {
            Node::Call(part) | Node::Label(_, part) => Some(part),
            _ => None,
        };
        // The bound is for a cycle of calls.
        std::iter::successors(Some(node), inner).take(64).last().unwrap_or(node)
    }

    /// What may decide whether the node has a complete run.
    pub(super) fn reads(&self, node: NodeId) -> Cells {
        let Lowered { program, effects, .. } = self.lowered;
        let own = |id, known: &[Cells]| match &self.graph[id] {
            Node::Rule(rule) => effects.rule_reads(program.rule(*rule)),
            Node::Check(query) => effects.query_reads(&program.queries[query.index()]),
            Node::DownTo(query) => {
                Cells::TERM | effects.query_reads(&program.queries[query.index()])
            }
            Node::Move(_) => Cells::TERM,
            other => other.parts().iter().map(|part| known[part.index()]).collect(),
        };
        self.reads.get_or_init(|| self.graph.solve(Cells::NONE, own))[node.index()]
    }

    /// Only a parameter reads everything.
    pub(super) fn has_parameter(&self, node: NodeId) -> bool {
        self.reads(node) == Cells::ALL
    }

    /// What the rule at `node` may change. After a major one, `cleanup` or the student may.
    pub(super) fn writes(&self, node: NodeId) -> Cells {
        let minor = self.rule(node).filter(|rule| rule.kind == RuleKind::Minor);
        minor.map_or(Cells::ALL, |rule| {
            rule.cases.iter().map(|case| self.lowered.effects.writes(case)).collect()
        })
    }

    /// Whether steps follow each other as they do in the trial run of a check: with no `cleanup`
    /// and no other side of a `<%>` between them.
    pub(super) fn is_undisturbed(&self) -> bool {
        let interleaves =
            || self.graph.ids().any(|id| matches!(self.graph[id], Node::Interleave(_)));
        *self.is_undisturbed.get_or_init(|| !self.lowered.has_cleanup && !interleaves())
    }

    fn is_contained(&self, node: NodeId) -> bool {
        self.contained.get_or_init(|| self.graph.contained())[node.index()]
            && !self.has_parameter(node)
    }

    /// The `s` of `s <*> Up`, if that `Up` is sure to pass wherever the focus has a parent.
    pub(super) fn before_up(&self, node: NodeId) -> Option<NodeId> {
        let (body, up) = self.sequence_parts(node)?;
        (self.is_move(up, Move::Up) && self.is_contained(body)).then_some(body)
    }

    /// The `s` of `once(s)` or `firstChild(s)`, however those are written.
    pub(super) fn tried_on_children(&self, node: NodeId) -> Option<NodeId> {
        let (down, rest) = self.sequence_parts(node)?;
        if self.is_move(down, Move::Downs) {
            return self.before_up(rest);
        }
        let (row, up) = self.sequence_parts(rest)?;
        let row = self.target(row);
        let (Node::OrElse(_) | Node::Choice(_) | Node::Prefer(_), &[body, onward]) =
            (&self.graph[row], self.graph[row].parts())
        else {
            return None;
        };
        let (right, again) = self.sequence_parts(onward)?;
        let moves = [(down, Move::Down), (right, Move::Right), (up, Move::Up)];
        let is_sweep = moves.iter().all(|&(node, wanted)| self.is_move(node, wanted))
            && self.target(again) == row;
        (is_sweep && self.is_contained(body)).then_some(body)
    }

    fn sequence_parts(&self, node: NodeId) -> Option<(NodeId, NodeId)> {
        let Node::Sequence([first, rest]) = self.graph[self.target(node)] else { return None };
        Some((first, rest))
    }

    fn is_move(&self, node: NodeId, direction: Move) -> bool {
        self.graph[self.target(node)] == Node::Move(direction)
    }

    /// The value of `check(true)` or `check(false)`.
    pub(super) fn constant_check(&self, node: NodeId) -> Option<bool> {
        let Node::Check(query) = self.graph[node] else { return None };
        let Expr::Node(Head::Bool(truth), _) = self.lowered.program.queries[query.index()] else {
            return None;
        };
        Some(truth)
    }

    pub(super) fn always_succeeds(&self, node: NodeId) -> bool {
        !self.can_fail[node.index()]
    }

    fn may_end(&self, id: NodeId, can_end: &[bool]) -> bool {
        let ends = |part: &NodeId| can_end[part.index()];
        match &self.graph[id] {
            Node::Not(part) => !self.always_succeeds(*part),
            choice @ (Node::Choice(_) | Node::OrElse(_) | Node::Prefer(_)) => {
                choice.parts().iter().any(ends)
            }
            other => *other != Node::Fail && other.parts().iter().all(ends),
        }
    }

    fn may_have_no_run(&self, id: NodeId, can_fail: &[bool]) -> bool {
        let fails = |part: &NodeId| can_fail[part.index()];
        match &self.graph[id] {
            Node::Succeed => false,
            Node::Rule(rule) => {
                self.lowered.effects.sure_cases(self.lowered.program.rule(*rule)).next().is_none()
            }
            Node::Check(_) => self.constant_check(id) != Some(true),
            Node::Not(part) => self.graph[*part] != Node::Fail,
            Node::Fail | Node::Move(_) | Node::DownTo(_) => true,
            choice @ (Node::Choice(_) | Node::OrElse(_) | Node::Prefer(_)) => {
                // Either `s` has a run or `~s` has, as in `repeat`.
                let heads = choice.parts().iter().map(|&part| match self.graph[part] {
                    Node::Sequence([first, rest]) if !fails(&rest) => first,
                    _ => part,
                });
                let is_covered = |head| matches!(self.graph[head], Node::Not(refuted) if heads.clone().any(|other| self.same(refuted, other)));
                choice.parts().iter().all(fails) && !heads.clone().take(100).any(is_covered)
            }
            other => other.parts().iter().any(fails),
        }
    }

    /// Whether two nodes are sure to be the same strategy, wherever each is written.
    pub(super) fn same(&self, left: NodeId, right: NodeId) -> bool {
        if left == right {
            return true;
        }
        let (mut assumed, mut pending) = (FxHashSet::default(), vec![(left, right)]);
        while let Some((left, right)) = pending.pop() {
            if left == right || !assumed.insert((left, right)) {
                continue;
            }
            match (&self.graph[left], &self.graph[right]) {
                (Node::Call(part) | Node::Label(_, part), _) => pending.push((*part, right)),
                (_, Node::Call(part) | Node::Label(_, part)) => pending.push((left, *part)),
                (Node::Check(_), Node::Check(_)) | (Node::DownTo(_), Node::DownTo(_))
                    if self.written_alike(self.graph.origin(left), self.graph.origin(right)) => {}
                (one, other) if one.parts().is_empty() && one == other => {}
                (one, other)
                    if !one.parts().is_empty()
                        && one.parts().len() == other.parts().len()
                        && std::mem::discriminant(one) == std::mem::discriminant(other) =>
                {
                    pending.extend(one.parts().iter().copied().zip(other.parts().iter().copied()));
                }
                _ => return false,
            }
        }
        true
    }

    /// The form's text without spaces, and its file, in which the same text means the same.
    fn wording(&self, form: FormId) -> (FileId, String) {
        let site = &self.lowered.forms[form.index()];
        let text = site.declaration.plain(site.span);
        // Between backticks a space can matter.
        (site.file, if text.contains('`') { text } else { text.split_whitespace().collect() })
    }
}
