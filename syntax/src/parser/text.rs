//! The grammar of texts and translations.

use chumsky::prelude::*;

use super::basics::*;
use super::reader::Reader;
use crate::ast::{Caption, Guard, Item, Name, Text, Translation, Wording};
use crate::lexer::Kind;
use crate::{Operator, SyntaxError};

/// Whether the tokens start with `NAME.NAME`, without a space.
fn has_caption(tokens: Tokens) -> bool {
    matches!(tokens, [owner, dot, caption, ..]
        if [owner.kind, dot.kind, caption.kind] == [Kind::Name, Kind::Dot, Kind::Name]
            && [owner.span.end, dot.span.end] == [dot.span.start, caption.span.start])
}

fn starts_entry(reader: &Reader, tokens: Tokens) -> bool {
    starts_any_field(reader, &tokens[if has_caption(tokens) { 2 } else { 0 }..])
}

/// A name, perhaps with a caption.
fn key<'a>() -> impl Grammar<'a, Name> {
    let captioned = scan(|reader, tokens| {
        let &[owner, _, caption, ..] = tokens else { return None };
        if !has_caption(tokens) {
            return None;
        }
        let (owner, word) = (reader.name(owner), reader.text(caption.span));
        if !Caption::ALL.map(Caption::name).contains(&word) {
            reader
                .report(SyntaxError::new(caption.span, "expected `title` or `subject` after `.`"));
        }
        let text = format!("{}.{word}", owner.text).into();
        Some((Name { text, span: owner.span.to(caption.span) }, 3))
    });
    captioned.or(any_name())
}

fn language<'a>() -> impl Grammar<'a, Name> {
    scan(|reader, tokens| {
        let has_region = tokens.get(1)?.kind == Kind::Operator(Operator::Subtract);
        let length = if has_region { 3 } else { 1 };
        let last = *tokens.get(length - 1)?;
        let span = tokens[0].span.to(last.span);
        let tag = reader.text(span).split_whitespace().collect::<String>();
        ([tokens[0].kind, last.kind] == [Kind::Name; 2])
            .then(|| (Name { text: tag.into(), span }, length))
    })
}

fn wordings<'a>(guards: impl Grammar<'a, Vec<Guard>>) -> impl Grammar<'a, Vec<Wording>> {
    let wording = quoted("a text in quotes").then(guards);
    alternatives(wording.map(|((words, holes), guards)| Wording { words, holes, guards }))
}

pub(super) fn text<'a>(guards: impl Grammar<'a, Vec<Guard>>) -> impl Grammar<'a, Item> {
    let language = language().then_ignore(any_name().rewind()).or_not();
    group((language, key().or(no_name("a rule or a label")), equals(), wordings(guards)))
        .map(|(language, name, (), wordings)| Item::Text(Text { language, name, wordings }))
}

pub(super) fn translation<'a>() -> impl Grammar<'a, Item> {
    let path = token(Kind::Quoted).rewind().ignore_then(quoted("a path")).map(|(path, _)| path);
    let entry = key().then_ignore(colon()).then(wordings(empty().to(Vec::new())));
    let entries = recovering(entry.map(Some), starts_entry, "a name, `:` and a text in quotes");
    group((language().or(no_name("a language")), path.or_not(), entries)).map(
        |(language, path, entries)| {
            let text = |(name, wordings)| Text { language: Some(language.clone()), name, wordings };
            let texts = entries.into_iter().map(text).collect();
            Item::Translation(Translation { language, path, texts })
        },
    )
}
