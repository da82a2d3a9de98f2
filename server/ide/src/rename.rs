//! Renaming, which refuses whatever would change what a name means.

use strat_analysis::{FileId, Namespace, Site, Target, Workspace};
use strat_engine::Builtin;
use strat_syntax::{Kind, Role, Span, excerpt, is_name, normalised, tokens};

use crate::TextEdit;
use crate::navigation::{mentions, name_at, occurrences};

/// A keyword with one of these roles would not be read as a name everywhere.
const RESERVED: [Role; 5] =
    [Role::Declaration, Role::Strategy, Role::EndsTerm, Role::Truth, Role::Special];

/// The span of the name at `offset`; the error says why there is none to rename.
pub fn renamable(workspace: &Workspace, file: FileId, offset: usize) -> Result<Span, String> {
    let (site, _) = subject(workspace, file, offset)?;
    workspace.locate(&site).ok_or_else(|| "the text has changed".into())
}

fn subject(workspace: &Workspace, file: FileId, offset: usize) -> Result<(Site, Target), String> {
    match name_at(workspace, file, offset) {
        Some((site, Target::Builtin(_))) => Err(format!("`{}` is built in", site.text())),
        Some((site, Target::Global(home, _))) if workspace.is_builtin(home) => {
            Err(format!("`{}` belongs to `{}`", site.text(), workspace.source(home)))
        }
        Some((_, Target::Import(_))) | None => Err("there is no name here".into()),
        Some(found) => Ok(found),
    }
}

pub fn rename(
    workspace: &Workspace,
    file: FileId,
    offset: usize,
    new: &str,
) -> Result<Vec<TextEdit>, String> {
    let (site, target) = subject(workspace, file, offset)?;
    let name = normalised(new);
    if !is_name(new) {
        return Err(format!("`{}` is not a name", excerpt(new)));
    }
    if RESERVED.iter().any(|role| role.includes(new)) {
        return Err(format!("`{new}` is a keyword"));
    }
    if name != normalised(site.text())
        && let Some(clash) = clash(workspace, &site, &target, &name)
    {
        return Err(format!("`{new}` is already {clash}"));
    }
    let edit = |found: crate::Occurrence| TextEdit {
        file: found.file,
        span: found.span,
        text: new.into(),
    };
    Ok(occurrences(workspace, file, offset).into_iter().map(edit).collect())
}

fn clash(workspace: &Workspace, site: &Site, target: &Target, name: &str) -> Option<&'static str> {
    let Target::Global(home, (namespace, _)) = target else {
        let text = &site.declaration.text;
        let is_used = tokens(text)
            .iter()
            .any(|token| token.kind == Kind::Name && normalised(&text[token.span.range()]) == name);
        let constant = workspace
            .resolve(site.file, &(Namespace::Term, name.into()))
            .first()
            .filter(|entry| entry.parameters == 0);
        return if is_used {
            Some("used in this declaration")
        } else {
            constant.map(|entry| entry.kind.noun())
        };
    };
    if *namespace == Namespace::Term && Builtin::named(name).is_some() {
        return Some("a built-in function");
    }
    // Rules and labels share their texts, and so must not share a name.
    let rivals = if *namespace == Namespace::Term {
        &[Namespace::Term][..]
    } else {
        &[Namespace::Strategy, Namespace::Label]
    };
    let viewers: Vec<_> =
        workspace.files().filter(|&file| workspace.scope(file).any(|seen| seen == *home)).collect();
    let mut entries = viewers.iter().flat_map(|&file| {
        rivals.iter().flat_map(move |&rival| workspace.resolve(file, &(rival, name.into())))
    });
    let has_text = |kind| {
        *namespace == Namespace::Label && kind != strat_analysis::Kind::Strategy
            || kind == strat_analysis::Kind::Label
    };
    if let Some(entry) =
        entries.find(|entry| entry.kind.namespace() == *namespace || has_text(entry.kind))
    {
        return Some(entry.kind.noun());
    }
    let is_constant = *namespace == Namespace::Term
        && workspace.entries(*home, &(*namespace, normalised(site.text()))).first()?.parameters
            == 0;
    if is_constant
        && workspace
            .mentions(&(Namespace::Term, name.into()))
            .iter()
            .any(|user| viewers.contains(&user.file))
    {
        return Some("a variable");
    }
    let captures = |user: &Site| {
        let references = strat_analysis::references(workspace, user);
        let is_parameter = |target: &Target| matches!(target, Target::Local(binding) if normalised(user.at(*binding).text()) == name);
        references.iter().any(|each| each.target == *target)
            && references.iter().any(|each| is_parameter(&each.target))
    };
    (*namespace == Namespace::Strategy && mentions(workspace, site, target).iter().any(captures))
        .then_some("a parameter or a variable where it is used")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::fixture;

    fn renamed(source: &str, new: &str) -> Result<String, String> {
        let mut fixture = fixture(source);
        let text = rename(&fixture.workspace, fixture.file, fixture.cursor.start, new)
            .map(|edits| fixture.edited(edits))?;
        assert!(
            fixture
                .workspace
                .files()
                .flat_map(|file| fixture.workspace.diagnostics(file))
                .all(|found| !found.is_error())
        );
        Ok(text)
    }

    #[test]
    fn every_use_is_renamed() {
        assert_eq!(renamed("strategy s = ‸Add // Add", "Sum").unwrap(), "strategy s = Sum // Add");
        assert_eq!(
            renamed("strategy s = label ‸l (Add)\ntext l = \"l\"", "m").unwrap(),
            "strategy s = label m (Add)\ntext m = \"l\""
        );
        assert_eq!(
            renamed("rule R: ‸a + 0 => a | a => a", "b").unwrap(),
            "rule R: b + 0 => b | a => a"
        );
    }

    #[test]
    fn a_clash_is_refused() {
        for (source, new, expected) in [
            ("strategy s = ‸Add", "Mul", "already a major rule"),
            ("strategy s(p) = ‸Add <*> p", "p", "already a parameter"),
            ("strategy s = ‸Add", "repeat", "already a strategy"),
            ("strategy s = ‸try(Add)", "attempt2", "belongs to `prelude`"),
            ("strategy s = ‸Add", "fail", "keyword"),
            ("strategy s = ‸Add", "a b", "not a name"),
            ("symbol ‸pi\nrule R: a => pi", "a", "already a variable"),
            ("rule R: ‸a + b => a", "b", "already used"),
        ] {
            assert!(renamed(source, new).unwrap_err().contains(expected), "{source}");
        }
    }
}
