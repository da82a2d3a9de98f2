//! `unreachable-label`: no run can take a step inside the label or pass through it.
//!
//! The strategy runs on what is known instead of on a term: which rules and checks cannot pass,
//! since a `~` or `|>` has just found that they do not.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};
use strat_engine::{Form, FormId, Graph, Node, NodeId};
use strat_syntax::ast::{Move, RuleKind};
use strat_syntax::with_stack;

use super::subject::Subject;
use crate::{Code, Diagnostic};

const MOST_VISITS: usize = 500_000;

/// A bit for each depth below the focus. The sign bit stands for all that are deeper still.
type Depths = i8;
/// For a rule or check (by the first node like it), the depths where it fails and what found that.
type Facts = BTreeMap<NodeId, (Depths, NodeId)>;
type FactsId = usize;
const NOTHING: FactsId = 0;

#[derive(Clone, Copy, Default, PartialEq)]
struct Effect {
    /// What is known after it, if it can end.
    after: Option<FactsId>,
    takes_step: bool,
}

#[derive(Clone, Copy)]
enum Barrier {
    NeverEnds(NodeId),
    AlwaysSucceeds(NodeId),
    /// This node cannot pass, as that check has found.
    RuledOut(NodeId, NodeId),
}

pub(super) fn find(subject: &Subject) -> Vec<Diagnostic> {
    let forms = &subject.lowered.strategies.forms;
    let is_label = |&form: &FormId| {
        matches!(forms[form.index()], Form::Label(..)) && subject.is_own_form(form)
    };
    let labels: Vec<_> = (0..forms.len() as u32).map(FormId).filter(is_label).collect();
    let Some(run) = (!labels.is_empty()).then(|| AbstractRun::complete(subject)).flatten() else {
        return Vec::new();
    };
    let is_live = |(&(node, _), effect): (&(NodeId, _), &Effect)| {
        (*effect != Effect::default()).then(|| subject.graph.origin(node))
    };
    let live: FxHashSet<_> = run.effects.iter().filter_map(is_live).collect();
    labels
        .into_iter()
        .filter(|label| !live.contains(label))
        .take(20)
        .map(|label| run.report(label))
        .collect()
}

struct AbstractRun<'s> {
    subject: &'s Subject<'s>,
    /// For a rule, a check or a named strategy, one node for all that are the same.
    classes: FxHashMap<NodeId, NodeId>,
    /// For each node, what follows if it has no complete run.
    refutations: Vec<BTreeMap<NodeId, Depths>>,
    facts: IndexSet<Facts>,
    effects: FxHashMap<(NodeId, FactsId), Effect>,
    /// What keeps a run from a node.
    barriers: BTreeMap<NodeId, Barrier>,
    visited: FxHashSet<(NodeId, FactsId)>,
    has_grown: bool,
    visits: usize,
}

impl<'s> AbstractRun<'s> {
    /// `None` if the strategy is too large to be sure about.
    fn complete(subject: &'s Subject<'s>) -> Option<Self> {
        let classes = classes(subject);
        let mut run = Self {
            subject,
            refutations: refutations(subject, &classes),
            classes,
            facts: IndexSet::from([Facts::new()]),
            effects: FxHashMap::default(),
            barriers: BTreeMap::new(),
            visited: FxHashSet::default(),
            has_grown: true,
            visits: 0,
        };
        while std::mem::take(&mut run.has_grown) {
            run.visited.clear();
            run.barriers.clear();
            run.effect(Graph::ROOT, NOTHING)?;
        }
        Some(run)
    }

    fn effect(&mut self, node: NodeId, facts: FactsId) -> Option<Effect> {
        let old = self.effects.get(&(node, facts)).copied().unwrap_or_default();
        if !self.visited.insert((node, facts)) {
            return Some(old);
        }
        self.visits += 1 + self.facts[facts].len() / 8;
        let new =
            with_stack(|| (self.visits < MOST_VISITS).then(|| self.evaluate(node, facts))?)?;
        let new = self.either(old, new);
        self.has_grown |= new != old;
        self.effects.insert((node, facts), new);
        Some(new)
    }

