//! Making one change, on a copy of the strategy and of all the named strategies that it uses.

use rustc_hash::FxHashMap;
use strat_engine::{DefinitionId, Fields, Form, FormId, NameId, Rule, RuleCall, RuleId};
use strat_syntax::ast::{Change, ChangeKind, RuleKind};
use strat_syntax::{Span, with_stack};

use crate::lower::{Lowerer, push};
use crate::{Entry, Kind};

/// What a form may be a use of.
#[derive(Clone, Copy)]
enum Subject<'w> {
    Rule(RuleId),
    Strategy(&'w Entry),
    Label(NameId),
}

struct Copier<'l, 'w> {
    lowerer: &'l mut Lowerer<'w>,
    kind: ChangeKind,
    subject: Subject<'w>,
    replacement: Option<Subject<'w>>,
    /// Where the change is written.
    span: Span,
    copies: FxHashMap<DefinitionId, DefinitionId>,
    /// Copies that still have the body of their original.
    pending: Vec<DefinitionId>,
    /// The rules that it has made: for a collapsed label, and for the calls of a replaced rule.
    collapsed: FxHashMap<crate::FileId, RuleId>,
    calls: FxHashMap<RuleId, RuleId>,
}

impl<'w> Lowerer<'w> {
    pub(super) fn rewritten(
        &mut self,
        root: FormId,
        change: &Change,
        subject: &'w Entry,
        replacement: Option<&'w Entry>,
        fields: &mut Fields,
    ) -> FormId {
        let (subject, replacement) =
            (self.as_subject(subject), replacement.map(|it| self.as_subject(it)));
        self.lower_used();
        if let Subject::Rule(old) = subject {
            self.relist(change.kind, old, replacement, fields);
        }
        let (copies, collapsed, calls) = Default::default();
        let (kind, span, pending) = (change.kind, change.subject.span, Vec::new());
        let mut copier = Copier {
            lowerer: self,
            kind,
            subject,
            replacement,
            span,
            copies,
            pending,
            collapsed,
            calls,
        };
        let root = copier.form(root);
        while let Some(copy) = copier.pending.pop() {
            let body = copier.form(copier.lowerer.strategies.definitions[copy.index()]);
            copier.lowerer.strategies.definitions[copy.index()] = body;
        }
        root
    }

    fn as_subject(&mut self, entry: &'w Entry) -> Subject<'w> {
        if entry.kind == Kind::Label {
            return Subject::Label(self.program.name(&super::name_of(entry)));
        }
        let id = self.id(std::slice::from_ref(entry));
        if entry.kind == Kind::Strategy {
            Subject::Strategy(entry)
        } else {
            Subject::Rule(RuleId(id))
        }
    }

    /// What a change to a rule does outside the strategy.
    fn relist(&mut self, kind: ChangeKind, old: RuleId, new: Option<Subject>, fields: &mut Fields) {
        let new = if let Some(Subject::Rule(new)) = new { Some(new) } else { None };
        let heir = new.filter(|&new| self.program.rule(new).kind == self.program.rule(old).kind);
        for list in [&mut fields.rules, &mut fields.buggy] {
            let heir = heir.filter(|heir| !list.contains(heir));
            *list = list
                .iter()
                .filter_map(|&rule| if rule == old { heir } else { Some(rule) })
                .collect();
        }
        if let Some((place, new)) = fields.order.iter().position(|&rule| rule == old).zip(new) {
            fields.order.insert(place, new);
        }
        if kind == ChangeKind::Forbid && !fields.forbidden.contains(&old) {
            fields.forbidden.push(old);
        }
        for rule in (0..self.program.rules.len() as u32).map(RuleId) {
            if kind == ChangeKind::Hide && self.program.origin(rule) == old {
                self.program.rules[rule.index()].kind = RuleKind::Minor;
            }
        }
    }

    /// If a label is hidden, gives each major rule of the strategy the minor one that it is there.
    pub(in crate::lower) fn twin_hidden_rules(&mut self) {
        if !self.strategies.forms.iter().any(|form| matches!(form, Form::Hidden(_))) {
            return;
        }
        self.lower_used();
        for id in (0..self.program.rules.len() as u32).map(RuleId) {
            let rule = self.program.rule(id);
            if rule.kind == RuleKind::Major && (rule.call.is_some() || rule.parameters.is_empty()) {
                let call =
                    rule.call.clone().unwrap_or(RuleCall { origin: id, arguments: Vec::new() });
                let twin = Rule { kind: RuleKind::Minor, call: Some(call), ..rule.clone() };
                let twin = self.add_rule(twin, self.rules[id.index()].clone());
                self.strategies.minor_twins.insert(id, twin);
            }
        }
    }

    fn add_rule(&mut self, rule: Rule, site: crate::Site) -> RuleId {
        self.rules.push(site);
        RuleId(push(&mut self.program.rules, rule))
    }
}

impl Copier<'_, '_> {
    fn form(&mut self, id: FormId) -> FormId {
        let (mut form, mut site) = (
            self.lowerer.strategies.forms[id.index()].clone(),
            self.lowerer.forms[id.index()].clone(),
        );
        let is_subject = self.is_use(&form, self.subject);
        if is_subject && matches!(self.kind, ChangeKind::Without | ChangeKind::Forbid) {
            return self.lowerer.form(Form::Fail, self.span);
        }
        with_stack(|| form.parts_mut().iter_mut().for_each(|part| *part = self.form(*part)));
        form = match (form, self.replacement) {
            (form, Some(replacement)) if is_subject => {
                site = self.lowerer.here.at(self.span);
                self.replaced(form, replacement)
            }
            (Form::Label(name, body), _) if is_subject => {
                let body = match self.kind {
                    ChangeKind::Hide => Form::Hidden(body),
                    _ => Form::Collapsed(self.rule_for_label(name, id), body),
                };
                self.lowerer.forms.push(site.clone());
                Form::Label(name, self.lowerer.strategies.add(body))
            }
            // Inside the replacement, what it replaces is still the original.
            (form, Some(replacement)) if self.is_use(&form, replacement) => form,
            (Form::Call(definition, arguments), _) => {
                Form::Call(self.copy_of(definition), arguments)
            }
            (form, _) => form,
        };
        self.lowerer.forms.push(site);
        self.lowerer.strategies.add(form)
    }

