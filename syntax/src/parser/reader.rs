//! The text being parsed, and the errors found in it.

use crate::ast::Name;
use crate::lexer::{Kind, Setting, Token, lex, normalised};
use crate::{Keyword, Role, Span, SyntaxError, excerpt};

pub(super) struct Reader<'a> {
    text: &'a str,
    pub setting: Setting,
    pub depth: usize,
    errors: Vec<SyntaxError>,
    /// After an error the parser is guessing, so it keeps quiet until it is sure again.
    pub is_lost: bool,
}

impl<'a> Reader<'a> {
    /// Also gives the tokens: without comments, and with an `End`.
    pub(super) fn new(text: &'a str, setting: Setting) -> (Self, Vec<Token>) {
        let (mut tokens, errors) = lex(text, setting);
        tokens.retain(|token| token.kind != Kind::Comment);
        let end = tokens.last().map_or(0, |last| last.span.end);
        tokens.push(Token { kind: Kind::End, span: Span::new(end, end), starts_line: true });
        let is_lost = errors.iter().any(|error| error.is_limit);
        (Self { text, setting, depth: 0, errors, is_lost }, tokens)
    }

    pub(super) fn finish(mut self) -> Vec<SyntaxError> {
        self.errors.sort_by_key(|error| error.span);
        self.errors
    }

    /// Where the errors stand, to come back to.
    pub(super) fn checkpoint(&self) -> (usize, bool) {
        (self.errors.len(), self.is_lost)
    }

    /// Forgets the errors since the checkpoint, and gives them.
    pub(super) fn rewind(&mut self, (count, was_lost): (usize, bool)) -> Vec<SyntaxError> {
        self.is_lost = was_lost;
        self.errors.split_off(count)
    }

    pub(super) fn text(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    pub(super) fn quote(&self, span: Span) -> String {
        excerpt(self.text(span))
    }

    pub(super) fn name(&self, token: Token) -> Name {
        Name { text: normalised(self.text(token.span)), span: token.span }
    }

    pub(super) fn keyword(&self, token: Token) -> Option<Keyword> {
        match (token.kind == Kind::Name).then(|| self.text(token.span))? {
            plain if plain.is_ascii() => Keyword::named(plain),
            other => Keyword::named(&normalised(other)),
        }
    }

    pub(super) fn has_role(&self, token: Token, role: Role) -> bool {
        self.keyword(token).is_some_and(|keyword| keyword.has(role))
    }

    pub(super) fn report(&mut self, error: SyntaxError) {
        if !std::mem::replace(&mut self.is_lost, true) {
            self.errors.push(error);
        }
    }

    /// Reports that `found` stands where `wanted` should.
    pub(super) fn expected(&mut self, wanted: &str, found: Token) {
        self.is_lost |= found.kind == Kind::Invalid;
        if self.is_lost {
            return;
        }
        let text = self.quote(found.span);
        let error = match (found.kind, self.setting) {
            (Kind::End, Setting::File) => {
                format!("expected {wanted}, but the declaration ends here")
            }
            (Kind::End, Setting::Term) => format!("expected {wanted}, but the term ends here"),
            _ => format!("expected {wanted}, found `{text}`"),
        };
        let error =
            SyntaxError { help: self.advice(found, &text), ..SyntaxError::new(found.span, error) };
        self.report(error);
    }

    fn advice(&self, found: Token, text: &str) -> Option<String> {
        let after = &self.text[found.span.end..];
        let keyword = text.to_lowercase();
        Some(match found.kind {
            Kind::Dot if after.starts_with(|next: char| next.is_ascii_digit()) => {
                "write a decimal with a digit on both sides of one point, as in `0.5`".into()
            }
            Kind::Name if self.setting == Setting::Term => return None,
            Kind::Name if Role::Declaration.includes(text) => {
                format!("start a new line for `{text}`")
            }
            Kind::Name if Role::Declaration.includes(&keyword) => {
                format!("keywords are in lower case: write `{keyword}`")
            }
            Kind::Name if found.starts_line => {
                format!("a declaration starts with one of {}", Role::Declaration.listed())
            }
            _ => return None,
        })
    }
}
