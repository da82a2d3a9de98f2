//! Adding the buggy rules that a review proposes.

use strat_analysis::{FileId, Namespace, Workspace};
use strat_service::Proposal;
use strat_syntax::ast::Item;
use strat_syntax::{Keyword, excerpt};

use crate::edit::{Draft, TextEdit, after_declaration, in_line_ends, verified};

/// Each rule and its attempt go after the exercise, so that the rules that it has still go first.
pub fn add_proposals(
    workspace: &Workspace,
    file: FileId,
    proposals: &[Proposal],
) -> Result<Vec<TextEdit>, String> {
    let mut sorted: Vec<_> = proposals.iter().collect();
    sorted.sort_by_key(|proposal| &proposal.exercise);
    let mut draft = Draft::default();
    for group in sorted.chunk_by(|one, other| one.exercise == other.exercise) {
        let name = &group[0].exercise;
        let unknown = || format!("there is no exercise `{}`", excerpt(name));
        let site = &workspace
            .resolve(file, &(Namespace::Strategy, name.clone()))
            .first()
            .ok_or_else(unknown)?
            .site;
        let (Item::Exercise(exercise), Some(span)) =
            (&site.declaration.item, workspace.locate(site))
        else {
            return Err(unknown());
        };
        if workspace.is_builtin(site.file) {
            return Err(format!(
                "`{name}` belongs to `{}`; adapt it in your own file first, with `extends`",
                workspace.source(site.file)
            ));
        }
        let names =
            group.iter().map(|proposal| proposal.name.as_str()).collect::<Vec<_>>().join(", ");
        let listed = exercise.fields.iter().find(|field| field.keyword == Keyword::Buggy);
        let mut text = String::new();
        let end = after_declaration(workspace, site.file, span.start);
        match listed.map(|last| span.start - site.span.start + last.span.end) {
            Some(offset) if offset == end => text += &format!(", {names}"),
            Some(offset) => {
                draft = draft.insert(site.file, offset, vec![format!(", {names}").as_str().into()])
            }
            None if exercise.parent.is_some() => text += &format!("\n  buggy: .., {names}"),
            None => text += &format!("\n  buggy: {names}"),
        }
        for declaration in
            group.iter().flat_map(|proposal| [&proposal.rule].into_iter().chain(&proposal.attempt))
        {
            text += &format!("\n\n{declaration}");
        }
        draft = draft.insert(site.file, end, vec![in_line_ends(workspace, site.file, &text)]);
    }
    verified(workspace, &draft, None)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::fixture;

    fn added(fields: &str, name: &str) -> Result<String, String> {
        added_to("exercise e\n  strategy: Mul", fields, name)
    }

    fn added_to(start: &str, fields: &str, name: &str) -> Result<String, String> {
        let mut fixture = fixture(&format!("{start}\n  equivalence: sameValue{fields}\n"));
        let proposal = Proposal {
            exercise: "e".into(),
            name: name.into(),
            rule: format!("buggy rule {name}: a => 0"),
            count: 3,
            steps: 3,
            examples: Vec::new(),
            attempt: Some(format!("attempt e: x\n  then 0 is Buggy {name}")),
        };
        let edits = add_proposals(&fixture.workspace, fixture.file, &[proposal])?;
        Ok(fixture.edited(edits).split_once("sameValue").unwrap().1.into())
    }

    #[test]
    fn the_rule_is_declared_listed_and_attempted() {
        let rest = "\n\nbuggy rule New: a => 0\n\nattempt e: x\n  then 0 is Buggy New\n";
        assert_eq!(added(" // why", "New"), Ok(format!(" // why\n  buggy: New{rest}")));
        assert_eq!(added("\n  buggy: Bug", "New"), Ok(format!("\n  buggy: Bug, New{rest}")));
        assert_eq!(
            added("\n  buggy: Bug // why", "New"),
            Ok(format!("\n  buggy: Bug, New // why{rest}"))
        );
        assert!(added("", "Mul").is_err());
        let heir = added_to(
            "exercise base\n  strategy: Mul\n  buggy: Bug\nexercise e extends base",
            "",
            "New",
        );
        assert_eq!(heir, Ok(format!("\n  buggy: .., New{rest}")));
    }
}
