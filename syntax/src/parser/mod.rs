//! Tokens to trees.

mod basics;
mod item;
mod notation;
mod reader;
mod strategy;
mod term;

use chumsky::Parser;
use chumsky::extra::SimpleState;

use crate::ast::{Expr, Item};
use crate::lexer::{Kind, Setting};
use crate::{Keyword, Role, SyntaxError};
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
