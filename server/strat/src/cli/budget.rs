//! The options that set the budget.

use strat_engine::Budget;

#[derive(clap::Args, Clone, Copy)]
pub(super) struct BudgetOptions {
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
