//! Text to tokens.

mod characters;
mod line;
mod spellings;

pub use characters::{continues_name, is_name, is_space, lowered, normalised, starts_name};
pub(crate) use characters::{is_line_break, name_length};
pub(crate) use line::{Line, after_private, classify};

use crate::ast::Combinator;
use crate::error::MAX_TOKENS;
use crate::{Keyword, MAX_DIGITS, Operator, Span, SyntaxError, excerpt};
use characters::is_invisible;

/// Keywords are `Name`s: each is a keyword only where the grammar looks for it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Name,
    /// A name with a `'` in front.
    Literal,
    Number,
    Superscript,
    Quoted,
    /// A term between backticks, with them.
    Backticked,
    /// `-` is always `Subtract` here.
    Operator(Operator),
    Combinator(Combinator),
    OpenRound,
    CloseRound,
    OpenSquare,
    CloseSquare,
    OpenCurly,
    CloseCurly,
    Comma,
    Colon,
    Dot,
    Dots,
    Bar,
    Arrow,
    Comment,
    /// Text that the lexer has given an error for.
    Invalid,
    /// Follows the last token, and is empty.
    End,
}

impl Kind {
    /// The operator that a token of this kind is in front of an operand.
    #[inline]
    pub(crate) fn prefix(self) -> Option<Operator> {
        if let Self::Operator(operator) = self { operator.as_prefix() } else { None }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    pub starts_line: bool,
}

/// Where text comes from. A lone term has no comments to be mistaken about, and no keywords.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Setting {
    File,
    Term,
}

/// The tokens of a piece of a file, comments included.
pub fn tokens(text: &str) -> Vec<Token> {
    lex(text, Setting::File).0
}

/// `text` as a file writes it between quotes.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n"))
}

pub(crate) fn lex(text: &str, setting: Setting) -> (Vec<Token>, Vec<SyntaxError>) {
    let mut lexer = Lexer { text, setting, start: 0, is_in_notation: false, errors: Vec::new() };
    let mut tokens = Vec::with_capacity((text.len() / 2).min(1024) + 1);
    loop {
        let rest = &text[lexer.start..];
        let rest = rest.strip_prefix(' ').unwrap_or(rest);
        let rest = if rest.starts_with(|next: char| next.is_ascii_graphic()) {
            rest
        } else {
            rest.trim_start_matches(is_space)
        };
        let gap = &text[lexer.start..text.len() - rest.len()];
        let starts_line = tokens.is_empty() || gap != " " && gap.contains(is_line_break);
        lexer.start += gap.len();
        if rest.is_empty() {
            return (tokens, lexer.errors);
        }
        if tokens.len() == MAX_TOKENS {
            let message = format!("this is past the limit of {MAX_TOKENS} tokens in one piece");
            let error =
                SyntaxError::limit(tokens.first().map_or_else(Span::default, span), message);
            return (Vec::new(), vec![error]);
        }
        if starts_line && setting == Setting::File {
            lexer.start_line(gap);
        }
        let (kind, length) = lexer.token(rest, starts_line || !gap.is_empty());
        tokens.push(Token {
            kind,
            span: Span::new(lexer.start, lexer.start + length),
            starts_line,
        });
        lexer.start += length;
    }
}

fn span(token: &Token) -> Span {
    token.span
}

struct Lexer<'a> {
    text: &'a str,
    setting: Setting,
    start: usize,
    /// Then a backslash in quotes stands for itself.
    is_in_notation: bool,
    errors: Vec<SyntaxError>,
}

