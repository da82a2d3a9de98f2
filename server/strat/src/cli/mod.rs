//! The command line.

mod budget;
mod call;
mod check;
mod diagram;
mod explain;
mod export;
mod finding;
mod fmt;
mod inputs;
mod new;
mod overwrite;
mod progress;
mod report;
mod review;
mod run;
mod sarif;
mod serve;
mod stop;
mod test;
mod translate;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use stop::{Stop, complain};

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
    /// Make a folder with a first exercise
    New(new::New),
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
    /// Say why a rule does not fire, a function has no value, or a derivation ends
    Explain(explain::Explain),
    /// Answer one JSON request a line from standard input
    Call(call::Call),
    /// Search exercises for unsound rules, dead ends and loops
    Test(test::Test),
    /// Serve the feedback services over HTTP, with a page to try them
    Serve(serve::Serve),
    /// Write the student's page for a static host or a learning platform
    Export(export::Export),
    /// Replay a log of students' steps or their saved work, and propose buggy rules
    Review(review::Review),
    /// Write the file for a language, or add the texts that it lacks
    Translate(translate::Translate),
    /// Format files in place
    Fmt(fmt::Fmt),
    /// Print a railroad picture of a strategy, as SVG
    Diagram(diagram::Diagram),
    /// Print the script that lets a shell complete these commands
    Completions { shell: Shell },
}

fn completions(shell: Shell) -> io::Result<()> {
    // The library panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "strat", &mut script);
    io::stdout().write_all(&script)
}

pub(crate) fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Check(check) => check.execute(),
        Command::Run(run) => run.execute(),
        Command::Explain(explain) => explain.execute(),
        Command::Call(call) => call.execute(),
        Command::Test(test) => test.execute(),
        Command::Lsp { .. } => crate::lsp::serve().map_err(Stop::from),
        Command::Diagram(diagram) => diagram.execute(),
        Command::Serve(serve) => serve.execute(),
        Command::Export(export) => export.execute(),
        Command::Review(review) => review.execute(),
        Command::Translate(translate) => translate.execute(),
        Command::Fmt(fmt) => fmt.execute(),
        Command::New(new) => new.execute(),
        Command::Completions { shell } => completions(shell).map_err(Stop::from),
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
