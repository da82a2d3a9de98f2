//! Where a line that is too long is broken: at its loosest signs, outside as many brackets as can be.

use std::ops::Range;

use crate::lexer::{Kind, Token};
use crate::{Grouping, Keyword, Operator, Role};

/// The most characters on a line, not counting a comment at its end.
const WIDTH: usize = 110;
/// Inside more brackets than this, a line stays as it is.
const DEEPEST: usize = 8;

/// What a break would come before. The earlier is the better.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Joint {
    /// A case, a field or a line of an attempt: each gets a line of its own.
    Part,
    /// So does each guard.
    Guard,
    Arrow,
    Element,
    Branch,
    Combinator(u8),
    Operator(u8),
}

fn joint(text: &str, tokens: &[Token], index: usize) -> Option<Joint> {
    let (before, token) = (tokens[index.checked_sub(1)?], tokens[index]);
    let word = |token: Token| {
        Keyword::named(&text[token.span.range()]).filter(|_| token.kind == Kind::Name)
    };
    let has = |token, role| word(token).is_some_and(|word| word.has(role));
    let is_after_operand = !has(before, Role::LeadsTerm)
        && !has(before, Role::InExpression)
        && !matches!(
            before.kind,
            Kind::Operator(_)
                | Kind::Combinator(_)
                | Kind::Comma
                | Kind::Colon
                | Kind::Arrow
                | Kind::Bar
                | Kind::Dots
                | Kind::Dot
                | Kind::OpenRound
                | Kind::OpenSquare
                | Kind::OpenCurly
        );
    let is_key = tokens.get(index + 1).is_some_and(|next| next.kind == Kind::Colon);
    Some(match token.kind {
        Kind::Name
            if is_key
                && is_after_operand
                && index > 1
                && (has(token, Role::Field) || has(token, Role::NotationField)) =>
        {
            Joint::Part
        }
        // At the start of a line it would start a declaration.
        _ if has(token, Role::Declaration)
            || has(token, Role::Modifier)
            || token.kind == Kind::Comment =>
        {
            return None;
        }
        _ if before.kind == Kind::Comma => Joint::Element,
        _ if !is_after_operand => return None,
        Kind::Bar => Joint::Part,
        Kind::Arrow => Joint::Arrow,
        Kind::Combinator(combinator) => Joint::Combinator(combinator.tightness()),
        Kind::Operator(operator)
            if operator != Operator::Power && operator.grouping() != Grouping::Prefix =>
        {
            Joint::Operator(operator.tightness())
        }
        _ if index < 2 => return None,
        _ if has(token, Role::Guard)
            || has(token, Role::Effect)
            || word(token) == Some(Keyword::For) =>
        {
            Joint::Guard
        }
        _ if has(token, Role::Guess) && tokens.get(index + 1)?.kind == Kind::Name => Joint::Guard,
        _ if matches!(word(token), Some(Keyword::Then | Keyword::Else)) => Joint::Branch,
        _ => return None,
    })
}

/// Makes more tokens start a line, given the columns that they take now. Says whether any does.
pub(super) fn add_breaks(text: &str, tokens: &mut [Token], columns: &[Range<usize>]) -> bool {
    let mut depth = 0;
    let place = |(index, token): (usize, &Token)| {
        depth -= usize::from(depth > 0 && super::is_closer(token.kind));
        let own =
            joint(text, tokens, index).filter(|_| depth <= DEEPEST).map(|joint| (depth, joint));
        depth +=
            usize::from(matches!(token.kind, Kind::OpenRound | Kind::OpenSquare | Kind::OpenCurly));
        own
    };
    let mut places: Vec<_> = tokens.iter().enumerate().map(place).collect();
    // The `=` of a definition or a text stays with its name.
    let heading = tokens.iter().position(|token| token.kind == Kind::Operator(Operator::Equal));
    if let Some(equals) =
        heading.filter(|&at| tokens[..at].iter().all(|token| token.kind != Kind::Colon))
    {
        places[..=equals].fill(None);
    }
    let (mut breaks, mut start) = (Vec::new(), 0);
    for line in tokens.chunk_by(|_, next| !next.starts_line) {
        let code = start..start + line.iter().filter(|token| token.kind != Kind::Comment).count();
        start += line.len();
        let inner = code.start + 1..code.end;
        if let Some(best) = inner.clone().filter_map(|index| places[index]).min()
            && columns[code.end - 1].end > WIDTH
        {
            let joints: Vec<_> = inner.filter(|&index| places[index] == Some(best)).collect();
            breaks.extend(if best.1 <= Joint::Guard {
                joints
            } else {
                filling(&joints, code, columns)
            });
        }
    }
    breaks.iter().for_each(|&index| tokens[index].starts_line = true);
    !breaks.is_empty()
}

/// The fewest of `joints` that make the tokens of `line` fit, as far as they can.
fn filling(joints: &[usize], line: Range<usize>, columns: &[Range<usize>]) -> Vec<usize> {
    let indentation = columns[line.start].start + 2;
    let (mut chosen, mut shift) = (Vec::new(), 0);
    for (&joint, &next) in joints.iter().zip(joints[1..].iter().chain([&line.end])) {
        if columns[next - 1].end > WIDTH + shift {
            chosen.push(joint);
            shift = columns[joint].start.saturating_sub(indentation);
        }
    }
    chosen
}

#[cfg(test)]
mod tests {
    use crate::{Document, format};

    /// `@` stands for a long name.
    fn wrapped(source: &str) -> String {
        let long = "a".repeat(45);
        let formatted = format(&Document::new(&source.replace('@', &long))).concat();
        assert_eq!(format(&Document::new(&formatted)).concat(), formatted);
        assert!(Document::new(&formatted).declarations().iter().all(|each| each.errors.is_empty()));
        formatted.replace(&long, "@")
    }

    #[test]
    fn a_long_line_breaks_at_its_loosest_signs() {
        for expected in [
            "strategy s = @ <*> @\n  <|> @\n",
            "strategy s = repeat(@\n  <|> @ <|> @)\n",
            "rule R: @ => @\n  if @ > -1\n  let b = 1\n  guess k in b\n",
            "rule R: @ => 1\n  | @ => 2\n  | @ => 3\n",
            "fn f(n) = if @ then -@\n  else -@\n",
            "fn f(n) = [@\n  for t in @\n  if @]\n",
            "symbol @, @, text,\n  @\n",
            "sample s: @ // @ @\n",
        ] {
            assert_eq!(wrapped(&expected.replace("\n  ", " ")), expected);
        }
    }
}
