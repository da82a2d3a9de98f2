//! The everyday features, from the editor crate's types to the protocol's.

use serde_json::{Value, json};
use strat_analysis::{FileId, Kind, Outcome};
use strat_ide::{self as ide, CompletionKind};
use strat_syntax::Span;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::Session;
use crate::lsp::abilities::ValueSet;
use crate::lsp::capabilities::{TOKEN_MODIFIERS, TOKEN_TYPES};
use crate::lsp::failure;

const MOST_SYMBOLS: usize = 500;

pub(super) fn kinds(kind: Kind) -> (SymbolKind, CompletionItemKind) {
    match kind {
        Kind::Rule(_) => (SymbolKind::FUNCTION, CompletionItemKind::FUNCTION),
        Kind::Strategy => (SymbolKind::CLASS, CompletionItemKind::CLASS),
        Kind::Exercise | Kind::Assignment => (SymbolKind::MODULE, CompletionItemKind::MODULE),
        Kind::Function => (SymbolKind::METHOD, CompletionItemKind::METHOD),
        Kind::Symbol => (SymbolKind::CONSTANT, CompletionItemKind::CONSTANT),
        Kind::Generator => (SymbolKind::INTERFACE, CompletionItemKind::INTERFACE),
        Kind::Notation => (SymbolKind::OPERATOR, CompletionItemKind::OPERATOR),
        Kind::Label | Kind::Text => (SymbolKind::PROPERTY, CompletionItemKind::PROPERTY),
    }
}

impl Session {
    pub(crate) fn hover(&self, file: FileId, offset: usize) -> Option<Hover> {
        let (span, text) = ide::hover(&self.workspace, file, offset)?;
        Some(Hover {
            contents: HoverContents::Markup(self.abilities.hover.content(text)),
            range: Some(self.range(file, span)),
        })
    }

    pub(crate) fn locations(&self, found: Vec<ide::Occurrence>) -> Vec<Location> {
        found.into_iter().filter_map(|each| self.location(each.file, each.span)).collect()
    }

    pub(crate) fn highlights(&self, file: FileId, offset: usize) -> Vec<DocumentHighlight> {
        let highlight = |found: ide::Occurrence| DocumentHighlight {
            range: self.range(file, found.span),
            kind: Some(if found.is_definition {
                DocumentHighlightKind::WRITE
            } else {
                DocumentHighlightKind::READ
            }),
        };
        ide::occurrences(&self.workspace, file, offset)
            .into_iter()
            .filter(|found| found.file == file)
            .map(highlight)
            .collect()
    }

    pub(crate) fn rename(&self, file: FileId, offset: usize, name: &str) -> Result<WorkspaceEdit> {
        let edits = ide::rename(&self.workspace, file, offset, name).map_err(failure)?;
        self.refuse_two_texts(edits.iter().map(|edit| edit.file).filter(|&other| other != file))?;
        Ok(self.workspace_edit(edits))
    }

    /// A client that lists no kinds knows those of the first protocol, which had no constants.
    fn completion_kind(&self, kind: CompletionItemKind) -> Option<CompletionItemKind> {
        let known = &self.abilities.completion_kinds;
        let is_too_new = kind == CompletionItemKind::CONSTANT && !known.lists(&kind);
        Some(if is_too_new { CompletionItemKind::VALUE } else { kind })
            .filter(|it| known.allows(it))
    }

