//! Renaming, which refuses whatever would change what a name means.

use std::collections::BTreeSet;

use strat_analysis::{
    EditPart, Entry, FileId, Key, Kind, Namespace, Reference, Site, Target, Workspace, references,
    unread_backticks,
};
use strat_syntax::ast::Item;
use strat_syntax::{Role, Span, excerpt, is_name, normalised, tokens};

use crate::edit::{Draft, TextEdit, is_named_in_replies, linked_files, place, verified};
use crate::holes::{bindings, holes_for};
use crate::navigation::{reference_at, span_of, uses};
use crate::{EVERYTHING, declarations};

/// A keyword with one of these roles would not be read as a name everywhere.
const RESERVED: [Role; 5] =
    [Role::Declaration, Role::Strategy, Role::EndsTerm, Role::Truth, Role::Special];

/// The span of the name at `offset`; the error says why there is none to rename.
pub fn renamable(workspace: &Workspace, file: FileId, offset: usize) -> Result<Span, String> {
    let (site, _) = subject(workspace, file, offset)?;
    span_of(workspace, file, offset, site).ok_or_else(|| "the text has changed".into())
}

/// The name at `offset`, and all that must be renamed with it.
fn subject(
    workspace: &Workspace,
    file: FileId,
    offset: usize,
) -> Result<(Site, Vec<Target>), String> {
    let (site, Reference { target, is_sign, .. }) =
        reference_at(workspace, file, offset).ok_or("there is no name here")?;
    let name = site.text();
    let targets = match target {
        Target::Global(_, key) if is_sign => {
            return Err(format!("`{name}` is a sign for `{}`; change it in its notation", key.1));
        }
        Target::Builtin(_) => return Err(format!("`{name}` is built in")),
        Target::Import(_) => return Err("there is no name here".into()),
        Target::Local(_) if holes_for(workspace, &site).is_empty() => vec![target],
        // A text needs one name in all the cases of its rule.
        Target::Local(_) => {
            let namesakes = bindings(workspace, &site)
                .filter(|each| normalised(each.text()) == normalised(name));
            namesakes.map(|binding| Target::Local(binding.span)).collect()
        }
        Target::Global(home, key) => {
            let homes = homes(workspace, home, &key);
            if let Some(&library) = homes.iter().find(|&&home| workspace.is_builtin(home)) {
                return Err(format!("`{name}` belongs to `{}`", workspace.source(library)));
            }
            refuse_shared_change(workspace, home, &key)?;
            if has_known_meaning(workspace, home, &key, &key.1) {
                return Err(format!(
                    "the equivalences and the typesetting know `{name}` by this name"
                ));
            }
            homes.into_iter().map(|home| Target::Global(home, key.clone())).collect()
        }
    };
    Ok((site, targets))
}

/// A change is made to all labels of its name, so it cannot follow one of them.
fn refuse_shared_change(workspace: &Workspace, home: FileId, key: &Key) -> Result<(), String> {
    let changes_it = |site: &Site| {
        site.exercise().is_some_and(|it| it.changes().any(|change| change.subject.text == key.1))
    };
    let mentions = if key.0 == Namespace::Label { workspace.mentions(key) } else { Vec::new() };
    for site in mentions.into_iter().filter(changes_it) {
        let files = workspace.import_order(site.file);
        let mut labels = files.iter().flat_map(|&file| workspace.entries(file, key));
        if let Some(Entry { site: other, .. }) =
            labels.find(|it| files.contains(&home) && it.site.file != home)
        {
            let at = place(workspace, (other.file, workspace.locate(other).unwrap_or_default()));
            return Err(format!("an exercise changes `{}`, and so also the label on {at}", key.1));
        }
    }
    Ok(())
}

/// The files that declare what `home` declares: symbols of one name are one, wherever they meet.
fn homes(workspace: &Workspace, home: FileId, key: &Key) -> Vec<FileId> {
    let has_symbol = |file: &FileId| {
        workspace.entries(*file, key).iter().any(|entry| entry.kind == Kind::Symbol)
    };
    let (mut homes, mut next) = (vec![home], 0);
    while let Some(&file) = homes.get(next).filter(|file| has_symbol(file)) {
        let others = linked_files(workspace, file).into_iter().filter(has_symbol);
        homes.extend(others.filter(|other| !homes.contains(other)).collect::<Vec<_>>());
        next += 1;
    }
    homes
}

/// Whether the symbol under `key` would have a meaning of its own if it were called `name`.
fn has_known_meaning(workspace: &Workspace, home: FileId, key: &Key, name: &str) -> bool {
    let mut symbols =
        workspace.entries(home, key).iter().filter(|entry| entry.kind == Kind::Symbol);
    symbols.any(|entry| strat_engine::knows_symbol(name, entry.parameters))
}

