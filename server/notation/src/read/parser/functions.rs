//! Functions, with brackets and without: `sin 2x cos x`, `sin^2 x`, `√2`, `log_2 x`, `d/dx`.

use std::sync::LazyLock;

use smol_str::SmolStr;
use strat_syntax::ast::{Expr, ExprKind, Name};
use strat_syntax::{Deep, Operator, Span};
use strat_term::Elementary;

use super::{Forms, Parser, grouped, infix};
use crate::read::complaint::{Cause, Read, two_bracketings};
use crate::read::context::Role;
use crate::table::{Meaning, Spelling};
use crate::tokens::{Dialect, Kind, RAISED, Token};

static COMMA_AND_BRACKET: LazyLock<[Spelling; 2]> =
    LazyLock::new(|| [",", ")"].map(Spelling::mark));

/// How many tokens after a letter are searched for the same letter.
const NEAR: usize = 4;

fn call(name: &Token, arguments: Vec<Expr>, span: Span) -> Expr {
    let name = Name { text: name.text.clone(), span: name.span };
    Expr { kind: ExprKind::Call(name, Deep::new(arguments)), span }
}

fn base(tree: &Expr) -> &Expr {
    if let ExprKind::Infix(Operator::Power, parts) = &tree.kind { &parts[0] } else { tree }
}

impl<'a> Parser<'a> {
    pub(super) fn variable_or_function(&mut self) -> Read<Expr> {
        let name = self.peek();
        self.at += 1;
        let is_called = self.peek().text == "(";
        let is_variable = self.setting.knows(&name.text) && !is_called;
        match self.setting.arity(&name.text) {
            Some(count @ 1..) if !is_variable => return self.function(name, count),
            None if is_called && self.calls(name) => {
                if !matches!(self.setting.role, Role::Backticks(_)) {
                    return Cause::UnknownFunction(name.text.to_string()).at(name.span);
                }
                let arguments = self.arguments(true)?;
                return Ok(call(name, arguments, self.since(name.span.start)));
            }
            _ => {}
        }
        Ok(Expr { kind: ExprKind::Name(name.text.clone()), span: name.span })
    }

    /// A call of a symbol that was written as `sign`.
    pub(super) fn symbol(&self, name: SmolStr, arguments: Vec<Expr>, sign: Span) -> Read<ExprKind> {
        if self.setting.arity(&name) != Some(arguments.len()) {
            return Cause::UnknownFunction(name.into()).at(sign);
        }
        Ok(if arguments.is_empty() {
            ExprKind::Name(name)
        } else {
            ExprKind::Call(Name { text: name, span: sign }, Deep::new(arguments))
        })
    }

    /// Whether a name that is no symbol is meant as a function of the brackets after it.
    fn calls(&self, name: &Token) -> bool {
        let is_applied = self.grammar.side_by_side().is_some()
            || !self.forms_here(true).is_empty()
            || self.is_at_awaited();
        let is_letter =
            name.text.chars().filter(|next| next.is_alphabetic()).count() == 1 || name.text == "pi";
        let may_be_function = name.text.starts_with(['f', 'g', 'h']) || name.text.ends_with('\'');
        // Nobody applies `x` to itself, so `x(x - 5)` is a product.
        let comes_back = || (1..=NEAR).any(|far| self.ahead(far).text == name.text);
        match self.setting.role {
            Role::Backticks(is_function) if is_function(&name.text) => true,
            _ if is_applied || self.setting.knows(&name.text) => false,
            Role::Step(_) => !is_letter || may_be_function,
            Role::Term | Role::Grouped | Role::Backticks(_)
                if is_letter && !may_be_function && comes_back() =>
            {
                false
            }
            _ => !is_letter || self.dialect == Dialect::Text,
        }
    }

    /// `(a, b)`. With one argument, a comma may be that of a decimal.
    fn arguments(&mut self, has_several: bool) -> Read<Vec<Expr>> {
        let (open, mut arguments) = (self.peek().span, Vec::new());
        self.at += 1;
        while self.peek().text != ")" {
            arguments.push(
                self.before(COMMA_AND_BRACKET[usize::from(!has_several)..].iter().collect())?,
            );
            match &*self.peek().text {
                "," | ";" if self.ahead(1).text != ")" => self.at += 1,
                ")" => {}
                _ => return self.unfinished(open, vec![")".into()]),
            }
        }
        self.at += 1;
        Ok(arguments)
    }

