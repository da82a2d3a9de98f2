//! Declarations that differ only in their spaces, line breaks and comments.
//!
//! Layout can make a declaration wrong, as in `2` with `x` on the next line, but never gives it
//! another meaning. So two without errors that have the same tokens say the same.

use std::collections::HashMap;

use crate::lexer::{Kind, tokens};
use crate::{Declaration, Span};

/// Where the tokens are that are no comments.
fn words(declaration: &Declaration) -> Vec<Span> {
    let code = tokens(&declaration.text).into_iter().filter(|token| token.kind != Kind::Comment);
    code.map(|token| token.span).collect()
}

/// `None` if it has an error, which may be one of layout.
fn wording(declaration: &Declaration) -> Option<Vec<&str>> {
    let texts =
        || words(declaration).into_iter().map(|word| &declaration.text[word.range()]).collect();
    declaration.errors.is_empty().then(texts)
}

/// Where `span` of `earlier` is in `later`, which has the same id.
pub fn carried(span: Span, earlier: &Declaration, later: &Declaration) -> Span {
    if std::ptr::eq(earlier, later) || earlier.text == later.text {
        return span;
    }
    let (old, new) = (words(earlier), words(later));
    let carry = |offset: usize, word: usize| match (old.get(word), new.get(word)) {
        (Some(old), Some(new)) => new.start + offset.saturating_sub(old.start),
        _ => new.last().map_or(0, |last| last.end),
    };
    let end = carry(span.end, old.partition_point(|word| word.end < span.end));
    let start = carry(span.start, old.partition_point(|word| word.end <= span.start));
    Span::new(start.min(end), end)
}

/// For each of `new`, the one of `old` that says the same. The pairs keep their order, since that
/// of clauses and rules has a meaning.
pub(crate) fn counterparts<'o>(
    old: &[&'o Declaration],
    new: &[&Declaration],
) -> Vec<Option<&'o Declaration>> {
    let mut places = HashMap::<_, Vec<usize>>::new();
    for (place, wording) in old.iter().enumerate().filter_map(|(at, it)| Some((at, wording(it)?))) {
        places.entry(wording).or_default().push(place);
    }
    if places.is_empty() {
        return vec![None; new.len()];
    }
    let mut next = 0;
    let counterpart = |declaration: &&Declaration| {
        let alike = places.get(&wording(declaration)?)?;
        let place = *alike.get(alike.partition_point(|&place| place < next))?;
        next = place + 1;
        Some(old[place])
    };
    new.iter().map(counterpart).collect()
}
