//! What the crates below leave to the program: the disk, threads, and chance.

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;
use strat_analysis::Workspace;
use strat_engine::{Budget, OneCore, Workers};
use strat_service::Context;

use crate::disk::Disk;

pub(crate) fn context<'a>(budget: Budget) -> Context<'a> {
    Context::new(budget, || fastrand::u32(..))
}

pub(crate) fn workspace() -> Workspace {
    Workspace::new(Disk).with_workers(AllCores(|_, _| ()))
}

/// Runs jobs on all cores. The function hears how many are done, and how many there are.
pub(crate) struct AllCores<F>(pub F);

impl<F: Fn(usize, usize) + Sync> Workers for AllCores<F> {
    fn run(&self, count: usize, job: &(dyn Fn(usize) + Sync)) {
        // In a shared pool, the check of a file would wait for a test that began before it.
        match (count > 1).then(|| ThreadPoolBuilder::new().build()) {
            Some(Ok(pool)) => pool.install(|| (0..count).into_par_iter().for_each(job)),
            _ => OneCore.run(count, job),
        }
    }

    fn progress(&self, done: usize, total: usize) {
        self.0(done, total);
    }
}
