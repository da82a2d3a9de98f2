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
    ($($variant:ident $name:literal $severity:ident $title:literal $description:literal $help:literal)*) => {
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

            pub fn title(self) -> &'static str {
                match self { $(Self::$variant => $title,)* }
            }

            /// What is wrong, in general. This and the help are Markdown.
            pub fn description(self) -> &'static str {
                match self { $(Self::$variant => $description,)* }
            }

            /// What to do about it.
            pub fn help(self) -> &'static str {
                match self { $(Self::$variant => $help,)* }
            }
        }
    };
}

// The name, the severity and a title; what is wrong; what to do.
codes! {
    SyntaxError "syntax-error" Error "Syntax error"
        "The text does not follow the grammar."
        "Write what the message says was expected."
    StrayByte "stray-byte" Warning "Byte that is not UTF-8"
        "A file is UTF-8 except for this byte, which is read as Windows-1252."
        "Type the character again, and save the file as UTF-8."
    Limit "limit" Error "Past a limit"
        "Something is too large, or a run does not end within its budget."
        "Give the rules that kept applying a condition, or raise the budget if the run is only long."
    MissingImport "missing-import" Error "Missing import"
        "An imported file or module cannot be read."
        "Give the path from the importing file, with `.strat`."
    CyclicImport "cyclic-import" Error "Cyclic import"
        "An import leads back to the file that it stands in."
        "Move what the files share into a new one that both import."
    UnknownName "unknown-name" Error "Unknown name"
        "Nothing declares this name."
        "Correct the spelling, declare it, or import the file that declares it."
    DuplicateName "duplicate-name" Error "Duplicate name"
        "A name, a parameter, a field or a text is declared twice."
        "Rename one, or join the cases of a rule with `|`."
    AmbiguousName "ambiguous-name" Warning "Ambiguous name"
        "Two imported files declare a name that is used, and the first counts."
        "Rename one of the two, or drop an import."
    WrongKind "wrong-kind" Error "Name of the wrong kind"
        "A name is declared, but is not what this place needs."
        "Use only symbols in patterns and samples, and only rules and strategies in a strategy."
    WrongArgumentCount "wrong-argument-count" Error "Wrong number of arguments"
        "A strategy, function, symbol or generator has too few or too many arguments."
        "Give one argument for each parameter of its declaration."
    UnboundVariable "unbound-variable" Error "Unbound variable"
        "A result or a guard uses a variable that no pattern binds."
        "Bind it in the pattern or with an earlier `let`. For the variable itself, write `'x`."
    FreeVariable "free-variable" Warning "Free variable in a check"
        "A `check` has a name that is neither `it` nor a symbol, so it means that very variable."
        "Write `it` for the term in focus, or `get(KEY, default)` to read the environment."
    MisplacedSyntax "misplaced-syntax" Error "Misplaced syntax"
        "A form stands where it has no meaning."
        "Keep `_` to patterns, braces to results, ranges to generators, and `set` to rules."
    BadNotation "bad-notation" Error "Notation that cannot be read"
        "A form does not have each parameter once, has no sign to know it by, or binds like something that has no level."
        "Write a string between any two parameters, and compare with an operator or an infix, prefix or postfix notation."
    AmbiguousNotation "ambiguous-notation" Error "Ambiguous notation"
        "With this notation some text has two readings, so a student's step could be misread."
        "Choose another sign."
    MissingBackticks "missing-backticks" Warning "Notation outside backticks"
        "A name has the sign of a notation in it. Outside backticks that is one name."
        "Put the term between backticks."
    MissingField "missing-field" Error "Exercise without a strategy"
        "An exercise has no `strategy`, the one field that is required."
        "Add a line `strategy: …`."
    MissingBraces "missing-braces" Warning "Condition that is built"
        "A function serves as a condition, but builds a comparison or a connective where it should compute one."
        "Put braces around the result."
    UnreachableClause "unreachable-clause" Warning "Clause that is never taken"
        "An earlier clause without guards takes all that this one would."
        "Move the special clause above the general one."
    UselessModulo "useless-modulo" Warning "Modulo without a chain"
        "No pattern of the rule has a chain, so `modulo` does nothing."
        "Declare the symbol `is assoc` or `is ac`, or remove the `modulo`."
    SimilarConstant "similar-constant" Warning "Variable that looks like a constant"
        "A pattern's variable of several letters differs from a constant only in case, or by one letter."
        "Write the constant, or give the variable another name."
    CapturedName "captured-name" Warning "Constant for a parameter"
        "The only clause of a function has a declared constant where a parameter was meant."
        "Give the parameter another name."
    BuggyRuleInStrategy "buggy-rule-in-strategy" Error "Buggy rule in a strategy"
        "A strategy or the `rules` field has a buggy rule, so the tutor would accept a mistake."
        "List the rule in the `buggy` field."
    UnusedRule "unused-rule" Hint "Unused rule"
        "No strategy, exercise, sample or attempt uses this rule."
        "Use the rule, or remove it."
    UnusedChange "unused-change" Warning "Change without an effect"
        "`replace`, `without`, `forbid`, `hide` or `collapse` names something that it cannot change."
        "Name a rule, strategy or label that the exercise reaches at that point, or remove the change."
    IneffectiveShadow "ineffective-shadow" Warning "Declaration that replaces nothing"
        "A declaration has the name of one that an imported exercise uses. That exercise keeps the original, and nothing uses the new one."
        "Adapt the exercise with `extends`, and bring the new declaration in with `replace` or a field."
    LeftRecursion "left-recursion" Error "Left recursion"
        "A recursion can come round without progress, so the tutor would never find its next hint."
        "Put a major rule before the recursive call."
    LeftFactor "left-factor" Warning "Alternatives that begin alike"
        "Two ways through a choice can begin with the same step, so feedback cannot tell which the student took."
        "Write the common start once, before the choice."
    UnreachableLabel "unreachable-label" Warning "Unreachable label"
        "No run can take a step inside the label or pass through it, so no student gets its feedback."
        "Change the part that keeps runs away from it, or remove the label."
    SampleFailed "sample-failed" Error "Sample failed"
        "A sample's derivation is stuck, or its result is not similar to the one given."
        "Correct the rules or the strategy, or else the sample."
    AttemptFailed "attempt-failed" Error "Attempt failed"
        "A line of an attempt gets another diagnosis than the one given."
        "Correct the exercise, or else the diagnosis that the attempt expects."
    BadTask "bad-task" Error "Bad task"
        "A task of an assignment is not suitable, or its derivation ends in no answer."
        "Set another problem, or name the exercise that is meant for it."
    UnsoundRule "unsound-rule" Error "Unsound rule"
        "A rule that is not buggy breaks the exercise's equivalence."
        "Correct the rule, or give it a condition. If the rule is right, the equivalence is too weak."
    HarmlessBuggyRule "harmless-buggy-rule" Error "Harmless buggy rule"
        "A buggy rule kept the equivalence on every term tried, so it can never be reported."
        "Correct it, or make it an ordinary rule."
    NotReady "not-ready" Error "Result that is not ready"
        "A complete run from a suitable term ends in a term that is not ready."
        "Add the missing steps, or narrow `suitable`."
    DeadEnd "dead-end" Error "Dead end"
        "The strategy offers a step after which it cannot finish, or cannot begin on a generated term."
        "Use `try` or `repeat` for a step that is not always needed."
    NonTerminating "non-terminating" Error "Strategy that does not end"
        "A path that the strategy allows comes back to an earlier state, or keeps growing."
        "Give the rules a condition, or put them in separate phases."
    BadGenerator "bad-generator" Error "Bad generator"
        "A generator makes no term, or one that is not suitable or is ready already."
        "Add a condition with `if`."
    BadRelation "bad-relation" Warning "Bad relation"
        "An `equivalence` or a `similarity` is not reflexive or not symmetric on the terms tried."
        "Bring both terms to one normal form, and compare those."
    UnexpectedHint "unexpected-hint" Warning "Hint that is not expected"
        "A student who follows a hint would not be told `Expected`."
        "Make the `similarity` stricter, or make the rule a minor one."
    NoValue "no-value" Warning "Function of an exercise without a value"
        "The `equivalence`, `similarity` or `cleanup` has no value on a term that a run reaches."
        "Add the missing clause; for a built-in equivalence, translate your own symbols first."
    NoRestart "no-restart" Warning "Strategy that cannot start again"
        "Started afresh on a line of a derivation, the strategy reaches no answer."
        "Make each part of the strategy optional, with `try` or `repeat`, and give the exercise a `ready`."
    OrderDependent "order-dependent" Warning "Strategy that needs one order"
        "A line with a chain reordered is accepted as a new step, and the strategy reaches no answer from it."
        "Add `similarity: sameUpToOrder`, or write the rules `modulo ac`."
    StrictReady "strict-ready" Warning "Answer that must have one order"
        "An answer with its chains reordered is similar, but not ready."
        "Make `ready` accept either order."
    LaxEquivalence "lax-equivalence" Warning "Equivalence that accepts too much"
        "The equivalence accepts an answer whichever number or variable in it is changed."
        "Make it compare both of its arguments, and their values."
    WrongBlame "wrong-blame" Warning "Right step that is blamed"
        "A buggy rule that is `always` is blamed for skipping to a later line of a right derivation."
        "Give the rule a condition, or remove `always`."
    CirclingHint "circling-hint" Warning "Hints that go back"
        "After a right line of an attempt, the hints lead back to an earlier line."
        "Let the strategy go on from that line, or keep the rule that undoes it from applying there."
    LaxShorthand "lax-shorthand" Warning "Shorthand that accepts too much"
        "The `shorthand` takes a part of the answer for the answer, even with a number or a variable changed."
        "Build the whole line from what was submitted, and not from the current term alone."
    Undecided "undecided" Warning "Undecided test"
        "A search ran out, or there was no term to start from."
        "Add a sample or a generator, use smaller terms, or raise `--max-work`."
    Uncovered "uncovered" Hint "Label that no test entered"
        "No tested run took a step in this label."
        "Add a sample that needs it."
}
