//! The changes that are offered: quick fixes, refactorings and formatting.

use strat_analysis::{Diagnostic, Edit, EditPart, FileId, Fix, Workspace};
use strat_syntax::ast::Item;
use strat_syntax::{MAX_BYTES, Span, format};

use crate::adapting::adaptations;
use crate::edit::{Draft, TextEdit, after_declaration, at_top, place, verified};
use crate::refactor::Part;
use crate::{EVERYTHING, declarations};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ActionKind {
    Fix(Box<Diagnostic>),
    Extract,
    Rewrite,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Action {
    pub title: String,
    pub kind: ActionKind,
    /// Or why it is refused.
    pub edits: Result<Vec<TextEdit>, String>,
}

/// Formats each declaration that has code in `span`. It gives no edit that would put the file past
/// the size limit.
pub fn formatting(workspace: &Workspace, file: FileId, span: Span) -> Vec<TextEdit> {
    let document = workspace.document(file);
    let (mut edits, mut length) = (Vec::new(), document.rope().len_bytes());
    for ((site, offset), text) in declarations(workspace, file, EVERYTHING).zip(format(document)) {
        let is_asked_for = || {
            let code = site.declaration.code().shifted(offset);
            span == EVERYTHING
                || span.start <= code.end && code.start < span.end.max(span.start + 1)
        };
        if *site.declaration.text != *text && is_asked_for() {
            let old = site.declaration.text.len();
            length = length + text.len() - old;
            edits.push(TextEdit { file, span: Span::new(offset, offset + old), text });
        }
    }
    if length > MAX_BYTES { Vec::new() } else { edits }
}

pub fn actions(workspace: &Workspace, file: FileId, selection: Span) -> Vec<Action> {
    let rope = workspace.document(file).rope();
    // Editors offer the fixes of a whole line, wherever on it the cursor is.
    let lines = |span: Span| rope.byte_to_line(span.start)..=rope.byte_to_line(span.end);
    let is_near = |found: &Diagnostic| {
        lines(found.span).start() <= lines(selection).end()
            && lines(selection).start() <= lines(found.span).end()
    };
    let mut actions = Vec::new();
    // Each fix is tried on a copy, and a selection can span any number of them.
    for diagnostic in workspace.diagnostics(file).into_iter().filter(is_near).take(20) {
        actions.extend(diagnostic.fixes.iter().filter(|fix| !is_done(workspace, file, fix)).map(
            |fix| Action {
                title: fix.title.clone(),
                kind: ActionKind::Fix(diagnostic.clone().into()),
                edits: fixed(workspace, file, &diagnostic, fix),
            },
        ));
    }
    if let Some(part) = Part::at(workspace, file, selection) {
        let refactorings = [
            ("Extract a strategy", ActionKind::Extract, part.extracted()),
            ("Wrap in a label", ActionKind::Rewrite, part.labelled()),
        ];
        actions.extend(refactorings.map(|(title, kind, draft)| Action {
            title: title.into(),
            kind,
            edits: verified(workspace, &draft, None),
        }));
    }
    for (title, draft) in adaptations(workspace, file, selection.start) {
        let edits = verified(workspace, &draft, None);
        actions.push(Action { title, kind: ActionKind::Rewrite, edits });
    }
    actions
}

/// The finding of a test stands until the next, also once its sample has been added.
fn is_done(workspace: &Workspace, file: FileId, fix: &Fix) -> bool {
    let Edit::AddAtEnd(text) = &fix.edit else { return false };
    let mut all = workspace.document(file).declarations().iter();
    all.any(|each| matches!(each.item, Item::Sample(_)) && each.plain(each.code()) == *text)
}

fn fixed(
    workspace: &Workspace,
    file: FileId,
    diagnostic: &Diagnostic,
    fix: &Fix,
) -> Result<Vec<TextEdit>, String> {
    let draft = match &fix.edit {
        Edit::Refused(reason) => return Err(reason.clone()),
        Edit::Replace(span, text) => {
            Draft::default().replace(file, *span, vec![EditPart::Text(text.clone())])
        }
        Edit::Rewrite { span, pieces, needs_plain_rules } => {
            if *needs_plain_rules
                && let Some(rule) = workspace.rule_with_side_effects(file, span.start)
            {
                let at = place(workspace, (rule.file, workspace.locate(&rule).unwrap_or_default()));
                return Err(format!(
                    "with `{}` on {at}, it could change the steps or their order",
                    rule.text()
                ));
            }
            Draft::default().replace(file, *span, pieces.clone())
        }
        Edit::AddAtTop(text) => at_top(workspace, file, text),
        Edit::AddAtEnd(text) => {
            let TextEdit { span, text, .. } =
                add_after(workspace, file, workspace.document(file).rope().len_bytes(), text);
            Draft::default().replace(file, span, vec![EditPart::Text(text)])
        }
    };
    verified(workspace, &draft, Some(diagnostic.code))
}

/// Adds declarations after the one at `offset`.
pub fn add_after(workspace: &Workspace, file: FileId, offset: usize, text: &str) -> TextEdit {
    let (end, line_end) =
        (after_declaration(workspace, file, offset), workspace.document(file).line_end());
    TextEdit {
        file,
        span: Span::new(end, end),
        text: format!("\n\n{text}").replace('\n', line_end),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Fixture, fixture, project};

    fn apply(fixture: &mut Fixture, title: &str) -> Result<String, String> {
        let offered = actions(&fixture.workspace, fixture.file, fixture.cursor);
        let action = offered.iter().find(|action| action.title.contains(title));
        Ok(fixture.edited(action.ok_or("not offered")?.edits.clone()?))
    }

    #[test]
    fn an_action_gives_this_text_and_leaves_no_diagnostic() {
        for (before, title, after) in [
            ("‸Add <*> Mul <|> Dist <|> Add <*> Dist", "Factor", "Add <*> (Mul <|> Dist) <|> Dist"),
            (
                "‸label l (Add <*> Mul) <|> label m (Add)",
                "labels move",
                "Add <*> (label l (Mul) <|> label m (succeed))",
            ),
            (
                "‸(Add |> Mul) <*> Dist <|> (Add ▷ (Mul)) <*> (fix x. Mul)",
                "Factor",
                "(Add |> Mul) <*> (Dist <|> (fix x. Mul))",
            ),
            // After the first step no side is preferred any more.
            ("‸Add <*> Dist </> Add <*> Mul", "Factor", "Add <*> (Dist <|> Mul)"),
            ("‸fix x. x <*> Add <|> Mul", "many", "Mul <*> many(Add)"),
            ("‸Dist <|> s <*> Add <|> Mul", "many", "(Dist <|> Mul) <*> many(Add)"),
            ("‸repaet(Add)", "repeat", "repeat(Add)"),
            (
                "Add <*> ‸try(Dist) <*> try(Mul)‸",
                "Wrap",
                "Add <*> label phase (try(Dist) <*> try(Mul))",
            ),
            ("‸Add <%> Mul‸ <%> Dist", "Wrap", "label phase (Add <%> Mul <%> Dist)"),
            (
                "μx. Add <|> ‸once( // any\n x)‸",
                "Extract",
                "μx. Add <|> extracted(x)\n\nstrategy extracted(x) = once( // any\n x)",
            ),
        ] {
            let mut fixture = fixture(&format!("strategy s = {before}"));
            assert_eq!(apply(&mut fixture, title), Ok(format!("strategy s = {after}")));
            assert_eq!(fixture.workspace.diagnostics(fixture.file), []);
        }
        for (before, title, after) in [
            ("‸strategy t(p) = t(p) <*> p <|> Add", "many", "strategy t(p) = Add <*> many(p)"),
            ("‸fn f(sin(a)) = a", "symbol", "symbol sin(x)\nfn f(sin(a)) = a"),
            ("‸fn f(a) = k + k", "symbol", "symbol k\nfn f(a) = k + k"),
            ("‸sample dnf: p -> q", "import", "import \"std/logic\"\nsample dnf: p -> q"),
            ("‸sample Add: a^1 * a^2 => a^2 // so", "Accept", "sample Add: a^1 * a^2 => a^3 // so"),
        ] {
            let mut fixture = fixture(before);
            assert_eq!(apply(&mut fixture, title).as_deref(), Ok(after));
            assert_eq!(fixture.workspace.diagnostics(fixture.file), []);
        }
    }

    #[test]
    fn a_counterexample_becomes_one_sample_that_fails_until_the_fault_is_mended() {
        let exercise = "exercise e\n  strategy: repeat(somewhere(R))\n  equivalence: sameValue\n  ready: isOne\nfn isOne(t) = isVariable(t)\nsample e: x * 1";
        for (source, property, mended) in [
            (
                format!("‸rule R: a * 1 => a | a - b => a\n{exercise}"),
                "sound",
                "a - b => a if b = 0",
            ),
            (format!("rule R: a * 1 => a | a * 1 => a^1\n‸{exercise}"), "solvable", "a^1 => a"),
            (format!("rule R: a * 1 => a | a * b => b * a\n‸{exercise}"), "solvable", "a^1 => a"),
        ] {
            let mut fixture = fixture(&source);
            let audit = fixture.workspace.audit(fixture.file, "e").unwrap();
            fixture
                .workspace
                .record(audit.run(Default::default(), &strat_engine::OneCore).unwrap().outcome);
            let failures = |fixture: &Fixture| {
                let all = fixture.workspace.diagnostics(fixture.file);
                all.iter().filter(|found| found.code == strat_analysis::Code::SampleFailed).count()
            };
            assert_eq!(failures(&fixture), 0);
            let text = apply(&mut fixture, "counterexample").unwrap();
            assert!(
                text.ends_with(&format!(" is {property}")) && failures(&fixture) == 1,
                "{text}"
            );
            let offered = actions(&fixture.workspace, fixture.file, fixture.cursor);
            let mut edits = offered.into_iter().flat_map(|action| action.edits).flatten();
            assert!(!edits.any(|edit| edit.text.ends_with(property)));

            let whole = fixture.workspace.document(fixture.file).rope().to_string();
            let case = Span::new(whole.find("| ").unwrap() + 2, whole.find("\nexercise").unwrap());
            fixture.edited(vec![TextEdit { file: fixture.file, span: case, text: mended.into() }]);
            assert_eq!(fixture.workspace.diagnostics(fixture.file), []);
        }
    }

    #[test]
    fn a_fix_that_would_change_more_is_refused_with_its_reason() {
        for (source, title, reason) in [
            (
                "‸rule R: a => k\nrule Z: k + 0 => k",
                "Declare",
                "`k` on line 3 of main.strat would mean something else",
            ),
            ("‸rule R: a => k\nsample Add: k", "Declare", "`k` on line 3"),
            ("‸strategy t(p, q) = t(q, p) <*> p <|> Add", "many", "not offered"),
            (
                "‸strategy s = s <*> Add <|> Mul\nstrategy many(p) = p",
                "many",
                "not the prelude's, but that of line 3",
            ),
            ("‸strategy s(many) = fix x. x <*> Add <|> many", "many", "not the prelude's"),
            ("‸strategy s = s <*> try(Add) <|> Mul", "many", "would have an error"),
            ("‸strategy s = s <*> Add // again\n <|> Mul", "many", "the comment on line 2"),
            ("‸strategy s = try(Add) <*> Mul </> Dist </> try(Add) <*> Add", "Factor", "order"),
            (
                "‸strategy s = Add <|> Add <*> Mul\nminor rule Tidy: a^1 => a\nstrategy t = s <*> Tidy",
                "Factor",
                "with `Tidy` on line 3",
            ),
            ("‸sample Add: a^1 * a^2 => a^ // why\n 2", "Accept", "the comment on line 2"),
        ] {
            let refusal = apply(&mut fixture(source), title).expect_err(source);
            assert!(refusal.contains(reason), "{source}: {refusal}");
        }
    }

    #[test]
    fn a_fix_is_held_to_the_files_that_import_it() {
        let refusal = apply(&mut project(&["rule Z: k + 0 => k", "‸rule R: a => k"]), "Declare");
        assert!(refusal.unwrap_err().contains("`k` on line 2 of 0.strat"));
    }

    #[test]
    fn a_new_name_is_new_to_importers_too() {
        let sources = [
            "import \"2.strat\"\nstrategy s = label phase (extracted <*> t)\ntext phase = \"x\"",
            "strategy t = ‸Up",
            "strategy extracted = Down",
        ];
        assert_eq!(
            apply(&mut project(&sources), "Wrap").unwrap(),
            "strategy t = label phase2 (Up)"
        );
        assert!(
            apply(&mut project(&sources), "Extract").unwrap().ends_with("strategy extracted2 = Up")
        );
    }
}
