//! What the client has declared that it can take. It is read from plain JSON, so that a value from
//! a later protocol, or of a wrong type, costs that one ability at most.

use serde::de::DeserializeOwned;
use serde_json::Value;
use tower_lsp::lsp_types::*;

use super::markup::Markup;

#[derive(Debug, Default)]
pub(super) struct Abilities {
    pub hover: Markup,
    pub completion_docs: Markup,
    pub signature_docs: Markup,
    pub snippets: bool,
    pub label_details: bool,
    pub label_offsets: bool,
    pub nested_symbols: bool,
    pub completion_kinds: ValueSet<CompletionItemKind>,
    pub document_symbol_kinds: ValueSet<SymbolKind>,
    pub workspace_symbol_kinds: ValueSet<SymbolKind>,
    pub token_types: ValueSet<String>,
    pub fold_kinds: ValueSet<FoldingRangeKind>,
    pub most_folds: Option<usize>,
    pub related_information: bool,
    pub dimming: bool,
    pub code_links: bool,
    pub prepare_rename: bool,
    pub action_literals: bool,
    pub disabled_actions: bool,
    pub lenses: bool,
    pub apply_edit: bool,
    pub versioned_edits: bool,
    pub configuration: bool,
    pub refresh_hints: bool,
    pub refresh_tokens: bool,
    pub refresh_lenses: bool,
    pub progress: bool,
    pub show_document: bool,
}

impl Abilities {
    pub(super) fn read(capabilities: &Value) -> Self {
        let at = |path: &str| path.split('.').fold(capabilities, |value, name| &value[name]);
        let has = |path| *at(path) == true;
        let markup = |path| Markup::preferred(ValueSet::read(at(path)).values());
        let tags = ValueSet::read(at("textDocument.publishDiagnostics.tagSupport.valueSet"));
        Self {
            hover: markup("textDocument.hover.contentFormat"),
            completion_docs: markup("textDocument.completion.completionItem.documentationFormat"),
            signature_docs: markup(
                "textDocument.signatureHelp.signatureInformation.documentationFormat",
            ),
            snippets: has("textDocument.completion.completionItem.snippetSupport"),
            label_details: has("textDocument.completion.completionItem.labelDetailsSupport"),
            label_offsets: has(
                "textDocument.signatureHelp.signatureInformation.parameterInformation.labelOffsetSupport",
            ),
            nested_symbols: has("textDocument.documentSymbol.hierarchicalDocumentSymbolSupport"),
            completion_kinds: ValueSet::read(at(
                "textDocument.completion.completionItemKind.valueSet",
            )),
            document_symbol_kinds: ValueSet::read(at(
                "textDocument.documentSymbol.symbolKind.valueSet",
            )),
            workspace_symbol_kinds: ValueSet::read(at("workspace.symbol.symbolKind.valueSet")),
            token_types: ValueSet::read(at("textDocument.semanticTokens.tokenTypes")),
            fold_kinds: ValueSet::read(at("textDocument.foldingRange.foldingRangeKind.valueSet")),
            most_folds: at("textDocument.foldingRange.rangeLimit")
                .as_u64()
                .map(|most| most as usize),
            related_information: has("textDocument.publishDiagnostics.relatedInformation"),
            dimming: tags.lists(&DiagnosticTag::UNNECESSARY),
            code_links: has("textDocument.publishDiagnostics.codeDescriptionSupport"),
            prepare_rename: has("textDocument.rename.prepareSupport"),
            action_literals: at("textDocument.codeAction.codeActionLiteralSupport").is_object(),
            disabled_actions: has("textDocument.codeAction.disabledSupport"),
            lenses: at("textDocument.codeLens").is_object(),
            apply_edit: has("workspace.applyEdit"),
            versioned_edits: has("workspace.workspaceEdit.documentChanges"),
            configuration: has("workspace.configuration"),
            refresh_hints: has("workspace.inlayHint.refreshSupport"),
            refresh_tokens: has("workspace.semanticTokens.refreshSupport"),
            refresh_lenses: has("workspace.codeLens.refreshSupport"),
            progress: has("window.workDoneProgress"),
            show_document: has("window.showDocument.support"),
        }
    }
}

/// The values of an enumeration that a client lists.
#[derive(Debug)]
pub(super) struct ValueSet<T>(Vec<T>);

impl<T> Default for ValueSet<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: DeserializeOwned + PartialEq + Clone> ValueSet<T> {
    fn read(list: &Value) -> Self {
        let values = list.as_array().into_iter().flatten();
        Self(values.filter_map(|value| T::deserialize(value).ok()).collect())
    }

    fn values(&self) -> &[T] {
        &self.0
    }

    pub(super) fn lists(&self, value: &T) -> bool {
        self.0.contains(value)
    }

    /// For a value that a client has to know unless it gives a list.
    pub(super) fn allows(&self, value: &T) -> bool {
        self.0.is_empty() || self.lists(value)
    }

    /// For a field that cannot be left out.
    pub(super) fn nearest(&self, value: T) -> T {
        self.0.first().filter(|_| !self.lists(&value)).cloned().unwrap_or(value)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn an_odd_value_costs_no_other_ability() {
        let abilities = Abilities::read(&json!({
            "textDocument": {"hover": {"contentFormat": ["asciidoc", 7, "markdown"]}, "rename": []},
            "workspace": {"applyEdit": true, "workspaceEdit": {"documentChanges": "yes"}},
        }));
        assert_eq!(abilities.hover, Markup::Markdown);
        assert!(abilities.apply_edit && !abilities.versioned_edits && !abilities.prepare_rename);
    }
}
