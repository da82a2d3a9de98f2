//! Running jobs side by side.

use std::sync::OnceLock;

/// Whoever runs the jobs. This crate starts no thread of its own.
pub trait Workers: Sync {
    /// Calls `job` once for each number below `count`, in any order and on any threads.
    fn run(&self, count: usize, job: &(dyn Fn(usize) + Sync));

    /// Hears how many jobs are done, and how many there are.
    fn progress(&self, _done: usize, _total: usize) {}
}

/// Runs the jobs in order, on the caller's thread.
pub struct OneCore;

impl Workers for OneCore {
    fn run(&self, count: usize, job: &(dyn Fn(usize) + Sync)) {
        (0..count).for_each(job);
    }
}

/// What `work` gives for each item, in the order of the items.
pub fn gathered<T: Sync, R: Send + Sync>(
    workers: &dyn Workers,
    items: &[T],
    work: impl Fn(usize, &T) -> R + Sync,
) -> Vec<R> {
    let results: Vec<_> = items.iter().map(|_| OnceLock::new()).collect();
    workers.run(items.len(), &|index| {
        results[index].get_or_init(|| work(index, &items[index]));
    });
    results.into_iter().filter_map(OnceLock::into_inner).collect()
}
