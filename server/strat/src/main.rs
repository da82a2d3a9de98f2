//! The `strat` program: the only code that knows a protocol or does I/O.

mod cancel;
mod cli;
mod disk;
mod http;
mod lsp;

fn main() -> std::process::ExitCode {
    cli::main()
}
