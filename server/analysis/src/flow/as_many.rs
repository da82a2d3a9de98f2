//! Removing a left recursion, as its fix: `fix x. x <*> A <|> B` becomes `B <*> many(A)`, and so
//! does the same through a name.

use strat_engine::{Form, FormId, Node, NodeId};
use strat_syntax::ast::Combinator::{Choice, Sequence};

use super::rewrite::{Pieces, advice, bracketed, joined, operand, sequence};
use super::subject::Subject;
use crate::{Diagnostic, Edit, EditPart};

pub(super) fn offer(subject: &Subject, call: NodeId, diagnostic: Diagnostic) -> Diagnostic {
    let Some((whole, pieces)) = rewritten(subject, call) else { return diagnostic };
    let is_negated = subject.lowered.strategies.forms.contains(&Form::Not(whole));
    let diagnostic = diagnostic.help(advice(subject, whole, &pieces));
    let (span, pieces) = (
        subject.lowered.forms[whole.index()].span,
        if is_negated { bracketed(pieces) } else { pieces },
    );
    diagnostic.fix(
        "Write the recursion with `many`",
        Edit::Rewrite { span, pieces, needs_plain_rules: false },
    )
}

fn rewritten(subject: &Subject, call: NodeId) -> Option<(FormId, Pieces)> {
    let Node::Call(head) = subject.graph[call] else { return None };
    let whole = Some(subject.graph.origin(head)).filter(|&form| subject.is_own_form(form))?;
    let body = match (subject.form(call), subject.written(whole)) {
        (Form::Variable(_), Form::Fix(body)) => *body,
        (Form::Call(..), _) => whole,
        _ => return None,
    };
    let is_recursion = |form: FormId| match (subject.written(form), subject.form(call)) {
        (Form::Call(callee, _), Form::Call(own, _)) => callee == own,
        (other, own) => other == own,
    };
    // With other arguments, each round would do something else.
    let is_same_round = |form: FormId| match subject.written(form) {
        Form::Call(_, arguments) => (0..)
            .zip(arguments)
            .all(|(index, &argument)| *subject.written(argument) == Form::Variable(index)),
        _ => true,
    };
    let alternatives =
        if let Form::Chain(Choice, parts) = subject.written(body) { &parts[..] } else { &[body] };
    let (mut bases, mut tails) = (Vec::new(), Vec::new());
    for &form in alternatives {
        match subject.written(form) {
            Form::Chain(Sequence, parts) if is_recursion(parts[0]) && is_same_round(parts[0]) => {
                tails.push(sequence(subject, &parts[1..]))
            }
            _ => bases.push(form),
        }
    }
    let span = subject.lowered.forms[whole.index()].span;
    let is_inside = |&form: &FormId| {
        subject.is_own_form(form) && span.to(subject.lowered.forms[form.index()].span) == span
    };
    let inside = (0..subject.lowered.written as u32).map(FormId).filter(is_inside);
    // A use further on would lose its `fix`, and leave a recursion that is no plain repetition.
    if tails.is_empty() || inside.filter(|&form| is_recursion(form)).count() != tails.len() {
        return None;
    }
    let base = match bases[..] {
        [] => None,
        [only] => Some(operand(subject, only, Sequence)),
        _ => Some(bracketed(joined(
            bases.iter().map(|&base| operand(subject, base, Choice)),
            Choice,
        ))),
    };
    let repetition = [vec![EditPart::Prelude("many")], bracketed(joined(tails, Choice))].concat();
    Some((whole, joined(base.into_iter().chain([repetition]), Sequence)))
}
