//! Declarations that differ only in their spaces, line breaks and comments.
//!
//! Layout can make a declaration wrong, as in `2` with `x` on the next line, but never gives it
//! another meaning. So two without errors that have the same tokens say the same.

use std::collections::HashMap;

use crate::lexer::{Kind, tokens};
use crate::{Declaration, Span};

impl Declaration {
    /// Where the tokens are that are no comments.
    fn words(&self) -> Vec<Span> {
        let code = tokens(&self.text).into_iter().filter(|token| token.kind != Kind::Comment);
        code.map(|token| token.span).collect()
    }

    /// `None` if it has an error, which may be one of layout.
    fn wording(&self) -> Option<Vec<&str>> {
        let words = || self.words().into_iter().map(|word| &self.text[word.range()]).collect();
        self.errors.is_empty().then(words)
    }

    /// Where `span` of `earlier`, which has the same id, is in this text.
    pub fn carried(&self, earlier: &Self, span: Span) -> Span {
        if self.text == earlier.text {
            return span;
        }
        let (old, new) = (earlier.words(), self.words());
        let carry = |offset: usize, word: usize| match (old.get(word), new.get(word)) {
            (Some(old), Some(new)) => new.start + offset.saturating_sub(old.start),
            _ => new.last().map_or(0, |last| last.end),
        };
        let end = carry(span.end, old.partition_point(|word| word.end < span.end));
        let start = carry(span.start, old.partition_point(|word| word.end <= span.start));
        Span::new(start.min(end), end)
    }
}

/// For each of `new`, the one of `old` that says the same. The pairs keep their order, since that
/// of clauses and rules has a meaning.
pub(crate) fn counterparts<'o>(
    old: &[&'o Declaration],
    new: &[&Declaration],
) -> Vec<Option<&'o Declaration>> {
    let mut places = HashMap::<_, Vec<usize>>::new();
    for (place, wording) in old.iter().enumerate().filter_map(|(at, it)| Some((at, it.wording()?)))
    {
        places.entry(wording).or_default().push(place);
    }
    if places.is_empty() {
        return vec![None; new.len()];
    }
    let mut next = 0;
    let counterpart = |declaration: &&Declaration| {
        let alike = places.get(&declaration.wording()?)?;
        let place = *alike.get(alike.partition_point(|&place| place < next))?;
        next = place + 1;
        Some(old[place])
    };
    new.iter().map(counterpart).collect()
}
