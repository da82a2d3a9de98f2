//! The operators of terms: one table for the lexer, the parser, every printer and stored states.

/// How an operator groups with others of its tightness.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Grouping {
    Left,
    Right,
    /// `a < b < c` is an error.
    Never,
    Prefix,
}

struct Row {
    number: u32,
    tightness: u8,
    grouping: Grouping,
    spaced: &'static str,
    also: &'static [&'static str],
    latex: &'static str,
    mathml: &'static str,
}

macro_rules! operators {
    ($($(#[$doc:meta])* $family:ident {$(
        $name:ident = $number:literal, $tightness:literal $grouping:ident,
        $spaced:literal [$($also:literal)*], $latex:literal, $mathml:literal;
    )*})*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Operator {
            $($($name,)*)*
        }

        /// An operator by what it takes and gives. Code that handles one family matches on that
        /// family's own type, with no wildcard, so that the compiler asks about a new member.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Family {
            $($family($family),)*
        }

        $($(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum $family {
            $($name,)*
        })*

        const ROWS: &[Row] = &[$($(Row {
            number: $number,
            tightness: $tightness,
            grouping: Grouping::$grouping,
            spaced: $spaced,
            also: &[$($also),*],
            latex: $latex,
            mathml: $mathml,
        },)*)*];

        impl Operator {
            pub const ALL: &[Self] = &[$($(Self::$name,)*)*];

            #[inline]
            pub fn family(self) -> Family {
                match self { $($(Self::$name => Family::$family($family::$name),)*)* }
            }

            /// The inverse of [`number`](Self::number).
            pub fn numbered(number: u32) -> Option<Self> {
                match number {
                    $($($number => Some(Self::$name),)*)*
                    _ => None,
                }
            }
        }
    };
}

// Number, tightness and grouping; the printed form and the other spellings; LaTeX; MathML.
// A fraction and a power are typeset by their layout, and so have no sign.
operators! {
    /// From truth values to a truth value.
    Connective {
        Iff = 0,           1 Right,  " <-> " ["↔"],       " \\leftrightarrow ", "<mo>↔</mo>";
        Implies = 1,       2 Right,  " -> " ["→"],        " \\rightarrow ",     "<mo>→</mo>";
        Or = 2,            3 Left,   " || " ["∨" "\\/"],  " \\lor ",            "<mo>∨</mo>";
        And = 3,           4 Left,   " && " ["∧" "/\\"],  " \\land ",           "<mo>∧</mo>";
        Not = 4,           5 Prefix, "~" ["¬"],           "\\lnot ",            "<mo form=\"prefix\">¬</mo>";
    }
    /// From two numbers to a truth value.
    Comparison {
        Equal = 5,         6 Never,  " = " ["=="],            " = ",      "<mo>=</mo>";
        NotEqual = 6,      6 Never,  " != " ["≠" "=\u{338}"], " \\neq ",  "<mo>≠</mo>";
        Less = 7,          6 Never,  " < " [],                " < ",      "<mo>&lt;</mo>";
        LessEqual = 8,     6 Never,  " <= " ["≤"],            " \\leq ",  "<mo>≤</mo>";
        Greater = 9,       6 Never,  " > " [],                " > ",      "<mo>&gt;</mo>";
        GreaterEqual = 10, 6 Never,  " >= " ["≥"],            " \\geq ",  "<mo>≥</mo>";
    }
    /// From numbers to a number.
    Arithmetic {
        Add = 11,          7 Left,   " + " [],                          " + ",      "<mo>+</mo>";
        Subtract = 12,     7 Left,   " - " ["−"],                       " - ",      "<mo>−</mo>";
        Multiply = 13,     8 Left,   " * " ["·" "\u{387}" "×" "⋅" "∙"], " \\cdot ", "<mo>⋅</mo>";
        Divide = 14,       8 Left,   " / " [],                          "",         "";
        Negate = 15,       9 Prefix, "-" [],                            "-",        "<mo form=\"prefix\">−</mo>";
        Power = 16,       10 Right,  "^" [],                            "",         "";
    }
}

impl Operator {
    #[inline]
    const fn row(self) -> &'static Row {
        &ROWS[self as usize]
    }

    /// What stored states call it, and its place in the order of `precedes`. So a number never
    /// changes: a new operator takes the next free one, wherever its row stands.
    #[inline]
    pub const fn number(self) -> u32 {
        self.row().number
    }

    /// The ASCII spelling.
    pub fn symbol(self) -> &'static str {
        self.spaced().trim_ascii()
    }

    /// The ASCII spelling, with the spaces that are printed around it.
    #[inline]
    pub fn spaced(self) -> &'static str {
        self.row().spaced
    }

    /// Every way to write it, the ASCII one first.
    pub fn spellings(self) -> impl Iterator<Item = &'static str> {
        [self.symbol()].into_iter().chain(self.row().also.iter().copied())
    }

    pub fn latex(self) -> &'static str {
        self.row().latex
    }

    pub fn mathml(self) -> &'static str {
        self.row().mathml
    }

    /// From 1 for the loosest.
    #[inline]
    pub const fn tightness(self) -> u8 {
        self.row().tightness
    }

    #[inline]
    pub fn grouping(self) -> Grouping {
        self.row().grouping
    }

    /// How many operands it takes.
    pub fn arity(self) -> usize {
        if self.grouping() == Grouping::Prefix { 1 } else { 2 }
    }

    /// Whether `modulo` may regroup and reorder a chain of this operator.
    #[inline]
    pub fn forms_chains(self) -> bool {
        matches!(self, Self::Add | Self::Multiply | Self::And | Self::Or)
    }

    /// Whether `a self b next c` is an ordinary way to write two comparisons.
    pub fn chains_with(self, next: Self) -> bool {
        use Operator::*;
        matches!(
            (self, next),
            (Less | LessEqual, Less | LessEqual) | (Greater | GreaterEqual, Greater | GreaterEqual)
        )
    }

    /// The operator that this one's sign stands for in front of an operand, as `-` does in `-x`.
    pub(crate) fn as_prefix(self) -> Option<Self> {
        match self {
            Self::Subtract => Some(Self::Negate),
            _ => (self.grouping() == Grouping::Prefix).then_some(self),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Operator::{self, *};

    #[test]
    fn the_released_numbers_stay() {
        let released = [
            Iff,
            Implies,
            Or,
            And,
            Not,
            Equal,
            NotEqual,
            Less,
            LessEqual,
            Greater,
            GreaterEqual,
            Add,
            Subtract,
            Multiply,
            Divide,
            Negate,
            Power,
        ];
        for (number, operator) in (0..).zip(released) {
            assert_eq!(operator.number(), number);
        }
    }

    #[test]
    fn a_number_names_one_operator() {
        for &operator in Operator::ALL {
            assert_eq!(Operator::numbered(operator.number()), Some(operator));
        }
    }
}