/// The edits, or why the name must stay.
pub fn rename(
    workspace: &Workspace,
    file: FileId,
    offset: usize,
    new: &str,
) -> Result<Vec<TextEdit>, String> {
    let (site, targets) = subject(workspace, file, offset)?;
    if !is_name(new) {
        return Err(format!("`{}` is not a name", excerpt(new)));
    }
    let (old, name) = (normalised(site.text()), normalised(new));
    if RESERVED.iter().any(|role| role.includes(&name)) {
        return Err(format!("`{new}` is a keyword"));
    }
    let mut places = BTreeSet::new();
    for target in &targets {
        refuse_unread_uses(workspace, &site, target, &old)?;
        if let (Target::Global(home, key), true) = (target, name != old) {
            refuse_namesakes(workspace, *home, key, &name)?;
        }
        places.extend(uses(workspace, &site, target, false));
    }
    let renamed =
        |draft: Draft, (file, span)| draft.replace(file, span, vec![EditPart::Renamed(new.into())]);
    verified(workspace, &places.into_iter().fold(Draft::default(), renamed), None)
}

/// Past a syntax error nothing says what a name means, so it can be neither renamed nor left.
fn refuse_unread_uses(
    workspace: &Workspace,
    site: &Site,
    target: &Target,
    name: &str,
) -> Result<(), String> {
    let suspects: Vec<_> = match target {
        Target::Global(home, _) => {
            let viewers =
                workspace.files().filter(|&file| workspace.import_order(file).contains(home));
            viewers
                .flat_map(|file| declarations(workspace, file, EVERYTHING))
                .map(|each| each.0)
                .collect()
        }
        _ => vec![site.clone()],
    };
    let broken = suspects.iter().filter(|site| !site.declaration.errors.is_empty());
    let in_unread_backticks = |site: &Site| {
        let may_have_it =
            site.declaration.text.contains('`') && site.declaration.text.contains(name);
        let unread = if may_have_it { unread_backticks(workspace, site) } else { Vec::new() };
        let term =
            unread.into_iter().map(|span| site.at(span)).find(|term| term.text().contains(name))?;
        Some(place(workspace, (term.file, workspace.locate(&term)?)))
    };
    let first = broken.filter_map(|site| unexplained(workspace, site, name)).next();
    match first.or_else(|| suspects.iter().find_map(in_unread_backticks)) {
        Some(at) => Err(format!("`{name}` on {at} is past a syntax error; mend that first")),
        None => Ok(()),
    }
}

/// Where a declaration has `name` without its referring to anything.
fn unexplained(workspace: &Workspace, site: &Site, name: &str) -> Option<String> {
    let all = tokens(&site.declaration.text).into_iter().map(|token| site.at(token.span));
    let mut namesakes = all.filter(|word| normalised(word.text()) == name).peekable();
    namesakes.peek()?;
    let known = references(workspace, site);
    let word = namesakes.find(|word| known.iter().all(|reference| reference.span != word.span))?;
    Some(place(workspace, (word.file, workspace.locate(&word)?)))
}

