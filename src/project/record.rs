//! The record of a run, stored in the annotated workbook so that a later run can keep its sizes and list the changes.

use rustc_hash::FxHashMap;

use crate::model::choice;
use crate::model::text::name_key;

choice!(EntryKind {
    Setting = ["setting"],
    Segment = ["segment"],
    Fixture = ["fixture"],
    Device = ["device"],
    Placement = ["placement"],
    Status = ["status of"],
    Removed = ["removed"],
    Result = ["result"],
    Equipment = ["equipment"],
    Folder = ["folder"],
    Override = ["override"],
    Standards = ["standards"],
    Column = ["column"],
});

/// One row of the record sheet.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub kind: EntryKind,
    pub name: String,
    /// The input or result in words.
    pub text: String,
    /// A nominal size in inches, or a fixture's margin or a booster's duty in psi.
    pub number: Option<f64>,
}

#[derive(Clone, Debug, Default)]
pub struct Record {
    pub entries: Box<[Entry]>,
    /// The position of the first result of each name, by that name's key.
    results: FxHashMap<String, usize>,
}

impl Record {
    /// The version of the record sheet's layout. A release that changes it must still read the earlier versions.
    pub const FORMAT: f64 = 1.0;

    pub fn new(entries: Vec<Entry>) -> Self {
        let mut results = FxHashMap::default();
        for (position, entry) in entries.iter().enumerate().filter(|(_, entry)| entry.kind == EntryKind::Result) {
            results.entry(name_key(&entry.name)).or_insert(position);
        }
        Self { entries: entries.into(), results }
    }

    pub fn extend(&mut self, more: Vec<Entry>) {
        *self = Self::new(std::mem::take(&mut self.entries).into_iter().chain(more).collect());
    }

    pub fn result(&self, name: &str) -> Option<&Entry> {
        self.results.get(&name_key(name)).map(|&position| &self.entries[position])
    }

    pub fn of_kind(&self, kind: EntryKind) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(move |entry| entry.kind == kind)
    }
}
