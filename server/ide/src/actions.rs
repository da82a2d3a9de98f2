//! Changes to the text: quick fixes, refactorings and formatting.

use strat_analysis::{Diagnostic, Edit, FileId, Namespace, Site, Target, Workspace, references};
use strat_syntax::ast::{Item, Strategy, StrategyKind};
use strat_syntax::{Span, format};

use crate::{EVERYTHING, declarations};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TextEdit {
    pub file: FileId,
    pub span: Span,
    pub text: String,
}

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
    pub edits: Vec<TextEdit>,
}

pub fn formatting(workspace: &Workspace, file: FileId) -> Vec<TextEdit> {
    let pairs = declarations(workspace, file, EVERYTHING).zip(format(workspace.document(file)));
    let changed = pairs.filter(|((site, _), text)| *site.declaration.text != **text);
    changed
        .map(|((site, offset), text)| TextEdit {
            file,
            span: Span::new(offset, offset + site.declaration.text.len()),
            text,
        })
        .collect()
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
    for diagnostic in workspace.diagnostics(file).into_iter().filter(is_near) {
        for fix in &diagnostic.fixes {
            let edit = match &fix.edit {
                Edit::Replace(span, text) => TextEdit { file, span: *span, text: text.clone() },
                Edit::AddAtTop(text) => add_at_top(workspace, file, text),
                Edit::AddAtEnd(text) => add_after(workspace, file, rope.len_bytes(), text),
            };
            actions.push(Action {
                title: fix.title.clone(),
                kind: ActionKind::Fix(diagnostic.clone().into()),
                edits: vec![edit],
            });
        }
    }
    actions.extend(refactorings(workspace, file, selection).into_iter().flatten());
    actions
}

/// Inserts lines, with the line ends that the file has.
fn insertion(workspace: &Workspace, file: FileId, offset: usize, text: &str) -> TextEdit {
    let line_end = workspace.document(file).line_end();
    TextEdit {
        file,
        span: Span::new(offset, offset),
        text: text.replace("\r\n", "\n").replace('\n', line_end),
    }
}

fn add_at_top(workspace: &Workspace, file: FileId, text: &str) -> TextEdit {
    let mut all = declarations(workspace, file, EVERYTHING)
        .skip_while(|(site, _)| site.declaration.item == Item::Nothing)
        .peekable();
    let first = all.peek().map_or(0, |(_, offset)| *offset);
    match all.take_while(|(site, _)| matches!(site.declaration.item, Item::Import(_))).last() {
        Some((site, offset)) => {
            insertion(workspace, file, offset + end_of_last_line(&site), &format!("\n{text}"))
        }
        None => insertion(workspace, file, first, &format!("{text}\n\n")),
    }
}

/// Adds declarations after the one at `offset`.
pub fn add_after(workspace: &Workspace, file: FileId, offset: usize, text: &str) -> TextEdit {
    let end = declarations(workspace, file, Span::new(offset, offset))
        .map(|(site, start)| start + end_of_last_line(&site))
        .next();
    insertion(workspace, file, end.unwrap_or(0), &format!("\n\n{text}"))
}

fn end_of_last_line(site: &Site) -> usize {
    let (text, end) = (&site.declaration.text, site.declaration.code().end);
    text[end..].find(['\n', '\r']).map_or(text.len(), |rest| end + rest)
}

fn refactorings(workspace: &Workspace, file: FileId, selection: Span) -> Option<[Action; 2]> {
    let cursor = workspace
        .site_at(file, selection.start)
        .filter(|site| site.declaration.errors.is_empty())?;
    let offset = selection.start - cursor.span.start;
    let selected = cursor.declaration.text.get(cursor.span.start..selection.end - offset)?;
    let start = cursor.span.start + selected.len() - selected.trim_start().len();
    let part = cursor.at(selected_part(
        cursor.declaration.item.strategy()?,
        Span::new(start, start + selected.trim().len()),
    )?);
    let replace = |text| TextEdit { file, span: part.span.shifted(offset), text };
    let fresh = |namespace, stem: &str| {
        let mut names =
            [stem.to_owned()].into_iter().chain((2..).map(|number| format!("{stem}{number}")));
        names.find(|name| {
            workspace.resolve(file, &(namespace, name.into())).is_empty()
                && !cursor.declaration.text.contains(name.as_str())
        })
    };

    let mut outer = Vec::new();
    for reference in references(workspace, &cursor)
        .into_iter()
        .filter(|reference| part.span.to(reference.span) == part.span)
    {
        if let Target::Local(binding) = reference.target
            && part.span.to(binding) != part.span
        {
            outer.push(cursor.declaration.plain(binding));
        }
    }
    outer.sort();
    outer.dedup();
    let call = fresh(Namespace::Strategy, "extracted")?
        + &if outer.is_empty() { String::new() } else { format!("({})", outer.join(", ")) };
    let definition =
        add_after(workspace, file, selection.start, &format!("strategy {call} = {}", part.text()));
    let labelled = format!("label {} ({})", fresh(Namespace::Label, "phase")?, part.text());
    Some([
        Action {
            title: "Extract a strategy".into(),
            kind: ActionKind::Extract,
            edits: vec![replace(call), definition],
        },
        Action {
            title: "Wrap in a label".into(),
            kind: ActionKind::Rewrite,
            edits: vec![replace(labelled)],
        },
    ])
}

