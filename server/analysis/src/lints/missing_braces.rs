//! `missing-braces`: a function that serves as a condition builds what it should compute.
//!
//! Whether it serves as one depends on other declarations. So each says what it uses as a condition,
//! and the results put that together.

use smol_str::SmolStr;
use strat_engine::{Builtin, Callee, Case, Expr, Form, Guard, Head};
use strat_syntax::ast::{self, ExprKind, Item};
use strat_syntax::{Family, Operator, excerpt};

use crate::lower::Lowerer;
use crate::{Code, Diagnostic, Edit, FileId, Site};

pub(crate) type FunctionKey = (FileId, SmolStr);

#[derive(Debug, Default)]
pub(crate) struct Conditions {
    /// The functions that the declaration uses as conditions.
    pub used: Vec<FunctionKey>,
    /// For a clause: those that are conditions if its own function is one.
    pub passed_on: Vec<FunctionKey>,
    /// For a clause: what is wrong with it if its function is one.
    pub fault: Option<Box<Diagnostic>>,
}

fn gives_truth(operator: Operator) -> bool {
    !matches!(operator.family(), Family::Arithmetic(_))
}

/// The parts of `condition` that must be truth values for it to be one.
fn deciding(condition: &Expr) -> Vec<&Expr> {
    let (mut found, mut pending) = (Vec::new(), vec![condition]);
    while let Some(next) = pending.pop() {
        match next {
            Expr::Compute(operator, parts)
                if matches!(operator.family(), Family::Connective(_)) =>
            {
                pending.extend(parts.iter())
            }
            Expr::If(parts) => pending.extend(&parts[1..]),
            _ => found.push(next),
        }
    }
    found
}

/// The expressions that give the elements of a list that is written out.
fn elements(list: &Expr) -> Vec<&Expr> {
    let (mut found, mut pending) = (Vec::new(), vec![list]);
    while let Some(next) = pending.pop() {
        match next {
            Expr::Node(Head::List, parts) => found.extend(parts.iter()),
            Expr::If(parts) => pending.extend(&parts[1..]),
            Expr::For(each) => pending.push(&each.parts[1]),
            _ => {}
        }
    }
    found
}

fn is_built(expr: &Expr) -> bool {
    matches!(expr, Expr::Node(Head::Operator(operator), _) if gives_truth(*operator))
}

pub(super) fn survey(lowerer: &mut Lowerer, site: &Site, cases: &[Case]) -> Conditions {
    let (program, fields) = (&lowerer.program, &lowerer.report.fields);
    let key = |callee: &Callee| match callee {
        Callee::Function(id) => Some((
            lowerer.functions[id.index()][0].site.file,
            program.functions[id.index()].name.clone(),
        )),
        Callee::Builtin(_) => None,
    };
    let called = |expr: &Expr| if let Expr::Call(callee, _) = expr { key(callee) } else { None };
    let guards = cases
        .iter()
        .flat_map(|case| &case.guards)
        .filter_map(|guard| if let Guard::If(it) = guard { Some(it) } else { None });
    let checks = lowerer.strategies.forms.iter().filter_map(|form| {
        if let Form::Check(query) = form { Some(&program.queries[query.index()]) } else { None }
    });
    let everything =
        cases.iter().flat_map(Case::expressions).chain(program.queries.iter().flat_map(Expr::walk));
    let inner = everything.flat_map(|expr| match expr {
        Expr::If(parts) => vec![&parts[0]],
        Expr::Call(Callee::Builtin(Builtin::Every | Builtin::Any), list) => elements(&list[0]),
        _ => Vec::new(),
    });
    let direct: Vec<_> = guards.chain(checks).chain(inner).flat_map(deciding).collect();
    let in_fields = fields
        .ready
        .iter()
        .chain(&fields.suitable)
        .chain(&fields.equivalence)
        .chain(&fields.similarity)
        .chain(&fields.notes);
    let mut conditions = Conditions {
        used: direct.iter().copied().filter_map(called).chain(in_fields.filter_map(key)).collect(),
        ..Conditions::default()
    };
    if let (Item::Function(clause), [case]) = (&site.declaration.item, cases) {
        let results = deciding(&case.result);
        conditions.passed_on = results.iter().copied().filter_map(called).collect();
        let is_in_a_list = direct.iter().copied().any(is_built);
        let fault = (is_in_a_list || results.iter().copied().any(is_built))
            .then(|| diagnostic(site, clause));
        if is_in_a_list {
            lowerer.report.diagnostics.extend(fault)
        } else {
            conditions.fault = fault.map(Box::new)
        }
    }
    conditions
}

fn diagnostic(site: &Site, clause: &ast::Clause) -> Diagnostic {
    let written = site.declaration.plain(clause.result.span);
    let message = format!(
        "`{}` serves as a condition, but builds a comparison or a connective where it should compute one",
        clause.name.text
    );
    let diagnostic = Diagnostic::new(Code::MissingBraces, clause.result.span, message)
        .note("without braces a result is built as written, and `7 > 5` is not `true`; so the condition fails where it should hold")
        .help(format!("write `{{{}}}`", excerpt(&written)));
    // Braces would also compute the operators in an argument, which may be meant as a term.
    let has_operator = |part: &ast::Expr| {
        matches!(part.kind, ExprKind::Infix(..) | ExprKind::Prefix(..) | ExprKind::Backticked(_))
    };
    let is_at_risk = |part: &ast::Expr| match &part.kind {
        ExprKind::Call(_, arguments) => arguments
            .iter()
            .filter(|it| !matches!(it.kind, ExprKind::Comprehension(_)))
            .flat_map(ast::Expr::walk)
            .any(has_operator),
        kind => matches!(kind, ExprKind::Backticked(_)),
    };
    if clause.result.walk().any(is_at_risk) {
        return diagnostic;
    }
    let pieces = vec!["{".into(), crate::EditPart::Kept(clause.result.span), "}".into()];
    diagnostic.fix(
        "Put braces around it",
        Edit::Rewrite { span: clause.result.span, pieces, needs_plain_rules: false },
    )
}

#[cfg(test)]
mod tests {
    use crate::testing::check;

    #[test]
    fn only_a_function_that_serves_as_a_condition_is_reported() {
        check(
            "fn big(n) = n > 5 //! missing-braces
             fn equation(a, b) = a = b
             fn through(n) = {isNumber(n) && far(n)}
             fn far(n) = if n > 0 then true else ~isNumber(n) //! missing-braces
             fn unused(n) = relay(n)
             fn relay(n) = n < 1
             fn all(ns) = every([n > 0 for n in ns]) //! missing-braces
             fn fine(ns) = {every([n > 0 for n in ns])}
             rule R: n => equation(n, 1) if big(n) && equation(n, 1) = n
             strategy s = check(through(it)) <*> R",
        );
    }
}
