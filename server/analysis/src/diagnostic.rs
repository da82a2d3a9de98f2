//! What Strat tells an author.

use strat_syntax::{DeclarationId, Span};

use crate::{FileId, Site};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Hint,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Hint => "hint",
        }
    }
}

macro_rules! codes {
    ($($variant:ident $name:literal $severity:ident)*) => {
        /// Each has a page in `docs/diagnostics`.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $($variant,)*
        }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub fn severity(self) -> Severity {
                match self { $(Self::$variant => Severity::$severity,)* }
            }
        }
    };
}

codes! {
    SyntaxError "syntax-error" Error
    StrayByte "stray-byte" Warning
    Limit "limit" Error
    MissingImport "missing-import" Error
    CyclicImport "cyclic-import" Error
    UnknownName "unknown-name" Error
    DuplicateName "duplicate-name" Error
    AmbiguousName "ambiguous-name" Warning
    WrongKind "wrong-kind" Error
    WrongArgumentCount "wrong-argument-count" Error
    UnboundVariable "unbound-variable" Error
    FreeVariable "free-variable" Warning
    MisplacedSyntax "misplaced-syntax" Error
    MissingField "missing-field" Error
    BuggyRuleInStrategy "buggy-rule-in-strategy" Error
    UnusedRule "unused-rule" Hint
    LeftRecursion "left-recursion" Error
    LeftFactor "left-factor" Warning
    UnreachableLabel "unreachable-label" Warning
    SampleFailed "sample-failed" Error
    AttemptFailed "attempt-failed" Error
    UnsoundRule "unsound-rule" Error
    HarmlessBuggyRule "harmless-buggy-rule" Error
    NotReady "not-ready" Error
    DeadEnd "dead-end" Error
    NonTerminating "non-terminating" Error
    BadGenerator "bad-generator" Error
    BadRelation "bad-relation" Warning
    UnexpectedHint "unexpected-hint" Warning
    Undecided "undecided" Warning
    Uncovered "uncovered" Hint
}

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
    pub(crate) within: Option<DeclarationId>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub edit: Edit,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Edit {
    Replace(Span, String),
    /// A new declaration, after the imports.
    AddAtTop(String),
    AddAtEnd(String),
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
        let within = Some(site.declaration.id);
        self.related.push(Related {
            file: site.file,
            span: site.span,
            message: message.into(),
            within,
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
