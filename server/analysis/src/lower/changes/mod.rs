//! The five changes of an exercise: what each one names, and whether it can change that.
//!
//! A change rewrites the forms of the strategy before they are compiled, so all that runs or analyses
//! a strategy sees the changed one.

mod rewrite;
#[cfg(test)]
mod tests;

use indexmap::{IndexMap, IndexSet};
use smol_str::SmolStr;
use strat_engine::{Fields, Form, FormId, RuleId};
use strat_syntax::ast::{Change, ChangeKind, Exercise, FieldValue, Name, RuleKind};
use strat_syntax::{Span, normalised};

use super::lookup::wrong_kind;
use super::{Lowerer, resolve};
use crate::names::Dependency;
use crate::{Code, Diagnostic, Entry, Index, Key, Kind, Namespace, Site, Target, counted};

/// What the changes of an exercise came to.
#[derive(Debug, Default)]
pub struct Adaptation {
    /// Those that have an effect, the inherited ones first.
    pub applied: Vec<Applied>,
    /// For the key of each of its own changes, the names that this can change.
    pub changeable: Vec<(Span, Vec<Entry>)>,
}

#[derive(Debug)]
pub struct Applied {
    pub kind: ChangeKind,
    /// A label stands for all of its name.
    pub subject: Entry,
    pub replacement: Option<Entry>,
}

pub fn adaptation(index: &Index, site: &Site) -> Adaptation {
    resolve(index, site).0.report.adaptation
}

fn can_change(change: ChangeKind, kind: Kind) -> bool {
    match change {
        ChangeKind::Replace => matches!(kind, Kind::Rule(_) | Kind::Strategy),
        ChangeKind::Without => matches!(kind, Kind::Rule(_) | Kind::Label),
        ChangeKind::Forbid => kind == Kind::Rule(RuleKind::Major),
        ChangeKind::Hide => matches!(kind, Kind::Rule(RuleKind::Major) | Kind::Label),
        ChangeKind::Collapse => kind == Kind::Label,
    }
}

fn name_of(entry: &Entry) -> SmolStr {
    normalised(entry.site.text())
}

impl<'w> Lowerer<'w> {
    /// `root` after the changes of `exercise` itself.
    pub(super) fn changed(
        &mut self,
        mut root: FormId,
        exercise: &Exercise,
        fields: &mut Fields,
    ) -> FormId {
        for field in &exercise.fields {
            let FieldValue::Changes(changes) = &field.value else { continue };
            for (index, change) in changes.iter().enumerate() {
                let Some(left) = self.most_changes.checked_sub(1) else { return root };
                self.most_changes = left;
                let reached = self.reached(root, fields);
                if index == 0 && self.is_reporting {
                    let fits = reached.iter().filter(|entry| can_change(change.kind, entry.kind));
                    let entries = fits.map(|&entry| entry.clone()).collect();
                    self.report.adaptation.changeable.push((field.key, entries));
                }
                root = self.change(root, change, &reached, fields).unwrap_or(root);
            }
        }
        root
    }

    fn change(
        &mut self,
        root: FormId,
        change: &Change,
        reached: &[&'w Entry],
        fields: &mut Fields,
    ) -> Option<FormId> {
        let subject = self.subject(change, reached);
        let replacement = change.replacement.as_ref().map(|name| self.replacement(name, subject));
        let (subject, replacement) = (subject?, replacement.map_or(Some(None), |it| it.map(Some))?);
        let applied = Applied {
            kind: change.kind,
            subject: subject.clone(),
            replacement: replacement.cloned(),
        };
        self.report.adaptation.applied.push(applied);
        Some(self.rewritten(root, change, subject, replacement, fields))
    }

    /// Gives the rules and strategies that are used so far their bodies.
    fn lower_used(&mut self) {
        let here = self.here.clone();
        self.elsewhere(&here, |lowerer| {
            lowerer.finish(|kind| matches!(kind, Kind::Rule(_) | Kind::Strategy))
        });
    }

    /// The forms that `root` leads to, through the strategies that it uses.
    pub(crate) fn forms_from(&self, root: FormId) -> IndexSet<FormId> {
        let (mut forms, mut pending) = (IndexSet::new(), vec![root]);
        while let Some(id) = pending.pop() {
            let form = &self.strategies.forms[id.index()];
            if forms.insert(id) {
                pending.extend(form.parts().iter().rev());
                if let Form::Call(definition, _) = form {
                    pending.push(self.strategies.definitions[definition.index()]);
                }
            }
        }
        forms
    }

    /// The rules, strategies and labels of the exercise as it is now, each once.
    fn reached(&mut self, root: FormId, fields: &Fields) -> Vec<&'w Entry> {
        self.lower_used();
        let index = self.index;
        let entry = |site: &Site, key: Key| index.entries(site.file, &key).first();
        let rule = |&rule: &RuleId| {
            let key = (Namespace::Strategy, self.program.rule(rule).name.clone());
            entry(&self.rules[rule.index()], key)
        };
        let named = |id: FormId| match &self.strategies.forms[id.index()] {
            Form::Rule(id) => rule(id),
            Form::Call(definition, _) => Some(self.definitions[definition.index()]),
            Form::Label(name, _) => {
                entry(&self.forms[id.index()], (Namespace::Label, self.program.text(*name).into()))
            }
            _ => None,
        };
        let listed = fields.rules.iter().chain(&fields.buggy).filter_map(rule);
        let all = self.forms_from(root).into_iter().filter_map(named).chain(listed);
        let by_place = all.map(|entry| ((entry.site.id(), entry.site.span), entry));
        IndexMap::<_, _>::from_iter(by_place).into_values().collect()
    }

