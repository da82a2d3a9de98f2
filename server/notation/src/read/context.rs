//! What a reading depends on, beside the text and the table.

use dashu_ratio::RBig;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use strat_syntax::{Family, Operator};
use strat_term::{Head, Term, Terms};

use crate::input::Writing;
use crate::table::{Form, Notations};

#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub table: &'a Notations,
    /// Each with its number of arguments.
    pub symbols: &'a FxHashMap<SmolStr, usize>,
    pub role: Role<'a>,
    pub writing: Writing,
}

#[derive(Clone, Copy)]
pub(crate) enum Role<'a> {
    /// Every name stands for itself.
    Term,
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

    pub(super) fn subject(&self) -> Subject {
        self.context().map_or(Subject::Unknown, |context| context.subject)
    }

    /// Whether the problem or the current term has this variable or constant.
    pub(super) fn knows(&self, name: &str) -> bool {
        self.context().is_some_and(|context| context.names.contains(name))
    }

    /// Whether there is a current term, and no list in it or in the problem.
    pub(super) fn has_no_lists(&self) -> bool {
        self.context()
            .is_some_and(|context| context.subject != Subject::Unknown && !context.has_lists)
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

/// What a student has in front of them.
#[derive(Debug, Clone, Default)]
pub struct Context {
    /// The variables and constants of the problem and the current term.
    pub(super) names: FxHashSet<SmolStr>,
    /// The variable, if there is just one.
    pub(super) unknown: Option<SmolStr>,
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

/// What a language tag decides.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Language {
    /// Messages are in Dutch, and else in English.
    pub(super) is_dutch: bool,
    pub(super) has_decimal_comma: bool,
}

impl Language {
    /// From a tag such as `nl` or `de-CH`.
    pub fn of(tag: &str) -> Self {
        const WITH_COMMA: &str = "af az be bg bs ca cs da de el es et eu fi fo fr fy gl hr hu hy id is \
            it ka kk lb lt lv mk nb nl nn no pl pt ro ru sk sl sq sr sv tr uk uz vi";
        const REGIONS_WITH_POINT: &str = "ch li mx us 419 do gt hn ni pa pe pr sv";
        let tag = tag.to_ascii_lowercase();
        let mut parts = tag.split(['-', '_']);
        let main = parts.next().unwrap_or_default();
        let is_in = |list: &str, word: &str| list.split(' ').any(|each| each == word);
        let has_point = main != "fr" && parts.any(|region| is_in(REGIONS_WITH_POINT, region));
        Self { is_dutch: main == "nl", has_decimal_comma: is_in(WITH_COMMA, main) && !has_point }
    }

    pub fn at_character(self, number: usize) -> String {
        if self.is_dutch { format!("bij teken {number}") } else { format!("at character {number}") }
    }
}

#[cfg(test)]
mod tests {
    use super::Language;

    #[test]
    fn a_region_can_write_decimals_otherwise_than_its_language() {
        let has_comma = ["nl-BE", "de", "pt_BR", "de-CH", "es-MX", "en", ""]
            .map(|tag| Language::of(tag).has_decimal_comma);
        assert_eq!(has_comma, [true, true, true, false, false, false, false]);
    }
}
