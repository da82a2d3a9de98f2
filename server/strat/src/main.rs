//! The `strat` program: the only code that knows a protocol or does I/O.

mod cli;
mod disk;

fn main() -> std::process::ExitCode {
    cli::main()
}