/// The smallest part, or run of neighbours in a chain, that covers the selection.
fn selected_part(root: &Strategy, selection: Span) -> Option<Span> {
    let smallest = root.walk().filter(|part| part.span.to(selection) == part.span).last()?;
    let touched = smallest
        .parts()
        .iter()
        .map(|part| part.span)
        .filter(|part| part.start < selection.end && selection.start < part.end);
    let run = touched.reduce(Span::to).filter(|_| matches!(smallest.kind, StrategyKind::Chain(..)));
    Some(run.unwrap_or(smallest.span))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use strat_engine::Budget;
    use strat_service::{Context, Reply, Request, Service};

    use super::*;
    use crate::testing::{Fixture, fixture};

    fn apply(fixture: &mut Fixture, title: &str) -> String {
        let offered = actions(&fixture.workspace, fixture.file, fixture.cursor);
        let action = offered
            .iter()
            .find(|action| action.title.contains(title))
            .unwrap_or_else(|| panic!("{offered:#?}"));
        fixture.edited(action.edits.clone())
    }

    fn finals(fixture: &Fixture) -> BTreeSet<(&'static str, String)> {
        let compiled =
            strat_analysis::compile(&fixture.workspace, fixture.file, "s", None).unwrap();
        let context = Context::new(Budget::default(), || 0);
        let of = |term| {
            let answer = Service::Finals.answer(&compiled, &Request::new("s", term), &context);
            let Reply::Finals(finals) = answer.unwrap().reply else { unreachable!() };
            finals.terms.into_iter().map(move |end| (term, end))
        };
        ["(a^3 * a^4)^2", "((a * b)^2)^3", "(a * b)^2 * (a * b)^3", "(a^2)^3 * (a^2)^4"]
            .into_iter()
            .flat_map(of)
            .collect()
    }

    #[test]
    fn factoring_and_refactoring_keep_the_finals() {
        for (before, title, after) in [
            ("‸Add <*> Mul <|> Dist <|> Add <*> Dist", "Factor", "Add <*> (Mul <|> Dist) <|> Dist"),
            (
                "‸label l (Add <*> Mul) <|> label m (Add)",
                "labels move",
                "Add <*> (label l (Mul) <|> label m (succeed))",
            ),
            (
                "‸(Add |> Mul) <*> Dist <|> (Add |> Mul) <*> (fix x. Mul)",
                "Factor",
                "(Add |> Mul) <*> (Dist <|> (fix x. Mul))",
            ),
            (
                "Add <*> ‸try(Dist) <*> try(Mul)‸",
                "Wrap",
                "Add <*> label phase (try(Dist) <*> try(Mul))",
            ),
            (
                "fix x. Add <|> ‸once(x)‸",
                "Extract",
                "fix x. Add <|> extracted(x)\n\nstrategy extracted(x) = once(x)",
            ),
        ] {
            let mut fixture = fixture(&format!("strategy s = {before}"));
            let expected = finals(&fixture);
            assert_eq!(apply(&mut fixture, title), format!("strategy s = {after}"));
            assert!(!expected.is_empty() && finals(&fixture) == expected, "{before}");
            assert_eq!(fixture.workspace.diagnostics(fixture.file), []);
        }
    }

    #[test]
    fn a_fix_removes_its_diagnostic() {
        for (before, title, after) in [
            ("‸strategy s = fix x. x <*> Add <|> Mul", "many", "strategy s = Mul <*> many(Add)"),
            (
                "‸strategy s = Dist <|> s <*> Add <|> Mul",
                "many",
                "strategy s = (Dist <|> Mul) <*> many(Add)",
            ),
            ("‸strategy s = repaet(Add)", "repeat", "strategy s = repeat(Add)"),
            ("‸fn f(sin(a)) = a", "symbol", "symbol sin(x)\nfn f(sin(a)) = a"),
            ("‸sample dnf: p -> q", "import", "import \"std/logic\"\nsample dnf: p -> q"),
            ("‸sample Add: a^1 * a^2 => a^2", "Accept", "sample Add: a^1 * a^2 => a^3"),
        ] {
            let mut fixture = fixture(before);
            assert_eq!(apply(&mut fixture, title), after);
            assert_eq!(fixture.workspace.diagnostics(fixture.file), []);
        }
    }
}
