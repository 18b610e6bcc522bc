//! `run --watch`: tells which workbooks have been saved since they were last run.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use crate::batch::inputs::{Found, real};
use crate::input::files::project_files;

const POLL: Duration = Duration::from_millis(400);

/// When each file of a project was last written, and its length.
type Stamp = HashMap<PathBuf, (SystemTime, u64)>;

pub struct Watch {
    /// Each input as it was when it was last run, and at the last poll.
    done: HashMap<PathBuf, Stamp>,
    seen: HashMap<PathBuf, Stamp>,
    /// The files that the command names, which bear on every input.
    shared: Vec<PathBuf>,
    /// The standards workbook of each input that has one.
    standards: HashMap<PathBuf, PathBuf>,
}

impl Watch {
    /// Begin before the first run, so that a save during it is not missed.
    pub fn new(found: &Found, shared: Vec<PathBuf>) -> Self {
        let mut watch = Self { seen: HashMap::new(), done: HashMap::new(), shared, standards: HashMap::new() };
        watch.done = watch.stamps(found);
        watch.seen = watch.done.clone();
        watch
    }

    /// From now on, a save of `standards` is a save of `input`.
    pub fn follow(&mut self, input: &Path, standards: &Path) {
        let earlier = self.standards.insert(input.into(), standards.into());
        if let Some(done) = self.done.get_mut(input).filter(|_| earlier.as_deref() != Some(standards)) {
            done.retain(|file, _| Some(file) != earlier.as_ref());
            done.extend(stamp(standards.into()));
        }
    }

    /// An input that is gone has an empty stamp.
    fn stamps(&self, found: &Found) -> HashMap<PathBuf, Stamp> {
        let of = |path: &PathBuf| {
            let linked = self.shared.iter().chain(self.standards.get(path)).filter(|_| path.exists());
            project_files(path).into_iter().chain(linked.chain([path]).cloned()).filter_map(stamp).collect()
        };
        found.inputs.iter().map(|input| (input.path.clone(), of(&input.path))).collect()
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
            let now = self.stamps(&found);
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

fn stamp(file: PathBuf) -> Option<(PathBuf, (SystemTime, u64))> {
    let facts = file.metadata().ok()?;
    Some((file, (facts.modified().ok()?, facts.len())))
}
