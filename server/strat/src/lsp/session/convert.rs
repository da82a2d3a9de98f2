//! Between offsets in bytes and the protocol's types. Columns count UTF-16 code units.

use std::collections::BTreeMap;

use ropey::Rope;
use strat_analysis::{Code, FileId, Related, Severity, Site};
use strat_syntax::Span;
use tower_lsp::lsp_types::*;

use super::Session;

/// A position past the end of its line, or of the text, means that end.
fn offset(rope: &Rope, position: Position) -> usize {
    let Some(line) = rope.get_line(position.line as usize) else { return rope.len_bytes() };
    let breaks = line
        .chars_at(line.len_chars())
        .reversed()
        .take_while(|last| matches!(last, '\n' | '\r'))
        .count();
    let column =
        line.utf16_cu_to_char((position.character as usize).min(line.len_utf16_cu() - breaks));
    rope.line_to_byte(position.line as usize) + line.char_to_byte(column)
}

fn span(rope: &Rope, range: Range) -> Span {
    let [start, end] = [range.start, range.end].map(|position| offset(rope, position));
    Span::new(start.min(end), start.max(end))
}

/// For a text that is not the workspace's.
pub(super) fn apply(rope: &mut Rope, change: &TextDocumentContentChangeEvent) {
    let old = change.range.map_or(Span::new(0, rope.len_bytes()), |range| span(rope, range));
    let [start, end] = [old.start, old.end].map(|offset| rope.byte_to_char(offset));
    rope.remove(start..end);
    rope.insert(start, &change.text);
}

impl Session {
    pub(crate) fn offset(&self, file: FileId, position: Position) -> usize {
        offset(self.workspace.document(file).rope(), position)
    }

    pub(crate) fn position(&self, file: FileId, offset: usize) -> Position {
        let rope = self.workspace.document(file).rope();
        let character = rope.byte_to_char(offset.min(rope.len_bytes()));
        let line = rope.char_to_line(character);
        let column =
            rope.char_to_utf16_cu(character) - rope.char_to_utf16_cu(rope.line_to_char(line));
        Position::new(line as u32, column as u32)
    }

    pub(crate) fn span(&self, file: FileId, range: Range) -> Span {
        span(self.workspace.document(file).rope(), range)
    }

    pub(crate) fn range(&self, file: FileId, span: Span) -> Range {
        Range::new(self.position(file, span.start), self.position(file, span.end))
    }

    pub(crate) fn location(&self, file: FileId, span: Span) -> Option<Location> {
        Some(Location::new(self.uri(file)?, self.range(file, span)))
    }

    pub(crate) fn location_of(&self, site: &Site) -> Option<Location> {
        self.location(site.file, self.workspace.locate(site)?)
    }

    pub(crate) fn text_edit(&self, edit: strat_ide::TextEdit) -> TextEdit {
        TextEdit::new(self.range(edit.file, edit.span), edit.text)
    }

    /// With versions where the client takes them, so that it can refuse an edit that comes late.
    pub(crate) fn workspace_edit(&self, edits: Vec<strat_ide::TextEdit>) -> WorkspaceEdit {
        let mut by_file = BTreeMap::<_, Vec<_>>::new();
        for edit in edits {
            by_file.entry(edit.file).or_default().push(self.text_edit(edit));
        }
        let by_uri = by_file.into_iter().filter_map(|(file, edits)| Some((self.uri(file)?, edits)));
        if !self.abilities.versioned_edits {
            return WorkspaceEdit::new(by_uri.collect());
        }
        let versioned = |(uri, edits): (Url, Vec<_>)| TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier {
                version: self.version(&uri),
                uri,
            },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        };
        let document_changes = Some(DocumentChanges::Edits(by_uri.map(versioned).collect()));
        WorkspaceEdit { document_changes, ..WorkspaceEdit::default() }
    }

    /// A line for the message of a diagnostic in `file`.
    fn related_in_words(&self, file: FileId, related: &Related) -> String {
        let line = self.position(related.file, related.span.start).line + 1;
        let source = self.workspace.source(related.file).to_string();
        match source.rsplit(['/', '\\']).next().filter(|_| related.file != file) {
            Some(name) => format!("\nline {line} of {name}: {}", related.message),
            None => format!("\nline {line}: {}", related.message),
        }
    }

    pub(crate) fn diagnostic(
        &self,
        file: FileId,
        found: &strat_analysis::Diagnostic,
    ) -> Diagnostic {
        let (mut message, mut related) = (found.full_message(), Vec::new());
        for each in &found.related {
            if !self.abilities.related_information {
                message += &self.related_in_words(file, each);
            } else if let Some(location) = self.location(each.file, each.span) {
                related
                    .push(DiagnosticRelatedInformation { location, message: each.message.clone() });
            }
        }
        let is_dimmed = self.abilities.dimming
            && matches!(found.code, Code::UnusedRule | Code::Uncovered | Code::UnreachableLabel);
        let page = self.abilities.code_links.then(|| self.manual.page(found.code, &self.scratch));
        Diagnostic {
            range: self.range(file, found.span),
            severity: Some(match found.code.severity() {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
                Severity::Hint => DiagnosticSeverity::HINT,
            }),
            code: Some(NumberOrString::String(found.code.name().into())),
            code_description: page.flatten().map(|href| CodeDescription { href }),
            source: Some("strat".into()),
            message,
            related_information: Some(related).filter(|related| !related.is_empty()),
            tags: is_dimmed.then(|| vec![DiagnosticTag::UNNECESSARY]),
            ..Diagnostic::default()
        }
    }
}
