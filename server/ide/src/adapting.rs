//! An adapted exercise as it has become, and the action that starts an adaptation.

use strat_analysis::{EditPart, Entry, FileId, Kind, Namespace, Site, Target, Workspace};
use strat_syntax::Keyword;
use strat_syntax::ast::{ChangeKind, Exercise, Field, FieldValue, Item, Name};

use crate::edit::{Draft, after_declaration, in_line_ends};
use crate::navigation::name_at;

/// The exercise at `site` with all that it inherits, and its changes in the order in which they are made.
pub(crate) fn spelled_out(workspace: &Workspace, site: &Site) -> Option<String> {
    let name = &site.exercise().filter(|exercise| exercise.parent.is_some())?.name.text;
    let lineage = workspace.lineage(site);
    let exercises =
        Vec::from_iter(lineage.iter().filter_map(|site| Some((site, site.exercise()?))));
    let (mut fields, mut changes) = (Vec::<(Keyword, Vec<String>)>::new(), Vec::new());
    for (site, Field { keyword, key, span, value }) in
        exercises.iter().flat_map(|&(site, own)| own.fields.iter().map(move |field| (site, field)))
    {
        let written = site.declaration.plain(*span);
        let text = written[key.range().len()..].trim_start_matches([' ', ':']);
        if let FieldValue::Changes(_) = value {
            changes.push((*keyword, vec![text.to_owned()]));
            continue;
        }
        let place = fields.iter().position(|field| field.0 == *keyword).unwrap_or(fields.len());
        fields.resize(fields.len().max(place + 1), (*keyword, Vec::new()));
        let inherited = std::mem::take(&mut fields[place].1);
        fields[place].1 = match value.list() {
            Some(list) => list.spliced(inherited, |name| Some(name.text.to_string())),
            None => vec![text.to_owned()],
        };
    }
    let all_changes = || exercises.iter().flat_map(|(_, own)| Exercise::changes(own));
    let leaves = |name: &String| {
        all_changes().any(|it| it.kind != ChangeKind::Replace && it.subject.text == *name)
    };
    for (_, names) in fields.iter_mut().filter(|it| matches!(it.0, Keyword::Rules | Keyword::Buggy))
    {
        names.retain(|name| !leaves(name));
    }
    let lines = fields.iter().chain(&changes).filter(|field| !field.1.is_empty());
    let lines =
        lines.map(|(keyword, values)| format!("\n  {}: {}", keyword.text(), values.join(", ")));
    Some(format!("exercise {name}{}", String::from_iter(lines)))
}

/// A new exercise for the imported one at `offset`, or for each of the file that is imported there.
pub(crate) fn adaptations(
    workspace: &Workspace,
    file: FileId,
    offset: usize,
) -> Vec<(String, Draft)> {
    let names = match name_at(workspace, file, offset).map(|(_, target)| target) {
        Some(Target::Import(home)) => workspace.exercises(home),
        Some(Target::Global(_, (Namespace::Strategy, name))) => vec![name.into()],
        _ => Vec::new(),
    };
    let is_parent = |name: &Name| {
        workspace.site_at(file, offset).is_some_and(|it| name.span.touches(it.span.start))
    };
    let cursor = workspace.site_at(file, offset);
    if cursor.as_ref().and_then(|site| site.exercise()?.parent.as_ref()).is_some_and(is_parent) {
        return Vec::new();
    }
    let meaning = |name: &str| workspace.resolve(file, &(Namespace::Strategy, name.into())).first();
    let is_imported = |entry: &Entry| entry.kind == Kind::Exercise && entry.site.file != file;
    let adaptation = |name: String| {
        meaning(&name).filter(|entry| is_imported(entry))?;
        let mut letters = name.chars();
        let stem = format!("my{}{}", letters.next()?.to_uppercase(), letters.as_str());
        let numbered = (2..).map(|number| format!("{stem}{number}"));
        let own = [stem.clone()].into_iter().chain(numbered).find(|it| meaning(it).is_none())?;
        let text: EditPart =
            in_line_ends(workspace, file, &format!("\n\nexercise {own} extends {name}"));
        let is_import =
            cursor.as_ref().is_some_and(|it| matches!(it.declaration.item, Item::Import(_)));
        let near = if is_import { workspace.document(file).rope().len_bytes() } else { offset };
        let draft =
            Draft::default().insert(file, after_declaration(workspace, file, near), vec![text]);
        Some((format!("Adapt `{name}`"), draft))
    };
    names.into_iter().filter_map(adaptation).collect()
}

