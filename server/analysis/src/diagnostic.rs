//! What Strat tells an author.

use strat_syntax::Span;

use crate::{Code, FileId, Severity, Site};

/// Inside the workspace its spans count from its declaration. Those that it gives out count from
/// the start of their file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub span: Span,
    pub message: String,
    pub related: Vec<Related>,
    /// Why a student would notice.
    pub note: Option<String>,
    /// What to do.
    pub help: Option<String>,
    pub fixes: Vec<Fix>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Related {
    pub file: FileId,
    pub span: Span,
    pub message: String,
    /// Until the span counts from the start of the file.
    pub(crate) site: Option<Site>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub edit: Edit,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Edit {
    Replace(Span, String),
    /// Replaces a strategy by one that is made from its parts.
    Rewrite {
        span: Span,
        pieces: Vec<EditPart>,
        /// It keeps the steps only where no rule is minor or changes the environment.
        needs_plain_rules: bool,
    },
    /// A new declaration, after the imports.
    AddAtTop(String),
    AddAtEnd(String),
    /// Why there is no edit.
    Refused(String),
}

/// A part of a replacement. What was there before must keep its meaning where it lands.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum EditPart {
    Text(String),
    /// Text from the same file.
    Kept(Span),
    /// Another spelling of the name that is replaced.
    Renamed(String),
    /// A name that must mean the prelude's strategy.
    Prelude(&'static str),
}

impl From<&str> for EditPart {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl Edit {
    /// Puts `place(span)` for each of its spans.
    pub(crate) fn relocate(&mut self, place: impl Fn(Span) -> Span) {
        let (span, pieces): (_, &mut [_]) = match self {
            Self::Replace(span, _) => (span, &mut []),
            Self::Rewrite { span, pieces, .. } => (span, pieces),
            Self::AddAtTop(_) | Self::AddAtEnd(_) | Self::Refused(_) => return,
        };
        *span = place(*span);
        for piece in pieces {
            if let EditPart::Kept(kept) = piece {
                *kept = place(*kept);
            }
        }
    }
}

impl Diagnostic {
    pub(crate) fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { code, span, message, related: Vec::new(), note: None, help: None, fixes: Vec::new() }
    }

    pub(crate) fn note(self, note: impl Into<String>) -> Self {
        Self { note: Some(note.into()), ..self }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub(crate) fn related(mut self, site: &Site, message: impl Into<String>) -> Self {
        let Site { file, span, .. } = *site;
        self.related.push(Related {
            file,
            span,
            message: message.into(),
            site: Some(site.clone()),
        });
        self
    }

    pub(crate) fn fix(mut self, title: impl Into<String>, edit: Edit) -> Self {
        self.fixes.push(Fix { title: title.into(), edit });
        self
    }

    pub fn is_error(&self) -> bool {
        self.code.severity() == Severity::Error
    }

    /// The message, with the note and the help on lines of their own.
    pub fn full_message(&self) -> String {
        let line = |kind, text: &Option<String>| {
            text.as_ref().map(|text| format!("\n{kind}: {text}")).unwrap_or_default()
        };
        format!("{}{}{}", self.message, line("note", &self.note), line("help", &self.help))
    }
}

/// `1 step`, `2 steps`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
