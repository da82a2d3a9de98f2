//! What the engine runs: rules, functions and generators with every name resolved.

use std::ops::{Deref, DerefMut};

use dashu_ratio::RBig;
use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use strat_syntax::ast::{Difficulty, Letters, Modulo, RuleKind, Stride};
use strat_syntax::{Deep, Operator};
use strat_term::{Domain, Head, NameId, Signature};

use crate::Builtin;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident)*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// An index in [`Program::rules`].
    RuleId
    /// An index in [`Program::functions`].
    FunctionId
    /// An index in [`Program::generators`].
    GeneratorId
    /// An index in [`Program::queries`].
    QueryId
    /// A pattern variable, numbered from 0 within its case.
    Slot
    /// An index in [`Strategies::forms`](crate::Strategies::forms).
    FormId
    /// An index in [`Strategies::definitions`](crate::Strategies::definitions).
    DefinitionId
    /// A node of a [`Graph`](crate::Graph).
    NodeId
}

/// It reads as its [`Signature`].
#[derive(Debug, Clone, Default)]
pub struct Program {
    pub signature: Signature,
    pub rules: Vec<Rule>,
    pub functions: Vec<Function>,
    pub generators: Vec<Generator>,
    /// The expressions in `check(…)` and `Down(…)`. Slot 0 is `it`.
    pub queries: Vec<Expr>,
}

impl Deref for Program {
    type Target = Signature;

    fn deref(&self) -> &Signature {
        &self.signature
    }
}

impl DerefMut for Program {
    fn deref_mut(&mut self) -> &mut Signature {
        &mut self.signature
    }
}

impl Program {
    /// Those that its rules match or build, and its generators build.
    pub fn used_heads(&self) -> FxHashSet<Head> {
        let cases = self.rules.iter().flat_map(|rule| &rule.cases);
        let drawn =
            self.generators.iter().flat_map(|each| &each.productions).map(|each| &each.case);
        let built = cases.clone().chain(drawn).flat_map(|case: &Case| case.result.walk());
        let mut heads: FxHashSet<_> = built
            .filter_map(|part| if let Expr::Node(head, _) = part { Some(*head) } else { None })
            .collect();
        let mut pending: Vec<_> = cases.flat_map(|case| &case.patterns).collect();
        while let Some(pattern) = pending.pop() {
            if let Pattern::Node(head, parts) = pattern {
                heads.insert(*head);
                pending.extend(parts.iter());
            }
        }
        heads
    }

    pub fn callee_name(&self, callee: Callee) -> &str {
        match callee {
            Callee::Function(function) => &self.functions[function.index()].name,
            Callee::Builtin(builtin) => builtin.name(),
        }
    }

    pub fn arity(&self, callee: Callee) -> usize {
        match callee {
            Callee::Function(function) => self.functions[function.index()]
                .clauses
                .first()
                .map_or(0, |clause| clause.patterns.len()),
            Callee::Builtin(builtin) => builtin.parameters().len(),
        }
    }

    /// The rule as it is declared.
    #[inline]
    pub fn origin(&self, id: RuleId) -> RuleId {
        self.rule(id).call.as_ref().map_or(id, |call| call.origin)
    }

    /// A rule without parameters, or else each use of it with arguments.
    pub(crate) fn uses(&self, id: RuleId) -> impl Iterator<Item = RuleId> {
        let among = if self.rule(id).parameters.is_empty() {
            id.0..id.0 + 1
        } else {
            0..self.rules.len() as u32
        };
        among.map(RuleId).filter(move |&each| {
            self.origin(each) == id && (each != id || self.rule(id).parameters.is_empty())
        })
    }

    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.index()]
    }
}

#[derive(Debug, Clone)]
pub struct Rule {
    pub name: SmolStr,
    pub kind: RuleKind,
    pub modulo: Option<Modulo>,
    /// A buggy rule that is also blamed for an equivalent step.
    pub is_always: bool,
    /// They are the first slots of each case.
    pub parameters: Vec<SmolStr>,
    /// Each has one pattern.
    pub cases: Vec<Case>,
    /// Where a strategy passes arguments or hides it, that use is a rule of its own, with the same cases.
    pub call: Option<RuleCall>,
}

#[derive(Debug, Clone)]
pub struct RuleCall {
    /// The rule as it is declared.
    pub origin: RuleId,
    /// Slot 0 is `it`.
    pub arguments: Vec<Expr>,
}

impl Rule {
    pub fn new(name: SmolStr, kind: RuleKind, cases: Vec<Case>) -> Self {
        Self {
            name,
            kind,
            modulo: None,
            is_always: false,
            parameters: Vec::new(),
            cases,
            call: None,
        }
    }

    pub fn changes_environment(&self) -> bool {
        let mut guards = self.cases.iter().flat_map(|case| &case.guards);
        guards.any(|guard| matches!(guard, Guard::Set(..) | Guard::Unset(_)))
    }

