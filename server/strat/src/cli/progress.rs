//! A bar on the terminal, for work on all cores.

use indicatif::{ProgressBar, ProgressStyle};
use strat_engine::Workers;

use crate::host::AllCores;

pub(super) fn with_progress<T>(title: String, work: impl FnOnce(&dyn Workers) -> T) -> T {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::no_length().with_style(style).with_message(title);
    let result = work(&AllCores(|done, total| {
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    }));
    bar.finish_and_clear();
    result
}