impl Lexer<'_> {
    fn start_line(&mut self, gap: &str) {
        let indentation = gap.rsplit(is_line_break).next().map_or(0, str::len);
        let line = &self.text[self.start - indentation..];
        if let Line::Keyword(keyword) = classify(&line[..line_length(line)]) {
            self.is_in_notation = keyword == Keyword::Notation;
        }
    }

    fn token(&mut self, rest: &str, after_space: bool) -> (Kind, usize) {
        if let length @ 1.. = name_length(rest) {
            return (Kind::Name, length);
        }
        if rest.starts_with(|first: char| first.is_ascii_digit()) {
            return self.number(rest);
        }
        if rest.starts_with("//") && self.setting == Setting::File {
            return (Kind::Comment, line_length(rest));
        }
        if rest.starts_with(['"', '“', '”', '„']) {
            return self.quoted(rest);
        }
        if let (Some(length @ 1..), Setting::File) =
            (rest.strip_prefix('\'').map(name_length), self.setting)
        {
            return (Kind::Literal, 1 + length);
        }
        if rest.starts_with('`') && self.setting == Setting::File {
            return self.backticked(rest);
        }
        if rest.starts_with(|first| lowered(first).is_some()) {
            return (Kind::Superscript, length_while(rest, |next| lowered(next).is_some()));
        }
        self.foreign_comment(rest, after_space)
            .or_else(|| self.foreign_spelling(rest))
            .or_else(|| spellings::punctuation(rest))
            .unwrap_or_else(|| self.invalid(rest))
    }

    fn number(&mut self, rest: &str) -> (Kind, usize) {
        let digits = |text| length_while(text, |next| next.is_ascii_digit() || is_invisible(next));
        let mut length = digits(rest);
        if let [b'.', b'0'..=b'9', ..] = rest.as_bytes()[length..] {
            length += 1 + digits(&rest[length + 1..]);
        }
        if length > MAX_DIGITS
            && rest[..length].bytes().filter(u8::is_ascii_digit).count() > MAX_DIGITS
        {
            let message = format!("this number is past the limit of {MAX_DIGITS} digits");
            self.report(SyntaxError::limit(self.span(length), message));
            return (Kind::Invalid, length);
        }
        (Kind::Number, length)
    }

    fn quoted(&mut self, rest: &str) -> (Kind, usize) {
        let is_curly = !rest.starts_with('"');
        let mut inside = rest.char_indices().skip(1).take_while(|&(_, next)| !is_line_break(next));
        let mut end = None;
        while let (None, Some((index, next))) = (end, inside.next()) {
            if next == '"' || is_curly && matches!(next, '“' | '”') {
                end = Some(index + next.len_utf8());
            } else if next == '\\'
                && !self.is_in_notation
                && !matches!(inside.next(), Some((_, '"' | '\\' | 'n' | '(')))
            {
                let span = Span::new(index, index + 1).shifted(self.start);
                let error = SyntaxError::new(
                    span,
                    "a `\\` in a text must start `\\\"`, `\\\\`, `\\n` or `\\(name)`",
                );
                self.report(error.help("write `\\\\` for a backslash, and `/` in a path"));
            }
        }
        let length = end.unwrap_or_else(|| line_length(rest));
        if is_curly || end.is_none() && rest[..length].contains('”') {
            self.complain(
                length,
                "curly quotes do not mark a text",
                "write straight quotes: `\"…\"`",
            );
        } else if end.is_none() {
            self.complain(length, "this text has no end", "close it with `\"` on the same line");
        }
        (Kind::Quoted, length)
    }

    fn backticked(&mut self, rest: &str) -> (Kind, usize) {
        let end = rest[1..].find(|next| next == '`' || is_line_break(next));
        let length = 1 + end.unwrap_or(rest.len() - 1);
        if rest[length..].starts_with('`') {
            return (Kind::Backticked, length + 1);
        }
        self.complain(length, "this term has no end", "close it with a backtick on the same line");
        (Kind::Backticked, length)
    }

    fn foreign_comment(&mut self, rest: &str, after_space: bool) -> Option<(Kind, usize)> {
        let at_margin = self.start == 0 || self.text[..self.start].ends_with(is_line_break);
        let opener = match rest.as_bytes() {
            _ if self.setting == Setting::Term => return None,
            [b'#', ..] => "#",
            [b'/', b'*', ..] => "/*",
            [b'%', ..] if at_margin => "%",
            [b'{', b'-', b' ', ..] if at_margin => "{-",
            [b'-', b'-', ..] if at_margin => "--",
            [b'-', b'-', b' ', ..] if after_space => "--",
            _ => return None,
        };
        self.complain(opener.len(), format!("`{opener}` does not start a comment"), "write `//`");
        Some((Kind::Comment, line_length(rest)))
    }

    /// Reads on as if the right spelling stood there.
    fn foreign_spelling(&mut self, rest: &str) -> Option<(Kind, usize)> {
        // Spares the common operators a walk through the table.
        if let [b'(' | b')', ..] | [b'!'..=b'~', b' ' | b'(' | b'0'..=b'9', ..] = rest.as_bytes() {
            return None;
        }
        let (foreign, own) =
            spellings::FOREIGN.iter().find(|(foreign, _)| rest.starts_with(foreign))?;
        self.complain(
            foreign.len(),
            format!("`{foreign}` is not Strat's notation"),
            format!("write `{own}`"),
        );
        Some((spellings::punctuation(own)?.0, foreign.len()))
    }

    fn invalid(&mut self, rest: &str) -> (Kind, usize) {
        let first = rest.chars().next().unwrap_or_default();
        let is_command = matches!(first, '\\');
        let length = first.len_utf8() + if is_command { name_length(&rest[1..]) } else { 0 };
        let (text, after) = rest.split_at(length);
        let shown =
            if first.is_control() { first.escape_unicode().to_string() } else { excerpt(text) };
        let mut error =
            SyntaxError::new(self.span(length), format!("`{shown}` has no meaning here"));
        if is_command && after.trim_start().starts_with("->") {
            let name = excerpt(&text[1..]);
            error = error.help(format!(
                "for a recursion write `fix {name}. …`, and for a parameter `strategy NAME({name}) = …`"
            ));
        } else if let Some(advice) = spellings::advice(text) {
            error = error.help(advice);
        } else if !first.is_ascii() && !first.is_control() {
            error = error.help("if this is a sign of a notation, put the term between backticks");
        }
        self.report(error);
        (Kind::Invalid, length)
    }

    fn span(&self, length: usize) -> Span {
        Span::new(self.start, self.start + length)
    }

    fn complain(&mut self, length: usize, message: impl Into<String>, help: impl Into<String>) {
        self.report(SyntaxError::new(self.span(length), message).help(help));
    }

    fn report(&mut self, error: SyntaxError) {
        // A binary file would otherwise give an error for each byte.
        if self.errors.len() < 5 {
            self.errors.push(error);
        }
    }
}

fn length_while(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.len() - text.trim_start_matches(belongs).len()
}

fn line_length(text: &str) -> usize {
    text.find(is_line_break).unwrap_or(text.len())
}
