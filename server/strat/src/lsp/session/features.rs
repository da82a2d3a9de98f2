//! The everyday features, from the editor crate's types to the protocol's.

use serde_json::{Value, json};
use strat_analysis::{FileId, Kind, Outcome};
use strat_ide::{self as ide, ActionKind, CompletionKind};
use strat_syntax::Span;
use tower_lsp::lsp_types::*;

use super::Session;
use crate::lsp::capabilities::{TOKEN_MODIFIERS, TOKEN_TYPES};
use crate::lsp::command::command_for;

const MOST_SYMBOLS: usize = 500;

fn markdown(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}

fn kinds(kind: Kind) -> (SymbolKind, CompletionItemKind) {
    match kind {
        Kind::Rule(_) => (SymbolKind::FUNCTION, CompletionItemKind::FUNCTION),
        Kind::Strategy => (SymbolKind::CLASS, CompletionItemKind::CLASS),
        Kind::Exercise => (SymbolKind::MODULE, CompletionItemKind::MODULE),
        Kind::Function => (SymbolKind::METHOD, CompletionItemKind::METHOD),
        Kind::Symbol => (SymbolKind::CONSTANT, CompletionItemKind::CONSTANT),
        Kind::Generator => (SymbolKind::INTERFACE, CompletionItemKind::INTERFACE),
        Kind::Label | Kind::Text => (SymbolKind::PROPERTY, CompletionItemKind::PROPERTY),
    }
}

impl Session {
    pub(crate) fn hover(&self, (file, offset): (FileId, usize)) -> Option<Hover> {
        let (span, text) = ide::hover(&self.workspace, file, offset)?;
        Some(Hover {
            contents: HoverContents::Markup(markdown(text)),
            range: Some(self.range(file, span)),
        })
    }

    pub(crate) fn locations(&self, found: Vec<ide::Occurrence>) -> Vec<Location> {
        found.into_iter().filter_map(|each| self.location(each.file, each.span)).collect()
    }

