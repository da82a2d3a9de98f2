//! What the server tells a client that it can do.

use strat_analysis::Kind;
use strat_ide::Highlight;
use strat_syntax::ast::RuleKind;
use tower_lsp::lsp_types::*;

use super::abilities::Abilities;

/// Each highlight has a standard token type of its own, so that any theme tells them apart.
pub(super) const TOKEN_TYPES: &[(Highlight, &str)] = &[
    (Highlight::Name(Kind::Rule(RuleKind::Major)), "function"),
    (Highlight::Name(Kind::Rule(RuleKind::Minor)), "macro"),
    (Highlight::Name(Kind::Rule(RuleKind::Buggy)), "event"),
    (Highlight::Name(Kind::Strategy), "class"),
    (Highlight::Name(Kind::Exercise), "namespace"),
    (Highlight::Name(Kind::Function), "method"),
    (Highlight::Name(Kind::Symbol), "enumMember"),
    (Highlight::Name(Kind::Generator), "interface"),
    (Highlight::Name(Kind::Label), "property"),
    (Highlight::Parameter, "parameter"),
    (Highlight::Variable, "variable"),
    (Highlight::Keyword, "keyword"),
    (Highlight::Number, "number"),
    (Highlight::Quoted, "string"),
    (Highlight::Comment, "comment"),
];

/// For the first three of `TOKEN_TYPES`, in that order.
pub(super) const TOKEN_MODIFIERS: &[&str] = &["major", "minor", "buggy"];

fn strat_files_and_folders() -> FileOperationRegistrationOptions {
    let filter = |(glob, kind): (&str, _)| FileOperationFilter {
        scheme: Some("file".into()),
        pattern: FileOperationPattern { glob: glob.into(), matches: Some(kind), options: None },
    };
    let kinds =
        [("**/*.strat", FileOperationPatternKind::File), ("**", FileOperationPatternKind::Folder)];
    FileOperationRegistrationOptions { filters: kinds.map(filter).into() }
}

pub(super) fn capabilities(client: &Abilities) -> ServerCapabilities {
    let strings = |all: &[&str]| Some(all.iter().map(|&each| each.to_owned()).collect());
    let legend = SemanticTokensLegend {
        token_types: TOKEN_TYPES.iter().map(|&(_, name)| name.into()).collect(),
        token_modifiers: TOKEN_MODIFIERS.iter().map(|&name| name.into()).collect(),
    };
    let tokens = SemanticTokensOptions {
        legend,
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let kinds = vec![
        CodeActionKind::EMPTY,
        CodeActionKind::QUICKFIX,
        CodeActionKind::REFACTOR_EXTRACT,
        CodeActionKind::REFACTOR_REWRITE,
    ];
    ServerCapabilities {
        position_encoding: Some(PositionEncodingKind::UTF16),
        text_document_sync: Some(TextDocumentSyncCapability::Kind(
            TextDocumentSyncKind::INCREMENTAL,
        )),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: strings(&["\"", "/"]),
            ..Default::default()
        }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: strings(&["(", ","]),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(match client.action_literals {
            true => {
                CodeActionOptions { code_action_kinds: Some(kinds), ..Default::default() }.into()
            }
            false => true.into(),
        }),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_range_formatting_provider: Some(OneOf::Left(true)),
        selection_range_provider: Some(true.into()),
        call_hierarchy_provider: Some(true.into()),
        rename_provider: Some(match client.prepare_rename {
            true => OneOf::Right(RenameOptions {
                prepare_provider: Some(true),
                work_done_progress_options: Default::default(),
            }),
            false => OneOf::Left(true),
        }),
        folding_range_provider: Some(true.into()),
        // Neovim runs a lens only if its command is listed here.
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: super::command::names(),
            ..Default::default()
        }),
        semantic_tokens_provider: Some(tokens.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(WorkspaceFoldersServerCapabilities {
                supported: Some(true),
                change_notifications: Some(OneOf::Left(true)),
            }),
            file_operations: Some(WorkspaceFileOperationsServerCapabilities {
                will_rename: Some(strat_files_and_folders()),
                did_rename: Some(strat_files_and_folders()),
                ..Default::default()
            }),
        }),
        ..Default::default()
    }
}
