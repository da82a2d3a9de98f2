//! An edit that is not verified yet, and where the parts of its result come from.

use strat_analysis::{EditPart, FileId, Index, Site};
use strat_syntax::Span;
use strat_syntax::ast::Item;

use crate::{EVERYTHING, declarations};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TextEdit {
    pub file: FileId,
    pub span: Span,
    pub text: String,
}

/// Its spans count from the start of their files, and do not overlap.
#[derive(Debug, Default)]
pub(crate) struct Draft {
    replacements: Vec<(FileId, Span, Vec<EditPart>)>,
}

/// Where a span of the edited text comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Old(Span),
    /// It is new, and must mean the prelude's strategy of that name.
    Prelude,
    New,
}

/// For each file, the stretches of its new text that do not lie where they did, in order.
pub(super) struct Origins(Vec<(FileId, Span, Origin)>);

impl Draft {
    pub(crate) fn replace(mut self, file: FileId, span: Span, pieces: Vec<EditPart>) -> Self {
        let place = self.replacements.partition_point(|other| (other.0, other.1) <= (file, span));
        self.replacements.insert(place, (file, span, pieces));
        self
    }

    pub(crate) fn insert(self, file: FileId, offset: usize, pieces: Vec<EditPart>) -> Self {
        self.replace(file, Span::new(offset, offset), pieces)
    }

    pub(super) fn replaces(&self, file: FileId, span: Span) -> bool {
        let next =
            self.replacements.partition_point(|other| (other.0, other.1.end) <= (file, span.start));
        self.replacements.get(next).is_some_and(|other| other.0 == file && other.1.start < span.end)
    }

    pub(super) fn spelled_out(&self, index: &Index) -> (Vec<TextEdit>, Origins) {
        let (mut edits, mut stretches) = (Vec::new(), Vec::new());
        for in_file in self.replacements.chunk_by(|one, other| one.0 == other.0) {
            let (file, mut old, mut new) = (in_file[0].0, 0, 0);
            let rope = index.document(file).rope();
            let mut add = |length: usize, origin| {
                stretches.push((file, Span::new(new, new + length), origin));
                new += length;
            };
            for (_, span, pieces) in in_file {
                add(span.start - old, Origin::Old(Span::new(old, span.start)));
                let mut text = String::new();
                for piece in pieces {
                    let (more, origin) = match piece {
                        EditPart::Text(more) => (more.clone(), Origin::New),
                        EditPart::Kept(kept) => {
                            (rope.byte_slice(kept.range()).into(), Origin::Old(*kept))
                        }
                        EditPart::Renamed(name) => (name.clone(), Origin::Old(*span)),
                        EditPart::Prelude(name) => ((*name).into(), Origin::Prelude),
                    };
                    add(more.len(), origin);
                    text += &more;
                }
                edits.push(TextEdit { file, span: *span, text });
                old = span.end;
            }
            add(rope.len_bytes() - old, Origin::Old(Span::new(old, rope.len_bytes())));
        }
        (edits, Origins(stretches))
    }
}

impl Origins {
    /// A span that straddles two pieces, as a name that has fused with its neighbour, is new.
    pub(super) fn of(&self, file: FileId, span: Span) -> Origin {
        let next = self.0.partition_point(|other| (other.0, other.1.end) <= (file, span.start));
        match self.0.get(next).filter(|other| other.0 == file) {
            None => Origin::Old(span),
            Some(&(_, stretch, origin)) if stretch == span => origin,
            Some(&(_, stretch, Origin::Old(old))) if span.end <= stretch.end => Origin::Old(
                Span::new(span.start - stretch.start, span.end - stretch.start).shifted(old.start),
            ),
            Some(_) => Origin::New,
        }
    }
}

/// New text, with the line ends that the file has.
pub(crate) fn in_line_ends(index: &Index, file: FileId, text: &str) -> EditPart {
    EditPart::Text(with_line_ends(index, file, text))
}

fn with_line_ends(index: &Index, file: FileId, text: &str) -> String {
    text.replace("\r\n", "\n").replace('\n', index.document(file).line_end())
}

/// Adds a declaration after the last import, so that the order of rules stays, or else first.
pub(crate) fn at_top(index: &Index, file: FileId, text: &str) -> Draft {
    let TextEdit { span, text, .. } = text_at_top(index, file, text);
    Draft::default().replace(file, span, vec![EditPart::Text(text)])
}

pub(crate) fn text_at_top(index: &Index, file: FileId, text: &str) -> TextEdit {
    let all = || declarations(index, file, EVERYTHING);
    let import = all().filter(|(site, _)| matches!(site.declaration.item, Item::Import(_))).last();
    let (offset, text) = match import {
        Some((site, offset)) => (offset + end_of_last_line(&site), format!("\n{text}")),
        None => {
            let first = all().find(|(site, _)| site.declaration.item != Item::Nothing);
            (first.map_or(0, |(_, offset)| offset), format!("{text}\n\n"))
        }
    };
    TextEdit { file, span: Span::new(offset, offset), text: with_line_ends(index, file, &text) }
}

/// Where the last line of the declaration at `offset` ends.
pub(crate) fn after_declaration(index: &Index, file: FileId, offset: usize) -> usize {
    let declaration = declarations(index, file, Span::new(offset, offset)).next();
    declaration.map_or(0, |(site, start)| start + end_of_last_line(&site))
}

fn end_of_last_line(site: &Site) -> usize {
    let (text, end) = (&site.declaration.text, site.declaration.code().end);
    text[end..].find(['\n', '\r']).map_or(text.len(), |rest| end + rest)
}