    pub(crate) fn highlights(&self, (file, offset): (FileId, usize)) -> Vec<DocumentHighlight> {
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

    pub(crate) fn completions(&self, (file, offset): (FileId, usize)) -> Vec<CompletionItem> {
        let abilities = || {
            self.capabilities
                .text_document
                .as_ref()?
                .completion
                .as_ref()?
                .completion_item
                .as_ref()?
                .snippet_support
        };
        let (span, found) = ide::completions(&self.workspace, file, offset);
        let range = self.range(file, span);
        let item = |completion: ide::Completion| {
            let snippet = completion.snippet.filter(|_| abilities() == Some(true));
            let (kind, detail) = match completion.kind {
                CompletionKind::Name(kind) => {
                    (kinds(kind).1, kind.noun().split_once(' ').map(|(_, noun)| noun.into()))
                }
                CompletionKind::Variable => (CompletionItemKind::VARIABLE, None),
                CompletionKind::Keyword => (CompletionItemKind::KEYWORD, None),
                CompletionKind::Field => (CompletionItemKind::FIELD, None),
                CompletionKind::File => (CompletionItemKind::FILE, None),
            };
            CompletionItem {
                kind: Some(kind),
                detail,
                documentation: (!completion.doc.is_empty())
                    .then(|| Documentation::MarkupContent(markdown(completion.doc))),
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

    pub(crate) fn signature(&self, (file, offset): (FileId, usize)) -> Option<SignatureHelp> {
        let ide::Signature { name, parameters, active, doc } =
            ide::signature(&self.workspace, file, offset)?;
        let width = |text: &str| text.encode_utf16().count() as u32;
        let mut next = width(&name) + 1;
        let place = |parameter: &String| {
            let start = next;
            next += width(parameter) + 2;
            ParameterInformation {
                label: ParameterLabel::LabelOffsets([start, next - 2]),
                documentation: None,
            }
        };
        let signature = SignatureInformation {
            label: format!("{name}({})", parameters.join(", ")),
            documentation: Some(Documentation::MarkupContent(markdown(doc))),
            parameters: Some(parameters.iter().map(place).collect()),
            active_parameter: None,
        };
        Some(SignatureHelp {
            signatures: vec![signature],
            active_signature: Some(0),
            active_parameter: Some(active as u32),
        })
    }

    #[expect(deprecated, reason = "the protocol's type has the field")]
    pub(crate) fn symbols(&self, file: FileId, outline: Vec<ide::Outline>) -> Vec<DocumentSymbol> {
        let symbol = |entry: ide::Outline| DocumentSymbol {
            name: entry.name,
            detail: entry.kind.noun().split_once(' ').map(|(_, noun)| noun.into()),
            kind: kinds(entry.kind).0,
            range: self.range(file, entry.span),
            selection_range: self.range(file, entry.name_span),
            children: Some(self.symbols(file, entry.children)),
            tags: None,
            deprecated: None,
        };
        outline.into_iter().map(symbol).collect()
    }

    /// Those whose name has the letters of `query`, in order.
    #[expect(deprecated, reason = "the protocol's type has the field")]
    pub(crate) fn workspace_symbols(&self, query: &str) -> Vec<SymbolInformation> {
        let matches = |name: &str| {
            let mut letters = name.chars().flat_map(char::to_lowercase);
            query.to_lowercase().chars().all(|wanted| letters.any(|letter| letter == wanted))
        };
        let of_file = |file| {
            let entries = ide::outline(&self.workspace, file)
                .into_iter()
                .flat_map(|entry| entry.children.clone().into_iter().chain([entry]));
            entries.filter(|entry| matches(&entry.name)).filter_map(move |entry| {
                let location = self.location(file, entry.name_span)?;
                Some(SymbolInformation {
                    name: entry.name,
                    kind: kinds(entry.kind).0,
                    location,
                    container_name: None,
                    tags: None,
                    deprecated: None,
                })
            })
        };
        self.workspace.checked_files().flat_map(of_file).take(MOST_SYMBOLS).collect()
    }

    pub(crate) fn tokens(&self, file: FileId, span: Span) -> SemanticTokens {
        let mut previous = Position::default();
        let token = |(span, highlight)| {
            let index = TOKEN_TYPES.iter().position(|known| known.0 == highlight)?;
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

    pub(crate) fn folds(&self, file: FileId) -> Vec<FoldingRange> {
        let fold = |(span, is_comment): (Span, bool)| {
            let Range { start, end } = self.range(file, span);
            let kind = is_comment.then_some(FoldingRangeKind::Comment);
            (start.line < end.line).then(|| FoldingRange {
                start_line: start.line,
                end_line: end.line,
                kind,
                ..Default::default()
            })
        };
        ide::folds(&self.workspace, file).into_iter().filter_map(fold).collect()
    }

    pub(crate) fn actions(
        &self,
        file: FileId,
        params: &CodeActionParams,
    ) -> Vec<CodeActionOrCommand> {
        let action = |action: ide::Action| {
            let (kind, diagnostics) = match &action.kind {
                ActionKind::Fix(found) => {
                    (CodeActionKind::QUICKFIX, Some(vec![self.diagnostic(file, found)]))
                }
                ActionKind::Extract => (CodeActionKind::REFACTOR_EXTRACT, None),
                ActionKind::Rewrite => (CodeActionKind::REFACTOR_REWRITE, None),
            };
            let is_wanted = params.context.only.as_ref().is_none_or(|only| {
                only.iter().any(|wanted| kind.as_str().starts_with(wanted.as_str()))
            });
            let edit = Some(self.workspace_edit(action.edits));
            is_wanted.then(|| {
                CodeAction {
                    title: action.title,
                    kind: Some(kind),
                    diagnostics,
                    edit,
                    ..Default::default()
                }
                .into()
            })
        };
        ide::actions(&self.workspace, file, self.span(file, params.range))
            .into_iter()
            .filter_map(action)
            .collect()
    }

    pub(crate) fn lenses(&self, file: FileId, uri: &Url) -> Vec<CodeLens> {
        let mut all = Vec::new();
        for lens in ide::lenses(&self.workspace, file) {
            let whole = self.range(file, lens.span);
            let argument =
                json!({"uri": uri, "exercise": lens.exercise, "term": lens.term, "range": whole});
            for purpose in lens.purposes {
                let command = Command::new(
                    purpose.title().into(),
                    command_for(purpose).into(),
                    Some(vec![argument.clone()]),
                );
                all.push(CodeLens {
                    range: Range::new(whole.start, whole.start),
                    command: Some(command),
                    data: None,
                });
            }
        }
        all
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
