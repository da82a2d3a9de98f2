//! Left factoring, the fix for a left factor: `A <*> B <|> A <*> C` becomes `A <*> (B <|> C)`.
//!
//! That keeps the runs. The steps and their order depend on more: on `</>`, on which position takes
//! its trailing minor rules, and on the order of ways that give one rule different results.

use rustc_hash::FxHashSet;
use strat_engine::{Form, FormId, Node, NodeId, RuleId};
use strat_syntax::Span;
use strat_syntax::ast::Combinator::{self, Choice, Prefer, Sequence};
use strat_syntax::ast::RuleKind;

use super::firsts::Summary;
use super::rewrite::{Pieces, advice, bracketed, joined, operand, sequence};
use super::subject::Subject;
use crate::{Diagnostic, Edit, EditPart};

/// An alternative, as the labels around it and the parts of its sequence.
struct Alternative {
    /// Each as `label NAME`.
    labels: Vec<Span>,
    parts: Vec<(FormId, NodeId)>,
}

impl Alternative {
    fn of(subject: &Subject, mut form: FormId, mut node: NodeId) -> Self {
        let mut labels = Vec::new();
        while let (Form::Label(_, body), Node::Label(_, inner)) =
            (subject.written(form), &subject.graph[node])
        {
            labels.push(subject.heading(form));
            (form, node) = (*body, *inner);
        }
        let parts = match subject.written(form) {
            Form::Chain(Sequence, forms) => {
                forms.iter().copied().zip(operands(subject, node, forms.len())).collect()
            }
            _ => vec![(form, node)],
        };
        Self { labels, parts }
    }

    fn rest(&self, subject: &Subject, start: usize) -> Pieces {
        let forms: Vec<_> = self.parts[start..].iter().map(|part| part.0).collect();
        let labelled =
            |body, &label| [vec![EditPart::Kept(label), " ".into()], bracketed(body)].concat();
        self.labels.iter().rev().fold(sequence(subject, &forms), labelled)
    }
}

/// The nodes of a chain of `count` operands, whether it is flat or nests to the right.
fn operands(subject: &Subject, mut node: NodeId, count: usize) -> Vec<NodeId> {
    let mut all = Vec::new();
    while let &[first, rest] = subject.graph[node].parts()
        && all.len() + 2 < count
    {
        all.push(first);
        node = rest;
    }
    [&all, subject.graph[node].parts()].concat()
}

/// The alternatives that begin alike.
struct Group<'a> {
    subject: &'a Subject<'a>,
    known: &'a [Summary],
    alternatives: Vec<Alternative>,
    members: Vec<usize>,
    /// How many parts they share.
    length: usize,
}

/// `rival` is one of the nodes that begin alike, among the parts of `choice`.
pub(super) fn offer(
    subject: &Subject,
    known: &[Summary],
    choice: NodeId,
    rival: NodeId,
    diagnostic: Diagnostic,
) -> Diagnostic {
    let Form::Chain(combinator @ (Choice | Prefer), forms) = subject.form(choice) else {
        return diagnostic;
    };
    // The node may be one that holds only the later operands of its chain.
    let whole = subject
        .graph
        .ids()
        .find(|&node| subject.graph.origin(node) == subject.graph.origin(choice));
    let nodes = operands(subject, whole.unwrap_or(choice), forms.len());
    let Some(group) = Group::around(subject, known, forms, &nodes, rival) else {
        return diagnostic;
    };
    let has_labels =
        group.members.iter().any(|&index| !group.alternatives[index].labels.is_empty());
    let title = if has_labels {
        "Factor out the common start (labels move: that step is then outside them)"
    } else {
        "Factor out the common start"
    };
    if group.disturbs_preference(*combinator) {
        return diagnostic
            .fix(title, Edit::Refused("with `</>` it would change the order of the hints".into()));
    }
    let factored = group.factored();
    let others = (0..forms.len()).filter(|index| !group.members[1..].contains(index));
    let part = |index| {
        if index == group.members[0] {
            factored.clone()
        } else {
            operand(subject, forms[index], *combinator)
        }
    };
    let edit = Edit::Rewrite {
        span: subject.site(choice).span,
        pieces: joined(others.map(part), *combinator),
        needs_plain_rules: !group.keeps_ways_in_order(),
    };
    diagnostic.help(advice(subject, forms[0], &factored)).fix(title, edit)
}