    /// What a change names. That need not be a name which the file sees: it is what the exercise
    /// reaches. Of several, the one that the file does see goes first, and a label last.
    fn subject(&mut self, change: &Change, reached: &[&'w Entry]) -> Option<&'w Entry> {
        let (name, index, file) = (&change.subject, self.index, self.file());
        self.depend(Dependency::Imports);
        let seen =
            [Namespace::Strategy, Namespace::Label].map(|space| self.peek(space, name).first());
        let is_seen = |entry: &Entry| seen.iter().flatten().any(|seen| std::ptr::eq(*seen, entry));
        let namesakes = || reached.iter().copied().filter(|entry| name_of(entry) == name.text);
        let keys = [Namespace::Strategy, Namespace::Label].map(|space| (space, name.text.clone()));
        let declared = || keys.iter().flat_map(|key| index.declared_anywhere(file, key));
        let fits = |entry: &&Entry| can_change(change.kind, entry.kind);
        let found =
            namesakes().filter(fits).min_by_key(|it| (it.kind == Kind::Label, !is_seen(it)));
        // A rule can be forbidden though nothing would have hinted it.
        let found =
            found.or_else(|| declared().find(fits).filter(|_| change.kind == ChangeKind::Forbid));
        let Some(entry) =
            found.or_else(|| namesakes().chain(declared().filter(fits)).chain(declared()).next())
        else {
            let names: Vec<_> =
                reached.iter().copied().filter(fits).map(|it| it.site.text()).collect();
            let diagnostic = self.unknown(Namespace::Strategy, name, change.kind.wanted(), &names);
            self.complain(diagnostic);
            return None;
        };
        self.refer(
            name.span,
            Target::Global(entry.site.file, (entry.kind.namespace(), name.text.clone())),
        );
        // What has an error may reach less than it will.
        if found.is_none() && self.broken.is_none() {
            self.complain(unused(change, entry));
        }
        found
    }

    fn replacement(&mut self, name: &Name, subject: Option<&Entry>) -> Option<&'w Entry> {
        let fits = |entry: &Entry| can_change(ChangeKind::Replace, entry.kind);
        let new = &self.require(Namespace::Strategy, name, ChangeKind::Replace.wanted(), fits)?[0];
        let old = subject?;
        let [is_old_buggy, is_new_buggy] =
            [old, new].map(|it| it.kind == Kind::Rule(RuleKind::Buggy));
        let takes_terms = |entry: &Entry| entry.kind != Kind::Strategy && entry.parameters > 0;
        let diagnostic = if std::ptr::eq(old, new) {
            Diagnostic::new(
                Code::UnusedChange,
                name.span,
                format!("this is `{}` itself", name.text),
            )
            .help("declare what takes its place, and name that here")
        } else if old.parameters != new.parameters {
            let [theirs, own] = [old, new].map(|it| counted(it.parameters, "parameter"));
            let message =
                format!("`{}` has {own}, and `{}` has {theirs}", name.text, old.site.text());
            Diagnostic::new(Code::WrongArgumentCount, name.span, message)
                .related(&old.site, "this is what it would replace")
        } else if is_old_buggy != is_new_buggy || takes_terms(old) != takes_terms(new) {
            wrong_kind(name, new, old.kind.noun())
                .related(&old.site, "this is what it would replace")
        } else {
            return Some(new);
        };
        self.complain(diagnostic);
        None
    }
}

fn unused(Change { kind, subject: name, .. }: &Change, entry: &Entry) -> Diagnostic {
    let (message, help) = match (can_change(*kind, entry.kind), entry.kind) {
        (true, _) => (
            format!("this exercise does not reach `{}` here", name.text),
            "remove it; if a `replace` brings it in, put that above this line",
        ),
        (false, own) => (
            format!(
                "`{}` takes {}, but `{}` is {}",
                kind.name(),
                kind.wanted(),
                name.text,
                own.noun()
            ),
            match own {
                Kind::Strategy => "name a rule or a label in it, or use `replace`",
                Kind::Label if *kind == ChangeKind::Forbid => "name its rules, or use `without`",
                _ => "completion lists what it can change",
            },
        ),
    };
    Diagnostic::new(Code::UnusedChange, name.span, message)
        .note("students get the exercise as it was")
        .related(&entry.site, "declared here")
        .help(help)
}
