//! The list of built-in functions.

#[derive(PartialEq)]
enum Domain {
    Total,
    Partial,
}

macro_rules! builtins {
    ($($variant:ident $name:literal ($($parameter:ident),*) $domain:ident $doc:literal)*) => {
        /// A function that the engine supplies. `get` is not one: its first argument is no term.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Builtin {
            $(#[doc = $doc] $variant,)*
        }

        impl Builtin {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub fn parameters(self) -> &'static [&'static str] {
                match self { $(Self::$variant => &[$(stringify!($parameter)),*],)* }
            }

            /// Whether it has a value for all arguments.
            pub fn is_total(self) -> bool {
                match self { $(Self::$variant => Domain::$domain == Domain::Total,)* }
            }

            pub fn doc(self) -> &'static str {
                match self { $(Self::$variant => $doc,)* }
            }
        }
    };
}

builtins! {
    IsNumber "isNumber" (t) Total "Whether `t` is an integer, a decimal or a division of two of those."
    IsInteger "isInteger" (t) Total "Whether `t` is written as an integer."
    IsVariable "isVariable" (t) Total "Whether `t` is a variable."
    IsLetter "isLetter" (t) Total "Whether `t` is a variable that nobody would take for a product: `x`, `x_1` or `theta`, but not `xy`."
    Contains "contains" (t, part) Total "Whether `part` is `t` or occurs in it."
    Size "size" (t) Total "The number of operators and atoms in `t`."
    Gcd "gcd" (m, n) Partial "The greatest common divisor of two integers."
    Lcm "lcm" (m, n) Partial "The least common multiple of two integers."
    Abs "abs" (n) Partial "A number without its sign."
    Floor "floor" (n) Partial "The greatest integer that is not above the number `n`."
    Mod "mod" (m, n) Partial "The remainder of dividing the integer `m` by `n`; never negative."
    Numerator "numerator" (n) Partial "The numerator of a number in lowest terms, with its sign."
    Denominator "denominator" (n) Partial "The denominator of a number in lowest terms."
    ExactRoot "exactRoot" (x, n) Partial "The `n`th root of the number `x`, if that is rational."
    SplitPolynomial "splitPolynomial" (t) Partial "`[f, g]` for a polynomial that is `f * g` over the rationals, both of lower degree; `[t]` if there are none."
    Variables "variables" (t) Total "The list of the variables in `t`, in alphabetical order."
    Children "children" (t) Total "The list of the direct subterms of `t`."
    Length "length" (list) Partial "The number of elements of a list."
    Reverse "reverse" (list) Partial "The list from its last element to its first."
    Defined "defined" (value) Total "Whether an expression has a value."
    Quote "quote" (t) Total "`t` built as it is written, even in a guard or between `{ }`."
    WithChildren "withChildren" (t, list) Partial "`t` with the elements of `list` for its direct subterms."
    Substitute "substitute" (t, part, new) Total "`t` with `new` wherever it has `part`."
    Precedes "precedes" (s, t) Total "Whether `s` comes before `t` in a fixed order of all terms."
    SameTruthTable "sameTruthTable" (p, q) Partial "Whether two formulas are true in the same cases."
    SameValue "sameValue" (s, t) Partial "Whether two expressions have the same value for all values of their variables."
    SameSolutions "sameSolutions" (s, t) Partial "Whether two equations or inequalities, or formulas of them, have the same solutions."
    SameOutcome "sameOutcome" (s, t) Partial "Only as an `equivalence`: whether the exercise's own derivations from two terms end in similar answers."
    SolutionsWithin "solutionsWithin" (s, t) Partial "Whether each solution of `s` is one of `t`."
    Every "every" (list) Partial "Whether all the truth values in `list` are `true`. It stops at the first `false`."
    Any "some" (list) Partial "Whether any truth value in `list` is `true`. It stops at the first that is."
    Fresh "fresh" (t) Total "A variable that is not in `t`."
    Decimal "decimal" (n) Partial "The number `n` written as a decimal, if that is exact."
    Round "round" (n, places) Partial "The nearest decimal with that many places; a half goes away from zero."
    Problem "problem" () Partial "The term that the student began with."
    GiveUp "giveUp" () Partial "No value. An equivalence that ends in it makes the step `Unknown`, not wrong."
    SameUpToOrder "sameUpToOrder" (s, t) Total "Whether two terms differ only in brackets and order within chains of one operator."
}

impl Builtin {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|builtin| builtin.name() == name)
    }
}
