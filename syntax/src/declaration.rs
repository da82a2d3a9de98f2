//! One declaration: its text, its tree, and an id for what it says.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::ast::Item;
use crate::lexer::{Kind, after_private, classify, is_line_break, is_space, tokens};
use crate::parser::parse_item;
use crate::{MAX_BYTES, Span, SyntaxError};

/// Names what one declaration says. An edit gives a new id, unless it changes only the layout.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DeclarationId(u64);

impl DeclarationId {
    pub const MIN: Self = Self(0);
    /// Greater than that of any declaration.
    pub const MAX: Self = Self(u64::MAX);

    pub(crate) fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// The text from a declaration's doc comment, or else its keyword, up to the next declaration.
#[derive(Debug)]
pub struct Declaration {
    pub id: DeclarationId,
    pub text: Box<str>,
    pub item: Item,
    /// Files that import this one do not see it.
    pub is_private: bool,
    pub errors: Vec<SyntaxError>,
}

/// A declaration that has no id yet. Ids are given in the order of the text, whichever thread parsed it.
pub struct Parsed(Arc<Declaration>);

impl Parsed {
    pub fn new(text: &str) -> Self {
        let first = lines(text).find(|line| classify(line).starts_declaration());
        let (item, errors) = parse_item(text, first.is_some());
        let is_private = first.and_then(after_private).is_some();
        Self(Arc::new(Declaration {
            id: DeclarationId::MAX,
            text: text.into(),
            item,
            is_private,
            errors,
        }))
    }

    pub(crate) fn declaration(&self) -> &Declaration {
        &self.0
    }

    pub(crate) fn numbered(mut self, id: DeclarationId) -> Arc<Declaration> {
        Arc::get_mut(&mut self.0).expect("nothing else has seen it").id = id;
        self.0
    }
}

impl PartialEq for Declaration {
    fn eq(&self, other: &Self) -> bool {
        (self.id, &self.text) == (other.id, &other.text)
    }
}

impl Eq for Declaration {}

impl Declaration {
    /// The doc comment, without its slashes.
    pub fn doc(&self) -> String {
        let heading = lines(&self.text).take_while(|line| !classify(line).starts_declaration());
        let docs = heading.filter_map(|line| line.trim_matches(is_space).strip_prefix("///"));
        docs.map(|line| line.strip_prefix(' ').unwrap_or(line)).collect::<Vec<_>>().join("\n")
    }

    /// The text of a span, on one line and without comments.
    pub fn plain(&self, span: Span) -> String {
        let text = &self.text[span.range()];
        let (mut plain, mut end) = (String::new(), 0);
        for token in tokens(text).into_iter().filter(|token| token.kind != Kind::Comment) {
            plain.extend((end > 0 && token.span.start > end).then_some(' '));
            plain += &text[token.span.range()];
            end = token.span.end;
        }
        plain
    }

    /// From the keyword to the last token, without the comments around them.
    pub fn code(&self) -> Span {
        let tokens = tokens(&self.text);
        let code = tokens.iter().filter(|token| token.kind != Kind::Comment);
        code.map(|token| token.span).reduce(Span::to).unwrap_or_default()
    }
}

pub(crate) fn oversized() -> Arc<Declaration> {
    let message = format!("this file is past the size limit of {} MiB", MAX_BYTES >> 20);
    let errors = vec![SyntaxError::limit(Span::default(), message)];
    let declaration = Declaration {
        id: DeclarationId::MAX,
        text: "".into(),
        item: Item::Nothing,
        is_private: false,
        errors,
    };
    Parsed(declaration.into()).numbered(DeclarationId::new())
}

pub(crate) fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive(is_line_break)
}
