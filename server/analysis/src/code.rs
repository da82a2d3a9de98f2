//! The one table of diagnostic codes.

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
