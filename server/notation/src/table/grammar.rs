//! The forms of text or of LaTeX, by the token that each begins with.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::form::{Form, Origin, Part, When};

#[derive(Debug, Default)]
pub(crate) struct Grammar {
    forms: Vec<Form>,
    /// Indices of `forms`, by the first token in lower case.
    by_lead: FxHashMap<SmolStr, Vec<usize>>,
    side_by_side: Option<usize>,
    declared_tokens: BTreeSet<SmolStr>,
}

fn key(token: &str) -> SmolStr {
    smol_str::StrExt::to_ascii_lowercase_smolstr(token)
}

impl Grammar {
    /// A form that is only read is left out where it would get in the way of another.
    pub(super) fn add(&mut self, form: Form) {
        let is_only_read = |form: &Form| matches!(form.origin, Origin::Student(_));
        let is_in_the_way = |old: &Form| {
            old.origin == Origin::Declared
                || form.origin != Origin::Student(When::InFormula)
                    && old.origin != Origin::Student(When::InFormula)
        };
        if is_only_read(&form) && self.rivals(&form).any(is_in_the_way) {
            return;
        }
        if !is_only_read(&form) {
            self.remove(|old| is_only_read(old) && old.begins_like(&form), &form);
        }
        for part in form.parts.iter().filter(|_| form.origin == Origin::Declared) {
            if let Part::Sign(sign) = part {
                self.declared_tokens.extend(sign.tokens.iter().map(|token| token.0.clone()));
            }
        }
        match form.lead() {
            Some(lead) => self.by_lead.entry(key(lead.first())).or_default().push(self.forms.len()),
            None if is_only_read(&form) => return,
            None => self.side_by_side = self.side_by_side.or(Some(self.forms.len())),
        }
        self.forms.push(form);
    }

    fn remove(&mut self, is_unwanted: impl Fn(&Form) -> bool, near: &Form) {
        if let Some(indices) = near.lead().and_then(|lead| self.by_lead.get_mut(&key(lead.first())))
        {
            indices.retain(|&index| !is_unwanted(&self.forms[index]));
        }
    }

    fn rivals<'g>(&'g self, form: &'g Form) -> impl Iterator<Item = &'g Form> {
        let near = form.lead().into_iter().flat_map(|lead| self.led_by(lead.first()));
        near.filter(|old| old.begins_like(form))
    }

    /// Whether a declared form begins as `form` does.
    pub(super) fn is_taken(&self, form: &Form) -> bool {
        self.rivals(form).any(|old| old.origin == Origin::Declared)
    }

    /// The forms whose first sign may begin with this token.
    pub(crate) fn led_by(&self, token: &str) -> impl Iterator<Item = &Form> + use<'_> {
        self.by_lead.get(&key(token)).into_iter().flatten().map(|&index| &self.forms[index])
    }

    pub(crate) fn side_by_side(&self) -> Option<&Form> {
        self.side_by_side.map(|index| &self.forms[index])
    }

    /// The forms that the printer needs or an author has declared.
    pub(crate) fn essential(&self) -> impl Iterator<Item = &Form> + Clone {
        self.forms.iter().filter(|form| !matches!(form.origin, Origin::Student(_)))
    }

    /// The tokens of all signs of the declared forms, in order.
    pub(crate) fn declared_tokens(&self) -> impl Iterator<Item = &str> {
        self.declared_tokens.iter().map(SmolStr::as_str)
    }

    pub(crate) fn declares(&self, token: &str) -> bool {
        self.declared_tokens.contains(token)
    }
}