#[cfg(test)]
mod tests {
    use crate::testing::{fixture, project};
    use crate::{actions, completions, diagram, hover, rename};

    const BASE: &str = "rule A: 1 => 2
private rule B: 2 => 3
rule C: 3 => 4
rule Spare: 4 => 5
buggy rule Bug: 1 => 0
strategy inner(s) = label both (A <*> s)
exercise base
  strategy: inner(B) <*> C
  buggy: Bug
  equivalence: sameValue";

    fn offered(source: &str) -> Vec<String> {
        let files = project(&[source, BASE]);
        let found =
            completions(&files.workspace, &Default::default(), files.file, files.cursor.start).1;
        let own = found.into_iter().filter(|it| it.import.is_none());
        Vec::from_iter(std::collections::BTreeSet::from_iter(own.map(|it| it.label)))
    }

    #[test]
    fn completion_offers_what_the_exercise_reaches_there() {
        assert_eq!(offered("exercise e ‸"), ["extends"]);
        assert_eq!(offered("exercise e extends ‸"), ["base"]);
        assert_eq!(offered("exercise e extends base\n  forbid: ‸"), ["A", "B", "C"]);
        assert_eq!(offered("exercise e extends base\n  collapse: b‸"), ["both"]);
        assert_eq!(offered("exercise e extends base\n  without: C\n  hide: ‸"), ["A", "B", "both"]);
        assert_eq!(offered("exercise e extends base\n  replace: C ‸"), ["with"]);
        assert!(offered("exercise e extends base\n  replace: C with ‸").contains(&"Spare".into()));
    }

    #[test]
    fn hover_and_diagram_show_what_it_has_become() {
        let source = "buggy rule Slip: 1 => 3
exercise first extends base
  replace: C with Spare
exercise ‸e extends first
  buggy: Slip, ..
  collapse: both";
        let files = project(&[source, BASE]);
        let said = hover(&files.workspace, files.file, files.cursor.start).unwrap().1;
        let whole = "exercise e
  strategy: inner(B) <*> C
  buggy: Slip, Bug
  equivalence: sameValue
  replace: C with Spare
  collapse: both";
        assert!(said.contains(whole) && said.contains("It can begin with `both`."), "{said}");
        let picture = diagram(&files.workspace, files.file, "e", false).unwrap();
        let has = |text: &str| picture.lines().any(|line| line.trim_end_matches("</text>") == text);
        assert!(has("Spare") && has("both") && !has("C") && !has("A"), "{picture}");
    }

    #[test]
    fn a_rename_reaches_the_changes() {
        let changes = |[base, rule, label]: [&str; 3]| {
            format!(
                "exercise e extends {base}\n  forbid: {rule}\n  collapse: {label}\nattempt e: 1\n  then 9 is NotEq"
            )
        };
        for (marked, renamed) in [
            (["‸base", "B", "both"], ["new", "B", "both"]),
            (["base", "‸B", "both"], ["base", "new", "both"]),
            (["base", "B", "‸both"], ["base", "B", "new"]),
        ] {
            let mut files = project(&[&changes(marked), BASE]);
            let edits = rename(&files.workspace, files.file, files.cursor.start, "new").unwrap();
            assert_eq!((edits.len() > 1, files.edited(edits)), (true, changes(renamed)));
            assert_eq!(files.workspace.diagnostics(files.file), []);
        }
        let source = "exercise e\n  strategy: label ‸both (C) <*> inner(A)\n  without: both";
        let files = project(&[source, BASE]);
        assert!(
            rename(&files.workspace, files.file, files.cursor.start, "new")
                .unwrap_err()
                .contains("also")
        );
    }

    #[test]
    fn an_action_starts_an_adaptation() {
        for (source, expected) in [
            ("import \"std/log‸ic\"", "import \"std/logic\"\n\nexercise myDnf extends dnf"),
            (
                "import \"std/logic\"\nsample ‸dnf: p\nstrategy myDnf = Add",
                "import \"std/logic\"\nsample dnf: p\n\nexercise myDnf2 extends dnf\nstrategy myDnf = Add",
            ),
        ] {
            let mut files = fixture(source);
            let offered = actions(&files.workspace, files.file, files.cursor);
            let action = offered.into_iter().find(|action| action.title == "Adapt `dnf`").unwrap();
            assert_eq!(files.edited(action.edits.unwrap()), expected);
            assert_eq!(files.workspace.diagnostics(files.file), []);
        }
    }
}