    pub(crate) fn completions(
        &mut self,
        file: FileId,
        offset: usize,
        only_paths: bool,
    ) -> Vec<CompletionItem> {
        self.look_for_imports(file);
        let (span, mut found) = ide::completions(&self.workspace, &self.nearby.shelf, file, offset);
        found.retain(|each| !only_paths || matches!(each.kind, CompletionKind::File));
        let range = self.range(file, span);
        let item = |completion: ide::Completion| {
            let snippet = completion.snippet.filter(|_| self.abilities.snippets);
            let (kind, detail) = match completion.kind {
                CompletionKind::Name(kind) => {
                    (kinds(kind).1, kind.noun().split_once(' ').map(|(_, noun)| noun.into()))
                }
                CompletionKind::Variable => (CompletionItemKind::VARIABLE, None),
                CompletionKind::Keyword => (CompletionItemKind::KEYWORD, None),
                CompletionKind::Field => (CompletionItemKind::FIELD, None),
                CompletionKind::File => (CompletionItemKind::FILE, None),
            };
            let origin = completion.import.as_ref().map(|import| import.path.clone());
            CompletionItem {
                kind: self.completion_kind(kind),
                detail: origin
                    .as_ref()
                    .map(|path| format!("imports {path}"))
                    .or(completion.filter.clone())
                    .or(detail),
                label_details: origin.filter(|_| self.abilities.label_details).map(|path| {
                    CompletionItemLabelDetails { detail: None, description: Some(path) }
                }),
                additional_text_edits: completion.import.map(|it| vec![self.text_edit(it.edit)]),
                sort_text: Some(format!("{}{}", completion.rank as u8, completion.label)),
                documentation: self.abilities.completion_docs.documentation(completion.doc),
                filter_text: completion.filter,
                insert_text_format: snippet.is_some().then_some(InsertTextFormat::SNIPPET),
                text_edit: Some(
                    TextEdit::new(range, snippet.unwrap_or_else(|| completion.label.clone()))
                        .into(),
                ),
                label: completion.label,
                ..CompletionItem::default()
            }
        };
        found.into_iter().map(item).collect()
    }

    pub(crate) fn signature(&self, file: FileId, offset: usize) -> Option<SignatureHelp> {
        let ide::Signature { name, parameters, active, doc } =
            ide::signature(&self.workspace, file, offset)?;
        let width = |text: &str| text.encode_utf16().count() as u32;
        let mut next = width(&name) + 1;
        let place = |parameter: &String| {
            let start = next;
            next += width(parameter) + 2;
            ParameterInformation {
                label: match self.abilities.label_offsets {
                    true => ParameterLabel::LabelOffsets([start, next - 2]),
                    false => ParameterLabel::Simple(parameter.clone()),
                },
                documentation: None,
            }
        };
        let signature = SignatureInformation {
            label: format!("{name}({})", parameters.join(", ")),
            documentation: self.abilities.signature_docs.documentation(doc),
            parameters: Some(parameters.iter().map(place).collect()),
            active_parameter: None,
        };
        Some(SignatureHelp {
            signatures: vec![signature],
            active_signature: Some(0),
            active_parameter: Some(active as u32),
        })
    }

    pub(crate) fn symbols(&self, file: FileId) -> DocumentSymbolResponse {
        if self.abilities.nested_symbols {
            return self.nested_symbols(file, ide::outline(&self.workspace, file)).into();
        }
        let known = &self.abilities.document_symbol_kinds;
        self.flat_symbols(file, known, |entry| Some(entry.span)).into()
    }

    #[expect(deprecated, reason = "the protocol's type has the field")]
    fn nested_symbols(&self, file: FileId, outline: Vec<ide::Outline>) -> Vec<DocumentSymbol> {
        let symbol = |entry: ide::Outline| DocumentSymbol {
            name: entry.name,
            detail: entry.kind.noun().split_once(' ').map(|(_, noun)| noun.into()),
            kind: self.abilities.document_symbol_kinds.nearest(kinds(entry.kind).0),
            range: self.range(file, entry.span),
            selection_range: self.range(file, entry.name_span),
            children: Some(self.nested_symbols(file, entry.children)),
            tags: None,
            deprecated: None,
        };
        outline.into_iter().map(symbol).collect()
    }

