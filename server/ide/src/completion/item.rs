//! The candidates that need no names of a file.

use strat_analysis::Kind;
use strat_engine::{Builtin, Declared, Piece};
use strat_syntax::{Keyword, Role};

use super::importable::Import;

/// How likely a candidate is, from the likeliest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// It belongs to the declaration that is being written.
    Here,
    SameFile,
    Imported,
    Language,
    NeedsImport,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CompletionKind {
    Name(Kind),
    Variable,
    Keyword,
    Field,
    File,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    /// What to insert instead of the label, in the snippet syntax that editors share.
    pub snippet: Option<String>,
    /// What is typed to find it, if not its label.
    pub filter: Option<String>,
    /// Markdown.
    pub doc: String,
    pub rank: Rank,
    /// What the file must import for it.
    pub import: Option<Import>,
}

pub(super) fn plain(label: &str, kind: CompletionKind) -> Completion {
    let rank = match kind {
        CompletionKind::Variable | CompletionKind::Field => Rank::Here,
        CompletionKind::File => Rank::Imported,
        CompletionKind::Name(_) | CompletionKind::Keyword => Rank::Language,
    };
    Completion {
        label: label.into(),
        kind,
        snippet: None,
        filter: None,
        doc: String::new(),
        rank,
        import: None,
    }
}

pub(super) fn keyword(keyword: Keyword) -> Completion {
    Completion {
        snippet: keyword.snippet().map(Into::into),
        doc: keyword.doc().into(),
        ..plain(keyword.text(), CompletionKind::Keyword)
    }
}

pub(super) fn keywords(roles: &[Role]) -> Vec<Completion> {
    roles.iter().flat_map(|role| role.keywords()).map(keyword).collect()
}

pub(super) fn specials(words: &[Keyword]) -> Vec<Completion> {
    words.iter().map(|word| plain(word.text(), CompletionKind::Variable)).collect()
}

pub(super) fn declarations() -> Vec<Completion> {
    // `minor` and `buggy` come with their `rule`.
    let with_opening_words = |completion: Completion| {
        let words = completion.snippet.iter().flat_map(|snippet| snippet.split(' '));
        let words: Vec<_> = words.take_while(|word| Role::Declaration.includes(word)).collect();
        Completion { label: words.join(" "), ..completion.clone() }
    };
    let openings = keywords(&[Role::Declaration]).into_iter().map(with_opening_words);
    openings.chain(keywords(&[Role::Modifier])).collect()
}

pub(super) fn call_snippet(name: &str, count: usize) -> Option<String> {
    let stops: Vec<_> = (1..=count).map(|stop| format!("${stop}")).collect();
    (count > 0).then(|| format!("{name}({})", stops.join(", ")))
}

/// The first form of a notation, from its first string to its last.
pub(super) fn sign(notation: &Declared) -> Option<Completion> {
    let (form, is_sign) =
        (notation.forms.first()?, |piece: &Piece| matches!(piece, Piece::Sign(_)));
    let pieces = &form[form.iter().position(is_sign)?..=form.iter().rposition(is_sign)?];
    let (mut label, mut snippet) = (String::new(), String::new());
    for (index, piece) in pieces.iter().enumerate() {
        let (shown, inserted) = match piece {
            Piece::Sign(text) => {
                (text.as_str(), text.replace('\\', r"\\").replace('$', r"\$").replace('}', r"\}"))
            }
            Piece::Slot(_) => (" ", format!("${{{}}}", index.div_ceil(2))),
        };
        label += shown;
        snippet += &inserted;
    }
    Some(Completion {
        snippet: (pieces.len() > 1).then_some(snippet),
        filter: Some(notation.symbol.to_string()),
        doc: format!("The notation of `{}`.", notation.symbol),
        ..plain(&label, CompletionKind::Name(Kind::Notation))
    })
}

pub(super) fn builtins() -> impl Iterator<Item = (Builtin, Completion)> {
    Builtin::ALL.iter().map(|&builtin| {
        let snippet = call_snippet(builtin.name(), builtin.parameters().len());
        (
            builtin,
            Completion {
                snippet,
                doc: builtin.doc().into(),
                ..plain(builtin.name(), CompletionKind::Name(Kind::Function))
            },
        )
    })
}
