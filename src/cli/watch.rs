//! `run --watch`: tells which workbooks have been saved since they were last run.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::snapshot::{POLL_INTERVAL, Snapshot};
use crate::batch::inputs::FoundInputs;
use crate::batch::paths::canonical;

pub struct Watch {
    /// Each input as it was when it was last run.
    at_last_run: HashMap<PathBuf, Snapshot>,
    /// Each input as it was at the last poll.
    at_last_poll: HashMap<PathBuf, Snapshot>,
    /// The files that the command names, which affect every input.
    shared: Vec<PathBuf>,
}

impl Watch {
    /// Begin before the first run, so that a save during it is not missed.
    pub fn new(found: &FoundInputs, shared: Vec<PathBuf>) -> Self {
        let mut watch = Self { at_last_poll: HashMap::new(), at_last_run: HashMap::new(), shared };
        watch.at_last_run = watch.snapshots(found);
        watch.at_last_poll = watch.at_last_run.clone();
        watch
    }

    /// From now on, a save of `standards` is a save of `input`.
    pub fn follow(&mut self, input: &Path, standards: &Path) {
        if let Some(at_last_run) = self.at_last_run.get_mut(input) {
            at_last_run.follow(Some(standards));
        }
    }

    fn snapshots(&self, found: &FoundInputs) -> HashMap<PathBuf, Snapshot> {
        let snapshot_of = |path: &PathBuf| Snapshot::take(path, &self.shared, self.at_last_run.get(path));
        found.inputs.iter().map(|input| (input.path.clone(), snapshot_of(&input.path))).collect()
    }

    /// Waits until some input has been saved. Returns all the inputs, and those to run.
    pub fn next_save(&mut self, find: impl Fn() -> FoundInputs, out: &Path) -> (FoundInputs, Vec<PathBuf>) {
        loop {
            std::thread::sleep(POLL_INTERVAL);
            let mut found = find();
            // A file that this watch wrote is never its input, or it would run without end.
            found.inputs.retain(|input| {
                self.at_last_run.contains_key(&input.path) || canonical(&input.path).parent() != Some(&canonical(out))
            });
            let now = self.snapshots(&found);
            let mut saved = Vec::new();
            for (path, snapshot) in &now {
                // Excel saves in several steps, so a file is run once it has been unchanged for one poll.
                if !snapshot.is_empty()
                    && self.at_last_poll.get(path) == Some(snapshot)
                    && self.at_last_run.get(path) != Some(snapshot)
                {
                    self.at_last_run.insert(path.clone(), snapshot.clone());
                    saved.push(path.clone());
                }
            }
            self.at_last_poll = now;
            if !saved.is_empty() {
                return (found, saved);
            }
        }
    }
}
