//! Comparisons and what joins them: `1 < x <= 3`, `x = ±3`, `x = 1, y = 2`.

use rustc_hash::FxHashSet;
use strat_syntax::ast::{Expr, ExprKind};
use strat_syntax::{Family, Operator, Span};
use strat_term::Elementary;

use super::{Operand, Parser, grouped, infix, is_comparison};
use crate::read::complaint::{Cause, Read};
use crate::read::context::{Role, Subject};
use crate::table::{Form, Spelling};
use crate::tokens::Kind;

/// The most comparisons in a chain. Each is judged as a line.
const MOST_LINKS: usize = 12;

/// What a row of comparisons needs to remember.
pub(super) struct Comparisons {
    /// The parser's counts where the row began.
    choices: usize,
    copies: usize,
    /// The last comparison, and its right side unless that has a copy in it.
    last: Option<(Operator, Option<Expr>)>,
    /// How many of the row's `±` stand before that right side.
    earlier_choices: usize,
    links: usize,
}

fn ungrouped(mut tree: &Expr) -> &Expr {
    while let ExprKind::Group(inner) = &tree.kind {
        tree = inner;
    }
    tree
}

/// The comparison that a statement ends in.
fn last_comparison(mut tree: &Expr) -> Option<(Operator, &[Expr; 2])> {
    loop {
        match &ungrouped(tree).kind {
            ExprKind::Infix(operator, sides) if is_comparison(*operator) => {
                return Some((*operator, sides));
            }
            ExprKind::Infix(Operator::Or | Operator::And, parts) => tree = &parts[1],
            _ => return None,
        }
    }
}

fn is_value(tree: &Expr) -> bool {
    match &ungrouped(tree).kind {
        ExprKind::Number(_) => true,
        ExprKind::Call(name, parts) => Elementary::of(&name.text, parts.len()).is_some(),
        ExprKind::Prefix(operator, _) | ExprKind::Infix(operator, _) => {
            matches!(operator.family(), Family::Arithmetic(_))
        }
        _ => false,
    }
}

/// `tree`, whose last comparison goes on with `= next`.
fn linked(tree: Expr, next: Expr) -> Expr {
    match &tree.kind {
        ExprKind::Infix(Operator::And, parts) => {
            let [front, last] = (**parts).clone();
            infix(Operator::And, front, infix(Operator::Equal, last, next))
        }
        _ => infix(Operator::Equal, tree, next),
    }
}

/// A copy of `tree` with a plus for the minus that stands for the `±` at `sign`.
pub(super) fn with_plus(tree: &Expr, sign: Span) -> Expr {
    let holds = |part: &Expr| part.span.start <= sign.start && sign.end <= part.span.end;
    tree.rebuilt(&mut |part| {
        let is_here = holds(&part) && !part.parts().any(holds);
        let kind = match part.kind {
            ExprKind::Prefix(_, operand) if is_here => ExprKind::Group(operand),
            ExprKind::Infix(_, parts) if is_here => ExprKind::Infix(Operator::Add, parts),
            other => other,
        };
        Expr { kind, ..part }
    })
}

impl<'a> Parser<'a> {
    pub(super) fn begin_comparisons(&self) -> Comparisons {
        Comparisons {
            choices: self.choices.len(),
            copies: self.copies,
            last: None,
            earlier_choices: 0,
            links: 0,
        }
    }

