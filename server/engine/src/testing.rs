//! The helpers that the tests of this crate share. Lowering is `analysis`'s job, which this crate
//! cannot use, so here is a small one: symbols, rules and strategies, each declared before its use.

use strat_notation::{Notation, Notations, Writing, print};
use strat_syntax::ast::{self, ExprKind, GuardKind, Item, RuleKind, StrategyKind};
use strat_syntax::{Deep, Document, parse_term};
use strat_term::{Budget, Cancel, Head, Meter, Term, Terms, build, parse_number};

use crate::exercise::Exercise;
use crate::machine::{Machine, State};
use crate::program::*;
use crate::rewrite::Rewriter;
use crate::strategy::{Form, Graph, Strategies};
use crate::{Builtin, Tutor};

#[derive(Default)]
struct Lowering {
    program: Program,
    strategies: Strategies,
    /// The variables of the present case, or the enclosing fixed points.
    locals: Vec<String>,
    /// The strategies so far.
    named: Vec<String>,
}

/// The exercise for the last strategy in `source`.
pub(crate) fn exercise(source: &str) -> Exercise {
    exercise_with(source, Fields::default())
}

/// The same with an equivalence, and with the buggy rules of `source`.
pub(crate) fn judged_by(equivalence: Builtin, source: &str) -> Exercise {
    let equivalence = Some(Callee::Builtin(equivalence));
    exercise_with(source, Fields { equivalence, ..Fields::default() })
}

fn exercise_with(source: &str, fields: Fields) -> Exercise {
    let (mut lowering, mut root) = (Lowering::default(), None);
    for declaration in Document::new(source).declarations() {
        assert_eq!(declaration.errors, []);
        match &declaration.item {
            Item::Symbols(symbols) => lowering
                .program
                .symbols
                .extend(symbols.iter().map(|each| (each.name.text.clone(), each.parameters.len()))),
            Item::Rule(ast::Rule { kind, name, modulo, cases, .. }) => {
                let cases = cases.iter().map(|case| lowering.case(case)).collect();
                let rule = Rule { modulo: *modulo, ..Rule::new(name.text.clone(), *kind, cases) };
                lowering.program.rules.push(rule);
            }
            Item::Strategy(definition) => {
                root = Some(lowering.strategy(&definition.body));
                lowering.strategies.definitions.extend(root);
                lowering.named.push(definition.name.text.to_string());
            }
            _ => {}
        }
    }
    let Lowering { program, mut strategies, .. } = lowering;
    let root = root.unwrap_or_else(|| strategies.add(Form::Succeed));
    let order: Vec<_> = (0..program.rules.len() as u32).map(RuleId).collect();
    let is_buggy = |&rule: &RuleId| program.rule(rule).kind == RuleKind::Buggy;
    let buggy = order.iter().copied().filter(is_buggy).collect();
    let graph = Graph::compile(&strategies, root).unwrap();
    Exercise::new("s".into(), program, graph, Fields { order, buggy, ..fields })
}

/// A tutor, and the state in which it begins on `problem`.
pub(crate) fn tutor<'e>(
    exercise: &'e Exercise,
    writing: Writing,
    problem: &str,
) -> (Tutor<'e>, State) {
    let mut tutor = Tutor::new(exercise, Budget::default(), Cancel::default());
    (tutor.language, tutor.is_latex) = (writing.language.clone().into(), writing.is_latex);
    let state = tutor.parse(problem).and_then(|term| tutor.start(term)).unwrap();
    (tutor, state)
}

pub(crate) fn machine(exercise: &Exercise) -> Machine<'_> {
    let meter = Meter::new(Budget::default(), Cancel::default());
    Machine::new(&exercise.plan, Rewriter::new(&exercise.program, meter))
}

pub(crate) fn term(terms: &mut Terms, text: &str) -> Term {
    build(terms, &parse_term(text).unwrap()).unwrap()
}

pub(crate) fn start(machine: &mut Machine, text: &str) -> State {
    let term = term(&mut machine.rewriter.terms, text);
    machine.start(term).unwrap()
}

pub(crate) fn shown(machine: &Machine, term: Term) -> String {
    print(&machine.rewriter.terms, &Notations::plain(), term, Notation::Text).unwrap()
}

/// The rules of the next steps.
pub(crate) fn hints<'e>(
    exercise: &'e Exercise,
    machine: &mut Machine,
    state: &State,
) -> Vec<&'e str> {
    let steps = machine.all_firsts(state).unwrap();
    steps.iter().map(|step| exercise.program.rule(step.rule).name.as_str()).collect()
}

