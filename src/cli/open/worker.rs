//! The thread that runs each project whose result is out of date, and writes the outputs when asked.

use std::time::{Duration, Instant};

use super::outputs::{self, Task};
use super::scan::scan;
use super::workspace::{Outcome, Shared, Writing};
use crate::batch::panics::catch_panics;
use crate::batch::parallel::in_parallel;
use crate::cli::snapshot::POLL_INTERVAL;

/// A large or distant folder is searched less often, so that searching takes at most about a tenth of the time.
const REST_PER_SEARCH: u32 = 10;

pub fn work(shared: &Shared) -> ! {
    loop {
        let rest = catch_panics(|| Ok(one_round(shared)));
        match rest {
            Ok(rest) => drop(shared.wait_until(rest, |workspace| workspace.is_busy())),
            Err(_) => std::thread::sleep(POLL_INTERVAL),
        }
    }
}

/// Returns how long to rest before the next search.
fn one_round(shared: &Shared) -> Duration {
    let started = Instant::now();
    scan(shared);
    let rest = POLL_INTERVAL.max(REST_PER_SEARCH * started.elapsed());
    let mut pending = Task::all(&shared.lock());
    pending.retain(|task| task.is_pending);
    if !pending.is_empty() {
        in_parallel(&pending, None, |task| run(shared, task));
    }
    if matches!(shared.lock().writing, Writing::Asked) {
        outputs::write(shared);
    }
    rest
}

fn run(shared: &Shared, task: &Task) {
    // The question may have changed again while this one waited its turn, or while it ran.
    if !shared.lock().entry(&task.name).is_ok_and(|entry| entry.version == task.version) {
        return;
    }
    let result = task.run(None);
    shared.change(|workspace| {
        let Some(entry) = workspace.entries.get_mut(&task.name).filter(|entry| entry.version == task.version) else {
            return;
        };
        entry.outcome = Outcome::NotAProject;
        let Some(result) = result else { return };
        if let Some(figures) = &result.figures {
            entry.units = Some(figures.units);
            entry.snapshot.follow(result.standards.as_deref());
        }
        entry.outcome = Outcome::Ran(Box::new(result));
    });
}