    fn evaluate(&mut self, node: NodeId, facts: FactsId) -> Option<Effect> {
        let subject = self.subject;
        let passes = |after| Effect { after: Some(after), takes_step: false };
        if let Some(&(depths, check)) =
            self.classes.get(&node).and_then(|class| self.facts[facts].get(class))
            && depths & 1 == 1
        {
            self.barriers.insert(node, Barrier::RuledOut(node, check));
            // A strategy with no complete run may still begin one.
            let Node::Call(body) = subject.graph[node] else { return Some(Effect::default()) };
            return Some(Effect { after: None, ..self.effect(body, facts)? });
        }
        Some(match subject.graph[node] {
            Node::Rule(rule) => Effect {
                after: Some(NOTHING),
                takes_step: subject.lowered.program.rule(rule).kind != RuleKind::Minor,
            },
            Node::Succeed | Node::Check(_) if subject.constant_check(node) != Some(false) => {
                passes(facts)
            }
            Node::Not(part) if !subject.always_succeeds(part) => {
                passes(self.refute(part, node, facts))
            }
            Node::Succeed | Node::Check(_) | Node::Not(_) | Node::Fail => Effect::default(),
            Node::Move(Move::Down | Move::Downs) | Node::DownTo(_) => {
                let below = self.facts[facts]
                    .iter()
                    .map(|(&class, &(depths, check))| (class, (depths >> 1, check)));
                passes(
                    self.facts
                        .insert_full(below.filter(|(_, (depths, _))| *depths != 0).collect())
                        .0,
                )
            }
            Node::Move(_) => passes(NOTHING),
            Node::Sequence([first, rest]) => {
                let head = self.effect(first, facts)?;
                let Some(after) = head.after else {
                    self.barriers.insert(rest, Barrier::NeverEnds(first));
                    return Some(head);
                };
                let tail = self.effect(rest, after)?;
                Effect { takes_step: head.takes_step || tail.takes_step, ..tail }
            }
            Node::OrElse([first, second]) if subject.always_succeeds(first) => {
                self.barriers.insert(second, Barrier::AlwaysSucceeds(first));
                self.effect(first, facts)?
            }
            Node::OrElse([first, second]) => {
                let refuted = self.refute(first, first, facts);
                let (one, other) = (self.effect(first, facts)?, self.effect(second, refuted)?);
                self.either(one, other)
            }
            Node::Interleave([left, right]) => {
                let (one, other) = (self.effect(left, NOTHING)?, self.effect(right, NOTHING)?);
                Effect {
                    after: one.after.and(other.after).and(Some(NOTHING)),
                    takes_step: one.takes_step || other.takes_step,
                }
            }
            ref any => any.parts().iter().try_fold(Effect::default(), |so_far, &part| {
                let effect = self.effect(part, facts)?;
                Some(self.either(so_far, effect))
            })?,
        })
    }

    /// What is known once `check` has found that `node` has no complete run.
    fn refute(&mut self, node: NodeId, check: NodeId, facts: FactsId) -> FactsId {
        let mut facts = self.facts[facts].clone();
        for (&class, &depths) in &self.refutations[node.index()] {
            facts.entry(class).or_insert((0, check)).0 |= depths;
        }
        self.facts.insert_full(facts).0
    }

    fn either(&mut self, one: Effect, other: Effect) -> Effect {
        let after = match (one.after, other.after) {
            (Some(one), Some(other)) if one != other => {
                let both = |(class, &(depths, check)): (&NodeId, &(Depths, NodeId))| {
                    Some((*class, (depths & self.facts[other].get(class)?.0, check)))
                        .filter(|(_, (depths, _))| *depths != 0)
                };
                Some(self.facts.insert_full(self.facts[one].iter().filter_map(both).collect()).0)
            }
            (one, other) => one.or(other),
        };
        Effect { after, takes_step: one.takes_step || other.takes_step }
    }

    fn report(&self, label: FormId) -> Diagnostic {
        let (subject, site) = (self.subject, &self.subject.lowered.forms[label.index()]);
        let Form::Label(name, _) = subject.lowered.strategies.forms[label.index()] else {
            unreachable!("only labels are reported")
        };
        let header =
            site.text().find('(').map_or(site.text(), |open| site.text()[..open].trim_end());
        let span = strat_syntax::Span::new(site.span.start, site.span.start + header.len());
        let diagnostic = Diagnostic::new(
            Code::UnreachableLabel,
            span,
            format!("no run can reach the label `{}`", subject.lowered.program.text(name)),
        )
        .note("no student will ever get its feedback")
        .help("remove it, or change what stands in its way");
        let Some(node) = subject.graph.ids().find(|&node| subject.graph.origin(node) == label)
        else {
            return diagnostic.related(site, "this is an argument that is never used");
        };
        let is_entered = self.visited.iter().any(|&(visited, _)| visited == node);
        let inside = subject.reached(node, |_| true);
        let is_cause = |&(&blocked, _): &(&NodeId, _)| {
            if is_entered {
                inside.contains(&blocked)
            } else {
                subject.reached(blocked, |_| true).contains(&node)
            }
        };
        let mut barriers =
            self.barriers.iter().take(200).filter(is_cause).map(|(_, barrier)| *barrier);
        match barriers
            .clone()
            .find(|barrier| matches!(barrier, Barrier::RuledOut(..)))
            .or_else(|| barriers.next())
        {
            _ if !subject.outside_checks().contains(&node) => {
                diagnostic.related(site, "this stands only inside a check, where no step is taken")
            }
            Some(Barrier::NeverEnds(cause)) => {
                diagnostic.related(subject.shown(cause), "no run gets past this")
            }
            Some(Barrier::AlwaysSucceeds(cause)) => diagnostic.related(
                subject.shown(cause),
                "this always succeeds, so what follows `|>` is never tried",
            ),
            Some(Barrier::RuledOut(blocked, check)) => diagnostic.related(
                subject.shown(check),
                format!(
                    "the label comes only after this has found that `{}` does not apply",
                    subject.quote(blocked)
                ),
            ),
            None => diagnostic.related(site, "what is inside can neither take a step nor end"),
        }
    }
}

