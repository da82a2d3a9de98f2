//! `unreachable-label`: no run can take a step inside the label or pass through it.
//!
//! A label that a check has just found to have no complete run counts too. A student can be offered
//! a step in it and is then stuck, so it has a message of its own.

use strat_engine::{Form, FormId, Graph, NameId, NodeId};

use super::abstract_run::{AbstractRun, Barrier};
use super::knowledge::Facts;
use super::subject::Subject;
use crate::{Code, Diagnostic};

pub(super) fn find(subject: &Subject) -> Vec<Diagnostic> {
    let own_label = |(form, id): (&Form, u32)| match form {
        Form::Label(name, _) if subject.is_own_form(FormId(id)) => Some((FormId(id), *name)),
        _ => None,
    };
    let labels: Vec<_> =
        subject.lowered.strategies.forms.iter().zip(0..).filter_map(own_label).collect();
    if labels.is_empty() {
        return Vec::new();
    }
    let mut run = AbstractRun::new(subject);
    let passes_all = |run: &AbstractRun| {
        let can = abilities(subject, run);
        labels.iter().all(|(label, _)| can[label.index()].0)
    };
    if run.run_until(Graph::ROOT, Facts::default(), passes_all).is_none() {
        return Vec::new();
    }
    let can = abilities(subject, &run);
    let finding = |(label, name)| {
        let node = || subject.graph.ids().find(|&node| subject.graph.origin(node) == label);
        match can[label.index()] {
            (true, _) => None,
            (false, false) => Some(unreachable(subject, &run, label, name, node())),
            (false, true) => impassable(subject, &run, label, name, node()?),
        }
    };
    labels.into_iter().filter_map(finding).take(20).collect()
}

/// For each form, whether it can end and whether it can take a step.
pub(super) fn abilities(subject: &Subject, run: &AbstractRun) -> Vec<(bool, bool)> {
    let mut can = vec![(false, false); subject.lowered.forms.len()];
    for (&(node, _), effect) in &run.effects {
        let (ends, steps) = &mut can[subject.graph.origin(node).index()];
        (*ends, *steps) = (*ends || effect.after.is_some(), *steps || effect.takes_step);
    }
    can
}

fn unreachable(
    subject: &Subject,
    run: &AbstractRun,
    label: FormId,
    name: NameId,
    node: Option<NodeId>,
) -> Diagnostic {
    let message = format!("no run can reach the label `{}`", subject.lowered.program.text(name));
    let diagnostic = Diagnostic::new(Code::UnreachableLabel, subject.heading(label), message)
        .note("no student will ever get its feedback")
        .help("remove it, or change what stands in its way");
    let site = &subject.lowered.forms[label.index()];
    match node.map(|node| (node, cause(subject, run, node))) {
        None => diagnostic.related(site, "this is an argument that is never used"),
        Some((node, _)) if !subject.outside_checks().contains(&node) => {
            diagnostic.related(site, "this stands only inside a check, where no step is taken")
        }
        Some((_, Some(barrier))) => with_cause(subject, diagnostic, barrier),
        Some((_, None)) => {
            diagnostic.related(site, "what is inside can neither take a step nor end")
        }
    }
}

/// `None` if it could not end anywhere else either, since then no check is to blame.
fn impassable(
    subject: &Subject,
    run: &AbstractRun,
    label: FormId,
    name: NameId,
    node: NodeId,
) -> Option<Diagnostic> {
    let barrier =
        cause(subject, run, node).filter(|cause| matches!(cause, Barrier::RuledOut(..)))?;
    AbstractRun::new(subject).run(node, Facts::default())?.after?;
    let message =
        format!("no run can get through the label `{}`", subject.lowered.program.text(name));
    let diagnostic = Diagnostic::new(Code::UnreachableLabel, subject.heading(label), message)
        .note("a student who takes a step in it is stuck there")
        .help("remove it, or change what stands in its way");
    Some(with_cause(subject, diagnostic, barrier))
}