    /// The entries of the outline for which `place` has a span.
    #[expect(deprecated, reason = "the protocol's type has the field")]
    fn flat_symbols(
        &self,
        file: FileId,
        known: &ValueSet<SymbolKind>,
        place: impl Fn(&ide::Outline) -> Option<Span>,
    ) -> Vec<SymbolInformation> {
        let symbol = |entry: &ide::Outline, container: Option<&ide::Outline>| {
            Some(SymbolInformation {
                location: self.location(file, place(entry)?)?,
                name: entry.name.clone(),
                kind: known.nearest(kinds(entry.kind).0),
                container_name: container.map(|container| container.name.clone()),
                tags: None,
                deprecated: None,
            })
        };
        let mut symbols = Vec::new();
        for entry in &ide::outline(&self.workspace, file) {
            symbols.extend(symbol(entry, None));
            symbols.extend(entry.children.iter().filter_map(|child| symbol(child, Some(entry))));
        }
        symbols
    }

    /// Those whose name has the letters of `query`, in order.
    pub(crate) fn workspace_symbols(&self, query: &str) -> Vec<SymbolInformation> {
        let matches = |name: &str| {
            let mut letters = name.chars().flat_map(char::to_lowercase);
            query.to_lowercase().chars().all(|wanted| letters.any(|letter| letter == wanted))
        };
        let known = &self.abilities.workspace_symbol_kinds;
        let of_file = |file| {
            self.flat_symbols(file, known, |entry| matches(&entry.name).then_some(entry.name_span))
        };
        self.workspace.checked_files().flat_map(of_file).take(MOST_SYMBOLS).collect()
    }

    pub(crate) fn tokens(&self, file: FileId, span: Span) -> SemanticTokens {
        let is_known: Vec<_> = TOKEN_TYPES
            .iter()
            .map(|&(_, name)| self.abilities.token_types.allows(&name.into()))
            .collect();
        let mut previous = Position::default();
        let token = |(span, highlight)| {
            let index = TOKEN_TYPES
                .iter()
                .position(|known| known.0 == highlight)
                .filter(|&index| is_known[index])?;
            let Range { start, end } = self.range(file, span);
            let earlier = std::mem::replace(&mut previous, start);
            Some(SemanticToken {
                delta_line: start.line - earlier.line,
                delta_start: start.character
                    - if start.line == earlier.line { earlier.character } else { 0 },
                length: end.character - start.character,
                token_type: index as u32,
                token_modifiers_bitset: if index < TOKEN_MODIFIERS.len() { 1 << index } else { 0 },
            })
        };
        SemanticTokens {
            result_id: None,
            data: ide::highlights(&self.workspace, file, span)
                .into_iter()
                .filter_map(token)
                .collect(),
        }
    }

    pub(crate) fn formatting(&self, file: FileId, span: Span) -> Vec<TextEdit> {
        let edits = ide::formatting(&self.workspace, file, span);
        edits.into_iter().map(|edit| self.text_edit(edit)).collect()
    }

    pub(crate) fn folds(&self, file: FileId) -> Vec<FoldingRange> {
        let fold = |(span, is_comment): (Span, bool)| {
            let Range { start, end } = self.range(file, span);
            let kind = is_comment
                .then_some(FoldingRangeKind::Comment)
                .filter(|kind| self.abilities.fold_kinds.allows(kind));
            (start.line < end.line).then(|| FoldingRange {
                start_line: start.line,
                end_line: end.line,
                kind,
                ..Default::default()
            })
        };
        let most = self.abilities.most_folds.unwrap_or(usize::MAX);
        ide::folds(&self.workspace, file).into_iter().filter_map(fold).take(most).collect()
    }

    /// The errors of an outcome, each with its `message` and its `location`.
    pub(crate) fn failures(&self, outcome: &Outcome) -> Vec<Value> {
        let errors = outcome.findings().filter(|(_, found)| found.is_error());
        errors.map(|(site, found)| json!({"message": found.full_message(), "location": self.location_of(&site)})).collect()
    }

    pub(crate) fn hints(&self, file: FileId, range: Range) -> Vec<InlayHint> {
        let hint = |(offset, text): (usize, String)| InlayHint {
            position: self.position(file, offset),
            label: format!("▸ {text}").into(),
            padding_left: Some(true),
            kind: None,
            text_edits: None,
            tooltip: None,
            padding_right: None,
            data: None,
        };
        ide::hints(&self.workspace, file, self.span(file, range)).into_iter().map(hint).collect()
    }
}
