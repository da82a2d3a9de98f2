//! What an author can pick at a place in the text: fixes, refactorings, and things to run.

use serde_json::{Value, json};
use strat_analysis::FileId;
use strat_ide::{self as ide, ActionKind, EVERYTHING, Lens, Purpose};
use strat_syntax::Span;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::Session;
use crate::lsp::command::{APPLY_ACTION, Argument, ChosenAction, command_for};
use crate::lsp::failure;

impl Session {
    pub(crate) fn lenses(&self, file: FileId) -> Vec<CodeLens> {
        let at_its_start = |lens: Lens| {
            let start = self.position(file, lens.span.start);
            let range = Range::new(start, start);
            let commands = self.commands(file, &lens).into_iter();
            commands.map(move |command| CodeLens { range, command: Some(command), data: None })
        };
        ide::lenses(&self.workspace, file, EVERYTHING).into_iter().flat_map(at_its_start).collect()
    }

    fn commands(&self, file: FileId, lens: &Lens) -> Vec<Command> {
        let argument = self.argument(file, lens);
        let command = |&purpose: &Purpose| Command {
            title: purpose.title().into(),
            command: command_for(purpose).into(),
            arguments: Some(vec![argument.clone()]),
        };
        lens.purposes.iter().map(command).collect()
    }

    fn argument(&self, file: FileId, lens: &Lens) -> Value {
        let range = self.range(file, lens.span);
        json!({"uri": self.uri(file), "exercise": lens.exercise, "term": lens.term, "range": range})
    }

    /// That of the lenses of the declaration at `offset`, or `null`.
    pub(super) fn argument_at(&self, file: FileId, offset: usize) -> Value {
        let lens = ide::lenses(&self.workspace, file, Span::new(offset, offset)).pop();
        lens.map(|lens| self.argument(file, &lens)).unwrap_or_default()
    }

    fn lens_at(&self, file: FileId, range: Range) -> Option<Lens> {
        let start = self.span(file, range).start;
        ide::lenses(&self.workspace, file, Span::new(start, start)).pop()
    }

    /// The argument of the lens for `purpose` at `range`, or else of the only one in the file.
    pub(crate) fn implied_argument(
        &self,
        file: FileId,
        purpose: Purpose,
        range: Option<Range>,
    ) -> Result<Value> {
        let mut lenses = match range {
            Some(range) => Vec::from_iter(self.lens_at(file, range)),
            None => ide::lenses(&self.workspace, file, EVERYTHING),
        };
        lenses.retain(|lens| lens.purposes.contains(&purpose));
        let (command, subject) = (command_for(purpose), purpose.subject());
        match lenses.as_slice() {
            [only] => Ok(self.argument(file, only)),
            [] => Err(failure(format!("`{command}` needs {subject}, and there is none here"))),
            several => Err(failure(format!(
                "`{command}` needs {subject}, and this file has {}: put the cursor on one, and pick \"{}\" from the code actions",
                several.len(),
                purpose.title(),
            ))),
        }
    }

    /// Adds declarations after the one that a command is about, which may have moved since its lens
    /// was made.
    pub(crate) fn addition(&self, file: FileId, argument: &Argument, text: &str) -> WorkspaceEdit {
        let is_meant = |lens: &Lens| lens.exercise == argument.request.exercise;
        let lens = self.lens_at(file, argument.range).filter(is_meant);
        let lens = lens
            .or_else(|| ide::lenses(&self.workspace, file, EVERYTHING).into_iter().find(is_meant));
        // Only after the imports is the name known.
        let offset =
            lens.map_or(self.workspace.document(file).rope().len_bytes(), |it| it.span.start);
        self.workspace_edit(vec![ide::add_after(&self.workspace, file, offset, text)])
    }

