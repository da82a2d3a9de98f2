//! Rules, functions and generators: all are made of cases.

use strat_engine::{Case, Expr, Generator, Guard, Guess, Head, Pattern, Production, Rule, Slot};
use strat_syntax::ast::{self, GuardKind, Item};
use strat_syntax::{Deep, Keyword};

use super::{Lowerer, Usage, Variables};
use crate::{Code, Diagnostic, Entry, Kind, Namespace, Target};

pub(super) fn is_predicate(entry: &Entry) -> bool {
    matches!(&entry.site.declaration.item, Item::Function(clause) if clause.is_predicate)
}

/// The clause that follows all those of a predicate.
pub(super) fn otherwise_false(parameters: usize) -> Case {
    Case {
        patterns: vec![Pattern::Any; parameters],
        guards: Vec::new(),
        result: Expr::Node(Head::Bool(false), Deep::new(Vec::new())),
        names: Vec::new(),
        guesses: Vec::new(),
    }
}

impl Lowerer<'_> {
    pub(crate) fn rule(&mut self, rule: &ast::Rule) -> Rule {
        self.check_distinct(&rule.parameters);
        if let Some(always) = rule.always.filter(|_| rule.kind != ast::RuleKind::Buggy) {
            self.misplaced(
                always,
                "only a buggy rule can be `always`",
                "remove it, or write `buggy rule`",
            );
        }
        // A case without guesses of its own has those at the end of the rule.
        let shared = rule.cases.last().map_or(&[][..], |last| &last.guesses);
        let case = |case: &ast::Case| {
            let mut variables = Variables::new(Usage::Rule);
            rule.parameters.iter().for_each(|name| variables.add(&name.text, Some(name.span)));
            let patterns = vec![self.pattern(&case.pattern, &mut variables)];
            let guesses = if case.guesses.is_empty() { shared } else { &case.guesses };
            let guesses =
                guesses.iter().filter_map(|guess| self.guess(rule, guess, &variables)).collect();
            Case { guesses, ..self.case(patterns, &case.guards, &case.result, variables) }
        };
        let cases = rule.cases.iter().map(case).collect();
        let parameters = rule.parameters.iter().map(|name| name.text.clone()).collect();
        Rule {
            modulo: rule.modulo,
            is_always: rule.always.is_some(),
            parameters,
            ..Rule::new(rule.name.text.clone(), rule.kind, cases)
        }
    }

    fn guess(
        &mut self,
        rule: &ast::Rule,
        guess: &ast::Guess,
        matched: &Variables,
    ) -> Option<Guess> {
        let (name, mut variables) = (&guess.parameter, matched.clone());
        let Some(slot) = rule.parameters.iter().position(|each| each.text == name.text) else {
            let message = format!("`{}` is not a parameter of `{}`", name.text, rule.name.text);
            let help = format!("declare it, as in `rule {}({}): …`", rule.name.text, name.text);
            self.complain(Diagnostic::new(Code::UnknownName, name.span, message).help(help));
            return None;
        };
        self.refer(name.span, Target::Local(rule.parameters[slot].span));
        let it = Slot(variables.bound.len() as u32);
        [Keyword::It, Keyword::Submitted].iter().for_each(|word| variables.add(word.text(), None));
        Some(Guess {
            parameter: Slot(slot as u32),
            candidates: self.term(&guess.candidates, &variables, true),
            it,
        })
    }

    pub(crate) fn clause(&mut self, clause: &ast::Clause) -> Case {
        if let [first, ..] = self.peek(Namespace::Term, &clause.name)
            && first.kind == Kind::Function
        {
            self.check_count(
                &clause.name,
                clause.name.span,
                first.parameters,
                clause.patterns.len(),
            );
        }
        self.refuse_writes(&clause.guards);
        let mut variables = Variables::new(Usage::Rule);
        let patterns =
            clause.patterns.iter().map(|pattern| self.pattern(pattern, &mut variables)).collect();
        self.case(patterns, &clause.guards, &clause.result, variables)
    }

    pub(crate) fn generator(&mut self, generator: &ast::Generator) -> Generator {
        self.check_distinct(&generator.parameters);
        let production = |production: &ast::Production| {
            self.refuse_writes(&production.guards);
            let mut variables = Variables::new(Usage::Generator);
            let parameters = generator.parameters.iter();
            let patterns =
                parameters.map(|name| self.bind(&name.text, name.span, &mut variables)).collect();
            Production {
                difficulties: production.difficulties.clone(),
                weight: production.weight.unwrap_or(1),
                case: self.case(patterns, &production.guards, &production.result, variables),
            }
        };
        Generator {
            name: generator.name.text.clone(),
            productions: generator.productions.iter().map(production).collect(),
        }
    }

    fn case(
        &mut self,
        patterns: Vec<Pattern>,
        guards: &[ast::Guard],
        result: &ast::Expr,
        mut variables: Variables,
    ) -> Case {
        let guards = guards.iter().map(|guard| self.guard(guard, &mut variables)).collect();
        Case {
            patterns,
            guards,
            result: self.term(result, &variables, false),
            names: variables.bound.into_keys().collect(),
            guesses: Vec::new(),
        }
    }

    pub(super) fn guard(&mut self, guard: &ast::Guard, variables: &mut Variables) -> Guard {
        match &guard.kind {
            GuardKind::If(condition) => Guard::If(self.term(condition, variables, true)),
            GuardKind::Let(pattern, value) => {
                let value = self.term(value, variables, true);
                Guard::Let(self.pattern(pattern, variables), value)
            }
            GuardKind::Each(pattern, list) => {
                let list = self.term(list, variables, true);
                Guard::Each(self.pattern(pattern, variables), list)
            }
            GuardKind::Set(key, value) => {
                Guard::Set(self.program.name(&key.text), self.term(value, variables, true))
            }
            GuardKind::Unset(key) => Guard::Unset(self.program.name(&key.text)),
        }
    }

    pub(super) fn refuse_writes(&mut self, guards: &[ast::Guard]) {
        for guard in guards
            .iter()
            .filter(|guard| matches!(guard.kind, GuardKind::Set(..) | GuardKind::Unset(_)))
        {
            self.misplaced(
                guard.span,
                "only a rule can change the environment",
                "move this to the rule that needs it",
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::check;

    #[test]
    fn a_predicate_is_false_where_no_clause_fits() {
        check(
            "fn half(n) = {n / 2} if isInteger(n)
predicate isNice(_ + _)
predicate isNice(-a) if isNice(a)
predicate isNice(t) if defined(half(t)) && quote(t + 1) != 2 + 1
sample isNice: -(a + b) => true
sample isNice: a * b => false
sample isNice: 2 => true
sample isNice: 1/2 => false
sample isNice: x => true //! sample-failed
predicate isPair([_, _])
predicate isPair(a, b) //! wrong-argument-count
predicate isOdd(n) = true //! syntax-error
",
        );
    }

    #[test]
    fn a_variable_is_bound_by_the_pattern_or_by_an_earlier_guard() {
        check(
            "rule Bound: a + b => c let c = a * b if isNumber(c)
rule Late: a + b => c if isNumber(c) let c = a * b //! unbound-variable
rule Never: a + b => a + b + c //! unbound-variable
rule EachCase: a + b => b + a | a * 1 => b * a //! unbound-variable
fn first([a, .._]) = a
fn first([], a) = a //! wrong-argument-count
",
        );
    }
}