impl<'a> Group<'a> {
    fn around(
        subject: &'a Subject,
        known: &'a [Summary],
        forms: &[FormId],
        nodes: &[NodeId],
        rival: NodeId,
    ) -> Option<Self> {
        let alternatives: Vec<_> = forms
            .iter()
            .zip(nodes)
            .map(|(&form, &node)| Alternative::of(subject, form, node))
            .collect();
        let own = &alternatives[nodes.iter().position(|&node| node == rival)?];
        let shared = |other: &Alternative| {
            own.parts
                .iter()
                .zip(&other.parts)
                .take_while(|(own, theirs)| subject.written_alike(own.0, theirs.0))
                .count()
        };
        let members: Vec<_> =
            (0..forms.len()).filter(|&index| shared(&alternatives[index]) > 0).collect();
        let length = members.iter().map(|&index| shared(&alternatives[index])).min()?;
        (members.len() > 1).then_some(Self { subject, known, alternatives, members, length })
    }

    fn start(&self) -> &[(FormId, NodeId)] {
        &self.alternatives[self.members[0]].parts[..self.length]
    }

    fn rests(&self) -> impl Iterator<Item = &[(FormId, NodeId)]> {
        self.members.iter().map(|&index| &self.alternatives[index].parts[self.length..])
    }

    /// After the first step `</>` prefers neither, so the rests are a plain choice.
    fn factored(&self) -> Pieces {
        let start: Vec<_> = self.start().iter().map(|part| part.0).collect();
        let rests = self
            .members
            .iter()
            .map(|&index| self.alternatives[index].rest(self.subject, self.length));
        joined([sequence(self.subject, &start), bracketed(joined(rests, Choice))], Sequence)
    }

    fn can_be_empty(&self, parts: &[(FormId, NodeId)]) -> bool {
        parts.iter().all(|part| !self.known[part.1.index()].exits.is_empty())
    }

    fn inside(&self, parts: &[(FormId, NodeId)]) -> impl Iterator<Item = &Node> {
        let reached = self.subject.reached(parts.iter().map(|part| part.1), |_| true);
        reached.into_iter().map(|node| &self.subject.graph[node])
    }

    /// A preference holds up to the next step. A parameter may be empty, and may have one.
    fn disturbs_preference(&self, combinator: Combinator) -> bool {
        let is_unknown = self.start().iter().any(|part| self.subject.has_parameter(part.1));
        self.inside(self.start()).any(|node| matches!(node, Node::Prefer(_)))
            || combinator == Prefer && (is_unknown || self.can_be_empty(self.start()))
    }

    /// Whether the steps stay even if ways to one rule differ in their terms or environments.
    fn keeps_ways_in_order(&self) -> bool {
        let is_major = |part: &(FormId, NodeId)| {
            self.subject.rule(part.1).is_some_and(|rule| rule.kind == RuleKind::Major)
        };
        let rules = |parts| -> FxHashSet<RuleId> {
            self.inside(parts)
                .filter_map(|node| if let Node::Rule(rule) = node { Some(*rule) } else { None })
                .collect()
        };
        let mut seen = FxHashSet::default();
        let mut all = self.members.iter().flat_map(|&index| &self.alternatives[index].parts);
        self.members.windows(2).all(|pair| pair[0] + 1 == pair[1])
            && !all.any(|part| self.subject.has_parameter(part.1))
            && !self.rests().any(|rest| self.can_be_empty(rest))
            && (self.start().iter().all(is_major)
                || [self.start()]
                    .into_iter()
                    .chain(self.rests())
                    .flat_map(rules)
                    .all(|rule| seen.insert(rule)))
    }
}
