//! Patterns, and the terms that are built or computed.

mod forms;

use indexmap::IndexMap;
use smol_str::SmolStr;
use strat_engine::{
    Builtin, Callee, Expr, FunctionId, GeneratorId, Head, Pattern, Slot, parse_number,
};
use strat_syntax::ast::{self, ExprKind, Name};
use strat_syntax::{Deep, Keyword, Span, excerpt, with_stack};

use super::Lowerer;
use super::lookup::{suggest, wrong_kind};
use crate::spelling::nearest;
use crate::{Code, Diagnostic, Edit, Kind, Namespace, Target};

/// Where a term stands, which decides what a name with no binding means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Usage {
    /// A rule or a function.
    Rule,
    Check,
    Generator,
    Sample,
}

/// The pattern variables in scope, each with where it is bound, which `it` is nowhere. Its index is its slot.
#[derive(Clone)]
pub(crate) struct Variables {
    pub place: Usage,
    pub bound: IndexMap<SmolStr, Option<Span>>,
    /// The variables before this slot are outside the pattern being lowered, which may hide them.
    pub outer: usize,
}

impl Variables {
    pub(crate) fn new(place: Usage) -> Self {
        Self { place, bound: IndexMap::new(), outer: 0 }
    }

    /// Gives `name` the next slot. An earlier one keeps its slot, under a key that is no name.
    pub(super) fn add(&mut self, name: &str, binding: Option<Span>) {
        if let Some(slot) = self.bound.get_index_of(name) {
            self.bound.replace_index(slot, format!(" {slot}").into()).ok();
        }
        self.bound.insert(name.into(), binding);
    }
}

fn leaf(head: Head) -> Expr {
    Expr::Node(head, Deep::new(Vec::new()))
}

/// Stands in for what has an error, and is never run.
fn placeholder() -> Expr {
    leaf(Head::Bool(false))
}

