//! What a name under the pointer is, as Markdown.

use strat_analysis::{Beginning, Entry, FileId, Kind, Target, Texts, Workspace, beginning};
use strat_syntax::ast::Item;
use strat_syntax::{Keyword, Role, Span};

use crate::adapting::spelled_out;
use crate::export::markdown_text;
use crate::navigation::{name_at, notation_of, span_of};
use crate::scope::is_parameter;

const MOST_LINES: usize = 20;

pub fn hover(workspace: &Workspace, file: FileId, offset: usize) -> Option<(Span, String)> {
    let Some((site, target)) = name_at(workspace, file, offset) else {
        return primitive(workspace, file, offset);
    };
    let parts = match target {
        Target::Global(home, key) => {
            let entries = workspace.entries(home, &key);
            let mut parts = describe(workspace, entries, home != file)?;
            if let Some(Entry { site, .. }) = notation_of(workspace, file, &key) {
                parts.push(code(site.at(site.declaration.code()).text()));
                parts.extend(Some(doc(site)).filter(|doc| !doc.is_empty()));
            }
            for given in Texts::new(workspace, file).of(&entries[0].site, key.0) {
                let shown = given.text().wordings.iter().filter(|_| !given.is_translation());
                parts.extend(
                    shown.map(|wording| format!("> {}", markdown_text(&wording.words.value))),
                );
            }
            parts
        }
        Target::Builtin(builtin) => vec![
            code(&format!("fn {}({})", builtin.name(), builtin.parameters().join(", "))),
            builtin.doc().into(),
        ],
        Target::Local(binding) if is_parameter(&site.declaration.item, binding) => {
            let meaning = if site.declaration.item.strategy().is_some() {
                "stands for a strategy"
            } else {
                "is a parameter of the rule"
            };
            vec![format!("`{}` {meaning}", site.text())]
        }
        Target::Local(_) if matches!(site.declaration.item, Item::Notation(_)) => {
            vec![format!("`{}` stands for an argument", site.text())]
        }
        Target::Local(_) => vec![format!("`{}` is a pattern variable", site.text())],
        Target::Import(imported) => vec![markdown_text(&workspace.source(imported).to_string())],
    };
    Some((span_of(workspace, file, offset, site)?, parts.join("\n\n")))
}

fn primitive(workspace: &Workspace, file: FileId, offset: usize) -> Option<(Span, String)> {
    use strat_syntax::ast::Combinator::*;
    let site = workspace.site_at(file, offset)?;
    let token = strat_syntax::tokens(&site.declaration.text)
        .into_iter()
        .rfind(|token| token.span.touches(site.span.start))?;
    let word = site.at(token.span);
    let keyword = |role| Keyword::named(word.text()).filter(|word| word.has(role));
    let doc = match token.kind {
        _ if matches!(site.declaration.item, Item::Rule(_)) => keyword(Role::Guess)?.doc(),
        _ if site.exercise().is_some()
            && keyword(Role::Change).or(keyword(Role::InExercise)).is_some() =>
        {
            Some(Keyword::named(word.text())?.doc()).filter(|doc| !doc.is_empty())?
        }
        _ if site.declaration.item.strategy().is_none() => return None,
        strat_syntax::Kind::Combinator(Sequence) => "Sequence: the left, and then the right.",
        strat_syntax::Kind::Combinator(Choice) => "Choice: the student may take either.",
        strat_syntax::Kind::Combinator(OrElse) => {
            "The left; the right only if the left has no complete run."
        }
        strat_syntax::Kind::Combinator(Prefer) => "A choice in which hints prefer the left.",
        strat_syntax::Kind::Combinator(Interleave) => {
            "Both, interleaved: the student may switch after each major step."
        }
        _ => keyword(Role::Strategy)?.doc(),
    };
    Some((workspace.locate(&word)?, doc.into()))
}

