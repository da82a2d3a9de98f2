//! What a reading depends on, beside the text and the table.

use dashu_ratio::RBig;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use strat_syntax::ast::Letters;
use strat_syntax::{Family, Operator};
use strat_term::{Head, Term, Terms};

use crate::language::Language;
use crate::table::{Form, Notations};

/// How the terms of a request are written.
#[derive(Debug, Clone, Copy)]
pub struct Writing<'a> {
    pub is_latex: bool,
    pub language: &'a Language,
    pub letters: Letters,
}

impl Writing<'_> {
    pub(crate) fn has_exact_letters(&self) -> bool {
        self.letters == Letters::Exact
    }
}

impl Default for Writing<'_> {
    fn default() -> Self {
        Self { is_latex: false, language: Language::english(), letters: Letters::Usual }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub table: &'a Notations,
    /// Each with its number of arguments.
    pub symbols: &'a FxHashMap<SmolStr, usize>,
    pub role: Role<'a>,
    pub writing: Writing<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Role<'a> {
    /// Every name stands for itself.
    Term,
    /// A problem in which square brackets only group, and `u`, `n` and `-` may be signs of sets.
    Grouped,
    /// As `Term`, but with `_`, and with calls of what the function says is one.
    Backticks(&'a dyn Fn(&str) -> bool),
    /// A student's step, whose names are read from the line before.
    Step(&'a Context),
    /// Only the printed and the declared forms, less this one.
    Probe(Option<&'a Form>),
}

impl<'a> Setting<'a> {
    pub(super) fn context(&self) -> Option<&'a Context> {
        if let Role::Step(context) = self.role { Some(context) } else { None }
    }

    pub(super) fn is_loose(&self) -> bool {
        self.context().is_some_and(|context| context.is_loose)
    }

    pub(super) fn subject(&self) -> Subject {
        self.context().map_or(Subject::Unknown, |context| context.subject)
    }

    /// Whether the problem or the current term has this variable or constant.
    pub(super) fn knows(&self, name: &str) -> bool {
        self.context().is_some_and(|context| context.names.contains(name))
    }

    /// Whether square brackets group. In a step they do if the problem and the current term have no list.
    pub(super) fn has_no_lists(&self) -> bool {
        let lacks_lists = |it: &Context| it.subject != Subject::Unknown && !it.has_lists;
        matches!(self.role, Role::Grouped) || self.context().is_some_and(lacks_lists)
    }

    /// `or`, `and` or `not` for a word that means one. In a problem, the Spanish `y` is a variable.
    pub(super) fn connective(&self, word: &str) -> Option<&'static str> {
        let is_letter = word.chars().nth(1).is_none() && self.context().is_none();
        self.writing.language.connective(word).filter(|_| !is_letter)
    }

    pub(super) fn arity(&self, name: &str) -> Option<usize> {
        self.symbols.get(name).copied()
    }
}

/// What the current term is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Subject {
    /// There is none, or it is none of these, as the reaction `H2 + O2 -> H2O` is.
    #[default]
    Unknown,
    /// Of propositions.
    Formula,
    /// `true` or `false`, which end equations as well as formulas. Only the step can tell which.
    Truth,
    /// Comparisons, with `&&` somewhere between them.
    System,
    /// A comparison, or a choice of several.
    Statement,
    Value,
}

impl Subject {
    pub(super) fn has_comparisons(self) -> bool {
        matches!(self, Self::Statement | Self::System)
    }
}

/// What a student has in front of them.
#[derive(Debug, Clone, Default)]
pub struct Context {
    /// The variables and constants of the problem and the current term, and the noted letters.
    pub(super) names: FxHashSet<SmolStr>,
    /// The variable, if there is just one.
    pub(super) unknown: Option<SmolStr>,
    /// Those to which side work has given a value.
    pub(super) letters: Vec<SmolStr>,
    /// Whether to read also what is more or less than one whole line.
    pub(super) is_loose: bool,
    pub(super) subject: Subject,
    pub(super) has_lists: bool,
    pub(super) has_arrows: bool,
    pub(super) has_arithmetic: bool,
    /// A number such as `2.125` shows that a point in that place parts no thousands.
    pub(super) has_three_decimals: bool,
}

impl Context {
    pub fn of(terms: &Terms, problem: Term, current: Term) -> Self {
        let (mut context, mut variables) = (Self::default(), Vec::new());
        let (mut has_logic, mut has_other) = (false, false);
        for part in terms.subterms(&[problem, current]) {
            context.has_arrows |=
                matches!(terms.head(part), Head::Operator(Operator::Implies | Operator::Iff));
            context.has_arithmetic |= matches!(terms.family(part), Some(Family::Arithmetic(_)));
            context.has_three_decimals |= terms.literal(part).is_some_and(has_three_decimals);
            match (terms.head(part), terms.children(part)) {
                (Head::Variable(name), _) => variables.push(SmolStr::new(terms.text(name))),
                (Head::Symbol(name), []) => drop(context.names.insert(terms.text(name).into())),
                (Head::Bool(_), _) => has_logic = true,
                _ if matches!(terms.family(part), Some(Family::Connective(_))) => has_logic = true,
                // A symbol around whole formulas, such as the sign between the two sides of a proof.
                (Head::Symbol(_), _) if [problem, current].contains(&part) => {}
                (head, _) => {
                    has_other = true;
                    context.has_lists |= head == Head::List;
                }
            }
        }
        let has_and = || {
            let mut parts = terms.subterms(&[current]).into_iter();
            parts.any(|part| terms.head(part) == Head::Operator(Operator::And))
        };
        let is_comparison =
            |&part: &Term| matches!(terms.family(part), Some(Family::Comparison(_)));
        let joins_comparisons = matches!(terms.head(current), Head::Symbol(_))
            && terms.children(current).last().is_some_and(is_comparison);
        let is_bare =
            [problem, current].iter().all(|&term| matches!(terms.head(term), Head::Bool(_)));
        let has_comparison = || terms.subterms(&[problem, current]).iter().any(is_comparison);
        context.subject = match terms.family(current) {
            _ if is_bare => Subject::Truth,
            _ if has_logic && !has_other => Subject::Formula,
            Some(Family::Connective(_)) if !has_comparison() => Subject::Unknown,
            Some(Family::Connective(_)) if has_and() => Subject::System,
            Some(Family::Connective(_) | Family::Comparison(_)) => Subject::Statement,
            None if matches!(terms.head(current), Head::Bool(_)) => Subject::Statement,
            None if joins_comparisons => Subject::System,
            Some(Family::Arithmetic(_)) | None => Subject::Value,
        };
        context.unknown = variables.first().filter(|_| variables.len() == 1).cloned();
        context.names.extend(variables);
        context
    }

    pub fn with_letters(mut self, letters: Vec<SmolStr>) -> Self {
        self.names.extend(letters.iter().cloned());
        Self { letters, ..self }
    }

    pub(crate) fn loosened(&self) -> Self {
        Self { is_loose: true, ..self.clone() }
    }

    /// The names whose solutions a student may number.
    pub(super) fn unknowns(&self) -> impl Iterator<Item = &SmolStr> {
        self.unknown.iter().chain(&self.letters)
    }

    /// Whether the current term is no statement, so that an `=` in a step leads on to the next form.
    pub fn is_about_a_value(&self) -> bool {
        self.subject == Subject::Value
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.contains(name)
    }
}

fn has_three_decimals(number: &RBig) -> bool {
    let is_whole_times = |factor: u32| (number * RBig::from(factor)).is_int();
    is_whole_times(1000) && !is_whole_times(100)
}
