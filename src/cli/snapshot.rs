//! The state of the files that a project is read from, by which a save is noticed.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use crate::batch::disk::project_files;

pub const POLL_INTERVAL: Duration = Duration::from_millis(400);

/// What changes about a file when it is saved.
#[derive(Clone, PartialEq)]
struct FileState {
    modified: SystemTime,
    length: u64,
}

#[derive(Clone, PartialEq)]
pub struct Snapshot {
    files: HashMap<PathBuf, FileState>,
    /// The standards workbook that the project was last read with.
    standards: Option<PathBuf>,
}

impl Snapshot {
    /// Of an input's own files, of `others`, and of the standards workbook that `earlier` follows.
    pub fn take(input: &Path, others: &[PathBuf], earlier: Option<&Self>) -> Self {
        let standards = earlier.and_then(|earlier| earlier.standards.clone());
        let mut files = project_files(input);
        if input.exists() {
            files.extend(others.iter().chain(&standards).cloned());
        }
        files.push(input.into());
        Self { files: files.into_iter().filter_map(file_state).collect(), standards }
    }

    /// Whether the input is gone.
    pub fn is_empty(&self) -> bool {
        self.files.is_empty()
    }

    /// From now on, a save of `standards` is a save of the project.
    pub fn follow(&mut self, standards: Option<&Path>) {
        if self.standards.as_deref() != standards {
            if let Some(earlier) = &self.standards {
                self.files.remove(earlier);
            }
            self.standards = standards.map(PathBuf::from);
            self.files.extend(self.standards.clone().and_then(file_state));
        }
    }
}

fn file_state(file: PathBuf) -> Option<(PathBuf, FileState)> {
    let metadata = file.metadata().ok()?;
    Some((file, FileState { modified: metadata.modified().ok()?, length: metadata.len() }))
}
