//! A fault that a test found, as a diagnostic.

use strat_engine::audit::{Counterexample, Fault, Report};
use strat_engine::{Budget, Cancel, Error, RuleId, Tutor};
use strat_syntax::ast::{FieldValue, Item};
use strat_syntax::excerpt;

use crate::why::noted;
use crate::{Code, Compiled, Diagnostic, Site, counted};

/// The report of a search, and what it takes to word its faults.
pub(crate) struct Findings<'a> {
    pub compiled: &'a Compiled,
    pub report: &'a Report,
    /// `None` if the search takes none.
    pub seed: Option<u64>,
    pub generator: Option<&'a Site>,
    pub cancel: &'a Cancel,
}

impl Findings<'_> {
    fn rule_name(&self, rule: RuleId) -> &str {
        &self.compiled.exercise.program.rule(rule).name
    }

    /// The key of a field of the exercise, or else its name.
    fn field(&self, key: &str) -> Site {
        let site = &self.compiled.site;
        let fields = if let Item::Exercise(exercise) = &site.declaration.item {
            &exercise.fields[..]
        } else {
            &[]
        };
        let keys = fields
            .iter()
            .filter(|field| !matches!(field.value, FieldValue::Strategy(_)))
            .map(|field| site.at(field.key));
        keys.into_iter().find(|field| field.text() == key).unwrap_or_else(|| site.clone())
    }

    /// The diagnostic for a fault, and the declaration that it is about.
    pub(crate) fn of(&self, fault: Fault, example: &Counterexample) -> (Site, Diagnostic) {
        let (name, own) = (&self.compiled.exercise.name, self.compiled.site.clone());
        let (start, other) = (excerpt(&example.start), example.other.clone().unwrap_or_default());
        let end = excerpt(example.end());
        let generator = self.generator.unwrap_or(&own).clone();
        let rule_site = |rule| self.compiled.rule_site(rule).clone();
        let (code, site, message, help) = match fault {
            Fault::UnsoundRule(rule) => (
                Code::UnsoundRule,
                rule_site(rule),
                format!(
                    "`{}` gives `{end}`, which `{name}` does not take as equivalent to `{start}`",
                    self.rule_name(rule)
                ),
                "correct the rule or add a condition; if the rule is right, the equivalence is too weak",
            ),
            Fault::HarmlessBuggyRule(rule) => (
                Code::HarmlessBuggyRule,
                rule_site(rule),
                format!(
                    "`{}` kept the equivalence of `{name}` on all {} tried",
                    self.rule_name(rule),
                    counted(self.report.verdicts[&rule][0], "term")
                ),
                "a buggy rule is reported only for a step that is wrong; correct it, or make it an ordinary rule",
            ),
            Fault::NotReady => (
                Code::NotReady,
                own,
                format!("a run from `{start}` can end in `{end}`, which is not ready"),
                "add the missing steps to the strategy, or narrow `suitable`",
            ),
            Fault::DeadEnd => (
                Code::DeadEnd,
                own,
                format!("from `{start}` the strategy leads to `{end}`, and cannot finish there"),
                "let the strategy go on from there, or do not offer the step",
            ),
            Fault::Cycle => (
                Code::NonTerminating,
                own,
                format!("from `{start}` the strategy can go round in a circle"),
                "give the rules that undo each other a condition, or separate phases",
            ),
            Fault::Growth => (
                Code::NonTerminating,
                own,
                format!("from `{start}` the term keeps growing"),
                "give the rule that applies again and again a condition",
            ),
            Fault::Recursion(function) => (
                Code::NonTerminating,
                self.compiled.clause_site(function, 0).clone(),
                format!("on `{start}`, {other}"),
                "give it a clause that ends the recursion, and make each call smaller than the one before",
            ),
            Fault::NothingGenerated => (
                Code::BadGenerator,
                generator,
                format!("for {start} terms, {other}"),
                "loosen its conditions, add an alternative, or give a recursion a way to end",
            ),
            Fault::GeneratedUnsuitable => (
                Code::BadGenerator,
                generator,
                format!("this makes `{start}`, which is not suitable for `{name}`"),
                "add a condition with `if`",
            ),
            Fault::GeneratedReady => (
                Code::BadGenerator,
                generator,
                format!("this makes `{start}`, which is ready already in `{name}`"),
                "add a condition with `if`",
            ),
            Fault::NotReflexive(field) => (
                Code::BadRelation,
                self.field(field),
                format!("this {field} does not hold between `{start}` and itself"),
                "add a clause for such terms",
            ),
            Fault::NotSymmetric(field) => (
                Code::BadRelation,
                self.field(field),
                format!(
                    "this {field} holds from `{start}` to `{}`, but not the other way",
                    excerpt(&other)
                ),
                "bring both terms to one normal form, and compare those",
            ),
            Fault::UnexpectedHint(verdict) => (
                Code::UnexpectedHint,
                own,
                format!(
                    "a student who follows the hint to `{end}` is told `{verdict}`, not `Expected`"
                ),
                "make `similarity` stricter, or make the rule a minor one",
            ),
            Fault::NoValue(field) => (
                Code::NoValue,
                own,
                match &example.other {
                    Some(next) => format!(
                        "the {field} of `{name}` has no value for the step from `{end}` to `{}`",
                        excerpt(next)
                    ),
                    None => format!("the {field} of `{name}` has no value on `{end}`"),
                },
                match field {
                    "equivalence" => {
                        "make it cover such terms; until then no rule is tested on them, and a student gets `Unknown` or `NotEq`"
                    }
                    _ => "add a last clause that takes any term",
                },
            ),
            Fault::NoRestart => (
                Code::NoRestart,
                own,
                format!(
                    "a student who gets to `{end}` by a step of their own gets no hints that lead to an answer"
                ),
                "the strategy starts again there; make each part optional, with `try` or `repeat`, and say with `ready` what an answer is",
            ),
            Fault::OrderDependent => (
                Code::OrderDependent,
                own,
                format!(
                    "a student who writes `{}` for `{end}` is right, but gets no hints that lead to an answer",
                    excerpt(&other)
                ),
                "add `similarity: sameUpToOrder`, or write the rules `modulo ac`",
            ),
            Fault::StrictReady => (
                Code::StrictReady,
                own,
                format!("`{}` is similar to the answer `{end}`, but is not ready", excerpt(&other)),
                "make `ready` accept either order",
            ),
            Fault::WrongBlame(rule) => (
                Code::WrongBlame,
                rule_site(rule),
                format!(
                    "a student who skips from `{end}` to `{}`, a later line of the derivation, is blamed for `{}`",
                    excerpt(&other),
                    self.rule_name(rule)
                ),
                "give the rule a condition, or remove `always`",
            ),
            Fault::LaxShorthand => (
                Code::LaxShorthand,
                self.field("shorthand"),
                format!("after `{end}`, the wrong `{}` is taken for the answer", excerpt(&other)),
                "build the whole line from what was submitted, and not from the current term alone",
            ),
            Fault::LaxEquivalence => (
                Code::LaxEquivalence,
                own,
                format!(
                    "the equivalence takes `{}` for the answer `{end}`, and so with any number or variable changed",
                    excerpt(&other)
                ),
                "make it compare both of its arguments, and their values",
            ),
        };
        let site = if self.compiled.library.contains(&site.file) {
            self.compiled.site.clone()
        } else {
            site
        };
        let mut diagnostic = Diagnostic::new(code, site.span, message).help(help);
        if fault != Fault::NothingGenerated {
            let steps = example.steps.iter().map(|(rule, location, term)| {
                format!("\n  {} at {location:?}: {term}", self.rule_name(*rule))
            });
            let seed =
                self.seed.map(|seed| format!("found with seed {seed}, ")).unwrap_or_default();
            let steps: String = steps.take(30).collect();
            diagnostic = diagnostic.note(format!("{seed}from {}{steps}", example.start));
        }
        (site, self.explained(diagnostic, fault, example))
    }

    /// Adds why the exercise does what the example shows.
    fn explained(
        &self,
        diagnostic: Diagnostic,
        fault: Fault,
        example: &Counterexample,
    ) -> Diagnostic {
        let exercise = &self.compiled.exercise;
        let tutor = &mut Tutor::new(exercise, Budget::default(), self.cancel.clone());
        let end = example.end();
        let [Ok(problem), Ok(end), Ok(other)] =
            [&example.start, end, example.other.as_ref().unwrap_or(end)]
                .map(|text| tutor.parse(text))
        else {
            return diagnostic;
        };
        let Ok(state) = tutor.restart(other, problem) else { return diagnostic };
        let mut derived =
            || Ok::<_, Error>((tutor.derivation(&state)?, tutor.ready(&state)?.unmet));
        let fields = &exercise.fields;
        let (function, arguments) = match fault {
            Fault::NoValue("cleanup") => (fields.cleanup, vec![end]),
            Fault::NoValue("similarity") => (fields.similarity, vec![end, end]),
            Fault::NoValue(_) | Fault::LaxEquivalence => (fields.equivalence, vec![end, other]),
            Fault::LaxShorthand => (fields.shorthand, vec![end, other]),
            Fault::StrictReady => {
                (derived().ok().and_then(|found| found.1.first().copied()), vec![other])
            }
            Fault::NoRestart | Fault::OrderDependent => {
                let Ok((derivation, _)) = derived() else { return diagnostic };
                return noted(diagnostic, self.compiled, tutor, |why| {
                    why.ending(&state, &derivation, None)
                });
            }
            _ => (None, Vec::new()),
        };
        noted(diagnostic, self.compiled, tutor, |why| {
            function.map_or(Ok(()), |function| why.call(function, &arguments))
        })
    }
}
