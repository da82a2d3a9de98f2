//! The small parsers that the grammar is made of. Those that are required never fail: they report
//! what they expected and give a placeholder, so that half-typed text still has a tree.

use chumsky::extra::SimpleState;
use chumsky::input::InputRef;
use chumsky::prelude::*;

use super::reader::Reader;
use super::term::TermParser;
use crate::ast::{Expr, Name, Quoted};
use crate::lexer::{Kind, Token, name_length, normalised};
use crate::{Keyword, MAX_NESTING, Operator, Role, Span, SyntaxError};

pub(super) type Tokens<'a> = &'a [Token];
pub(super) type Extra<'a> = extra::Full<EmptyErr, SimpleState<Reader<'a>>, ()>;

pub(super) trait Grammar<'a, O>: Parser<'a, Tokens<'a>, O, Extra<'a>> + Clone + 'a {}
impl<'a, O, P: Parser<'a, Tokens<'a>, O, Extra<'a>> + Clone + 'a> Grammar<'a, O> for P {}

pub(super) const EQUALS: Kind = Kind::Operator(Operator::Equal);

/// The tokens that are left. There is always one, as nothing takes the `End`.
pub(super) fn ahead<'a>(input: &mut InputRef<'a, '_, Tokens<'a>, Extra<'a>>) -> Tokens<'a> {
    let here = input.cursor();
    input.slice_from(&here..)
}

/// A parser from a function that looks ahead, and gives a value and how many tokens it took.
pub(super) fn scan<'a, O: 'a>(
    look: impl Fn(&mut Reader<'a>, Tokens<'a>) -> Option<(O, usize)> + Clone + 'a,
) -> impl Grammar<'a, O> {
    custom(move |input| {
        let tokens = ahead(input);
        let (value, taken) = look(&mut input.state().0, tokens).ok_or_else(EmptyErr::default)?;
        (0..taken).for_each(|_| input.skip());
        Ok(value)
    })
}

pub(super) fn token<'a>(kind: Kind) -> impl Grammar<'a, Span> {
    scan(move |_, tokens| (tokens[0].kind == kind).then_some((tokens[0].span, 1)))
}

/// One of the keywords for which `meaning` has a value.
pub(super) fn keyword<'a, O: 'a>(meaning: fn(Keyword) -> Option<O>) -> impl Grammar<'a, O> {
    scan(move |reader, tokens| Some((meaning(reader.keyword(tokens[0])?)?, 1)))
}

pub(super) fn word<'a>(wanted: Keyword) -> impl Grammar<'a, Span> {
    scan(move |reader, tokens| {
        (reader.keyword(tokens[0]) == Some(wanted)).then_some((tokens[0].span, 1))
    })
}

/// Reports that `wanted` is not here, and gives the place where it should be.
pub(super) fn missing<'a>(wanted: &'static str) -> impl Grammar<'a, Span> {
    scan(move |reader, tokens| {
        reader.expected(wanted, tokens[0]);
        Some((Span::new(tokens[0].span.start, tokens[0].span.start), 0))
    })
}

pub(super) fn expect<'a>(kind: Kind, wanted: &'static str) -> impl Grammar<'a, Span> {
    token(kind).or(missing(wanted))
}

/// Whether the tokens start with `KEY:` on a new line, which ends the field before it.
pub(super) fn starts_field(tokens: Tokens) -> bool {
    matches!(tokens, [key, colon, ..] if key.kind == Kind::Name && key.starts_line && colon.kind == Kind::Colon)
}

/// Whether the tokens start with `KEY:`, on whatever line.
pub(super) fn starts_any_field(_: &Reader, tokens: Tokens) -> bool {
    [tokens[0].kind, tokens[1].kind] == [Kind::Name, Kind::Colon]
}

/// Reports and skips a `KEY:` that is none of the `fields` of `owner`.
pub(super) fn unknown_field<'a, O: 'a>(
    owner: &'static str,
    fields: Role,
) -> impl Grammar<'a, Option<O>> {
    scan(move |reader, tokens| {
        let message = format!("{owner} has no field `{}`", reader.quote(tokens[0].span));
        let help = format!("the fields are {}", fields.listed());
        reader.report(SyntaxError::new(tokens[0].span, message).help(help));
        Some((None, 2))
    })
}

pub(super) fn any_name<'a>() -> impl Grammar<'a, Name> {
    scan(|reader, tokens| (tokens[0].kind == Kind::Name).then(|| (reader.name(tokens[0]), 1)))
}

/// A name that is not the key of the next field.
pub(super) fn plain_name<'a>() -> impl Grammar<'a, Name> {
    scan(|_, tokens| (!starts_field(tokens)).then_some(((), 0))).ignore_then(any_name())
}

pub(super) fn no_name<'a>(wanted: &'static str) -> impl Grammar<'a, Name> {
    missing(wanted).map(|span| Name { text: "".into(), span })
}

pub(super) fn name<'a>(wanted: &'static str) -> impl Grammar<'a, Name> {
    any_name().or(no_name(wanted))
}

/// A string, and each `\(name)` in it with where that name starts in the value.
pub(super) fn quoted<'a>(wanted: &'static str) -> impl Grammar<'a, (Quoted, Vec<(usize, Name)>)> {
    let text = scan(|reader, tokens| {
        let Token { kind: Kind::Quoted, span, .. } = tokens[0] else { return None };
        let (value, holes) = unquoted(reader, span);
        Some(((Quoted { value, span }, holes), 1))
    });
    text.or(missing(wanted).map(|span| (Quoted { value: String::new(), span }, Vec::new())))
}

