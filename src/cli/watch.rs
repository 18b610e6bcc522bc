//! `run --watch`: tells which workbooks have been saved since they were last run.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use crate::batch::inputs::{Found, real};
use crate::input::files::project_files;

const POLL: Duration = Duration::from_millis(400);

/// When each file of a project was last written, and its length.
type Stamp = Vec<(SystemTime, u64)>;

pub struct Watch {
    /// Each input as it was when it was last run, and at the last poll.
    done: HashMap<PathBuf, Stamp>,
    seen: HashMap<PathBuf, Stamp>,
}

impl Watch {
    /// Begin before the first run, so that a save during it is not missed.
    pub fn new(found: &Found) -> Self {
        let done = stamps(found);
        Self { seen: done.clone(), done }
    }

    /// Waits until some input has been saved. Gives all the inputs, and those to run.
    pub fn next_save(&mut self, find: impl Fn() -> Found, out: &Path) -> (Found, Vec<PathBuf>) {
        loop {
            std::thread::sleep(POLL);
            let mut found = find();
            // A file that this watch wrote is never its input, or it would run without end.
            found
                .inputs
                .retain(|input| self.done.contains_key(&input.path) || real(&input.path).parent() != Some(&real(out)));
            let now = stamps(&found);
            let mut saved = Vec::new();
            for (path, stamp) in &now {
                // Excel saves in several steps, so a file is run once it has stood still for one poll.
                if !stamp.is_empty() && self.seen.get(path) == Some(stamp) && self.done.get(path) != Some(stamp) {
                    self.done.insert(path.clone(), stamp.clone());
                    saved.push(path.clone());
                }
            }
            self.seen = now;
            if !saved.is_empty() {
                return (found, saved);
            }
        }
    }
}

fn stamps(found: &Found) -> HashMap<PathBuf, Stamp> {
    let stamp = |file: PathBuf| file.metadata().ok().and_then(|facts| Some((facts.modified().ok()?, facts.len())));
    let of = |path: &PathBuf| project_files(path).into_iter().chain([path.clone()]).filter_map(stamp).collect();
    found.inputs.iter().map(|input| (input.path.clone(), of(&input.path))).collect()
}
