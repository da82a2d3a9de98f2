//! The list of built-in functions.

macro_rules! builtins {
    ($($variant:ident $name:literal ($($parameter:ident),*) $doc:literal)*) => {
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

            pub fn doc(self) -> &'static str {
                match self { $(Self::$variant => $doc,)* }
            }
        }
    };
}

builtins! {
    IsNumber "isNumber" (t) "Whether `t` is an integer, a decimal or a division of two of those."
    IsInteger "isInteger" (t) "Whether `t` is written as an integer."
    IsVariable "isVariable" (t) "Whether `t` is a variable."
    Contains "contains" (t, part) "Whether `part` is `t` or occurs in it."
    Size "size" (t) "The number of operators and atoms in `t`."
    Gcd "gcd" (m, n) "The greatest common divisor of two integers."
    Lcm "lcm" (m, n) "The least common multiple of two integers."
    Abs "abs" (n) "A number without its sign."
    Floor "floor" (n) "The greatest integer that is not above the number `n`."
    Mod "mod" (m, n) "The remainder of dividing the integer `m` by `n`; never negative."
    Numerator "numerator" (n) "The numerator of a number in lowest terms, with its sign."
    Denominator "denominator" (n) "The denominator of a number in lowest terms."
    ExactRoot "exactRoot" (x, n) "The `n`th root of the number `x`, if that is rational."
    Variables "variables" (t) "The list of the variables in `t`, in alphabetical order."
    Children "children" (t) "The list of the direct subterms of `t`."
    WithChildren "withChildren" (t, list) "`t` with the elements of `list` for its direct subterms."
    Substitute "substitute" (t, part, new) "`t` with `new` wherever it has `part`."
    Precedes "precedes" (s, t) "Whether `s` comes before `t` in a fixed order of all terms."
    SameTruthTable "sameTruthTable" (p, q) "Whether two formulas are true in the same cases."
    SameValue "sameValue" (s, t) "Whether two expressions have the same value for all values of their variables."
    SameSolutions "sameSolutions" (s, t) "Whether two equations or inequalities, or formulas of them, have the same solutions."
    SameUpToOrder "sameUpToOrder" (s, t) "Whether two terms differ only in brackets and order within chains of one operator."
}

impl Builtin {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|builtin| builtin.name() == name)
    }
}