    /// Every expression that applying it may evaluate.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let arguments = self.call.iter().flat_map(|call| &call.arguments).flat_map(Expr::walk);
        self.cases.iter().flat_map(Case::expressions).chain(arguments)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Function {
    pub name: SmolStr,
    pub clauses: Vec<Case>,
}

#[derive(Debug, Clone, Default)]
pub struct Generator {
    pub name: SmolStr,
    pub productions: Vec<Production>,
}

#[derive(Debug, Clone)]
pub struct Production {
    /// Empty for all difficulties.
    pub difficulties: Vec<Difficulty>,
    pub weight: u32,
    /// Its patterns are the generator's parameters.
    pub case: Case,
}

/// Match the patterns, pass the guards in order, and build the result.
#[derive(Debug, Clone)]
pub struct Case {
    pub patterns: Vec<Pattern>,
    pub guards: Vec<Guard>,
    pub result: Expr,
    /// The name of each slot that the parameters, the patterns and the `let` guards use.
    pub names: Vec<SmolStr>,
    pub guesses: Vec<Guess>,
}

/// Where `diagnose` draws a parameter from.
#[derive(Debug, Clone)]
pub struct Guess {
    pub parameter: Slot,
    pub candidates: Expr,
    /// The slot of `it`, which follows those of the pattern. That of `submitted` is the next.
    pub it: Slot,
}

/// `for PATTERN in LIST`: the lists that the body gives for the elements that match, joined.
#[derive(Debug, Clone)]
pub struct Loop {
    /// Those of the pattern. They follow the slots that are in scope around the loop.
    pub slots: std::ops::Range<usize>,
    pub pattern: Pattern,
    /// The list, and the body.
    pub parts: [Expr; 2],
}

#[derive(Debug, Clone)]
pub enum Guard {
    If(Expr),
    Let(Pattern, Expr),
    /// Goes on once for each element of the list that matches.
    Each(Pattern, Expr),
    Set(NameId, Expr),
    Unset(NameId),
}

#[derive(Debug, Clone)]
pub enum Pattern {
    Any,
    /// Binds the slot, or matches only an equal term if it is bound.
    Bind(Slot),
    /// An integer or a decimal, as written. `-3` may be given as `Negate` around 3.
    Number(RBig),
    Node(Head, Deep<Vec<Pattern>>),
    /// `[a, b, ..rest]`
    Front(Deep<Vec<Pattern>>, Deep<Pattern>),
}

#[derive(Debug, Clone)]
pub enum Expr {
    Slot(Slot),
    /// An integer or a decimal, as written.
    Number(RBig),
    /// Built as written.
    Node(Head, Deep<Vec<Expr>>),
    /// An operator inside `{ }` or a guard. Arguments of calls there are computed too.
    Compute(Operator, Deep<Vec<Expr>>),
    /// `[a, b, ..rest]`
    Front(Deep<Vec<Expr>>, Deep<Expr>),
    Call(Callee, Deep<Vec<Expr>>),
    /// A condition, and the value for `true` and for `false`.
    If(Deep<[Expr; 3]>),
    For(Deep<Loop>),
    /// `get(KEY, default)`
    Get(NameId, Deep<Expr>),
    /// A term drawn from a generator. Only in generators.
    Draw(GeneratorId, Deep<Vec<Expr>>),
    /// A random integer between two bounds, both included. Only in generators.
    Range(Deep<[Expr; 2]>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Callee {
    Function(FunctionId),
    Builtin(Builtin),
}

/// The parts of an exercise beside its strategy. The default suits a bare strategy.
#[derive(Debug, Clone, Default)]
pub struct Fields {
    pub rules: Vec<RuleId>,
    pub buggy: Vec<RuleId>,
    pub forbidden: Vec<RuleId>,
    /// All rules of the program: those of the `order` field, then the rest as they are declared.
    pub order: Vec<RuleId>,
    pub equivalence: Option<Callee>,
    pub similarity: Option<Callee>,
    pub suitable: Vec<Callee>,
    pub ready: Vec<Callee>,
    pub domain: Domain<Expr>,
    pub stride: Option<Stride>,
    pub shorthand: Option<Callee>,
    pub notes: Option<Callee>,
    /// Turns a line into the term whose values a witness may show.
    pub witness: Option<Callee>,
    /// Applied to the whole term after each major rule.
    pub cleanup: Option<Callee>,
    pub generator: Option<GeneratorId>,
    pub letters: Letters,
}

impl Pattern {
    /// This pattern and all inside it.
    pub fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|next| pending.extend(next.parts())))
    }

    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let (many, last): (&[Self], _) = match self {
            Self::Node(_, parts) => (parts, None),
            Self::Front(front, rest) => (front, Some(&**rest)),
            Self::Any | Self::Bind(_) | Self::Number(_) => (&[], None),
        };
        many.iter().chain(last)
    }
}

impl Expr {
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let (many, last): (&[Self], _) = match self {
            Self::Slot(_) | Self::Number(_) => (&[], None),
            Self::Node(_, parts) | Self::Compute(_, parts) => (parts, None),
            Self::Call(_, parts) | Self::Draw(_, parts) => (parts, None),
            Self::Front(parts, rest) => (parts, Some(&**rest)),
            Self::Get(_, default) => (&[], Some(&**default)),
            Self::If(parts) => (&**parts, None),
            Self::For(each) => (&each.parts, None),
            Self::Range(bounds) => (&**bounds, None),
        };
        many.iter().chain(last)
    }

    /// This expression and all inside it.
    pub fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|next| pending.extend(next.parts())))
    }
}

impl Case {
    /// Whether no guard is a `let … in`, so that a match ends in just one way.
    #[inline]
    pub(crate) fn has_one_way(&self) -> bool {
        !self.guards.iter().any(|guard| matches!(guard, Guard::Each(..)))
    }

    /// Every expression in the guards and the result.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let guards = self.guards.iter().filter_map(|guard| match guard {
            Guard::If(value)
            | Guard::Let(_, value)
            | Guard::Each(_, value)
            | Guard::Set(_, value) => Some(value),
            Guard::Unset(_) => None,
        });
        guards.chain([&self.result]).flat_map(Expr::walk)
    }
}
