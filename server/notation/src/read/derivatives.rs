//! Primes and differentials, as they are written in calculus.

use strat_syntax::Span;

use super::context::Setting;
use super::habits::mark;
use crate::tokens::{Dialect, Kind, Token};

/// `d(variable;`, before the token `next`.
fn opening(variable: &str, next: &Token) -> [Token; 4] {
    let at = Token { span: Span::new(next.span.start, next.span.start), ..next.clone() };
    let name = |text: &str| Token { kind: Kind::Name, ..mark(text, &at, &at) };
    [name("d"), mark("(", &at, &at), name(variable), mark(";", &at, &at)]
}

/// `du = 2x dx` and `u' = 2x`, in an equation beside an integral.
pub(super) fn with_differentials(tokens: Vec<Token>, setting: Setting) -> Vec<Token> {
    let has = |sign: &str| tokens.iter().any(|token| token.text == sign);
    let is_integrating =
        setting.arity("d") == Some(2) && setting.table.grammar(Dialect::Text).declares("∫");
    let variable = setting.context().and_then(|context| context.unknown.as_ref());
    let Some(variable) = variable.filter(|_| is_integrating && has("=") && !has("∫")) else {
        return tokens;
    };
    let mut read = Vec::new();
    for token in tokens {
        let letter = token.text.strip_prefix('d').or_else(|| token.text.strip_suffix('\''));
        match letter.filter(|letter| letter.len() == 1 && !setting.knows(&token.text)) {
            Some(letter) => {
                read.extend(opening(variable, &token));
                read.push(Token { kind: Kind::Name, ..mark(letter, &token, &token) });
                read.push(mark(")", &token, &token));
            }
            None => read.push(token),
        }
    }
    read
}

/// `∫ dx` and `∫ dx/(x + 1)` get the integrand 1, with the differential after it.
pub(super) fn with_integrands(mut tokens: Vec<Token>) -> Vec<Token> {
    let is_differential = |token: &Token| token.text.len() == 2 && token.text.starts_with('d');
    while let Some(at) =
        tokens.windows(2).position(|pair| pair[0].text == "∫" && is_differential(&pair[1]))
    {
        let (mut end, mut depth) = (at + 2, 0);
        let is_quotient = tokens.get(end).is_some_and(|next| next.text == "/");
        while let Some(next) = tokens.get(end).filter(|_| is_quotient) {
            match &*next.text {
                "(" | "{" => depth += 1,
                ")" | "}" | "+" | "-" | "=" if depth == 0 => break,
                ")" | "}" => depth -= 1,
                _ => {}
            }
            end += 1;
        }
        if tokens.get(end).is_some_and(|next| next.kind == Kind::Name) {
            break;
        }
        let one = Token { kind: Kind::Number, text: "1".into(), ..tokens[at + 1].clone() };
        let differential = std::mem::replace(&mut tokens[at + 1], one);
        let place = tokens[end - 1].span.end;
        let span = Span::new(place, place);
        let moved = [&differential.text[..1], &differential.text[1..]].map(|text| Token {
            text: text.into(),
            span,
            is_spaced: true,
            ..differential.clone()
        });
        tokens.splice(end..end, moved);
    }
    tokens
}

/// `(x^2 + 1)'` and `sin(x)'`, by the only variable.
pub(super) fn with_primes(tokens: Vec<Token>, setting: Setting) -> Vec<Token> {
    let variable = setting.context().and_then(|context| context.unknown.as_ref());
    let Some(variable) = variable.filter(|_| setting.arity("d") == Some(2)) else { return tokens };
    // Where each open bracket stands in `read`, and where the last closed one began.
    let (mut read, mut open, mut closed) = (Vec::<Token>::new(), Vec::new(), None);
    for token in tokens {
        match (&*token.text, closed.take()) {
            ("(", _) => {
                let is_call = read.last().is_some_and(|name| setting.arity(&name.text) > Some(0));
                open.push(read.len() - usize::from(is_call));
            }
            (")", _) => closed = open.pop(),
            ("'" | "′" | "’", Some(start)) => {
                let front = opening(variable, &read[start]);
                read.splice(start..start, front);
                read.push(mark(")", &token, &token));
                closed = Some(start);
                continue;
            }
            _ => {}
        }
        read.push(token);
    }
    read
}