    fn function(&mut self, name: &'a Token, count: usize) -> Read<Expr> {
        let is_bare_allowed = !matches!(self.setting.role, Role::Probe(_));
        let is_logarithm = Elementary::of(&name.text, count) == Some(Elementary::Log);
        let mut arguments = Vec::new();
        if is_logarithm && self.peek().text == "_" {
            self.at += 1;
            arguments.push(self.nested(Self::index)?);
        }
        // In calculus, many books write `log` for `ln`.
        let may_lack_base = is_logarithm
            && arguments.is_empty()
            && is_bare_allowed
            && self.setting.arity("d") != Some(2);
        let missing = count - arguments.len();
        let takes_one = missing == 1 || may_lack_base;
        let power = if takes_one && is_bare_allowed { self.power_of_function(name)? } else { None };
        if self.peek().text == "(" {
            arguments.extend(self.arguments(missing > 1)?);
        } else if takes_one && is_bare_allowed && self.is_at_argument() {
            let is_root = Elementary::of(&name.text, 1) == Some(Elementary::Sqrt);
            let sign = self.since(name.span.start);
            arguments.push(self.nested(|parser| {
                if is_root { parser.radicand(sign) } else { parser.bare_argument(sign) }
            })?);
        } else if self.setting.context().is_none() && self.previous().span == name.span {
            // As in a file, the name of a function is a variable where it is not called.
            return Ok(Expr { kind: ExprKind::Name(name.text.clone()), span: name.span });
        }
        if may_lack_base && arguments.len() == 1 {
            arguments.insert(0, Expr { kind: ExprKind::Number("10".into()), span: name.span });
        }
        let span = self.since(name.span.start);
        if arguments.len() != count {
            let blanks = vec!["…"; count.min(8)].join(", ");
            return if is_logarithm && arguments.len() < 2 && missing == 2 {
                Cause::NoBase
            } else {
                Cause::Arguments(format!("{}({blanks})", name.text))
            }
            .at(span);
        }
        let applied = call(name, arguments, span);
        Ok(match power {
            Some(exponent) => grouped(infix(Operator::Power, applied, exponent), span),
            None => applied,
        })
    }

    /// The base of a logarithm: one number, one letter, or something in brackets.
    fn index(&mut self) -> Read<Expr> {
        let token = self.peek();
        if token.kind != Kind::Name {
            return Ok(self.operand()?.tree);
        }
        self.at += 1;
        Ok(Expr { kind: ExprKind::Name(token.text.clone()), span: token.span })
    }

    fn is_at_argument(&self) -> bool {
        let is_signed = self.peek().text == "-" && self.setting.context().is_some();
        self.is_at_factor() || is_signed || self.is_at_bar()
    }

    /// The 2 of `sin^2 x`.
    fn power_of_function(&mut self, name: &Token) -> Read<Option<Expr>> {
        let shapes: [(&[&str], &[&str]); 4] = [
            (&["^", "{"], &["}"]),
            (&["^", "("], &[")"]),
            (&[RAISED[0]], &[RAISED[1]]),
            (&["^"], &[]),
        ];
        for (open, close) in shapes {
            for sign in [&[][..], &["-"]] {
                let texts = [open, sign, &["#"], close].concat();
                if !self.is_at_texts(&texts) {
                    continue;
                }
                let (before, digits) = (self.at, self.ahead(open.len() + sign.len()));
                self.at += texts.len();
                if !self.is_at_argument() {
                    self.at = before;
                    return Ok(None);
                }
                if sign.is_empty()
                    && Elementary::of(&name.text, 1).or(Elementary::of(&name.text, 2)).is_some()
                {
                    return Ok(Some(Expr {
                        kind: ExprKind::Number(digits.text.clone()),
                        span: digits.span,
                    }));
                }
                return self.refuse_iteration(name, &format!("{}{}", sign.concat(), digits.text));
            }
        }
        Ok(None)
    }

    /// `sin^-1 x` and `f^2(x)`: the exponent may also say how often the function is applied.
    fn refuse_iteration<T>(&mut self, name: &Token, exponent: &str) -> Read<T> {
        let argument = self.climb(self.rank(Operator::Multiply) + 1)?;
        let inner =
            if let ExprKind::Group(inner) = &argument.kind { inner.span } else { argument.span };
        let (function, argument) = (&name.text, self.text(inner));
        let iterated = match exponent {
            "-1" if Elementary::of(&format!("arc{function}"), 1).is_some() => {
                format!("arc{function}({argument})")
            }
            _ if exponent.starts_with('-') => format!("{function}⁻¹(…)"),
            "2" => format!("{function}({function}({argument}))"),
            _ => format!("{function}({function}(…))"),
        };
        Cause::TwoReadings([iterated, format!("{function}({argument})^({exponent})")])
            .at(self.since(name.span.start))
    }

    fn is_at_function(&self, ahead: usize) -> bool {
        let token = self.ahead(ahead);
        token.kind == Kind::Name
            && self.setting.arity(&token.text) > Some(0)
            && !self.setting.knows(&token.text)
    }

    /// Refuses `function` with an `argument` that may or may not take in the next factor.
    fn refuse_reach<T>(&mut self, function: Span, argument: Span) -> Read<T> {
        self.at +=
            self.forms_here(true).first().and_then(|form| form.lead()).map_or(0, Spelling::len);
        let more = self.climb(self.rank(Operator::Multiply) + 1)?;
        self.refuse_brackets(function, argument, argument.to(more.span))
    }

    fn refuse_brackets<T>(&self, function: Span, short: Span, long: Span) -> Read<T> {
        let [name, after] = [function, Span::new(short.end, long.end)].map(|part| self.text(part));
        let readings = [
            format!("{name}({}){after}", self.text(short)),
            format!("{name}({})", self.text(long)),
        ];
        Cause::TwoReadings(readings).at(function.to(long))
    }