impl Lowerer<'_> {
    pub(super) fn pattern(&mut self, term: &ast::Expr, variables: &mut Variables) -> Pattern {
        let (head, parts): (Head, &[ast::Expr]) = match &term.kind {
            ExprKind::Wildcard | ExprKind::Missing => return Pattern::Any,
            ExprKind::Number(digits) => {
                return parse_number(digits).map_or(Pattern::Any, Pattern::Number);
            }
            ExprKind::Bool(truth) => (Head::Bool(*truth), &[]),
            ExprKind::Group(inner) => return with_stack(|| self.pattern(inner, variables)),
            ExprKind::Backticked(text) => {
                let tree = self.backticks(text, term.span);
                return tree.map_or(Pattern::Any, |tree| self.pattern(&tree, variables));
            }
            ExprKind::Prefix(operator, operand) => {
                (Head::Operator(*operator), std::slice::from_ref(operand))
            }
            ExprKind::Infix(operator, operands) => (Head::Operator(*operator), &**operands),
            ExprKind::List(elements, _) => (Head::List, elements),
            ExprKind::Name(text) => {
                match self.constant(&Name { text: text.clone(), span: term.span }) {
                    Some(constant) => (constant, &[]),
                    None => return self.bind(text, term.span, variables),
                }
            }
            ExprKind::Call(name, arguments) => {
                (self.symbol(name, term.span, arguments.len()), arguments)
            }
            ExprKind::Computed(inner) => {
                self.misplaced(
                    term.span,
                    "a pattern cannot compute",
                    "bind a variable here, and test it with `if`",
                );
                return with_stack(|| self.pattern(inner, variables));
            }
            ExprKind::Literal(name) => (Head::Variable(self.program.name(name)), &[]),
            ExprKind::If(_) | ExprKind::Comprehension(_) | ExprKind::For(_) => {
                self.misplaced(
                    term.span,
                    "a pattern cannot compute",
                    "bind a variable here, and test it with `if`",
                );
                return Pattern::Any;
            }
            ExprKind::Range(bounds) => {
                self.misplaced(
                    term.span,
                    "a range belongs in a generator",
                    "for the rest of a list write `[x, ..rest]`",
                );
                (Head::List, &**bounds)
            }
        };
        let parts = with_stack(|| {
            Deep::new(parts.iter().map(|part| self.pattern(part, variables)).collect())
        });
        match &term.kind {
            ExprKind::List(_, Some(rest)) => {
                Pattern::Front(parts, Deep::new(with_stack(|| self.pattern(rest, variables))))
            }
            _ => Pattern::Node(head, parts),
        }
    }

    pub(super) fn bind(
        &mut self,
        name: &SmolStr,
        span: Span,
        variables: &mut Variables,
    ) -> Pattern {
        self.check_for_signs(name, span);
        if variables.bound.get_index_of(name).is_none_or(|slot| slot < variables.outer) {
            variables.add(name, Some(span));
        }
        let (slot, _, binding) = variables.bound.get_full(name).unwrap_or((0, name, &None));
        self.refer(span, Target::Local(binding.unwrap_or(span)));
        Pattern::Bind(Slot(slot as u32))
    }

    /// With `computes`, its operators are computed instead of built.
    pub(crate) fn term(&mut self, term: &ast::Expr, variables: &Variables, computes: bool) -> Expr {
        with_stack(|| {
            let mut all = |parts: &[ast::Expr]| {
                Deep::new(parts.iter().map(|part| self.term(part, variables, computes)).collect())
            };
            let operation = |operator, operands| {
                if computes {
                    Expr::Compute(operator, operands)
                } else {
                    Expr::Node(Head::Operator(operator), operands)
                }
            };
            let place = variables.place;
            match &term.kind {
                ExprKind::Number(digits) => {
                    parse_number(digits).map_or_else(placeholder, Expr::Number)
                }
                ExprKind::Bool(truth) => leaf(Head::Bool(*truth)),
                ExprKind::Name(text) => {
                    self.name(&Name { text: text.clone(), span: term.span }, variables)
                }
                ExprKind::Group(inner) => self.term(inner, variables, computes),
                ExprKind::Backticked(text) => {
                    let tree = self.backticks(text, term.span);
                    tree.map_or_else(placeholder, |tree| self.term(&tree, variables, computes))
                }
                ExprKind::Prefix(operator, operand) => {
                    operation(*operator, all(std::slice::from_ref(operand)))
                }
                ExprKind::Infix(operator, operands) => operation(*operator, all(&**operands)),
                ExprKind::Call(name, arguments) => {
                    self.call(name, term.span, arguments, variables, computes)
                }
                ExprKind::List(elements, None) => Expr::Node(Head::List, all(elements)),
                ExprKind::List(elements, Some(rest)) if place != Usage::Sample => {
                    Expr::Front(all(elements), Deep::new(self.term(rest, variables, computes)))
                }
                ExprKind::Computed(inner) if place != Usage::Sample => {
                    self.term(inner, variables, true)
                }
                ExprKind::Range(bounds) if place == Usage::Generator => Expr::Range(Deep::new(
                    bounds.each_ref().map(|bound| self.term(bound, variables, true)),
                )),
                ExprKind::Range(_) => {
                    self.misplaced(term.span, "a range belongs in a generator", "write one number")
                }
                ExprKind::Literal(name) => leaf(Head::Variable(self.program.name(name))),
                ExprKind::If(parts) if place != Usage::Sample => {
                    self.conditional(parts, variables, computes)
                }
                ExprKind::Comprehension(parts) if place != Usage::Sample => {
                    self.comprehension(&parts[0], &parts[1..], variables, computes)
                }
                ExprKind::If(_) | ExprKind::Comprehension(_) | ExprKind::For(_) => {
                    self.misplaced(term.span, "a sample cannot compute", "write the term itself")
                }
                ExprKind::Computed(_) => {
                    self.misplaced(term.span, "a sample cannot compute", "write `( )` to group")
                }
                ExprKind::List(..) => self.misplaced(
                    term.span,
                    "`..` has no meaning in a sample",
                    "write out the list",
                ),
                ExprKind::Wildcard => {
                    self.misplaced(term.span, "`_` belongs in a pattern", "write the term itself")
                }
                ExprKind::Missing => placeholder(),
            }
        })
    }

    fn name(&mut self, name: &Name, variables: &Variables) -> Expr {
        if let Some((slot, _, &binding)) = variables.bound.get_full(&name.text) {
            if let Some(binding) = binding {
                self.refer(name.span, Target::Local(binding));
            }
            return Expr::Slot(Slot(slot as u32));
        }
        if let Some(constant) = self.constant(name) {
            return leaf(constant);
        }
        let is_generator = self
            .peek(Namespace::Term, name)
            .first()
            .is_some_and(|entry| entry.kind == Kind::Generator);
        let shown = excerpt(&name.text);
        self.check_for_signs(&name.text, name.span);
        match variables.place {
            Usage::Generator if is_generator => {
                return self.call(name, name.span, &[], variables, false);
            }
            Usage::Generator | Usage::Sample => {}
            Usage::Check => {
                let diagnostic = Diagnostic::new(
                    Code::FreeVariable,
                    name.span,
                    format!("`{shown}` is the variable `{shown}` itself here"),
                );
                self.complain(diagnostic.help(format!(
                    "write `it` for the term in focus, `get({shown}, …)` for a key, or `'{shown}` for the variable"
                )));
            }
            Usage::Rule => {
                let diagnostic = Diagnostic::new(
                    Code::UnboundVariable,
                    name.span,
                    format!("`{shown}` is not bound by the pattern"),
                );
                let declaration = format!("symbol {}", name.text);
                let diagnostic =
                    match nearest(&name.text, variables.bound.keys().map(SmolStr::as_str)) {
                        Some(near) => suggest(diagnostic, near),
                        None => diagnostic.help(format!(
                            "use it in the pattern, bind it with `let`, or write `'{shown}` for the variable {shown} itself"
                        )),
                    };
                let literal = Edit::Replace(name.span, format!("'{}", name.text));
                self.complain(
                    diagnostic
                        .fix(format!("Write `'{shown}`, the variable itself"), literal)
                        .fix(format!("Declare `{declaration}`"), Edit::AddAtTop(declaration)),
                );
            }
        }
        leaf(Head::Variable(self.program.name(&name.text)))
    }

    fn constant(&mut self, name: &Name) -> Option<Head> {
        let entry = self.peek(Namespace::Term, name).first()?;
        (entry.kind == Kind::Symbol && entry.parameters == 0)
            .then(|| self.symbol(name, name.span, 0))
    }

    fn call(
        &mut self,
        name: &Name,
        span: Span,
        arguments: &[ast::Expr],
        variables: &Variables,
        computes: bool,
    ) -> Expr {
        let entries = self.peek(Namespace::Term, name);
        let (kind, can_call) =
            (entries.first().map(|entry| entry.kind), variables.place != Usage::Sample);
        if kind.is_none() && can_call && name.text == Keyword::Get.text() {
            return self.get(name, span, arguments, variables, computes);
        }
        let count = arguments.len();
        let is_quote = kind.is_none() && name.text == Builtin::Quote.name();
        let computes = computes && !is_quote;
        let arguments = Deep::new(
            arguments.iter().map(|argument| self.term(argument, variables, computes)).collect(),
        );
        match kind {
            None | Some(Kind::Function)
                if can_call && (kind.is_some() || Builtin::named(&name.text).is_some()) =>
            {
                self.callee(name, span, count)
                    .map_or_else(placeholder, |callee| Expr::Call(callee, arguments))
            }
            Some(Kind::Generator) if variables.place == Usage::Generator => {
                self.lookup(Namespace::Term, name);
                self.check_count(name, span, entries[0].parameters, count);
                Expr::Draw(GeneratorId(self.id(entries)), arguments)
            }
            _ => Expr::Node(self.symbol(name, span, count), arguments),
        }
    }

    fn get(
        &mut self,
        name: &Name,
        span: Span,
        arguments: &[ast::Expr],
        variables: &Variables,
        computes: bool,
    ) -> Expr {
        match arguments {
            [ast::Expr { kind: ExprKind::Name(key), .. }, default] => Expr::Get(
                self.program.name(key),
                Deep::new(self.term(default, variables, computes)),
            ),
            [key, _] => self.misplaced(
                key.span,
                "the first argument of `get` is a key",
                "write a name, as in `get(n, 0)`",
            ),
            _ => {
                self.check_count(name, span, 2, arguments.len());
                placeholder()
            }
        }
    }

    /// A declared or built-in function that is given `count` arguments.
    pub(crate) fn callee(&mut self, name: &Name, span: Span, count: usize) -> Option<Callee> {
        let callee = self.any_callee(name, span, count)?;
        if callee == Callee::Builtin(Builtin::SameOutcome) {
            let message =
                "`sameOutcome` runs the strategy, so it can only be an exercise's `equivalence`";
            self.misplaced(name.span, message, "write `equivalence: sameOutcome`");
        }
        Some(callee)
    }

    pub(crate) fn any_callee(&mut self, name: &Name, span: Span, count: usize) -> Option<Callee> {
        let (callee, parameters) = match Builtin::named(&name.text) {
            Some(builtin) if self.peek(Namespace::Term, name).is_empty() => {
                self.refer(name.span, Target::Builtin(builtin));
                (Callee::Builtin(builtin), builtin.parameters().len())
            }
            _ => {
                let entries = self.require(Namespace::Term, name, "a function", |entry| {
                    entry.kind == Kind::Function
                })?;
                (Callee::Function(FunctionId(self.id(entries))), entries[0].parameters)
            }
        };
        self.check_count(name, span, parameters, count).then_some(callee)
    }

    fn symbol(&mut self, name: &Name, span: Span, count: usize) -> Head {
        match self.lookup(Namespace::Term, name) {
            Some([entry, ..]) if entry.kind == Kind::Symbol => {
                self.check_count(name, span, entry.parameters, count);
                self.adopt_law(entry);
                if !entry.site.declaration.is_private {
                    self.program.symbols.entry(name.text.clone()).or_insert(count);
                }
            }
            Some(entries) => self.complain(
                wrong_kind(name, &entries[0], "a symbol")
                    .help("only symbols can stand in a pattern or a sample"),
            ),
            None => {
                let mut diagnostic =
                    self.unknown(Namespace::Term, name, "a symbol or a function", &[]);
                let parameters: Vec<_> = ["x", "y", "z"]
                    .map(String::from)
                    .into_iter()
                    .chain((4..).map(|number| format!("x{number}")))
                    .take(count)
                    .collect();
                let declaration = format!("symbol {}({})", name.text, parameters.join(", "));
                if count == 1 && name.text.chars().count() == 1 {
                    let product = format!("{} * ", name.text);
                    diagnostic = diagnostic.help(format!("for a product write `{product}(…)`, and for a function declare `{declaration}`"));
                    diagnostic =
                        diagnostic.fix("Write it as a product", Edit::Replace(name.span, product));
                }
                diagnostic
                    .help
                    .get_or_insert_with(|| format!("declare it with `{}`", excerpt(&declaration)));
                self.complain(diagnostic.fix(
                    format!("Declare `{}`", excerpt(&declaration)),
                    Edit::AddAtTop(declaration),
                ));
            }
        }
        Head::Symbol(self.program.name(&name.text))
    }

    pub(super) fn misplaced(&mut self, span: Span, message: &str, help: &str) -> Expr {
        self.complain(Diagnostic::new(Code::MisplacedSyntax, span, message).help(help));
        placeholder()
    }
}
