//! The tokens of plain text.

use smol_str::SmolStr;
use strat_syntax::{MAX_TOKENS, Span, continues_name, is_space, normalised, starts_name};

use super::{Kind, Lexicon, RAISED, Token};
use crate::characters::{lowered, plain_mark, raised, vulgar_fraction};

/// It stops just past the limit.
pub(super) fn tokens(source: &str, lexicon: &Lexicon) -> Vec<Token> {
    let (mut tokens, mut start) = (Vec::<Token>::new(), 0);
    while tokens.len() <= MAX_TOKENS {
        let rest = source[start..].trim_start_matches(is_space);
        let gap = &source[start..source.len() - rest.len()];
        start += gap.len();
        let Some(first) = rest.chars().next() else { break };
        let is_spaced = gap.contains(char::is_whitespace);
        if let Some((text, length)) = small_fraction(rest) {
            tokens.push(Token {
                kind: Kind::Fraction,
                text,
                span: Span::new(start, start + length),
                is_spaced,
            });
            start += length;
            continue;
        } else if lowered(first).is_some() && lexicon.sign_at(rest).is_none() {
            start += superscript(rest, start, lexicon, RAISED, &mut tokens);
            continue;
        }
        let follows_operand = !is_spaced
            && tokens.last().is_some_and(|last| last.kind != Kind::Mark || last.text == ")");
        let (kind, text, length) = token(rest, first, lexicon, follows_operand);
        tokens.push(Token { kind, text, span: Span::new(start, start + length), is_spaced });
        start += length;
    }
    tokens
}

fn token(
    rest: &str,
    first: char,
    lexicon: &Lexicon,
    follows_operand: bool,
) -> (Kind, SmolStr, usize) {
    if let Some(sign) = lexicon.sign_at(rest) {
        return (Kind::Mark, sign.clone(), sign.len());
    }
    if let Some((digits, length)) = number(rest, !follows_operand && !lexicon.has_point) {
        return (Kind::Number, digits, length);
    }
    if starts_name(plain_mark(first)) {
        let base = rest.strip_prefix("log_").and_then(|base| number(base, false));
        let length = name_length(rest, lexicon).max(base.map_or(0, |base| "log_".len() + base.1));
        let plain: String = rest[..length].chars().map(plain_mark).collect();
        return (Kind::Name, normalised(&plain), length);
    }
    let (kind, text) = mark(first);
    (kind, text, first.len_utf8())
}

/// `7/12` for the `⁷⁄₁₂` that `rest` starts with, and its length.
fn small_fraction(rest: &str) -> Option<(SmolStr, usize)> {
    let mut characters = rest.chars();
    let above: String = characters
        .clone()
        .take(9)
        .map_while(|next| lowered(next).filter(char::is_ascii_digit))
        .collect();
    characters.nth(above.len()).filter(|slash| !above.is_empty() && "/⁄".contains(*slash))?;
    let below: String = characters.clone().map_while(raised).collect();
    characters.nth(below.len().checked_sub(1)?);
    Some((format!("{above}/{below}").into(), rest.len() - characters.as_str().len()))
}

pub(super) fn mark(character: char) -> (Kind, SmolStr) {
    match vulgar_fraction(character) {
        Some(fraction) => (Kind::Fraction, fraction.into()),
        None => (Kind::Mark, [plain_mark(character)].into_iter().collect()),
    }
}

/// The number that `rest` starts with, in ASCII, and its length as written.
pub(super) fn number(rest: &str, may_start_with_point: bool) -> Option<(SmolStr, usize)> {
    let digits = |text: &str| {
        text.len() - text.trim_start_matches(|next| plain_mark(next).is_ascii_digit()).len()
    };
    let whole = digits(rest);
    let part = rest[whole..].strip_prefix(['.', '．']).filter(|after| digits(after) > 0);
    let length = match part {
        Some(after) if whole > 0 || may_start_with_point => {
            rest.len() - after.len() + digits(after)
        }
        _ => whole,
    };
    let zero = (whole == 0).then_some('0');
    (length > 0)
        .then(|| (zero.into_iter().chain(rest[..length].chars().map(plain_mark)).collect(), length))
}

fn name_length(rest: &str, lexicon: &Lexicon) -> usize {
    let mut has_prime = false;
    let is_past_it = |&(index, next): &(usize, char)| {
        let plain = plain_mark(next);
        has_prime |= plain == '\'';
        let belongs = if has_prime {
            plain == '\'' && lexicon.sign_at("'").is_none()
        } else {
            continues_name(plain) && lowered(next).is_none()
        };
        !belongs || lexicon.sign_at(&rest[index..]).is_some()
    };
    rest.char_indices().skip(1).find(is_past_it).map_or(rest.len(), |(index, _)| index)
}

/// Adds the tokens of the raised characters that `rest` starts with, and gives their length.
pub(super) fn superscript(
    rest: &str,
    start: usize,
    lexicon: &Lexicon,
    [open, close]: [&str; 2],
    tokens: &mut Vec<Token>,
) -> usize {
    let token = |kind, text: &str, from, to| Token {
        kind,
        text: text.into(),
        span: Span::new(start + from, start + to),
        is_spaced: false,
    };
    tokens.push(token(Kind::Mark, open, 0, 0));
    let (mut length, mut digits) = (0, String::new());
    let raised_at = |at: usize| {
        let next = rest[at..].chars().next().filter(|_| lexicon.sign_at(&rest[at..]).is_none())?;
        Some((lowered(next)?, next.len_utf8()))
    };
    let mut from = 0;
    while let Some((plain, width)) = raised_at(length) {
        length += width;
        digits.push(plain);
        let kind = match plain {
            '0'..='9' if raised_at(length).is_some_and(|next| next.0.is_ascii_digit()) => continue,
            '0'..='9' => Kind::Number,
            _ if plain.is_alphabetic() => Kind::Name,
            _ => Kind::Mark,
        };
        tokens.push(token(kind, &std::mem::take(&mut digits), from, length));
        from = length;
    }
    tokens.push(token(Kind::Mark, close, length, length));
    length
}

/// The parts of a declared string that would be taken for a name or a superscript, or join one.
/// A word in ASCII is none: it is a sign only where it stands alone.
pub(crate) fn letter_like_signs(string: &str) -> impl Iterator<Item = SmolStr> {
    let is_letter_like =
        |next| continues_name(next) || lowered(next).is_some() || plain_mark(next) == '\'';
    let is_word = |run: &str| run.is_ascii() && run.starts_with(char::is_alphanumeric);
    let runs = string.split(move |next| !is_letter_like(next));
    runs.filter(move |run| !run.is_empty() && !is_word(run)).map(SmolStr::new)
}
