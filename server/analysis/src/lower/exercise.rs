//! The fields of an exercise.

use std::mem::discriminant;

use strat_engine::{Callee, Domain, Expr, Fields, Form, FormId, GeneratorId, Head, RuleId};
use strat_syntax::Family;
use strat_syntax::ast::{self, Exercise, FieldValue, Name, RuleKind};

use super::strategies::buggy_rule;
use super::{Lowerer, Usage, Variables};
use crate::{Code, Diagnostic, Kind, Namespace};

impl Lowerer<'_> {
    /// The strategy and the other fields. `order` holds only the rules that the field names.
    pub(crate) fn exercise(&mut self, exercise: &Exercise) -> (FormId, Fields) {
        let (mut strategy, mut fields) = (None, Fields::default());
        let mut seen = rustc_hash::FxHashMap::default();
        for field in &exercise.fields {
            if let Some(earlier) = seen.insert(discriminant(&field.value), field.key) {
                let earlier = self.here.at(earlier);
                let diagnostic = Diagnostic::new(
                    Code::DuplicateName,
                    field.key,
                    format!("there are two `{}` fields", earlier.text()),
                );
                self.complain(
                    diagnostic.related(&earlier, "the other one").help("join them, or remove one"),
                );
            }
            match &field.value {
                FieldValue::Strategy(body) => strategy = Some(self.strategy(body, &mut Vec::new())),
                FieldValue::Rules(names) => {
                    fields.rules = self.rules(names, "a major rule", |kind| kind == RuleKind::Major)
                }
                FieldValue::Buggy(names) => {
                    fields.buggy = self.rules(names, "a buggy rule", |kind| kind == RuleKind::Buggy)
                }
                FieldValue::Order(names) => fields.order = self.rules(names, "a rule", |_| true),
                FieldValue::Equivalence(name) => {
                    fields.equivalence = self.callee(name, name.span, 2)
                }
                FieldValue::Similarity(name) => fields.similarity = self.callee(name, name.span, 2),
                FieldValue::Suitable(names) => fields.suitable = self.predicates(names),
                FieldValue::Ready(names) => fields.ready = self.predicates(names),
                FieldValue::Domain(domain) => fields.domain = self.domain(domain),
                FieldValue::Stride(count) => fields.stride = Some(*count),
                FieldValue::Cleanup(name) => fields.cleanup = self.callee(name, name.span, 1),
                FieldValue::ExactLetters => fields.has_exact_letters = true,
                FieldValue::Generator(name) => {
                    let fits = |entry: &crate::Entry| {
                        entry.kind == Kind::Generator && entry.parameters == 0
                    };
                    let entries =
                        self.require(Namespace::Term, name, "a generator without parameters", fits);
                    fields.generator = entries.map(|entries| GeneratorId(self.id(entries)));
                }
            }
        }
        let strategy = strategy.unwrap_or_else(|| {
            let message = format!("`{}` has no `strategy` field", exercise.name.text);
            self.complain(
                Diagnostic::new(Code::MissingField, exercise.name.span, message)
                    .help("add a line `strategy: …`"),
            );
            self.form(Form::Fail, exercise.name.span)
        });
        (strategy, fields)
    }

    fn predicates(&mut self, names: &[Name]) -> Vec<Callee> {
        names.iter().filter_map(|name| self.callee(name, name.span, 1)).collect()
    }

    fn domain(&mut self, domain: &ast::Domain) -> Domain<Expr> {
        let condition = match domain {
            ast::Domain::Real => return Domain::Real,
            ast::Domain::Positive => return Domain::Positive,
            ast::Domain::Where(condition) => condition,
        };
        let built = self.term(condition, &Variables::new(Usage::Sample), false);
        if !is_condition(&built) {
            let message = "a domain is `real`, `positive` or a condition";
            let diagnostic = Diagnostic::new(Code::WrongKind, condition.span, message);
            self.complain(diagnostic.help("write comparisons, as in `x > 1 && n != 0`"));
        }
        Domain::Where(built)
    }

    fn rules(
        &mut self,
        names: &[Name],
        wanted: &str,
        fits: impl Fn(RuleKind) -> bool,
    ) -> Vec<RuleId> {
        let mut rules = indexmap::IndexSet::new();
        for name in names {
            let is_buggy = |entry: &crate::Entry| entry.kind == Kind::Rule(RuleKind::Buggy);
            let is_rule = |entry: &crate::Entry| {
                is_buggy(entry) || matches!(entry.kind, Kind::Rule(kind) if fits(kind))
            };
            match self.require(Namespace::Strategy, name, wanted, is_rule) {
                Some([entry, ..]) if is_buggy(entry) && !fits(RuleKind::Buggy) => {
                    self.complain(buggy_rule(name, entry))
                }
                Some(entries) => rules.extend([RuleId(self.id(entries))]),
                None => {}
            }
        }
        rules.into_iter().collect()
    }
}

/// Whether it is comparisons, joined by connectives.
fn is_condition(expr: &Expr) -> bool {
    let Expr::Node(Head::Operator(operator), parts) = expr else { return false };
    match operator.family() {
        Family::Comparison(_) => true,
        Family::Connective(_) => strat_syntax::with_stack(|| parts.iter().all(is_condition)),
        Family::Arithmetic(_) => false,
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::check;

    #[test]
    fn each_field_takes_its_own_kind_of_name() {
        check(
            "fn one(t) = true
buggy rule Bad: a + b => a
exercise e
  strategy: A
  rules: Fold //! wrong-kind
  buggy: Bad, B //! wrong-kind
  equivalence: one //! wrong-argument-count
  ready: one, nothing //! unknown-name
  domain: x + 1 //! wrong-kind
  letters: exact
  letters: exact //! duplicate-name
exercise bare //! missing-field
  ready: one
",
        );
    }

    #[test]
    fn the_word_of_a_field_is_still_a_name() {
        check(
            "rule letters: exact => exact + 0
generator letters: 1
exercise exact
  strategy: letters
  generator: letters
  letters: exact
sample letters: 1
",
        );
    }
}
