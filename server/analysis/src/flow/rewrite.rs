//! The quick fixes that rewrite a strategy.

use strat_engine::{Form, FormId, Node, NodeId};
use strat_syntax::ast::Combinator::{self, Choice, Sequence};
use strat_syntax::excerpt;

use super::subject::Subject;
use crate::{Diagnostic, Edit};

/// An alternative, as the labels around it and the parts of its sequence.
struct Alternative<'a> {
    labels: Vec<&'a str>,
    parts: Vec<FormId>,
}

impl<'a> Subject<'a> {
    fn form_at(&self, form: FormId) -> &'a Form {
        &self.lowered.strategies.forms[form.index()]
    }

    fn text(&self, form: FormId) -> &'a str {
        self.lowered.forms[form.index()].text()
    }

    /// The text of `form`, in brackets if it needs them as an operand of `combinator`.
    fn operand(&self, form: FormId, combinator: Combinator) -> String {
        match self.form_at(form) {
            Form::Chain(inner, _)
                if inner.tightness() > combinator.tightness() && !self.ends_in_fix(form) =>
            {
                self.text(form).into()
            }
            Form::Chain(..) => format!("({})", self.text(form)),
            _ if self.ends_in_fix(form) => format!("({})", self.text(form)),
            _ => self.text(form).into(),
        }
    }

    /// Whether the form would swallow what is written after it.
    fn ends_in_fix(&self, mut form: FormId) -> bool {
        let end = self.lowered.forms[form.index()].span.end;
        loop {
            form = match self.form_at(form) {
                _ if self.lowered.forms[form.index()].span.end != end => return false,
                Form::Fix(_) => return true,
                Form::Not(part) => *part,
                Form::Chain(_, parts) => parts[parts.len() - 1],
                _ => return false,
            };
        }
    }

    fn sequence(&self, parts: &[FormId]) -> String {
        let texts: Vec<_> = parts.iter().map(|&part| self.operand(part, Sequence)).collect();
        if texts.is_empty() { "succeed".into() } else { texts.join(" <*> ") }
    }

    fn alternative(&self, mut form: FormId) -> Alternative<'a> {
        let mut labels = Vec::new();
        while let Form::Label(name, body) = self.form_at(form) {
            labels.push(self.lowered.program.text(*name));
            form = *body;
        }
        let parts = if let Form::Chain(Sequence, parts) = self.form_at(form) {
            parts.clone()
        } else {
            vec![form]
        };
        Alternative { labels, parts }
    }

    /// An edit that puts `text` in place of `form`, unless a comment would be lost.
    fn replacing(&self, form: FormId, text: String) -> Option<Edit> {
        (!self.text(form).contains("//"))
            .then(|| Edit::Replace(self.lowered.forms[form.index()].span, text))
    }
}

/// `A <*> B <|> A <*> C` becomes `A <*> (B <|> C)`.
pub(super) fn factored(
    subject: &Subject,
    choice: NodeId,
    [first, _]: [usize; 2],
    diagnostic: Diagnostic,
) -> Diagnostic {
    let (Form::Chain(combinator @ (Choice | Combinator::Prefer), forms), form) =
        (subject.form(choice), subject.graph.origin(choice))
    else {
        return diagnostic;
    };
    let alternatives: Vec<_> = forms.iter().map(|&form| subject.alternative(form)).collect();
    let words = |form: &FormId| subject.text(*form).split_whitespace().collect::<String>();
    let shared = |other: &Alternative| {
        alternatives[first]
            .parts
            .iter()
            .zip(&other.parts)
            .take_while(|(own, theirs)| words(own) == words(theirs))
            .count()
    };
    let group: Vec<_> =
        (0..forms.len()).filter(|&index| shared(&alternatives[index]) > 0).collect();
    let Some(length) =
        group.iter().map(|&index| shared(&alternatives[index])).min().filter(|_| group.len() > 1)
    else {
        return diagnostic;
    };

    let separator = format!(" {} ", combinator.symbol());
    let rest = |&index: &usize| {
        let Alternative { labels, parts } = &alternatives[index];
        labels.iter().rev().fold(subject.sequence(&parts[length..]), |body, label| {
            format!("label {label} ({body})")
        })
    };
    let rests: Vec<_> = group.iter().map(rest).collect();
    let joined = format!(
        "{} <*> ({})",
        subject.sequence(&alternatives[first].parts[..length]),
        rests.join(&separator)
    );
    let kept = (0..forms.len()).filter(|index| !group[1..].contains(index));
    let texts: Vec<_> = kept
        .map(|index| {
            if index == group[0] {
                joined.clone()
            } else {
                subject.operand(forms[index], *combinator)
            }
        })
        .collect();
    let has_labels = group.iter().any(|&index| !alternatives[index].labels.is_empty());
    let title = if has_labels {
        "Factor out the common start (labels move: that step is then outside them)"
    } else {
        "Factor out the common start"
    };
    let diagnostic = diagnostic.help(format!("write `{}`", excerpt(&joined)));
    match subject.replacing(form, texts.join(&separator)) {
        Some(edit) => diagnostic.fix(title, edit),
        None => diagnostic,
    }
}

/// `fix x. x <*> A <|> B` becomes `B <*> many(A)`, and so does the same through a name.
pub(super) fn as_many(subject: &Subject, call: NodeId, diagnostic: Diagnostic) -> Diagnostic {
    match many_form(subject, call) {
        Some((text, edit)) => diagnostic
            .help(format!("write `{}`", excerpt(&text)))
            .fix("Write the recursion with `many`", edit),
        None => diagnostic,
    }
}

fn many_form(subject: &Subject, call: NodeId) -> Option<(String, Edit)> {
    let Node::Call(head) = subject.graph[call] else { return None };
    let whole = Some(subject.graph.origin(head)).filter(|&form| subject.is_own_form(form))?;
    let body = match (subject.form(call), subject.form_at(whole)) {
        (Form::Variable(_), Form::Fix(body)) => *body,
        (Form::Call(..), _) => whole,
        _ => return None,
    };
    let is_call = |form: FormId| subject.text(form) == subject.site(call).text();
    let alternatives = if let Form::Chain(Choice, parts) = subject.form_at(body) {
        parts.clone()
    } else {
        vec![body]
    };
    let (mut bases, mut tails) = (Vec::new(), Vec::new());
    for form in alternatives {
        match subject.form_at(form) {
            Form::Chain(Sequence, parts) if is_call(parts[0]) => {
                tails.push(subject.sequence(&parts[1..]))
            }
            _ => bases.push(form),
        }
    }
    let span = subject.lowered.forms[whole.index()].span;
    let inside = (0..subject.lowered.written as u32).map(FormId).filter(|&form| {
        subject.is_own_form(form) && span.to(subject.lowered.forms[form.index()].span) == span
    });
    // A use further on would lose its `fix`, and leave a recursion that is no plain repetition.
    if tails.is_empty() || inside.filter(|&form| is_call(form)).count() != tails.len() {
        return None;
    }
    let base = match bases[..] {
        [] => String::new(),
        [only] => format!("{} <*> ", subject.sequence(&[only])),
        _ => format!(
            "({}) <*> ",
            bases
                .iter()
                .map(|&base| subject.operand(base, Choice))
                .collect::<Vec<_>>()
                .join(" <|> ")
        ),
    };
    let text = format!("{base}many({})", tails.join(" <|> "));
    let is_negated = subject.lowered.forms[whole.index()].declaration.text[..span.start]
        .trim_end()
        .ends_with(['~', '¬']);
    Some((
        text.clone(),
        subject.replacing(whole, if is_negated { format!("({text})") } else { text })?,
    ))
}
