//! The thread pool of a batch or a sweep.

use rayon::prelude::*;

/// Applies `work` to each item on up to `threads` threads, and keeps their order.
pub fn in_parallel<T: Sync, R: Send>(items: &[T], threads: Option<usize>, work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    keep_freed_memory();
    // One more than the processors, because each project waits on the disk and on rust_xlsxwriter's thread.
    let available = std::thread::available_parallelism().map_or(1, usize::from) + 1;
    match rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(available).min(items.len().max(2))).build() {
        Ok(pool) => pool.install(|| items.par_iter().with_max_len(1).map(&work).collect()),
        Err(_) => items.iter().map(work).collect(),
    }
}

/// Linux's allocator hands memory back to the system after each project, and faults it in again for the next, until it
/// has freed one block that is larger (mallopt(3), `M_MMAP_THRESHOLD`). Elsewhere this does no harm.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(8 << 20)));
}