fn describe(workspace: &Workspace, entries: &[Entry], is_imported: bool) -> Option<Vec<String>> {
    let Entry { site, kind, .. } = entries.first()?;
    let source = workspace.source(site.file).to_string();
    let home = if workspace.is_builtin(site.file) {
        &source
    } else {
        source.rsplit(['/', '\\']).next()?
    };
    let from = if is_imported { format!(", from {}", markdown_text(home)) } else { String::new() };
    let heading = format!("`{}` is {}{from}.", site.text(), kind.noun());
    if *kind == Kind::Label {
        return Some(vec![heading]);
    }
    let definitions: Vec<_> = entries
        .iter()
        .take(MOST_LINES)
        .map(|Entry { site, .. }| {
            spelled_out(workspace, site)
                .unwrap_or_else(|| site.at(site.declaration.code()).text().into())
        })
        .collect();
    let mut parts = vec![code(&definitions.join("\n")), heading];
    parts.extend(Some(doc(site)).filter(|doc| !doc.is_empty()));
    if let Some(Beginning { rules, can_be_empty }) = beginning(workspace, site) {
        let more = if rules.len() > 20 { ", …" } else { "" };
        let first = if rules.is_empty() {
            "It can take no step.".into()
        } else {
            format!("It can begin with `{}`{more}.", rules[..rules.len().min(20)].join("`, `"))
        };
        parts.push(format!(
            "{first} It {} finish without a step.",
            if can_be_empty { "can" } else { "cannot" }
        ));
    }
    Some(parts)
}

/// A doc comment as text. Only its code spans are markup, as `a * b * c` must not turn italic.
pub(crate) fn doc(site: &strat_analysis::Site) -> String {
    let paragraph = |text: &str| {
        let pieces: Vec<_> = text.split('`').collect();
        let piece = |(index, piece): (usize, &&str)| match index % 2 {
            1 if pieces.len() % 2 == 1 && !pieces[1..pieces.len() - 1].contains(&"") => {
                format!("`{}`", piece.replace('\n', " "))
            }
            _ => markdown_text(piece),
        };
        pieces.iter().enumerate().map(piece).collect::<String>()
    };
    site.declaration.doc().split("\n\n").map(paragraph).collect::<Vec<_>>().join("\n\n")
}

fn code(text: &str) -> String {
    let mut lines: Vec<String> =
        text.lines().take(MOST_LINES + 1).map(|line| line.chars().take(200).collect()).collect();
    if let Some(extra) = lines.get_mut(MOST_LINES) {
        *extra = "  …".into();
    }
    // A comment in the text may hold a fence of its own.
    let longest =
        lines.iter().flat_map(|line| line.split(|character| character != '`')).map(str::len).max();
    let fence = "`".repeat(longest.unwrap_or(0).max(2) + 1);
    format!("{fence}strat\n{}\n{fence}", lines.join("\n"))
}

#[cfg(test)]
mod tests {
    use crate::testing::fixture;

    fn hover(source: &str) -> String {
        let fixture = fixture(source);
        super::hover(&fixture.workspace, fixture.file, fixture.cursor.start).unwrap().1
    }

    #[test]
    fn a_rule_shows_its_kind_and_its_doc_as_text() {
        insta::assert_snapshot!(hover("strategy s = ‸Add <*>"), @r"
        ```strat
        rule Add: a^x * a^y => a^{x + y}
        ```

        `Add` is a major rule, from rules.strat.

        Adds \*the\* exponents.
        ");
    }

    #[test]
    fn a_sign_shows_its_symbol_and_its_notation() {
        let said = hover(
            "symbol join(a, b)\nnotation join(a, b): a \"∪\" b | a \"join\" b\nrule R: `x ‸∪ y` => x",
        );
        assert!(
            said.contains("`join` is a symbol") && said.contains("notation join(a, b)"),
            "{said}"
        );
    }

    #[test]
    fn a_strategy_shows_how_it_can_begin() {
        let said = hover("strategy ‸s = Mark <*> option(Add) <*> somewhere(Mul) <*> Dist");
        assert!(
            said.ends_with("It can begin with `Add`, `Mul`. It cannot finish without a step."),
            "{said}"
        );
        assert!(hover("strategy ‸s = repeat(Add)").ends_with("It can finish without a step."));
    }
}
