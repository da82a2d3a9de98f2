//! The formatter. It sets spaces and indentation, and breaks a line that is too long. It keeps the
//! author's own line breaks and spellings.

mod wrap;

use std::ops::Range;

use crate::ast::Item;
use crate::lexer::{Kind, Token, is_line_break, is_space, tokens};
use crate::{Declaration, Document, Grouping, Keyword, Role};

/// Deeper lines get no more indentation, or the output would be quadratic in the input.
const DEEPEST: usize = 20;

/// The formatted text of each declaration. One with a syntax error stays as it is.
pub fn format(document: &Document) -> Vec<String> {
    let declarations = document.declarations();
    let line_end = document.line_end();
    let format_one = |(index, declaration): (usize, &std::sync::Arc<Declaration>)| {
        let is_last = index + 1 == declarations.len();
        let formatted =
            declaration.errors.is_empty().then(|| laid_out(declaration, line_end, is_last));
        formatted.unwrap_or_else(|| declaration.text.to_string())
    };
    declarations.iter().enumerate().map(format_one).collect()
}

fn has_blank_line(gap: &str) -> bool {
    gap.matches(is_line_break).count() - gap.matches("\r\n").count() > 1
}

fn laid_out(declaration: &Declaration, line_end: &str, is_last: bool) -> String {
    let text = &*declaration.text;
    let mut tokens = tokens(text);
    loop {
        let (output, columns) = rendered(declaration, &tokens, line_end, is_last);
        if !wrap::add_breaks(text, &mut tokens, &columns) {
            return output;
        }
    }
}

/// The text, and the columns that each token takes in it.
fn rendered(
    declaration: &Declaration,
    tokens: &[Token],
    line_end: &str,
    is_last: bool,
) -> (String, Vec<Range<usize>>) {
    let text = &*declaration.text;
    let is_code = |token: &Token| token.kind != Kind::Comment;
    let first_code = tokens.iter().position(is_code).unwrap_or(tokens.len());
    let last_code = tokens.iter().rposition(is_code).unwrap_or(0);
    let mut output = String::new();
    let is_text = matches!(declaration.item, Item::Text(_) | Item::Translation(_));
    let has_forms = tokens.iter().any(|token| {
        matches!(Keyword::named(&text[token.span.range()]), Some(Keyword::Then | Keyword::In))
    });
    let line_role = match declaration.item {
        Item::Attempt(_) => Some(Role::Submission),
        Item::Assignment(_) => Some(Role::InAssignment),
        _ => None,
    };
    let is_notation = matches!(declaration.item, Item::Notation(_));
    let mut layout = Layout {
        text,
        is_text,
        has_captions: is_text,
        line_role,
        has_forms,
        is_notation,
        ..Layout::default()
    };
    let (mut end, mut columns) = (0, Vec::<Range<usize>>::new());
    for (index, &token) in tokens.iter().enumerate() {
        let gap = &text[end..token.span.start];
        let mut column = columns.last().map_or(0, |before| before.end);
        if index > 0 && token.starts_line {
            output += &line_end.repeat(1 + usize::from(has_blank_line(gap)));
            // A comment after the declaration is about what follows, unless it is indented.
            let is_outside = index <= first_code
                || index > last_code
                    && (gap.ends_with(is_line_break) || has_blank_line(gap) || layout.level == 0);
            column = 2 * layout.start_line(token, is_outside);
            output += &" ".repeat(column);
        } else if index > 0 && layout.wants_space(token, !gap.is_empty()) {
            output.push(' ');
            column += 1;
        }
        let written = text[token.span.range()].trim_end_matches(is_space);
        output += written;
        columns.push(column..column + written.chars().count());
        layout.pass(token);
        end = token.span.end;
    }
    if !tokens.is_empty() {
        output += &line_end.repeat(1 + usize::from(!is_last && has_blank_line(&text[end..])));
    }
    (output, columns)
}

#[derive(Default)]
struct Layout<'a> {
    text: &'a str,
    /// The indentation of this line.
    level: usize,
    /// The indentation of the line that starts the present case or field.
    part: usize,
    /// For each open bracket, the indentation of its line.
    brackets: Vec<usize>,
    /// The last two tokens of code, the latest first.
    recent: [Option<Token>; 2],
    after_prefix: bool,
    /// A language may stand here.
    is_text: bool,
    /// `linear.title` is one name.
    has_captions: bool,
    /// Of the keywords that start the lines of this declaration.
    line_role: Option<Role>,
    has_forms: bool,
    is_notation: bool,
}

