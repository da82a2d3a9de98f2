//! Terms, by precedence climbing. Every request parses one, so this part is written by hand.

mod forms;

use super::reader::Reader;
use crate::ast::{Expr, ExprKind};
use crate::lexer::{Kind, Setting, Token, lowered, normalised};
use crate::{Deep, Grouping, Keyword, MAX_NESTING, Operator, Role, Span, SyntaxError, with_stack};

pub(super) struct TermParser<'r, 'a> {
    reader: &'r mut Reader<'a>,
    /// Ends with `End`, which is never taken.
    tokens: &'r [Token],
    pub taken: usize,
    /// How many `if`s wait for their `else`.
    open_ifs: usize,
    open_lists: usize,
}

impl<'r, 'a> TermParser<'r, 'a> {
    pub(super) fn new(reader: &'r mut Reader<'a>, tokens: &'r [Token]) -> Self {
        Self { reader, tokens, taken: 0, open_ifs: 0, open_lists: 0 }
    }

    /// A term that no comma may follow.
    pub(super) fn term(&mut self) -> Expr {
        let term = self.element();
        self.refuse_decimal_comma();
        term
    }

    /// The left side of `let`, which stops before the `=`.
    pub(super) fn binder(&mut self) -> Expr {
        self.climb(Operator::Equal.tightness() + 1)
    }

    pub(super) fn element(&mut self) -> Expr {
        let low = self.climb(0);
        if !self.eat(Kind::Dots) {
            return low;
        }
        let high = self.climb(0);
        Expr { span: low.span.to(high.span), kind: ExprKind::Range(Deep::new([low, high])) }
    }

    fn climb(&mut self, loosest: u8) -> Expr {
        if self.reader.depth > MAX_NESTING {
            self.reader.report(SyntaxError::too_deep(self.peek().span));
            self.taken = self.tokens.len() - 1;
            return self.missing();
        }
        self.reader.depth += 1;
        let term = with_stack(|| self.chain(loosest));
        self.reader.depth -= 1;
        term
    }

    fn chain(&mut self, loosest: u8) -> Expr {
        let mut left = self.operand();
        let mut last: Option<Operator> = None;
        while let Some((operator, is_written)) = self.operator() {
            if operator.tightness() < loosest {
                break;
            }
            let token = self.peek();
            self.taken += usize::from(is_written);
            let right = match operator.grouping() {
                Grouping::Right => self.climb(operator.tightness()),
                // A chain to the left is no deeper to read, so it does not count as nesting.
                _ => self.chain(operator.tightness() + 1),
            };
            if !is_written {
                self.refuse_ambiguous_product(last, &left, &right);
            } else if operator.grouping() == Grouping::Never
                && last.is_some_and(|last| last.grouping() == Grouping::Never)
            {
                let error = SyntaxError::new(token.span, "comparisons do not chain");
                self.reader.report(error.help("join them with `&&`, as in `a < b && b < c`"));
            }
            left = infix(operator, left, right);
            last = Some(operator);
        }
        left
    }

    /// The next infix operator, and whether it is written: the product in `2x` is not.
    fn operator(&mut self) -> Option<(Operator, bool)> {
        let (previous, next) = (self.tokens[self.taken.checked_sub(1)?], self.peek());
        match next.kind {
            Kind::Operator(operator) if operator.grouping() == Grouping::Prefix => return None,
            Kind::Operator(operator) => return Some((operator, true)),
            _ if next.starts_line && self.reader.setting == Setting::File => return None,
            Kind::Name if self.is_keyword(next, Role::EndsTerm) || self.is_at_new_part() => {
                return None;
            }
            Kind::Name
            | Kind::OpenRound
            | Kind::OpenCurly
            | Kind::Number
            | Kind::Backticked
            | Kind::Literal => {}
            _ => return None,
        }
        let is_factor = matches!(
            previous.kind,
            Kind::Number | Kind::CloseRound | Kind::CloseCurly | Kind::Superscript
        );
        if !is_factor || next.kind == Kind::Number {
            let (first, second) = (self.reader.quote(previous.span), self.reader.quote(next.span));
            let message = format!("expected an operator between `{first}` and `{second}`");
            let help = match (previous.kind, next.kind) {
                (Kind::Number, Kind::Number) => {
                    "write a number without spaces, and `1 + 1/2` for a mixed number"
                }
                _ => "write `*` for a product, and brackets around a function's arguments",
            };
            self.reader.report(SyntaxError::new(next.span, message).help(help));
        }
        Some((Operator::Multiply, false))
    }

