//! Between offsets in bytes and the protocol's types. Columns count UTF-16 code units.

use std::collections::HashMap;

use strat_analysis::{Code, FileId, Severity, Site};
use strat_syntax::Span;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::Session;

impl Session {
    /// A position past the end of its line, or of the file, means that end.
    fn offset(&self, file: FileId, position: Position) -> usize {
        let rope = self.workspace.document(file).rope();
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

    pub(crate) fn position(&self, file: FileId, offset: usize) -> Position {
        let rope = self.workspace.document(file).rope();
        let character = rope.byte_to_char(offset.min(rope.len_bytes()));
        let line = rope.char_to_line(character);
        let column =
            rope.char_to_utf16_cu(character) - rope.char_to_utf16_cu(rope.line_to_char(line));
        Position::new(line as u32, column as u32)
    }

    pub(crate) fn span(&self, file: FileId, range: Range) -> Span {
        let [start, end] = [range.start, range.end].map(|position| self.offset(file, position));
        Span::new(start.min(end), start.max(end))
    }

    pub(crate) fn range(&self, file: FileId, span: Span) -> Range {
        Range::new(self.position(file, span.start), self.position(file, span.end))
    }

    pub(crate) fn cursor(&self, at: &TextDocumentPositionParams) -> Result<(FileId, usize)> {
        let file = self.file(&at.text_document.uri)?;
        Ok((file, self.offset(file, at.position)))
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

    pub(crate) fn workspace_edit(&self, edits: Vec<strat_ide::TextEdit>) -> WorkspaceEdit {
        let mut changes = HashMap::<_, Vec<_>>::new();
        for edit in edits {
            if let Some(uri) = self.uri(edit.file) {
                changes.entry(uri).or_default().push(self.text_edit(edit));
            }
        }
        WorkspaceEdit::new(changes)
    }

    pub(crate) fn diagnostic(
        &self,
        file: FileId,
        found: &strat_analysis::Diagnostic,
    ) -> Diagnostic {
        let related = found.related.iter().filter_map(|related| {
            Some(DiagnosticRelatedInformation {
                location: self.location(related.file, related.span)?,
                message: related.message.clone(),
            })
        });
        let is_dimmed =
            matches!(found.code, Code::UnusedRule | Code::Uncovered | Code::UnreachableLabel);
        Diagnostic {
            range: self.range(file, found.span),
            severity: Some(match found.code.severity() {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
                Severity::Hint => DiagnosticSeverity::HINT,
            }),
            code: Some(NumberOrString::String(found.code.name().into())),
            source: Some("strat".into()),
            message: found.full_message(),
            related_information: Some(related.collect::<Vec<_>>())
                .filter(|related| !related.is_empty()),
            tags: is_dimmed.then(|| vec![DiagnosticTag::UNNECESSARY]),
            ..Diagnostic::default()
        }
    }
}
