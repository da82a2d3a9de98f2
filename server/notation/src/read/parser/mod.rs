//! The parser of what people write: precedence climbing over the table of forms. It never
//! backtracks, so it takes linear time.

mod atoms;
mod forms;
mod functions;
mod loose;
mod obstacles;
mod products;
mod statements;

use smallvec::SmallVec;
use strat_syntax::ast::{Expr, ExprKind};
use strat_syntax::{Deep, Family, Grouping, MAX_NESTING, Operator, Span, with_stack};

use super::complaint::{Cause, Read, two_bracketings};
use super::context::{Role, Setting, Subject};
use crate::table::{Binding, Form, Grammar, Meaning, Origin, Side, Spelling, When};
use crate::tokens::{Dialect, Kind, Token};

type Forms<'a> = SmallVec<[&'a Form; 2]>;
type Signs<'a> = SmallVec<[&'a Spelling; 3]>;

pub(super) struct Parser<'a> {
    source: &'a str,
    /// Ends with `End`, which is never taken.
    tokens: &'a [Token],
    at: usize,
    dialect: Dialect,
    setting: Setting<'a>,
    grammar: &'a Grammar,
    depth: usize,
    /// The signs that end the operand being read. They go before any operator.
    awaited: Signs<'a>,
    /// Each `±` that has yet to meet its equation.
    choices: Vec<Span>,
    /// How often a part has been copied. A copy is never copied, or the tree could grow exponentially.
    copies: usize,
    /// A `|` that was taken to close, but could have opened.
    doubtful_bar: Option<Span>,
    /// Then `x₁ = 1 and x₂ = 2` lists solutions.
    has_numbered_solutions: bool,
}

/// A term, and the sign at its top if it has an operand at either end.
struct Operand {
    tree: Expr,
    top: Option<(Binding, Span)>,
}

fn infix(operator: Operator, left: Expr, right: Expr) -> Expr {
    Expr {
        span: left.span.to(right.span),
        kind: ExprKind::Infix(operator, Deep::new([left, right])),
    }
}

fn grouped(inner: Expr, span: Span) -> Expr {
    Expr { kind: ExprKind::Group(Deep::new(inner)), span }
}

impl<'a> Parser<'a> {
    pub(super) fn new(
        source: &'a str,
        tokens: &'a [Token],
        dialect: Dialect,
        setting: Setting<'a>,
    ) -> Self {
        Self {
            source,
            tokens,
            at: 0,
            dialect,
            setting,
            grammar: setting.table.grammar(dialect),
            depth: 0,
            awaited: Signs::new(),
            choices: Vec::new(),
            copies: 0,
            doubtful_bar: None,
            has_numbered_solutions: false,
        }
    }

    pub(super) fn whole(mut self, has_numbered_solutions: bool) -> Read<Expr> {
        self.has_numbered_solutions = has_numbered_solutions;
        if self.peek().kind == Kind::End {
            return Cause::Empty.at(Span::new(0, self.source.len()));
        }
        let tree = if self.setting.is_loose() {
            self.parts()?
        } else {
            let first = self.climb(0)?;
            self.listed(first)?
        };
        if self.peek().kind != Kind::End {
            return self.stray();
        }
        self.choices.first().map_or(Ok(tree), |&sign| Cause::LonePlusOrMinus.at(sign))
    }