    fn refuse_ambiguous_product(&mut self, last: Option<Operator>, left: &Expr, right: &Expr) {
        let Some(help) = self.two_readings(last, left, right) else { return };
        let span = left.span.to(right.span);
        let message = format!("`{}` can be read in two ways", self.reader.quote(span));
        self.reader.report(SyntaxError::new(span, message).help(help));
    }

    fn two_readings(&self, last: Option<Operator>, left: &Expr, right: &Expr) -> Option<String> {
        let quote = |term: &Expr| self.reader.quote(term.span);
        let mut end = left;
        loop {
            end = match &end.kind {
                ExprKind::Infix(operator @ (Operator::Divide | Operator::Power), parts)
                    if *operator == Operator::Power || last == Some(Operator::Divide) =>
                {
                    let between = Span::new(parts[0].span.end, parts[1].span.start);
                    let symbol = operator.symbol();
                    if !self.reader.text(between).contains(symbol) {
                        return None;
                    }
                    let (a, b, c) = (quote(&parts[0]), quote(&parts[1]), quote(right));
                    return Some(format!(
                        "write `{a}{symbol}{b} * {c}` or `{a}{symbol}({b} * {c})`"
                    ));
                }
                ExprKind::Infix(_, parts) => &parts[1],
                ExprKind::Prefix(_, operand) => operand,
                ExprKind::Number(digits) => {
                    let ExprKind::Name(name) = &right.kind else { return None };
                    let exponent = name.strip_prefix(['e', 'E'])?.parse::<u32>().ok()?;
                    return Some(format!(
                        "write `{digits} * 10^{exponent}` or `{digits} * {name}`"
                    ));
                }
                _ => return None,
            };
        }
    }

    fn refuse_decimal_comma(&mut self) {
        let Some([whole, comma, part, ..]) = self.tokens.get(self.taken.wrapping_sub(1)..) else {
            return;
        };
        if [whole.kind, comma.kind, part.kind] == [Kind::Number, Kind::Comma, Kind::Number]
            && whole.span.end + 1 == part.span.start
        {
            let span = whole.span.to(part.span);
            let written = self.reader.quote(span);
            let error = SyntaxError::new(span, format!("`{written}` has a comma in a number"));
            let help = format!(
                "write a decimal with a point, `{}`, and thousands with no mark",
                written.replace(',', ".")
            );
            self.reader.report(error.help(help));
        }
    }

    fn operand(&mut self) -> Expr {
        let token = self.peek();
        let Some(operator) = token.kind.prefix() else {
            let atom = self.atom();
            return self.raised(atom);
        };
        self.taken += 1;
        let operand = self.climb(operator.tightness());
        Expr {
            span: token.span.to(operand.span),
            kind: ExprKind::Prefix(operator, Deep::new(operand)),
        }
    }

    /// `base`, with the superscript that follows it.
    fn raised(&mut self, base: Expr) -> Expr {
        let span = self.peek().span;
        if !self.eat(Kind::Superscript) {
            return base;
        }
        let text: String = self.reader.text(span).chars().filter_map(lowered).collect();
        let bare = text.strip_prefix('-').unwrap_or(&text);
        let is_digits =
            (1..100).contains(&bare.len()) && bare.bytes().all(|byte| byte.is_ascii_digit());
        let mut kind = match bare {
            "n" | "x" => ExprKind::Name(bare.into()),
            _ if is_digits && self.peek().kind != Kind::Operator(Operator::Power) => {
                ExprKind::Number(bare.into())
            }
            _ => {
                let error =
                    SyntaxError::new(span, "this exponent is too involved for a superscript");
                self.reader.report(error.help("write it with `^` and brackets"));
                ExprKind::Missing
            }
        };
        if bare.len() < text.len() {
            kind = ExprKind::Prefix(Operator::Negate, Deep::new(Expr { kind, span }));
        }
        infix(Operator::Power, base, Expr { kind, span })
    }

