//! `strat check`

use std::mem::ManuallyDrop;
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
        // The process is about to end, and freeing a large workspace would only delay that.
        let mut inputs = ManuallyDrop::new(Inputs::load(&self.paths)?);
        inputs.workspace.settle(self.budget.into());
        report(&inputs, self.format, &mut anstream::stdout())
    }
}
