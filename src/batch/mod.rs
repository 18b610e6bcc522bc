//! Many projects at once: finding them, running them in parallel, and summing them up.

mod first_release;
pub mod inputs;
pub mod job;
pub mod names;
pub mod output;
pub mod per_project;
pub mod summary;
pub mod sweep;

use std::panic::{AssertUnwindSafe, catch_unwind};

use rayon::prelude::*;

use crate::model::Finding;

/// Applies `work` to each item on up to `threads` threads, and keeps their order.
pub fn in_parallel<T: Sync, R: Send>(items: &[T], threads: Option<usize>, work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    // One more than the processors, because each project waits on the disk and on its workbook's own threads.
    let available = std::thread::available_parallelism().map_or(1, usize::from) + 1;
    match rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(available).min(items.len().max(2))).build() {
        Ok(pool) => pool.install(|| items.par_iter().with_max_len(1).map(&work).collect()),
        Err(_) => items.iter().map(work).collect(),
    }
}

/// Turns a panic into an error, so that a file that breaks a library does not stop the rest.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, Vec<Finding>>) -> Result<T, Vec<Finding>> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied()).unwrap_or("no reason given");
        let message = format!("Pipewright could not go on with this file ({cause}). If Excel opens it, save it again; if that does not help, report the fault.");
        Err(vec![Finding::error("internal", None, message)])
    })
}
