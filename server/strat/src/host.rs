//! What the crates below leave to the program: threads, and chance.

use rayon::prelude::*;
use strat_engine::Budget;
use strat_engine::audit::Workers;
use strat_service::Context;

pub(crate) fn context<'a>(budget: Budget) -> Context<'a> {
    Context::new(budget, || fastrand::u32(..))
}

/// Runs jobs on all cores. The function hears how many are done, and how many there are.
pub(crate) struct AllCores<F>(pub F);

impl<F: Fn(usize, usize) + Sync> Workers for AllCores<F> {
    fn run(&self, count: usize, job: &(dyn Fn(usize) + Sync)) {
        (0..count).into_par_iter().for_each(job);
    }

    fn progress(&self, done: usize, total: usize) {
        self.0(done, total);
    }
}
