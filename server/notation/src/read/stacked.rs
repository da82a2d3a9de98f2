//! Lines that a formula editor stacks: `\begin{cases}` and `\displaylines`.

use super::habits::mark;
use crate::table::Grammar;
use crate::tokens::Token;

const ENVIRONMENTS: [&str; 8] =
    ["cases", "dcases", "aligned", "align", "align*", "gathered", "gather", "split"];

/// What is inside, if all of `tokens` is such a stack.
fn inside<'t>(tokens: &'t [Token], grammar: &Grammar) -> Option<&'t [Token]> {
    let is = |token: &Token, text: &str| token.text == text;
    let is_environment = |begin: &Token, end: &Token, name: &str| {
        begin.text == format!(r"\begin{{{name}}}") && end.text == format!(r"\end{{{name}}}")
    };
    match tokens {
        [first, ..] if grammar.declares(&first.text) => None,
        [command, open, rest @ .., close]
            if is(command, r"\displaylines") && is(open, "{") && is(close, "}") =>
        {
            Some(rest)
        }
        [brace, begin, rest @ .., end]
            if is(brace, r"\{")
                && ["array", "matrix", "aligned"]
                    .iter()
                    .any(|name| is_environment(begin, end, name)) =>
        {
            Some(rest)
        }
        [begin, rest @ .., end] if begin.text.starts_with(r"\begin") => {
            ENVIRONMENTS.iter().any(|name| is_environment(begin, end, name)).then_some(rest)
        }
        _ => None,
    }
}

/// The lines of a stack in a row, with `;` between them.
pub(super) fn unstacked(tokens: Vec<Token>, grammar: &Grammar) -> Vec<Token> {
    let first = inside(&tokens, grammar);
    let Some(stack) = std::iter::successors(first, |outer| inside(outer, grammar)).last() else {
        return tokens;
    };
    if stack.iter().any(|token| token.text.starts_with(r"\begin")) {
        return stack.into();
    }
    let mut row = Vec::new();
    for line in stack.split_inclusive(|token| token.text == r"\\") {
        let is_written = |token: &&Token| !["&", r"\\"].contains(&&*token.text);
        let mut line = Vec::from_iter(line.iter().filter(is_written).cloned());
        line.pop_if(|last| [",", ";"].contains(&&*last.text));
        if let (Some(first), false) = (line.first(), row.is_empty()) {
            row.push(mark(";", first, first));
        }
        row.extend(line);
    }
    row
}
