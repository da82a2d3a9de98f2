//! `strat check`

use std::path::PathBuf;

use super::budget::BudgetOptions;
use super::inputs::Inputs;
use super::report::{Format, report};
use super::stop::Stop;

#[derive(clap::Args)]
pub(super) struct Check {
    /// Files and folders
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    budget: BudgetOptions,
}

impl Check {
    pub(super) fn execute(self) -> Result<(), Stop> {
        let mut inputs = Inputs::load(&self.paths)?;
        inputs.workspace.settle(self.budget.into());
        report(&inputs, self.format, &mut anstream::stdout())
    }
}
