//! The `strat` program: the only code that knows a protocol or does I/O.

mod cancel;
mod cli;
mod disk;
mod export;
mod host;
mod http;
mod lines;
mod log;
mod lsp;
mod mathlive;
mod watch;

fn main() -> std::process::ExitCode {
    log::start();
    cli::main()
}