fn unquoted(reader: &mut Reader, span: Span) -> (String, Vec<(usize, Name)>) {
    let (literal, mut value, mut holes) = (reader.text(span), String::new(), Vec::new());
    let mut rest = literal.char_indices().skip(1).peekable();
    while let Some((index, next)) = rest.next() {
        match (next, rest.peek().map(|after| after.1)) {
            ('\\', Some('(')) => {
                let (start, length) = (index + 2, name_length(&literal[index + 2..]));
                let place = Span::new(start, start + length).shifted(span.start);
                if length == 0 || !literal[start + length..].starts_with(')') {
                    let error = SyntaxError::new(
                        Span::new(place.start - 2, place.end),
                        "expected a name and `)` after `\\(`",
                    );
                    reader
                        .report(error.help(
                            "write `\\(k)` for the value of `k`, and `\\\\` for a backslash",
                        ));
                    continue;
                }
                let name = Name { text: normalised(reader.text(place)), span: place };
                holes.push((value.len(), name.clone()));
                value += &name.text;
                while rest.next_if(|&(at, _)| at <= start + length).is_some() {}
            }
            ('\\', _) => {
                value.extend(rest.next().map(|(_, code)| if code == 'n' { '\n' } else { code }))
            }
            ('"' | '”' | '“', None) => {}
            _ => value.push(next),
        }
    }
    (value, holes)
}

fn by_hand<'a>(part: fn(&mut TermParser<'_, 'a>) -> Expr) -> impl Grammar<'a, Expr> {
    scan(move |reader, tokens| {
        let mut parser = TermParser::new(reader, tokens);
        Some((part(&mut parser), parser.taken))
    })
}

pub(super) fn term<'a>() -> impl Grammar<'a, Expr> {
    by_hand(|parser| parser.term())
}

/// A term that a comma may follow.
pub(super) fn element<'a>() -> impl Grammar<'a, Expr> {
    by_hand(|parser| parser.element())
}

pub(super) fn binder<'a>() -> impl Grammar<'a, Expr> {
    by_hand(|parser| parser.binder())
}

/// One or more of a required `item`.
pub(super) fn separated<'a, O: 'a>(
    item: impl Grammar<'a, O>,
    by: Kind,
) -> impl Grammar<'a, Vec<O>> {
    let more = token(by).ignore_then(item.clone()).repeated();
    item.map(|first| vec![first]).foldl(more, |mut items, next| {
        items.push(next);
        items
    })
}

/// `(ITEM, …)`, which fails where there is no `(`.
pub(super) fn bracketed<'a, O: 'a>(item: impl Grammar<'a, O>) -> impl Grammar<'a, Vec<O>> {
    let none = token(Kind::CloseRound).map(|_| Vec::new());
    let some = separated(item, Kind::Comma).then_ignore(expect(Kind::CloseRound, "`,` or `)`"));
    token(Kind::OpenRound).ignore_then(none.or(some))
}

/// Adds the bytes that `parser` took.
pub(super) fn spanned<'a, O: 'a>(parser: impl Grammar<'a, O>) -> impl Grammar<'a, (O, Span)> {
    custom(move |input| {
        let tokens = ahead(input);
        let value = input.parse(&parser)?;
        let start = tokens[0].span.start;
        let taken = &tokens[..tokens.len() - ahead(input).len()];
        Ok((value, Span::new(start, taken.last().map_or(start, |last| last.span.end))))
    })
}

/// Runs `parser` one level deeper. Past the limit it gives up on the declaration, and gives `None`.
pub(super) fn nested<'a, O: 'a>(parser: impl Grammar<'a, O>) -> impl Grammar<'a, Option<O>> {
    custom(move |input| {
        let tokens = ahead(input);
        if input.state().depth > MAX_NESTING {
            input.state().report(SyntaxError::too_deep(tokens[0].span));
            (1..tokens.len()).for_each(|_| input.skip());
            return Ok(None);
        }
        input.state().depth += 1;
        let value = input.parse(&parser);
        input.state().depth -= 1;
        value.map(Some)
    })
}

/// Any number of `item`, where text that is none is reported and skipped up to the next one.
pub(super) fn recovering<'a, O: 'a>(
    item: impl Grammar<'a, Option<O>>,
    starts_item: fn(&Reader, Tokens) -> bool,
    wanted: &'static str,
) -> impl Grammar<'a, Vec<O>> {
    let skip = scan(move |reader, tokens| {
        let skipped = (0..tokens.len() - 1).find(|&index| starts_item(reader, &tokens[index..]))?;
        if skipped > 0 {
            reader.expected(wanted, tokens[0]);
        }
        reader.is_lost = false;
        Some(((), skipped))
    });
    let items = skip.ignore_then(item).repeated().collect::<Vec<_>>();
    items.map(|items| items.into_iter().flatten().collect()).then_ignore(rest(wanted))
}

/// Reports and skips whatever is left.
pub(super) fn rest<'a>(wanted: &'static str) -> impl Grammar<'a, ()> {
    scan(move |reader, tokens| {
        if tokens.len() > 1 {
            reader.expected(wanted, tokens[0]);
        }
        Some(((), tokens.len() - 1))
    })
}

pub(super) fn colon<'a>() -> impl Grammar<'a, ()> {
    expect(Kind::Colon, "`:`").ignored()
}

pub(super) fn equals<'a>() -> impl Grammar<'a, ()> {
    expect(EQUALS, "`=`").ignored()
}

pub(super) fn parameters<'a>() -> impl Grammar<'a, Vec<Name>> {
    bracketed(name("a name for the parameter")).or_not().map(Option::unwrap_or_default)
}

/// Alternatives with `|` between them, and before the first if the author likes.
pub(super) fn alternatives<'a, O: 'a>(
    alternative: impl Grammar<'a, O>,
) -> impl Grammar<'a, Vec<O>> {
    token(Kind::Bar).or_not().ignore_then(separated(alternative, Kind::Bar))
}
