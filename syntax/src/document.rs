//! A file as a row of declarations, reparsed one declaration at a time.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use ropey::Rope;

use crate::ast::Item;
use crate::lexer::{Kind, Line, after_private, classify, is_line_break, is_space, tokens};
use crate::parser::parse_item;
use crate::{MAX_BYTES, Span, SyntaxError};

/// Names one parse of one declaration: an edit gives a new id, and moving keeps it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DeclarationId(u64);

impl DeclarationId {
    /// Greater than that of any declaration.
    pub const MAX: Self = Self(u64::MAX);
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

    fn numbered(mut self) -> Arc<Declaration> {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let declaration = Arc::get_mut(&mut self.0).expect("nothing else has seen it");
        declaration.id = DeclarationId(NEXT.fetch_add(1, Ordering::Relaxed));
        self.0
    }
}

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

/// The declarations that an edit took out and put in.
#[derive(Debug, Default)]
pub struct Change {
    /// The index of the first of either.
    pub index: usize,
    pub removed: Vec<Arc<Declaration>>,
    pub added: Vec<Arc<Declaration>>,
}

#[derive(Debug, Clone, Default)]
pub struct Document {
    rope: Rope,
    declarations: Vec<Arc<Declaration>>,
    offsets: Vec<usize>,
}

impl Document {
    pub fn new(text: &str) -> Self {
        let mut document = Self::default();
        document.edit(Span::default(), text);
        document
    }

    pub fn rope(&self) -> &Rope {
        &self.rope
    }

    pub fn declarations(&self) -> &[Arc<Declaration>] {
        &self.declarations
    }

    /// The line end that the file uses: the first that follows some text, or else LF.
    pub fn line_end(&self) -> &'static str {
        let first_in = |declaration: &Arc<Declaration>| {
            let text = declaration.text.trim_start_matches(is_space);
            let rest = &text[text.find(is_line_break)?..];
            ["\r\n", "\r", "\n"].into_iter().find(|end| rest.starts_with(end))
        };
        self.declarations.iter().find_map(first_in).unwrap_or("\n")
    }

    /// Where the declaration with this index starts.
    pub fn offset(&self, index: usize) -> usize {
        self.offsets.get(index).copied().unwrap_or(self.rope.len_bytes())
    }

    /// The index of the declaration that holds `offset`; 0 in an empty file.
    pub fn index_at(&self, offset: usize) -> usize {
        self.offsets.partition_point(|&start| start <= offset).saturating_sub(1)
    }

    /// Puts `text` in place of `span`, which is clamped to the document.
    pub fn edit(&mut self, span: Span, text: &str) -> Change {
        self.edit_with(span, text, |texts| texts.iter().copied().map(Parsed::new).collect())
    }

    /// The same, for a caller who can parse the new declarations side by side.
    pub fn edit_with(
        &mut self,
        span: Span,
        text: &str,
        parse: impl FnOnce(&[&str]) -> Vec<Parsed>,
    ) -> Change {
        let old_length = self.rope.len_bytes();
        let [start, end] =
            [span.start, span.end.max(span.start)].map(|offset| offset.min(old_length));
        // Where a declaration starts depends on the lines before it, so the neighbours join in.
        let mut first = self.index_at(start).saturating_sub(1);
        let mut past = (self.index_at(end) + 2).min(self.declarations.len());
        let [start, end] = [start, end].map(|offset| self.rope.byte_to_char(offset));
        let mut kept_tail = old_length - self.offset(past);
        self.rope.remove(start..end);
        self.rope.insert(start, text);

        let length = self.rope.len_bytes();
        if old_length.max(length) > MAX_BYTES {
            (first, past, kept_tail) = (0, self.declarations.len(), 0);
        }
        let change = if length > MAX_BYTES {
            Change { index: 0, removed: self.declarations.clone(), added: vec![oversized()] }
        } else {
            let from = self.offsets.get(first).copied().unwrap_or(0);
            self.reparse(
                first..past,
                &String::from(self.rope.byte_slice(from..length - kept_tail)),
                parse,
            )
        };
        self.splice(&change, old_length);
        change
    }

    /// Parses the pieces of `text` that differ from the declarations that it replaces.
    fn reparse(
        &self,
        replaced: std::ops::Range<usize>,
        text: &str,
        parse: impl FnOnce(&[&str]) -> Vec<Parsed>,
    ) -> Change {
        let is_same = |(old, new): &(&Arc<Declaration>, &&str)| *old.text == ***new;
        let (old, new) = (&self.declarations[replaced.clone()], split(text));
        let front = old.iter().zip(&new).take_while(is_same).count();
        let (old, new) = (&old[front..], &new[front..]);
        let back = old.iter().rev().zip(new.iter().rev()).take_while(is_same).count();
        let new = &new[..new.len() - back];
        Change {
            index: replaced.start + front,
            removed: old[..old.len() - back].to_vec(),
            added: parse(new).into_iter().map(Parsed::numbered).collect(),
        }
    }

    fn splice(&mut self, change: &Change, old_length: usize) {
        let replaced = change.index..change.index + change.removed.len();
        let mut next = self.offsets.get(change.index).copied().unwrap_or(old_length);
        let length = self.rope.len_bytes();
        for offset in &mut self.offsets[replaced.end..] {
            *offset = *offset + length - old_length;
        }
        let starts = change.added.iter().map(|added| {
            next += added.text.len();
            next - added.text.len()
        });
        self.offsets.splice(replaced.clone(), starts);
        self.declarations.splice(replaced, change.added.iter().cloned());
    }
}

fn oversized() -> Arc<Declaration> {
    let message = format!("this file is past the size limit of {} MiB", MAX_BYTES >> 20);
    let errors = vec![SyntaxError::limit(Span::default(), message)];
    let declaration = Declaration {
        id: DeclarationId::MAX,
        text: "".into(),
        item: Item::Nothing,
        is_private: false,
        errors,
    };
    Parsed(declaration.into()).numbered()
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive(is_line_break)
}

fn split(text: &str) -> Vec<&str> {
    let mut starts = vec![0];
    let (mut offset, mut doc) = (0, None);
    for line in lines(text) {
        match classify(line) {
            Line::Keyword(_) => starts.push(doc.take().unwrap_or(offset)),
            Line::Doc => doc = doc.or(Some(offset)),
            Line::Code => doc = None,
            Line::Empty => {}
        }
        offset += line.len();
    }
    starts.push(text.len());
    starts.dedup();
    starts.windows(2).map(|pair| &text[pair[0]..pair[1]]).collect()
}