    /// A number and letters, up to the next function: the `2x` of `sin 2x cos x`.
    fn bare_argument(&mut self, function: Span) -> Read<Expr> {
        let tighter = self.rank(Operator::Multiply) + 1;
        let is_enclosed = self.is_at_bar() || ["{", "["].contains(&&*self.peek().text);
        let mut argument = self.chain(tighter)?.tree;
        if is_enclosed {
            let inner = base(&argument).span;
            return if inner == argument.span {
                Ok(argument)
            } else {
                self.refuse_brackets(function, inner, argument.span)
            };
        }
        let mut letters = vec![base(&argument).kind.clone()]
            .into_iter()
            .filter(|kind| matches!(kind, ExprKind::Name(_)))
            .collect::<Vec<_>>();
        while self.is_at_factor() && !self.is_at_function(0) {
            let next = self.peek();
            let letter = ExprKind::Name(next.text.clone());
            let is_exponential =
                next.text == "e" && ["^", RAISED[0]].contains(&&*self.ahead(1).text);
            if next.kind != Kind::Name
                || next.is_spaced
                || is_exponential
                || letters.contains(&letter)
                || letters.len() > 8
                || matches!(base(&argument).kind, ExprKind::Call(..))
            {
                return self.refuse_reach(function, argument.span);
            }
            letters.push(letter);
            argument = self.extended(argument, &Forms::new())?;
        }
        let divides = self.is_at_meaning(true, |meaning| {
            [Meaning::Obelus, Meaning::Operator(Operator::Divide)].contains(meaning)
        });
        let scales = matches!(argument.kind, ExprKind::Number(_))
            && self.peek().text == "*"
            && !self.peek().is_spaced;
        if (divides || scales) && !self.is_at_function(1) {
            return self.refuse_reach(function, argument.span);
        }
        Ok(argument)
    }

    /// What follows a root sign that has no bar.
    pub(super) fn radicand(&mut self, sign: Span) -> Read<Expr> {
        let is_enclosed = self.is_at_bar() || ["(", "{", "["].contains(&&*self.peek().text);
        let radicand = self.operand()?.tree;
        let is_at_root =
            self.is_at_meaning(false, |meaning| matches!(meaning, Meaning::Radical(_)));
        if self.is_at_operator(Operator::Power) {
            let forms = self.forms_here(true);
            let (inner, power) = (radicand.span, self.extended(radicand, &forms)?);
            return two_bracketings(self.source, sign.to(inner), power.span);
        }
        if !is_enclosed && !is_at_root && !self.peek().is_spaced && self.is_at_factor() {
            return self.refuse_reach(sign, radicand.span);
        }
        Ok(radicand)
    }

    /// The variable of a `\frac{d}{dx}` or `d/dx` that stands here, and the number of its tokens.
    fn differential(&self) -> Option<(SmolStr, Span, usize)> {
        if self.is_at_texts(&[r"\frac", "{", "d", "}", "{", "d"]) && self.ahead(7).text == "}" {
            let variable = self.ahead(6);
            return (variable.kind == Kind::Name)
                .then(|| (variable.text.clone(), variable.span, 8));
        }
        let below = self.ahead(2);
        let is_step = self.setting.context().is_some() && !self.setting.knows("d");
        if !(is_step && self.is_at_texts(&["d", "/"]) && below.kind == Kind::Name) {
            return None;
        }
        match below.text.strip_prefix('d')? {
            "" => (self.ahead(3).kind == Kind::Name)
                .then(|| (self.ahead(3).text.clone(), self.ahead(3).span, 4)),
            letter => self.setting.knows(letter).then(|| (letter.into(), below.span, 3)),
        }
    }

    pub(super) fn derivative(&mut self) -> Read<Option<Expr>> {
        let Some((letter, place, length)) = self.differential() else { return Ok(None) };
        let is_declared = self
            .forms_here(false)
            .first()
            .is_some_and(|form| matches!(form.meaning, Meaning::Symbol(_)));
        if is_declared || self.setting.knows("d") && self.setting.arity("d") != Some(2) {
            return Ok(None);
        }
        let start = self.peek().span.start;
        self.at += length;
        let (sign, tighter) = (self.since(start), self.rank(Operator::Multiply) + 1);
        let is_enclosed = ["(", "["].contains(&&*self.peek().text);
        let mut operand = self.climb(tighter)?;
        if matches!(operand.kind, ExprKind::Number(_)) && self.is_at_factor() {
            operand = self.nested(|parser| parser.extended(operand, &Forms::new()))?;
        }
        let is_scaled =
            self.is_at_operator(Operator::Multiply) || self.is_at_operator(Operator::Divide);
        if self.is_at_factor() && self.grammar.side_by_side().is_none() || is_scaled && !is_enclosed
        {
            return self.refuse_reach(sign, operand.span);
        }
        let variable = Expr { kind: ExprKind::Name(letter), span: place };
        Ok(Some(Expr {
            kind: self.symbol("d".into(), vec![variable, operand], sign)?,
            span: self.since(start),
        }))
    }
}
