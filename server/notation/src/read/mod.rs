//! The one reader of what people write. It gives a tree with the places of its parts, and never
//! guesses: a text with two ordinary readings is refused, with both.

mod complaint;
mod context;
mod derivatives;
mod fences;
mod glued;
mod habits;
mod margins;
mod names;
mod parser;
mod stacked;
#[cfg(test)]
mod tests;

use strat_syntax::ast::Expr;
use strat_syntax::{MAX_TOKENS, Span};

pub(super) use complaint::{Cause, Complaint};
pub use context::{Context, Writing};
pub(super) use context::{Role, Setting};

use super::tokens::{Dialect, Kind, Token};
use context::Subject;
use habits::Habits;
use margins::Margins;
use names::{Names, bound_letters};

/// A loose reading is the list of the parts that commas divide the line into.
pub(super) fn read(
    source: &str,
    dialect: Dialect,
    setting: Setting,
) -> Result<Expr, Box<Complaint>> {
    let mut tokens = setting.table.lexicon.tokens(source, dialect);
    let (grammar, language) = (setting.table.grammar(dialect), setting.writing.language);
    if let Some(empty) = tokens.iter().find(|token| token.text == r"\placeholder") {
        return Cause::EmptyBox.at(empty.span);
    }
    if dialect != Dialect::Text {
        tokens = stacked::unstacked(tokens, grammar);
    }
    let settled =
        setting.context().filter(|it| it.subject == Subject::Truth).map(|context| Context {
            subject: habits::subject_after_truth(&tokens, grammar, language),
            ..context.clone()
        });
    let setting = Setting { role: settled.as_ref().map_or(setting.role, Role::Step), ..setting };
    if let Some(context) = setting.context() {
        tokens = derivatives::with_differentials(tokens, setting);
        tokens = Margins { context, grammar, setting }.trimmed(tokens);
        tokens = Habits { context, grammar, language }.mended(tokens);
        if dialect == Dialect::Latex
            && context.subject != Subject::Formula
            && setting.table.is_plain()
        {
            // Outside logic it is TeX's space.
            tokens.retain(|token| token.text != "~");
        }
    }
    if matches!(setting.role, Role::Grouped) {
        habits::put_set_signs(&mut tokens, grammar);
    }
    tokens = glued::with_owed_signs(derivatives::with_integrands(tokens), grammar, setting);
    let bound = setting.context().map(|_| bound_letters(&tokens, grammar)).unwrap_or_default();
    let tokens = Names { source, setting, dialect, bound }.resolve(tokens)?;
    let mut tokens = derivatives::with_primes(tokens, setting);
    if tokens.len() > MAX_TOKENS {
        return Cause::TooLong.at(tokens[0].span);
    }
    let has_numbered_solutions = setting
        .context()
        .is_some_and(|context| habits::read_numbered_solutions(&mut tokens, context));
    if setting.is_loose() {
        tokens = fences::with_fences(&tokens, dialect, setting);
    }
    let end = tokens.last().map_or(0, |last| last.span.end);
    tokens.push(Token {
        kind: Kind::End,
        text: "".into(),
        span: Span::new(end, end),
        is_spaced: true,
    });
    parser::Parser::new(source, &tokens, dialect, setting).whole(has_numbered_solutions)
}
