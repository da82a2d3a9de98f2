//! Effect analysis: whether a rule, a function or a condition can fail, and what it reads and
//! writes.

use std::ops::BitOr;

use strat_engine::{Callee, Case, Expr, Guard, NameId, Pattern, Program, Rule, Slot};
use strat_syntax::{Arithmetic, Family, with_stack};

/// A set of the things that can be read and written: the term, and the keys of the environment.
/// Keys may share a bit, which errs towards a write that matters, and so towards silence.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Cells(u64);

impl Cells {
    pub(super) const NONE: Self = Self(0);
    pub(super) const TERM: Self = Self(1);
    pub(super) const ALL: Self = Self(u64::MAX);

    fn key(name: NameId) -> Self {
        Self(2 << (name.0 % 63))
    }

    pub(super) fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub(super) fn is_within(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }
}

impl BitOr for Cells {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl FromIterator<Cells> for Cells {
    fn from_iter<I: IntoIterator<Item = Self>>(cells: I) -> Self {
        cells.into_iter().fold(Self::NONE, BitOr::bitor)
    }
}

/// The facts about each function, from which those about rules follow.
pub(super) struct Effects {
    /// Whether it has a value for all arguments. A call that never ends is a limit and no failure.
    is_total: Vec<bool>,
    /// Whether its value, where it has one, is its one argument.
    is_identity: Vec<bool>,
    keys: Vec<Cells>,
}

impl Effects {
    pub(super) fn of(program: &Program) -> Self {
        let count = program.functions.len();
        let mut effects = Self {
            is_total: vec![true; count],
            is_identity: vec![false; count],
            keys: vec![Cells::NONE; count],
        };
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            // A function is numbered after its first caller, so this order needs few rounds.
            for (index, function) in program.functions.iter().enumerate().rev() {
                let clauses = &function.clauses;
                let catch_all = clauses.iter().position(|clause| effects.takes_all(clause, 0));
                let used = &clauses[..catch_all.map_or(0, |last| last + 1)];
                let new = (
                    catch_all.is_some()
                        && used.iter().all(|clause| effects.has_value(&clause.result)),
                    !clauses.is_empty() && clauses.iter().all(|clause| effects.gives_back(clause)),
                    effects.keys_in(clauses.iter().flat_map(Case::expressions)),
                );
                let Self { is_total, is_identity, keys } = &mut effects;
                let new =
                    (new.0 && is_total[index], new.1 || is_identity[index], new.2 | keys[index]);
                has_changed |= new != (is_total[index], is_identity[index], keys[index]);
                (is_total[index], is_identity[index], keys[index]) = new;
            }
        }
        effects
    }