fn classes(subject: &Subject) -> FxHashMap<NodeId, NodeId> {
    let (mut rules, mut checks) = (FxHashMap::default(), FxHashMap::default());
    let class = |node| match subject.graph[node] {
        // A parameter has no cases. It may take steps even where it has no complete run.
        Node::Rule(rule) if !subject.rule(node)?.cases.is_empty() => {
            Some((node, *rules.entry(rule).or_insert(node)))
        }
        Node::Call(body) if matches!(subject.form(node), Form::Call(_, arguments) if arguments.is_empty()) => {
            Some((node, body))
        }
        Node::Check(_) => Some((node, *checks.entry(subject.wording(node)).or_insert(node))),
        _ => None,
    };
    subject.graph.ids().filter_map(class).collect()
}

fn refutations(
    subject: &Subject,
    classes: &FxHashMap<NodeId, NodeId>,
) -> Vec<BTreeMap<NodeId, Depths>> {
    let graph = &subject.graph;
    // `s <*> Up` holds what follows for `s`, which counts only where the focus has a parent.
    let ends_in_up = |node: NodeId| matches!(graph[node], Node::Sequence([_, up]) if graph[up] == Node::Move(Move::Up));
    let mut all = graph.solve(BTreeMap::new(), |id, known| {
        let (parts, levels) = match graph[id] {
            Node::Sequence([first, rest])
                if graph[first] == Node::Move(Move::Downs) && ends_in_up(rest) =>
            {
                (&graph[id].parts()[1..], 1)
            }
            Node::Sequence([_, rest]) if subject.always_succeeds(rest) || ends_in_up(id) => {
                (&graph[id].parts()[..1], 0)
            }
            Node::Sequence(_) | Node::Not(_) | Node::Interleave(_) => (&[][..], 0),
            ref any => (any.parts(), 0),
        };
        let mut refuted = known[id.index()].clone();
        if let Some(&class) = classes.get(&id) {
            *refuted.entry(class).or_default() |= 1;
        }
        let counted = parts.iter().filter(|&&part| levels == 1 || !ends_in_up(part));
        for (&class, &depths) in counted.flat_map(|part| &known[part.index()]).take(200) {
            *refuted.entry(class).or_default() |= depths << levels;
        }
        refuted
    });
    graph.ids().filter(|&id| ends_in_up(id)).for_each(|id| all[id.index()].clear());
    all
}

#[cfg(test)]
mod tests {
    use crate::testing::{check, messages};

    #[test]
    fn a_label_that_no_run_reaches_gets_a_warning() {
        check(
            "strategy afterFail = fail <*> label l (A) //! unreachable-label
             strategy afterRepeat = repeat(A) |> label l (B) //! unreachable-label
             strategy byHand = (fix x. A <*> x <|> ~A) |> label l (B) //! unreachable-label
             strategy shadowed = (A <|> B) |> label l (B <*> C) //! unreachable-label
             strategy afterEndless = (fix x. A <*> x) <*> label l (B) //! unreachable-label
             strategy exhausted = repeat(somewhere(A)) <*> label l (bottomUp(A)) //! unreachable-label
             strategy contradiction = ~check(size(it) > 1) <*> label l (check(size(it) > 1) <*> A) //! unreachable-label
             strategy onlyProbed = ~(label l (A)) <*> B //! unreachable-label
             strategy never = replicate(0, label l (A)) //! unreachable-label
             strategy two = A <*> B
             strategy twice = two |> two <*> label l (C) //! unreachable-label
             strategy first(s, t) = s
             strategy dropped = first(A, label l (B)) //! unreachable-label",
        );
    }

    #[test]
    fn a_label_that_some_run_reaches_is_fine() {
        check(
            "strategy longerFirst = A <*> B |> label l (A)
             strategy two = A <*> B
             strategy begun = two |> label l (two)
             strategy marker = repeat(A) <*> label l (repeat(A))
             strategy termChanged = repeat(A) <*> Fold <*> label l (A)
             strategy focusMoved = repeat(A) <*> Down <*> label l (A) <*> Up
             strategy stuckLater = label l (A <*> fail)
             strategy unknown(s) = s |> label l (s)
             strategy looped = repeat(label l (somewhere(A)) |> label m (somewhere(B)))
             strategy sides = label l (A) <%> label m (B)",
        );
    }

    #[test]
    fn the_report_gives_the_reason() {
        insta::assert_snapshot!(messages("strategy s = repeat(A) <*> label l (A)"), @r"
        «label l» no run can reach the label `l`
        note: no student will ever get its feedback
        help: remove it, or change what stands in its way
        «repeat(A)» the label comes only after this has found that `A` does not apply
        ");
    }
}