/// Refuses a name that would hide another, or that an exercise could not tell from another.
fn refuse_namesakes(
    workspace: &Workspace,
    home: FileId,
    key: &Key,
    name: &str,
) -> Result<(), String> {
    let Some(own) = workspace.entries(home, key).first() else { return Ok(()) };
    if has_known_meaning(workspace, home, key, name) {
        return Err(format!("the equivalences and the typesetting would give `{name}` a meaning"));
    }
    let hidden = workspace.resolve(home, &(key.0, name.into())).first();
    let linked = linked_files(workspace, home);
    let is_rival = |kind| {
        is_named_in_replies(own.kind) && is_named_in_replies(kind)
            || [own.kind, kind] == [Kind::Symbol; 2]
    };
    let spaces = [Namespace::Strategy, Namespace::Label, Namespace::Term];
    let mut namesakes = linked
        .iter()
        .flat_map(|&file| spaces.map(|space| workspace.entries(file, &(space, name.into()))))
        .flatten();
    if let Some(rival) = hidden.or_else(|| namesakes.find(|entry| is_rival(entry.kind))) {
        let at =
            place(workspace, (rival.site.file, workspace.locate(&rival.site).unwrap_or_default()));
        return Err(format!("`{name}` is already {}, on {at}", rival.kind.noun()));
    }
    // In a term that is printed and read again, a variable of this name would turn into the constant.
    let has_variables = |site: &Site| {
        matches!(site.declaration.item, Item::Generator(_)) || site.declaration.item.is_trial()
    };
    let sites = linked
        .iter()
        .flat_map(|&file| declarations(workspace, file, EVERYTHING))
        .map(|each| each.0);
    let mut sites =
        sites.filter(|site| (own.kind, own.parameters) == (Kind::Symbol, 0) && has_variables(site));
    match sites.find_map(|site| unexplained(workspace, &site, name)) {
        Some(at) => Err(format!("`{name}` is already a variable, on {at}")),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{fixture, project};

    fn renamed(source: &str, new: &str) -> Result<String, String> {
        let mut fixture = fixture(source);
        let edits = rename(&fixture.workspace, fixture.file, fixture.cursor.start, new)?;
        Ok(fixture.edited(edits))
    }

    #[test]
    fn a_variable_and_the_holes_for_it_go_together() {
        let source = |k: &str, v: &str, hole: &str| {
            format!(
                "rule R({k}): [{v}] => {k} | -{v} => {v}\n  guess {k} in [it]\ntext R = \"\\({k}) for \\({hole})\""
            )
        };
        assert_eq!(renamed(&source("k", "v", "‸v"), "w"), Ok(source("k", "w", "w")));
        assert_eq!(
            renamed(&source("k", "v", "v").replacen('k', "‸k", 1), "m"),
            Ok(source("m", "v", "v"))
        );
        assert!(renamed(&source("k", "v", "‸v"), "k").is_err());
    }

    #[test]
    fn names_in_the_new_forms_keep_their_meaning() {
        let comprehension = "fn f(n, ts) = [n * ‸t + 't for t in ts]";
        assert_eq!(renamed(comprehension, "u").unwrap(), "fn f(n, ts) = [n * u + 't for u in ts]");
        assert!(renamed(comprehension, "n").is_err());
        let call = |name: &str| {
            format!(
                "fn {name}(t) = t\nrule R(k): a => k\nstrategy s = R({name}(it) + 1)\nsample {name}: 1"
            )
        };
        assert_eq!(renamed(&call("f").replacen("f(", "‸f(", 1), "g"), Ok(call("g")));
    }

    /// Each file imports the one after it.
    fn renamed_in(sources: &[&str], new: &str) -> Result<Vec<String>, String> {
        let mut fixture = project(sources);
        let edits = rename(&fixture.workspace, fixture.file, fixture.cursor.start, new)?;
        fixture.edited(edits);
        Ok(fixture.texts())
    }

    #[test]
    fn every_use_is_renamed() {
        for (source, new, expected) in [
            ("strategy s = ‸Add // Add", "Sum", "strategy s = Sum // Add"),
            (
                "strategy s = label ‸l (Add)\ntext l = \"l\"",
                "m",
                "strategy s = label m (Add)\ntext m = \"l\"",
            ),
            (
                "exercise ‸e\n strategy: Add\ntext e.title = \"T\"",
                "f",
                "exercise f\n strategy: Add\ntext f.title = \"T\"",
            ),
            ("rule R: ‸a + 0 => a | a => a", "b", "rule R: b + 0 => b | a => a"),
            ("rule R: ‸a + 0 => a | b => b", "b", "rule R: b + 0 => b | b => b"),
            ("strategy s = μx. Add <*> ‸x <|> Nope", "y", "strategy s = μy. Add <*> y <|> Nope"),
            (
                "strategy s = ‸Add\nstrategy t = (Add <*> Mul",
                "Sum",
                "strategy s = Sum\nstrategy t = (Sum <*> Mul",
            ),
        ] {
            assert_eq!(renamed(source, new).as_deref(), Ok(expected));
        }
    }

    #[test]
    fn names_between_backticks_are_renamed_and_signs_stay() {
        let file = |rule: &str| {
            format!(
                "symbol join(a, b)\nnotation join(a, b): a \"∪\" b | a \"join\" b\nrule R: {rule}"
            )
        };
        let rule = "`x ∪ y join (x)` => `‸join(y, x)`";
        let expected = file("`x ∪ y join (x)` => `cup(y, x)`").replace("join(a", "cup(a");
        assert_eq!(renamed(&file(rule), "cup"), Ok(expected));
        assert_eq!(renamed(&file("`‸x∪y` => x"), "z"), Ok(file("`z∪y` => z")));
        for (rule, new, expected) in [
            ("`x ‸∪ y` => x", "cup", "is a sign for `join`"),
            ("‸x => `x ∪`", "z", "past a syntax error"),
            ("`2 ‸x + 1` => x", "or", "would"),
        ] {
            let refusal = renamed(&file(rule), new).expect_err(rule);
            assert!(refusal.contains(expected), "{rule}: {refusal}");
        }
    }

    #[test]
    fn a_change_of_meaning_is_refused_with_its_reason() {
        for (source, new, expected) in [
            ("strategy s = ‸Add", "Mul", "already a major rule, on line 3 of rules.strat"),
            ("strategy s = ‸Add", "repeat", "already a strategy"),
            ("strategy s = ‸try(Add)", "attempt2", "belongs to `prelude`"),
            ("strategy s = ‸Add", "fail", "keyword"),
            ("strategy s = ‸Add", "a b", "not a name"),
            (
                "strategy s(p) = ‸Add <*> p",
                "p",
                "`Add` on line 2 of main.strat would mean something else",
            ),
            ("strategy s(‸p) = μx. Add <*> p", "x", "`p` on line 2"),
            ("strategy s(‸p) = p <*> Add", "Add", "`Add` on line 2"),
            ("symbol ‸k\nrule R: a => k", "a", "`a` on line 3"),
            ("symbol ‸k\nsample Add: y", "y", "already a variable, on line 3"),
            ("rule R: ‸a + b => a", "b", "`b` on line 2"),
            ("rule R: 2‸a => a", "e3", "can be read in two ways"),
            ("rule R: aⁿ => ‸n", "m", "would mean something else"),
            ("generator g(‸n): n * x", "x", "`x` on line 2"),
            ("fn ‸f(t) = size(t)", "size", "`size` on line 2"),
            ("fn f(0) = 1\nfn ‸g(n) = n", "f", "already a function"),
            ("symbol ‸sqrt(x)", "wortel", "know `sqrt` by this name"),
            ("symbol ‸f(x)", "sin", "would give `sin` a meaning"),
            (
                "strategy s = ‸Add\nstrategy t = Mul ) <*> Add",
                "Sum",
                "`Add` on line 3 of main.strat is past a syntax error",
            ),
            ("rule R: ‸a => 1 ) + a", "b", "past a syntax error"),
            (
                "exercise e\n strategy: label ‸e (Add)\ntext e = \"x\"",
                "l",
                "`e` on line 3 of main.strat would lose its text",
            ),
            (
                "exercise ‸e\n strategy: label e (Add)\ntext e = \"x\"",
                "f",
                "`e` on line 3 of main.strat would lose its text",
            ),
        ] {
            let refusal = renamed(source, new).expect_err(source);
            assert!(refusal.contains(expected), "{source}: {refusal}");
        }
    }

    #[test]
    fn a_name_is_also_held_to_files_that_it_does_not_see() {
        for (sources, new, expected) in [
            (
                &["rule ‸A: a => a", "", "rule B: a => a"][..],
                "B",
                "already a major rule, on line 1 of 2.strat",
            ),
            (
                &["rule B: a => a", "", "rule ‸A: a => a"],
                "B",
                "already a major rule, on line 2 of 0.strat",
            ),
            (&["symbol ‸c", "", "symbol k"], "k", "already a symbol"),
            (&["symbol ‸c", "", "generator g: x"], "x", "already a variable"),
            (
                &["strategy s = dnf", "strategy ‸t = fail\nimport \"std/logic\""],
                "dnf",
                "already an exercise",
            ),
            (&["rule R: k => k", "symbol ‸c"], "k", "`k` on line 2 of 0.strat"),
            (&["strategy s = t", "strategy ‸u = fail\nstrategy t = u"], "s", ""),
            (
                &["strategy s = label l (t)\ntext l = \"x\"", "strategy t = label ‸l (fail)"],
                "m",
                "",
            ),
            (
                &["strategy s = label ‸l (t)", "strategy t = label l (fail)\ntext l = \"x\""],
                "m",
                "",
            ),
        ] {
            let refusal = renamed_in(sources, new).err().unwrap_or_default();
            assert!(
                refusal.contains(expected) && refusal.is_empty() == expected.is_empty(),
                "{sources:?}: {refusal}"
            );
        }
    }

    #[test]
    fn all_that_go_by_the_name_are_renamed_together() {
        let sources = ["symbol ‸c\nrule A: c => 1", "", "symbol c\nrule B: 1 => c"];
        assert_eq!(
            renamed_in(&sources, "k").unwrap(),
            ["symbol k\nrule A: k => 1", "", "symbol k\nrule B: 1 => k"]
        );
        let sources = [
            "attempt e: 1\n then 2 is Buggy B",
            "exercise e\n strategy: fail\n buggy: B\n equivalence: sameValue",
            "buggy rule ‸B: 1 => 2",
        ];
        assert_eq!(renamed_in(&sources, "Slip").unwrap()[0], "attempt e: 1\n then 2 is Buggy Slip");
    }
}
