//! Strategies.

use strat_engine::{DefinitionId, Expr, Form, FormId, QueryId, Rule, RuleCall, RuleId};
use strat_syntax::ast::{self, Definition, ExprKind, Name, RuleKind, Strategy, StrategyKind};
use strat_syntax::{Keyword, Span, argument_as_term, with_stack};

use super::lookup::wrong_kind;
use super::{Lowerer, Usage, Variables, push};
use crate::names::Dependency;
use crate::{Code, Diagnostic, Entry, Kind, Namespace, Target};

/// The parameters, then the variables of the enclosing fixed points.
type Locals<'a> = Vec<&'a Name>;

impl<'w> Lowerer<'w> {
    pub(crate) fn definition(&mut self, definition: &Definition) -> FormId {
        self.check_distinct(&definition.parameters);
        self.strategy(&definition.body, &mut definition.parameters.iter().collect())
    }

    pub(super) fn strategy<'a>(
        &mut self,
        strategy: &'a Strategy,
        locals: &mut Locals<'a>,
    ) -> FormId {
        if let StrategyKind::Fix(variable, _) = &strategy.kind {
            self.refer(variable.span, Target::Local(variable.span));
            locals.push(variable);
        }
        if let StrategyKind::Reference(name, Some(arguments)) = &strategy.kind
            && locals.iter().all(|local| local.text != name.text)
            && let [
                Entry {
                    kind: Kind::Rule(RuleKind::Major | RuleKind::Minor), parameters: 1.., ..
                },
                ..,
            ] = self.peek(Namespace::Strategy, name)
        {
            let form =
                self.rule_call(name, strategy.span, arguments).map_or(Form::Fail, Form::Rule);
            return self.form(form, strategy.span);
        }
        let parts: Vec<_> = with_stack(|| {
            strategy.parts().iter().map(|part| self.strategy(part, locals)).collect()
        });
        let form = match &strategy.kind {
            StrategyKind::Group(_) => return parts[0],
            StrategyKind::Succeed => Form::Succeed,
            StrategyKind::Fail | StrategyKind::Missing => Form::Fail,
            StrategyKind::Term(_) => {
                let diagnostic = Diagnostic::new(
                    Code::WrongKind,
                    strategy.span,
                    "expected a strategy, but this is a term",
                );
                self.complain(diagnostic.help(
                    "only a rule with parameters takes terms; for a condition write `check(…)`",
                ));
                Form::Fail
            }
            StrategyKind::Move(direction) => Form::Move(*direction),
            StrategyKind::DownTo(index) => Form::DownTo(self.query(index)),
            StrategyKind::Check(condition) => Form::Check(self.query(condition)),
            StrategyKind::Not(_) => Form::Not(parts[0]),
            StrategyKind::Atomic(_) => Form::Atomic(parts[0]),
            StrategyKind::Label(name, _) => {
                self.depend(Dependency::Cleanups);
                Form::Label(self.program.name(&name.text), parts[0])
            }
            StrategyKind::Chain(combinator, _) => Form::Chain(*combinator, parts),
            StrategyKind::Permute(_) => Form::Permute(parts),
            StrategyKind::Replicate(count, _) => Form::Replicate(self.count(count), parts[0]),
            StrategyKind::Reference(name, _) => {
                self.reference(name, strategy.span, parts, locals).unwrap_or(Form::Fail)
            }
            StrategyKind::Fix(..) => {
                locals.pop();
                Form::Fix(parts[0])
            }
        };
        self.form(form, strategy.span)
    }

    pub(crate) fn form(&mut self, form: Form, span: Span) -> FormId {
        self.forms.push(self.here.at(span));
        self.strategies.add(form)
    }

    fn query(&mut self, term: &ast::Expr) -> QueryId {
        let query = self.about_the_focus(term);
        QueryId(push(&mut self.program.queries, query))
    }

    fn about_the_focus(&mut self, term: &ast::Expr) -> Expr {
        let mut variables = Variables::new(Usage::Check);
        variables.add(Keyword::It.text(), None);
        self.term(term, &variables, true)
    }

    /// A rule with arguments. It gets its cases when lowering finishes.
    fn rule_call(&mut self, name: &Name, span: Span, written: &[Strategy]) -> Option<RuleId> {
        let entries = self.lookup(Namespace::Strategy, name)?;
        let argument = |argument: &Strategy| match argument_as_term(
            &self.here.declaration.text,
            argument.span,
        ) {
            Some(term) => self.about_the_focus(&term),
            None => self.misplaced(
                argument.span,
                "the argument of a rule is a term",
                "write a term, in which `it` is the focus",
            ),
        };
        let arguments: Vec<_> = written.iter().map(argument).collect();
        self.check_count(name, span, entries[0].parameters, arguments.len()).then_some(())?;
        let origin = RuleId(self.id(entries));
        let key = (origin, self.file(), self.here.declaration.plain(span));
        Some(*self.calls.entry(key).or_insert_with(|| {
            self.rules.push(entries[0].site.clone());
            let rule = Rule {
                call: Some(RuleCall { origin, arguments }),
                ..self.program.rule(origin).clone()
            };
            RuleId(push(&mut self.program.rules, rule))
        }))
    }

    fn count(&mut self, term: &ast::Expr) -> u32 {
        match &term.kind {
            // A count that does not fit is past the limit on a strategy's size anyway.
            ExprKind::Number(digits) if !digits.contains('.') => digits.parse().unwrap_or(u32::MAX),
            _ => {
                self.misplaced(
                    term.span,
                    "`replicate` needs a whole number here",
                    "write the count out, as in `replicate(3, A)`",
                );
                1
            }
        }
    }

    fn reference(
        &mut self,
        name: &Name,
        span: Span,
        arguments: Vec<FormId>,
        locals: &Locals,
    ) -> Option<Form> {
        const WANTED: &str = "a rule or a strategy";
        if let Some(index) = locals.iter().rposition(|local| local.text == name.text) {
            self.refer(name.span, Target::Local(locals[index].span));
            return self
                .check_count(name, span, 0, arguments.len())
                .then_some(Form::Variable(index as u32));
        }
        let Some(entries) = self.lookup(Namespace::Strategy, name) else {
            let locals: Vec<_> = locals.iter().map(|local| local.text.as_str()).collect();
            let mut diagnostic = self.unknown(Namespace::Strategy, name, WANTED, &locals);
            if !self.peek(Namespace::Term, name).is_empty() {
                diagnostic = diagnostic
                    .help(format!("to test the term in focus, write `check({}(it))`", name.text));
            }
            self.complain(diagnostic);
            return None;
        };
        match entries[0].kind {
            Kind::Exercise => self
                .complain(wrong_kind(name, &entries[0], WANTED).help("name its strategy instead")),
            Kind::Rule(RuleKind::Buggy) => self.complain(buggy_rule(name, &entries[0])),
            _ if self.check_count(name, span, entries[0].parameters, arguments.len()) => {
                return Some(self.use_of(entries, arguments));
            }
            _ => {}
        }
        None
    }

    pub(crate) fn use_of(&mut self, entries: &'w [Entry], arguments: Vec<FormId>) -> Form {
        match entries[0].kind {
            Kind::Rule(_) => Form::Rule(RuleId(self.id(entries))),
            _ => Form::Call(DefinitionId(self.id(entries)), arguments),
        }
    }
}

pub(super) fn buggy_rule(name: &Name, entry: &Entry) -> Diagnostic {
    Diagnostic::new(
        Code::BuggyRuleInStrategy,
        name.span,
        format!("`{}` is a buggy rule", name.text),
    )
    .related(&entry.site, "declared as buggy here")
    .note("the tutor would take this mistake for a right step")
    .help("list it in the `buggy` field of an exercise instead")
}