/// What stops the runs that enter a label, or else what keeps them from it.
fn cause(subject: &Subject, run: &AbstractRun, label: NodeId) -> Option<Barrier> {
    let is_entered = run.visited.iter().any(|&(visited, _)| visited == label);
    let inside = subject.reached([label], |_| true);
    let is_cause = |&(&blocked, _): &(&NodeId, _)| {
        if is_entered {
            inside.contains(&blocked)
        } else {
            subject.reached([blocked], |_| true).contains(&label)
        }
    };
    let mut barriers = run.barriers.iter().take(200).filter(is_cause).map(|(_, barrier)| *barrier);
    barriers
        .clone()
        .find(|barrier| matches!(barrier, Barrier::RuledOut(..)))
        .or_else(|| barriers.next())
}

fn with_cause(subject: &Subject, diagnostic: Diagnostic, barrier: Barrier) -> Diagnostic {
    let (cause, message) = match barrier {
        Barrier::NeverEnds(cause) => (cause, "no run gets past this".into()),
        Barrier::AlwaysSucceeds(cause) => {
            (cause, "this always succeeds, so what follows `|>` is never tried".into())
        }
        Barrier::RuledOut(blocked, check) => {
            let blocked = subject.quote(blocked);
            (
                check,
                format!(
                    "the label comes only after this has found that `{blocked}` does not apply"
                ),
            )
        }
    };
    diagnostic.related(subject.shown(cause), message)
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
             strategy ownCheck = ~(A <*> B) <*> label l (A <*> B) //! unreachable-label
             strategy named = two |> label l (A <*> B <*> C) //! unreachable-label
             strategy halfway = ~(A <*> B) <*> A <*> label l (B) //! unreachable-label
             strategy wide = (A <|> C) <*> B |> label l ((A <|> C) <*> B) //! unreachable-label
             strategy afterInnermost = innermost(A) <*> label l (somewhere(A)) //! unreachable-label
             strategy afterOutermost = outermost(A <|> B) <*> Down <*> label l (topDown(B)) //! unreachable-label
             strategy thereAndBack = repeat(A) <*> Down <*> Right <*> Down <*> Up <*> Up <*> label l (A) //! unreachable-label
             strategy beside = ~once(A) <*> Down <*> Right <*> label l (A) //! unreachable-label
             strategy oneChild = ~(Down(1) <*> A <*> Up) <*> Down(1) <*> label l (A) //! unreachable-label
             strategy leaf = ~Down <*> label l (Down <*> A) //! unreachable-label
             strategy counted = repeat(A) <*> Count <*> label l (A) //! unreachable-label
             strategy first(s, t) = s
             strategy dropped = first(A, label l (B)) //! unreachable-label",
        );
    }

    #[test]
    fn using_many_named_strategies_hides_nothing() {
        let links = (1..70).map(|index| format!("strategy p{index} = C <*> p{}\n", index - 1));
        check(&format!(
            "strategy p0 = C\n{}strategy s = ~(A <*> B) <*> label l (A <*> B) <|> p69 //! unreachable-label",
            String::from_iter(links)
        ));
    }

    #[test]
    fn a_label_that_some_run_reaches_is_fine() {
        check(
            "strategy longerFirst = A <*> B |> label l (A)
             rule Id: t => t
             strategy noWayOut = repeat(Id) |> label l (A)
             strategy changedBelow = repeat(A) <*> Down <*> B <*> Up <*> label l (A)
             strategy otherChild = Down <*> repeat(A) <*> Right <*> label l (A)
             strategy onlyChildren = ~once(A) <*> label l (Down <*> Down <*> A)
             strategy recounted = ~check(get(n, 0) > 0) <*> Count <*> label l (check(get(n, 0) > 0))
             strategy switched = atomic(repeat(A)) <*> label l (A) <%> B
             strategy between = ~(A <*> B) <*> label l (A <*> B) <%> C
             strategy ownFault = label l (repeat(A) <*> A)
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
    fn a_cleanup_may_let_a_sequence_pass_that_its_check_did_not() {
        check(
            "fn tidy(t) = t
             strategy s = ~(A <*> B) <*> A <*> label l (B)
             exercise e
               strategy: s
               cleanup: tidy",
        );
    }

    #[test]
    fn a_label_that_can_be_entered_is_not_called_unreachable() {
        insta::assert_snapshot!(messages("strategy s = ~(A <*> B) <*> label l (A <*> B)"), @r"
        «label l» no run can get through the label `l`
        note: a student who takes a step in it is stuck there
        help: remove it, or change what stands in its way
        «~(A <*> B)» the label comes only after this has found that `A <*> B` does not apply
        ");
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
