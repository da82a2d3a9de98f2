//! How a command fails.

use std::io;

use anstyle::AnsiColor;

/// Why a command did not succeed.
pub(super) enum Stop {
    /// The findings have been printed.
    Findings,
    Failed(String),
    WrongCall(String),
    Output(io::Error),
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

pub(super) fn complain(message: &str) {
    let red = AnsiColor::Red.on_default().bold();
    anstream::eprintln!("{red}error{red:#}: {message}");
}
