//! The one table of keywords. The parser, the formatter and the editor features all read it, and a
//! test holds the grammars of the editors to it.
//!
//! No keyword is reserved by the lexer: each is one only where the grammar looks for it. So a new
//! keyword need not break a file that has it as a name.

/// Where a keyword stands, or what it does to the term beside it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Starts a declaration.
    Declaration,
    /// The key of a field of an exercise.
    Field,
    /// The key of a field that changes what the strategy of an exercise reaches.
    Change,
    /// Stands in the heading of an exercise, or inside a field.
    InExercise,
    /// Stands before the keyword of a declaration.
    Modifier,
    /// The key of a line of a notation.
    NotationField,
    /// Follows `binds:`.
    Binding,
    /// Follows `tighter` or `looser`.
    InBinding,
    /// Follows `groups:`.
    Grouping,
    /// Follows `brackets:`.
    Bracketing,
    /// Follows `domain:`.
    Domain,
    /// Follows `letters:`.
    Letters,
    /// Has a meaning of its own in a strategy, and so cannot name one.
    Strategy,
    /// Stands in the heading of a rule.
    Heading,
    /// Follows `modulo`, or the `is` after a symbol.
    Law,
    /// Starts a guard of a rule, a function or a generator.
    Guard,
    /// Starts a guard that only a rule may have.
    Effect,
    /// Starts the line that says where a rule's parameter is drawn from.
    Guess,
    /// Stands inside an `if` or a comprehension.
    InExpression,
    /// Stands inside a guard.
    InGuard,
    /// Stands before the colon of an alternative of a generator.
    Production,
    /// Starts a line of an attempt.
    Submission,
    /// Stands inside such a line.
    InSubmission,
    /// Starts a line of an assignment.
    InAssignment,
    /// Follows `help:`.
    Help,
    /// Follows `is`.
    Diagnosis,
    /// Follows the `is` of a sample.
    Property,
    /// A truth value.
    Truth,
    /// Looks like a name in a term, and has a meaning of its own there.
    Special,
    /// Is no factor of the term before it, as `x` is in `2 x`.
    EndsTerm,
    /// A term follows, so a `-` after it is a sign and a `(` starts no call.
    LeadsTerm,
    /// Is not read as a variable where a term is missing.
    NeverTerm,
}

struct Row {
    spellings: &'static [&'static str],
    roles: &'static [Role],
    snippet: Option<&'static str>,
    doc: &'static str,
}

