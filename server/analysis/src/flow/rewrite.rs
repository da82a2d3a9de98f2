//! Writing a strategy anew from its own parts, for the quick fixes.

use strat_engine::{Form, FormId};
use strat_syntax::ast::Combinator;
use strat_syntax::excerpt;

use super::subject::Subject;
use crate::EditPart;

pub(super) type Pieces = Vec<EditPart>;

pub(super) fn joined(parts: impl IntoIterator<Item = Pieces>, by: Combinator) -> Pieces {
    let separator = EditPart::Text(format!(" {} ", by.symbol()));
    parts.into_iter().collect::<Vec<_>>().join(&separator)
}

pub(super) fn bracketed(inner: Pieces) -> Pieces {
    [vec!["(".into()], inner, vec![")".into()]].concat()
}

/// The text of `form`, in brackets if it needs them as an operand of `combinator`.
pub(super) fn operand(subject: &Subject, form: FormId, combinator: Combinator) -> Pieces {
    let kept = vec![EditPart::Kept(subject.lowered.forms[form.index()].span)];
    let is_looser = matches!(subject.written(form), Form::Chain(inner, _) if inner.tightness() <= combinator.tightness());
    if is_looser || ends_in_fix(subject, form) { bracketed(kept) } else { kept }
}

pub(super) fn sequence(subject: &Subject, parts: &[FormId]) -> Pieces {
    if parts.is_empty() {
        return vec!["succeed".into()];
    }
    joined(
        parts.iter().map(|&part| operand(subject, part, Combinator::Sequence)),
        Combinator::Sequence,
    )
}

/// Whether the form would swallow what is written after it.
fn ends_in_fix(subject: &Subject, mut form: FormId) -> bool {
    let end = |form: FormId| subject.lowered.forms[form.index()].span.end;
    let whole = end(form);
    loop {
        form = match subject.written(form) {
            _ if end(form) != whole => return false,
            Form::Fix(_) => return true,
            Form::Not(part) => *part,
            Form::Chain(_, parts) => parts[parts.len() - 1],
            _ => return false,
        };
    }
}

/// The help line for a fix. The pieces are from the declaration of `form`.
pub(super) fn advice(subject: &Subject, form: FormId, pieces: &[EditPart]) -> String {
    let declaration = &subject.lowered.forms[form.index()].declaration;
    let text = |piece: &EditPart| match piece {
        EditPart::Text(text) | EditPart::Renamed(text) => text.clone(),
        EditPart::Kept(span) => declaration.plain(*span),
        EditPart::Prelude(name) => (*name).into(),
    };
    format!("write `{}`", excerpt(&pieces.iter().map(text).collect::<String>()))
}
