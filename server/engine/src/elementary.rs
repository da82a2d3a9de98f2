//! The symbols whose meaning the engine knows: one table for the equivalences and the printer.
//! A file still has to declare one to use it.

macro_rules! elementary {
    ($($variant:ident $name:literal $arity:literal $($command:literal)?;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Elementary {
            $($variant,)*
        }

        impl Elementary {
            /// What a symbol with this name and this many arguments is.
            pub(crate) fn of(name: &str, arity: usize) -> Option<Self> {
                match (name, arity) {
                    $(($name, $arity) => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// The LaTeX command that sets a name, however many arguments follow.
            pub(crate) fn latex_command(name: &str) -> Option<&'static str> {
                match name {
                    $($($name => Some($command),)?)*
                    _ => None,
                }
            }
        }
    };
}

elementary! {
    Pi "pi" 0 "\\pi";
    E "e" 0;
    Sqrt "sqrt" 1;
    Root "root" 2;
    Abs "abs" 1;
    Sin "sin" 1 "\\sin";
    Cos "cos" 1 "\\cos";
    Tan "tan" 1 "\\tan";
    Exp "exp" 1 "\\exp";
    Ln "ln" 1 "\\ln";
}

/// Whether the equivalences or the printer give a symbol a meaning by its name. `d` is the
/// derivative, which only the printer knows.
pub fn knows_symbol(name: &str, arity: usize) -> bool {
    Elementary::of(name, arity).is_some() || (name, arity) == ("d", 2)
}

impl Elementary {
    /// Whether it may have no value for a negative argument.
    pub(crate) fn needs_positive(self) -> bool {
        match self {
            Self::Sqrt | Self::Root | Self::Ln => true,
            Self::Pi | Self::E | Self::Abs | Self::Sin | Self::Cos | Self::Tan | Self::Exp => false,
        }
    }
}
