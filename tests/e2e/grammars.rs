//! The editors' grammars, which colour a file before the server does, held to the tables.

use std::collections::BTreeSet;

use serde_json::Value;
use strat_syntax::ast::Combinator;
use strat_syntax::{Keyword, Operator, Role};

use crate::support::read;

/// The patterns of a grammar, by what they colour.
struct Grammar {
    declarations: String,
    fields: String,
    others: String,
    signs: String,
}

fn vs_code() -> Grammar {
    let grammar: Value =
        serde_json::from_str(&read("editors/vscode/syntaxes/strat.tmLanguage.json")).unwrap();
    let scoped = |scopes: &[&str]| {
        let has_scope =
            |pattern: &&Value| scopes.iter().any(|scope| pattern.to_string().contains(scope));
        let patterns = grammar["patterns"].as_array().unwrap().iter().filter(has_scope);
        patterns.filter_map(|pattern| pattern["match"].as_str()).collect::<Vec<_>>().join(" ")
    };
    Grammar {
        declarations: scoped(&["storage.type"]),
        fields: scoped(&["keyword.other.field"]),
        others: scoped(&["keyword.control.strat", "constant.language"]),
        signs: scoped(&["keyword.operator", "keyword.control.combinator"]),
    }
}

fn neovim() -> Grammar {
    let grammar = read("editors/nvim/syntax/strat.vim");
    let grouped = |groups: &[&str]| {
        let lines = grammar.lines().filter(|line| line.starts_with("syntax "));
        let patterns = lines
            .filter_map(|line| Some(groups.iter().find_map(|group| line.split_once(group))?.1));
        patterns.collect::<Vec<_>>().join(" ").replace("\\ze", " ")
    };
    Grammar {
        declarations: grouped(&["stratDeclaration"]),
        fields: grouped(&["stratField"]),
        others: grouped(&["stratKeyword", "stratConstant"]),
        signs: grouped(&["stratOperator", "stratCombinator"]),
    }
}

/// The recipe in the manual. It colours no signs.
fn emacs() -> Grammar {
    let manual = read("docs/editors.md");
    let list = |name: &str| {
        let rest = manual.split_once(&format!("({name} '(")).unwrap().1;
        rest.split_once(')').unwrap().0.to_owned()
    };
    Grammar {
        declarations: list("declarations"),
        fields: list("fields"),
        others: list("keywords") + &list("constants"),
        signs: String::new(),
    }
}

/// The words in a pattern, without its escapes such as `\s` and `\p{Nd}`.
fn words(pattern: &str) -> BTreeSet<String> {
    let unescaped =
        pattern.split('\\').enumerate().map(|(index, piece)| match piece.strip_prefix("p{") {
            _ if index == 0 => piece,
            Some(class) => class.split_once('}').unwrap().1,
            None => piece.get(1..).unwrap_or_default(),
        });
    let words = unescaped.flat_map(|piece| piece.split(|letter: char| !letter.is_alphabetic()));
    words.filter(|word| !word.is_empty()).map(String::from).collect()
}

fn spellings(is_wanted: impl Fn(&Keyword) -> bool) -> BTreeSet<String> {
    let keywords = Keyword::ALL.iter().copied().filter(is_wanted);
    keywords.map(|keyword| keyword.text().into()).collect()
}

#[test]
fn the_grammars_have_just_the_keywords_of_the_table() {
    // `it`, `get` and `_` look like names, and are coloured as names. So are `step` and `task` outside an assignment.
    let apart = [
        Role::Declaration,
        Role::Modifier,
        Role::Field,
        Role::NotationField,
        Role::Special,
        Role::InAssignment,
        Role::Help,
    ];
    for grammar in [vs_code(), neovim(), emacs()] {
        assert_eq!(
            words(&grammar.declarations),
            spellings(|word| word.has(Role::Declaration) || word.has(Role::Modifier))
        );
        assert_eq!(
            words(&grammar.fields),
            spellings(|word| word.has(Role::Field) || word.has(Role::NotationField))
        );
        assert_eq!(
            words(&grammar.others),
            spellings(|word| !apart.iter().any(|&role| word.has(role)))
        );
    }
}

#[test]
fn the_grammars_have_the_signs_of_every_operator_and_combinator() {
    let operators = Operator::ALL.iter().flat_map(|operator| operator.spellings());
    let all = operators.chain(Combinator::ALL.into_iter().flat_map(Combinator::spellings));
    // A combining stroke takes the colour of the `=` before it, and the Greek dot is a letter's twin.
    for sign in all.flat_map(str::chars).filter(|sign| !['\u{338}', '\u{387}'].contains(sign)) {
        assert!(vs_code().signs.contains(sign) && neovim().signs.contains(sign), "{sign}");
    }
}
