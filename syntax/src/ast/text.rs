//! The trees of texts and translations.

use super::{Guard, Name, Quoted};
use crate::Span;

/// `text [LANGUAGE] NAME = WORDING | …`, or `NAME: WORDING | …` in a translation.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Text {
    pub language: Option<Name>,
    /// With its [`Caption`], if it has one: `linear.title`.
    pub name: Name,
    /// The first whose guards pass is shown.
    pub wordings: Vec<Wording>,
}

/// What a list of exercises shows of one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Caption {
    Title,
    /// The heading that it stands under.
    Subject,
}

impl Caption {
    pub const ALL: [Self; 2] = [Self::Title, Self::Subject];

    pub fn name(self) -> &'static str {
        match self {
            Self::Title => "title",
            Self::Subject => "subject",
        }
    }
}

/// A string and its guards.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Wording {
    /// With the bare name for each `\(name)`.
    pub words: Quoted,
    /// Each of those names, and where it starts in `words`.
    pub holes: Vec<(usize, Name)>,
    pub guards: Vec<Guard>,
}

/// `translation LANGUAGE ["PATH"]`: texts in that language, as if they stood in that file. Without a
/// path, they are for Strat's own phrases.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Translation {
    pub language: Name,
    pub path: Option<Quoted>,
    pub texts: Vec<Text>,
}

/// One spelling of a language tag: `pt_BR` is `pt-br`.
pub fn language_tag(written: &str) -> String {
    written.to_lowercase().replace('_', "-")
}

impl Text {
    /// The name of what it is for, without a caption.
    pub fn owner(&self) -> Name {
        let Name { text, span } = &self.name;
        match text.split_once('.') {
            Some((owner, caption)) => Name {
                text: owner.into(),
                span: Span::new(span.start, span.end - caption.len() - 1),
            },
            None => self.name.clone(),
        }
    }

    /// Empty if it names no language.
    pub fn tag(&self) -> String {
        self.language.as_ref().map(|tag| language_tag(&tag.text)).unwrap_or_default()
    }

    /// Whether it is an entry of a translation that is still to be filled in.
    pub fn is_blank(&self) -> bool {
        self.wordings.iter().any(|wording| wording.words.value.is_empty())
    }

    pub fn holes(&self) -> impl Iterator<Item = &Name> {
        self.wordings.iter().flat_map(|wording| &wording.holes).map(|(_, name)| name)
    }
}
