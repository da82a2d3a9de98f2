//! Which form a term is set in, and where a reader needs brackets or a dot.
//!
//! These rules go by how people read mathematics, and so ask for more than Strat's grammar does.

use dashu_ratio::RBig;
use rustc_hash::FxHashSet;
use strat_syntax::Operator::{self, *};
use strat_term::{Elementary, Head, Term, Terms};

use super::name::Name;
use crate::table::{Binding, Brackets, Notations, Side, Written};

/// In a power that is broken over lines, an exponent of up to this many parts is still raised.
const SHORT_EXPONENT: u32 = 7;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Number,
    /// A number below zero.
    Negative,
    /// A name of one letter, which may have a subscript and primes.
    Letter,
    Word,
    Prefix(Operator),
    /// Also a division or a power that is written along the line.
    Infix(Operator),
    /// `1 < x ≤ 3`, with its last comparison.
    Chain(Operator),
    /// As its notation says.
    Declared,
    Bars,
    Fraction,
    Power,
    SquareRoot,
    Root,
    Derivative,
    /// With its base as a subscript.
    Logarithm,
    Call,
    List,
    /// A list in other brackets.
    Fenced([&'static str; 2]),
    Matrix,
}

/// What a term's surroundings ask of it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Surroundings {
    pub is_bracketed: bool,
    /// It is all of a numerator or a denominator.
    pub is_in_fraction: bool,
    /// A factor follows, which a derivative would seem to apply to.
    is_before_factor: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Medium {
    Latex,
    MathMl,
}

pub(super) struct Layout<'t> {
    pub terms: &'t Terms<'t>,
    table: &'t Notations,
    medium: Medium,
    brackets: Brackets,
    /// The parts that have to be broken over lines.
    oversize: FxHashSet<Term>,
}

impl<'t> Layout<'t> {
    pub(super) fn new(
        terms: &'t Terms<'t>,
        table: &'t Notations,
        medium: Medium,
        brackets: Brackets,
    ) -> Self {
        Self { terms, table, medium, brackets, oversize: FxHashSet::default() }
    }

    pub(super) fn broken_at(self, oversize: FxHashSet<Term>) -> Self {
        Self { oversize, ..self }
    }

    pub(super) fn is_oversize(&self, term: Term) -> bool {
        self.oversize.contains(&term)
    }