    fn atom(&mut self) -> Expr {
        let token = self.peek();
        let is_atom = match token.kind {
            Kind::Name if self.is_at_word(Keyword::If) && self.has_then() => {
                return self.conditional();
            }
            Kind::Name => !self.is_keyword(token, Role::NeverTerm) && !self.is_at_new_part(),
            Kind::Number | Kind::Backticked | Kind::Literal => true,
            Kind::OpenRound | Kind::OpenCurly | Kind::OpenSquare => true,
            _ => false,
        };
        if !is_atom {
            self.reader.expected("a term", token);
            return self.missing();
        }
        self.taken += 1;
        let kind = match token.kind {
            Kind::Number => ExprKind::Number(normalised(self.reader.text(token.span))),
            Kind::OpenRound => ExprKind::Group(self.enclosed(Kind::CloseRound, "`)`")),
            Kind::OpenCurly => ExprKind::Computed(self.enclosed(Kind::CloseCurly, "`}`")),
            Kind::OpenSquare => self.list(),
            Kind::Literal => ExprKind::Literal(normalised(&self.reader.text(token.span)[1..])),
            Kind::Backticked => {
                ExprKind::Backticked(self.reader.text(token.span).trim_matches('`').into())
            }
            _ => self.named(token),
        };
        Expr { kind, span: token.span.to(self.tokens[self.taken - 1].span) }
    }

    fn named(&mut self, token: Token) -> ExprKind {
        let name = self.reader.name(token);
        match Keyword::named(&name.text) {
            Some(Keyword::True) => ExprKind::Bool(true),
            Some(Keyword::False) => ExprKind::Bool(false),
            Some(Keyword::Wildcard) => ExprKind::Wildcard,
            _ if self.eat(Kind::OpenRound) => {
                let arguments = self.elements(Kind::CloseRound);
                self.close(Kind::CloseRound, "`,` or `)`");
                ExprKind::Call(name, Deep::new(arguments))
            }
            _ => ExprKind::Name(name.text),
        }
    }

    fn enclosed(&mut self, closer: Kind, wanted: &str) -> Deep<Expr> {
        let inner = self.term();
        self.close(closer, wanted);
        Deep::new(inner)
    }

    fn list(&mut self) -> ExprKind {
        self.open_lists += 1;
        let mut elements = self.elements(Kind::CloseSquare);
        let is_comprehension = elements.len() == 1 && self.is_at_for();
        elements.extend(std::iter::from_fn(|| is_comprehension.then(|| self.qualifier())?));
        self.open_lists -= 1;
        if is_comprehension {
            self.close(Kind::CloseSquare, "`for`, `if` or `]`");
            return ExprKind::Comprehension(Deep::new(elements));
        }
        let rest = self.eat(Kind::Dots).then(|| Deep::new(self.climb(0)));
        self.close(Kind::CloseSquare, "`,` or `]`");
        ExprKind::List(Deep::new(elements), rest)
    }

    fn elements(&mut self, closer: Kind) -> Vec<Expr> {
        let mut elements = Vec::new();
        while ![closer, Kind::Dots].contains(&self.peek().kind) {
            elements.push(self.element());
            if !self.eat(Kind::Comma) {
                break;
            }
        }
        elements
    }

    fn close(&mut self, closer: Kind, wanted: &str) {
        if !self.eat(closer) {
            self.reader.expected(wanted, self.peek());
        }
    }

    fn is_keyword(&self, token: Token, role: Role) -> bool {
        self.reader.setting == Setting::File && self.reader.has_role(token, role)
    }

    fn missing(&self) -> Expr {
        let start = self.peek().span.start;
        Expr { kind: ExprKind::Missing, span: Span::new(start, start) }
    }

    fn peek(&self) -> Token {
        self.tokens[self.taken]
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let is_next = self.peek().kind == kind;
        self.taken += usize::from(is_next);
        is_next
    }
}

fn infix(operator: Operator, left: Expr, right: Expr) -> Expr {
    Expr {
        span: left.span.to(right.span),
        kind: ExprKind::Infix(operator, Deep::new([left, right])),
    }
}
