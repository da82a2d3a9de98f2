//! `if`, comprehensions, and the words that end a term only where no name could stand.

use super::TermParser;
use crate::ast::{Expr, ExprKind};
use crate::lexer::{Kind, Setting, Token};
use crate::{Deep, Keyword, Role};

/// How far ahead the `in` of a `for` is looked for.
const LONGEST_PATTERN: usize = 200;

impl TermParser<'_, '_> {
    fn is_word(&self, token: Token, word: Keyword) -> bool {
        self.reader.setting == Setting::File && self.reader.keyword(token) == Some(word)
    }

    pub(super) fn is_at_word(&self, word: Keyword) -> bool {
        self.is_word(self.peek(), word)
    }

    fn expect_word(&mut self, word: Keyword, wanted: &str) {
        if self.is_at_word(word) {
            self.taken += 1
        } else {
            self.reader.expected(wanted, self.peek())
        }
    }

    /// Whether the name that is next starts something else: a field, a `guess`, an `else` or a `for`.
    pub(super) fn is_at_new_part(&self) -> bool {
        match self.tokens[self.taken..] {
            [key, Token { kind: Kind::Colon, .. }, ..] if self.is_keyword(key, Role::Field) => true,
            [guess, name @ Token { kind: Kind::Name, .. }, word, ..]
                if self.is_word(guess, Keyword::Guess) =>
            {
                self.is_word(word, Keyword::In) && !self.is_keyword(name, Role::EndsTerm)
            }
            _ => self.open_ifs > 0 && self.is_at_word(Keyword::Else) || self.is_at_for(),
        }
    }

    pub(super) fn is_at_for(&self) -> bool {
        let ahead = &self.tokens[self.taken..];
        let has_in = || {
            let mut depth = 0;
            let is_inside = |token: &&Token| {
                depth += i32::from(matches!(token.kind, Kind::OpenRound | Kind::OpenSquare));
                depth -= i32::from(matches!(token.kind, Kind::CloseRound | Kind::CloseSquare));
                depth > 0 || depth == 0 && token.kind != Kind::Comma
            };
            let mut pattern = ahead.iter().take(LONGEST_PATTERN).take_while(is_inside).enumerate();
            pattern.any(|(index, &token)| {
                index > 1
                    && self.is_word(token, Keyword::In)
                    && !matches!(ahead[index - 1].kind, Kind::Operator(_))
            })
        };
        self.open_lists > 0
            && self.is_at_word(Keyword::For)
            && (ahead[1].kind == Kind::Name && !self.is_keyword(ahead[1], Role::EndsTerm)
                || has_in())
    }

    /// Without a `then`, an `if` is the guard after a term that is missing.
    pub(super) fn has_then(&self) -> bool {
        self.open_ifs > 0
            || self.tokens[self.taken..].iter().any(|&token| self.is_word(token, Keyword::Then))
    }

    pub(super) fn conditional(&mut self) -> Expr {
        let start = self.peek().span;
        self.taken += 1;
        self.open_ifs += 1;
        let condition = self.climb(0);
        self.expect_word(Keyword::Then, "`then`");
        let first = self.climb(0);
        self.expect_word(Keyword::Else, "`else`");
        self.open_ifs -= 1;
        let second = self.climb(0);
        Expr {
            span: start.to(second.span),
            kind: ExprKind::If(Deep::new([condition, first, second])),
        }
    }

    /// The next `for` or `if` of a comprehension.
    pub(super) fn qualifier(&mut self) -> Option<Expr> {
        let (start, is_for) = (self.peek().span, self.is_at_for());
        if !is_for && !self.is_at_word(Keyword::If) {
            return None;
        }
        self.taken += 1;
        let first = self.climb(0);
        if !is_for {
            return Some(first);
        }
        self.expect_word(Keyword::In, "`in`");
        let list = self.climb(0);
        Some(Expr { span: start.to(list.span), kind: ExprKind::For(Deep::new([first, list])) })
    }
}
