//! A file as a row of declarations, reparsed one declaration at a time.

use std::sync::Arc;

use ropey::Rope;

use crate::declaration::{lines, oversized};
use crate::layout::counterparts;
use crate::lexer::{Line, classify, is_line_break, is_space};
use crate::{Declaration, DeclarationId, MAX_BYTES, Parsed, Span};

/// The declarations that an edit took out and put in. One with a new layout is in both lists.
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
        let (old, new) = (&old[..old.len() - back], parse(&new[..new.len() - back]));
        let alike = counterparts(
            &Vec::from_iter(old.iter().map(Arc::as_ref)),
            &Vec::from_iter(new.iter().map(Parsed::declaration)),
        );
        let numbered = |(parsed, alike): (Parsed, Option<&Declaration>)| {
            parsed.numbered(alike.map_or_else(DeclarationId::new, |old| old.id))
        };
        Change {
            index: replaced.start + front,
            removed: old.to_vec(),
            added: new.into_iter().zip(alike).map(numbered).collect(),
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether each declaration of `after` has an id from `before`.
    fn kept(before: &str, after: &str) -> Vec<bool> {
        let mut document = Document::new(before);
        let old: Vec<_> = document.declarations().iter().map(|each| each.id).collect();
        document.edit(Span::new(0, before.len()), after);
        document.declarations().iter().map(|each| old.contains(&each.id)).collect()
    }

    #[test]
    fn only_layout_keeps_an_id() {
        let before = "fn f(0) = 1\nfn f(a) = 2 a\n";
        assert_eq!(kept(before, "/// Doc\nfn f(0)=1 // one\nfn f(a) =\n  2a"), [true, true]);
        assert_eq!(kept(before, "fn f(0) = 1 \nfn f(a) = 2\n a\n"), [true, false]);
        assert_eq!(kept(before, "private fn f(0) = 1\nfn f(b) = 2 b\n"), [false, false]);
        assert_eq!(kept(before, "fn f(a) = 2 a\nfn f(0) = 1\n"), [true, false]);
    }

    #[test]
    fn a_span_follows_its_tokens() {
        let mut document = Document::new("rule R: a+b => `b ∪ a`");
        let earlier = document.declarations()[0].clone();
        document
            .edit(Span::new(0, 99), "/// Swaps\nrule R:\n  a // first\n  + b => `b ∪ a` // end");
        let later = &document.declarations()[0];
        let carried = |piece: &str| {
            let start = earlier.text.find(piece).unwrap();
            &later.text
                [crate::carried(Span::new(start, start + piece.len()), &earlier, later).range()]
        };
        assert_eq!(["R", "+", "a+b", "∪"].map(carried), ["R", "+", "a // first\n  + b", "∪"]);
        let after_a = crate::carried(Span::new(9, 9), &earlier, later);
        assert!(after_a.start == after_a.end && later.text[..after_a.end].ends_with("  a"));
    }
}
