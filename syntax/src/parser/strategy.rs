//! The grammar of strategies.

use chumsky::prelude::*;

use super::basics::*;
use super::term::TermParser;
use crate::ast::{Combinator, Name, Strategy, StrategyKind};
use crate::lexer::{Kind, Token, is_name};
use crate::{Deep, Keyword, Operator, Span, SyntaxError};

pub(super) fn strategy<'a>() -> impl Grammar<'a, Strategy> {
    recursive(|strategy| {
        let operand = recursive(|operand| {
            let kind = nested(operand_kind(strategy, operand));
            spanned(kind)
                .map(|(kind, span)| Strategy { kind: kind.unwrap_or(StrategyKind::Missing), span })
        });
        let combinator = scan(|_, tokens| match tokens[0].kind {
            Kind::Combinator(combinator) => Some((combinator, 1)),
            _ => None,
        });
        let more = combinator.then(operand.clone()).repeated().collect::<Vec<_>>();
        operand.then(more).map(|(first, more)| grouped(first, more))
    })
}

fn operand_kind<'a>(
    strategy: impl Grammar<'a, Strategy>,
    operand: impl Grammar<'a, Strategy>,
) -> impl Grammar<'a, StrategyKind> {
    use StrategyKind::*;
    let (open, close) = (expect(Kind::OpenRound, "`(`"), expect(Kind::CloseRound, "`)`"));
    let argument = strategy.clone().delimited_by(open.clone(), close.clone()).map(Deep::new);
    let group_end = expect(Kind::CloseRound, "a combinator or `)`");
    let label =
        word(Keyword::Label).ignore_then(name("a name for the label")).then(argument.clone());
    let fix = fix_variable().then_ignore(expect(Kind::Dot, "`.`")).then(strategy.clone());
    let count = element().then_ignore(expect(Kind::Comma, "`,`"));
    let replicate = count.then(strategy.clone()).delimited_by(open.clone(), close.clone());
    let permute =
        separated(strategy.clone(), Kind::Comma).delimited_by(open.clone(), close.clone());
    let arguments = bracketed(strategy_or_term(strategy.clone())).map(Deep::new).or_not();
    choice((
        strategy
            .delimited_by(token(Kind::OpenRound), group_end)
            .map(|inner| Group(Deep::new(inner))),
        token(Kind::Operator(Operator::Not))
            .ignore_then(operand.clone())
            .map(|inner| Not(Deep::new(inner))),
        fix.map(|(variable, body)| Fix(variable, Deep::new(body))),
        label.map(|(name, body)| Label(name, body)),
        word(Keyword::Not).ignore_then(argument.clone()).map(Not),
        word(Keyword::Atomic).ignore_then(argument).map(Atomic),
        word(Keyword::Permute).ignore_then(permute).map(|parts| Permute(Deep::new(parts))),
        word(Keyword::Replicate)
            .ignore_then(replicate)
            .map(|(count, part)| Replicate(count, Deep::new(part))),
        word(Keyword::Check).ignore_then(term().delimited_by(open, close.clone())).map(Check),
        word(Keyword::Down)
            .ignore_then(term().delimited_by(token(Kind::OpenRound), close))
            .map(DownTo),
        keyword(crate::ast::Move::of).map(Move),
        word(Keyword::Succeed).to(Succeed),
        word(Keyword::Fail).to(Fail),
        bare_application()
            .then(operand)
            .map(|(name, only)| Reference(name, Some(Deep::new(vec![only])))),
        plain_name().then(arguments).map(|(name, arguments)| Reference(name, arguments)),
        missing("a strategy").to(Missing),
    ))
    .boxed()
}

/// An argument. The name before it says later which it has to be.
fn strategy_or_term<'a>(strategy: impl Grammar<'a, Strategy>) -> impl Grammar<'a, Strategy> {
    /// A faulty argument is read twice at each level around it, so deep ones are read once.
    const DEEPEST: usize = 200;
    custom(move |input| {
        let (tokens, start, checkpoint) = (ahead(input), input.save(), input.state().checkpoint());
        let ends_argument = |token: &Token| matches!(token.kind, Kind::Comma | Kind::CloseRound);
        let as_strategy = input.parse(&strategy)?;
        if input.state().checkpoint() == checkpoint && ends_argument(&ahead(input)[0])
            || input.state().depth > DEEPEST
        {
            return Ok(as_strategy);
        }
        let reader = &mut input.state().0;
        let (was_lost, errors) = (reader.is_lost, reader.rewind(checkpoint));
        let mut parser = TermParser::new(reader, tokens);
        let (term, taken) = (parser.element(), parser.taken);
        if reader.rewind(checkpoint).is_empty() && !checkpoint.1 && ends_argument(&tokens[taken]) {
            input.rewind(start);
            (0..taken).for_each(|_| input.skip());
            return Ok(Strategy { span: term.span, kind: StrategyKind::Term(term) });
        }
        errors.into_iter().for_each(|error| reader.report(error));
        reader.is_lost = was_lost;
        Ok(as_strategy)
    })
}

/// `fix x`, `μ x` or `μx`.
fn fix_variable<'a>() -> impl Grammar<'a, Name> {
    let joined = scan(|reader, tokens| {
        let span = tokens[0].span;
        let variable = reader.text(span).strip_prefix(['μ', 'µ']).filter(|rest| is_name(rest))?;
        let span = Span::new(span.end - variable.len(), span.end);
        (tokens[1].kind == Kind::Dot).then(|| (Name { text: crate::normalised(variable), span }, 1))
    });
    // Keyboards have the micro sign, which looks just like `μ`.
    let micro = any_name().filter(|name| name.text == "µ").map(|name| name.span);
    let binder = word(Keyword::Fix).or(micro);
    binder.ignore_then(name("a name for the recursion")).or(joined)
}

/// The `repeat` in Haskell's `repeat A`.
fn bare_application<'a>() -> impl Grammar<'a, Name> {
    scan(|reader, tokens| {
        let [callee, argument, next, ..] = *tokens else { return None };
        if [callee.kind, argument.kind] != [Kind::Name; 2]
            || argument.starts_line
            || next.kind == Kind::Colon
        {
            return None;
        }
        let dots = if next.kind == Kind::OpenRound { "(…)" } else { "" };
        let (first, second) = (reader.quote(callee.span), reader.quote(argument.span) + dots);
        let message = format!("an argument needs brackets: write `{first}({second})`");
        let help = format!("for one after the other, write `{first} <*> {second}`");
        reader.report(SyntaxError::new(callee.span.to(argument.span), message).help(help));
        Some((reader.name(callee), 1))
    })
}

/// Groups a flat run of operands. Each open chain waits on a stack for its last operand.
fn grouped(first: Strategy, more: Vec<(Combinator, Strategy)>) -> Strategy {
    let close = |last: Strategy, (combinator, mut parts): (Combinator, Vec<Strategy>)| {
        let span = parts[0].span.to(last.span);
        parts.reserve_exact(1);
        parts.push(last);
        Strategy { kind: StrategyKind::Chain(combinator, Deep::new(parts)), span }
    };
    let mut open: Vec<(Combinator, Vec<Strategy>)> = Vec::new();
    let mut last = first;
    for (combinator, next) in more {
        while let Some(tighter) = open.pop_if(|(top, _)| top.tightness() > combinator.tightness()) {
            last = close(last, tighter);
        }
        match open.last_mut() {
            Some((top, parts)) if *top == combinator => parts.push(last),
            _ => open.push((combinator, vec![last])),
        }
        last = next;
    }
    open.into_iter().rev().fold(last, close)
}
