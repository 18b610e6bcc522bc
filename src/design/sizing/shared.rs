//! The sizes that the cases of one network hold in common: each pipe and meter is as large as its worst case needs.

use rustc_hash::FxHashMap;

use super::choices::{Choices, GovernedBy};
use crate::model::Size;
use crate::project::{DeviceId, Project, SegmentId};

#[derive(Clone, Default, PartialEq)]
pub struct SharedSizes {
    /// By row, with the rule that set the size.
    pub pipes: FxHashMap<SegmentId, (Size, GovernedBy)>,
    /// The meters whose size is open.
    pub meters: FxHashMap<DeviceId, Size>,
    /// The meter that a code table gives, by the row of its service.
    pub table_meters: FxHashMap<SegmentId, Size>,
}

impl SharedSizes {
    /// Gives each pipe at least its shared size.
    pub fn apply(&self, choices: &mut Choices) {
        if self.pipes.is_empty() {
            return;
        }
        for (allowed, pipe) in choices.allowed.iter_mut().zip(&choices.project.network.pipes) {
            if let Some(&(size, rule)) = self.pipes.get(&pipe.row) {
                allowed.raise(rule, |tube| tube.size >= size);
            }
        }
        choices.enforce_size_rules();
    }

    pub fn table_meter(&self, project: &Project) -> Option<Size> {
        self.table_meters.get(&service_row(project)?).copied()
    }
}

/// The row of the first pipe from the source.
pub fn service_row(project: &Project) -> Option<SegmentId> {
    project.network.pipes.first().map(|pipe| pipe.row)
}