    /// The cases that give a result on every term.
    pub(super) fn sure_cases<'r>(&self, rule: &'r Rule) -> impl Iterator<Item = &'r Case> {
        let has_arguments =
            rule.call.iter().flat_map(|call| &call.arguments).all(|each| self.has_value(each));
        let is_sure = move |case: &&Case| {
            has_arguments
                && self.takes_all(case, rule.parameters.len())
                && self.has_value(&case.result)
        };
        rule.cases.iter().filter(is_sure)
    }

    pub(super) fn writes(&self, case: &Case) -> Cells {
        let key = |guard: &Guard| match guard {
            Guard::Set(key, _) | Guard::Unset(key) => Cells::key(*key),
            Guard::If(_) | Guard::Let(..) | Guard::Each(..) => Cells::NONE,
        };
        let term = if self.gives_back(case) { Cells::NONE } else { Cells::TERM };
        term | case.guards.iter().map(key).collect()
    }

    /// A rule without cases stands for a parameter, which may read anything.
    pub(super) fn rule_reads(&self, rule: &Rule) -> Cells {
        let keys = self.keys_in(rule.expressions());
        if rule.cases.is_empty() { Cells::ALL } else { Cells::TERM | keys }
    }

    pub(super) fn query_reads(&self, query: &Expr) -> Cells {
        let has_it = query.walk().any(|expr| matches!(expr, Expr::Slot(_)));
        self.keys_in(query.walk()) | if has_it { Cells::TERM } else { Cells::NONE }
    }

    fn keys_in<'e>(&self, expressions: impl Iterator<Item = &'e Expr>) -> Cells {
        let keys = |expr: &Expr| match expr {
            Expr::Get(key, _) => Cells::key(*key),
            Expr::Call(Callee::Function(function), _) => self.keys[function.index()],
            _ => Cells::NONE,
        };
        expressions.map(keys).collect()
    }

    /// Whether its patterns and guards pass whatever they are given.
    fn takes_all(&self, case: &Case, parameters: usize) -> bool {
        let mut bound: Vec<_> = (0..parameters as u32).map(Slot).collect();
        // A variable that occurs twice asks for equal terms.
        let mut is_open = |pattern: &Pattern| match pattern {
            Pattern::Bind(slot) if !bound.contains(slot) => {
                bound.push(*slot);
                true
            }
            other => matches!(other, Pattern::Any),
        };
        case.patterns.iter().all(&mut is_open)
            && case.guards.iter().all(|guard| match guard {
                Guard::Let(pattern, value) => is_open(pattern) && self.has_value(value),
                Guard::Set(_, value) => self.has_value(value),
                Guard::Unset(_) => true,
                Guard::If(_) | Guard::Each(..) => false,
            })
    }

    fn has_value(&self, expr: &Expr) -> bool {
        let is_literal = |expr: &Expr, fits: fn(bool) -> bool| matches!(expr, Expr::Number(number) if fits(number.is_zero()));
        expr.walk().all(|expr| match expr {
            Expr::Slot(_) | Expr::Number(_) | Expr::Node(..) | Expr::Get(..) => true,
            Expr::Compute(operator, parts) => match operator.family() {
                Family::Arithmetic(Arithmetic::Divide) => is_literal(&parts[1], |is_zero| !is_zero),
                // Only zero has no negative power, and a literal has no sign.
                Family::Arithmetic(Arithmetic::Power) => {
                    is_literal(&parts[0], |is_zero| !is_zero) || is_literal(&parts[1], |_| true)
                }
                Family::Arithmetic(
                    Arithmetic::Add
                    | Arithmetic::Subtract
                    | Arithmetic::Multiply
                    | Arithmetic::Negate,
                )
                | Family::Comparison(_)
                | Family::Connective(_) => true,
            },
            Expr::Call(Callee::Builtin(builtin), _) => builtin.is_total(),
            Expr::Call(Callee::Function(function), _) => self.is_total[function.index()],
            Expr::Front(..) | Expr::If(_) | Expr::For(_) | Expr::Draw(..) | Expr::Range(_) => false,
        })
    }

    /// Whether its result is the one term that it was given.
    fn gives_back(&self, case: &Case) -> bool {
        matches!(&case.patterns[..], [only] if self.rebuilds(only, &case.result))
    }

    fn rebuilds(&self, pattern: &Pattern, expr: &Expr) -> bool {
        with_stack(|| match (pattern, expr) {
            (Pattern::Bind(Slot(bound)), Expr::Slot(Slot(used))) => bound == used,
            (_, Expr::Call(Callee::Function(function), arguments)) => {
                self.is_identity[function.index()]
                    && matches!(&arguments[..], [only] if self.rebuilds(pattern, only))
            }
            _ => false,
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::check;

    #[test]
    fn a_minor_rule_that_can_fail_is_progress() {
        let functions = "\nfn strip(a + 0) = a\nfn keep(a) = a\nfn via(a) = keep(strip(a))
            fn twin(a, a) = a\nfn early(0) = {1 / 0}\nfn early(a) = a\nfn guarded(a) = a if a > 0
            fn deep(a + b) = deep(a) + deep(b)\nfn deep(a) = a";
        let can_fail = [
            "strip(t)",
            "via(t)",
            "twin(t, 1)",
            "early(t)",
            "guarded(t)",
            "{1 / t}",
            "{t^-1}",
            "abs(t)",
            "[1, ..t]",
            "t set k = strip(t)",
            "t let [_] = t",
            "t let t = 1",
            "t let _ in t",
        ];
        let cannot = [
            "keep(t)",
            "deep(t)",
            "{t / 2}",
            "{t^2 - 2^t}",
            "1 / t",
            "size(t)",
            "u let u = keep(t)",
            "t unset k",
            "strip(t) | t => t",
        ];
        for (results, marks) in
            [(&can_fail[..], ["", ""]), (&cannot, ["left-recursion", "unreachable-label"])]
        {
            for result in results {
                check(&format!(
                    "minor rule M: t => {result}
                     strategy loop = repeat(M) //! {}
                     strategy other = M |> label l (A) //! {}{functions}",
                    marks[0], marks[1]
                ));
            }
        }
    }
}
