//! The protocol's methods. Each does its work before any `.await`, so that it sees the text that the
//! client saw.

use std::path::Path;

use serde_json::Value;
use strat_ide::{self as ide, EVERYTHING};
use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use super::abilities::Abilities;
use super::search::Reach;
use super::session::Session;
use super::{Server, capabilities, failure, lifetime};

/// The editor's folders, in any of the three ways that the protocol has had to give them.
fn folders(params: &Value) -> impl Iterator<Item = Url> {
    let listed = params["workspaceFolders"].as_array().into_iter().flatten();
    let uris = listed.map(|folder| &folder["uri"]).chain([&params["rootUri"]]);
    let path = params["rootPath"].as_str().filter(|_| params["rootUri"].is_null()).map(Path::new);
    let root = path.and_then(|path| Url::from_file_path(path).ok());
    // The root of the disk stands for no folder at all.
    uris.filter_map(|uri| uri.as_str()?.parse().ok())
        .chain(root)
        .filter(|uri: &Url| uri.path() != "/")
}

impl Server {
    fn configure(&self, changes: &Value) {
        self.change(|session| {
            let before = session.settings.budget();
            for complaint in session.settings.update(changes) {
                self.tell(MessageType::WARNING, complaint);
            }
            if session.settings.budget() != before {
                session.workspace.rerun_trials();
            }
        });
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, wrapped: InitializeParams) -> Result<InitializeResult> {
        // The transport puts all that the client said here, where no type can refuse it.
        let params = wrapped.initialization_options.unwrap_or_default();
        if let Some(editor) = params["processId"].as_i64().and_then(|id| id.try_into().ok()) {
            lifetime::end_with_editor(editor, self.scratch.clone());
        }
        let options = &params["initializationOptions"];
        self.configure(options);
        let mut session = self.lock();
        folders(&params).for_each(|folder| session.add_folder(&folder));
        session.has_views = options["views"] == true;
        session.abilities = Abilities::read(&params["capabilities"]);
        let capabilities = capabilities::capabilities(&session.abilities);
        let server_info = Some(ServerInfo {
            name: "strat".into(),
            version: Some(env!("CARGO_PKG_VERSION").into()),
        });
        Ok(InitializeResult { capabilities, server_info })
    }

    async fn shutdown(&self) -> Result<()> {
        // Some editors kill the server as soon as they have this reply.
        self.scratch.remove();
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
        self.change(Session::sync_with_disk);
    }

    async fn will_rename_files(&self, params: RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
        self.change(|session| session.load_moving(&params.files));
        self.load(Reach::Everything);
        self.ask(|session| session.follow_moves(&params.files))
    }

    async fn did_rename_files(&self, params: RenameFilesParams) {
        self.change(|session| {
            session.note_moves(&params.files);
            session.sync_with_disk();
        });
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.change(|session| session.change_folders(params.event));
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        if let Some(changes) = params.settings.get("strat") {
            self.configure(changes);
        } else if params.settings.is_null() && self.lock().abilities.configuration {
            // This client only says that there is something to ask for.
            let section = ConfigurationItem { scope_uri: None, section: Some("strat".into()) };
            let answer = self.client.configuration(vec![section]).await;
            answer.iter().flatten().for_each(|changes| self.configure(changes));
        }
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.at(&params.text_document_position_params, |session, file, offset| {
            Ok(session.hover(file, offset))
        })
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.at(&params.text_document_position_params, |session, file, offset| {
            Ok(Some(session.locations(ide::definitions(&session.workspace, file, offset)).into()))
        })
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.load(Reach::Everything);
        self.at(&params.text_document_position, |session, file, offset| {
            let mut found = ide::occurrences(&session.workspace, file, offset);
            found.retain(|each| params.context.include_declaration || !each.is_definition);
            Ok(Some(session.locations(found)))
        })
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at(&params.text_document_position_params, |session, file, offset| {
            Ok(Some(session.highlights(file, offset)))
        })
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.at(&params, |session, file, offset| {
            let span = ide::renamable(&session.workspace, file, offset).map_err(failure)?;
            Ok(Some(PrepareRenameResponse::Range(session.range(file, span))))
        })
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.load(Reach::Everything);
        self.at(&params.text_document_position, |session, file, offset| {
            session.rename(file, offset, &params.new_name).map(Some)
        })
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        // `/` and `"` ask for paths. Elsewhere they are a division or a text.
        let only_paths = params.context.is_some_and(|context| context.trigger_character.is_some());
        self.at(&params.text_document_position, |session, file, offset| {
            Ok(Some(session.completions(file, offset, only_paths).into()))
        })
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.at(&params.text_document_position_params, |session, file, offset| {
            Ok(session.signature(file, offset))
        })
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.in_file(&params.text_document.uri, |session, file| Ok(Some(session.symbols(file))))
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        self.load(Reach::Everything);
        self.ask(|session| Ok(Some(session.workspace_symbols(&params.query))))
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.in_file(&params.text_document.uri, |session, file| {
            Ok(Some(session.tokens(file, EVERYTHING).into()))
        })
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.in_file(&params.text_document.uri, |session, file| {
            Ok(Some(session.tokens(file, session.span(file, params.range)).into()))
        })
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.in_file(&params.text_document.uri, |session, file| Ok(Some(session.folds(file))))
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.in_file(&params.text_document.uri, |session, file| {
            Ok(Some(session.formatting(file, EVERYTHING)))
        })
    }

    async fn range_formatting(
        &self,
        params: DocumentRangeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        self.in_file(&params.text_document.uri, |session, file| {
            Ok(Some(session.formatting(file, session.span(file, params.range))))
        })
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.in_file(&params.text_document.uri, |session, file| {
            Ok(Some(params.positions.iter().map(|&at| session.selection(file, at)).collect()))
        })
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.at(&params.text_document_position_params, |session, file, offset| {
            let callable = ide::callable_at(&session.workspace, file, offset);
            Ok(callable.and_then(|callable| session.call_item(callable)).map(|item| vec![item]))
        })
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        self.load(Reach::Everything);
        self.in_file(&params.item.uri, |session, file| {
            Ok(session.incoming_calls(file, &params.item))
        })
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        self.in_file(&params.item.uri, |session, file| {
            Ok(session.outgoing_calls(file, &params.item))
        })
    }

    /// The one question that waits first, so it has to check that its range still holds.
    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let uri = &params.text_document.uri;
        let version = self.lock().version(uri);
        self.load_in_background(Reach::Connected).await?;
        self.settled(uri).await?;
        if self.lock().version(uri) != version {
            return Err(Error::content_modified());
        }
        self.in_file(uri, |session, file| Ok(Some(session.actions(file, &params))))
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.in_file(&params.text_document.uri, |session, file| Ok(Some(session.lenses(file))))
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.in_file(&params.text_document.uri, |session, file| {
            Ok(Some(session.hints(file, params.range)))
        })
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        self.execute(params).await.map(Some)
    }
}