    fn is_use(&self, form: &Form, subject: Subject) -> bool {
        match (form, subject) {
            (Form::Rule(rule), Subject::Rule(wanted)) => {
                self.lowerer.program.origin(*rule) == wanted
            }
            (Form::Call(definition, _), Subject::Strategy(wanted)) => {
                self.lowerer.definitions[definition.index()].site.id() == wanted.site.id()
            }
            (Form::Label(name, _), Subject::Label(wanted)) => *name == wanted,
            _ => false,
        }
    }

    fn copy_of(&mut self, definition: DefinitionId) -> DefinitionId {
        *self.copies.entry(definition).or_insert_with(|| {
            let Lowerer { definitions, strategies, .. } = &mut *self.lowerer;
            let body = strategies.definitions[definition.index()];
            definitions.push(definitions[definition.index()]);
            let copy = DefinitionId(push(&mut strategies.definitions, body));
            self.pending.push(copy);
            copy
        })
    }

    /// A use of `new`, with the arguments of `old`.
    fn replaced(&mut self, old: Form, new: Subject) -> Form {
        match (new, &old) {
            (Subject::Strategy(entry), _) => {
                let mut definitions = self.lowerer.definitions.iter();
                let original = definitions.position(|each| each.site.id() == entry.site.id());
                original.map_or(Form::Fail, |index| {
                    Form::Call(DefinitionId(index as u32), old.parts().into())
                })
            }
            (Subject::Rule(origin), &Form::Rule(used)) => {
                match self.lowerer.program.rule(used).call.clone() {
                    Some(call) => Form::Rule(*self.calls.entry(used).or_insert_with(|| {
                        let call = Some(RuleCall { origin, ..call });
                        let rule = Rule { call, ..self.lowerer.program.rule(origin).clone() };
                        self.lowerer.add_rule(rule, self.lowerer.rules[origin.index()].clone())
                    })),
                    None => Form::Rule(origin),
                }
            }
            (Subject::Rule(rule), _) => Form::Rule(rule),
            (Subject::Label(_), _) => old,
        }
    }

    /// It has the label's name, and no cases.
    fn rule_for_label(&mut self, name: NameId, label: FormId) -> RuleId {
        let lowerer = &mut *self.lowerer;
        let (site, name) =
            (lowerer.forms[label.index()].clone(), lowerer.program.text(name).into());
        *self.collapsed.entry(site.file).or_insert_with(|| {
            let key = (crate::Namespace::Label, name);
            let named =
                lowerer.index.entries(site.file, &key).first().map(|entry| entry.site.clone());
            lowerer.add_rule(Rule::new(key.1, RuleKind::Major, Vec::new()), named.unwrap_or(site))
        })
    }
}
