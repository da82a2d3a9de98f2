//! The tree of one declaration. A part that is not typed yet is `Missing`, or a [`Name`] with no
//! text, and comes with a syntax error.

use smol_str::SmolStr;

use crate::{Deep, Grouping, Keyword, Operator, Span, with_stack};

/// An enum whose values are written as keywords.
macro_rules! worded {
    ($(#[$doc:meta])* $name:ident { $($(#[$inner:meta])* $variant:ident = $keyword:ident,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $name {
            $($(#[$inner])* $variant,)*
        }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub(crate) fn of(keyword: Keyword) -> Option<Self> {
                match keyword {
                    $(Keyword::$keyword => Some(Self::$variant),)*
                    _ => None,
                }
            }

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => Keyword::$keyword.text(),)* }
            }
        }
    };
}

mod assignment;
mod exercise;
mod text;

pub use assignment::*;
pub use exercise::*;
pub use text::*;

/// A name where it is written. `text` is in Unicode form NFC, so its length may differ from the
/// span's.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Name {
    pub text: SmolStr,
    pub span: Span,
}

/// A string literal, with its escapes resolved.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Quoted {
    pub value: String,
    pub span: Span,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Item {
    Import(Quoted),
    Symbols(Vec<Symbol>),
    Notation(Notation),
    Rule(Rule),
    /// One clause of a function.
    Function(Clause),
    Strategy(Definition),
    Exercise(Exercise),
    Generator(Generator),
    Text(Text),
    Translation(Translation),
    Sample(Sample),
    Attempt(Attempt),
    Assignment(Assignment),
    /// What stands before the first declaration, or one too broken to have a kind.
    Nothing,
}

/// `pi` or `root(x, n)` in a `symbol` declaration.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Symbol {
    pub name: Name,
    pub parameters: Vec<Name>,
    /// `is assoc` or `is ac`
    pub law: Option<(Modulo, Span)>,
}

/// `notation SYMBOL(PARAMETER, …): FORM | …` and its fields.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Notation {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub forms: Vec<Form>,
    pub binds: Option<Binds>,
    pub groups: Option<Grouping>,
    /// `brackets: always`
    pub keeps_brackets: bool,
    pub latex: Option<Form>,
}

/// One way to write a symbol.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Form {
    pub parts: Vec<FormPart>,
    pub span: Span,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum FormPart {
    /// A backslash in it stands for itself.
    Sign(Quoted),
    Parameter(Name),
}

/// `binds: tighter than +`
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Binds {
    pub relation: Relation,
    pub anchor: Anchor,
}

worded! {
    Relation {
        Like = Like,
        Tighter = Tighter,
        Looser = Looser,
    }
}

/// What a notation is compared with.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Anchor {
    Operator(Operator),
    Symbol(Name),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Rule {
    pub kind: RuleKind,
    pub name: Name,
    pub parameters: Vec<Name>,
    pub modulo: Option<Modulo>,
    /// Where `always` stands.
    pub always: Option<Span>,
    pub cases: Vec<Case>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum RuleKind {
    Major,
    Minor,
    Buggy,
}

worded! {
    /// What a rule matches besides its very pattern. For a chain, a later one allows more.
    Modulo {
        Sides = Sides,
        Assoc = Assoc,
        Ac = Ac,
    }
}

/// `PATTERN => TERM` and its guards.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Case {
    pub pattern: Expr,
    pub result: Expr,
    pub guards: Vec<Guard>,
    pub guesses: Vec<Guess>,
}