impl Lowering {
    fn case(&mut self, case: &ast::Case) -> Case {
        let patterns = vec![as_pattern(&self.expr(&case.pattern, false))];
        let guard = |guard: &ast::Guard| match &guard.kind {
            GuardKind::If(condition) => Guard::If(self.expr(condition, true)),
            GuardKind::Set(key, value) => {
                Guard::Set(self.program.name(&key.text), self.expr(value, true))
            }
            other => panic!("{other:?}"),
        };
        let guards = case.guards.iter().map(guard).collect();
        let result = self.expr(&case.result, false);
        let names = self.locals.drain(..).map(Into::into).collect();
        Case { patterns, guards, result, names, guesses: Vec::new() }
    }

    fn expr(&mut self, expr: &ast::Expr, computes: bool) -> Expr {
        let (head, parts): (_, &[_]) = match &expr.kind {
            ExprKind::Number(digits) => return Expr::Number(parse_number(digits).unwrap()),
            ExprKind::Group(inner) => return self.expr(inner, computes),
            ExprKind::Computed(inner) => return self.expr(inner, true),
            ExprKind::Name(name) if self.program.symbols.contains_key(name) => {
                (Head::Symbol(self.program.name(name)), &[])
            }
            ExprKind::Name(name) => {
                let slot =
                    self.locals.iter().position(|local| local == name).unwrap_or_else(|| {
                        self.locals.push(name.to_string());
                        self.locals.len() - 1
                    });
                return Expr::Slot(Slot(slot as u32));
            }
            ExprKind::Call(name, arguments) if name.text == "get" => {
                let ExprKind::Name(key) = &arguments[0].kind else { panic!("{arguments:?}") };
                let default = self.expr(&arguments[1], computes);
                return Expr::Get(self.program.name(key), Deep::new(default));
            }
            ExprKind::Call(name, parts) => (Head::Symbol(self.program.name(&name.text)), parts),
            ExprKind::Bool(truth) => (Head::Bool(*truth), &[]),
            ExprKind::Prefix(operator, part) => {
                (Head::Operator(*operator), std::slice::from_ref(part))
            }
            ExprKind::Infix(operator, parts) => (Head::Operator(*operator), &**parts),
            ExprKind::List(parts, None) => (Head::List, parts),
            other => panic!("{other:?}"),
        };
        let parts = Deep::new(parts.iter().map(|part| self.expr(part, computes)).collect());
        match head {
            Head::Operator(operator) if computes => Expr::Compute(operator, parts),
            _ => Expr::Node(head, parts),
        }
    }

    fn query(&mut self, query: &ast::Expr) -> QueryId {
        let outer = std::mem::replace(&mut self.locals, vec!["it".into()]);
        let query = self.expr(query, true);
        self.locals = outer;
        self.program.queries.push(query);
        QueryId(self.program.queries.len() as u32 - 1)
    }

    fn strategy(&mut self, strategy: &ast::Strategy) -> FormId {
        let depth = self.locals.len();
        if let StrategyKind::Fix(variable, _) = &strategy.kind {
            self.locals.push(variable.text.to_string());
        }
        let parts: Vec<_> = strategy.parts().iter().map(|part| self.strategy(part)).collect();
        self.locals.truncate(depth);
        let form = match &strategy.kind {
            StrategyKind::Group(_) => return parts[0],
            StrategyKind::Succeed => Form::Succeed,
            StrategyKind::Fail => Form::Fail,
            StrategyKind::Move(direction) => Form::Move(*direction),
            StrategyKind::DownTo(index) => Form::DownTo(self.query(index)),
            StrategyKind::Check(condition) => Form::Check(self.query(condition)),
            StrategyKind::Not(_) => Form::Not(parts[0]),
            StrategyKind::Atomic(_) => Form::Atomic(parts[0]),
            StrategyKind::Fix(..) => Form::Fix(parts[0]),
            StrategyKind::Label(name, _) => Form::Label(self.program.name(&name.text), parts[0]),
            StrategyKind::Chain(combinator, _) => Form::Chain(*combinator, parts),
            StrategyKind::Reference(ast::Name { text, .. }, None) => {
                let rule = || self.program.rules.iter().position(|rule| rule.name == *text);
                let named = self.named.iter().position(|name| name == text);
                match (self.locals.iter().rposition(|local| local == text), named) {
                    (Some(variable), _) => Form::Variable(variable as u32),
                    (_, Some(index)) => Form::Call(DefinitionId(index as u32), Vec::new()),
                    _ => Form::Rule(RuleId(rule().unwrap() as u32)),
                }
            }
            other => panic!("{other:?}"),
        };
        self.strategies.add(form)
    }
}

fn as_pattern(expr: &Expr) -> Pattern {
    match expr {
        Expr::Slot(slot) => Pattern::Bind(*slot),
        Expr::Number(value) => Pattern::Number(value.clone()),
        Expr::Node(head, parts) => {
            Pattern::Node(*head, Deep::new(parts.iter().map(as_pattern).collect()))
        }
        other => panic!("{other:?}"),
    }
}
