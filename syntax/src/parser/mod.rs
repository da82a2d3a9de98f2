//! Tokens to trees.

mod assignment;
mod basics;
mod exercise;
mod item;
mod notation;
mod reader;
mod strategy;
mod term;
mod text;

use chumsky::Parser;
use chumsky::extra::SimpleState;

use crate::ast::{Expr, Item};
use crate::lexer::{Kind, Setting};
use crate::{Keyword, Role, Span, SyntaxError};
use reader::Reader;
use term::TermParser;

/// Parses one declaration, or the text before the first.
pub(crate) fn parse_item(text: &str, has_keyword: bool) -> (Item, Vec<SyntaxError>) {
    let (reader, tokens) = Reader::new(text, Setting::File);
    let is_private = has_keyword && reader.keyword(tokens[0]) == Some(Keyword::Private);
    let tokens = &tokens[usize::from(is_private)..];
    let keyword =
        reader.keyword(tokens[0]).filter(|word| has_keyword && word.has(Role::Declaration));
    let grammar = item::item(keyword)
        .then_ignore(basics::rest("the end of the declaration"))
        .then_ignore(basics::token(Kind::End));
    let mut state = SimpleState(reader);
    let tokens = &tokens[usize::from(keyword.is_some())..];
    let item = grammar.parse_with_state(tokens, &mut state).into_output();
    (item.unwrap_or(Item::Nothing), state.0.finish())
}

/// Reads an argument of a strategy again, as a term. `text` is that of its declaration.
pub fn argument_as_term(text: &str, span: Span) -> Option<Expr> {
    let (mut reader, tokens) = Reader::new(&text[span.range()], Setting::File);
    let mut parser = TermParser::new(&mut reader, &tokens);
    let term = parser.element();
    let is_whole = tokens[parser.taken].kind == Kind::End && reader.finish().is_empty();
    is_whole.then(|| term.shifted(span.start))
}

/// Parses a term that stands alone, as in a request.
pub fn parse_term(text: &str) -> Result<Expr, SyntaxError> {
    let (mut reader, tokens) = Reader::new(text, Setting::Term);
    let mut parser = TermParser::new(&mut reader, &tokens);
    let term = parser.term();
    let next = tokens[parser.taken];
    if next.kind != Kind::End {
        reader.expected("an operator or the end of the term", next);
    }
    reader.finish().into_iter().next().map_or(Ok(term), Err)
}