/// `guess PARAMETER in LIST`
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Guess {
    pub parameter: Name,
    pub candidates: Expr,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Guard {
    pub kind: GuardKind,
    pub span: Span,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum GuardKind {
    If(Expr),
    Let(Expr, Expr),
    /// `let PATTERN in LIST`
    Each(Expr, Expr),
    Set(Name, Expr),
    Unset(Name),
}

/// `fn NAME(PATTERN, …) = TERM` or `predicate NAME(PATTERN, …)`, and its guards.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Clause {
    pub name: Name,
    pub patterns: Vec<Expr>,
    pub result: Expr,
    pub guards: Vec<Guard>,
    /// Its result is `true`, and its function is `false` where no clause fits.
    pub is_predicate: bool,
}

/// A term, a pattern or a condition. They share one grammar; analysis says what may stand where.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ExprKind {
    /// ASCII digits with at most one `.`, and no sign: `-3` is a `Prefix` here.
    Number(SmolStr),
    Bool(bool),
    Name(SmolStr),
    /// `'x`: that very variable.
    Literal(SmolStr),
    Wildcard,
    Prefix(Operator, Deep<Expr>),
    /// Also the product in `2x` and the power in `a³`.
    Infix(Operator, Deep<[Expr; 2]>),
    Call(Name, Deep<Vec<Expr>>),
    /// `[a, b]`, or `[a, ..rest]` with a rest.
    List(Deep<Vec<Expr>>, Option<Deep<Expr>>),
    /// `( … )`
    Group(Deep<Expr>),
    /// `{ … }`
    Computed(Deep<Expr>),
    /// `2..9`: a random integer, in a generator. Looser than any operator.
    Range(Deep<[Expr; 2]>),
    /// `if CONDITION then TERM else TERM`
    If(Deep<[Expr; 3]>),
    /// `[TERM for … if …]`: the term, and then each `For` or condition.
    Comprehension(Deep<Vec<Expr>>),
    /// `for PATTERN in LIST`, in a comprehension.
    For(Deep<[Expr; 2]>),
    /// The text between backticks. It takes the notations in scope to read it.
    Backticked(SmolStr),
    Missing,
}

/// `strategy NAME(PARAMETER, …) = S`
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Definition {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Strategy,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Strategy {
    pub kind: StrategyKind,
    pub span: Span,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum StrategyKind {
    Succeed,
    Fail,
    /// A rule, a strategy, a parameter or a `fix` variable, with its arguments if it has brackets.
    Reference(Name, Option<Deep<Vec<Strategy>>>),
    /// An argument that is no strategy. One that is can be a term too: see [`argument_as_term`](crate::argument_as_term).
    Term(Expr),
    Move(Move),
    /// `Down(EXPR)`
    DownTo(Expr),
    Check(Expr),
    Not(Deep<Strategy>),
    Label(Name, Deep<Strategy>),
    Fix(Name, Deep<Strategy>),
    /// Two or more operands of one combinator.
    Chain(Combinator, Deep<Vec<Strategy>>),
    Atomic(Deep<Strategy>),
    Permute(Deep<Vec<Strategy>>),
    Replicate(Expr, Deep<Strategy>),
    /// `( … )`
    Group(Deep<Strategy>),
    Missing,
}

/// The infix combinators, loosest first. `OrElse` and `Prefer` are equally tight and group to the
/// right.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Combinator {
    /// `<%>`
    Interleave,
    /// `<|>`
    Choice,
    /// `|>`
    OrElse,
    /// `</>`
    Prefer,
    /// `<*>`
    Sequence,
}

worded! {
    /// The minor rules that move the focus.
    Move {
        Up = Up,
        Down = Down,
        Downs = Downs,
        Left = Left,
        Right = Right,
    }
}

/// `generator NAME(PARAMETER, …): PRODUCTION | …`
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Generator {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub productions: Vec<Production>,
}

/// `easy medium weight 3: TERM` and its guards. What stands before the colon is optional.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Production {
    /// Empty for all difficulties.
    pub difficulties: Vec<Difficulty>,
    pub weight: Option<u32>,
    pub result: Expr,
    pub guards: Vec<Guard>,
}

worded! {
    Difficulty {
        Easy = Easy,
        Medium = Medium,
        Difficult = Difficult,
    }
}