    pub(super) fn comparison(
        &mut self,
        left: Operand,
        form: &'a Form,
        operator: Operator,
        row: &mut Comparisons,
    ) -> Read<Expr> {
        let goes_on = left.top.is_some_and(|(top, _)| top.rank == form.binding.rank);
        let (copies, is_loose) = (self.copies, self.setting.is_loose());
        row.links += 1;
        if is_loose && row.links > MOST_LINKS {
            return Cause::SeveralComparisons.at(left.tree.span);
        }
        self.at += form.lead().map_or(0, Spelling::len);
        let right = self.chain(form.binding.rank + 1)?.tree;
        let whole = left.tree.span.to(right.span);
        let is_followed =
            self.is_at_meaning(true, |meaning| meaning.operator().is_some_and(is_comparison));
        let middle = (is_followed && copies == self.copies).then(|| right.clone());
        let tree = match row.last.replace((operator, middle)) {
            _ if !goes_on => infix(operator, left.tree, right),
            Some((last, Some(middle)))
                if last.chains_with(operator)
                    || is_loose && last == Operator::Equal && operator != last =>
            {
                self.copies += 1;
                infix(Operator::And, left.tree, infix(operator, middle, right))
            }
            Some(_) if is_loose && operator == Operator::Equal => linked(left.tree, right),
            _ => return Cause::SeveralComparisons.at(whole),
        };
        // In `x = (4 ± 2)/2 = 2 ± 1` each link has one `±`, and they are one choice.
        let count = self.choices.len() - row.choices;
        let is_one_choice = count <= std::mem::replace(&mut row.earlier_choices, count) + 1;
        match count {
            0 => Ok(tree),
            _ if !is_one_choice || self.copies != row.copies => Cause::SeveralPlusOrMinus.at(whole),
            _ if is_loose && is_followed => Ok(tree),
            _ => {
                let signs = self.choices.split_off(row.choices);
                self.both_signs(&tree, operator, &signs)
            }
        }
    }

    fn both_signs(&mut self, minus: &Expr, operator: Operator, signs: &[Span]) -> Read<Expr> {
        let joiner = match operator {
            Operator::Equal => Operator::Or,
            Operator::NotEqual if self.setting.is_loose() => Operator::And,
            _ => {
                let [before, after] =
                    [minus.span.start..signs[0].start, signs[0].end..minus.span.end]
                        .map(|part| &self.source[part]);
                let both = [format!("{before}+{after}"), format!("{before}-{after}")];
                return self.refuse_joining(&both, minus.span);
            }
        };
        self.copies += 1;
        let plus = signs.iter().fold(minus.clone(), |tree, &sign| with_plus(&tree, sign));
        Ok(grouped(infix(joiner, plus, minus.clone()), minus.span))
    }

    /// Refuses statements of which all or any may be meant to hold.
    fn refuse_joining<T>(&self, statements: &[String], span: Span) -> Read<T> {
        let words =
            ["and", "or"].map(|word| format!(" {} ", self.setting.writing.language.word_for(word)));
        Cause::TwoReadings(words.map(|word| statements.join(&word))).at(span)
    }

    pub(super) fn connected(
        &self,
        operator: Operator,
        left: Expr,
        right: Expr,
        sign: Span,
    ) -> Read<Expr> {
        let is_word = self.text(sign).starts_with(char::is_alphabetic)
            || self.text(sign).starts_with(r"\text");
        let is_algebra = !matches!(self.setting.subject(), Subject::Unknown | Subject::Formula)
            && self.setting.table.is_plain();
        let is_new_arrow = matches!(operator, Operator::Implies | Operator::Iff)
            && self.setting.context().is_some_and(|context| !context.has_arrows);
        let is_condition = self.setting.is_loose() && last_comparison(&left).is_some();
        if is_algebra && is_new_arrow {
            return Cause::SeveralSteps.at(sign);
        } else if is_algebra && is_word && self.setting.subject() == Subject::Value && !is_condition
        {
            return Cause::UnknownWord.at(sign);
        } else if (is_word || is_algebra) && !self.may_list_values(operator, &left) {
            let is_name = matches!(right.kind, ExprKind::Name(_)) && is_algebra;
            if let Some((comparison, sides)) =
                last_comparison(&left).filter(|_| is_value(&right) || is_name)
            {
                let whole = left.span.to(right.span);
                let front = self.text(Span::new(whole.start, right.span.start));
                let (subject, value) = (self.text(sides[0].span), self.text(right.span));
                let repeated = format!("{front}{subject} {} {value}", comparison.symbol());
                let shared = format!(
                    "{subject} {} ({})",
                    comparison.symbol(),
                    self.text(sides[1].span.to(right.span))
                );
                return Cause::SharedSide([repeated, shared]).at(whole);
            }
            if let Some(value) = [&left, &right]
                .into_iter()
                .find(|side| is_value(side))
                .filter(|_| self.is_about_equations([&left, &right]))
            {
                return self.no_statement(value.span);
            }
        }
        let is_listing = self.has_numbered_solutions && operator == Operator::And;
        Ok(infix(if is_listing { Operator::Or } else { operator }, left, right))
    }

