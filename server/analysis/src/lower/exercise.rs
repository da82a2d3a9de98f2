//! The fields of an exercise, its own and those that it inherits.

use indexmap::IndexSet;
use strat_engine::{Callee, Domain, Expr, Fields, Form, FormId, GeneratorId, Head, RuleId};
use strat_syntax::Family;
use strat_syntax::ast::{self, Exercise, Field, FieldValue, Name, NameList, RuleKind};

use super::lookup::wrong_kind;
use super::strategies::buggy_rule;
use super::{Lowerer, Usage, Variables};
use crate::index::MOST_GENERATIONS;
use crate::names::Dependency;
use crate::{Code, Diagnostic, Entry, Kind, Namespace, Site, Target};

impl Lowerer<'_> {
    /// The strategy, as its changes leave it, and the other fields of the exercise that is being
    /// lowered. `order` holds only the rules that the field names.
    pub(crate) fn exercise(&mut self, exercise: &Exercise) -> (FormId, Fields) {
        let lineage = self.index.lineage(&self.here);
        let (mut strategy, mut fields) = (None, Fields::default());
        self.in_each(&lineage, |lowerer, own, heirs| {
            lowerer.check_heading(own, &lineage);
            let is_kept = |field: &&Field| {
                !heirs.iter().filter_map(Site::exercise).any(|heir| heir.overrides(field.keyword))
            };
            for field in own.fields.iter().filter(is_kept) {
                strategy = lowerer.field(&field.value, &mut fields).or(strategy);
            }
        });
        if strategy.is_none() && exercise.parent.is_none() {
            let message = format!("`{}` has no `strategy` field", exercise.name.text);
            let diagnostic = Diagnostic::new(Code::MissingField, exercise.name.span, message);
            self.complain(diagnostic.help("add a line `strategy: …`"));
        }
        let mut root = strategy.unwrap_or_else(|| self.form(Form::Fail, exercise.name.span));
        if strategy.is_none() {
            self.broken.get_or_insert((lineage[0].clone(), "it has no `strategy` field".into()));
        }
        self.in_each(&lineage, |lowerer, own, _| root = lowerer.changed(root, own, &mut fields));
        self.twin_hidden_rules();
        (root, fields)
    }

    /// Does `work` in each exercise, with those after it. Only the last is reported on.
    fn in_each(&mut self, lineage: &[Site], mut work: impl FnMut(&mut Self, &Exercise, &[Site])) {
        for (index, site) in lineage.iter().enumerate() {
            match (site.exercise(), &lineage[index + 1..]) {
                (Some(own), []) => work(self, own, &[]),
                (Some(own), heirs) => self.elsewhere(site, |lowerer| work(lowerer, own, heirs)),
                (None, _) => {}
            }
        }
    }

    fn check_heading(&mut self, exercise: &Exercise, lineage: &[Site]) {
        let mut seen = rustc_hash::FxHashMap::default();
        for field in &exercise.fields {
            if let Some(earlier) = seen.insert(field.keyword, field.key) {
                let message = format!("there are two `{}` fields", field.keyword.text());
                let diagnostic = Diagnostic::new(Code::DuplicateName, field.key, message)
                    .related(&self.here.at(earlier), "the other one");
                self.complain(diagnostic.help("join them, or remove one"));
            }
            if let Some((_, dots)) = field.value.list().and_then(|list| list.inherited)
                && exercise.parent.is_none()
            {
                let message = "`..` stands for an inherited list, and this exercise extends none";
                self.misplaced(dots, message, "remove it, or add `extends` and an exercise");
            }
        }
        if let Some(parent) = &exercise.parent {
            self.check_parent(parent, lineage);
        }
    }

    fn check_parent(&mut self, name: &Name, lineage: &[Site]) {
        const WANTED: &str = "an exercise";
        let key = (Namespace::Strategy, name.text.clone());
        self.depend(Dependency::Name(key.clone()));
        self.depend(Dependency::Body(key.clone()));
        let diagnostic = match self.index.parent(&self.here) {
            None if self.peek(Namespace::Strategy, name).is_empty() => {
                self.unknown(Namespace::Strategy, name, WANTED, &[])
            }
            None => Diagnostic::new(Code::WrongKind, name.span, "an exercise cannot extend itself"),
            Some(parent) => {
                self.refer(name.span, Target::Global(parent.site.file, key));
                let furthest = self.index.parent(&lineage[0]);
                if parent.kind != Kind::Exercise {
                    wrong_kind(name, parent, WANTED)
                } else if furthest.is_some_and(|entry| entry.site.id() == self.here.id()) {
                    let message = format!("`{}` leads back to this exercise", name.text);
                    Diagnostic::new(Code::WrongKind, name.span, message)
                        .help("move what they share into an exercise that both extend")
                } else if furthest.is_some() && lineage.len() == MOST_GENERATIONS {
                    let message = format!(
                        "this is past the limit of {MOST_GENERATIONS} exercises that extend each other"
                    );
                    Diagnostic::new(Code::Limit, name.span, message)
                } else {
                    return;
                }
            }
        };
        self.complain(diagnostic);
    }

    /// Puts a field in place of the inherited one. Gives the strategy, if it is that.
    fn field(&mut self, value: &FieldValue, fields: &mut Fields) -> Option<FormId> {
        match value {
            FieldValue::Strategy(body) => return Some(self.strategy(body, &mut Vec::new())),
            FieldValue::Rules(list) => self.rules(list, &mut fields.rules, RuleKind::Major),
            FieldValue::Buggy(list) => self.rules(list, &mut fields.buggy, RuleKind::Buggy),
            FieldValue::Order(names) => {
                let rules = names.iter().filter_map(|name| self.listed_rule(name, None));
                fields.order = IndexSet::<_>::from_iter(rules).into_iter().collect();
            }
            FieldValue::Equivalence(name) => {
                fields.equivalence = self.any_callee(name, name.span, 2)
            }
            FieldValue::Similarity(name) => fields.similarity = self.callee(name, name.span, 2),
            FieldValue::Suitable(list) => self.predicates(list, &mut fields.suitable),
            FieldValue::Ready(list) => self.predicates(list, &mut fields.ready),
            FieldValue::Domain(domain) => fields.domain = self.domain(domain),
            FieldValue::Stride(stride) => fields.stride = Some(*stride),
            FieldValue::Shorthand(name) => fields.shorthand = self.callee(name, name.span, 2),
            FieldValue::Notes(name) => fields.notes = self.callee(name, name.span, 2),
            FieldValue::Witness(name) => fields.witness = self.callee(name, name.span, 1),
            FieldValue::Cleanup(name) => fields.cleanup = self.callee(name, name.span, 1),
            FieldValue::Letters(letters) => fields.letters = *letters,
            FieldValue::Generator(name) => {
                let fits = |entry: &Entry| entry.kind == Kind::Generator && entry.parameters == 0;
                let entries =
                    self.require(Namespace::Term, name, "a generator without parameters", fits);
                fields.generator = entries.map(|entries| GeneratorId(self.id(entries)));
            }
            FieldValue::Changes(_) => {}
        }
        None
    }

    fn predicates(&mut self, list: &NameList, all: &mut Vec<Callee>) {
        *all = list.spliced(std::mem::take(all), |name| self.callee(name, name.span, 1));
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

    fn rules(&mut self, list: &NameList, all: &mut Vec<RuleId>, kind: RuleKind) {
        let rules = list.spliced(std::mem::take(all), |name| self.listed_rule(name, Some(kind)));
        *all = IndexSet::<_>::from_iter(rules).into_iter().collect();
    }

    fn listed_rule(&mut self, name: &Name, kind: Option<RuleKind>) -> Option<RuleId> {
        let fits = |own| kind.is_none_or(|kind| kind == own);
        let is_buggy = |entry: &Entry| entry.kind == Kind::Rule(RuleKind::Buggy);
        let is_rule =
            |entry: &Entry| is_buggy(entry) || matches!(entry.kind, Kind::Rule(own) if fits(own));
        let wanted = kind.map_or("a rule", |kind| Kind::Rule(kind).noun());
        let entries = self.require(Namespace::Strategy, name, wanted, is_rule)?;
        if is_buggy(&entries[0]) && !fits(RuleKind::Buggy) {
            self.complain(buggy_rule(name, &entries[0]));
            return None;
        }
        Some(RuleId(self.id(entries)))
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
