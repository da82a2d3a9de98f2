//! The symbols whose meaning the engine knows: one table for the equivalences and the printer.
//! A file still has to declare one to use it.

macro_rules! elementary {
    ($($variant:ident $($name:literal)|+, $arity:literal $($command:literal)?;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Elementary {
            $($variant,)*
        }

        impl Elementary {
            /// What a symbol with this name and this many arguments is.
            pub fn of(name: &str, arity: usize) -> Option<Self> {
                match (name, arity) {
                    $(($($name)|+, $arity) => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// The LaTeX command that sets a name, however many arguments follow.
            pub fn latex_command(name: &str) -> Option<&'static str> {
                match name {
                    $($($name)|+ => [$(Some($command),)? None][0],)*
                    _ => None,
                }
            }
        }
    };
}

elementary! {
    Pi "pi", 0 "\\pi";
    E "e", 0;
    Sqrt "sqrt", 1;
    Root "root", 2;
    Abs "abs", 1;
    Exp "exp", 1 "\\exp";
    Ln "ln", 1 "\\ln";
    Log "log", 2;
    Sin "sin", 1 "\\sin";
    Cos "cos", 1 "\\cos";
    Tan "tan", 1 "\\tan";
    Cot "cot", 1;
    Sec "sec", 1;
    Csc "csc" | "cosec", 1;
    Arcsin "arcsin" | "asin", 1;
    Arccos "arccos" | "acos", 1;
    Arctan "arctan" | "atan", 1;
    Arccot "arccot" | "acot", 1;
    Arcsec "arcsec" | "asec", 1;
    Arccsc "arccsc" | "acsc", 1;
    Sinh "sinh", 1;
    Cosh "cosh", 1;
    Tanh "tanh", 1;
    Coth "coth", 1;
    Sech "sech", 1;
    Csch "csch", 1;
    Arsinh "arsinh" | "arcsinh" | "asinh", 1;
    Arcosh "arcosh" | "arccosh" | "acosh", 1;
    Artanh "artanh" | "arctanh" | "atanh", 1;
}

/// Whether the equivalences or the printer give a symbol a meaning by its name. `d` is the
/// derivative, which only the printer knows.
pub fn knows_symbol(name: &str, arity: usize) -> bool {
    Elementary::of(name, arity).is_some() || (name, arity) == ("d", 2)
}

impl Elementary {
    /// Whether, without a `domain`, it makes `sameValue` look at positive numbers only.
    pub fn needs_positive(self) -> bool {
        matches!(self, Self::Sqrt | Self::Root | Self::Ln | Self::Log)
    }
}
