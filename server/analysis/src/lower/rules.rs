//! Rules, functions and generators: all are made of cases.

use strat_engine::{Case, Generator, Guard, Pattern, Production, Rule};
use strat_syntax::ast::{self, GuardKind};

use super::{Lowerer, Place, Variables};
use crate::{Kind, Namespace};

impl Lowerer<'_> {
    pub(crate) fn rule(&mut self, rule: &ast::Rule) -> Rule {
        let case = |case: &ast::Case| {
            let mut variables = Variables::new(Place::Rule);
            let patterns = vec![self.pattern(&case.pattern, &mut variables)];
            self.case(patterns, &case.guards, &case.result, variables)
        };
        let cases = rule.cases.iter().map(case).collect();
        Rule { name: rule.name.text.clone(), kind: rule.kind, modulo: rule.modulo, cases }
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
        let mut variables = Variables::new(Place::Rule);
        let patterns =
            clause.patterns.iter().map(|pattern| self.pattern(pattern, &mut variables)).collect();
        self.case(patterns, &clause.guards, &clause.result, variables)
    }

    pub(crate) fn generator(&mut self, generator: &ast::Generator) -> Generator {
        self.check_distinct(&generator.parameters);
        let production = |production: &ast::Production| {
            self.refuse_writes(&production.guards);
            let mut variables = Variables::new(Place::Generator);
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
        let guard = |guard: &ast::Guard| match &guard.kind {
            GuardKind::If(condition) => Guard::If(self.term(condition, &variables, true)),
            GuardKind::Let(pattern, value) => {
                let value = self.term(value, &variables, true);
                Guard::Let(self.pattern(pattern, &mut variables), value)
            }
            GuardKind::Each(pattern, list) => {
                let list = self.term(list, &variables, true);
                Guard::Each(self.pattern(pattern, &mut variables), list)
            }
            GuardKind::Set(key, value) => {
                Guard::Set(self.program.name(&key.text), self.term(value, &variables, true))
            }
            GuardKind::Unset(key) => Guard::Unset(self.program.name(&key.text)),
        };
        let guards = guards.iter().map(guard).collect();
        Case {
            patterns,
            guards,
            result: self.term(result, &variables, false),
            slots: variables.bound.len() as u32,
        }
    }

    fn refuse_writes(&mut self, guards: &[ast::Guard]) {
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