    /// The name at the top of `term`, or else the empty text.
    pub(super) fn name(&self, term: Term) -> &'t str {
        match self.terms.head(term) {
            Head::Variable(name) | Head::Symbol(name) => self.terms.text(name),
            Head::Bool(true) => "true",
            Head::Bool(false) => "false",
            _ => "",
        }
    }

    pub(super) fn form(&self, term: Term) -> Form {
        let form = self.unbroken_form(term);
        if !self.is_oversize(term) {
            return form;
        }
        // TeX breaks no line inside these, so they give way to a form that runs along the line.
        let parts = self.terms.children(term);
        let is_short = |part| self.terms.size(part) <= SHORT_EXPONENT && !self.is_oversize(part);
        match form {
            Form::Fraction => Form::Infix(Divide),
            Form::Power if !(self.is_oversize(parts[0]) && is_short(parts[1])) => {
                Form::Infix(Power)
            }
            Form::SquareRoot | Form::Root | Form::Bars => Form::Call,
            Form::Derivative if self.is_oversize(parts[0]) => Form::Call,
            _ => form,
        }
    }

    fn unbroken_form(&self, term: Term) -> Form {
        let (terms, name) = (self.terms, self.name(term));
        if let Some((fence, _)) = self.table.fence(terms, term) {
            return Form::Fenced(if self.medium == Medium::Latex {
                fence.latex
            } else {
                fence.mathml
            });
        }
        match (terms.head(term), terms.children(term)) {
            (Head::Number(_), _) if terms.literal(term) < Some(&RBig::ZERO) => Form::Negative,
            (Head::Number(_), _) => Form::Number,
            (Head::Operator(Divide), _) => Form::Fraction,
            (Head::Operator(Power), _) => Form::Power,
            (Head::Operator(operator), [_]) => Form::Prefix(operator),
            (Head::Operator(And), &[left, right]) => {
                self.chained(left, right).map_or(Form::Infix(And), Form::Chain)
            }
            (Head::Operator(operator), _) => Form::Infix(operator),
            (Head::List, rows) if self.is_matrix(rows) => Form::Matrix,
            (Head::List, _) => Form::List,
            _ if self.written(term).is_some() => Form::Declared,
            (_, []) if name == "pi" || Name::of(name).is_letter() => Form::Letter,
            (_, []) => Form::Word,
            (_, &[variable, _]) if name == "d" && self.is_name(variable) => Form::Derivative,
            (_, &[base, _]) if name == "log" && self.is_plain_base(base) => Form::Logarithm,
            (_, arguments) => match Elementary::of(name, arguments.len()) {
                Some(Elementary::Sqrt) => Form::SquareRoot,
                Some(Elementary::Root) => Form::Root,
                Some(Elementary::Abs) => Form::Bars,
                _ => Form::Call,
            },
        }
    }

    fn is_plain_base(&self, base: Term) -> bool {
        self.terms.value(base).is_some_and(|value| value > RBig::ZERO) || self.is_name(base)
    }

    /// The comparison of `right`, if it goes on from where `left` ends. A chain has at most three.
    fn chained(&self, left: Term, right: Term) -> Option<Operator> {
        let comparison = |term| match (self.terms.head(term), self.terms.children(term)) {
            (Head::Operator(operator), &[low, high]) => Some((operator, low, high)),
            _ => None,
        };
        let goes_on = |first, second| {
            let ((before, _, middle), (after, again, _)) =
                (comparison(first)?, comparison(second)?);
            (before.chains_with(after) && middle == again).then_some(after)
        };
        if self.brackets == Brackets::All {
            return None;
        }
        match comparison(left)? {
            (And, first, second) => goes_on(first, second).and(goes_on(second, right)),
            _ => goes_on(left, right),
        }
    }

    pub(super) fn written(&self, term: Term) -> Option<&'t Written> {
        let Head::Symbol(name) = self.terms.head(term) else { return None };
        let prints = self.table.prints(self.terms.text(name), self.terms.children(term).len())?;
        Some(if self.medium == Medium::Latex { &prints.latex } else { &prints.mathml })
    }

    /// What sets an operator whose own sign a notation has taken.
    pub(super) fn displaced_sign(&self, operator: Operator) -> Option<&'t str> {
        self.table.displaced_latex(operator).filter(|_| self.medium == Medium::Latex)
    }

    fn binding(&self, term: Term, form: Form) -> Binding {
        match form {
            Form::Prefix(operator) | Form::Infix(operator) => self.table.binding(operator),
            Form::Negative => self.table.binding(Negate),
            Form::Chain(_) => self.table.binding(And),
            Form::Power => self.table.binding(Power),
            Form::Declared => self.written(term).map_or(Binding::CLOSED, |form| form.binding),
            _ => Binding::CLOSED,
        }
    }

    pub(super) fn place_in_list(&self) -> Surroundings {
        Surroundings { is_bracketed: self.brackets == Brackets::All, ..Surroundings::default() }
    }

    fn is_name(&self, term: Term) -> bool {
        matches!(self.terms.head(term), Head::Variable(_) | Head::Symbol(_))
            && self.terms.children(term).is_empty()
            && self.written(term).is_none()
    }

    /// A single row is none: `[[x]]` would look like `[x]`, and `[[1, -2]]` like `[1 - 2]`.
    fn is_matrix(&self, rows: &[Term]) -> bool {
        let width =
            |row| (self.terms.head(row) == Head::List).then(|| self.terms.children(row).len());
        rows.len() > 1
            && width(rows[0]) > Some(0)
            && rows.iter().all(|&row| width(row) == width(rows[0]))
    }

    /// The place of the child number `index` of a `parent` that stands in the place `outer`.
    pub(super) fn place(&self, parent: Term, outer: Surroundings, index: usize) -> Surroundings {
        let (child, around) = (self.terms.children(parent)[index], self.form(parent));
        let form = self.form(child);
        let is_before_factor = match around {
            Form::Infix(Multiply) if index == 0 => true,
            Form::Infix(Multiply) | Form::Prefix(Negate) => {
                outer.is_before_factor && !outer.is_bracketed
            }
            _ => false,
        };
        let inner = self.binding(child, form);
        let side =
            if index == 0 && !matches!(around, Form::Prefix(_)) { Side::Left } else { Side::Right };
        let is_bracketed = match (around, form) {
            (Form::Derivative, _) => false,
            _ if self.brackets == Brackets::All => true,
            (_, Form::Derivative) if is_before_factor => true,
            (Form::Declared, Form::Derivative) => true,
            (Form::Declared, _) => {
                self.written(parent).is_some_and(|outer| !outer.holds(index, inner))
            }
            (Form::Power, Form::Declared | Form::Bars) if index == 0 => {
                inner != Binding::CLOSED || self.is_oversize(child)
            }
            (Form::Prefix(outer) | Form::Infix(outer), Form::Declared) => {
                !self.table.binding(outer).holds(side, inner)
            }
            (Form::Power, _) if index == 0 => {
                self.is_oversize(child)
                    || !matches!(form, Form::Number | Form::Letter | Form::List | Form::Matrix)
            }
            (Form::Infix(Divide | Power), _) => !matches!(form, Form::Number | Form::Letter),
            (Form::Prefix(Not), Form::Prefix(Not)) => false,
            (Form::Prefix(_), _) => {
                matches!(form, Form::Infix(_) | Form::Chain(_) | Form::Prefix(_) | Form::Negative)
            }
            (Form::Infix(Add | Subtract | Multiply), _) if index == 1 && self.is_signed(child) => {
                true
            }
            (Form::Infix(outer), Form::Infix(operator) | Form::Prefix(operator)) => {
                !self.table.binding(outer).holds(side, inner)
                    || has_no_agreed_order(outer, operator)
            }
            (Form::Infix(outer), Form::Chain(_)) => !self.table.binding(outer).holds(side, inner),
            _ => false,
        };
        Surroundings { is_bracketed, is_in_fraction: around == Form::Fraction, is_before_factor }
    }

    /// Whether it begins with a minus sign.
    fn is_signed(&self, mut term: Term) -> bool {
        while self.form(term) == Form::Infix(Multiply) {
            term = self.terms.children(term)[0];
        }
        matches!(self.form(term), Form::Negative | Form::Prefix(Negate))
    }

    /// Whether a product is clear without a dot, as `2x` and `3(x + 1)` are. A line may break at
    /// a dot, so a long product has them all.
    pub(super) fn needs_no_dot(&self, product: Term) -> bool {
        if self.is_oversize(product)
            || self.brackets == Brackets::All
            || self.table.has_side_by_side()
        {
            return false;
        }
        let last = self.last_before_dot(product);
        let before = last.map(|last| self.form(last));
        let is_coefficient =
            matches!(before, None | Some(Form::Number | Form::Negative | Form::Fraction));
        let right = self.terms.children(product)[1];
        match (self.form(right), self.letter(right)) {
            (Form::Infix(Add | Subtract), _) => is_coefficient,
            // After a power, the exponent would pass for the degree of the root.
            (Form::SquareRoot, _) => is_coefficient || before == Some(Form::Letter),
            (_, Some(next)) => {
                // Only Latin letters look different in a word, and `dx` is a differential.
                let is_clear = |first: &str| {
                    first != next && first != "d" && (first.is_ascii() || next.is_ascii())
                };
                is_coefficient
                    || last.is_some_and(|last| match self.letter(last) {
                        Some(first) => is_clear(first),
                        None => before == Some(Form::Power),
                    })
            }
            _ => false,
        }
    }

    /// The letter that `term` is, or is a power of.
    fn letter(&self, term: Term) -> Option<&str> {
        let base = if self.form(term) == Form::Power { self.terms.children(term)[0] } else { term };
        let name = if self.name(base) == "pi" { "π" } else { self.name(base) };
        (self.form(base) == Form::Letter).then_some(name)
    }

    /// What the left side of a product ends in; `None` for a closing bracket around it.
    fn last_before_dot(&self, product: Term) -> Option<Term> {
        let (mut parent, mut place, mut index) = (product, Surroundings::default(), 0);
        loop {
            place = self.place(parent, place, index);
            let part = self.terms.children(parent)[index];
            (parent, index) = match self.form(part) {
                _ if place.is_bracketed => return None,
                Form::Infix(Multiply) => (part, 1),
                Form::Prefix(Negate) => (part, 0),
                _ => return Some(part),
            };
        }
    }
}

/// Books differ on `p ∧ q ∨ r`, `p → q ↔ r` and `a / b ⋅ c`.
fn has_no_agreed_order(outer: Operator, inner: Operator) -> bool {
    matches!(
        (outer, inner),
        (Or, And) | (Iff | Implies, Iff | Implies) | (Multiply, Divide | Power)
    )
}