impl Layout<'_> {
    fn start_line(&mut self, token: Token, is_outside: bool) -> usize {
        let after = self.text[token.span.end..].trim_start_matches(is_space);
        let starts_field = token.kind == Kind::Name
            && (after.starts_with(':') || self.has_captions && after.starts_with('.'));
        let starts_part = starts_field
            || token.kind == Kind::Bar
            || self.line_role.is_some_and(|role| self.has_role(Some(token), role));
        self.level = match self.brackets.last() {
            _ if is_outside => 0,
            Some(&level) if is_closer(token.kind) => level,
            Some(&level) => (level + 1).min(DEEPEST),
            None if token.kind == Kind::Comment => 1,
            None if starts_part => {
                self.part = 1;
                1
            }
            None => self.part + 1,
        };
        self.level
    }

    fn wants_space(&self, token: Token, had_space: bool) -> bool {
        use Kind::*;
        const POWER: Kind = Operator(crate::Operator::Power);
        let Some(previous) = self.recent[0] else { return true };
        match (previous.kind, token.kind) {
            (_, Comment) => true,
            // After `binds:` an operator is only named.
            (Operator(_), _) | (_, Operator(_)) if self.is_notation => true,
            // Joined, these would read as another token.
            (Operator(_), Operator(_)) if self.after_prefix => had_space,
            _ if self.after_prefix => false,
            (Comma, _) | (Colon, Dots) => true,
            (Dot, Name) | (Name, Dot) if self.has_captions => had_space,
            (_, Comma | Colon | Dot | Dots | Superscript | POWER) => false,
            (OpenRound | OpenSquare | OpenCurly | Dots | POWER, _) => false,
            (_, closer) if is_closer(closer) => false,
            (Name, OpenRound) => {
                self.keyword(self.recent[1]) == Some(Keyword::Label)
                    || self.leads_term(Some(previous))
            }
            (
                Number | CloseRound | CloseCurly | Superscript,
                Name | OpenRound | OpenCurly | Backticked | Literal,
            ) => had_space,
            // `1/2` reads as one number, and `pt-BR` as one language.
            (Number, Operator(crate::Operator::Divide)) => {
                had_space
                    || !self.text[token.span.end..].starts_with(|next: char| next.is_ascii_digit())
            }
            (Operator(crate::Operator::Divide), Number) => {
                had_space
                    || !self.recent[1].is_some_and(|before| {
                        before.kind == Number && before.span.end == previous.span.start
                    })
            }
            (Name, Operator(crate::Operator::Subtract))
            | (Operator(crate::Operator::Subtract), Name)
                if self.is_text =>
            {
                false
            }
            _ => true,
        }
    }

    fn pass(&mut self, token: Token) {
        match token.kind {
            Kind::Comment => return,
            Kind::Quoted => self.is_text = false,
            Kind::OpenRound | Kind::OpenSquare | Kind::OpenCurly => self.brackets.push(self.level),
            closer if is_closer(closer) => drop(self.brackets.pop()),
            _ => {}
        }
        let after_operand = self.recent[0].is_some_and(|previous| {
            is_closer(previous.kind)
                || matches!(
                    previous.kind,
                    Kind::Name
                        | Kind::Number
                        | Kind::Superscript
                        | Kind::Backticked
                        | Kind::Literal
                )
        });
        self.after_prefix = match token.kind {
            Kind::Operator(operator) if operator.grouping() == Grouping::Prefix => true,
            other => {
                other.prefix().is_some() && (!after_operand || self.leads_term(self.recent[0]))
            }
        };
        self.recent = [Some(token), self.recent[0]];
    }

    /// Whether a term follows the word. `else` and `for` may be variables too, with no `if` or `in`.
    fn leads_term(&self, token: Option<Token>) -> bool {
        self.has_role(token, Role::LeadsTerm)
            || self.has_forms && self.has_role(token, Role::InExpression)
    }

    fn keyword(&self, token: Option<Token>) -> Option<Keyword> {
        Keyword::named(&self.text[token?.span.range()])
    }

    fn has_role(&self, token: Option<Token>, role: Role) -> bool {
        self.keyword(token).is_some_and(|keyword| keyword.has(role))
    }
}

fn is_closer(kind: Kind) -> bool {
    matches!(kind, Kind::CloseRound | Kind::CloseSquare | Kind::CloseCurly)
}
