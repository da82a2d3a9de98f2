//! Saying why the next token cannot stand where it does.

use strat_syntax::Span;

use super::Parser;
use crate::read::complaint::{Cause, Read};
use crate::read::context::Subject;
use crate::tokens::{Kind, RAISED};

impl Parser<'_> {
    /// Refuses what stands where an operand should.
    pub(super) fn no_operand<T>(&self) -> Read<T> {
        let token = self.peek();
        let ends = matches!(token.kind, Kind::End | Kind::Closer)
            || [")", "]", "}", ",", RAISED[1]].contains(&&*token.text)
            || self.is_at_awaited();
        if self.at > 0 && (ends || !self.forms_here(true).is_empty()) {
            Cause::NothingAfter.at(self.visible_before())
        } else if !self.forms_here(true).is_empty() {
            let written = self.rest().iter().find(|token| token.span.start < token.span.end);
            Cause::NothingBefore.at(written.unwrap_or(token).span)
        } else if [")", "]", "}"].contains(&&*token.text) {
            Cause::Unopened.at(token.span)
        } else {
            Cause::Meaningless.at(token.span)
        }
    }

    /// Refuses what stands where one of `wanted` should end the form that began with `sign`.
    pub(super) fn unfinished<T>(&self, sign: Span, wanted: Vec<String>) -> Read<T> {
        let token = self.peek();
        let is_closer = matches!(token.kind, Kind::End | Kind::Closer)
            || [")", "]", "}"].contains(&&*token.text);
        if is_closer || self.is_at_awaited() {
            Cause::Unclosed(wanted).at(sign)
        } else {
            self.stray()
        }
    }

    /// Refuses the token after a whole term.
    pub(super) fn stray<T>(&self) -> Read<T> {
        let (previous, token) = (self.previous(), self.peek());
        if token.text == "," && self.is_in_number() {
            Cause::Comma.at(previous.span.to(self.ahead(1).span))
        } else if token.kind == Kind::Closer || [")", "]", "}"].contains(&&*token.text) {
            Cause::Unopened.at(token.span)
        } else if token.kind != Kind::Mark
            || !self.forms_here(false).is_empty() && self.ahead(1).kind != Kind::End
        {
            self.no_sign_between([self.visible_before(), token.span])
        } else {
            Cause::Meaningless.at(token.span)
        }
    }

    pub(super) fn no_sign_between<T>(&self, neighbours: [Span; 2]) -> Read<T> {
        let is_arithmetic = self.setting.table.is_plain()
            || self.setting.context().is_some_and(|context| context.has_arithmetic);
        let examples = match self.setting.subject() {
            Subject::Formula => Some(["∧", "∨"]),
            _ => is_arithmetic.then_some(["*", "+"]),
        };
        Cause::NoSignBetween(neighbours, examples).at(neighbours[0].to(neighbours[1]))
    }
}
