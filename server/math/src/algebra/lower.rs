//! From terms to expressions and formulas: what each operator and known symbol means.

use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use strat_syntax::{Arithmetic, Connective, Family, Operator, with_stack};
use strat_term::{Elementary, Head, Term, Terms};

use super::{Expr, Formula, Operation, Signs, Unknown};
use crate::Algebra;
use crate::effort::{Stop, Try, require};

/// Formulas are trees, which are walked and dropped on the stack.
const DEEPEST_FORMULA: usize = 100;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Number,
    Formula,
    List,
}

/// `None` for an unknown symbol, which may give anything.
pub(crate) fn kind(terms: &Terms, term: Term) -> Option<Kind> {
    match terms.head(term) {
        Head::Number(_) | Head::Variable(_) => Some(Kind::Number),
        Head::Symbol(_) => terms.elementary(term).map(|_| Kind::Number),
        Head::Bool(_) => Some(Kind::Formula),
        Head::List => Some(Kind::List),
        Head::Operator(operator) => Some(match operator.family() {
            Family::Arithmetic(_) => Kind::Number,
            Family::Comparison(_) | Family::Connective(_) => Kind::Formula,
        }),
    }
}

impl Algebra<'_> {
    pub(crate) fn expression(&mut self, terms: &Terms, term: Term) -> Try<Expr> {
        self.lower(terms, term, &mut FxHashMap::default())
    }

    pub(crate) fn formula(&mut self, terms: &Terms, term: Term) -> Try<Formula> {
        self.lower_formula(terms, term, 0)
    }

    fn lower_formula(&mut self, terms: &Terms, term: Term, depth: usize) -> Try<Formula> {
        require(depth < DEEPEST_FORMULA)?;
        let connective = match (terms.head(term), terms.family(term)) {
            (Head::Bool(truth), _) => return Ok(Formula::constant(truth)),
            (_, Some(Family::Connective(connective))) => connective,
            (_, Some(Family::Comparison(comparison))) => {
                let left = self.expression(terms, terms.children(term)[0])?;
                let right = self.expression(terms, terms.children(term)[1])?;
                return Ok(Formula::Atom(self.difference(left, right), Signs::of(comparison)));
            }
            (_, Some(Family::Arithmetic(_)) | None) => {
                require(kind(terms, term).is_none())?;
                return Ok(Formula::Atom(self.expression(terms, term)?, Signs::POSITIVE));
            }
        };
        let parts = match connective {
            Connective::And => terms.operands(Operator::And, term),
            Connective::Or => terms.operands(Operator::Or, term),
            Connective::Not | Connective::Implies | Connective::Iff => terms.children(term).into(),
        };
        let parts = parts.into_iter().map(|part| self.lower_formula(terms, part, depth + 1));
        let parts: Vec<_> = parts.collect::<Try<_>>()?;
        let implies =
            |from: usize, to: usize| Formula::any([parts[from].negated(), parts[to].clone()]);
        let formula = match connective {
            Connective::And => Formula::all(parts),
            Connective::Or => Formula::any(parts),
            Connective::Not => parts[0].negated(),
            Connective::Implies => implies(0, 1),
            Connective::Iff => Formula::all([implies(0, 1), implies(1, 0)]),
        };
        self.effort.charge(16 * formula.atoms().len() as u64)?;
        Ok(formula)
    }

    fn lower(&mut self, terms: &Terms, term: Term, known: &mut FxHashMap<Term, Expr>) -> Try<Expr> {
        if let Some(&expr) = known.get(&term) {
            return Ok(expr);
        }
        let operands = operands(terms, term);
        let mut parts = Vec::with_capacity(operands.len());
        for (operand, is_opposite) in operands {
            let part = with_stack(|| self.lower(terms, operand, known))?;
            self.effort.charge(16 + self.variables(part).len() as u64)?;
            parts.push(if is_opposite { self.scaled(part, -1) } else { part });
        }
        let expr = match (terms.head(term), terms.family(term)) {
            (_, Some(Family::Arithmetic(operator))) => match operator {
                Arithmetic::Add | Arithmetic::Subtract => self.sum(&parts),
                Arithmetic::Multiply => self.product(&parts),
                Arithmetic::Divide => self.quotient(parts[0], parts[1]),
                Arithmetic::Negate => self.scaled(parts[0], -1),
                Arithmetic::Power => self.raise(parts[0], parts[1]),
            },
            (Head::Variable(_), _) => self.make(Operation::Variable(Unknown::Named(term)), &[]),
            (head @ Head::Symbol(_), _) => match terms.elementary(term) {
                Some(function) => self.elementary(function, &parts),
                None => self.make(Operation::Opaque(head), &parts),
            },
            _ => self.number(terms.literal(term).ok_or(Stop::GaveUp)?.clone()),
        };
        known.insert(term, expr);
        Ok(expr)
    }

    fn elementary(&mut self, function: Elementary, parts: &[Expr]) -> Expr {
        use Elementary::*;
        let one = self.number(1);
        let half = RBig::from_parts(1.into(), 2u8.into());
        let [x, last] = [parts.first(), parts.last()].map(|part| part.copied().unwrap_or(one));
        let ratio = |this: &mut Self, above, below| {
            let [above, below] = [above, below].map(|side| this.elementary(side, parts));
            this.quotient(above, below)
        };
        let inverse = |this: &mut Self, function| {
            let value = this.elementary(function, parts);
            this.power(value, -1)
        };
        let of_inverse = |this: &mut Self, function| {
            let inverse = this.power(x, -1);
            this.elementary(function, &[inverse])
        };
        let complement = |this: &mut Self, function| {
            let (right_angle, angle) = (this.pi_times(1, 2), this.elementary(function, parts));
            this.difference(right_angle, angle)
        };
        match function {
            Pi => self.make(Operation::Pi, &[]),
            E | Exp => self.make(Operation::Exp, &[x]),
            Sqrt => self.root(x, 2),
            Root => {
                let exponent = self.power(last, -1);
                self.raise(x, exponent)
            }
            Abs => self.make(Operation::Abs, &[x]),
            Ln => self.make(Operation::Ln, &[x]),
            Log => {
                let [above, below] = [last, x].map(|side| self.make(Operation::Ln, &[side]));
                self.quotient(above, below)
            }
            Sin => self.make(Operation::Sin, &[x]),
            Cos => self.make(Operation::Cos, &[x]),
            Tan => ratio(self, Sin, Cos),
            Cot => ratio(self, Cos, Sin),
            Sec => inverse(self, Cos),
            Csc => inverse(self, Sin),
            Arctan => self.make(Operation::Atan, &[x]),
            Arcsin => self.arcsine(x),
            Arccos => complement(self, Arcsin),
            Arccot => complement(self, Arctan),
            Arcsec => of_inverse(self, Arccos),
            Arccsc => of_inverse(self, Arcsin),
            Sinh | Cosh => {
                let rising = self.make(Operation::Exp, &[x]);
                let falling = self.power(rising, -1);
                let falling = self.scaled(falling, if function == Sinh { -1 } else { 1 });
                let sum = self.sum(&[rising, falling]);
                self.scaled(sum, half)
            }
            Tanh => ratio(self, Sinh, Cosh),
            Coth => ratio(self, Cosh, Sinh),
            Sech => inverse(self, Cosh),
            Csch => inverse(self, Sinh),
            Arsinh | Arcosh => {
                let square = self.power(x, 2);
                let radicand = self.shifted(square, if function == Arsinh { 1 } else { -1 });
                let root = self.root(radicand, 2);
                let sum = self.sum(&[x, root]);
                self.make(Operation::Ln, &[sum])
            }
            Artanh => {
                let (above, below) = (self.shifted(x, 1), self.difference(one, x));
                let quotient = self.quotient(above, below);
                let logarithm = self.make(Operation::Ln, &[quotient]);
                self.scaled(logarithm, half)
            }
        }
    }
}

/// The children, with a chain down the left as one sum or product; and which are subtracted.
fn operands(terms: &Terms, term: Term) -> Vec<(Term, bool)> {
    let chain = |term| match terms.head(term) {
        Head::Operator(Operator::Add | Operator::Subtract) => Some(Operator::Add),
        Head::Operator(Operator::Multiply) => Some(Operator::Multiply),
        _ => None,
    };
    if chain(term).is_none() {
        return terms.children(term).iter().map(|&child| (child, false)).collect();
    }
    let (mut operands, mut rest) = (Vec::new(), term);
    while chain(rest) == chain(term) {
        let is_subtracted = terms.head(rest) == Head::Operator(Operator::Subtract);
        operands.push((terms.children(rest)[1], is_subtracted));
        rest = terms.children(rest)[0];
    }
    operands.push((rest, false));
    operands.reverse();
    operands
}