/// `sample NAME: TERM, … [=> EXPECTED]` or `sample EXERCISE: TERM is PROPERTY`
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sample {
    pub name: Name,
    /// The start term, or the arguments of a function.
    pub terms: Vec<Expr>,
    pub expected: Option<Expr>,
    pub property: Option<(Property, Span)>,
}

worded! {
    /// What the search of `strat test` must not refute from one term.
    Property {
        Sound = Sound,
        Solvable = Solvable,
        Robust = Robust,
    }
}

/// `attempt EXERCISE: TERM` and its `then` lines.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Attempt {
    pub name: Name,
    pub term: Expr,
    pub submissions: Vec<Submission>,
}

/// `then STEP [is DIAGNOSIS [RULE] [claiming RULE]]`
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Submission {
    pub step: Submitted,
    pub diagnosis: Option<(Verdict, Span)>,
    pub rule: Option<Name>,
    pub claim: Option<Name>,
    pub span: Span,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Submitted {
    Term(Expr),
    /// A string, which is read as a student's text is.
    Typed(Quoted),
}

impl Submitted {
    pub fn term(&self) -> Option<&Expr> {
        if let Self::Term(term) = self { Some(term) } else { None }
    }

    pub fn span(&self) -> Span {
        match self {
            Self::Term(term) => term.span,
            Self::Typed(text) => text.span,
        }
    }
}

worded! {
    /// The kinds of diagnosis.
    Verdict {
        Buggy = IsBuggy,
        NotEq = IsNotEq,
        Similar = IsSimilar,
        Expected = IsExpected,
        Detour = IsDetour,
        Correct = IsCorrect,
        /// Right, but more rules at once than the exercise's `stride` allows.
        TooBig = IsTooBig,
        /// By a rule that the exercise forbids.
        Forbidden = IsForbidden,
        /// Right, but not by the rule that the student named.
        WrongRule = IsWrongRule,
        /// The equivalence could not decide, and no rule explains the step.
        Unknown = IsUnknown,
    }
}

impl Item {
    /// Those of a translation, or the one that it is.
    pub fn texts(&self) -> &[Text] {
        match self {
            Self::Text(text) => std::slice::from_ref(text),
            Self::Translation(translation) => &translation.texts,
            _ => &[],
        }
    }

    /// Whether it is run after each change: a sample, an attempt or an assignment.
    pub fn is_trial(&self) -> bool {
        matches!(self, Self::Sample(_) | Self::Attempt(_) | Self::Assignment(_))
    }

    /// The other file that it imports or translates.
    pub fn path(&self) -> Option<&Quoted> {
        match self {
            Self::Import(path) => Some(path),
            Self::Translation(translation) => translation.path.as_ref(),
            _ => None,
        }
    }

    /// The body of a strategy, or the `strategy` field of an exercise.
    pub fn strategy(&self) -> Option<&Strategy> {
        match self {
            Self::Strategy(definition) => Some(&definition.body),
            Self::Exercise(exercise) => {
                exercise.fields.iter().find_map(|field| match &field.value {
                    FieldValue::Strategy(strategy) => Some(strategy),
                    _ => None,
                })
            }
            _ => None,
        }
    }
}

impl Guard {
    /// The term that it computes.
    pub fn value(&self) -> Option<&Expr> {
        match &self.kind {
            GuardKind::If(value)
            | GuardKind::Let(_, value)
            | GuardKind::Each(_, value)
            | GuardKind::Set(_, value) => Some(value),
            GuardKind::Unset(_) => None,
        }
    }
}

impl Expr {
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = &Self> {
        use ExprKind::*;
        let (many, last): (&[Self], _) = match &self.kind {
            Prefix(_, part) | Group(part) | Computed(part) => (&[], Some(&**part)),
            Infix(_, parts) | Range(parts) | For(parts) => (&**parts, None),
            If(parts) => (&**parts, None),
            Call(_, parts) | Comprehension(parts) => (parts, None),
            List(parts, rest) => (parts, rest.as_deref()),
            Number(_) | Bool(_) | Name(_) | Literal(_) | Wildcard | Backticked(_) | Missing => {
                (&[], None)
            }
        };
        many.iter().chain(last)
    }

    /// This term and all inside it, each before its parts and from left to right.
    pub fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|next| pending.extend(next.parts().rev())))
    }

    /// The same tree, `offset` bytes further on.
    pub fn shifted(&self, offset: usize) -> Self {
        self.rebuilt(&mut |mut part| {
            if let ExprKind::Call(name, _) = &mut part.kind {
                name.span = name.span.shifted(offset);
            }
            Self { span: part.span.shifted(offset), ..part }
        })
    }

    /// A copy in which each part, from the leaves up, is what `change` makes of it.
    pub fn rebuilt(&self, change: &mut impl FnMut(Self) -> Self) -> Self {
        use ExprKind::*;
        let mut new = |part: &Self| with_stack(|| part.rebuilt(change));
        let kind = match &self.kind {
            Prefix(operator, part) => Prefix(*operator, Deep::new(new(part))),
            Group(part) => Group(Deep::new(new(part))),
            Computed(part) => Computed(Deep::new(new(part))),
            Infix(operator, parts) => Infix(*operator, Deep::new(parts.each_ref().map(new))),
            For(parts) => For(Deep::new(parts.each_ref().map(new))),
            If(parts) => If(Deep::new(parts.each_ref().map(new))),
            Comprehension(parts) => Comprehension(Deep::new(parts.iter().map(new).collect())),
            Range(parts) => Range(Deep::new(parts.each_ref().map(new))),
            Call(name, parts) => Call(name.clone(), Deep::new(parts.iter().map(new).collect())),
            List(parts, rest) => List(
                Deep::new(parts.iter().map(&mut new).collect()),
                rest.as_deref().map(new).map(Deep::new),
            ),
            Number(_) | Bool(_) | Name(_) | Literal(_) | Wildcard | Backticked(_) | Missing => {
                self.kind.clone()
            }
        };
        change(Self { kind, span: self.span })
    }
}

