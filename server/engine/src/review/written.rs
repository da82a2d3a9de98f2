//! A habit as a rule: one to run, and one to put in a file.

use indexmap::IndexSet;
use strat_notation::print;
use strat_syntax::ast::{Modulo, RuleKind};
use strat_syntax::{Deep, Family, Operator};
use strat_term::{Children, Terms};

use super::formula::Part;
use super::habit::{Habit, Shape};
use crate::{
    Builtin, Callee, Case, Expr, Guard, Head, Notation, Notations, Pattern, Rule, Slot, Term,
};

fn slot(hole: usize) -> Slot {
    Slot(hole as u32)
}

fn pattern(terms: &Terms, shape: &Shape) -> Pattern {
    match shape {
        Shape::Hole(hole) => Pattern::Bind(slot(*hole)),
        Shape::Exact(term) => terms.literal(*term).map_or_else(
            || Pattern::Node(terms.head(*term), Deep::new(Vec::new())),
            |number| Pattern::Number(number.clone()),
        ),
        Shape::Node(head, parts) => {
            Pattern::Node(*head, Deep::new(parts.iter().map(|part| pattern(terms, part)).collect()))
        }
        Shape::Computed(_) => Pattern::Any,
    }
}

fn expression(terms: &Terms, shape: &Shape) -> Expr {
    match shape {
        Shape::Hole(hole) => Expr::Slot(slot(*hole)),
        Shape::Exact(term) => terms.literal(*term).map_or_else(
            || Expr::Node(terms.head(*term), Deep::new(Vec::new())),
            |number| Expr::Number(number.clone()),
        ),
        Shape::Node(head, parts) => {
            Expr::Node(*head, Deep::new(parts.iter().map(|part| expression(terms, part)).collect()))
        }
        Shape::Computed(formula) => formula.fold(|part| match part {
            Part::Hole(hole) => Expr::Slot(slot(hole)),
            Part::Digit(digit) => Expr::Number(digit.into()),
            Part::Operation(operator, operands) => {
                Expr::Compute(operator, Deep::new(operands.to_vec()))
            }
        }),
    }
}

/// `shape` with `leaves` for its holes, and then for its formulas in turn.
fn filled(
    terms: &mut Terms,
    shape: &Shape,
    holes: &[Term],
    formulas: &mut impl Iterator<Item = Term>,
) -> Term {
    match shape {
        Shape::Hole(hole) => holes[*hole],
        Shape::Exact(term) => *term,
        Shape::Computed(_) => formulas.next().unwrap_or(Term::TRUE),
        Shape::Node(head, parts) => {
            let parts: Children =
                parts.iter().map(|part| filled(terms, part, holes, formulas)).collect();
            terms.make(*head, &parts)
        }
    }
}

fn noun(terms: &Terms, head: Head) -> String {
    let word = match head {
        Head::Symbol(name) => terms.text(name),
        Head::Operator(Operator::Add) => "sum",
        Head::Operator(Operator::Subtract) => "difference",
        Head::Operator(Operator::Multiply) => "product",
        Head::Operator(Operator::Divide) => "quotient",
        Head::Operator(Operator::Power) => "power",
        Head::Operator(Operator::Negate | Operator::Not) => "negation",
        Head::Operator(Operator::Equal) => "equation",
        Head::Operator(Operator::And) => "conjunction",
        Head::Operator(Operator::Or) => "disjunction",
        Head::Operator(operator) if matches!(operator.family(), Family::Comparison(_)) => {
            "inequality"
        }
        Head::Operator(_) => "implication",
        _ => "list",
    };
    let mut letters = word.chars().filter(|letter| letter.is_alphanumeric());
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

impl Habit {
    fn computed_holes(&self) -> IndexSet<usize> {
        let mut holes: IndexSet<_> =
            self.formulas().flat_map(|formula| formula.holes().to_vec()).collect();
        holes.sort();
        holes
    }

    pub(super) fn rule(&self, terms: &Terms, modulo: Option<Modulo>) -> Rule {
        let is_number = |hole| {
            Guard::If(Expr::Call(
                Callee::Builtin(Builtin::IsNumber),
                Deep::new(vec![Expr::Slot(slot(hole))]),
            ))
        };
        let case = Case {
            patterns: vec![pattern(terms, &self.pattern)],
            guards: self.computed_holes().into_iter().map(is_number).collect(),
            result: expression(terms, &self.result),
            names: vec!["_".into(); self.numbers.len()],
            guesses: Vec::new(),
        };
        Rule { modulo, ..Rule::new("".into(), RuleKind::Buggy, vec![case]) }
    }

    /// Such as `WrongPowerOfSum`.
    pub(super) fn name(&self, terms: &Terms) -> String {
        let heads = self
            .pattern
            .walk()
            .filter_map(|part| if let Shape::Node(head, _) = part { Some(*head) } else { None });
        let nouns: Vec<_> = heads.take(2).map(|head| noun(terms, head)).collect();
        format!(
            "Wrong{}",
            nouns.join(if nouns[0] == "Equation" || nouns[0] == "Inequality" {
                "With"
            } else {
                "Of"
            })
        )
    }

    /// `(a^m)^n => a^{m + n} if isNumber(m) && isNumber(n)`
    pub(super) fn text(&self, terms: &mut Terms) -> Option<String> {
        let program = terms.signature;
        let letters = |letters: &'static str, stem: char| {
            let all = letters
                .chars()
                .map(String::from)
                .chain((1..).map(move |index| format!("{stem}{index}")));
            all.filter(|name| !program.symbols.contains_key(name.as_str()))
        };
        let (mut for_numbers, mut for_terms) = (letters("mnkpqr", 'n'), letters("abcuvw", 't'));
        let names: Vec<_> = self
            .numbers
            .iter()
            .filter_map(|&is_number| if is_number { for_numbers.next() } else { for_terms.next() })
            .collect();
        let holes: Vec<_> = names.iter().map(|name| terms.variable(name)).collect();
        let plain = Notations::plain();
        // No term has braces, so each formula is printed as a name first.
        let marks: Vec<_> =
            (0..self.formulas().count()).map(|index| format!("computed{index}_")).collect();
        let mut stand_ins =
            marks.iter().map(|mark| terms.variable(mark)).collect::<Vec<_>>().into_iter();
        let sides =
            [&self.pattern, &self.result].map(|side| filled(terms, side, &holes, &mut stand_ins));
        let [pattern, result] = sides.map(|side| print(terms, &plain, side, Notation::Text));
        let mut text = format!("{} => {}", pattern?, result?);
        for (mark, formula) in marks.iter().zip(self.formulas()) {
            let term = formula.fold(|part| match part {
                Part::Hole(hole) => holes[hole],
                Part::Digit(digit) => terms.number(digit.into()),
                Part::Operation(operator, operands) => terms.operate(operator, operands),
            });
            text =
                text.replace(mark, &format!("{{{}}}", print(terms, &plain, term, Notation::Text)?));
        }
        let guards: Vec<_> = self
            .computed_holes()
            .into_iter()
            .map(|hole| format!("isNumber({})", names[hole]))
            .collect();
        Some(if guards.is_empty() { text } else { format!("{text} if {}", guards.join(" && ")) })
    }
}
