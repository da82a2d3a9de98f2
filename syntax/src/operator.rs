//! The operators of terms: one table for the parser and every printer.

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Operator {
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
}

/// How an operator groups with others of its tightness.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Grouping {
    Left,
    Right,
    /// `a < b < c` is an error.
    Never,
    Prefix,
}

impl Operator {
    pub const ALL: [Self; 17] = [
        Self::Iff,
        Self::Implies,
        Self::Or,
        Self::And,
        Self::Not,
        Self::Equal,
        Self::NotEqual,
        Self::Less,
        Self::LessEqual,
        Self::Greater,
        Self::GreaterEqual,
        Self::Add,
        Self::Subtract,
        Self::Multiply,
        Self::Divide,
        Self::Negate,
        Self::Power,
    ];

    /// The ASCII spelling.
    pub fn symbol(self) -> &'static str {
        self.spaced().trim_ascii()
    }

    /// The ASCII spelling, with the spaces that are printed around it.
    pub fn spaced(self) -> &'static str {
        match self {
            Self::Iff => " <-> ",
            Self::Implies => " -> ",
            Self::Or => " || ",
            Self::And => " && ",
            Self::Not => "~",
            Self::Equal => " = ",
            Self::NotEqual => " != ",
            Self::Less => " < ",
            Self::LessEqual => " <= ",
            Self::Greater => " > ",
            Self::GreaterEqual => " >= ",
            Self::Add => " + ",
            Self::Subtract => " - ",
            Self::Negate => "-",
            Self::Multiply => " * ",
            Self::Divide => " / ",
            Self::Power => "^",
        }
    }

    /// From 1 for the loosest to 10 for `^`.
    pub fn tightness(self) -> u8 {
        match self {
            Self::Iff => 1,
            Self::Implies => 2,
            Self::Or => 3,
            Self::And => 4,
            Self::Not => 5,
            Self::Equal | Self::NotEqual => 6,
            Self::Less | Self::LessEqual | Self::Greater | Self::GreaterEqual => 6,
            Self::Add | Self::Subtract => 7,
            Self::Multiply | Self::Divide => 8,
            Self::Negate => 9,
            Self::Power => 10,
        }
    }

    pub fn grouping(self) -> Grouping {
        match self {
            Self::Iff | Self::Implies | Self::Power => Grouping::Right,
            Self::Or | Self::And => Grouping::Left,
            Self::Add | Self::Subtract | Self::Multiply | Self::Divide => Grouping::Left,
            Self::Not | Self::Negate => Grouping::Prefix,
            _ => Grouping::Never,
        }
    }

    /// Whether `modulo` may regroup and reorder a chain of this operator.
    pub fn forms_chains(self) -> bool {
        matches!(self, Self::Add | Self::Multiply | Self::And | Self::Or)
    }
}