    /// A loose reading has `x = 1 or -7`, and `3 and 4`.
    fn may_list_values(&self, operator: Operator, left: &Expr) -> bool {
        self.setting.is_loose() && (operator == Operator::Or || last_comparison(left).is_none())
    }

    /// Whether the line before compares things, or one of these parts of the step does.
    fn is_about_equations<'t>(&self, parts: impl IntoIterator<Item = &'t Expr>) -> bool {
        match self.setting.subject() {
            Subject::Statement | Subject::System => true,
            Subject::Formula => false,
            _ => parts.into_iter().any(|part| last_comparison(part).is_some()),
        }
    }

    fn no_statement<T>(&self, span: Span) -> Read<T> {
        let unknown = self.setting.context().and_then(|context| context.unknown.as_deref());
        Cause::NoStatement(unknown.unwrap_or("x").into()).at(span)
    }

    /// `first`, and the equations that follow it after commas or semicolons.
    pub(super) fn listed(&mut self, first: Expr) -> Read<Expr> {
        let (mut items, separator) = (vec![first], self.peek().span);
        while self.passes_separator()? {
            items.push(self.climb(0)?);
        }
        let operator = if items.len() > 1 { self.joiner(&items, separator)? } else { Operator::Or };
        let joined = items.into_iter().reduce(|left, right| infix(operator, left, right));
        joined.map_or_else(|| Cause::Empty.at(self.peek().span), Ok)
    }

    /// Takes a comma or a semicolon, and says whether another item follows.
    pub(super) fn passes_separator(&mut self) -> Read<bool> {
        let sign = &self.peek().text;
        if ![",", ";"].contains(&&**sign) || matches!(self.setting.role, Role::Probe(_)) {
            return Ok(false);
        } else if sign == ","
            && self.is_in_number()
            && !self.rest().iter().any(|token| token.text == "=")
        {
            return self.stray();
        }
        self.at += 1;
        Ok(self.peek().kind != Kind::End || sign != ";")
    }

    /// `||` for the solutions of one variable, and `&&` for a system.
    pub(super) fn joiner(&self, items: &[Expr], separator: Span) -> Read<Operator> {
        let refuse = || {
            let texts: Vec<_> =
                items.iter().take(8).map(|item| self.text(item.span).to_owned()).collect();
            self.refuse_joining(&texts, self.since(items[0].span.start))
        };
        let mut solved = Vec::new();
        for item in items {
            let is_choice = matches!(&item.kind, ExprKind::Group(inner) if inner.span == item.span);
            match last_comparison(item) {
                None if self.is_about_equations(items) => return self.no_statement(item.span),
                None => return Cause::Meaningless.at(separator),
                Some((Operator::Equal, [left, _]))
                    if is_choice
                        || matches!(ungrouped(item).kind, ExprKind::Infix(Operator::Equal, _)) =>
                {
                    solved.extend(if let ExprKind::Name(name) = &left.kind {
                        Some(name)
                    } else {
                        None
                    });
                }
                Some(_) => return refuse(),
            }
        }
        let variables: FxHashSet<_> = items
            .iter()
            .flat_map(Expr::walk)
            .filter_map(|part| match &part.kind {
                ExprKind::Name(name) if self.setting.arity(name) != Some(0) && name != "pi" => {
                    Some(name)
                }
                _ => None,
            })
            .collect();
        let distinct = solved.iter().collect::<FxHashSet<_>>().len();
        match self.setting.subject() {
            _ if variables.len() <= 1 => Ok(Operator::Or),
            _ if distinct == solved.len() => Ok(Operator::And),
            // `x = a, x = -a` lists solutions, and `y = x, y = 2 - x` is a system.
            Subject::Statement if distinct == 1 && solved.len() == items.len() => Ok(Operator::Or),
            Subject::System | Subject::Unknown if distinct == 1 && items.len() == 2 => {
                Ok(Operator::And)
            }
            _ => refuse(),
        }
    }
}
