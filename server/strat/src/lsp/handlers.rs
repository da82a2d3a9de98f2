//! The protocol's methods. Handlers run concurrently, so each does its work before any `.await`.

use serde_json::Value;
use strat_ide::{self as ide, EVERYTHING};
use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::session::Session;
use super::{Server, capabilities, failure};

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let mut session = self.lock();
        let options = params.initialization_options.unwrap_or_default();
        let folders = params
            .workspace_folders
            .into_iter()
            .flatten()
            .map(|folder| folder.uri)
            .chain(params.root_uri);
        session.folders = folders.filter_map(|uri| uri.to_file_path().ok()).collect();
        session.folders.dedup();
        session.has_views = options["views"] == true;
        session.settings = serde_json::from_value(options).unwrap_or_default();
        session.capabilities = params.capabilities;
        let server_info = Some(ServerInfo {
            name: "strat".into(),
            version: Some(env!("CARGO_PKG_VERSION").into()),
        });
        Ok(InitializeResult { capabilities: capabilities::capabilities(), server_info })
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.change(|session| session.open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.change(|session| session.edit(params));
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {}

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.change(|session| session.close(&params.text_document.uri));
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.change(|session| session.workspace.sync_with_disk());
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        match params.settings.get("strat").cloned().map(serde_json::from_value) {
            Some(Ok(settings)) => self.change(|session| {
                session.settings = settings;
                session.workspace.rerun_trials();
            }),
            Some(Err(error)) => {
                self.client
                    .show_message(
                        MessageType::WARNING,
                        format!("Strat's settings are not valid: {error}"),
                    )
                    .await
            }
            None => {}
        }
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.ask(
            |session| Ok(session.hover(session.cursor(&params.text_document_position_params)?)),
        )
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.ask(|session| {
            let (file, offset) = session.cursor(&params.text_document_position_params)?;
            Ok(Some(session.locations(ide::definitions(&session.workspace, file, offset)).into()))
        })
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.change(Session::load_folders);
        self.ask(|session| {
            let (file, offset) = session.cursor(&params.text_document_position)?;
            let mut found = ide::occurrences(&session.workspace, file, offset);
            found.retain(|each| params.context.include_declaration || !each.is_definition);
            Ok(Some(session.locations(found)))
        })
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.ask(|session| {
            Ok(Some(session.highlights(session.cursor(&params.text_document_position_params)?)))
        })
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.ask(|session| {
            let (file, offset) = session.cursor(&params)?;
            let span = ide::renamable(&session.workspace, file, offset).map_err(failure)?;
            Ok(Some(PrepareRenameResponse::Range(session.range(file, span))))
        })
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.change(Session::load_folders);
        self.ask(|session| {
            let (file, offset) = session.cursor(&params.text_document_position)?;
            let edits =
                ide::rename(&session.workspace, file, offset, &params.new_name).map_err(failure)?;
            Ok(Some(session.workspace_edit(edits)))
        })
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.ask(|session| {
            let mut items = session.completions(session.cursor(&params.text_document_position)?);
            // `/` and `"` ask for paths. Elsewhere they are a division or a text.
            let is_triggered =
                params.context.is_some_and(|context| context.trigger_character.is_some());
            items.retain(|item| !is_triggered || item.kind == Some(CompletionItemKind::FILE));
            Ok(Some(items.into()))
        })
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.ask(|session| {
            Ok(session.signature(session.cursor(&params.text_document_position_params)?))
        })
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.ask(|session| {
            let file = session.file(&params.text_document.uri)?;
            Ok(Some(session.symbols(file, ide::outline(&session.workspace, file)).into()))
        })
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        self.change(Session::load_folders);
        self.ask(|session| Ok(Some(session.workspace_symbols(&params.query))))
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.ask(|session| {
            Ok(Some(session.tokens(session.file(&params.text_document.uri)?, EVERYTHING).into()))
        })
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.ask(|session| {
            let file = session.file(&params.text_document.uri)?;
            Ok(Some(session.tokens(file, session.span(file, params.range)).into()))
        })
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.ask(|session| Ok(Some(session.folds(session.file(&params.text_document.uri)?))))
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.ask(|session| {
            let edits =
                ide::formatting(&session.workspace, session.file(&params.text_document.uri)?);
            Ok(Some(edits.into_iter().map(|edit| session.text_edit(edit)).collect()))
        })
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.ask(|session| {
            Ok(Some(session.actions(session.file(&params.text_document.uri)?, &params)))
        })
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        let uri = &params.text_document.uri;
        self.ask(|session| Ok(Some(session.lenses(session.file(uri)?, uri))))
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.ask(|session| {
            Ok(Some(session.hints(session.file(&params.text_document.uri)?, params.range)))
        })
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        self.execute(params).await.map(Some)
    }
}
