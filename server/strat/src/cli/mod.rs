//! The command line.

mod call;
mod check;
mod diagram;
mod fmt;
pub(crate) mod inputs;
pub(crate) mod report;
mod run;
mod serve;
mod test;

use std::io;
use std::process::ExitCode;

use anstyle::AnsiColor;
use clap::{Args, Parser, Subcommand};
use strat_engine::Budget;

/// A language server and feedback engine for exercise strategies.
///
/// A FILE or PATH may also be a built-in module, such as std/logic. The exit status is 0 when all
/// is fine, 1 for findings at error level or a failed run, and 2 for a wrong call or an unreadable file.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the language server on standard input and output
    Lsp {
        /// Accepted for the editors that pass it
        #[arg(long)]
        stdio: bool,
    },
    /// Report what the editor would, samples and attempts included
    Check(check::Check),
    /// Print the derivations of a file's samples, or of one term
    Run(run::Run),
    /// Answer one JSON request a line from standard input
    Call(call::Call),
    /// Search exercises for unsound rules, dead ends and loops
    Test(test::Test),
    /// Serve the feedback services over HTTP, with a page to try them
    Serve(serve::Serve),
    /// Format files in place
    Fmt(fmt::Fmt),
    /// Print a railroad picture of a strategy, as SVG
    Diagram(diagram::Diagram),
}

#[derive(Args, Clone, Copy)]
pub(crate) struct BudgetOptions {
    /// The units of work that one run may take
    #[arg(long, value_name = "N", default_value_t = Budget::default().work)]
    max_work: u64,
    /// The steps that one derivation may take
    #[arg(long, value_name = "N", default_value_t = Budget::default().steps)]
    max_steps: usize,
}

impl From<BudgetOptions> for Budget {
    fn from(options: BudgetOptions) -> Self {
        Self { work: options.max_work, steps: options.max_steps }
    }
}

/// Why a command did not succeed.
pub(crate) enum Stop {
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

pub(crate) fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Check(check) => check.execute(),
        Command::Run(run) => run.execute(),
        Command::Call(call) => call.execute(),
        Command::Test(test) => test.execute(),
        Command::Lsp { .. } => crate::lsp::serve().map_err(Stop::from),
        Command::Diagram(diagram) => diagram.execute(),
        Command::Serve(serve) => serve.execute(),
        Command::Fmt(fmt) => fmt.execute(),
    };
    let (status, message) = match result {
        Ok(()) => (0, None),
        Err(Stop::Findings) => (1, None),
        Err(Stop::Failed(message)) => (1, Some(message)),
        Err(Stop::WrongCall(message)) => (2, Some(message)),
        // The reader has seen enough, as `head` does.
        Err(Stop::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => (1, None),
        Err(Stop::Output(error)) => (2, Some(error.to_string())),
    };
    if let Some(message) = message {
        complain(&message);
    }
    ExitCode::from(status)
}

pub(crate) fn complain(message: &str) {
    let red = AnsiColor::Red.on_default().bold();
    anstream::eprintln!("{red}error{red:#}: {message}");
}