    /// A term whose operators all have at least this rank.
    fn climb(&mut self, loosest: u32) -> Read<Expr> {
        Ok(self.nested(|parser| parser.chain(loosest))?.tree)
    }

    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.depth > MAX_NESTING {
            return Cause::TooDeep.at(self.peek().span);
        }
        self.depth += 1;
        let result = with_stack(|| work(self));
        self.depth -= 1;
        result
    }

    fn chain(&mut self, loosest: u32) -> Read<Operand> {
        with_stack(|| {
            let mut comparisons = self.begin_comparisons();
            let mut left = self.operand()?;
            while !self.is_at_awaited() {
                let forms = self.forms_here(true);
                let binding = match forms.first() {
                    Some(form) => form.binding,
                    None if self.starts_factor() => self.binding_side_by_side(),
                    None => break,
                };
                if binding.rank < loosest {
                    break;
                }
                let sign = self.peek().span;
                self.refuse_joined_postfix(&left.tree)?;
                let tree = match forms.first().map(|form| &form.meaning) {
                    Some(&Meaning::Operator(operator)) if is_comparison(operator) => {
                        self.comparison(left, forms[0], operator, &mut comparisons)?
                    }
                    _ if left.top.is_some_and(|(top, _)| {
                        top.rank == binding.rank && !binding.holds(Side::Left, top)
                    }) =>
                    {
                        return self.unordered(&left, &forms);
                    }
                    _ => self.extended(left.tree, &forms)?,
                };
                left = Operand { tree, top: Some((binding, sign)) };
            }
            Ok(left)
        })
    }

    fn operand(&mut self) -> Read<Operand> {
        if let Some(tree) = self.derivative()? {
            return Ok(Operand { tree, top: None });
        } else if let Some(tree) = self.fenced()? {
            return Ok(Operand { tree, top: None });
        }
        let (token, next, forms) = (self.peek(), self.ahead(1), self.forms_here(false));
        let is_alone =
            next.text == ")" || self.tokens.len() == 2 && self.setting.context().is_none();
        // `f(a)` stays a call, and `(word)` a variable, whatever notation begins with that word.
        let is_name = token.kind == Kind::Name
            && (next.text == "(" && !next.is_spaced && self.setting.arity(&token.text) > Some(0)
                || is_alone && forms.iter().all(|form| form.parts.len() > 1));
        if forms.is_empty() || is_name {
            Ok(Operand { tree: self.atom()?, top: None })
        } else {
            self.follow(&forms, None)
        }
    }

    /// `left` with the form that follows it: one of `forms`, or else an operand beside it.
    fn extended(&mut self, left: Expr, forms: &Forms<'a>) -> Read<Expr> {
        match self.grammar.side_by_side() {
            _ if !forms.is_empty() => Ok(self.follow(forms, Some(left))?.tree),
            Some(form) => {
                let fraction = self.fraction_ending_in(&left);
                let both = self.follow(&Forms::from_slice(&[form]), Some(left))?.tree;
                match fraction {
                    Some(first) => two_bracketings(self.source, first, both.span),
                    None => Ok(both),
                }
            }
            None => self.product(left),
        }
    }

    /// The operand after the last sign of a form that began at `start`.
    fn last_operand(&mut self, binding: Binding, start: usize) -> Read<Expr> {
        if binding.grouping != Grouping::Right && !binding.is_prefix {
            // A row that groups to the left is no deeper to read, so it does not count as nesting.
            return Ok(self.chain(binding.rank + 1)?.tree);
        }
        let loosest = binding.rank + u32::from(binding.grouping != Grouping::Right);
        let Operand { tree, top } = self.nested(|parser| parser.chain(loosest))?;
        match top {
            Some((top, sign))
                if top.rank == binding.rank
                    && !top.is_prefix
                    && !binding.holds(Side::Right, top) =>
            {
                let before = self.source[..sign.start].trim_end().len();
                two_bracketings(self.source, Span::new(start, before.max(start)), tree.span)
            }
            _ => Ok(tree),
        }
    }

    /// In `5!=120` the `!` may be a declared factorial, or the start of `!=`.
    fn refuse_joined_postfix(&self, left: &Expr) -> Read<()> {
        let (sign, equals) = (self.peek(), self.ahead(1));
        let is_postfix = |form: &Form| {
            form.origin == Origin::Declared && form.follows_operand() && form.parts.len() == 2
        };
        if equals.text != "="
            || sign.is_spaced
            || equals.is_spaced
            || !self.is_at_meaning(true, |it| it.operator().is_some())
            || !self.grammar.led_by(&sign.text).any(is_postfix)
        {
            return Ok(());
        }
        let (before, sign) = (self.text(left.span), &sign.text);
        Cause::TwoReadings([format!("{before}{sign} = …"), format!("{before} {sign}= …")])
            .at(left.span.to(equals.span))
    }

    /// Refuses two signs of one rank that do not both group to the left.
    fn unordered<T>(&mut self, left: &Operand, forms: &Forms<'a>) -> Read<T> {
        let last = left
            .tree
            .parts()
            .max_by_key(|part| part.span.end)
            .map_or(left.tree.span, |part| part.span);
        let stand_in = Expr { kind: ExprKind::Missing, span: last };
        let right = self.extended(stand_in, forms)?;
        two_bracketings(self.source, left.tree.span, right.span)
    }

    /// The forms with the longest first sign that stands here.
    fn forms_here(&self, after_operand: bool) -> Forms<'a> {
        let mut best = (0, false);
        let mut forms = Forms::new();
        for form in self
            .grammar
            .led_by(&self.peek().text)
            .filter(|form| form.follows_operand() == after_operand)
        {
            let Some(lead) =
                form.lead().filter(|lead| lead.starts(self.rest()) && self.allows(form, lead))
            else {
                continue;
            };
            let merit = (lead.len(), form.origin == Origin::Student(When::InFormula));
            if merit > best {
                (best, forms) = (merit, Forms::new());
            }
            forms.extend((merit == best).then_some(form));
        }
        forms.extend(forms.is_empty().then(|| self.connective_here(after_operand)).flatten());
        forms
    }

    /// The form of `or`, `and` or `not`, where another language's word for it stands.
    fn connective_here(&self, after_operand: bool) -> Option<&'a Form> {
        let word = Some(self.peek()).filter(|token| token.kind == Kind::Name)?;
        let english = self.setting.connective(&word.text)?;
        let form = self.setting.table.connective(english)?;
        (form.follows_operand() == after_operand && self.allows(form, form.lead()?)).then_some(form)
    }

    fn allows(&self, form: &Form, lead: &Spelling) -> bool {
        let (token, subject) = (self.peek(), self.setting.subject());
        match (form.origin, self.setting.role) {
            _ if token.kind == Kind::Closer => false,
            (_, Role::Probe(Some(ignored))) if std::ptr::eq(form, ignored) => false,
            (Origin::Printed | Origin::Declared, _) => {
                !(form.follows_operand() && token.kind == Kind::Opener && form.ends_in_operand())
            }
            (Origin::Student(_), Role::Probe(_)) => false,
            _ if token.kind == Kind::Name
                && (self.setting.knows(&token.text)
                    || self.setting.arity(&token.text).is_some()) =>
            {
                false
            }
            (Origin::Student(when), _) => match when {
                When::Always => true,
                When::Loose => self.setting.is_loose(),
                When::InFormula => subject == Subject::Formula,
                When::OutsideFormula => subject != Subject::Formula,
                When::OutsideAlgebra => matches!(subject, Subject::Formula | Subject::Unknown),
                When::BeforeSpace => {
                    let next = self.ahead(lead.len());
                    // Nobody adds a negative root, or adds inside the brackets of the abc formula.
                    let is_in_solution = subject == Subject::Statement
                        && self.tokens[1].text == "="
                        && (!self.awaited.is_empty()
                            || ["√", "sqrt", r"\sqrt"].contains(&&*next.text));
                    next.is_spaced || is_in_solution
                }
            },
        }
    }

    fn is_at(&self, sign: &Spelling) -> bool {
        sign.starts(self.rest())
    }

    fn is_at_awaited(&self) -> bool {
        // `\left|` closes nothing.
        let opens = |sign: &Spelling| {
            self.peek().kind == Kind::Opener && ["|", "‖"].contains(&&**sign.first())
        };
        self.awaited.iter().any(|sign| self.is_at(sign) && !opens(sign))
    }

    /// An operand that one of `signs` ends.
    fn before(&mut self, signs: Signs<'a>) -> Read<Expr> {
        let outer = std::mem::replace(&mut self.awaited, signs);
        let inner = self.climb(0);
        self.awaited = outer;
        inner
    }

    /// Whether the next token has a number right against each side.
    fn is_in_number(&self) -> bool {
        let [whole, comma, part] = [self.previous(), self.peek(), self.ahead(1)];
        whole.is_integer()
            && part.is_integer()
            && whole.span.end == comma.span.start
            && comma.span.end == part.span.start
    }

    fn rest(&self) -> &'a [Token] {
        &self.tokens[self.at..]
    }

    fn ahead(&self, count: usize) -> &'a Token {
        &self.tokens[(self.at + count).min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> &'a Token {
        &self.tokens[self.at]
    }

    fn previous(&self) -> &'a Token {
        &self.tokens[self.at.saturating_sub(1)]
    }

    /// The last token taken that is really written.
    fn visible_before(&self) -> Span {
        let mut spans = self.tokens[..self.at].iter().rev().map(|token| token.span);
        spans.find(|span| span.start < span.end).unwrap_or(self.peek().span)
    }

    /// Whether the next tokens have these texts, where `#` is any integer.
    fn is_at_texts(&self, texts: &[&str]) -> bool {
        let fits = |(index, &text): (usize, &&str)| {
            if text == "#" {
                self.ahead(index).is_integer()
            } else {
                self.ahead(index).text == text
            }
        };
        texts.iter().enumerate().all(fits)
    }

    /// From `start` to the end of what has been taken.
    fn since(&self, start: usize) -> Span {
        Span::new(start, self.previous().span.end.max(start))
    }

    fn text(&self, span: Span) -> &'a str {
        &self.source[span.range()]
    }

    fn rank(&self, operator: Operator) -> u32 {
        self.setting.table.binding(operator).rank
    }

    fn is_at_meaning(&self, after_operand: bool, is_wanted: impl Fn(&Meaning) -> bool) -> bool {
        !self.is_at_awaited()
            && self.forms_here(after_operand).first().is_some_and(|form| is_wanted(&form.meaning))
    }

    fn is_at_operator(&self, operator: Operator) -> bool {
        self.is_at_meaning(true, |meaning| *meaning == Meaning::Operator(operator))
    }
}

fn is_comparison(operator: Operator) -> bool {
    matches!(operator.family(), Family::Comparison(_))
}
