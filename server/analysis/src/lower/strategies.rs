//! Strategies.

use strat_engine::{DefinitionId, Form, FormId, QueryId, RuleId};
use strat_syntax::ast::{self, Definition, ExprKind, Name, RuleKind, Strategy, StrategyKind};
use strat_syntax::{Keyword, Span, with_stack};

use super::lookup::wrong_kind;
use super::{Lowerer, Place, Variables, push};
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
        let parts: Vec<_> = with_stack(|| {
            strategy.parts().iter().map(|part| self.strategy(part, locals)).collect()
        });
        let form = match &strategy.kind {
            StrategyKind::Group(_) => return parts[0],
            StrategyKind::Succeed => Form::Succeed,
            StrategyKind::Fail | StrategyKind::Missing => Form::Fail,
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
        let mut variables = Variables::new(Place::Check);
        variables.bound.insert(Keyword::It.text().into(), term.span);
        let query = self.term(term, &variables, true);
        QueryId(push(&mut self.program.queries, query))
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