impl Strategy {
    pub fn parts(&self) -> &[Self] {
        use StrategyKind::*;
        match &self.kind {
            Reference(_, Some(parts)) | Chain(_, parts) | Permute(parts) => parts,
            Not(part) | Label(_, part) | Fix(_, part) | Atomic(part) => std::slice::from_ref(part),
            Replicate(_, part) | Group(part) => std::slice::from_ref(part),
            Succeed
            | Fail
            | Reference(_, None)
            | Term(_)
            | Move(_)
            | DownTo(_)
            | Check(_)
            | Missing => &[],
        }
    }

    /// This strategy and all inside it, each before its parts and from left to right.
    pub fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending.pop().inspect(|next| pending.extend(next.parts().iter().rev()))
        })
    }
}

impl Combinator {
    pub const ALL: [Self; 5] =
        [Self::Interleave, Self::Choice, Self::OrElse, Self::Prefer, Self::Sequence];

    /// The usual spelling, and the other.
    pub fn spellings(self) -> [&'static str; 2] {
        match self {
            Self::Interleave => ["<%>", ".%."],
            Self::Choice => ["<|>", ".|."],
            Self::OrElse => ["|>", "▷"],
            Self::Prefer => ["</>", "./."],
            Self::Sequence => ["<*>", ".*."],
        }
    }

    pub fn symbol(self) -> &'static str {
        self.spellings()[0]
    }

    /// From 1 for the loosest; `fix` is looser still.
    pub fn tightness(self) -> u8 {
        match self {
            Self::Interleave => 1,
            Self::Choice => 2,
            Self::OrElse | Self::Prefer => 3,
            Self::Sequence => 4,
        }
    }
}
