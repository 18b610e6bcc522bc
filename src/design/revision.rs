//! What has changed since the earlier run.

use rustc_hash::{FxHashMap, FxHashSet};

use super::load_change::NET_LOAD;
use super::solution::Solution;
use super::{issued, record};
use crate::model::text::name_key;
use crate::model::{Choice, Order, Psi, Size};
use crate::project::{Entry, EntryKind, Record, SegmentRow, Setting};

/// One thing before and after. `None` means that it was not there.
#[derive(Clone, Debug)]
pub struct Change<T> {
    pub name: String,
    pub before: Option<T>,
    pub after: Option<T>,
}

/// The differences between the earlier run's record and this one's.
pub struct Revision {
    /// The headline results, changed or not.
    pub results: Vec<Change<String>>,
    /// Those of them that are meters, booster duties or standards, and have changed.
    pub choices: Vec<Change<String>>,
    /// The settings and input rows that changed.
    pub inputs: Vec<Change<String>>,
    /// The lines of the equipment schedule that changed.
    pub equipment: Vec<Change<String>>,
    pub sizes: Vec<Change<Size>>,
    /// The fixtures whose margin changed, least first.
    pub margins: Vec<Change<Psi>>,
    /// The earlier size of each segment that changed, by the key of its title.
    resized: FxHashMap<String, Size>,
}

impl Revision {
    pub fn new(earlier: &Record, now: &Record, solution: &Solution) -> Self {
        let text = |entry: &Entry| Some(entry.text.clone());
        let kinds =
            [EntryKind::Setting, EntryKind::Segment, EntryKind::Fixture, EntryKind::Device, EntryKind::Placement];
        let labeled = |kind: EntryKind| {
            let prefix = if kind == EntryKind::Setting { String::new() } else { format!("{kind} ") };
            compare(earlier, now, kind, text)
                .into_iter()
                .map(move |change| Change { name: format!("{prefix}{}", change.name), ..change })
        };
        let mut sizes = compare(earlier, now, EntryKind::Segment, |entry| Size::from_inches(entry.number?));
        sizes.retain(|change| change.before != change.after);
        let mut margins = compare(earlier, now, EntryKind::Fixture, |entry| entry.number.map(Psi));
        margins.retain(|change| {
            change.before.zip(change.after).is_some_and(|(before, after)| (before - after).0.abs() >= 0.005)
        });
        margins.order_by(|a, b| a.after.partial_cmp(&b.after).unwrap_or(std::cmp::Ordering::Equal));
        // A setting that an earlier release lacked has not changed by taking its default.
        let is_new_default = |change: &Change<String>| {
            let is_default = |setting| !solution.project.settings.given.contains_key(&setting);
            change.before.is_none() && Setting::from_name(&change.name).is_some_and(is_default)
        };
        let is_changed = |change: &Change<String>| change.before != change.after && !is_new_default(change);
        let chosen: FxHashSet<&String> =
            now.of_kind(EntryKind::Result).filter(|entry| issued::is_choice(entry)).map(|entry| &entry.name).collect();
        let mut results = compare(earlier, now, EntryKind::Result, text);
        let is_new_choice = |change: &&Change<String>| {
            chosen.contains(&change.name) && change.before.is_some() && change.before != change.after
        };
        let choices = results.iter().filter(is_new_choice).cloned().collect();
        let has_equipment = earlier.of_kind(EntryKind::Equipment).any(|entry| entry.name == record::EQUIPMENT_MARK);
        let mut equipment = compare(earlier, now, EntryKind::Equipment, text);
        equipment.retain(|change| has_equipment && change.before != change.after);
        let mut inputs: Vec<_> = kinds.into_iter().flat_map(labeled).filter(is_changed).collect();
        // A record with no statuses says nothing of what was existing or removed, so neither has changed.
        let has_statuses = earlier.of_kind(EntryKind::Status).next().is_some();
        if has_statuses {
            let is_in_both = |change: &Change<String>| change.before.is_some() && change.after.is_some();
            inputs.extend(
                labeled(EntryKind::Status).filter(is_in_both).chain(labeled(EntryKind::Removed)).filter(is_changed),
            );
        } else if inputs.is_empty() {
            results.retain(|change| change.name != NET_LOAD);
        }
        Self {
            results,
            inputs,
            equipment,
            choices,
            resized: sizes
                .iter()
                .filter_map(|change| Some((name_key(&change.name), change.after.and(change.before)?)))
                .collect(),
            sizes,
            margins,
        }
    }

    pub fn is_unchanged(&self) -> bool {
        self.inputs.is_empty()
            && self.choices.is_empty()
            && self.equipment.is_empty()
            && self.sizes.is_empty()
            && self.margins.is_empty()
    }

    /// The size that a segment had, if it now has another.
    pub fn earlier_size(&self, row: &SegmentRow) -> Option<Size> {
        self.resized.get(&name_key(&row.title())).copied()
    }

    /// How many segments changed size.
    pub fn resized(&self) -> usize {
        self.resized.len()
    }
}

/// The entries of one kind side by side: those of now in their order, then those that are gone.
fn compare<T>(earlier: &Record, now: &Record, kind: EntryKind, value: impl Fn(&Entry) -> Option<T>) -> Vec<Change<T>> {
    let before: FxHashMap<String, &Entry> = earlier.of_kind(kind).map(|entry| (name_key(&entry.name), entry)).collect();
    let present: FxHashSet<String> = now.of_kind(kind).map(|entry| name_key(&entry.name)).collect();
    let kept = now.of_kind(kind).map(|entry| Change {
        name: entry.name.clone(),
        before: before.get(&name_key(&entry.name)).and_then(|entry| value(entry)),
        after: value(entry),
    });
    let gone = earlier.of_kind(kind).filter(|entry| !present.contains(&name_key(&entry.name)));
    kept.chain(gone.map(|entry| Change { name: entry.name.clone(), before: value(entry), after: None })).collect()
}
