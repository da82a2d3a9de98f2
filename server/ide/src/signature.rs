//! The parameters of the call that the cursor is in.

use strat_analysis::{Entry, FileId, Namespace, Site, Workspace};
use strat_engine::Builtin;
use strat_syntax::ast::Item;
use strat_syntax::{Keyword, Kind, normalised, tokens};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Signature {
    pub name: String,
    pub parameters: Vec<String>,
    pub active: usize,
    /// Markdown.
    pub doc: String,
}

/// The calls that are open at the cursor, outermost first: each name, and its commas so far.
pub(crate) fn open_calls(cursor: &Site) -> Vec<(&str, usize)> {
    let text = &cursor.declaration.text[..cursor.span.start];
    let (mut open, mut previous) = (Vec::new(), "");
    for token in tokens(text) {
        match token.kind {
            Kind::OpenRound => open.push((previous, 0)),
            Kind::OpenSquare | Kind::OpenCurly => open.push(("", 0)),
            Kind::CloseRound | Kind::CloseSquare | Kind::CloseCurly => drop(open.pop()),
            Kind::Comma => open.last_mut().into_iter().for_each(|call| call.1 += 1),
            _ => {}
        }
        previous = if token.kind == Kind::Name { &text[token.span.range()] } else { "" };
    }
    open
}

/// Whether a strategy, and not a term, is being written at the cursor.
pub(crate) fn is_in_strategy(workspace: &Workspace, cursor: &Site) -> bool {
    is_strategy_inside(workspace, cursor, &open_calls(cursor))
}

fn is_strategy_inside(workspace: &Workspace, cursor: &Site, calls: &[(&str, usize)]) -> bool {
    let is_term = |&(name, commas): &(&str, usize)| match (Keyword::named(name), commas) {
        (Some(Keyword::Check | Keyword::Down), _) | (Some(Keyword::Replicate), 0) => true,
        _ => takes_terms(workspace, cursor.file, name),
    };
    matches!(cursor.declaration.item, Item::Strategy(_) | Item::Exercise(_))
        && !calls.iter().any(is_term)
}

/// Whether `name` is a rule with parameters.
pub(crate) fn takes_terms(workspace: &Workspace, file: FileId, name: &str) -> bool {
    let entries = workspace.resolve(file, &(Namespace::Strategy, normalised(name)));
    matches!(entries, [Entry { kind: strat_analysis::Kind::Rule(_), parameters: 1.., .. }, ..])
}

pub(crate) fn parameters(entry: &Entry) -> Vec<String> {
    let declaration = &entry.site.declaration;
    let spans: Vec<_> = match &declaration.item {
        Item::Strategy(definition) => definition.parameters.iter().map(|name| name.span).collect(),
        Item::Rule(rule) => rule.parameters.iter().map(|name| name.span).collect(),
        Item::Generator(generator) => generator.parameters.iter().map(|name| name.span).collect(),
        Item::Function(clause) => clause.patterns.iter().map(|pattern| pattern.span).collect(),
        Item::Symbols(symbols) => {
            let own = symbols.iter().filter(|symbol| symbol.name.span == entry.site.span);
            own.flat_map(|symbol| &symbol.parameters).map(|name| name.span).collect()
        }
        _ => Vec::new(),
    };
    spans.into_iter().take(entry.parameters).map(|span| declaration.plain(span)).collect()
}

pub fn signature(workspace: &Workspace, file: FileId, offset: usize) -> Option<Signature> {
    let cursor = workspace.site_at(file, offset)?;
    let calls = open_calls(&cursor);
    let terms_from = (1..=calls.len())
        .find(|&end| !is_strategy_inside(workspace, &cursor, &calls[end - 1..end]));
    calls.iter().enumerate().rev().find_map(|(depth, &(name, active))| {
        let is_strategy = is_strategy_inside(workspace, &cursor, &[])
            && terms_from.is_none_or(|from| depth < from);
        let namespace = if is_strategy { Namespace::Strategy } else { Namespace::Term };
        let entries = workspace.resolve(file, &(namespace, normalised(name)));
        let own = |names: &[&str], doc: &str| {
            (names.iter().map(|&name| name.into()).collect(), doc.into())
        };
        // The last clause of a function is the most general, and so has the plainest patterns.
        let (parameters, doc) = match (entries.first().zip(entries.last()), Builtin::named(name)) {
            (Some((first, last)), _) => (parameters(last), crate::hover::doc(&first.site)),
            (None, Some(builtin)) => own(builtin.parameters(), builtin.doc()),
            (None, None) if name == Keyword::Get.text() => {
                own(&["KEY", "default"], Keyword::Get.doc())
            }
            (None, None) => return None,
        };
        (!parameters.is_empty()).then(|| Signature { name: name.into(), parameters, active, doc })
    })
}

#[cfg(test)]
mod tests {
    use crate::testing::fixture;

    #[test]
    fn the_innermost_open_call_is_shown() {
        for (source, expected) in [
            ("strategy s = while(try(Add), ‸", "while c,s 1"),
            ("strategy s = try(check(gcd(‸", "gcd m,n 0"),
            ("rule R(k, m): a => k\nstrategy s = try(R(twice(it), ‸", "R k,m 1"),
            ("rule R(k, m): a => k\nstrategy s = try(R(twice(‸", "twice n 0"),
            ("rule R: a => root([a, a], (a + ‸", "root x,n 1"),
        ] {
            let fixture = fixture(source);
            let found =
                super::signature(&fixture.workspace, fixture.file, fixture.cursor.start).unwrap();
            assert_eq!(
                format!("{} {} {}", found.name, found.parameters.join(","), found.active),
                expected
            );
        }
    }
}
