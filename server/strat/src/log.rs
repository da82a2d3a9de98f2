//! The log, on standard error. `STRAT_LOG` says how much: `debug`, or `strat::http=debug`.

use std::io::IsTerminal;

use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

const VARIABLE: &str = "STRAT_LOG";

pub(crate) fn start() {
    let asked = std::env::var(VARIABLE).ok().filter(|text| !text.is_empty());
    let asked = asked.map(|text| text.parse::<Targets>()).transpose();
    let default = || Targets::new().with_target("strat", Level::WARN);
    let targets = asked.as_ref().ok().and_then(Clone::clone).unwrap_or_else(default);
    let output = tracing_subscriber::fmt::layer()
        .with_writer(std::io::stderr)
        .with_ansi(std::io::stderr().is_terminal());
    tracing_subscriber::registry().with(output).with(targets).init();
    if let Err(error) = asked {
        tracing::warn!("{VARIABLE} is ignored: {error}");
    }
}