    pub(crate) fn actions(&self, file: FileId, params: &CodeActionParams) -> CodeActionResponse {
        let CodeActionParams { range, context, .. } = params;
        let mut offered = Vec::new();
        for (index, action) in self.changes_at(file, *range).into_iter().enumerate() {
            let (kind, diagnostics) = match &action.kind {
                ActionKind::Fix(found) => {
                    (CodeActionKind::QUICKFIX, Some(vec![self.diagnostic(file, found)]))
                }
                ActionKind::Extract => (CodeActionKind::REFACTOR_EXTRACT, None),
                ActionKind::Rewrite => (CodeActionKind::REFACTOR_REWRITE, None),
            };
            if !is_asked_for(&kind, context) {
                continue;
            }
            let literal = CodeAction {
                title: action.title,
                kind: Some(kind),
                diagnostics,
                ..Default::default()
            };
            match action.edits {
                Ok(edits) if self.abilities.action_literals => {
                    let edit = Some(self.workspace_edit(edits));
                    offered.push(CodeAction { edit, ..literal }.into());
                }
                Ok(_) if self.abilities.apply_edit => {
                    offered.push(self.as_command(file, params, index, literal.title).into());
                }
                Err(reason)
                    if self.abilities.action_literals && self.abilities.disabled_actions =>
                {
                    let disabled = Some(CodeActionDisabled { reason });
                    offered.push(CodeAction { disabled, ..literal }.into());
                }
                // Picking it is the only way for such a client to hear the reason.
                Err(_) if context.trigger_kind == Some(CodeActionTriggerKind::INVOKED) => {
                    let title = format!("{} (refused: pick to see why)", literal.title);
                    offered.push(self.as_command(file, params, index, title).into());
                }
                Ok(_) | Err(_) => {}
            }
        }
        offered.extend(self.runs(file, params));
        offered
    }

    fn as_command(
        &self,
        file: FileId,
        params: &CodeActionParams,
        index: usize,
        title: String,
    ) -> Command {
        let uri = params.text_document.uri.clone();
        let (version, range) =
            (self.version(&uri), self.range(file, self.span(file, params.range)));
        let chosen = json!(ChosenAction { uri, version, range, index, title: title.clone() });
        Command::new(title, APPLY_ACTION.into(), Some(vec![chosen]))
    }

    fn changes_at(&self, file: FileId, range: Range) -> Vec<ide::Action> {
        ide::actions(&self.workspace, file, self.span(file, range))
    }

    /// The lenses at the cursor, for the editors that show none and for those who use no mouse.
    fn runs(&self, file: FileId, params: &CodeActionParams) -> CodeActionResponse {
        // A light bulb beside every lens would say nothing new.
        let is_shown = self.abilities.lenses
            && params.context.trigger_kind == Some(CodeActionTriggerKind::AUTOMATIC);
        let lens = self.lens_at(file, params.range);
        let lens =
            lens.filter(|_| !is_shown && is_asked_for(&CodeActionKind::EMPTY, &params.context));
        let action = |command: Command| match self.abilities.action_literals {
            true => CodeAction {
                title: command.title.clone(),
                command: Some(command),
                ..Default::default()
            }
            .into(),
            false => command.into(),
        };
        lens.iter().flat_map(|lens| self.commands(file, lens)).map(action).collect()
    }

    /// The edit is worked out anew, so that it cannot land in a text that it was not made for.
    pub(crate) fn edit_for(&self, file: FileId, chosen: &ChosenAction) -> Result<WorkspaceEdit> {
        let action = self.changes_at(file, chosen.range).into_iter().nth(chosen.index);
        let is_same = self.version(&chosen.uri) == chosen.version;
        match action.filter(|action| is_same && chosen.title.starts_with(&action.title)) {
            Some(action) => Ok(self.workspace_edit(action.edits.map_err(failure)?)),
            None => Err(failure(
                "the text has changed since this was offered; ask for the code actions again",
            )),
        }
    }
}

/// Kinds form a tree: `refactor` asks for `refactor.extract` too.
fn is_asked_for(kind: &CodeActionKind, context: &CodeActionContext) -> bool {
    let covers = |wanted: &CodeActionKind| {
        let rest = kind.as_str().strip_prefix(wanted.as_str());
        *wanted == CodeActionKind::EMPTY
            || rest.is_some_and(|it| it.is_empty() || it.starts_with('.'))
    };
    context.only.as_ref().is_none_or(|only| only.is_empty() || only.iter().any(covers))
}