macro_rules! keywords {
    ($($(#[doc = $doc:literal])? $name:ident $($spelling:literal)|+ [$($role:ident)+] $($snippet:literal)?;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Keyword {
            $($(#[doc = $doc])? $name,)*
        }

        const ROWS: &[Row] = &[$(Row {
            spellings: &[$($spelling),+],
            roles: &[$(Role::$role),+],
            snippet: [$(Some($snippet),)? None][0],
            doc: concat!($($doc)?).trim_ascii(),
        },)*];

        impl Keyword {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// The keyword that is spelled so, if the grammar looks for one.
            pub fn named(word: &str) -> Option<Self> {
                match word {
                    $($($spelling)|+ => Some(Self::$name),)*
                    _ => None,
                }
            }
        }
    };
}

// What hovering shows; the spellings; the roles; what completion inserts.
keywords! {
    Import "import" [Declaration] "import \"$0\"";
    Symbol "symbol" [Declaration] "symbol ${1:name}";
    Notation "notation" [Declaration] "notation ${1:symbol}(${2:a}, ${3:b}): $2 \"$0\" $3";
    Rule "rule" [Declaration Heading] "rule ${1:Name}: ${2:pattern} => ${3:result}";
    Minor "minor" [Declaration] "minor rule ${1:Name}: ${2:pattern} => ${3:result}";
    Buggy "buggy" [Declaration Field] "buggy rule ${1:Name}: ${2:pattern} => ${3:result}";
    Fn "fn" [Declaration] "fn ${1:name}(${2:t}) = $0";
    /// A clause of a function that is true where one fits, and otherwise false.
    Predicate "predicate" [Declaration] "predicate ${1:isSum}(${2:_ + _})$0";
    Strategy "strategy" [Declaration Field] "strategy ${1:name} = $0";
    Exercise "exercise" [Declaration] "exercise ${1:name}\n  strategy: $2\n  equivalence: ${3:sameValue}";
    Generator "generator" [Declaration Field] "generator ${1:name}: $0";
    Text "text" [Declaration] "text ${1:Rule} = \"$0\"";
    Translation "translation" [Declaration] "translation ${1:nl} \"$0\"";
    Sample "sample" [Declaration] "sample ${1:name}: $0";
    Attempt "attempt" [Declaration] "attempt ${1:exercise}: $2\n  then $0";
    /// Problems to give to a class, which `strat export` packs.
    Assignment "assignment" [Declaration] "assignment ${1:name}\n  task ${2:exercise}: $0";

    /// Keeps the declaration from files that import this one.
    Private "private" [Modifier];

    Rules "rules" [Field];
    Order "order" [Field];
    Equivalence "equivalence" [Field];
    Similarity "similarity" [Field];
    Suitable "suitable" [Field];
    Ready "ready" [Field];
    Domain "domain" [Field];
    Stride "stride" [Field];
    Cleanup "cleanup" [Field];
    Letters "letters" [Field];
    /// A function of the current term and the submitted one: the whole lines that the student may mean.
    Shorthand "shorthand" [Field];
    /// A function of the current term and the submitted one: whether that is right, if it is side work.
    Notes "notes" [Field];
    /// A function that turns a line into the term whose values a witness may show.
    Witness "witness" [Field];

    /// The exercise has the fields and the text of another, but for those that it gives itself.
    Extends "extends" [InExercise];
    /// `A with B`: each use of the rule or strategy `A` becomes `B`. Inside `B`, `A` is the original.
    Replace "replace" [Field Change];
    With "with" [InExercise];
    /// These rules and labels are no longer hinted. A student who takes one is still right.
    Without "without" [Field Change];
    /// These rules are no longer hinted, and a step by one is `Forbidden`.
    Forbid "forbid" [Field Change];
    /// These rules, and those under these labels, are minor: they are taken unseen.
    Hide "hide" [Field Change];
    /// A complete run of each of these labels is one step.
    Collapse "collapse" [Field Change];

    /// How tightly the notation holds its operands, compared with an operator or another symbol.
    Binds "binds" [NotationField];
    /// How a row of this notation is bracketed.
    Groups "groups" [NotationField];
    /// With `always`, it is printed in brackets inside another notation, as in `A ∪ (B ∩ C)`.
    Brackets "brackets" [NotationField] "brackets: always";
    /// The form that is typeset, and read in LaTeX.
    Latex "latex" [NotationField];
    Like "like" [Binding];
    Tighter "tighter" [Binding] "tighter than $0";
    Looser "looser" [Binding] "looser than $0";
    Than "than" [InBinding];
    GroupsLeft "left" [Grouping];
    GroupsRight "right" [Grouping];
    GroupsNone "none" [Grouping];

    /// The equivalences look at all real numbers.
    Real "real" [Domain];
    /// The equivalences look at positive numbers only.
    Positive "positive" [Domain];
    /// A student's names are read as they stand: `Co` is not `CO`, and `ab` is no product.
    Exact "exact" [Letters];
    /// Each variable is one letter, so `xy` is a product in a problem too.
    Single "single" [Letters];
    /// Every step must be within so many rules of the line before, in either direction.
    Strict "strict" [InExercise];

    /// Passes, and does nothing.
    Succeed "succeed" | "γ" [Strategy];
    /// Never passes.
    Fail "fail" | "δ" [Strategy];
    /// A recursion: in its body, the variable stands for the whole.
    Fix "fix" | "μ" [Strategy] "fix ${1:x}. $0";
    /// Names a part of the strategy, so that feedback can say where a student is.
    Label "label" [Strategy] "label ${1:name} ($0)";
    /// Passes when the condition holds; `it` is the term in focus.
    Check "check" [Strategy] "check($0)";
    /// Passes, changing nothing, when the strategy has no complete run from here.
    Not "not" [Strategy] "not($0)";
    /// A part that `<%>` does not interrupt.
    Atomic "atomic" [Strategy] "atomic($0)";
    /// All of the strategies, in any order.
    Permute "permute" [Strategy] "permute($0)";
    /// The strategy, this many times.
    Replicate "replicate" [Strategy] "replicate(${1:2}, $0)";
    /// Moves the focus to its parent.
    Up "Up" [Strategy];
    /// Moves the focus to its first child, or with `Down(n)` to child `n`, counted from 0.
    Down "Down" [Strategy];
    /// Moves the focus to any one of its children.
    Downs "Downs" [Strategy];
    /// Moves the focus to its left neighbour.
    Left "Left" [Strategy];
    /// Moves the focus to its right neighbour.
    Right "Right" [Strategy];

    Modulo "modulo" [Heading];
    /// The `=` at the top of the rule stands for any comparison, read from either side.
    Sides "sides" [Heading];
    /// On a buggy rule: the mistake is also named where the step happens to be equivalent.
    Always "always" [Heading Bracketing];
    Assoc "assoc" [Law];
    Ac "ac" [Law];

    If "if" [Guard EndsTerm LeadsTerm NeverTerm];
    Let "let" [Guard EndsTerm LeadsTerm NeverTerm];
    In "in" [InGuard EndsTerm LeadsTerm];
    Set "set" [Effect EndsTerm];
    Unset "unset" [Effect EndsTerm];

    /// The values that `diagnose` tries for a parameter. `submitted` is what the student has at the place of `it`.
    Guess "guess" [Guess] "guess ${1:k} in $0";
    Else "else" [InExpression];
    For "for" [InExpression];

    Easy "easy" [Production];
    Medium "medium" [Production];
    Difficult "difficult" [Production];
    Weight "weight" [Production];

    Then "then" [Submission EndsTerm LeadsTerm NeverTerm];
    Is "is" [InSubmission EndsTerm];
    /// The rule that the student says they used.
    Claiming "claiming" [InSubmission];
    IsBuggy "Buggy" [Diagnosis];
    IsNotEq "NotEq" [Diagnosis];
    IsSimilar "Similar" [Diagnosis];
    IsExpected "Expected" [Diagnosis];
    IsDetour "Detour" [Diagnosis];
    IsCorrect "Correct" [Diagnosis];
    IsTooBig "TooBig" [Diagnosis];
    IsForbidden "Forbidden" [Diagnosis];
    IsWrongRule "WrongRule" [Diagnosis];
    IsUnknown "Unknown" [Diagnosis];
    /// No rule breaks the equivalence on this term, or in a run from it.
    Sound "sound" [Property];
    /// Every run from this term ends in an answer.
    Solvable "solvable" [Property];
    /// From this term a test has no warning, such as for a student who leaves the path.
    Robust "robust" [Property];

    /// A problem that every student gets.
    Task "task" [InAssignment] "task ${1:exercise}: $0";
    /// So many generated problems, from a seed that is the student's own.
    Draw "draw" [InAssignment] "draw ${1:3} ${2:medium} $0";
    /// What a student may ask for: `hint`, `step` and `solution`, or `none`.
    Help "help" [InAssignment] "help: $0";
    Hint "hint" [Help];
    Step "step" [Help];
    Solution "solution" [Help];

    True "true" [Truth];
    False "false" [Truth];
    Wildcard "_" [Special];
    It "it" [Special];
    Submitted "submitted" [Special];
    /// The value of a key in the environment.
    Get "get" [Special] "get($1, $2)";
}

impl Keyword {
    fn row(self) -> &'static Row {
        &ROWS[self as usize]
    }

    /// The ASCII spelling.
    pub fn text(self) -> &'static str {
        self.spellings()[0]
    }

    pub fn spellings(self) -> &'static [&'static str] {
        self.row().spellings
    }

    pub fn has(self, role: Role) -> bool {
        self.row().roles.contains(&role)
    }

    /// What completion inserts if not the word alone, in the snippet syntax that editors share.
    pub fn snippet(self) -> Option<&'static str> {
        self.row().snippet
    }

    /// Markdown, or empty.
    pub fn doc(self) -> &'static str {
        self.row().doc
    }
}

impl Role {
    pub fn keywords(self) -> impl Iterator<Item = Keyword> + Clone {
        Keyword::ALL.iter().copied().filter(move |keyword| keyword.has(self))
    }

    /// Whether `word` spells a keyword with this role.
    pub fn includes(self, word: &str) -> bool {
        Keyword::named(word).is_some_and(|keyword| keyword.has(self))
    }

    /// Its keywords for a message: `` `a`, `b` ``.
    pub(crate) fn listed(self) -> String {
        let quoted: Vec<_> = self.keywords().map(|word| format!("`{}`", word.text())).collect();
        quoted.join(", ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spelling_names_one_keyword() {
        for &keyword in Keyword::ALL {
            assert!(keyword.spellings().iter().all(|word| Keyword::named(word) == Some(keyword)));
        }
    }

    #[test]
    fn every_word_of_a_strategy_has_a_doc_and_every_declaration_a_snippet() {
        assert!(Role::Strategy.keywords().all(|keyword| keyword.doc().ends_with('.')));
        assert!(Role::Declaration.keywords().all(|keyword| {
            keyword.snippet().is_some_and(|snippet| snippet.starts_with(keyword.text()))
        }));
    }
}
