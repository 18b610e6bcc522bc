//! The chosen folder, what is asked of it, and the results so far.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::question::{Question, Supply};
use crate::batch::inputs::{Input, WHAT_IF_FOLDER};
use crate::batch::job::ProjectResult;
use crate::cli::snapshot::Snapshot;
use crate::design::Mode;
use crate::export::pdf::Templates;
use crate::model::Units;

/// Where outputs go, within the chosen folder, when every project is at its own pressure.
pub const OUTPUT_FOLDER: &str = "output";

pub enum Outcome {
    /// Its files or its question have changed since it was last run.
    Pending,
    /// A standards workbook, a summary, or an empty one.
    NotAProject,
    Ran(Box<ProjectResult>),
}

pub struct Entry {
    pub input: Input,
    /// Its files as they were when its outcome became pending.
    pub snapshot: Snapshot,
    /// Its units when it was last read.
    pub units: Option<Units>,
    pub outcome: Outcome,
    /// The workspace's version when its outcome last became pending.
    pub version: u64,
}

/// What a search of the folder found, besides its projects.
#[derive(Clone, Default, PartialEq)]
pub struct Surroundings {
    pub warnings: Vec<String>,
    /// The file names of the models that have no workbook yet.
    pub models: Vec<String>,
    /// Each annotated workbook in an output folder: that folder's name, and its project's.
    pub written: BTreeSet<(&'static str, String)>,
}

#[derive(Default)]
pub enum Writing {
    #[default]
    Idle,
    Asked,
    Underway {
        done: usize,
        total: usize,
    },
    Done {
        report: String,
        problems: Vec<String>,
    },
}

pub struct Workspace {
    pub folder: Option<PathBuf>,
    /// `None` until the folder has been searched.
    pub surroundings: Option<Surroundings>,
    /// By the name of each one's outputs.
    pub entries: BTreeMap<String, Entry>,
    /// `None` until one has been typed.
    pub supply: Option<Supply>,
    /// Each takes the place of `supply` for one file. It outlasts the moment, during a save, when that file is gone.
    pub own_supplies: BTreeMap<PathBuf, Supply>,
    pub mode: Mode,
    pub writing: Writing,
    /// Rises with every change that a page could show.
    pub version: u64,
}

impl Workspace {
    pub fn new(folder: Option<PathBuf>, version: u64) -> Self {
        Self {
            folder,
            surroundings: None,
            entries: BTreeMap::new(),
            supply: None,
            own_supplies: BTreeMap::new(),
            mode: Mode::KeepSizes,
            writing: Writing::Idle,
            version,
        }
    }

    pub fn entry(&self, name: &str) -> Result<&Entry, String> {
        self.entries.get(name).ok_or_else(|| format!("The open folder has no project \"{name}\"."))
    }

    pub fn question(&self, entry: &Entry) -> Question {
        let supply = self.own_supplies.get(&entry.input.path).into_iter().chain(&self.supply).find_map(Supply::text);
        Question { supply, mode: self.mode }
    }

    /// Metric, if every project that has been read is.
    pub fn units(&self) -> Units {
        let mut all = self.entries.values().filter_map(|entry| entry.units).peekable();
        if all.peek().is_some() && all.all(|units| units == Units::Metric) { Units::Metric } else { Units::Us }
    }

    /// Results at another pressure get a folder of their own, so that they never replace what was issued.
    pub fn output_folder_name(&self) -> &'static str {
        let is_what_if = self.entries.values().any(|entry| self.question(entry).supply.is_some());
        if is_what_if { WHAT_IF_FOLDER } else { OUTPUT_FOLDER }
    }

    pub fn pending(&self) -> usize {
        self.entries.values().filter(|entry| matches!(entry.outcome, Outcome::Pending)).count()
    }

    pub fn is_busy(&self) -> bool {
        let is_searching = self.folder.is_some() && self.surroundings.is_none();
        is_searching || self.pending() > 0 || matches!(self.writing, Writing::Asked | Writing::Underway { .. })
    }

    /// Drops a project's result, which no longer answers the question.
    pub fn run_again(&mut self, name: &str) {
        self.version += 1;
        if let Some(entry) = self.entries.get_mut(name) {
            (entry.outcome, entry.version) = (Outcome::Pending, self.version);
        }
        if matches!(self.writing, Writing::Done { .. }) {
            self.writing = Writing::Idle;
        }
    }
}

/// The workspace, as the server's threads and the worker share it.
pub struct Shared {
    workspace: Mutex<Workspace>,
    changed: Condvar,
    /// Held during a search of the folder, so that an older search never replaces a newer one.
    pub searching: Mutex<()>,
    pub templates: Templates,
}

impl Shared {
    pub fn new(templates: Templates) -> Self {
        let workspace = Mutex::new(Workspace::new(None, 0));
        Self { workspace, changed: Condvar::new(), searching: Mutex::new(()), templates }
    }

    /// For reading, or for a change that no page shows.
    pub fn lock(&self) -> MutexGuard<'_, Workspace> {
        self.workspace.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes a change, and wakes the worker and the pages that are waiting for one.
    pub fn change<T>(&self, change: impl FnOnce(&mut Workspace) -> T) -> T {
        let mut workspace = self.lock();
        workspace.version += 1;
        let returned = change(&mut workspace);
        self.changed.notify_all();
        returned
    }

    pub fn wait_until(&self, longest: Duration, is_ready: impl Fn(&Workspace) -> bool) -> MutexGuard<'_, Workspace> {
        let waited = self.changed.wait_timeout_while(self.lock(), longest, |workspace| !is_ready(workspace));
        let (workspace, _) = waited.unwrap_or_else(PoisonError::into_inner);
        workspace
    }
}
